//! What a pass draws to

use std::ffi::c_void;
use std::ops::Range;

use weft3d::{ColorAttachment, DepthAttachment, Pass, Renderer, Surface, Target};

use crate::boundary::{Desc, values_mut};
use crate::format::WeftFormat;
use crate::renderer::WeftFrame;
use crate::resources::WeftTexture;
use crate::status::{Failure, Result};

/// Memory to draw to: part of a texture, or the caller's own pixels. With neither, the target exists only during the
/// pass and never leaves the cache, which suits depth and multisampled colour.
#[repr(C)]
pub struct WeftTarget<'a> {
    struct_size: usize,
    texture: Option<&'a WeftTexture>,
    /// Rows as wide and high as the pass, top first. Nothing else may use them until the pass is finished or destroyed.
    pixels: *mut c_void,
    /// The bytes at `pixels`.
    size: usize,
    /// Bytes from one row of `pixels` to the next; 0 for tight rows.
    row_pitch: usize,
    /// With a texture, 0 stands for its own.
    format: WeftFormat,
    mip: u32,
    first_layer: u32,
    /// 0 for 1.
    layer_count: u32,
}

/// A colour target of a pass.
#[repr(C)]
pub struct WeftColorAttachment<'a> {
    struct_size: usize,
    /// NULL leaves this output of the shader unbound.
    target: Desc<WeftTarget<'a>>,
    /// Receives the mean of each pixel's samples. May be NULL.
    resolve: Desc<WeftTarget<'a>>,
    /// Nonzero starts from `clear_color`, and not from what is there.
    clear: u32,
    /// Nonzero leaves the target as it was.
    discard: u32,
    /// In linear light. For an integer format it is rounded toward zero.
    clear_color: [f32; 4],
}

/// The attachments of a pass, all of one size.
#[repr(C)]
pub struct WeftPassDesc<'a> {
    struct_size: usize,
    /// NULL makes the pass a frame of its own.
    frame: Option<&'a WeftFrame>,
    colors: Desc<WeftColorAttachment<'a>>,
    color_count: usize,
    /// Depth and stencil. May be NULL.
    depth: Desc<WeftTarget<'a>>,
    /// 0 for the size of the textures, if only textures have memory.
    width: u32,
    height: u32,
    /// 0 for those of the textures, or else 1.
    samples: u32,
    /// Nonzero starts from `depth_value`.
    clear_depth: u32,
    depth_value: f32,
    /// Nonzero starts from `stencil_value`.
    clear_stencil: u32,
    stencil_value: u32,
    /// Nonzero leaves depth and stencil as they were.
    discard_depth: u32,
}

growable!(WeftTarget<'_>, WeftColorAttachment<'_>, WeftPassDesc<'_>);

/// Hands out the caller's memory, and no byte of it twice.
struct Lender {
    size: [u32; 2],
    lent: Vec<Range<usize>>,
}

impl Lender {
    fn target(&mut self, desc: &WeftTarget<'_>) -> Result<Option<Target<'static>>> {
        if let Some(texture) = desc.texture {
            if !desc.pixels.is_null() {
                return Err(Failure::argument("a target has both a texture and pixels"));
            }
            let layers = desc.first_layer..desc.first_layer.saturating_add(desc.layer_count.max(1));
            let view = texture.view().mips(desc.mip..desc.mip.saturating_add(1)).layers(layers);
            return Ok(Some(view.format(desc.format.optional()?.unwrap_or(texture.format())).into()));
        }
        if desc.pixels.is_null() && desc.size == 0 {
            return Ok(None);
        }
        let range = desc.pixels.addr()..desc.pixels.addr().saturating_add(desc.size);
        if self.lent.iter().any(|other| other.start < range.end && range.start < other.end) {
            return Err(Failure::argument("the pixels of two targets overlap"));
        }
        self.lent.push(range);
        // SAFETY: the caller leaves the pixels to the pass until it ends, and no other target has them.
        let pixels = unsafe { values_mut(desc.pixels.cast::<u8>(), desc.size, "pixels") }?;
        let surface = Surface::new(pixels, self.size[0], self.size[1], desc.format.get()?);
        Ok(Some(if desc.row_pitch == 0 { surface } else { surface.row_pitch(desc.row_pitch) }.into()))
    }

    fn color(&mut self, desc: &WeftColorAttachment<'_>) -> Result<Option<ColorAttachment<'static>>> {
        let Some(target) = desc.target.optional("target")? else { return Ok(None) };
        let mut color = match self.target(&target)? {
            Some(memory) => ColorAttachment::new(memory),
            None => ColorAttachment::transient(target.format.get()?),
        };
        if let Some(resolve) = desc.resolve.optional("resolve")? {
            let memory = self.target(&resolve)?;
            color =
                color.resolve(memory.ok_or_else(|| Failure::argument("a resolve target needs a texture or pixels"))?);
        }
        let color = if desc.clear == 0 { color } else { color.clear(desc.clear_color) };
        Ok(Some(if desc.discard == 0 { color } else { color.discard() }))
    }

    fn depth(&mut self, pass: &WeftPassDesc<'_>) -> Result<Option<DepthAttachment<'static>>> {
        let Some(target) = pass.depth.optional("depth")? else { return Ok(None) };
        let depth = match self.target(&target)? {
            Some(memory) => DepthAttachment::new(memory),
            None => DepthAttachment::transient(target.format.get()?),
        };
        let depth = if pass.clear_depth == 0 { depth } else { depth.clear(pass.depth_value) };
        let depth = if pass.clear_stencil == 0 { depth } else { depth.clear_stencil(pass.stencil_value as u8) };
        Ok(Some(if pass.discard_depth == 0 { depth } else { depth.discard() }))
    }
}

impl WeftPassDesc<'_> {
    pub(crate) fn begin(&self, renderer: &Renderer) -> Result<Pass<'static>> {
        let mut lender = Lender { size: [self.width, self.height], lent: Vec::new() };
        let mut builder = self.frame.map_or_else(|| renderer.pass(), WeftFrame::pass).depth(lender.depth(self)?);
        // SAFETY: the header's rules for pointers.
        for color in unsafe { self.colors.array(self.color_count, "colors") }? {
            builder = builder.color(lender.color(&color)?);
        }
        if lender.size != [0, 0] {
            builder = builder.size(self.width, self.height);
        }
        Ok(if self.samples == 0 { builder } else { builder.samples(self.samples) }.begin()?)
    }
}
