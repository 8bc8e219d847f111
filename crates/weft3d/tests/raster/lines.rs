//! Lines by the diamond rule (§3.4.3), as rectangles (§3.4.5), and wireframe (§15.13).

use fastrand::Rng;
use weft3d::Topology::{LineList, LineListAdjacency, LineStrip, LineStripAdjacency, TriangleList};
use weft3d::{CullMode, FillMode, RasterizerState};

use crate::canvas::{Canvas, Draw, assert_close, at_w, sample_offsets};
use crate::shaders::show_value;

/// Whether a line leaves the diamond of a pixel. The ends are relative to its centre, in 256ths of a pixel.
fn leaves_diamond(start: [i64; 2], end: [i64; 2]) -> bool {
    let [dx, dy] = [end[0] - start[0], end[1] - start[1]];
    // The lower edges and the bottom corner belong to the diamond, and for a y-major line the right corner too.
    let inside = |x: i64, y: i64, scale: i64| {
        let (distance, radius) = (x.abs() + y.abs(), 128 * scale);
        distance < radius || (distance == radius && (y > 0 || (y == 0 && x > 0 && dy.abs() > dx.abs())))
    };
    // The distance from the centre is least at an end or where the line crosses an axis, and may stay least between.
    let scale = 2 * dx.abs().max(1) * dy.abs().max(1);
    let crossing = |from: i64, delta: i64| if delta == 0 { 0 } else { (-from * scale / delta).clamp(0, scale) };
    let (a, b) = (crossing(start[0], dx), crossing(start[1], dy));
    let touches = |t: i64| inside(start[0] * scale + dx * t, start[1] * scale + dy * t, scale);
    [0, a, b, (a + b) / 2].into_iter().any(touches) && !inside(end[0], end[1], 1)
}

#[test]
fn a_line_covers_the_pixels_whose_diamonds_it_leaves() {
    let mut rng = Rng::with_seed(2);
    // Half and quarter pixels put lines along the diamonds' edges and through their corners.
    for (grid, reach) in [(128, 2), (128, 7), (64, 2), (64, 7), (1, 1), (1, 7)] {
        for _ in 0..100 {
            let canvas = Canvas::new(16, 16);
            let ends = [(); 2].map(|()| [(); 2].map(|()| 8 * 256 + rng.i64(-reach * 256..=reach * 256) / grid * grid));
            let points = ends.map(|end| end.map(|c| c as f32 / 256.0));
            let covered = |x: i64, y: i64| {
                let [start, end] = ends.map(|[px, py]| [px - x * 256 - 128, py - y * 256 - 128]);
                if leaves_diamond(start, end) { '1' } else { '.' }
            };
            let expected: Vec<String> = (0..16).map(|y| (0..16).map(|x| covered(x, y)).collect()).collect();
            assert_eq!(canvas.draw(Draw::adding(LineList, canvas.points(&points))).picture(), expected, "{points:?}");
        }
    }
}

#[test]
fn a_closed_strip_draws_each_corner_once() {
    let canvas = Canvas::new(4, 4);
    canvas.draw(Draw::adding(LineStrip, canvas.points(&[[0.5, 0.5], [3.5, 0.5], [3.5, 3.5], [0.5, 3.5], [0.5, 0.5]])));
    assert_eq!(canvas.picture(), ["1111", "1..1", "1..1", "1111"]);
}

#[test]
fn a_long_line_has_one_pixel_in_each_column_across_tiles() {
    let canvas = Canvas::new(512, 256);
    let reds = canvas.draw(Draw::adding(LineList, canvas.points(&[[-512.0, -199.9], [1024.0, 400.1]]))).reds();
    for x in 0..512 {
        let y = -199.9 + (x as f64 + 512.5) * 600.0 / 1536.0;
        let rows: Vec<usize> = (0..256).filter(|row| reds[row * 512 + x] != 0.0).collect();
        assert!(matches!(rows[..], [row] if (row as f64 + 0.5 - y).abs() < 0.51), "column {x}: {rows:?}, not {y}");
    }
}

#[test]
fn adjacent_vertices_are_not_drawn() {
    for topology in [LineListAdjacency, LineStripAdjacency] {
        let canvas = Canvas::new(8, 1);
        canvas.draw(Draw::adding(topology, canvas.points(&[[0.5, 0.5], [2.5, 0.5], [5.5, 0.5], [7.5, 0.5]])));
        assert_eq!(canvas.picture(), ["..111..."]);
    }
}

#[test]
fn values_are_interpolated_along_a_line_with_perspective() {
    let canvas = Canvas::new(16, 1);
    let vertices = [canvas.at(0.5, 0.5, [0.0; 4]), at_w(canvas.at(8.5, 0.5, [1.0; 4]), 4.0)];
    let reds = canvas.draw(Draw::adding(LineList, vertices).shaded_by(show_value("linear"))).reds();
    for (x, red) in reds.into_iter().enumerate().take(8) {
        let t = x as f64 / 8.0;
        assert_close([red], [t / 4.0 / (1.0 - t + t / 4.0)], 1e-5);
    }
}

#[test]
fn a_quadrilateral_line_is_a_rectangle_1_4_pixels_wide() {
    let canvas = Canvas::multisampled(16, 16, 8);
    let rasterizer = RasterizerState::default().with_quadrilateral_lines(true);
    canvas.draw(Draw { rasterizer, ..Draw::adding(LineList, canvas.points(&[[2.0, 3.0], [14.0, 12.0]])) });
    for (index, red) in canvas.reds().into_iter().enumerate() {
        let [dx, dy] = sample_offsets(8)[index % 8].map(|offset| 0.5 + f64::from(offset) / 16.0);
        let (x, y) = ((index / 8 % 16) as f64 + dx - 2.0, (index / 128) as f64 + dy - 3.0);
        let (along, across) = (0.8 * x + 0.6 * y, 0.6 * x - 0.8 * y);
        let margin = along.min(15.0 - along).min(0.7 - across.abs());
        assert!(margin.abs() < 0.01 || red == f32::from(margin > 0.0), "sample {index} is {red}");
    }
}

#[test]
fn wireframe_draws_the_edges_of_the_triangles_that_are_not_culled() {
    for (cull, picture) in
        [(CullMode::Back, ["11111", "1..1.", "1.1..", "11...", "1...."]), (CullMode::Front, ["....."; 5])]
    {
        let canvas = Canvas::new(5, 5);
        let rasterizer = RasterizerState::default().with_fill(FillMode::Wireframe).with_cull(cull);
        canvas.draw(Draw {
            rasterizer,
            ..Draw::adding(TriangleList, canvas.points(&[[0.5, 0.5], [4.5, 0.5], [0.5, 4.5]]))
        });
        assert_eq!(canvas.picture(), picture);
    }
}

#[test]
fn wireframe_draws_no_edge_that_clipping_made() {
    let canvas = Canvas::new(8, 8);
    let mut vertices = canvas.points(&[[0.5, 0.5], [7.5, 0.5], [0.5, 7.5]]);
    // The near plane cuts the triangle along y = 4.
    vertices[2][0][2] = -0.5;
    let rasterizer = RasterizerState::default().with_fill(FillMode::Wireframe);
    let picture = canvas.draw(Draw { rasterizer, ..Draw::of(vertices) }).picture();
    assert_eq!(picture[..4], ["11111111", "1.....1.", "1....1..", "1...1..."]);
    assert_eq!(picture[5..], ["........"; 3]);
    assert_eq!(&picture[4][1..3], "..");
}
