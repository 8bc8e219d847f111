//! Constants by register and by name, built-in values, and lone shaders.

use weft3d_scene::Time;

use crate::harness::{Input, assert_near, png, scene};

/// The four registers from `c0` when they are set to `value`, seen from the camera and transform in `setup`.
fn registers(setup: &str, value: &str) -> Vec<[f32; 4]> {
    let draw =
        |n| format!("[[draw]]\nps = 'c{n}.asm'\nscissor = [{n}, 0, 1, 1]\npreset = 'p'\nps_constants.c0 = '{value}'\n");
    let mut input =
        scene(&format!("size = [4, 1]\npresets.p.depth = 'off'\n{setup}\n{}", (0..4).map(draw).collect::<String>()));
    input.time = Time { seconds: 2.0, frame: 60 };
    (0..4).fold(input, |input, n| input.with(&format!("c{n}.asm"), format!("ps_2_0\nmov oC0, c{n}"))).pixels()
}

/// `point` times the matrix, as four `dp4` give it.
fn transform(setup: &str, matrix: &str, [x, y, z]: [f32; 3]) -> [f32; 4] {
    let columns = registers(setup, matrix);
    std::array::from_fn(|axis| columns[axis].iter().zip([x, y, z, 1.0]).map(|(factor, value)| factor * value).sum())
}

#[test]
fn numbers_in_registers_are_floats_and_run_on_into_the_next() {
    let input = scene("ps = 'second.asm'\nps_constants.c0 = [0, 0, 0, 0, 1, -inf, -0.0]")
        .with("second.asm", "ps_2_0\nmov oC0, c1");
    assert_eq!(input.pixel().map(f32::to_bits), [1.0, f32::NEG_INFINITY, -0.0, 0.0].map(f32::to_bits));
}

#[test]
fn nothing_carries_over_from_one_draw_to_the_next() {
    let text = "[[draw]]\nps = 'flat.asm'\nps_constants.c0 = [1, 2, 3, 4]\n[[draw]]\nps = 'flat.asm'";
    assert_eq!(scene(text).pixel(), [0.0; 4]);
}

#[test]
fn registers_that_the_shader_lacks_are_allowed() {
    assert_eq!(scene("ps = 'flat.asm'\nps_constants = { c0 = 1, c9 = 2, cb0 = 3, i3 = 1, b2 = true }").pixel()[0], 1.0);
}

#[test]
fn initial_values_apply_once_a_draw_uses_names() {
    assert_eq!(scene("[[draw]]\nps = 'flat.cso'").pixel(), [0.0; 4]);
    assert_eq!(scene("[[draw]]\nps = 'flat.cso'\nconstants.zoom = 2").pixel(), [1.0; 4]);
}

#[test]
fn a_register_replaces_only_the_initial_values_that_it_covers() {
    assert_eq!(scene("ps = 'flat.cso'\nps_constants.cb0 = [5, 5]").pixel(), [1.0; 4]);
    assert_eq!(scene("ps = 'flat.cso'\nps_constants.'cb0[4]' = [5, 6, 7, 8]").pixel(), [5.0, 6.0, 7.0, 8.0]);
}

#[test]
fn the_draw_wins_over_its_preset_the_pass_and_the_scene() {
    let text = "constants.tint = [1, 1, 1, 1]\npresets.p.constants.tint = [3, 3]\n\
        [[pass]]\nconstants.tint = [2, 2, 2]\n[[pass.draw]]\nps = 'flat.cso'\npreset = 'p'\nconstants.tint = 4";
    assert_eq!(scene(text).pixel(), [4.0, 3.0, 2.0, 1.0]);
    assert_eq!(scene(text).set("tint", "5").pixel(), [5.0, 3.0, 2.0, 1.0]);
}

#[test]
fn structs_integers_and_raw_integers_reach_the_shader() {
    let text = "size = [2, 4]\nps = 'values.cso'\nps_constants.cb1 = [0.5, { int = -2 }]\n\
        constants.lamps = [{ color = [1, 2, 3], on = 2 }, { color = [4, 5, 6], on = true }]";
    assert_eq!(scene(text).pixels()[4..7], [[2.0, 4.0, 6.0, 1.0], [4.0, 5.0, 6.0, 1.0], [0.5, -0.5, 0.0, 1.0]]);
}

#[test]
fn time_frame_and_size_are_those_of_the_frame() {
    for (name, expected) in [
        ("time", [2.0, 0.0]),
        ("frame * 0.5", [30.0, 0.0]),
        ("size", [4.0, 1.0]),
        ("texel_size", [0.25, 1.0]),
        ("aspect", [4.0, 0.0]),
    ] {
        assert_eq!(registers("", name)[0][..2], expected, "{name}");
    }
}

#[test]
fn the_projection_maps_the_frustum_to_clip_space() {
    let camera = "camera = { position = [1, 2, 3], look_at = [1, 2, 9], fov = 90, near = 2, far = 10 }";
    // The view is four times as wide as it is high.
    assert_near(transform(camera, "view_projection", [9.0, 4.0, 5.0]), [2.0, 2.0, 0.0, 2.0], 1e-5);
    assert_near(transform(camera, "view * projection", [1.0, -8.0, 13.0]), [0.0, -10.0, 10.0, 10.0], 1e-5);
    assert_near(transform(camera, "inverse(view)", [0.0; 3]), [1.0, 2.0, 3.0, 1.0], 1e-6);
}

#[test]
fn a_right_handed_camera_sees_x_to_its_right_from_positive_z() {
    let camera =
        "cameras.c = { position = [0, 0, 5], orthographic = 2, aspect = 1, near = 1, far = 9, handedness = 'right' }";
    assert_near(transform(camera, "c.view_projection", [1.0, 0.5, 0.0]), [1.0, 0.5, 0.5, 1.0], 1e-6);
}

#[test]
fn an_orbit_turns_the_camera_with_time() {
    let position = registers("camera = { position = [0, 1, -3], orbit = 45 }", "camera_position")[0];
    assert_near(position, [-3.0, 1.0, 0.0, 0.0], 1e-6);
}

#[test]
fn a_transform_scales_then_rotates_then_spins_then_moves() {
    let setup =
        "presets.p.transform = { scale = [2, 1, 1], rotation = [0, 0, 90], spin = [45, 0, 0], position = [10, 0, 0] }";
    assert_near(transform(setup, "world", [1.0, 0.0, 0.0]), [10.0, 0.0, 2.0, 1.0], 1e-6);
    assert_near(transform(setup, "normal_matrix", [1.0, 0.0, 0.0]), [0.0, 0.0, 0.5, 1.0], 1e-6);
}

#[test]
fn a_lone_shader_of_each_family_gets_coordinates_from_the_top_left() {
    let model_4 = "ps_4_0\ndcl_input_ps linear v1.xy\ndcl_output o0.xyzw\nmov o0.xyzw, v1.xyxy\nret";
    // Direct3D 9's pixel centres are on whole coordinates.
    for (text, expected) in [
        ("ps_1_1\ntexcoord t0\nmov r0, t0", [0.5, 0.0]),
        ("ps_3_0\ndcl_texcoord3 v0\nmov oC0, v0", [0.5, 0.0]),
        (model_4, [0.75, 0.25]),
    ] {
        let [u, v, ..] = Input::new("lone.asm", text).floats([2, 2]).pixels()[1];
        assert_near([u, v], expected, 1e-6);
    }
}

#[test]
fn set_takes_names_registers_and_the_ways_that_people_write_lists() {
    let lone = |name| Input::of_shader(name).floats([1, 1]);
    for text in ["1,2,3,4", "[1, 2, 3, 4]", "(1.0f, 2, 3, 4)", "1 2 3 4"] {
        assert_eq!(lone("flat.asm").set("c0", text).pixel(), [1.0, 2.0, 3.0, 4.0], "{text}");
        assert_eq!(lone("flat.cso").set("tint", text).pixel(), [1.0, 2.0, 3.0, 4.0], "{text}");
    }
    assert_eq!(lone("flat.asm").set("ps.c0", "true,0x3,size * 4").pixel(), [1.0, 3.0, 4.0, 4.0]);
}

#[test]
fn texture_binds_by_name_or_slot_and_replaces_a_scenes_own() {
    let with_texture = |mut input: Input, name: &str| {
        input.options.textures.push((name.into(), "red.png".into()));
        input.with("red.png", png(&[[255, 0, 0, 255]])).pixel()
    };
    let lone = Input::of_shader("sampled.cso").floats([1, 1]);
    for name in ["picture", "t1", "1"] {
        assert_eq!(with_texture(lone.clone(), name), [1.0, 0.0, 0.0, 1.0]);
    }
    let own = scene("textures.own = 'missing.png'\n[[draw]]\nps = 'texture.asm'\ntextures.s0 = 'own'");
    assert_eq!(with_texture(own, "own"), [1.0, 0.0, 0.0, 1.0]);
}
