//! The depth and stencil tests (§17.8 to §17.11) and depth bias (§15.10).

use weft3d::Compare::{self, *};
use weft3d::Format::{D16Unorm, D24UnormS8Uint, D32Float, D32FloatS8Uint};
use weft3d::{DepthStencilState, Format, RasterizerState, StencilFace, StencilOp, StencilState, Topology, Viewport};

use crate::canvas::{Canvas, Draw, ONE, Vertex, assert_close, cover};
use crate::shaders::{also_writing, pixel_with};

const FORMATS: [Format; 4] = [D16Unorm, D24UnormS8Uint, D32Float, D32FloatS8Uint];

/// Each comparison, and whether it passes a lesser, an equal and a greater value.
const COMPARISONS: [(Compare, &str); 8] = [
    (Never, "..."),
    (Less, "1.."),
    (Equal, ".1."),
    (LessEqual, "11."),
    (Greater, "..1"),
    (NotEqual, "1.1"),
    (GreaterEqual, ".11"),
    (Always, "111"),
];

fn tested(compare: Compare, vertices: Vec<Vertex>) -> Draw {
    Draw { depth_stencil: DepthStencilState::default().with_depth_test(compare), ..Draw::of(vertices) }
}

fn stencilled(stencil: StencilState, stencil_reference: u8, draw: Draw) -> Draw {
    Draw { depth_stencil: draw.depth_stencil.with_stencil(stencil), stencil_reference, ..draw }
}

fn in_column(x: usize, draw: Draw) -> Draw {
    Draw { scissors: vec![weft3d::Rect::new(x as i32, 0, 1, 1)], ..draw }
}

/// The depth, as a number from 0 to 1, and the stencil of the first pixel.
fn stored(canvas: &Canvas) -> (f64, u8) {
    let bytes = canvas.depth_texels::<u8>();
    let word = |count: usize| bytes[..count].iter().rfold(0, |word, &byte| word << 8 | u32::from(byte));
    match canvas.depth.as_ref().unwrap().format() {
        D16Unorm => (f64::from(word(2)) / 65_535.0, 0),
        D24UnormS8Uint => (f64::from(word(3)) / 16_777_215.0, bytes[3]),
        D32Float => (f32::from_bits(word(4)).into(), 0),
        _ => (f32::from_bits(word(4)).into(), bytes[4]),
    }
}

fn discarding() -> weft3d::Shader {
    pixel_with("", "dcl_input_ps constant v1.xyzw | discard_nz v1.w | mov o0.xyzw, v1.xyzw")
}

#[test]
fn each_comparison_sets_the_new_depth_against_the_stored_one() {
    for (format, (compare, row)) in FORMATS.iter().flat_map(|&format| COMPARISONS.map(|pair| (format, pair))) {
        let canvas = Canvas::new(3, 1).with_depth(format);
        canvas.clear_depth(0.3, 0);
        canvas.draw_all(&[0, 1, 2].map(|x| in_column(x, tested(compare, cover([0.2, 0.3, 0.4][x], ONE)))));
        assert_eq!(canvas.picture(), [row], "{format} {compare:?}");
    }
}

#[test]
fn depth_is_rounded_to_the_format_before_it_is_tested_and_stored() {
    let canvas = Canvas::new(1, 1).with_depth(D16Unorm);
    let depth = |steps: f32| steps / 65_535.0;
    canvas.draw_all(&[tested(Less, cover(depth(1000.4), ONE)), tested(Less, cover(depth(999.6), [2.0; 4]))]);
    assert_eq!((canvas.picture(), canvas.depth_texels::<u16>()), (vec!["1".into()], vec![1000]));
    let canvas = Canvas::new(1, 1).with_depth(D24UnormS8Uint);
    for (depth, steps) in [(1.0, 0xff_ffff), (0.75, 0xbf_ffff), (0.25, 0x40_0000), (0.0, 0)] {
        assert_eq!(canvas.draw(tested(Always, cover(depth, ONE))).depth_texels::<u32>(), [steps]);
    }
}

#[test]
fn depth_stays_without_a_test_without_writes_and_under_a_discard() {
    let canvas = Canvas::new(1, 1).with_depth(D32Float);
    let read_only = DepthStencilState::default().with_depth_test(Less).with_depth_write(false);
    canvas.draw_all(&[
        Draw::of(cover(0.1, ONE)),
        Draw { depth_stencil: read_only, ..Draw::of(cover(0.2, [2.0; 4])) },
        tested(Less, cover(0.3, [3.0; 4])).shaded_by(discarding()),
    ]);
    assert_eq!((canvas.pixel(0, 0)[0], stored(&canvas).0), (2.0, 1.0));
}

#[test]
fn a_depth_only_pass_lays_down_depths_that_a_second_pass_equals() {
    for format in FORMATS {
        let mut canvas = Canvas::new(70, 70).with_depth(format);
        let slanted = vec![[[-1.0, 1.0, 0.1, 1.0], ONE], [[9.0, 3.0, 2.3, 3.0], ONE], [[-2.0, -6.0, 0.9, 2.0], ONE]];
        let colors = std::mem::take(&mut canvas.colors);
        canvas.draw(Draw { ps: None, ..tested(Less, slanted.clone()) });
        canvas.colors = colors;
        assert_eq!(canvas.draw(tested(Equal, slanted)).reds(), [1.0; 4900], "{format}");
    }
}

#[test]
fn a_depth_only_pass_still_runs_a_shader_that_discards() {
    let canvas = Canvas { colors: Vec::new(), ..Canvas::new(1, 1).with_depth(D32Float) };
    let draws = [cover(0.25, ONE), cover(0.5, [0.0; 4])].map(|vertices| tested(Less, vertices).shaded_by(discarding()));
    canvas.draw_all(&draws);
    assert_eq!(stored(&canvas).0, 0.5);
}

#[test]
fn a_shaders_depth_replaces_the_triangles_and_is_clamped_to_the_viewport() {
    for (semantic, register) in [("SV_Depth", "oDepth"), ("SV_DepthGreaterEqual", "oDepthGE")] {
        for (written, expected) in [(0.375, 0.375), (0.625, 0.5), (9.0, 0.5)] {
            let canvas = Canvas::new(1, 1).with_depth(D32Float);
            let draw = tested(Less, cover(0.0, [written; 4])).shaded_by(also_writing(semantic, register, "mov"));
            canvas
                .draw(Draw { viewports: vec![Viewport::new(0.0, 0.0, 1.0, 1.0).with_depth_range(0.25, 0.5)], ..draw });
            assert_eq!(stored(&canvas).0, expected);
        }
    }
    let canvas = Canvas::new(1, 1).with_depth(D32Float);
    let pulled_forward = tested(Less, cover(0.9, [0.125; 4])).shaded_by(also_writing("SV_Depth", "oDepth", "mov"));
    canvas.draw_all(&[tested(Less, cover(0.5, ONE)), pulled_forward]);
    assert_eq!(canvas.reds(), [0.125]);
}

#[test]
fn forced_early_tests_write_depth_although_the_shader_discards() {
    let ps = crate::shaders::with_signatures(
        "SV_Position",
        "SV_Target",
        "ps_5_0 | dcl_globalFlags forceEarlyDepthStencil | dcl_output o0.xyzw
         discard_nz l(1) | mov o0, l(1.0, 1.0, 1.0, 1.0)",
    );
    let canvas = Canvas::new(1, 1).with_depth(D32Float);
    canvas.draw(tested(Less, cover(0.5, ONE)).shaded_by(ps));
    assert_eq!((canvas.reds(), stored(&canvas).0), (vec![0.0], 0.5));
}

#[test]
fn constant_bias_counts_steps_of_the_format() {
    // The float step for a depth of 0.25 is 2^(-2 - 23).
    for (format, step) in
        [(D16Unorm, 1.0 / 65_535.0), (D24UnormS8Uint, 1.0 / 16_777_215.0), (D32Float, 0.5_f64.powi(25))]
    {
        for bias in [1000.0, -1000.0] {
            let canvas = Canvas::new(1, 1).with_depth(format);
            canvas.draw(Draw {
                rasterizer: RasterizerState::default().with_depth_bias(bias),
                ..tested(Always, cover(0.25, ONE))
            });
            assert!((stored(&canvas).0 - 0.25 - f64::from(bias) * step).abs() <= step, "{format}");
        }
    }
}

#[test]
fn slope_bias_follows_the_steeper_axis_up_to_the_clamp_and_spares_points() {
    // Depth is 0.5 at the first pixel, and changes by 1/64 for a column and by -1/32 for a row.
    let depth_with = |topology, scale: f32, clamp: f32| {
        let canvas = Canvas::new(8, 8).with_depth(D32Float);
        let mut vertices = canvas.points(&[[0.5, 0.5], [8.5, 0.5], [0.5, 8.5]]);
        (vertices[1][0][2], vertices[2][0][2]) = (0.625, 0.25);
        let rasterizer = RasterizerState::default().with_slope_scaled_depth_bias(scale).with_depth_bias_clamp(clamp);
        stored(canvas.draw(Draw { topology, rasterizer, ..tested(Always, vertices) })).0 as f32
    };
    let biased = [(2.0, 0.0), (2.0, 0.01), (-2.0, 0.01), (-2.0, -0.01)]
        .map(|(scale, clamp)| depth_with(Topology::TriangleList, scale, clamp));
    assert_close(biased, [0.5625, 0.51, 0.4375, 0.49], 1e-6);
    assert_eq!([Topology::PointList, Topology::LineStrip].map(|topology| depth_with(topology, 2.0, 0.0)), [0.5; 2]);
}

#[test]
fn each_comparison_sets_the_masked_reference_against_the_masked_stencil() {
    for (compare, row) in COMPARISONS {
        let canvas = Canvas::new(3, 1).with_depth(D24UnormS8Uint);
        canvas.clear_depth(1.0, 0x35);
        let stencil = StencilState::new(StencilFace::default().with_compare(compare)).with_read_mask(0x0f);
        canvas.draw_all(
            &[0, 1, 2].map(|x| in_column(x, stencilled(stencil, [0xf4, 0x85, 0x06][x], Draw::of(cover(0.5, ONE))))),
        );
        assert_eq!(canvas.picture(), [row], "{compare:?}");
    }
}

#[test]
fn each_stencil_operation_changes_the_bits_of_the_write_mask() {
    use StencilOp::*;
    let results = [
        (Keep, [0, 5, 255]),
        (Zero, [0, 0, 0]),
        (Replace, [77, 77, 77]),
        (IncrementClamp, [1, 6, 255]),
        (DecrementClamp, [0, 4, 254]),
        (Invert, [255, 250, 0]),
        (IncrementWrap, [1, 6, 0]),
        (DecrementWrap, [255, 4, 254]),
    ];
    for (format, mask) in [(D24UnormS8Uint, 0xff), (D32FloatS8Uint, 0xff), (D24UnormS8Uint, 0x96)] {
        for (op, before, after) in
            results.iter().flat_map(|&(op, after)| [0, 5, 255].into_iter().zip(after).map(move |(a, b)| (op, a, b)))
        {
            let canvas = Canvas::new(1, 1).with_depth(format);
            canvas.clear_depth(1.0, before);
            let stencil = StencilState::new(StencilFace::default().with_pass(op)).with_write_mask(mask);
            canvas.draw(stencilled(stencil, 77, Draw::of(cover(0.5, ONE))));
            assert_eq!(stored(&canvas), (1.0, after & mask | before & !mask), "{format} {op:?} of {before}");
        }
    }
}

#[test]
fn the_outcome_of_the_two_tests_picks_the_operation_and_a_discard_picks_none() {
    let face = StencilFace::default()
        .with_fail(StencilOp::Zero)
        .with_depth_fail(StencilOp::Invert)
        .with_pass(StencilOp::Replace);
    for (stencil_test, depth_test, alpha, expected) in [
        (Never, Always, 0.0, (1.0, 0)),
        (Never, Never, 0.0, (1.0, 0)),
        (Always, Never, 0.0, (1.0, 250)),
        (Always, Always, 0.0, (0.5, 77)),
        (Always, Always, 1.0, (1.0, 5)),
        (Never, Always, 1.0, (1.0, 5)),
        (Always, Never, 1.0, (1.0, 5)),
    ] {
        let canvas = Canvas::new(1, 1).with_depth(D32FloatS8Uint);
        canvas.clear_depth(1.0, 5);
        let draw = tested(depth_test, cover(0.5, [1.0, 1.0, 1.0, alpha])).shaded_by(discarding());
        canvas.draw(stencilled(StencilState::new(face.with_compare(stencil_test)), 77, draw));
        assert_eq!(stored(&canvas), expected, "{stencil_test:?} {depth_test:?} {alpha}");
    }
}

#[test]
fn two_sided_stencil_counts_front_faces_up_and_back_faces_down() {
    let face = |op| StencilFace::default().with_pass(op);
    let stencil = StencilState::new(face(StencilOp::IncrementWrap)).with_back(face(StencilOp::DecrementWrap));
    let (front, back) = (cover(0.5, ONE), cover(0.5, ONE).into_iter().rev().collect::<Vec<_>>());
    let canvas = Canvas::new(1, 1).with_depth(D24UnormS8Uint);
    canvas.draw(stencilled(stencil, 0, Draw::of([back.repeat(3), front.repeat(10)].concat())));
    canvas.draw(stencilled(stencil, 0, Draw::adding(Topology::PointList, canvas.points(&[[0.5, 0.5]]))));
    assert_eq!(stored(&canvas).1, 8);
}

#[test]
fn opaque_and_blended_draws_over_one_pixel_keep_their_order() {
    let canvas = Canvas::new(1, 1).with_depth(D32Float);
    let added = |depth, red| Draw { blend: weft3d::TargetBlend::ADD.into(), ..tested(Less, cover(depth, [red; 4])) };
    let opaque = |depth, red| tested(LessEqual, cover(depth, [red; 4]));
    canvas.draw_all(&[
        added(0.9, 64.0),
        opaque(0.5, 32.0),
        opaque(0.5, 1.0),
        opaque(0.6, 16.0),
        added(0.4, 2.0),
        added(0.45, 8.0),
    ]);
    assert_eq!(canvas.reds(), [3.0]);
}
