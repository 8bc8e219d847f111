//! Where a format keeps each channel, and the shorthand that the table is written in.

use super::{ChannelKind, Format};

/// A channel's lowest bit within the texel, and its width. No channel straddles two 32-bit words.
pub(crate) type Field = (u8, u8);

/// The field of a channel that the format lacks.
pub(super) const NONE: Field = (0, 0);

#[derive(Clone, Copy)]
pub(crate) struct Layout {
    pub kind: ChannelKind,
    /// Of a texel, or of a compressed block.
    pub bytes: u8,
    pub fields: [Field; 4],
    pub srgb: bool,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Color,
    /// Colour that cannot be rendered to.
    ReadOnly,
    Depth,
    DepthStencil,
    /// Compressed, and expanded to this format when uploaded.
    Blocks(Format),
}

pub(super) const fn packed(kind: ChannelKind, bytes: u8, fields: [Field; 4]) -> Layout {
    Layout { kind, bytes, fields, srgb: false, role: Role::Color }
}

/// `count` channels of equal width, red first.
pub(super) const fn array(kind: ChannelKind, count: u8, bits: u8) -> Layout {
    let mut fields = [NONE; 4];
    let mut channel = 0;
    while channel < count {
        fields[channel as usize] = (channel * bits, bits);
        channel += 1;
    }
    let layout = packed(kind, count * bits / 8, fields);
    if count == 3 { layout.read_only() } else { layout }
}

pub(super) const fn luminance(bytes: u8, bits: u8, alpha: Field) -> Layout {
    packed(ChannelKind::Unorm, bytes, [(0, bits), (0, bits), (0, bits), alpha]).read_only()
}

pub(super) const fn depth(kind: ChannelKind, bytes: u8, bits: u8) -> Layout {
    Layout { role: Role::Depth, ..packed(kind, bytes, [(0, bits), NONE, NONE, NONE]) }
}

/// Only the size is a block's own: its channels are those of `expanded`.
pub(super) const fn blocks(bytes: u8, expanded: Format) -> Layout {
    Layout { role: Role::Blocks(expanded), ..packed(ChannelKind::Unorm, bytes, [NONE; 4]) }
}

impl Layout {
    pub(super) const fn srgb(self) -> Self {
        Self { srgb: true, ..self }
    }

    pub(super) const fn read_only(self) -> Self {
        Self { role: Role::ReadOnly, ..self }
    }

    pub(super) const fn stencil(self) -> Self {
        Self { role: Role::DepthStencil, ..self }
    }
}
