//! Messages name the file, the line and the cause.

use crate::harness::{Input, scene};

#[track_caller]
fn assert_errors(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let error = scene(text).error();
        assert!(error.starts_with(&format!("scene.toml:{expected}")), "{text:?} gave: {error}");
    }
}

#[test]
fn an_unknown_key_or_name_comes_with_its_line_and_the_nearest_valid_one() {
    assert_errors(&[
        ("\nsizee = [1, 1]", "2: unknown scene key `sizee`; did you mean `size`?"),
        (
            "[[pass]]\n[[pass.draw]]\nps = 'flat.asm'\nblned = 'add'",
            "4: unknown draw key `blned`; did you mean `blend`?",
        ),
        ("presets.unused.stencil.compre = 'less'", "1: unknown stencil key `compre`; did you mean `compare`?"),
        ("ps = 'flat.asm'\ndepth = 'lequal'", "2: unknown depth `lequal`; did you mean `equal`?"),
        ("format = 'RGBA16F'", "1: unknown format `RGBA16F`; did you mean `rgba16f`?"),
        ("ps = 'flat.asm'\nmesh = 'spere'", "2: unknown mesh `spere`; did you mean `sphere`?"),
        (
            "targets.glow = {}\n[[pass]]\ntarget = 'glwo'",
            "3: unknown texture, target or buffer `glwo`; did you mean `glow`?",
        ),
        ("presets.lit = {}\npreset = 'lti'", "2: unknown preset `lti`; did you mean `lit`?"),
        ("ps = 'flat.asm'\nconstants.c0 = 'tiem'", "2: unknown built-in value `tiem`; did you mean `time`?"),
        (
            "cameras.sun = {}\nps = 'flat.asm'\nconstants.c0 = 'son.view'",
            "3: unknown camera `son`; did you mean `sun`?",
        ),
    ]);
}

#[test]
fn a_name_that_no_shader_has_is_refused_wherever_it_stands() {
    let (tint, draw) = ("unknown constant `tnit`; did you mean `tint`?", "[[draw]]\nps = 'flat.cso'");
    assert_errors(&[
        (&format!("{draw}\nconstants.tnit = 1"), &format!("3: {tint}")),
        (&format!("constants.tnit = 1\n{draw}"), &format!("1: {tint}")),
        (&format!("presets.p.constants.tnit = 1\n{draw}\npreset = 'p'"), &format!("1: {tint}")),
        (
            "ps = 'values.cso'\nconstants.lamps = [{ colour = 1 }]",
            "2: unknown constant `lamps[0].colour`; did you mean `lamps[0].color`?",
        ),
        (
            "ps = 'sampled.cso'\ntextures.pitcure.values = [0, 0, 0, 0]",
            "2: unknown shader texture or sampler `pitcure`; did you mean `picture`?",
        ),
    ]);
    let error = Input::of_shader("flat.cso").set("tnit", "1").error();
    assert!(error.starts_with(&format!("flat.cso: --set: {tint}")), "{error}");
}

#[test]
fn a_shared_constant_need_be_in_only_one_draw() {
    assert_eq!(scene("constants.tint = 2\n[[draw]]\nps = 'flat.asm'\n[[draw]]\nps = 'flat.cso'").pixel()[0], 2.0);
}

#[test]
fn a_later_version_is_refused_before_its_keys() {
    assert_errors(&[("holograms = true\nversion = 2", "2: this scene is of version 2, and this Weft reads version 1")]);
}

#[test]
fn a_decimal_comma_is_named() {
    for text in [
        "camera.fov = 45,5",
        "clear = [0,5, 0, 0, 1]",
        "ps = 'flat.cso'\nconstants.zoom = [1,5]",
        "ps = 'flat.cso'\nconstants.zoom = '1,5'",
    ] {
        assert!(scene(text).error().contains("decimal comma"), "{text}");
    }
}

#[test]
fn values_that_cannot_work_are_refused_with_the_reason() {
    assert_errors(&[
        ("size = [16385, 1]\nclear = [0, 0, 0, 0]", "1: 16385x1 is past the limit of 16384 texels a side"),
        ("size = [-1, 1]", "1: -1 is out of range for `size`"),
        (
            "meshes.m = { shape = 'plane', segments = [1, 100000] }",
            "1: `segments` takes 1 to the limit of 4096, not 100000",
        ),
        ("camera.position = [0, 5, 0]", "1: the camera looks along its `up`"),
        ("ps = 'flat.cso'\nconstants.kind = 1.5", "2: `kind` is of type int, and 1.5 is not a 32-bit integer"),
        ("ps = 'flat.cso'\nps_constants.'cb0[4096]' = 1", "2: cb0[4096]: it runs past the limit of 4096 registers"),
        ("ps = 'flat.asm'\nvs = 'uv.asm'", "1: uv.asm is a pixel shader, where a vertex shader is needed"),
        (
            "meshes.m.attributes = { POSITION = [1, 2], COLOR = [1] }",
            "1: COLOR has 1 values, and the mesh has 2 vertices",
        ),
        (
            "textures.t.values = [0, 0, 0, 0]\n[[pass]]\ntarget = 't'",
            "3: `t` is a texture; only what stands under `targets`",
        ),
        ("cull = 'cw'\n[[pass]]", "1: in this scene, `cull` belongs under a [[pass.draw]]"),
        ("[pass]", "1: `pass` takes a list of pass tables, written with [[ ]], not a table"),
        ("\nps = 'missing.asm'", "2: missing.asm: no such file"),
        ("", " draws nothing"),
    ]);
}

#[test]
fn the_image_counts_against_the_renderers_memory() {
    let mut limits = weft3d::Limits::default();
    limits.memory = 1 << 20;
    let renderer = weft3d::Renderer::builder().threads(1).limits(limits).build().unwrap();
    let error = scene("size = [512, 512]\nclear = [0, 0, 0, 0]").load().unwrap().prepare(&renderer).unwrap_err();
    assert!(error.to_string().ends_with("would be 4194304 bytes, past the limit of 1048576"), "{error}");
}

#[test]
fn control_characters_from_a_file_never_reach_the_terminal() {
    let error = scene("\"\\u001b[2J\\n\" = 1").error();
    assert!(error.contains("`\\u{1b}[2J\\n`") && !error.contains('\u{1b}'), "{error}");
}

#[test]
fn a_name_cannot_start_a_line_of_its_own() {
    for text in ["[meshes.\"a\\nb\"]", "buffers.\"a\\nb\" = {}", "ps = \"a\\nb\""] {
        let error = scene(text).error();
        assert!(error.contains("a\\nb") && !error.contains('\n'), "{error}");
    }
}

#[test]
fn a_lone_shader_is_named_once() {
    let error = Input::new("a.asm", "vs_1_1\nmov oPos, c0").error();
    assert!(error.starts_with("a.asm is a vertex shader, where a pixel shader is needed"), "{error}");
}
