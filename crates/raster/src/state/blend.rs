//! How a pixel shader's colours reach the targets.

use std::ops::BitOr;

use crate::limits::MAX_TARGETS;

/// What a colour is multiplied by. In the alpha equation, a colour factor stands for that colour's alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlendFactor {
    /// 0.
    Zero,
    /// 1.
    One,
    /// The shader's colour.
    SrcColor,
    /// 1 - the shader's colour.
    InvSrcColor,
    /// The shader's alpha.
    SrcAlpha,
    /// 1 - the shader's alpha.
    InvSrcAlpha,
    /// The target's colour.
    DestColor,
    /// 1 - the target's colour.
    InvDestColor,
    /// The target's alpha.
    DestAlpha,
    /// 1 - the target's alpha.
    InvDestAlpha,
    /// The lesser of the shader's alpha and 1 - the target's; 1 in the alpha equation.
    SrcAlphaSaturate,
    /// The draw's blend constant.
    Constant,
    /// 1 - the draw's blend constant.
    InvConstant,
    /// The shader's second colour. Dual-source blending draws to target 0 alone.
    Src1Color,
    /// 1 - the shader's second colour.
    InvSrc1Color,
    /// The shader's second alpha.
    Src1Alpha,
    /// 1 - the shader's second alpha.
    InvSrc1Alpha,
}

/// How the shader's term and the target's combine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BlendOp {
    /// source + destination.
    #[default]
    Add,
    /// source - destination.
    Subtract,
    /// destination - source.
    ReverseSubtract,
    /// The lesser, without factors.
    Min,
    /// The greater, without factors.
    Max,
}

/// `op(shader * source, target * destination)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BlendEquation {
    /// The factor of the shader's value.
    pub source: BlendFactor,
    /// The factor of the target's value.
    pub destination: BlendFactor,
    /// How the two combine.
    pub op: BlendOp,
}

impl BlendEquation {
    /// No blending.
    pub const REPLACE: Self = Self::new(BlendFactor::One, BlendFactor::Zero);

    /// The sum of the two terms.
    pub const fn new(source: BlendFactor, destination: BlendFactor) -> Self {
        Self { source, destination, op: BlendOp::Add }
    }
}

setters!(BlendEquation {
    with_op(op: BlendOp);
});

/// The channels of a target that a draw may change. Combine them with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WriteMask(u8);

impl WriteMask {
    /// No channel.
    pub const NONE: Self = Self(0);
    /// Red.
    pub const RED: Self = Self(1);
    /// Green.
    pub const GREEN: Self = Self(2);
    /// Blue.
    pub const BLUE: Self = Self(4);
    /// Alpha.
    pub const ALPHA: Self = Self(8);
    /// Red, green and blue.
    pub const COLOR: Self = Self(7);
    /// Every channel.
    pub const ALL: Self = Self(15);

    /// The mask with red in bit 0 and alpha in bit 3, as in Direct3D. Higher bits are ignored.
    pub const fn from_bits(bits: u8) -> Self {
        Self(bits & 15)
    }

    /// Red in bit 0 to alpha in bit 3.
    pub const fn bits(self) -> u8 {
        self.0
    }
}

impl BitOr for WriteMask {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Blending for one target; [`Self::REPLACE`] by default. Integer targets cannot be blended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TargetBlend {
    /// For red, green and blue.
    pub color: BlendEquation,
    /// For alpha.
    pub alpha: BlendEquation,
    /// The channels that may change.
    pub write_mask: WriteMask,
}

impl TargetBlend {
    /// No blending.
    pub const REPLACE: Self = Self::new(BlendEquation::REPLACE, BlendEquation::REPLACE);
    /// Straight alpha, laid over the target.
    pub const ALPHA: Self =
        Self::new(BlendEquation::new(BlendFactor::SrcAlpha, BlendFactor::InvSrcAlpha), Self::PREMULTIPLIED.alpha);
    /// Premultiplied alpha, laid over the target.
    pub const PREMULTIPLIED: Self = Self::both(BlendEquation::new(BlendFactor::One, BlendFactor::InvSrcAlpha));
    /// Added to the target.
    pub const ADD: Self = Self::both(BlendEquation::new(BlendFactor::One, BlendFactor::One));

    /// Blends every channel by these equations.
    pub const fn new(color: BlendEquation, alpha: BlendEquation) -> Self {
        Self { color, alpha, write_mask: WriteMask::ALL }
    }

    const fn both(equation: BlendEquation) -> Self {
        Self::new(equation, equation)
    }
}

impl Default for TargetBlend {
    fn default() -> Self {
        Self::REPLACE
    }
}

setters!(TargetBlend {
    with_write_mask(write_mask: WriteMask);
});

/// Blending for all targets, and the masks on coverage. By default nothing is blended or masked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BlendState {
    /// By target.
    pub targets: [TargetBlend; MAX_TARGETS],
    /// Covers a share of the samples that equals the alpha for target 0.
    pub alpha_to_coverage: bool,
    /// The samples that may be drawn, sample 0 in the lowest bit.
    pub sample_mask: u32,
}

impl BlendState {
    /// The same blending for every target.
    pub const fn new(blend: TargetBlend) -> Self {
        Self { targets: [blend; MAX_TARGETS], alpha_to_coverage: false, sample_mask: u32::MAX }
    }
}

impl Default for BlendState {
    fn default() -> Self {
        Self::new(TargetBlend::REPLACE)
    }
}

impl From<TargetBlend> for BlendState {
    fn from(blend: TargetBlend) -> Self {
        Self::new(blend)
    }
}

setters!(BlendState {
    with_targets(targets: [TargetBlend; MAX_TARGETS]);
    with_alpha_to_coverage(alpha_to_coverage: bool);
    with_sample_mask(sample_mask: u32);
});
