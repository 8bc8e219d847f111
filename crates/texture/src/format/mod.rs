//! Texel and vertex formats, and their conversion to and from rows of lanes.

mod channel;
mod codec;
mod layout;
mod srgb;
mod table;

use std::fmt;

pub(crate) use channel::{Channel, Coding, for_its_coding};
pub use codec::{decode_rows, decode_texel, encode_rows, encode_texel};
use layout::Layout;
use layout::Role;
pub use table::Format;

/// What the bits of a format's channels mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ChannelKind {
    /// Evenly spaced from 0 to 1.
    Unorm,
    /// Evenly spaced from -1 to 1.
    Snorm,
    /// Floating point.
    Float,
    /// Unsigned integers, which shaders see as integers.
    Uint,
    /// Signed integers, which shaders see as integers.
    Sint,
    /// Unsigned integers, which shaders see as floats.
    Uscaled,
    /// Signed integers, which shaders see as floats.
    Sscaled,
}

impl Format {
    /// The short name that scene files and messages use, such as `rgba8`, `rgba16f` or `bc7_srgb`.
    pub fn name(self) -> &'static str {
        table::TABLE[self as usize].0
    }

    /// The format with this [name](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name() == name)
    }

    /// The `DXGI_FORMAT` number, unless only Direct3D 9 has the format.
    pub fn dxgi(self) -> Option<u32> {
        Some(table::TABLE[self as usize].1).filter(|&number| number != 0)
    }

    /// The format with this `DXGI_FORMAT` number.
    pub fn from_dxgi(number: u32) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.dxgi() == Some(number))
    }

    /// The size of a texel, or of a 4x4 block if the format is compressed.
    #[inline]
    pub fn bytes(self) -> usize {
        table::TABLE[self as usize].2.bytes.into()
    }

    /// The size of a tight row of `width` texels, or of the row of blocks that holds them.
    pub fn row_bytes(self, width: u32) -> usize {
        (width.div_ceil(self.block_size()) as usize).saturating_mul(self.bytes())
    }

    /// How many rows of texels, or of blocks, an image of this height has.
    pub fn row_count(self, height: u32) -> usize {
        height.div_ceil(self.block_size()) as usize
    }

    /// What the channels' bits mean. For a depth format, that is the depth's.
    #[inline]
    pub fn kind(self) -> ChannelKind {
        self.layout().kind
    }

    /// Whether the format stores red (0), green (1), blue (2) or alpha (3). Depth counts as red.
    #[inline]
    pub fn has_channel(self, channel: usize) -> bool {
        self.layout().fields.get(channel).is_some_and(|field| field.1 != 0)
    }

    /// Whether shaders see integers. Such a format is neither filtered nor blended.
    #[inline]
    pub fn is_integer(self) -> bool {
        matches!(self.kind(), ChannelKind::Uint | ChannelKind::Sint)
    }

    /// Whether colour is stored in sRGB. Shaders, filters and blending see linear light.
    #[inline]
    pub fn is_srgb(self) -> bool {
        self.layout().srgb
    }

    /// Whether this is a depth format.
    #[inline]
    pub fn is_depth(self) -> bool {
        matches!(self.role(), Role::Depth | Role::DepthStencil)
    }

    /// Whether this is a depth format with stencil.
    pub fn has_stencil(self) -> bool {
        self.role() == Role::DepthStencil
    }

    /// Whether texels come in compressed 4x4 blocks.
    pub fn is_compressed(self) -> bool {
        matches!(self.role(), Role::Blocks(_))
    }

    /// Whether the format can be a colour target.
    pub fn is_renderable(self) -> bool {
        self.role() == Role::Color
    }

    /// How many 32-bit words an uncompressed texel reaches into.
    #[doc(hidden)]
    #[inline]
    pub fn words(self) -> usize {
        usize::from(self.layout().bytes).div_ceil(4)
    }

    /// The bits of a texel's words that `channel` occupies.
    #[doc(hidden)]
    pub fn channel_bits(self, channel: usize) -> [u32; 4] {
        let (shift, bits) = self.layout().fields[channel];
        let mut words = [0; 4];
        words[usize::from(shift / 32)] = (((1u64 << bits) - 1) << (shift % 32)) as u32;
        words
    }

    /// The format that sampling reads: this one, unless it is compressed.
    #[inline]
    pub(crate) fn expanded(self) -> Self {
        match self.role() {
            Role::Blocks(expanded) => expanded,
            _ => self,
        }
    }

    pub(crate) fn block_size(self) -> u32 {
        if self.is_compressed() { 4 } else { 1 }
    }

    /// The layout of the [expanded](Self::expanded) format.
    #[inline]
    fn layout(self) -> &'static Layout {
        &table::TABLE[self.expanded() as usize].2
    }

    #[inline]
    fn role(self) -> Role {
        table::TABLE[self as usize].2.role
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
