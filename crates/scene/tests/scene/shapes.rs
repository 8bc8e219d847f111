//! Built-in shapes and meshes that are written out.

use crate::harness::{assert_near, scene};

const SIDE: usize = 63;

/// The normals of a shape, in a view of 2.1 by 2.1 from `position`.
fn normals(shape: &str, position: &str, keys: &str) -> Vec<[f32; 4]> {
    let camera = format!("camera = {{ position = {position}, up = [0, 1, 0.001], orthographic = 2.1 }}");
    scene(&format!("size = [{SIDE}, {SIDE}]\n{camera}\nmesh = '{shape}'\nps = 'normal.asm'\n{keys}")).pixels()
}

#[test]
fn shapes_cover_the_area_that_their_sizes_give() {
    let (front, above, pi) = ("[0, 0, -4]", "[0, 4, 0]", std::f32::consts::PI);
    let areas = [
        ("quad", front, 4.0),
        ("plane", above, 4.0),
        ("cube", front, 4.0),
        ("sphere", front, pi),
        ("cylinder", above, pi),
        ("cone", front, 2.0),
        ("torus", above, pi * (1.0 - 0.16)),
    ];
    for (shape, position, area) in areas {
        let covered = normals(shape, position, "cull = 'ccw'").iter().filter(|pixel| pixel[3] == 1.0).count();
        assert_near([covered as f32 * (2.1 / SIDE as f32).powi(2)], [area], 0.04 * area);
    }
}

#[test]
fn the_clockwise_side_of_a_solid_is_the_one_whose_normals_face_the_camera() {
    for shape in ["cube", "sphere", "cylinder", "cone", "torus"] {
        for [x, y, z] in [[3.0, 2.0, -2.0], [-2.0, -3.0, 2.0]] {
            for (cull, sign) in [("ccw", 1.0), ("cw", -1.0)] {
                let seen = normals(shape, &format!("[{x}, {y}, {z}]"), &format!("cull = '{cull}'"));
                let facing: Vec<f32> =
                    seen.iter().filter(|n| n[3] == 1.0).map(|n| sign * (n[0] * x + n[1] * y + n[2] * z)).collect();
                assert!(facing.len() > 500 && facing.iter().all(|&cosine| cosine > -0.3), "{shape}");
            }
        }
    }
}

#[test]
fn attributes_meet_inputs_in_any_letter_case_and_are_filled_from_0_0_0_1() {
    let mesh = "meshes.m.attributes = { position = [[-2, 2], [9, 2], [-2, -9]], TexCoord = [3, 3, 3] }";
    let input = scene(&format!("{mesh}\nmesh = 'm'\nvs = 'pass.asm'\nps = 'uv.asm'"));
    let shader = "vs_2_0\ndcl_position v0\ndcl_texcoord v1\nmov oPos, v0\nmov oT0, v1";
    assert_near(input.with("pass.asm", shader).pixel(), [3.0, 0.0, 0.0, 1.0], 1e-6);
}

#[test]
fn attributes_with_a_step_advance_by_instance() {
    let mesh = "meshes.m = { shape = 'fullscreen', attributes.TEXCOORD0 = { values = [1, 10, 100], step = 2 } }";
    let text = format!("{mesh}\nmesh = 'm'\nps = 'uv.asm'\nblend = 'add'\ninstances = 3\nfirst_instance = 1");
    assert_near([scene(&text).pixel()[0]], [10.0 + 10.0 + 100.0], 1e-4);
}
