//! Collecting a pass's attachments, and checking that they fit together.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use weft3d_raster::limits::{MAX_TARGET_SIZE, MAX_TARGETS};

use super::attachment::Memory;
use super::targets::Targets;
use crate::error::check_limit;
use crate::{ColorAttachment, DepthAttachment, Error, Pass, Renderer, Result, Surface, Target, TextureView};

/// The attachments for a [`Pass`]. It comes from [`Renderer::pass`] or [`Frame::pass`](crate::Frame::pass).
#[derive(Debug)]
#[must_use]
pub struct PassBuilder<'a> {
    renderer: Renderer,
    frame: Option<Arc<AtomicU64>>,
    colors: [Option<ColorAttachment<'a>>; MAX_TARGETS],
    color_count: usize,
    depth: Option<DepthAttachment<'a>>,
    size: Option<[u32; 2]>,
    samples: Option<u32>,
}

/// What must agree between attachments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape {
    pub size: [u32; 2],
    pub layers: u32,
    pub samples: u32,
}

impl<'a> PassBuilder<'a> {
    pub(crate) fn new(renderer: &Renderer, frame: Option<Arc<AtomicU64>>) -> Self {
        let colors = Default::default();
        Self { renderer: renderer.clone(), frame, colors, color_count: 0, depth: None, size: None, samples: None }
    }

    /// Adds the next colour target: the first call gives `SV_Target0` or `oC0`. `None` leaves that one unbound.
    pub fn color(mut self, attachment: impl Into<Option<ColorAttachment<'a>>>) -> Self {
        if let Some(slot) = self.colors.get_mut(self.color_count) {
            *slot = attachment.into();
        }
        self.color_count += 1;
        self
    }

    /// Sets the depth and stencil target.
    pub fn depth(self, attachment: impl Into<Option<DepthAttachment<'a>>>) -> Self {
        Self { depth: attachment.into(), ..self }
    }

    /// Sets the size of a pass that has only transient attachments, or none.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: Some([width, height]), ..self }
    }

    /// Sets the samples in each pixel of the transient attachments: 1, 2, 4 or 8.
    pub fn samples(self, samples: u32) -> Self {
        Self { samples: Some(samples), ..self }
    }

    /// Starts recording.
    ///
    /// # Errors
    /// The attachments differ in size, layers or samples, overlap, or have formats that cannot be drawn to.
    pub fn begin(self) -> Result<Pass<'a>> {
        check_limit("the number of colour attachments", self.color_count as u64, MAX_TARGETS as u64)?;
        self.check_formats()?;
        let shape = self.shape()?;
        let targets = Targets::new(shape, self.colors, self.depth)?;
        Ok(Pass::new(self.renderer, self.frame, targets))
    }

    fn check_formats(&self) -> Result<()> {
        for ColorAttachment { format, resolve, .. } in self.colors.iter().flatten() {
            if !format.is_renderable() {
                return Err(Error::argument(format!("a colour attachment cannot have the format {format}")));
            }
            if let Some(other) = resolve.as_ref().map(Target::format).filter(|other| other != format) {
                return Err(Error::argument(format!("an attachment of format {format} cannot resolve to {other}")));
            }
        }
        match self.depth.as_ref().map(|depth| depth.format).filter(|format| !format.is_depth()) {
            Some(format) => Err(Error::argument(format!("a depth attachment cannot have the format {format}"))),
            None => Ok(()),
        }
    }

    fn shape(&self) -> Result<Shape> {
        let colors = || self.colors.iter().flatten().filter_map(|color| color.target.as_ref());
        let resolves = || self.colors.iter().flatten().filter_map(|color| color.resolve.as_ref());
        let depth = self.depth.as_ref().and_then(|depth| depth.target.as_ref());
        let first = colors().chain(resolves()).chain(depth).next().map(Target::shape).transpose()?;
        let Some(size) = self.size.or(first.map(|first| first.size)) else {
            return Err(Error::argument("a pass needs a size, or an attachment that is not transient"));
        };
        let drawn_to = colors().chain(depth).next().map(Target::shape).transpose()?;
        let samples = self.samples.or(drawn_to.map(|shape| shape.samples)).unwrap_or(1);
        if ![1, 2, 4, 8].contains(&samples) {
            return Err(Error::argument(format!("a pass has 1, 2, 4 or 8 samples, not {samples}")));
        }
        if size.contains(&0) {
            return Err(Error::argument("a pass must be at least one pixel wide and high"));
        }
        check_limit("a side of the pass in pixels", size[0].max(size[1]).into(), MAX_TARGET_SIZE.into())?;
        let shape = Shape { size, layers: first.map_or(1, |first| first.layers), samples };
        colors().try_for_each(|color| expect("colour attachment", color.shape()?, shape))?;
        resolves().try_for_each(|target| expect("resolve target", target.shape()?, Shape { samples: 1, ..shape }))?;
        if let Some(found) = depth.map(Target::shape).transpose()? {
            let large_enough = found.size[0] >= size[0] && found.size[1] >= size[1];
            expect("depth attachment", if large_enough { Shape { size, ..found } } else { found }, shape)?;
        }
        Ok(shape)
    }
}

fn expect(what: &str, found: Shape, needed: Shape) -> Result<()> {
    let describe = |Shape { size: [width, height], layers, samples }| {
        format!("{width}x{height} with {layers} layer(s) and {samples} sample(s)")
    };
    if found == needed {
        return Ok(());
    }
    Err(Error::argument(format!("a {what} is {}, but the pass needs {}", describe(found), describe(needed))))
}

impl Target<'_> {
    fn shape(&self) -> Result<Shape> {
        match &self.0 {
            Memory::Surface(surface) => surface.shape(),
            Memory::View(view) => view.shape(),
        }
    }
}

impl Surface<'_> {
    fn shape(&self) -> Result<Shape> {
        let Self { size: [width, height], row_pitch, .. } = *self;
        let row = self.format.row_bytes(width);
        if row_pitch < row {
            return Err(Error::argument(format!("a surface's row pitch is {row_pitch} bytes, but a row takes {row}")));
        }
        let (given, needed) =
            (self.bytes.len(), row_pitch.saturating_mul(height.max(1) as usize - 1).saturating_add(row));
        if given < needed {
            return Err(Error::argument(format!("a {width}x{height} surface takes {needed} bytes, but has {given}")));
        }
        Ok(Shape { size: self.size, layers: 1, samples: 1 })
    }
}

impl TextureView {
    /// The layers or depth slices that a pass draws to.
    pub(super) fn drawn_layers(&self) -> Range<u32> {
        self.layers.clone().unwrap_or(0..self.available_layers())
    }

    fn available_layers(&self) -> u32 {
        self.texture.desc().layers * self.texture.desc().mip_size(self.mips.start)[2]
    }

    fn shape(&self) -> Result<Shape> {
        let (desc, mip, layers) = (self.texture.desc(), self.mips.start, self.drawn_layers());
        if mip >= desc.mips || layers.is_empty() || layers.end > self.available_layers() {
            return Err(Error::argument(format!(
                "an attachment asks for mip level {mip} and layers {layers:?} of a texture with {} and {}",
                desc.mips,
                self.available_layers()
            )));
        }
        if desc.format.is_compressed() || desc.format.bytes() != self.format.bytes() {
            return Err(Error::argument(format!("a {} texture cannot be drawn to as {}", desc.format, self.format)));
        }
        let [width, height, _] = desc.mip_size(mip);
        Ok(Shape { size: [width, height], layers: layers.end - layers.start, samples: desc.samples })
    }
}
