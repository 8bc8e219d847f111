//! Lending the attachments' memory to the rasterizer.

use std::ops::Range;

use weft3d_raster::limits::MAX_TARGETS;
use weft3d_raster::{self as raster, Framebuffer, TargetFormats};
use weft3d_texture::Image;

use super::attachment::Memory;
use super::builder::Shape;
use crate::resource::Writer;
use crate::{ColorAttachment, DepthAttachment, Error, Result, Target, TextureView};

/// The places for memory in a pass: the colour targets, their resolve targets, then depth.
const PLACES: usize = 2 * MAX_TARGETS + 1;

type Surfaces<'a> = [Option<raster::Surface<'a>>; PLACES];

/// Attachments that are known to fit together.
pub(super) struct Targets<'a> {
    /// Complete but for the memory.
    framebuffer: Framebuffer<'static>,
    surfaces: Surfaces<'a>,
    /// The views and their places, sorted by texture, mip level and layer; absent ones come first.
    views: [Option<(usize, TextureView)>; PLACES],
}

impl<'a> Targets<'a> {
    pub fn new(
        shape: Shape,
        colors: [Option<ColorAttachment<'a>>; MAX_TARGETS],
        depth: Option<DepthAttachment<'a>>,
    ) -> Result<Self> {
        let Shape { size: [width, height], layers, samples } = shape;
        let framebuffer = Framebuffer { width, height, layers, samples, colors: Default::default(), depth: None };
        let mut targets = Self { framebuffer, surfaces: Default::default(), views: Default::default() };
        for (index, color) in colors.into_iter().enumerate() {
            let Some(ColorAttachment { format, target, clear, store, resolve }) = color else { continue };
            targets.put(index, target.filter(|_| store || clear.is_none()));
            targets.put(MAX_TARGETS + index, resolve);
            let color = raster::ColorAttachment { format, memory: None, clear, store, resolve: None };
            targets.framebuffer.colors[index] = Some(color);
        }
        if let Some(DepthAttachment { format, target, clear_depth, clear_stencil, store }) = depth {
            let cleared = clear_depth.is_some() && (clear_stencil.is_some() || !format.has_stencil());
            targets.put(PLACES - 1, target.filter(|_| store || !cleared));
            targets.framebuffer.depth =
                Some(raster::DepthAttachment { format, memory: None, clear_depth, clear_stencil, store });
        }
        let position = |view: &TextureView| (view.texture.rank(), view.mips.start, view.drawn_layers().start);
        targets.views.sort_unstable_by_key(|entry| entry.as_ref().map(|(_, view)| position(view)));
        for pair in targets.views.windows(2) {
            if let [Some((_, first)), Some((_, second))] = pair
                && (&first.texture, first.mips.start) == (&second.texture, second.mips.start)
                && first.drawn_layers().end > second.drawn_layers().start
            {
                return Err(Error::argument("two attachments of a pass share a mip level and layer of one texture"));
            }
        }
        Ok(targets)
    }

    fn put(&mut self, place: usize, target: Option<Target<'a>>) {
        match target.map(|target| target.0) {
            None => {}
            Some(Memory::View(view)) => self.views[place] = Some((place, view)),
            Some(Memory::Surface(surface)) => {
                let (row_pitch, slice_pitch) = (surface.row_pitch, surface.bytes.len());
                self.surfaces[place] = Some(raster::Surface { bytes: surface.bytes, row_pitch, slice_pitch });
            }
        }
    }

    pub fn formats(&self) -> TargetFormats {
        self.framebuffer.formats()
    }

    pub fn size(&self) -> [u32; 2] {
        [self.framebuffer.width, self.framebuffer.height]
    }

    /// Takes every texture for writing, in an order that all passes share, for as long as `draw` runs.
    pub fn lend<R>(self, draw: impl FnOnce(Framebuffer<'_>) -> R) -> Result<R> {
        let views = &self.views[self.views.partition_point(Option::is_none)..];
        let texture = |entry: &Option<(usize, TextureView)>| entry.as_ref().map(|(_, view)| view.texture.rank());
        let by_texture = || views.chunk_by(|a, b| texture(a) == texture(b));
        let mut writers: [Option<Writer<'_, Image>>; PLACES] = Default::default();
        for (writer, group) in writers.iter_mut().zip(by_texture()) {
            *writer = group[0].as_ref().map(|(_, view)| view.texture.versions().draw_to()).transpose()?;
        }
        let mut surfaces: Surfaces<'_> = self.surfaces;
        for (writer, group) in writers.iter_mut().flatten().zip(by_texture()) {
            split(writer.contents(), group, &mut surfaces);
        }
        let mut framebuffer: Framebuffer<'_> = self.framebuffer;
        for (index, color) in framebuffer.colors.iter_mut().enumerate() {
            if let Some(color) = color {
                (color.memory, color.resolve) = (surfaces[index].take(), surfaces[MAX_TARGETS + index].take());
            }
        }
        if let Some(depth) = &mut framebuffer.depth {
            depth.memory = surfaces[PLACES - 1].take();
        }
        Ok(draw(framebuffer))
    }
}

/// Cuts one image into the parts that its sorted, disjoint views draw to.
fn split<'a>(image: &'a mut Image, views: &[Option<(usize, TextureView)>], surfaces: &mut Surfaces<'a>) {
    let samples = image.desc().samples as usize;
    for (mip, (layout, mut rest)) in (0..).zip(image.mips_mut()) {
        let mut passed = 0;
        for (place, view) in views.iter().flatten().filter(|(_, view)| view.mips.start == mip) {
            let Range { start, end } = view.drawn_layers();
            let [start, end] = [start, end].map(|layer| layer as usize * samples * layout.slice_pitch);
            let (bytes, after) = rest[start - passed..].split_at_mut(end - start);
            surfaces[*place] =
                Some(raster::Surface { bytes, row_pitch: layout.row_pitch, slice_pitch: layout.slice_pitch });
            (rest, passed) = (after, end);
        }
    }
}
