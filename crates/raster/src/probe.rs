//! Watching what happens to chosen pixels, for the debugger.

use std::fmt;

use crate::Rect;
use crate::limits::MAX_TARGETS;

/// What became of a primitive at a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// At least one sample passed every test.
    Passed,
    /// The triangle faces the way that is culled.
    Culled,
    /// The pixel is outside the scissor rectangle.
    Scissored,
    /// The pixel shader discarded the pixel.
    Discarded,
    /// Direct3D 9's alpha test failed.
    AlphaTestFailed,
    /// The sample mask, alpha to coverage or the shader's coverage left no sample.
    Masked,
    /// The stencil test failed.
    StencilFailed,
    /// The depth test failed.
    DepthFailed,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Passed => "passed",
            Self::Culled => "culled",
            Self::Scissored => "outside the scissor rectangle",
            Self::Discarded => "discarded",
            Self::AlphaTestFailed => "failed the alpha test",
            Self::Masked => "masked out",
            Self::StencilFailed => "failed the stencil test",
            Self::DepthFailed => "failed the depth test",
        })
    }
}

/// The contents of one sample.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SampleValues {
    /// By target: the bits of four channels, as a shader would read them.
    pub colors: [Option<[u32; 4]>; MAX_TARGETS],
    /// From 0 to 1.
    pub depth: Option<f32>,
    /// The stencil value.
    pub stencil: Option<u8>,
}

/// One primitive at one pixel; with per-sample shading, at one sample.
#[derive(Clone, Debug)]
pub struct Fragment<'a> {
    /// The column and the row.
    pub pixel: [u32; 2],
    /// The layer of the targets.
    pub layer: u32,
    /// The index of the draw in its pass.
    pub draw: usize,
    /// `SV_InstanceID`.
    pub instance: u32,
    /// `SV_PrimitiveID`.
    pub primitive: u32,
    /// Whether it is a front face.
    pub front_facing: bool,
    /// The samples that the primitive covers.
    pub covered: u32,
    /// Those of them that passed every test.
    pub passed: u32,
    /// The sample that the other fields describe: the lowest that passed, or else the lowest covered.
    pub sample: u32,
    /// Why it was or was not drawn.
    pub verdict: Verdict,
    /// The depth that was tested.
    pub depth: f32,
    /// The sample before.
    pub before: SampleValues,
    /// The sample after.
    pub after: SampleValues,
    /// For each input of the pixel program, its bits in the pixel's 2x2 quad. Empty if the shader did not run.
    pub inputs: &'a [[u32; 4]],
    /// The pixel's place in the quad.
    pub lane: usize,
}

/// Asks a pass to report fragments. The picture stays the same, but the tiles that `area` touches are slow.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    /// The pixels to watch.
    pub area: Rect,
    /// Called from the worker threads, in the default floating-point mode; for any one pixel, in drawing order.
    pub observer: &'a (dyn Fn(&Fragment<'_>) + Sync),
}
