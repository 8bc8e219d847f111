//! Gathers, loads and queries.

use std::sync::Arc;

use weft3d_simd::Row;
use weft3d_texture::Dimension::{Cube, D1, D2, D3};
use weft3d_texture::{
    Address, Format, Gather, ImageDesc, Load, Sampler, SizeAs, Unit, View, load_buffer, sample_position,
};

use crate::rig::*;

/// Each texel holds its own column, row, slice and mip level.
fn addresses(desc: ImageDesc) -> View {
    view(desc, |mip, [x, y, slice]| [x, y, slice, mip].map(|value| value as f32))
}

fn load(view: &View, [x, y, z, extra]: [i32; 4], offset: [i8; 3]) -> [f32; 4] {
    let [x, y, z, extra] = [x, y, z, extra].map(|value| Row::splat(value as u32));
    let load = Load { coords: [&x, &y, &z], mip_or_sample: &extra, offset };
    floats(&run(|level, lanes, out| unit(view, &Sampler::point()).load(level, &load, lanes, out)), 0)
}

#[test]
fn gather_goes_anticlockwise_from_the_lower_left() {
    let view = addresses(desc(D2, Format::Rgba16Float, [8, 8, 1], 1, 4));
    let sampler = Sampler::point().with_address(Address::Wrap).with_lod_range(2.0, 2.0);
    let coords = [3.0 / 8.0, 6.0 / 8.0, 0.0, 0.0].map(Row::splat_f32);
    let plain = Gather { coords: coords.each_ref(), channel: 0, offset: [0; 2], lane_offsets: None, reference: None };
    let gather =
        |operands| floats(&run(|level, lanes, out| unit(&view, &sampler).gather(level, &operands, lanes, out)), 0);
    assert_eq!(gather(plain), [2.0, 3.0, 3.0, 2.0]);
    assert_eq!(gather(Gather { channel: 1, ..plain }), [6.0, 6.0, 5.0, 5.0]);
    assert_eq!(gather(Gather { channel: 1, offset: [0, 2], ..plain }), [0.0, 0.0, 7.0, 7.0]);
    // The low six bits of 0x61 are -31.
    let far = Row::splat(0x61);
    assert_eq!(gather(Gather { lane_offsets: Some([&far, &far]), ..plain }), [3.0, 4.0, 4.0, 3.0]);
    assert_eq!(gather(Gather { reference: Some(&Row::splat_f32(2.5)), ..plain }), [0.0, 1.0, 1.0, 0.0]);
}

#[test]
fn gather_crosses_cube_edges_and_averages_at_corners() {
    let view = addresses(desc(Cube, Format::Rgba32Float, [4, 4, 1], 6, 1));
    let coords = [1.0, 1.0, 1.0, 0.0].map(Row::splat_f32);
    let operands =
        Gather { coords: coords.each_ref(), channel: 2, offset: [0; 2], lane_offsets: None, reference: None };
    let faces = run(|level, lanes, out| unit(&view, &Sampler::point()).gather(level, &operands, lanes, out));
    assert_eq!(floats(&faces, 0), [4.0, 0.0, 2.0, 2.0]);
}

#[test]
fn ld_addresses_each_dimension() {
    let format = Format::Rgba32Float;
    assert_eq!(load(&addresses(desc(D1, format, [8, 1, 1], 3, 2)), [1, 2, 9, 1], [2, 7, 7]), [3.0, 0.0, 2.0, 1.0]);
    assert_eq!(load(&addresses(desc(D2, format, [8, 8, 1], 3, 2)), [1, 3, 2, 1], [2, -1, 7]), [3.0, 2.0, 2.0, 1.0]);
    let volume = addresses(desc(D3, format, [8, 8, 8], 1, 2));
    assert_eq!(load(&volume, [1, 3, 2, 1], [0, 0, 1]), [1.0, 3.0, 3.0, 1.0]);
    assert_eq!(load(&volume, [1, 3, 4, 1], [0; 3]), [0.0; 4]);
}

#[test]
fn ld_out_of_range_gives_zero_and_the_defaults_of_missing_channels() {
    let view = view(desc(D2, Format::Rg8Unorm, [4, 4, 1], 1, 2), |_, _| [1.0; 4]);
    assert_eq!(load(&view, [1, 1, 0, 1], [0; 3]), [1.0, 1.0, 0.0, 1.0]);
    for (at, offset) in
        [([2, 0, 0, 1], 0), ([0, 0, 0, 2], 0), ([0, 0, 1, 0], 0), ([0, 0, 0, 0], -1), ([0, 0, 0, 16], 0)]
    {
        assert_eq!(load(&view, at, [offset; 3]), [0.0, 0.0, 0.0, 1.0], "{at:?}");
    }
}

#[test]
fn ld_keeps_the_bits_of_floats_and_reads_stencil_through_a_view() {
    let image = image_of_bits(desc(D2, Format::R32Uint, [1, 1, 1], 1, 1), |_, _| [0x8000_0001; 4]);
    let view = View::new(Arc::new(image));
    let bits_as = |format| load(&view.clone().with_format(format).unwrap(), [0; 4], [0; 3]).map(f32::to_bits);
    assert_eq!(bits_as(Format::R32Float)[0], 0x8000_0001);
    assert_eq!(bits_as(Format::X24G8Uint), [0, 0x80, 0, 1]);
}

#[test]
fn ld_ms_picks_a_sample_of_a_layer() {
    let view = addresses(ImageDesc { samples: 4, ..desc(D2, Format::Rgba32Float, [4, 4, 1], 2, 1) });
    assert_eq!(load(&view, [1, 2, 1, 3], [0; 3]), [1.0, 2.0, 7.0, 0.0]);
    assert_eq!(load(&view, [1, 2, 0, 4], [0; 3]), [0.0; 4]);
    assert_eq!(unit(&view, &Sampler::point()).sample_count(), 4);
}

#[test]
fn a_typed_buffer_reads_to_its_last_whole_element() {
    let bytes: Vec<u8> = (1..=100).collect();
    let index = Row(std::array::from_fn(|lane| if lane == 127 { 1 << 30 } else { lane as u32 }));
    for format in [Format::R8Uint, Format::Rg8Uint, Format::R32Uint, Format::Rgb32Uint, Format::Rgba32Uint] {
        for length in [0, 3, 15, 16, 17, 33, 100] {
            let out = run(|level, lanes, out| load_buffer(level, format, &bytes[..length], &index, lanes, out));
            for (lane, red) in out[0].0.into_iter().enumerate() {
                let first_byte = bytes[..length].chunks_exact(format.bytes()).nth(lane).map(|element| element[0]);
                assert_eq!(
                    first_byte.map_or(red, |_| red & 0xff),
                    first_byte.map_or(0, u32::from),
                    "{format} {length} {lane}"
                );
            }
            assert_eq!(out[3].0[127], u32::from(!format.has_channel(3)));
        }
    }
}

#[test]
fn resinfo_reports_each_lanes_mip_level() {
    let mips = Row(std::array::from_fn(|lane| [0, 1, 3, u32::MAX][lane % 4]));
    let size = |view: Option<&View>, array, size_as| {
        let unit = Unit { view, sampler: &Sampler::point(), direct3d9: false };
        run(|level, lanes, out| unit.size(level, &mips, array, size_as, lanes, out))
    };
    let array = addresses(desc(D2, Format::R8Unorm, [16, 5, 1], 7, 3));
    let sizes = size(Some(&array), true, SizeAs::Uint);
    assert_eq!([0, 1, 2, 3].map(|lane| bits(&sizes, lane)), [[16, 5, 7, 3], [8, 2, 7, 3], [0, 0, 0, 3], [0, 0, 0, 3]]);
    assert_eq!(floats(&size(Some(&array), false, SizeAs::Float), 1), [8.0, 2.0, 0.0, 3.0]);
    let reciprocals = size(Some(&array), true, SizeAs::Reciprocal);
    assert_eq!(floats(&reciprocals, 1), [0.125, 0.5, 7.0, 3.0]);
    assert_eq!(floats(&reciprocals, 2), [f32::INFINITY, f32::INFINITY, 0.0, 3.0]);
    for (desc, expected) in [
        (desc(D1, Format::R8Unorm, [8, 1, 1], 3, 2), [4, 3, 0, 2]),
        (desc(D3, Format::R8Unorm, [8, 4, 6], 1, 2), [4, 2, 3, 2]),
        (desc(Cube, Format::R8Unorm, [8, 8, 1], 12, 2), [4, 4, 2, 2]),
    ] {
        assert_eq!(bits(&size(Some(&addresses(desc)), desc.layers > 1, SizeAs::Uint), 1), expected);
    }
    assert_eq!(bits(&size(None, true, SizeAs::Uint), 0), [0; 4]);
}

#[test]
fn lod_gives_the_clamped_and_the_unclamped_level() {
    let view = addresses(desc(D2, Format::R8Unorm, [64, 64, 1], 1, 3));
    let lod = |texels: f32| {
        let u = row(|lane| pixel(lane)[0] * texels / 64.0);
        floats(
            &run(|level, lanes, out| {
                unit(&view, &Sampler::trilinear()).lod(level, [&u, &Row::ZERO, &Row::ZERO], lanes, out)
            }),
            0,
        )
    };
    assert_eq!([0.25, 2.0, 16.0].map(lod), [[0.0, -2.0, 0.0, 0.0], [1.0, 1.0, 0.0, 0.0], [2.0, 4.0, 0.0, 0.0]]);
}

#[test]
fn samplepos_gives_the_standard_pattern_and_zero_past_it() {
    let index = Row(std::array::from_fn(|lane| lane as u32));
    let positions = run(|level, lanes, out| sample_position(level, 4, &index, lanes, out));
    assert_eq!(
        [0, 3, 4, 16].map(|lane| floats(&positions, lane)),
        [[-0.125, -0.375, 0.0, 0.0], [0.125, 0.375, 0.0, 0.0], [0.0; 4], [0.0; 4]]
    );
}
