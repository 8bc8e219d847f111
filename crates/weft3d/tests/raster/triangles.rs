//! Which samples a triangle or a point covers (§3.4), culling, and the topologies.

use fastrand::Rng;
use weft3d::Topology::{PointList, TriangleFan, TriangleList, TriangleStrip};
use weft3d::{CullMode, RasterizerState};

use crate::canvas::{Canvas, Draw, ONE, sample_offsets};
use crate::shaders::pixel_with;

/// The top-left rule in whole 256ths of a pixel (§3.4.2.1).
fn covers(mut corners: [[i64; 2]; 3], [x, y]: [i64; 2]) -> bool {
    let side = |[ax, ay]: [i64; 2], [bx, by]: [i64; 2], [x, y]: [i64; 2]| (bx - ax) * (y - ay) - (by - ay) * (x - ax);
    match side(corners[0], corners[1], corners[2]) {
        0 => return false,
        ..0 => corners.swap(1, 2),
        _ => {}
    }
    (0..3).map(|edge| (corners[edge], corners[(edge + 1) % 3])).all(|(a, b)| {
        let top_or_left = b[1] < a[1] || (b[1] == a[1] && b[0] > a[0]);
        side(a, b, [x, y]) > 0 || (side(a, b, [x, y]) == 0 && top_or_left)
    })
}

#[test]
fn triangles_of_every_size_cover_the_samples_that_the_top_left_rule_gives() {
    const SIZE: i64 = 80;
    let mut rng = Rng::with_seed(1);
    for samples in [1, 2, 4, 8] {
        let canvas = Canvas::multisampled(SIZE as u32, SIZE as u32, samples);
        let mut expected = vec![0.0; (SIZE * SIZE) as usize * samples as usize];
        let mut vertices = Vec::new();
        // Coarse grids put many edges and corners exactly on samples.
        for (reach, grid, count) in [(1, 1, 300), (2, 16, 300), (5, 128, 200), (20, 16, 40), (60, 128, 6), (2000, 1, 6)]
        {
            for _ in 0..count {
                let centre = [(); 2].map(|()| rng.i64(0..SIZE) * 256);
                let corners = [(); 3].map(|()| centre.map(|c| c + rng.i64(-reach * 256..=reach * 256) / grid * grid));
                vertices.extend(corners.map(|[x, y]| canvas.at(x as f32 / 256.0, y as f32 / 256.0, ONE)));
                let span = |c: i64| (c / 256 - reach - 1).max(0)..(c / 256 + reach + 1).min(SIZE);
                for (x, y) in span(centre[1]).flat_map(|y| span(centre[0]).map(move |x| (x, y))) {
                    for (sample, &[dx, dy]) in sample_offsets(samples).iter().enumerate() {
                        let point = [x * 256 + 128 + 16 * i64::from(dx), y * 256 + 128 + 16 * i64::from(dy)];
                        expected[(y * SIZE + x) as usize * samples as usize + sample] +=
                            f32::from(covers(corners, point));
                    }
                }
            }
        }
        let got = canvas.draw(Draw::adding(TriangleList, vertices)).reds();
        let wrong = got.iter().zip(&expected).position(|(got, expected)| got != expected);
        assert_eq!(wrong.map(|index| (index, got[index], expected[index])), None, "{samples} samples");
    }
}

#[test]
fn a_shared_edge_is_blended_once_for_either_diagonal_and_winding() {
    let corners = [[0.5, 0.5], [8.5, 0.5], [8.5, 8.5], [0.5, 8.5]];
    for order in [[0, 1, 2, 0, 2, 3], [2, 1, 0, 3, 2, 0], [1, 2, 3, 1, 3, 0], [3, 2, 1, 0, 3, 1]] {
        let canvas = Canvas::new(10, 10);
        canvas.draw(Draw::adding(TriangleList, canvas.points(&order.map(|index| corners[index]))));
        assert_eq!(canvas.picture(), [["11111111.."; 8].as_slice(), &[".........."; 2]].concat());
    }
}

#[test]
fn positions_snap_to_the_nearest_256th_of_a_pixel() {
    for (left, row) in [(1.5 + 0.4 / 256.0, ".111"), (1.5 + 0.6 / 256.0, "..11")] {
        let canvas = Canvas::new(4, 1);
        canvas.draw(Draw::of(canvas.points(&[[left, -8.0], [16.0, 0.0], [left, 8.0]])));
        assert_eq!(canvas.picture(), [row]);
    }
}

#[test]
fn culling_follows_the_winding_on_the_screen() {
    for (cull, front_counter_clockwise, row) in [
        (CullMode::None, false, "11"),
        (CullMode::Back, false, "1."),
        (CullMode::Front, false, ".1"),
        (CullMode::Back, true, ".1"),
        (CullMode::Front, true, "1."),
    ] {
        let canvas = Canvas::new(2, 1);
        let vertices = canvas.points(&[[0.0, 0.0], [1.4, 0.0], [0.0, 2.0], [1.0, 0.0], [1.0, 2.0], [3.0, 0.0]]);
        let rasterizer =
            RasterizerState::default().with_cull(cull).with_front_counter_clockwise(front_counter_clockwise);
        assert_eq!(canvas.draw(Draw { rasterizer, ..Draw::of(vertices) }).picture(), [row]);
    }
}

#[test]
fn is_front_face_is_all_ones_or_zero_and_points_are_front_faces() {
    let ps =
        pixel_with("SV_IsFrontFace:uint.x", "dcl_input_ps_sgv constant v2.x, is_front_face | itof o0.xyzw, v2.xxxx");
    let canvas = Canvas::new(4, 1);
    let triangles = canvas.points(&[[0.0, 0.0], [1.4, 0.0], [0.0, 2.0], [1.0, 0.0], [1.0, 2.0], [2.4, 0.0]]);
    canvas.draw(Draw::of(crate::canvas::cover(0.0, [7.0; 4])));
    canvas.draw(Draw::of(triangles).shaded_by(ps.clone()));
    let rasterizer = RasterizerState::default().with_cull(CullMode::Front);
    canvas.draw(Draw { topology: PointList, rasterizer, ..Draw::of(canvas.points(&[[2.5, 0.5]])).shaded_by(ps) });
    assert_eq!(canvas.reds(), [-1.0, 0.0, -1.0, 7.0]);
}

#[test]
fn a_strip_keeps_one_winding_and_each_triangle_leads_with_its_first_vertex() {
    let canvas = Canvas::new(8, 2);
    let corners = [[0.0, 2.0], [0.0, 0.0], [4.0, 2.0], [4.0, 0.0], [8.0, 2.0], [8.0, 0.0]];
    let vertices: Vec<_> = (1_u8..).zip(corners).map(|(n, [x, y])| canvas.at(x, y, [n.into(); 4])).collect();
    let rasterizer = RasterizerState::default().with_cull(CullMode::Back);
    canvas.draw(Draw { rasterizer, ..Draw::adding(TriangleStrip, vertices) });
    assert_eq!(canvas.picture(), ["12223444", "11123334"]);
}

#[test]
fn a_fan_turns_around_its_first_vertex() {
    let canvas = Canvas::new(4, 4);
    let vertices = canvas.points(&[[2.0, 2.0], [0.0, 2.0], [0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [2.0, 4.0]]);
    let rasterizer = RasterizerState::default().with_cull(CullMode::Back);
    canvas.draw(Draw { rasterizer, ..Draw::adding(TriangleFan, vertices) });
    assert_eq!(canvas.picture(), ["1111", "1111", "..11", "..11"]);
}

#[test]
fn a_point_is_a_unit_square_under_the_top_left_rule() {
    let canvas = Canvas::new(4, 4);
    canvas.draw(Draw::adding(
        PointList,
        canvas.points(&[[1.0, 1.0], [2.5, 0.5], [1.01, 2.01], [3.99, 3.99], [4.0, 2.0]]),
    ));
    assert_eq!(canvas.picture(), ["1.1.", "...1", ".1..", "...1"]);
}

#[test]
fn a_point_covers_the_samples_in_its_square() {
    let canvas = Canvas::multisampled(2, 1, 4);
    assert_eq!(canvas.draw(Draw::adding(PointList, canvas.points(&[[1.0, 0.5]]))).picture(), [".1.11.1."]);
}
