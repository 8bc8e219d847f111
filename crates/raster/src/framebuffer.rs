//! The memory that a pass draws to.

use weft3d_texture::Format;

use crate::limits::MAX_TARGETS;

/// Texels in row order. Sample `s` of layer `l` is slice `l * samples + s`; the last row needs no padding.
#[derive(Debug)]
pub struct Surface<'a> {
    /// From the first texel on, at any alignment.
    pub bytes: &'a mut [u8],
    /// Bytes from one row to the next.
    pub row_pitch: usize,
    /// Bytes from one slice to the next; unused if there is only one.
    pub slice_pitch: usize,
}

/// A colour target.
#[derive(Debug)]
pub struct ColorAttachment<'a> {
    /// A renderable format.
    pub format: Format,
    /// `None` makes the target live only during the pass, starting as zeros unless it is cleared.
    pub memory: Option<Surface<'a>>,
    /// The bits of four channels, as a shader would write them.
    pub clear: Option<[u32; 4]>,
    /// Without this, `memory` is left as it was.
    pub store: bool,
    /// Receives the mean of each pixel's samples, or sample 0 of an integer format, in the same format.
    pub resolve: Option<Surface<'a>>,
}

/// The depth and stencil target.
#[derive(Debug)]
pub struct DepthAttachment<'a> {
    /// A depth format.
    pub format: Format,
    /// `None` makes the target live only during the pass, starting as zeros unless it is cleared.
    pub memory: Option<Surface<'a>>,
    /// Clamped to 0 to 1.
    pub clear_depth: Option<f32>,
    /// Ignored if the format has no stencil.
    pub clear_stencil: Option<u8>,
    /// Without this, `memory` is left as it was.
    pub store: bool,
}

/// The targets of one pass, all of one size.
#[derive(Debug)]
pub struct Framebuffer<'a> {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// What `SV_RenderTargetArrayIndex` chooses between.
    pub layers: u32,
    /// 1, 2, 4 or 8.
    pub samples: u32,
    /// By target.
    pub colors: [Option<ColorAttachment<'a>>; MAX_TARGETS],
    /// Depth and stencil.
    pub depth: Option<DepthAttachment<'a>>,
}

impl Framebuffer<'_> {
    /// What pipelines must be linked for.
    pub fn formats(&self) -> TargetFormats {
        TargetFormats {
            colors: self.colors.each_ref().map(|color| color.as_ref().map(|color| color.format)),
            depth: self.depth.as_ref().map(|depth| depth.format),
            samples: self.samples,
        }
    }
}

/// The part of a [`Framebuffer`] that a pipeline depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TargetFormats {
    /// By target.
    pub colors: [Option<Format>; MAX_TARGETS],
    /// Depth and stencil.
    pub depth: Option<Format>,
    /// 1, 2, 4 or 8.
    pub samples: u32,
}

impl TargetFormats {
    pub(crate) fn check(&self) -> Result<(), String> {
        if !matches!(self.samples, 1 | 2 | 4 | 8) {
            return Err(format!("a pixel can have 1, 2, 4 or 8 samples, not {}", self.samples));
        }
        if let Some(format) = self.colors.iter().flatten().find(|format| !format.is_renderable()) {
            return Err(format!("{} cannot be a colour target", format.name()));
        }
        match self.depth.filter(|format| !format.is_depth()) {
            Some(format) => Err(format!("{} cannot be a depth target", format.name())),
            None => Ok(()),
        }
    }
}
