//! Buffers and textures

use std::ffi::c_void;

use weft3d::{Buffer, Dimension, Region, Texture, TextureDesc, TextureView};

use crate::boundary::{Created, Desc, bytes, check_reserved, create, destroy, need, values_mut};
use crate::format::WeftFormat;
use crate::renderer::WeftRenderer;
use crate::status::{Result, WeftStatus, guard};

/// Vertices, indices, constants or shader data. A draw sees the contents as they were when it was recorded.
pub type WeftBuffer = Buffer;

/// An image to sample or to draw to. A draw sees it as it was when the draw was recorded, and a pass writes it when it
/// finishes.
pub type WeftTexture = Texture;

enumeration! {
    /// The kind of a texture. The faces of a cube are layers, in the order +X, -X, +Y, -Y, +Z, -Z.
    #[of(Dimension)]
    enum WeftDimension {
        D1 = 1,
        D2 = 2,
        D3 = 3,
        Cube = 4,
    }
}

/// The shape of a texture.
#[repr(C)]
pub struct WeftTextureDesc {
    struct_size: usize,
    /// 0 for 2D.
    dimension: WeftDimension,
    format: WeftFormat,
    width: u32,
    /// 0 for 1.
    height: u32,
    /// 0 for 1.
    depth: u32,
    /// 0 for 1, or for the 6 of a cube.
    layers: u32,
    /// 0 for 1. More than the size allows, such as UINT32_MAX, gives all levels down to one texel.
    mips: u32,
    /// 0 for 1; else 2, 4 or 8.
    samples: u32,
}

/// A box in one mip level. Where one is expected, NULL stands for the whole first level.
#[repr(C)]
pub struct WeftRegion {
    struct_size: usize,
    mip: u32,
    x: u32,
    y: u32,
    /// The first layer, cube face or depth slice.
    z: u32,
    /// 0 reaches to the edge, as for `height` and `depth`.
    width: u32,
    height: u32,
    depth: u32,
    /// Must be 0.
    reserved: u32,
}

/// Part of a texture, to be sampled. Where one is expected, NULL stands for the whole texture.
#[repr(C)]
pub struct WeftViewDesc {
    struct_size: usize,
    first_mip: u32,
    /// 0 reaches to the last.
    mip_count: u32,
    first_layer: u32,
    /// 0 reaches to the last.
    layer_count: u32,
    /// 0 for the texture's own; else a 2D array may be seen as cubes, or the other way round.
    dimension: WeftDimension,
    /// 0 for the texture's own; else one with texels of the same size.
    format: WeftFormat,
}

growable!(WeftTextureDesc, WeftRegion, WeftViewDesc);

impl WeftRegion {
    fn within(&self, texture: &Texture) -> Result<Region> {
        check_reserved(self.reserved)?;
        let desc = texture.desc();
        let [width, height, depth] = desc.mip_size(self.mip);
        let region = Region::all().mip(self.mip).slices(self.z, extent(self.z, self.depth, depth * desc.layers));
        Ok(region.rect(self.x, self.y, extent(self.x, self.width, width), extent(self.y, self.height, height)))
    }
}

impl WeftViewDesc {
    pub(crate) fn of(&self, texture: &Texture) -> Result<TextureView> {
        let range = |first: u32, count, all| first..first.saturating_add(extent(first, count, all));
        let desc = texture.desc();
        let view = texture.view().mips(range(self.first_mip, self.mip_count, desc.mips));
        let view = view.layers(range(self.first_layer, self.layer_count, desc.layers));
        let view = view.format(self.format.optional()?.unwrap_or(desc.format));
        Ok(self.dimension.get()?.into_iter().fold(view, TextureView::dimension))
    }
}

/// `count`, or if that is 0, what there is from `first` on.
fn extent(first: u32, count: u32, all: u32) -> u32 {
    if count == 0 { all.saturating_sub(first) } else { count }
}

/// Creates a buffer with a copy of `data`, or with zeros if that is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_buffer_create(
    renderer: Option<&WeftRenderer>,
    data: *const c_void,
    size: usize,
    result: Created<WeftBuffer>,
) -> WeftStatus {
    create(result, || {
        let buffer = need(renderer, "renderer")?.create_zeroed_buffer(size)?;
        // SAFETY: the header's rules for pointers.
        buffer.write(0, unsafe { bytes(data, if data.is_null() { 0 } else { size }, "data") }?)?;
        Ok(buffer)
    })
}

/// Draws that use it still happen.
#[unsafe(no_mangle)]
pub extern "C" fn weft_buffer_destroy(buffer: Option<Box<WeftBuffer>>) {
    destroy(buffer);
}

/// Replaces bytes. If an unfinished pass has taken vertices or indices from the buffer, all of it is copied first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_buffer_write(
    buffer: Option<&WeftBuffer>,
    offset: usize,
    data: *const c_void,
    size: usize,
) -> WeftStatus {
    // SAFETY: the header's rules for pointers.
    guard(|| Ok(need(buffer, "buffer")?.write(offset, unsafe { bytes(data, size, "data") }?)?))
}

/// Reads bytes back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_buffer_read(
    buffer: Option<&WeftBuffer>,
    offset: usize,
    data: *mut c_void,
    size: usize,
) -> WeftStatus {
    // SAFETY: the header's rules for pointers.
    guard(|| Ok(need(buffer, "buffer")?.read(offset, unsafe { values_mut(data.cast::<u8>(), size, "data") }?)?))
}

/// Copies bytes from `source`, which may be the same buffer.
#[unsafe(no_mangle)]
pub extern "C" fn weft_buffer_copy(
    buffer: Option<&WeftBuffer>,
    offset: usize,
    source: Option<&WeftBuffer>,
    source_offset: usize,
    size: usize,
) -> WeftStatus {
    let from = source_offset..source_offset.saturating_add(size);
    guard(|| Ok(need(buffer, "buffer")?.copy_from(offset, need(source, "source")?, from)?))
}

/// Creates a texture of zero bytes.
#[unsafe(no_mangle)]
pub extern "C" fn weft_texture_create(
    renderer: Option<&WeftRenderer>,
    desc: Desc<WeftTextureDesc>,
    result: Created<WeftTexture>,
) -> WeftStatus {
    create(result, || {
        let given = desc.get("desc")?;
        let mut desc = TextureDesc::d3(given.width, given.height.max(1), given.depth.max(1), given.format.get()?);
        desc.dimension = given.dimension.get()?.unwrap_or(Dimension::D2);
        desc.layers = extent(0, given.layers, if desc.dimension == Dimension::Cube { 6 } else { 1 });
        desc.mips = given.mips.clamp(1, desc.all_mips().mips);
        Ok(need(renderer, "renderer")?.create_texture(&desc.samples(given.samples.max(1)))?)
    })
}

/// Draws that use it still happen.
#[unsafe(no_mangle)]
pub extern "C" fn weft_texture_destroy(texture: Option<Box<WeftTexture>>) {
    destroy(texture);
}

/// Replaces a region with rows of texels, or of compressed blocks, that are `row_pitch` bytes apart (0: tight).
/// Each slice follows the last row of the one before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_texture_write(
    texture: Option<&WeftTexture>,
    region: Desc<WeftRegion>,
    data: *const c_void,
    size: usize,
    row_pitch: usize,
) -> WeftStatus {
    guard(|| {
        let texture = need(texture, "texture")?;
        // SAFETY: the header's rules for pointers.
        let data = unsafe { bytes(data, size, "data") }?;
        Ok(texture.write(region.or_default("region")?.within(texture)?, data, row_pitch)?)
    })
}

/// Reads a region back, laid out as for weft_texture_write().
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_texture_read(
    texture: Option<&WeftTexture>,
    region: Desc<WeftRegion>,
    data: *mut c_void,
    size: usize,
    row_pitch: usize,
) -> WeftStatus {
    guard(|| {
        let texture = need(texture, "texture")?;
        // SAFETY: the header's rules for pointers.
        let data = unsafe { values_mut(data.cast::<u8>(), size, "data") }?;
        Ok(texture.read(region.or_default("region")?.within(texture)?, data, row_pitch)?)
    })
}

/// Copies the bytes of `from` in `source` to the corner of `to`. The texels of both must be equally large.
#[unsafe(no_mangle)]
pub extern "C" fn weft_texture_copy(
    texture: Option<&WeftTexture>,
    to: Desc<WeftRegion>,
    source: Option<&WeftTexture>,
    from: Desc<WeftRegion>,
) -> WeftStatus {
    guard(|| {
        let (texture, source) = (need(texture, "texture")?, need(source, "source")?);
        Ok(texture.copy_from(
            to.or_default("to")?.within(texture)?,
            source,
            from.or_default("from")?.within(source)?,
        )?)
    })
}

/// Fills every mip level but the first with a box filter of the one before, in linear light for sRGB.
#[unsafe(no_mangle)]
pub extern "C" fn weft_texture_generate_mips(texture: Option<&WeftTexture>) -> WeftStatus {
    guard(|| Ok(need(texture, "texture")?.generate_mips()?))
}

/// Fills a texture with the mean of the samples of `source`. Resolving within the pass is faster.
#[unsafe(no_mangle)]
pub extern "C" fn weft_texture_resolve(texture: Option<&WeftTexture>, source: Option<&WeftTexture>) -> WeftStatus {
    guard(|| Ok(need(texture, "texture")?.resolve_from(need(source, "source")?)?))
}
