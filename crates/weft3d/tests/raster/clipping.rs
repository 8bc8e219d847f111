//! Clipping (§15.4), viewports and scissors (§15.6 to §15.8), and the choice of a target's layer (§15.15).

use weft3d::Topology::{LineList, PointList, TriangleList};
use weft3d::{Compare, DepthStencilState, Format, RasterizerState, Rect, Region, TextureDesc, Viewport};

use crate::canvas::{Canvas, Draw, ONE, Vertex, assert_close, cover, texels};
use crate::shaders::{pixel_with, routing, show_value, vertex_with};

fn writing_depth(draw: Draw) -> Draw {
    Draw { depth_stencil: DepthStencilState::default().with_depth_test(Compare::Always), ..draw }
}

/// Over a viewport of 8 columns, z runs from -0.5 to 1.5.
fn depth_ramp() -> Vec<Vertex> {
    cover(0.0, ONE).into_iter().map(|[[x, y, _, w], value]| [[x, y, x + 0.5, w], value]).collect()
}

#[test]
fn a_huge_triangle_fills_its_viewport_and_not_one_pixel_more() {
    for size in [3.0, 1e3, 1e6, 1e12, 1e30] {
        let canvas = Canvas::new(32, 16);
        let vertices = [[-size, size], [size * 3.0, size], [-size, -size * 3.0]].map(|[x, y]| [[x, y, 0.5, 1.0], ONE]);
        canvas
            .draw(Draw { viewports: vec![Viewport::new(5.0, 3.0, 13.0, 7.0)], ..Draw::adding(TriangleList, vertices) });
        let inside = |index: usize| (5..18).contains(&(index % 32)) && (3..10).contains(&(index / 32));
        assert_eq!(canvas.reds(), (0..512).map(|index| f32::from(inside(index))).collect::<Vec<_>>(), "{size}");
    }
}

#[test]
fn a_viewport_may_reach_outside_the_target() {
    let canvas = Canvas::new(4, 2);
    let right_half = [[0.0, 9.0], [9.0, 0.0], [0.0, -9.0]].map(|[x, y]| [[x, y, 0.5, 1.0], ONE]);
    canvas.draw(Draw { viewports: vec![Viewport::new(-99.0, -50.0, 200.0, 100.0)], ..Draw::of(right_half) });
    assert_eq!(canvas.picture(), [".111"; 2]);
}

#[test]
fn the_scissor_keeps_its_top_left_edges_and_clips_lines_and_points_too() {
    let canvas = Canvas::new(6, 3);
    let scissored = |draw| Draw { scissors: vec![Rect::new(1, -5, 3, 7)], ..draw };
    canvas.draw_all(&[
        scissored(Draw::of(cover(0.5, ONE))),
        scissored(Draw::adding(LineList, canvas.points(&[[0.0, 0.5], [6.0, 0.5]]))),
        scissored(Draw::adding(PointList, canvas.points(&[[0.5, 1.5], [3.5, 1.5], [4.5, 1.5]]))),
        Draw { scissors: vec![Rect::new(0, 0, 0, 9)], ..Draw::of(cover(0.5, ONE)) },
    ]);
    assert_eq!(canvas.picture(), [".222..", ".112..", "......"]);
}

#[test]
fn depth_is_clipped_to_0_and_w_and_mapped_to_the_viewports_range() {
    let canvas = Canvas::new(8, 1).with_depth(Format::D32Float);
    let viewports = vec![Viewport::new(0.0, 0.0, 8.0, 1.0).with_depth_range(0.25, 0.75)];
    assert_eq!(canvas.draw(Draw { viewports, ..writing_depth(Draw::of(depth_ramp())) }).picture(), ["..1111.."]);
    assert_close(canvas.depth_texels::<[f32; 8]>()[0], [1.0, 1.0, 0.3125, 0.4375, 0.5625, 0.6875, 1.0, 1.0], 1e-6);
}

#[test]
fn without_depth_clip_depth_is_clamped_and_the_shader_sees_it_unclamped() {
    let canvas = Canvas::new(8, 1).with_depth(Format::D32Float);
    let ps = pixel_with("", "dcl_input_ps_siv linear noperspective v0.z, position | mov o0.xyzw, v0.zzzz");
    let rasterizer = RasterizerState::default().with_depth_clip(false);
    canvas.draw(Draw { rasterizer, ..writing_depth(Draw::of(depth_ramp()).shaded_by(ps)) });
    let depths = [-0.375, -0.125, 0.125, 0.375, 0.625, 0.875, 1.125, 1.375];
    assert_close(canvas.reds().try_into().unwrap(), depths, 1e-6);
    assert_close(canvas.depth_texels::<[f32; 8]>()[0], depths.map(|z: f64| z.clamp(0.0, 1.0)), 1e-6);
}

#[test]
fn triangles_on_the_near_and_far_planes_are_kept() {
    let canvas = Canvas::new(1, 1);
    canvas.draw_all(&[0.0, 1.0, -0.001, 1.001].map(|depth| Draw::adding(TriangleList, cover(depth, ONE))));
    assert_eq!(canvas.picture(), ["2"]);
}

#[test]
fn what_is_behind_the_eye_is_not_drawn_even_without_depth_clip() {
    for depth_clip in [true, false] {
        let canvas = Canvas::new(4, 4);
        // A floor that runs from behind the eye to the horizon, and a triangle wholly behind the eye.
        let mut vertices =
            [[-99.0, -1.0], [0.0, 999.0], [99.0, -1.0]].map(|[x, w]| [[x, -1.0, w - 0.1, w], ONE]).to_vec();
        vertices.extend(cover(0.5, ONE).into_iter().map(|vertex| crate::canvas::at_w(vertex, -1.0)));
        let rasterizer = RasterizerState::default().with_depth_clip(depth_clip);
        canvas.draw(Draw { rasterizer, ..Draw::adding(TriangleList, vertices) });
        assert_eq!(canvas.picture(), ["....", "....", "1111", "1111"]);
    }
}

#[test]
fn clipping_keeps_the_values_of_every_interpolation_mode() {
    for mode in ["linear", "linear noperspective", "constant"] {
        let [clipped, whole] = [true, false].map(|depth_clip| {
            let canvas = Canvas::new(8, 8);
            let vertices = [
                [[-1.0, 1.0, -0.5, 1.0], [1.0; 4]],
                [[6.0, 2.0, 1.5, 2.0], [2.0; 4]],
                [[-3.0, -9.0, 3.0, 3.0], [5.0; 4]],
            ];
            let rasterizer = RasterizerState::default().with_depth_clip(depth_clip);
            canvas.draw(Draw { rasterizer, ..Draw::of(vertices).shaded_by(show_value(mode)) }).reds()
        });
        assert!(clipped[0] == 0.0 && clipped[63] != 0.0);
        for (clipped, whole) in clipped.into_iter().zip(whole).filter(|(clipped, _)| *clipped != 0.0) {
            assert_close([clipped], [whole.into()], 2e-3);
        }
    }
}

#[test]
fn clip_distances_cut_and_reach_the_pixel_shader() {
    let vs = vertex_with("SV_ClipDistance.xy", "dcl_output_siv o2.xy, clip_distance || mov o2.xy, v0.xyxx");
    let ps = pixel_with(
        "SV_ClipDistance.xy",
        "dcl_input_ps_siv linear v2.x, clip_distance | mul o0.xyzw, v2.xxxx, l(4.0, 4.0, 4.0, 4.0)",
    );
    let canvas = Canvas::new(4, 2);
    canvas.draw(Draw { vs: vs.clone(), ..Draw::of(cover(0.5, ONE)).shaded_by(ps) });
    assert_close(canvas.reds().try_into().unwrap(), [0.0, 0.0, 1.0, 3.0, 0.0, 0.0, 0.0, 0.0], 1e-4);

    let canvas = Canvas::new(4, 2);
    canvas.draw(Draw { vs: vs.clone(), ..Draw::adding(LineList, canvas.points(&[[0.0, 0.6], [4.0, 0.6]])) });
    canvas.draw(Draw { vs, ..Draw::adding(PointList, canvas.points(&[[0.5, 0.5], [3.5, 0.5], [3.5, 1.5]])) });
    assert_eq!(canvas.picture(), ["..12", "...."]);
}

#[test]
fn a_cull_distance_drops_a_primitive_only_if_it_is_negative_at_every_vertex() {
    let vs = vertex_with("SV_CullDistance.xy", "dcl_output_siv o2.xy, cull_distance || mov o2.xy, v1.yzyy");
    for (distances, row) in [
        ([[-1.0, 1.0], [-1.0, 1.0], [-1.0, 1.0]], ".."),
        ([[1.0, -1.0], [1.0, -1.0], [-1.0, -1.0]], ".."),
        ([[-1.0, 1.0], [-1.0, -1.0], [0.0, -1.0]], "11"),
    ] {
        let vertices: Vec<_> =
            cover(0.5, ONE).iter().zip(distances).map(|(v, [a, b])| [v[0], [1.0, a, b, 0.0]]).collect();
        assert_eq!(Canvas::new(2, 1).draw(Draw { vs: vs.clone(), ..Draw::of(vertices) }).picture(), [row]);
    }
}

#[test]
fn a_nan_clip_distance_drops_the_primitive() {
    let vs = vertex_with("SV_ClipDistance.x", "dcl_output_siv o2.x, clip_distance || mov o2.x, v1.y");
    let mut vertices = cover(0.5, ONE);
    vertices[1][1][1] = f32::NAN;
    assert_eq!(Canvas::new(2, 1).draw(Draw { vs, ..Draw::of(vertices) }).picture(), [".."]);
}

/// Triangles over the viewport with red 1, 2 and 4, whose w is 0, 1 and an index that is out of range.
fn routed(gs: weft3d::Shader) -> Draw {
    let vertices =
        [(1.0, 0.0), (2.0, 1.0), (4.0, 4096.0)].map(|(red, index)| cover(0.5, [red, 0.0, 0.0, index])).concat();
    Draw { gs: Some(gs), ..Draw::adding(TriangleList, vertices) }
}

#[test]
fn the_viewport_index_picks_a_viewport_and_its_scissor_or_else_the_first() {
    let draw = routed(routing("SV_ViewportArrayIndex", "dcl_output_siv o2.x, viewport_array_index"));
    let viewports = vec![Viewport::new(0.0, 0.0, 2.0, 1.0), Viewport::new(3.0, 0.0, 3.0, 1.0)];
    let scissors = vec![Rect::new(0, 0, 9, 1), Rect::new(0, 0, 5, 1)];
    assert_eq!(Canvas::new(6, 1).draw(Draw { viewports, scissors, ..draw }).picture(), ["55.22."]);
}

#[test]
fn the_render_target_index_picks_a_layer_or_else_the_first_and_reaches_the_shader_unchanged() {
    let draw = routed(routing("SV_RenderTargetArrayIndex", "dcl_output_siv o2.x, rendertarget_array_index"));
    let ps = pixel_with(
        "SV_RenderTargetArrayIndex:uint.x",
        "dcl_input_ps constant v1.x | dcl_input_ps_siv constant v2.x, rendertarget_array_index
         mov o0.x, v1.x | utof o0.yzw, v2.xxxx",
    );
    let canvas = Canvas::of(TextureDesc::d2(1, 1, Format::Rg32Float).layers(3));
    canvas.draw(draw.shaded_by(ps));
    let layers = [0, 1, 2].map(|layer| texels::<[f32; 2]>(&canvas.colors[0], Region::all().layer(layer))[0]);
    assert_eq!(layers, [[5.0, 4096.0], [2.0, 1.0], [0.0, 0.0]]);
}
