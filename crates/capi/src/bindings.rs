//! Constants, textures and samplers

use std::ffi::c_void;

use weft3d::{Address, Bindings, BufferView, Bump, Compare, Filter, Number, Sampler};

use crate::boundary::{Created, Desc, Text, bytes, create, destroy, need, values};
use crate::format::WeftFormat;
use crate::renderer::WeftShader;
use crate::resources::{WeftBuffer, WeftTexture, WeftViewDesc};
use crate::status::{Result, WeftStatus, guard};

/// The constants, textures, buffers and samplers of one stage. What is not set reads as zero.
pub type WeftBindings = Bindings;

enumeration! {
    /// A test of a new value against a stored one.
    #[of(Compare)]
    enum WeftCompare {
        Never = 1,
        Less = 2,
        Equal = 3,
        LessEqual = 4,
        Greater = 5,
        NotEqual = 6,
        GreaterEqual = 7,
        Always = 8,
    }
}

enumeration! {
    /// How neighbouring texels, or mip levels, are combined. 0 is linear.
    #[of(Filter)]
    enum WeftFilter {
        Point = 1,
        Linear = 2,
    }
}

enumeration! {
    /// What a coordinate outside 0 to 1 reads. 0 clamps.
    #[of(Address)]
    enum WeftAddress {
        Wrap = 1,
        Mirror = 2,
        Clamp = 3,
        Border = 4,
        MirrorOnce = 5,
    }
}

/// How a texture is filtered and addressed. Zeros are trilinear and clamped.
#[repr(C)]
pub struct WeftSamplerDesc {
    struct_size: usize,
    min_filter: WeftFilter,
    mag_filter: WeftFilter,
    mip_filter: WeftFilter,
    /// From 2 to 16 turns anisotropic filtering on.
    max_anisotropy: u32,
    /// For u, v and w.
    address: [WeftAddress; 3],
    /// For comparison instructions and Direct3D 9's shadow lookup; 0 is less-or-equal.
    compare: WeftCompare,
    border_color: [f32; 4],
    lod_bias: f32,
    /// Nonzero applies `min_lod` and `max_lod`.
    clamp_lod: u32,
    min_lod: f32,
    max_lod: f32,
}

growable!(WeftSamplerDesc);

impl WeftSamplerDesc {
    fn sampler(&self) -> Result<Sampler> {
        let mut sampler = Sampler::anisotropic(self.max_anisotropy.max(1)).with_lod_bias(self.lod_bias);
        let filter = |filter: WeftFilter| filter.get().map(|filter| filter.unwrap_or(Filter::Linear));
        (sampler.min_filter, sampler.mag_filter) = (filter(self.min_filter)?, filter(self.mag_filter)?);
        (sampler.mip_filter, sampler.border_color) = (filter(self.mip_filter)?, self.border_color);
        for (address, given) in sampler.address.iter_mut().zip(self.address) {
            *address = given.get()?.unwrap_or(Address::Clamp);
        }
        sampler.compare = self.compare.get()?.unwrap_or(Compare::LessEqual);
        Ok(if self.clamp_lod == 0 { sampler } else { sampler.with_lod_range(self.min_lod, self.max_lod) })
    }
}

/// Creates bindings with nothing set.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_create(result: Created<WeftBindings>) -> WeftStatus {
    create(result, || Ok(Bindings::new()))
}

/// Passes keep their copies.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_destroy(bindings: Option<Box<WeftBindings>>) {
    destroy(bindings);
}

/// Unsets everything.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_clear(bindings: Option<&mut WeftBindings>) -> WeftStatus {
    guard(|| need(bindings, "bindings").map(Bindings::clear))
}

/// Sets `count` floats from the start of the register c`first` on, for models 1 to 3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_bindings_set_floats(
    bindings: Option<&mut WeftBindings>,
    first: u32,
    floats: *const f32,
    count: usize,
) -> WeftStatus {
    // SAFETY: the header's rules for pointers.
    guard(|| Ok(need(bindings, "bindings")?.set_floats(first, unsafe { values(floats, count, "floats") }?)?))
}

/// Sets `count` integers from the start of the register i`first` on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_bindings_set_ints(
    bindings: Option<&mut WeftBindings>,
    first: u32,
    ints: *const i32,
    count: usize,
) -> WeftStatus {
    // SAFETY: the header's rules for pointers.
    guard(|| Ok(need(bindings, "bindings")?.set_ints(first, unsafe { values(ints, count, "ints") }?)?))
}

/// Sets `count` registers from b`first` on. Nonzero is true.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_bindings_set_bools(
    bindings: Option<&mut WeftBindings>,
    first: u32,
    bools: *const i32,
    count: usize,
) -> WeftStatus {
    guard(|| {
        let bindings = need(bindings, "bindings")?;
        // SAFETY: the header's rules for pointers.
        let mut bools = unsafe { values(bools, count, "bools") }?.iter().zip(0..);
        Ok(bools.try_for_each(|(&value, index)| bindings.set_bools(first.saturating_add(index), &[value != 0]))?)
    })
}

/// Fills cb`slot` with a copy of `data`, for models 4 and 5.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_bindings_set_constants(
    bindings: Option<&mut WeftBindings>,
    slot: u32,
    data: *const c_void,
    size: usize,
) -> WeftStatus {
    // SAFETY: the header's rules for pointers.
    guard(|| Ok(need(bindings, "bindings")?.set_constants(slot, unsafe { bytes(data, size, "data") }?)?))
}

/// Binds a buffer to cb`slot`, so that later draws see its updates.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_set_constant_buffer(
    bindings: Option<&mut WeftBindings>,
    slot: u32,
    buffer: Option<&WeftBuffer>,
) -> WeftStatus {
    guard(|| Ok(need(bindings, "bindings")?.set_constant_buffer(slot, need(buffer, "buffer")?)?))
}

/// Binds a texture to t`slot`, or for models 1 to 3 to s`slot`.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_set_texture(
    bindings: Option<&mut WeftBindings>,
    slot: u32,
    texture: Option<&WeftTexture>,
    view: Desc<WeftViewDesc>,
) -> WeftStatus {
    guard(
        || Ok(need(bindings, "bindings")?.set_texture(slot, view.or_default("view")?.of(need(texture, "texture")?)?)?),
    )
}

/// Binds `size` bytes of a buffer to t`slot`: with a format as a typed buffer, with 0 as a raw or structured one.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_set_buffer(
    bindings: Option<&mut WeftBindings>,
    slot: u32,
    buffer: Option<&WeftBuffer>,
    format: WeftFormat,
    offset: usize,
    size: usize,
) -> WeftStatus {
    guard(|| {
        let buffer = need(buffer, "buffer")?;
        let view = format.optional()?.map_or(BufferView::raw(buffer), |format| BufferView::typed(buffer, format));
        Ok(need(bindings, "bindings")?.set_buffer(slot, view.range(offset..offset.saturating_add(size)))?)
    })
}

/// Empties t`slot`.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_unset_resource(bindings: Option<&mut WeftBindings>, slot: u32) -> WeftStatus {
    guard(|| Ok(need(bindings, "bindings")?.unset_resource(slot)?))
}

/// Sets s`slot`.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_set_sampler(
    bindings: Option<&mut WeftBindings>,
    slot: u32,
    sampler: Desc<WeftSamplerDesc>,
) -> WeftStatus {
    guard(|| Ok(need(bindings, "bindings")?.set_sampler(slot, sampler.get("sampler")?.sampler()?)?))
}

/// Sets a texture stage's D3DTSS_BUMPENVMAT00, 01, 10 and 11, and its luminance scale and offset, for ps_1_x.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_set_bump(
    bindings: Option<&mut WeftBindings>,
    stage: u32,
    matrix: Option<&[f32; 4]>,
    luminance_scale: f32,
    luminance_offset: f32,
) -> WeftStatus {
    guard(|| {
        let bump = Bump::new(*need(matrix, "matrix")?).with_luminance(luminance_scale, luminance_offset);
        Ok(need(bindings, "bindings")?.set_bump(stage, bump)?)
    })
}

/// Sets every constant that has an initial value in the shader's source.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_set_defaults(
    bindings: Option<&mut WeftBindings>,
    shader: Option<&WeftShader>,
) -> WeftStatus {
    guard(|| Ok(need(bindings, "bindings")?.set_defaults(need(shader, "shader")?)?))
}

/// Sets a constant by a path such as "world" or "lights[1].color". The numbers come as in an HLSL initialiser, matrices
/// row by row whatever their packing, and are converted to the constant's type.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_bindings_set_named_floats(
    bindings: Option<&mut WeftBindings>,
    shader: Option<&WeftShader>,
    path: Text,
    floats: *const f32,
    count: usize,
) -> WeftStatus {
    // SAFETY: the header's rules for pointers.
    guard(|| set_named(bindings, shader, path, unsafe { values(floats, count, "floats") }?))
}

/// The same from integers, which a float may not hold exactly. A `uint` takes their bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_bindings_set_named_ints(
    bindings: Option<&mut WeftBindings>,
    shader: Option<&WeftShader>,
    path: Text,
    ints: *const i32,
    count: usize,
) -> WeftStatus {
    // SAFETY: the header's rules for pointers.
    guard(|| set_named(bindings, shader, path, unsafe { values(ints, count, "ints") }?))
}

fn set_named<T: Number>(
    bindings: Option<&mut Bindings>,
    shader: Option<&WeftShader>,
    path: Text,
    numbers: &[T],
) -> Result<()> {
    Ok(need(bindings, "bindings")?.set_named(need(shader, "shader")?, path.get("path")?, numbers)?)
}

/// Binds a texture to the slot that `name` has in the shader.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_set_named_texture(
    bindings: Option<&mut WeftBindings>,
    shader: Option<&WeftShader>,
    name: Text,
    texture: Option<&WeftTexture>,
    view: Desc<WeftViewDesc>,
) -> WeftStatus {
    guard(|| {
        let view = view.or_default("view")?.of(need(texture, "texture")?)?;
        Ok(need(bindings, "bindings")?.set_named_texture(need(shader, "shader")?, name.get("name")?, view)?)
    })
}

/// Sets the sampler that has `name` in the shader.
#[unsafe(no_mangle)]
pub extern "C" fn weft_bindings_set_named_sampler(
    bindings: Option<&mut WeftBindings>,
    shader: Option<&WeftShader>,
    name: Text,
    sampler: Desc<WeftSamplerDesc>,
) -> WeftStatus {
    guard(|| {
        let sampler = sampler.get("sampler")?.sampler()?;
        Ok(need(bindings, "bindings")?.set_named_sampler(need(shader, "shader")?, name.get("name")?, sampler)?)
    })
}
