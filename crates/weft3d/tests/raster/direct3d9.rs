//! Where Direct3D 9's rules differ, and the stages that only it has.

use weft3d::Topology::{PointList, TriangleList};
use weft3d::{AlphaTest, Compare, DepthStencilState, Fog, FogMode, Format, PointState, RasterizerState};

use crate::canvas::{Canvas, Draw, ONE, Vertex, assert_close, at_w, cover};
use crate::shaders::assemble;

/// Model 2 shaders that show the value, with `more` at the end of the vertex shader.
fn model_2(vertices: impl Into<Vec<Vertex>>, more: &str) -> Draw {
    let vs = assemble(&format!(
        "vs_2_0 | dcl_position v0 | dcl_texcoord v1 | mov oPos, v0 | mov oT0, v1 | mov oD0, v1 | {more}"
    ));
    Draw { vs, ..Draw::of(vertices).shaded_by(assemble("ps_2_0 | dcl t0 | mov oC0, t0")) }
}

fn model_3(vertices: impl Into<Vec<Vertex>>, ps: &str) -> Draw {
    let vs = assemble(
        "vs_3_0 | dcl_position v0 | dcl_texcoord v1 | dcl_position o0 | dcl_color o1 | mov o0, v0 | mov o1, v1",
    );
    Draw { vs, ..Draw::of(vertices).shaded_by(assemble(&format!("ps_3_0 | {ps}"))) }
}

#[test]
fn pixel_centres_are_at_whole_numbers() {
    let canvas = Canvas::new(4, 4);
    let square = [[1.0, 1.0], [3.0, 1.0], [1.0, 3.0], [3.0, 1.0], [3.0, 3.0], [1.0, 3.0]];
    canvas.draw(model_2(square.map(|[x, y]| canvas.at(x, y, [x, y, 0.0, 0.0])), ""));
    assert_eq!(canvas.picture(), ["....", ".12.", ".12.", "...."]);
    assert_eq!(canvas.pixel(1, 2), [1.0, 2.0, 0.0, 0.0]);
}

#[test]
fn a_quad_over_the_viewport_fills_its_first_and_last_pixels() {
    let canvas = Canvas::new(4, 2);
    let quad = canvas.points(&[[0.0, 0.0], [4.0, 0.0], [0.0, 2.0], [4.0, 0.0], [4.0, 2.0], [0.0, 2.0]]);
    assert_eq!(canvas.draw(model_2(quad, "")).picture(), ["1111"; 2]);
}

#[test]
fn vpos_is_whole_and_vface_is_negative_on_a_back_face() {
    let ps = "def c0, 1, -1, 0, 0 | dcl vPos.xy | dcl vFace | mov oC0.xy, vPos | cmp oC0.zw, vFace, c0.x, c0.y";
    let back: Vec<_> = cover(0.5, ONE).into_iter().rev().collect();
    assert_eq!(Canvas::new(4, 4).draw(model_3(cover(0.5, ONE), ps)).pixel(3, 2), [3.0, 2.0, 1.0, 1.0]);
    assert_eq!(Canvas::new(4, 4).draw(model_3(back, ps)).pixel(0, 1), [0.0, 1.0, -1.0, -1.0]);
}

#[test]
fn colours_are_clamped_at_the_vertices_before_model_3() {
    let canvas = Canvas::new(4, 1);
    let ramp =
        [([0.0, 0.0], -1.0), ([8.0, 0.0], 7.0), ([0.0, 2.0], -1.0)].map(|([x, y], red)| canvas.at(x, y, [red; 4]));
    canvas.draw(model_2(ramp, "").shaded_by(assemble("ps_2_0 | dcl v0 | mov oC0, v0")));
    assert_close(canvas.reds().try_into().unwrap(), [0.0, 0.125, 0.25, 0.375], 1e-6);
    canvas.draw(model_3(ramp, "dcl_color v0 | mov oC0, v0"));
    assert_close(canvas.reds().try_into().unwrap(), [-1.0, 0.0, 1.0, 2.0], 1e-6);
}

#[test]
fn flat_shading_holds_colours_and_leaves_texture_coordinates() {
    let canvas = Canvas::new(4, 1);
    let ramp =
        [([0.0, 0.0], 0.25), ([8.0, 0.0], 0.75), ([0.0, 2.0], 0.25)].map(|([x, y], red)| canvas.at(x, y, [red; 4]));
    let ps = assemble("ps_2_0 | dcl v0 | dcl t0 | mov r0, v0 | mov r0.y, t0.x | mov oC0, r0");
    canvas.draw(Draw {
        rasterizer: RasterizerState::default().with_flat_shading(true),
        ..model_2(ramp, "").shaded_by(ps)
    });
    assert_close(canvas.pixel(2, 0), [0.25, 0.375, 0.25, 0.25], 1e-6);
}

#[test]
fn a_points_size_comes_from_the_state_or_the_shader_within_the_limits() {
    let sized = PointState::default().with_size(3.0);
    for (points, written, width) in [
        (sized, None, 3),
        (sized, Some(5.0), 5),
        (sized.with_max_size(2.0), Some(5.0), 2),
        (sized.with_min_size(4.0), Some(0.0), 4),
    ] {
        let canvas = Canvas::new(8, 8);
        let point = canvas.at(4.0, 4.0, [1.0, written.unwrap_or(0.0), 0.0, 0.0]);
        let draw = model_2([point], if written.is_some() { "mov oPts, v1.y" } else { "" });
        canvas.draw(Draw { topology: PointList, rasterizer: RasterizerState::default().with_points(points), ..draw });
        let span = 4 - width / 2..4 - width / 2 + width;
        let expected: Vec<f32> =
            (0..64).map(|i| f32::from(span.contains(&(i % 8)) && span.contains(&(i / 8)))).collect();
        assert_eq!(canvas.reds(), expected, "{points:?} {written:?}");
    }
}

#[test]
fn a_sprites_coordinates_run_from_its_top_left_corner() {
    let canvas = Canvas::new(8, 8);
    let rasterizer = RasterizerState::default().with_points(PointState::default().with_size(4.0).with_sprite(true));
    canvas.draw(Draw { topology: PointList, rasterizer, ..model_2([canvas.at(3.5, 3.5, [9.0; 4])], "") });
    for (x, y, expected) in [(2, 2, [0.125, 0.125]), (5, 3, [0.875, 0.375])] {
        assert_close([canvas.pixel(x, y)[0], canvas.pixel(x, y)[1]], expected, 1e-6);
    }
}

#[test]
fn user_clip_planes_keep_what_is_in_front_of_all_of_them() {
    let canvas = Canvas::new(4, 4);
    let clip_planes = vec![[1.0, 0.0, 0.0, 0.75], [0.0, 1.0, 0.0, 0.25], [-1.0, 0.0, 0.0, 0.25]];
    let vertices: Vec<_> = cover(0.5, ONE).into_iter().map(|vertex| at_w(vertex, 4.0)).collect();
    assert_eq!(canvas.draw(Draw { clip_planes, ..model_2(vertices, "") }).picture(), [".11.", ".11.", ".11.", "...."]);
}

#[test]
fn depth_bias_is_added_as_it_is() {
    let canvas = Canvas::new(1, 1).with_depth(Format::D32Float);
    let depth_stencil = DepthStencilState::default().with_depth_test(Compare::Less);
    canvas.draw(Draw {
        depth_stencil,
        rasterizer: RasterizerState::default().with_depth_bias(0.125),
        ..model_2(cover(0.5, ONE), "")
    });
    assert_eq!(canvas.depth_texels::<f32>(), [0.625]);
}

#[test]
fn the_alpha_test_compares_8_bits_and_a_dropped_pixel_writes_no_depth() {
    let depth_stencil = DepthStencilState::default().with_depth_test(Compare::Less);
    for (compare, alpha, passes) in [
        (Compare::Greater, 0.41, true),
        (Compare::Greater, 0.401, false),
        (Compare::Equal, 0.401, true),
        (Compare::Less, 0.39, true),
        (Compare::Never, 0.4, false),
    ] {
        let canvas = Canvas::new(1, 1).with_depth(Format::D32Float);
        let alpha_test = Some(AlphaTest::new(compare, 0.4));
        canvas.draw(Draw { alpha_test, depth_stencil, ..model_2(cover(0.5, [1.0, 0.0, 0.0, alpha]), "") });
        let expected = if passes { (1.0, 0.5) } else { (0.0, 1.0) };
        assert_eq!((canvas.reds()[0], canvas.depth_texels::<f32>()[0]), expected, "{compare:?} {alpha}");
    }
}

#[test]
fn fog_mixes_its_colour_in_by_each_formula_and_leaves_alpha() {
    let blue = |mode| Fog::new(mode, [0.0, 0.0, 1.0]);
    let vertices: Vec<_> = cover(0.5, [1.0, 0.25, 0.0, 0.75]).into_iter().map(|vertex| at_w(vertex, 4.0)).collect();
    for (fog, factor) in [
        (blue(FogMode::Vertex), 0.25),
        (blue(FogMode::Linear { start: 0.25, end: 1.25 }), 0.75),
        (blue(FogMode::Linear { start: 0.75, end: 1.0 }), 1.0),
        (blue(FogMode::Linear { start: 1.0, end: 6.0 }).with_eye_relative(true), 0.4),
        (blue(FogMode::Exp { density: 3.0 }), (-1.5_f64).exp()),
        (blue(FogMode::Exp2 { density: 3.0 }), (-2.25_f64).exp()),
    ] {
        let draw = Draw { fog: Some(fog), topology: TriangleList, ..model_2(vertices.clone(), "mov oFog, v1.y") };
        assert_close(Canvas::new(1, 1).draw(draw).pixel(0, 0), [factor, 0.25 * factor, 1.0 - factor, 0.75], 1e-5);
    }
}

#[test]
fn model_3_has_no_fixed_fog() {
    let fog = Some(Fog::new(FogMode::Exp { density: 9.0 }, [0.0; 3]));
    assert_eq!(
        Canvas::new(1, 1).draw(Draw { fog, ..model_3(cover(0.5, ONE), "dcl_color v0 | mov oC0, v0") }).pixel(0, 0),
        ONE
    );
}
