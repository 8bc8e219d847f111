//! Filters, address modes and the level of detail.

use weft3d::{Address, Compare, Filter, Format, Region, Sampler, TextureDesc};

use crate::screen::*;

const FLOATS: Format = Format::Rgba32Float;

#[test]
fn address_modes_apply_to_each_axis_on_its_own() {
    let row = addresses(TextureDesc::d2(3, 1, FLOATS));
    // The twelve pixels fall on texels -4 to 7.
    let ps = ps_5(
        &float_resource("texture2d"),
        "mad r0.xy, v1.xyxx, l(4.0, 1.0, 0, 0), l(-1.3333333, 0, 0, 0) \n sample o0.xyzw, r0.xyxx, t0.xyzw, s0",
    );
    for (mode, expected) in [
        (Address::Wrap, [2, 0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1]),
        (Address::Mirror, [2, 2, 1, 0, 0, 1, 2, 2, 1, 0, 0, 1]),
        (Address::Clamp, [0, 0, 0, 0, 0, 1, 2, 2, 2, 2, 2, 2]),
        (Address::MirrorOnce, [2, 2, 1, 0, 0, 1, 2, 2, 2, 2, 2, 2]),
        (Address::Border, [9, 9, 9, 9, 0, 1, 2, 9, 9, 9, 9, 9]),
    ] {
        for mut sampler in [Sampler::point(), Sampler::bilinear()] {
            (sampler.address[0], sampler.border_color) = (mode, [9.0; 4]);
            assert_eq!(reds(&draw([12, 1], &ps, &bind(&row, sampler))), expected.map(|x: u8| f32::from(x)), "{mode:?}");
        }
    }
    let mut sampler = Sampler::point();
    sampler.address = [Address::Wrap, Address::Mirror, Address::Clamp];
    let volume = bind(&addresses(TextureDesc::d3(4, 4, 4, FLOATS)), sampler);
    assert_eq!(sample_at("texture3d", &volume, [1.3; 4], 0.0), [1.0, 2.0, 3.0, 0.0]);
}

#[test]
fn the_border_is_filtered_like_a_texel_of_the_format() {
    let black = texture(TextureDesc::d2(2, 2, Format::Rg8Unorm), &[0u8; 8]);
    let bindings = bind(&black, Sampler::bilinear().with_border([7.0, -1.0, 0.5, 0.5]));
    assert_eq!(sample_at("texture2d", &bindings, [0.0, 0.5, 0.0, 0.0], 0.0), [0.5, 0.0, 0.0, 1.0]);
    assert_eq!(sample_at("texture2d", &bindings, [0.0; 4], 0.0), [0.75, 0.0, 0.0, 1.0]);
}

#[test]
fn min_mag_and_mip_filters_are_separate() {
    let levels = addresses(TextureDesc::d2(8, 8, FLOATS).mips(2));
    let filters = [Filter::Point, Filter::Linear];
    for choice in 0..8 {
        let mut sampler = Sampler::point();
        [sampler.min_filter, sampler.mag_filter, sampler.mip_filter] = [0, 1, 2].map(|bit| filters[choice >> bit & 1]);
        let at = |lod| sample_at("texture2d", &bind(&levels, sampler), [0.5; 4], lod)[0];
        // The middle is column 4 of level 0 and column 2 of level 1, or half a column less when filtered.
        let less = |filter| if filter == Filter::Linear { 0.5 } else { 0.0 };
        assert_eq!(at(0.0), 4.0 - less(sampler.mag_filter));
        assert_eq!(at(0.25), if sampler.mip_filter == Filter::Linear { 3.5 } else { 4.0 } - less(sampler.min_filter));
    }
}

/// The mip level that a 4x4 target sees of a 64x64 texture, stretched by `scale`.
fn level_seen(scale: [f32; 2], sampler: Sampler) -> f32 {
    let body =
        format!("mul r0.xy, v1.xyxx, l({:?}, {:?}, 0, 0) \n sample o0.xyzw, r0.xyxx, t0.xyzw, s0", scale[0], scale[1]);
    let levels = addresses(TextureDesc::d2(64, 64, FLOATS).all_mips());
    draw([4, 4], &ps_5(&float_resource("texture2d"), &body), &bind(&levels, sampler))[5][3]
}

#[test]
fn the_level_of_detail_is_biased_and_then_clamped() {
    let sampler = Sampler::trilinear();
    assert_eq!(level_seen([1.0, 0.25], sampler), 4.0);
    assert!((level_seen([0.1, 0.375], sampler) - 6f32.log2()).abs() < 1.0 / 256.0);
    assert_eq!(level_seen([1.0; 2], sampler.with_lod_bias(-1.5)), 2.5);
    assert_eq!(level_seen([1.0; 2], sampler.with_lod_bias(-1.5).with_lod_range(3.25, 9.0)), 3.25);
    assert_eq!(level_seen([1.0; 2], sampler.with_lod_range(0.0, 1.0)), 1.0);
}

#[test]
fn each_doubling_of_anisotropy_gains_one_mip_level() {
    let seen = [1, 2, 4, 8, 16].map(|most| level_seen([2.0, 1.0 / 16.0], Sampler::anisotropic(most)));
    assert_eq!(seen, [5.0, 4.0, 3.0, 2.0, 1.0]);
}

#[test]
fn anisotropic_filtering_keeps_stripes_that_trilinear_filtering_loses() {
    let stripes: Vec<f32> = (0..64 * 4).map(|index| (index / 64 % 2) as f32).collect();
    let source = texture(TextureDesc::d2(64, 4, Format::R32Float).all_mips(), &stripes);
    let ps = ps_5(&float_resource("texture2d"), "sample o0.xyzw, v1.xyxx, t0.xyzw, s0");
    let column = |sampler| {
        draw([4, 4], &ps, &bind(&source, sampler)).iter().step_by(4).map(|pixel| pixel[0]).collect::<Vec<_>>()
    };
    assert_eq!(column(Sampler::anisotropic(16)), [0.0, 1.0, 0.0, 1.0]);
    assert_eq!(column(Sampler::trilinear()), [0.5; 4]);
}

#[test]
fn comparison_filters_passes_and_failures_in_arrays_and_cubes() {
    let depths = renderer().create_texture(&TextureDesc::cube(2, Format::D16Unorm)).unwrap();
    depths.write(Region::all().layer(4), &[0xffffu16, 0x4000, 0xffff, 0xffff], 0).unwrap();
    let compare = |dimension, view, at: &str, compare| {
        let body = format!("sample_c_lz o0.xyzw, l({at}), t0.xxxx, s1, l(0.5)");
        evaluate(dimension, &body, &bind(view, Sampler::bilinear().with_compare(compare)))[0]
    };
    let array = depths.view().dimension(weft3d::Dimension::D2);
    assert_eq!(compare("texture2darray", array.clone(), "0.5, 0.5, 4.0, 0.0", Compare::Less), 0.75);
    assert_eq!(compare("texture2darray", array, "0.5, 0.5, 4.0, 0.0", Compare::Greater), 0.25);
    // Half of this footprint lies on -X, which is all zeros.
    assert_eq!(compare("texturecube", depths.view(), "-1.0, 0.0, 1.0, 0.0", Compare::Less), 0.5);
}

#[test]
fn cubes_are_filtered_across_faces_by_direct3d_11_only() {
    let (red, blue, black) = ([255u8, 0, 0, 255], [0, 0, 255, 255], [0; 4]);
    let faces: Vec<_> = [red, black, black, black, blue, black].iter().flat_map(|&color| [color; 16]).collect();
    let cube = bind(&texture(TextureDesc::cube(4, Format::Rgba8Unorm), &faces), Sampler::bilinear());
    assert_eq!(sample_at("texturecube", &cube, [1.0, 0.0, 1.0, 0.0], 0.0), [0.5, 0.0, 0.5, 1.0]);
    let ps = "ps_2_0 \n dcl t0 \n dcl_cube s0 \n texld r0, t0, s0 \n mov oC0, r0";
    assert_eq!(draw_quad([1, 1], ps, &quad([1, 1], |_, _| [1.0, 0.0, 1.0, 1.0]), &cube), [[0.0, 0.0, 1.0, 1.0]]);
}

#[test]
fn point_sampling_just_short_of_a_boundary_stays_in_its_texel() {
    let row = bind(&addresses(TextureDesc::d2(4, 1, FLOATS)), Sampler::point());
    let ps = "ps_2_0 \n dcl t0 \n dcl_2d s0 \n texld r0, t0, s0 \n mov oC0, r0";
    for (u, texel) in [((2.0 - 1.0 / 200.0) / 4.0, 1.0), (0.5, 2.0)] {
        assert_eq!(sample_at("texture2d", &row, [u, 0.5, 0.0, 0.0], 0.0)[0], texel);
        assert_eq!(draw_quad([1, 1], ps, &quad([1, 1], |_, _| [u, 0.5, 0.0, 1.0]), &row)[0][0], texel);
    }
}
