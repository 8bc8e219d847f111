//! Making textures and operands, and running an instruction at every SIMD level.

use std::sync::Arc;

use fastrand::Rng;
use weft3d_simd::{BATCH, LaneMask, Level, Row, float_mode};
use weft3d_texture::{
    Address, ChannelKind, Dimension, Filter, Format, Image, ImageDesc, Lod, Outputs, Region, Sample, Sampler, Unit,
    View, encode_texel,
};

pub const ADDRESS_MODES: [Address; 5] =
    [Address::Wrap, Address::Mirror, Address::Clamp, Address::Border, Address::MirrorOnce];

/// How many random cases to try: fewer without optimisation, where sampling is a hundred times slower.
pub fn rounds(optimised: usize) -> usize {
    if cfg!(debug_assertions) { optimised / 8 } else { optimised }
}

pub fn desc(dimension: Dimension, format: Format, size: [u32; 3], layers: u32, mips: u32) -> ImageDesc {
    ImageDesc { dimension, format, size, layers, mips, samples: 1 }
}

/// An image whose texel at (mip, [x, y, slice]) has these channel bits.
pub fn image_of_bits(desc: ImageDesc, mut texel: impl FnMut(u32, [u32; 3]) -> [u32; 4]) -> Image {
    let mut image = Image::new(desc).unwrap();
    for mip in 0..desc.mips {
        let region = Region::whole(&desc, mip);
        let [width, height, slices] = region.size;
        let mut bytes = Vec::new();
        for index in 0..width * height * slices {
            let words =
                encode_texel(desc.format, texel(mip, [index % width, index / width % height, index / width / height]));
            bytes.extend_from_slice(&bytemuck::bytes_of(&words)[..desc.format.bytes()]);
        }
        image.write(&region, &bytes, None).unwrap();
    }
    image
}

pub fn view(desc: ImageDesc, mut texel: impl FnMut(u32, [u32; 3]) -> [f32; 4]) -> View {
    View::new(Arc::new(image_of_bits(desc, |mip, at| texel(mip, at).map(f32::to_bits))))
}

/// A texture of some dimension and size, with or without mip levels and layers, full of values from -1 to 1.
pub fn random_view(rng: &mut Rng, format: Format) -> View {
    let mut side = || [1, 2, 3, 8, 13, 32, 70][rng.usize(..7)];
    let (width, height, depth) = (side(), side(), side().min(5));
    let layers = rng.u32(1..3);
    let mut desc = match rng.u32(..6) {
        0 => desc(Dimension::D1, format, [width, 1, 1], layers, 1),
        1 => desc(Dimension::D3, format, [width, height.min(13), depth], 1, 1),
        2 => desc(Dimension::Cube, format, [width.min(13), width.min(13), 1], 6 * layers, 1),
        _ => desc(Dimension::D2, format, [width, height, 1], layers, 1),
    };
    desc.mips = [1, desc.full_mips(), desc.full_mips().div_ceil(2)][rng.usize(..3)];
    let low = if format.kind() == ChannelKind::Unorm { 0.0 } else { -1.0 };
    view(desc, |_, _| [(); 4].map(|()| low + rng.f32() * (1.0 - low)))
}

pub fn random_sampler(rng: &mut Rng) -> Sampler {
    let mut sampler = Sampler::trilinear().with_border([(); 4].map(|()| rng.f32()));
    for filter in [&mut sampler.min_filter, &mut sampler.mag_filter, &mut sampler.mip_filter] {
        *filter = if rng.u32(..4) == 0 { Filter::Point } else { Filter::Linear };
    }
    sampler.address = [(); 3].map(|()| ADDRESS_MODES[rng.usize(..5)]);
    sampler
}

pub fn row(mut value: impl FnMut(usize) -> f32) -> Row {
    Row(std::array::from_fn(|lane| value(lane).to_bits()))
}

/// The pixel of a lane when a batch is a row of 4x4 blocks.
pub fn pixel(lane: usize) -> [f32; 2] {
    [(lane / 16 * 4 + lane / 4 % 2 * 2 + lane % 2) as f32, (lane / 8 % 2 * 2 + lane / 2 % 2) as f32]
}

/// Runs an instruction at every level, checks that the needed lanes agree bit for bit, and returns the channels.
pub fn run_on(lanes: LaneMask, instruction: impl Fn(Level, LaneMask, Outputs<'_>)) -> [Row; 4] {
    let mut results = Level::available().map(|level| {
        let mut out = [Row::splat(0xdead_beef); 4];
        float_mode::flushing(|| instruction(level, lanes, out.each_mut().map(Some)));
        (level, out)
    });
    let (_, first) = results.next().unwrap();
    for (level, out) in results {
        for lane in (0..BATCH).filter(|lane| lanes >> lane & 1 != 0) {
            assert_eq!(bits(&out, lane), bits(&first, lane), "{level} differs from portable in lane {lane}");
        }
    }
    first
}

pub fn run(instruction: impl Fn(Level, LaneMask, Outputs<'_>)) -> [Row; 4] {
    run_on(LaneMask::MAX, instruction)
}

pub fn bits(out: &[Row; 4], lane: usize) -> [u32; 4] {
    out.each_ref().map(|row| row.0[lane])
}

pub fn floats(out: &[Row; 4], lane: usize) -> [f32; 4] {
    bits(out, lane).map(f32::from_bits)
}

pub fn unit<'a>(view: &'a View, sampler: &'a Sampler) -> Unit<'a> {
    Unit { view: Some(view), sampler, direct3d9: false }
}

pub fn operands<'a>(coords: &'a [Row; 4], lod: Lod<'a>) -> Sample<'a> {
    Sample { coords: coords.each_ref(), lod, offset: [0; 3], reference: None }
}

pub fn sample(unit: Unit<'_>, operands: &Sample<'_>) -> [Row; 4] {
    run(|level, lanes, out| unit.sample(level, operands, lanes, out))
}

/// One sample at an explicit level of detail.
pub fn sample_at(unit: Unit<'_>, coords: [f32; 4], lod: f32) -> [f32; 4] {
    floats(&sample(unit, &operands(&coords.map(Row::splat_f32), Lod::Explicit(&Row::splat_f32(lod)))), 0)
}
