//! Resources whose every texel tells where it is.

use std::sync::Arc;

use weft3d_texture::{Compare, Dimension, Format, Image, ImageDesc, Region, Sampler, View};
use weft3d_vm::{Bindings, BufferView, BumpEnvironment, Bytes, Resource};

pub fn floats(values: impl IntoIterator<Item = f32>) -> Bytes {
    Arc::new(values.into_iter().flat_map(f32::to_le_bytes).collect())
}

/// Each texel holds its x, its y, its slice (depth, layer or face) and its mip level.
pub fn labelled(dimension: Dimension, size: [u32; 3], layers: u32) -> Resource {
    let desc = ImageDesc { dimension, size, layers, ..ImageDesc::new_2d(Format::Rgba32Float, 1, 1) };
    let desc = ImageDesc { mips: desc.full_mips(), ..desc };
    let mut image = Image::new(desc).unwrap();
    for mip in 0..desc.mips {
        let [width, height, _] = desc.mip_size(mip);
        let texel = |i: u32| [i % width, i / width % height, i / (width * height), mip].map(|label| label as f32);
        let texels = floats((0..width * height * desc.slices(mip)).flat_map(texel));
        image.write(&Region::whole(&desc, mip), &texels, None).unwrap();
    }
    Resource::Texture(View::new(Arc::new(image)))
}

fn bind_everywhere(bindings: &mut Bindings, resource: &Resource) {
    for slot in 0..6 {
        bindings.set_resource(slot, Some(resource.clone()));
        bindings.slots_mut().samplers[slot] = Some(Sampler::point().with_compare(Compare::Less));
    }
}

/// A labelled 4x4 texture and a point sampler in the first six slots.
pub fn flat(bindings: &mut Bindings) {
    bind_everywhere(bindings, &labelled(Dimension::D2, [4, 4, 1], 1));
}

/// As [`flat`], with three layers.
pub fn array(bindings: &mut Bindings) {
    bind_everywhere(bindings, &labelled(Dimension::D2, [4, 4, 1], 3));
}

/// As [`flat`], but 4x4x4.
pub fn volume(bindings: &mut Bindings) {
    bind_everywhere(bindings, &labelled(Dimension::D3, [4, 4, 4], 1));
}

/// As [`flat`], with six faces.
pub fn cube(bindings: &mut Bindings) {
    bind_everywhere(bindings, &labelled(Dimension::Cube, [4, 4, 1], 6));
}

/// One texel whose four samples hold 10, 11, 12 and 13.
pub fn multisampled(bindings: &mut Bindings) {
    let mut image = Image::new(ImageDesc { samples: 4, ..ImageDesc::new_2d(Format::R32Float, 1, 1) }).unwrap();
    let slice_pitch = image.mip_layout(0).slice_pitch;
    for sample in 0..4 {
        image.mip_bytes_mut(0)[sample * slice_pitch..][..4].copy_from_slice(&(10.0 + sample as f32).to_le_bytes());
    }
    bind_everywhere(bindings, &Resource::Texture(View::new(Arc::new(image))));
}

/// The floats 0 to 11, as pairs where the buffer is typed.
pub fn counting_buffer() -> Resource {
    let bytes = floats((-2..14).map(|value| value as f32));
    Resource::Buffer(BufferView { bytes, range: 8..56, format: Some(Format::Rg32Float) })
}

pub fn buffer(bindings: &mut Bindings) {
    bind_everywhere(bindings, &counting_buffer());
}

/// `c#` and `cb0[#]` hold their own number, from 0 to 15.
pub fn numbered_constants(bindings: &mut Bindings) {
    let numbers = floats((0..64).map(|i| (i / 4) as f32));
    (bindings.floats, bindings.constant_buffers[0]) = (Some(numbers.clone()), Some(numbers));
}

/// The matrix (1/8, 1/4, 3/8, 0), a luminance scale of 2 and an offset of 1/2 in stage 1.
pub fn bump(bindings: &mut Bindings) {
    bindings.slots_mut().bump[1] =
        BumpEnvironment { matrix: [0.125, 0.25, 0.375, 0.0], luminance_scale: 2.0, luminance_offset: 0.5 };
}
