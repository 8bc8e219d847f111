//! Interpolation modes (§16.4), the `eval` instructions (§22.4.23 to §22.4.25), and the position.

use weft3d::Shader;

use crate::canvas::{Canvas, Draw, assert_close, at_w, sample_offsets};
use crate::shaders::{pixel_with, show_value};

const SIZE: u32 = 8;
/// The triangle is x >= 0, y >= 0 and x + y <= `REACH`. Its long edge crosses pixels and meets no sample.
const REACH: f64 = 9.03125;
const W: [f64; 3] = [1.0, 2.0, 5.0];
const VALUES: [[f32; 4]; 3] = [[1.0, 0.0, 0.0, -2.0], [0.0, 1.0, 0.0, 3.0], [0.0, 0.0, 1.0, 0.5]];
const TOLERANCE: f64 = 2e-5;

fn screen_weights([x, y]: [f64; 2]) -> [f64; 3] {
    [1.0 - (x + y) / REACH, x / REACH, y / REACH]
}

fn inverse_w(point: [f64; 2]) -> f64 {
    screen_weights(point).iter().zip(W).map(|(weight, w)| weight / w).sum()
}

fn value_at(point: [f64; 2], perspective: bool) -> [f64; 4] {
    let weight =
        |vertex: usize| screen_weights(point)[vertex] / if perspective { W[vertex] * inverse_w(point) } else { 1.0 };
    std::array::from_fn(|channel| (0..3).map(|vertex| weight(vertex) * f64::from(VALUES[vertex][channel])).sum())
}

/// The points of a pixel at which a value may be taken.
struct Places {
    centre: [f64; 2],
    centroid: [f64; 2],
    samples: Vec<[f64; 2]>,
    sample: usize,
}

/// Draws the triangle with `ps`, and checks each covered sample against `expected`.
#[track_caller]
fn assert_shades(samples: u32, ps: Shader, expected: impl Fn(&Places) -> [f64; 4]) {
    let canvas = Canvas::multisampled(SIZE, SIZE, samples);
    let corners = [[0.0, 0.0], [REACH as f32, 0.0], [0.0, REACH as f32]];
    let vertices = [0, 1, 2].map(|i| at_w(canvas.at(corners[i][0], corners[i][1], VALUES[i]), W[i] as f32));
    let covered = |[x, y]: &[f64; 2]| x + y < REACH;
    for (index, got) in (0..).zip(canvas.draw(Draw::of(vertices).shaded_by(ps)).samples()) {
        let centre = [index / samples % SIZE, index / samples / SIZE].map(|c| f64::from(c) + 0.5);
        let place = |&[dx, dy]: &[i32; 2]| [centre[0] + f64::from(dx) / 16.0, centre[1] + f64::from(dy) / 16.0];
        let (points, sample): (Vec<_>, _) =
            (sample_offsets(samples).iter().map(place).collect(), (index % samples) as usize);
        if covered(&points[sample]) {
            let centroid =
                if points.iter().all(covered) { centre } else { points.iter().copied().find(covered).unwrap() };
            assert_close(got, expected(&Places { centre, centroid, samples: points, sample }), TOLERANCE);
        } else {
            assert_eq!(got, [0.0; 4]);
        }
    }
}

/// Runs `check` for each sample count, with and without perspective.
fn for_each_mode(check: impl Fn(u32, &str, bool)) {
    for samples in [1, 2, 4, 8] {
        check(samples, "linear", true);
        check(samples, "linear noperspective", false);
    }
}

fn evaluating(mode: &str, instruction: &str) -> Shader {
    pixel_with("", &format!("dcl_input_ps {mode} v1.xyzw | dcl_temps 1 | {instruction} | mov o0.xyzw, r0.xyzw"))
}

#[test]
fn constant_takes_the_leading_vertex() {
    assert_shades(4, show_value("constant"), |_| VALUES[0].map(f64::from));
}

#[test]
fn values_are_taken_at_the_centre_even_when_it_is_not_covered() {
    for_each_mode(|samples, mode, perspective| {
        assert_shades(samples, show_value(mode), |at| value_at(at.centre, perspective))
    });
}

#[test]
fn centroid_is_the_centre_of_a_full_pixel_and_else_the_first_covered_sample() {
    for_each_mode(|samples, mode, perspective| {
        assert_shades(samples, show_value(&format!("{mode} centroid")), |at| value_at(at.centroid, perspective));
        assert_shades(samples, evaluating(mode, "eval_centroid r0.xyzw, v1.xyzw"), |at| {
            value_at(at.centroid, perspective)
        });
    });
}

#[test]
fn sample_interpolation_shades_each_sample_at_its_own_position() {
    for_each_mode(|samples, mode, perspective| {
        assert_shades(samples, show_value(&format!("{mode} sample")), |at| {
            value_at(at.samples[at.sample], perspective)
        });
    });
}

#[test]
fn eval_sample_index_takes_that_sample_whatever_the_declaration_says() {
    for_each_mode(|samples, mode, perspective| {
        let last = samples as usize - 1;
        let ps = evaluating(&format!("{mode} centroid"), &format!("eval_sample_index r0.xyzw, v1.xyzw, l({last})"));
        assert_shades(samples, ps, |at| value_at(at.samples[last], perspective));
    });
}

#[test]
fn eval_snapped_takes_the_low_four_bits_as_sixteenths_from_the_centre() {
    for_each_mode(|samples, mode, perspective| {
        let ps = evaluating(mode, "eval_snapped r0.xyzw, v1.xyzw, l(8, 23, 0, 0)");
        assert_shades(samples, ps, |at| value_at([at.centre[0] - 0.5, at.centre[1] + 0.4375], perspective));
    });
}

#[test]
fn eval_of_a_constant_input_is_that_input() {
    assert_shades(4, evaluating("constant", "eval_snapped r0.xyzw, v1.xyzw, l(3, 3, 0, 0)"), |_| {
        VALUES[0].map(f64::from)
    });
}

#[test]
fn the_position_holds_the_place_its_depth_and_the_clip_space_w() {
    let position = |[x, y]: [f64; 2]| [x, y, 0.5, 1.0 / inverse_w([x, y])];
    let ps =
        |mode| pixel_with("", &format!("dcl_input_ps_siv linear noperspective {mode} v0.xyzw, position | mov o0, v0"));
    for samples in [1, 4] {
        assert_shades(samples, ps(""), |at| position(at.centre));
        assert_shades(samples, ps("centroid"), |at| position(at.centroid));
        assert_shades(samples, ps("sample"), |at| position(at.samples[at.sample]));
    }
}

#[test]
fn derivatives_at_an_edge_come_from_helper_pixels() {
    for (instruction, axis) in [("deriv_rtx_fine", 0), ("deriv_rty_fine", 1)] {
        assert_shades(1, evaluating("linear", &format!("{instruction} r0.xyzw, v1.xyzw")), |at| {
            let [first, second] = [0.5, 1.5].map(|offset| {
                let mut point = at.centre;
                point[axis] = (point[axis] / 2.0).floor() * 2.0 + offset;
                value_at(point, true)
            });
            std::array::from_fn(|channel| second[channel] - first[channel])
        });
    }
}

#[test]
fn a_value_that_is_the_same_at_every_vertex_arrives_exactly() {
    let canvas = Canvas::new(64, 64);
    let value = [0.1, 1.0, 3.0, 1e-3];
    let vertices: Vec<_> =
        crate::canvas::cover(0.5, value).into_iter().zip([1.0, 3.0, 7.0]).map(|(v, w)| at_w(v, w)).collect();
    assert_eq!(canvas.draw(Draw::of(vertices).shaded_by(show_value("linear"))).samples(), [value; 4096]);
}
