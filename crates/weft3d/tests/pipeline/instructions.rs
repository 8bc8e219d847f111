//! The texture and buffer instructions of models 4 and 5.

use weft3d::{Address, Bindings, BufferView, ColorAttachment, Format, Sampler, TextureDesc};

use crate::screen::*;

const FLOATS: Format = Format::Rgba32Float;

fn levels(sampler: Sampler) -> Bindings {
    bind(&addresses(TextureDesc::d2(16, 16, FLOATS).all_mips()), sampler)
}

/// The top left pixel of a 4x4 target, over which `v1` steps four texels of [`levels`] at a time.
fn first_pixel(body: &str, bindings: &Bindings) -> Color {
    draw([4, 4], &ps_5(&float_resource("texture2d"), body), bindings)[0]
}

#[test]
fn each_form_of_sample_finds_its_level_of_detail() {
    for (instruction, level) in [
        ("sample o0.xyzw, v1.xyxx, t0.xyzw, s0", 2.0),
        ("sample_b o0.xyzw, v1.xyxx, t0.xyzw, s0, l(-0.75)", 1.25),
        ("sample_l o0.xyzw, v1.xyxx, t0.xyzw, s0, l(3.5)", 3.5),
        ("sample_d o0.xyzw, v1.xyxx, t0.xyzw, s0, l(0.0, 0.5, 0.0, 0.0), l(0.125, 0.0, 0.0, 0.0)", 3.0),
    ] {
        assert_eq!(first_pixel(instruction, &levels(Sampler::trilinear()))[3], level, "{instruction}");
    }
}

#[test]
fn offsets_count_texels_of_the_level_that_is_read_and_the_swizzle_applies_last() {
    let wrapping = levels(Sampler::point().with_address(Address::Wrap));
    assert_eq!(first_pixel("sample_aoffimmi(-1,6,0) o0.xyzw, v1.xyxx, t0.wyxz, s0", &wrapping), [2.0, 2.0, 3.0, 0.0]);
    assert_eq!(first_pixel("ld_aoffimmi(-1,2,0) o0.xyzw, l(3, 4, 0, 1), t0.xyzw", &wrapping), [2.0, 6.0, 0.0, 1.0]);
}

#[test]
fn sample_c_follows_the_derivatives_and_sample_c_lz_does_not() {
    // At this pixel red is 1.5 in level 0, between texels of 1 and 2, and 0 in level 2.
    let bindings = levels(Sampler::trilinear());
    assert_eq!(first_pixel("sample_c o0.xyzw, v1.xyxx, t0.xxxx, s1, l(1.5)", &bindings), [0.0; 4]);
    assert_eq!(first_pixel("sample_c_lz o0.xyzw, v1.xyxx, t0.xxxx, s1, l(1.5)", &bindings), [0.5; 4]);
}

#[test]
fn every_form_of_gather_reads_the_footprint_in_the_first_level() {
    for (instruction, expected) in [
        ("gather4 o0.xyzw, v1.xyxx, t0.xyzw, s0.x", [1.0, 2.0, 2.0, 1.0]),
        ("gather4_aoffimmi(0,3,0) o0.xyzw, v1.xyxx, t0.wzyx, s0.y", [4.0, 4.0, 5.0, 5.0]),
        ("gather4_po o0.xyzw, v1.xyxx, l(-20, 0, 0, 0), t0.xyzw, s0.x", [13.0, 14.0, 14.0, 13.0]),
        ("gather4_c o0.xyzw, v1.xyxx, t0.xyzw, s1.x, l(1.5)", [0.0, 1.0, 1.0, 0.0]),
        ("gather4_po_c o0.xyzw, v1.xyxx, l(14, 0, 0, 0), t0.xyzw, s1.x, l(1.5)", [1.0, 0.0, 0.0, 1.0]),
    ] {
        assert_eq!(
            first_pixel(instruction, &levels(Sampler::point().with_address(Address::Wrap))),
            expected,
            "{instruction}"
        );
    }
}

#[test]
fn lod_reports_the_level_with_and_without_clamps() {
    let bindings = levels(Sampler::trilinear().with_lod_range(0.0, 1.5));
    assert_eq!(first_pixel("lod o0.xyzw, v1.xyxx, t0.xyzw, s0", &bindings), [1.5, 2.0, 0.0, 0.0]);
}

#[test]
fn resinfo_takes_each_pixels_own_mip_level() {
    let array = bind(&addresses(TextureDesc::d2(16, 4, FLOATS).layers(5).mips(3)), Sampler::point());
    let body = "mul r0.x, v1.x, l(4.0) \n ftou r0.x, r0.x \n resinfo o0.xyzw, r0.x, t0.xyzw";
    let sizes = draw([4, 1], &ps_5(&float_resource("texture2darray"), body), &array);
    assert_eq!(sizes, [[16.0, 4.0, 5.0, 3.0], [8.0, 2.0, 5.0, 3.0], [4.0, 1.0, 5.0, 3.0], [0.0, 0.0, 0.0, 3.0]]);
    assert_eq!(evaluate("texture2darray", "resinfo_rcpFloat o0.xyzw, l(1), t0.xyzw", &array), [0.125, 0.5, 5.0, 3.0]);
    let body = "resinfo_uint r0.xyzw, l(0), t0.wzyx \n utof o0.xyzw, r0.xyzw";
    assert_eq!(evaluate("texture2darray", body, &array), [3.0, 5.0, 4.0, 16.0]);
}

#[test]
fn loads_take_the_layer_or_depth_from_their_place_and_give_zero_out_of_range() {
    for (dimension, desc, at, expected) in [
        ("texture1darray", TextureDesc::d1(8, FLOATS).layers(3).mips(2), "3, 2, 9, 1", [3.0, 0.0, 2.0, 1.0]),
        ("texture2darray", TextureDesc::d2(8, 8, FLOATS).layers(3), "3, 5, 2, 0", [3.0, 5.0, 2.0, 0.0]),
        ("texture3d", TextureDesc::d3(8, 8, 8, FLOATS).mips(2), "3, 1, 2, 1", [3.0, 1.0, 2.0, 1.0]),
        ("texture3d", TextureDesc::d3(8, 8, 8, FLOATS).mips(2), "3, 1, 4, 1", [0.0; 4]),
        ("texture2d", TextureDesc::d2(8, 8, FLOATS), "3, 5, 9, 0", [3.0, 5.0, 0.0, 0.0]),
        ("texture2d", TextureDesc::d2(8, 8, FLOATS), "-1, 5, 0, 0", [0.0; 4]),
    ] {
        let bindings = bind(&addresses(desc), Sampler::point());
        assert_eq!(
            evaluate(dimension, &format!("ld o0.xyzw, l({at}), t0.xyzw"), &bindings),
            expected,
            "{dimension} {at}"
        );
    }
}

#[test]
fn a_multisampled_target_is_read_sample_by_sample() {
    let renderer = renderer();
    let target = renderer.create_texture(&TextureDesc::d2(1, 1, FLOATS).samples(4)).unwrap();
    let mut pass = renderer.pass().color(ColorAttachment::new(&target)).begin().unwrap();
    let per_sample =
        "ps_4_1 \n dcl_input_ps linear sample v1.xyzw \n dcl_output o0.xyzw \n mov o0.xyzw, v1.xyzw \n ret";
    draw_in(&mut pass, per_sample, &quad([1, 1], |_, _| [0.0; 4]), &Bindings::new());
    pass.finish().unwrap();

    let bindings = bind(&target, Sampler::point());
    let run = |body: &str| evaluate("texture2dms(4)", body, &bindings);
    for (sample, [x, y]) in [[-2.0, -6.0], [6.0, -2.0], [-6.0, 2.0], [2.0, 6.0]].into_iter().enumerate() {
        assert_eq!(run(&format!("samplepos o0.xyzw, t0.xyzw, l({sample})")), [x / 16.0, y / 16.0, 0.0, 0.0]);
        let stored = run(&format!("ldms o0.xyzw, l(0, 0, 0, 0), t0.xyzw, l({sample})"));
        assert_eq!(stored, [0.5 + x / 16.0, 0.5 + y / 16.0, 0.0, 0.0]);
    }
    assert_eq!(run("sampleinfo o0.xyzw, t0.xyzw"), [4.0, 0.0, 0.0, 0.0]);
    assert_eq!(run("sampleinfo o0.xyzw, rasterizer.xyzw"), [1.0, 0.0, 0.0, 0.0]);
}

#[test]
fn buffers_are_read_as_elements_words_and_structures() {
    let buffer = renderer().create_buffer(&[1.0f32, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]).unwrap();
    let read = |view, declaration: &str, body: &str| {
        let mut bindings = Bindings::new();
        bindings.set_buffer(0, view).unwrap();
        draw([1, 1], &ps_5(declaration, body), &bindings)[0]
    };
    let (typed, pairs) = (float_resource("buffer"), || BufferView::typed(&buffer, Format::Rg32Float));
    assert_eq!(read(pairs(), &typed, "ld o0.xyzw, l(2, 9, 9, 9), t0.xyzw"), [5.0, 6.0, 0.0, 1.0]);
    assert_eq!(read(pairs(), &typed, "ld o0.xyzw, l(3, 0, 0, 0), t0.xyzw"), [0.0, 0.0, 0.0, 1.0]);
    assert_eq!(read(pairs().range(4..20), &typed, "ld o0.xyzw, l(1, 0, 0, 0), t0.xyzw"), [4.0, 5.0, 0.0, 1.0]);
    assert_eq!(read(pairs(), &typed, "bufinfo r0.xyzw, t0.xxxx \n utof o0.xyzw, r0.xyzw"), [3.0; 4]);
    assert_eq!(
        read(BufferView::raw(&buffer), "dcl_resource_raw t0", "ld_raw o0.xyzw, l(20), t0.yxzw"),
        [7.0, 6.0, 0.0, 0.0]
    );
    let body = "ld_structured o0.xyzw, l(1), l(4), t0.xyxy";
    assert_eq!(read(BufferView::raw(&buffer), "dcl_resource_structured t0, 12", body), [5.0, 6.0, 5.0, 6.0]);
}

#[test]
fn an_unbound_slot_gives_zero_to_every_instruction() {
    for instruction in [
        "sample o0.xyzw, v1.xyxx, t0.xyzw, s0",
        "sample_c o0.xyzw, v1.xyxx, t0.xxxx, s1, l(0.0)",
        "gather4 o0.xyzw, v1.xyxx, t0.xyzw, s0.w",
        "ld o0.xyzw, l(0, 0, 0, 0), t0.xyzw",
        "lod o0.xyzw, v1.xyxx, t0.xyzw, s0",
        "resinfo o0.xyzw, l(0), t0.xyzw",
    ] {
        assert_eq!(first_pixel(instruction, &Bindings::new()), [0.0; 4], "{instruction}");
    }
}

#[test]
fn a_sample_in_a_branch_or_after_a_discard_still_sees_its_whole_quad() {
    let bindings = levels(Sampler::trilinear());
    let sample = "sample o0.xyzw, v1.xyxx, t0.xyzw, s0";
    let is_first = "lt r0.xy, v1.xyxx, l(0.25, 0.25, 0, 0) \n and r0.x, r0.x, r0.y";
    assert_eq!(first_pixel(&format!("{is_first} \n discard_z r0.x \n {sample}"), &bindings)[3], 2.0);
    assert_eq!(first_pixel(&format!("{is_first} \n if_nz r0.x \n {sample} \n endif"), &bindings)[3], 2.0);
}

#[test]
fn coordinates_that_are_not_finite_read_some_texel() {
    let grey = texture(TextureDesc::d2(5, 3, Format::Rgba8Unorm).all_mips(), &[0x33u8; 60]);
    let body = "mad r0.xy, v1.xyxx, l(3.0, 3.0, 0, 0), l(-1.5, -1.5, 0, 0) \n round_ne r0.xy, r0.xyxx
        div r0.xy, r0.xyxx, l(0, 0, 0, 0) \n sample o0.xyzw, r0.xyxx, t0.xyzw, s0";
    for mode in [Address::Wrap, Address::Mirror, Address::Clamp] {
        let bindings = bind(&grey, Sampler::anisotropic(8).with_address(mode));
        assert_eq!(draw([3, 3], &ps_5(&float_resource("texture2d"), body), &bindings), [[0.2; 4]; 9]);
    }
}
