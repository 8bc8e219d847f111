//! `weft check --strict`.

use serde_json::Value as Json;

use crate::folder::{Folder, assert_mentions};

const CONSTANTS: &str =
    "def c1, -1.5500992e-6, -2.1701389e-5, 0.0026041667, 0.00026041668\ndef c2, -0.020833334, -0.125, 1, 0.5";

/// The kind and the instruction of each finding for a shader that passes a plain check.
fn findings(shader: &str, flags: &str) -> Vec<(String, String)> {
    let folder = Folder::with(&[("s.asm", shader)]);
    folder.succeeds("check s.asm");
    let run = folder.run(&format!("check --strict s.asm --size 16x16 --json {flags}"));
    let report: Json = serde_json::from_str(&run.stdout).unwrap();
    let text = |finding: &Json, key: &str| finding[key].as_str().unwrap().to_owned();
    let findings: Vec<_> =
        report[0]["findings"].as_array().unwrap().iter().map(|f| (text(f, "kind"), text(f, "text"))).collect();
    run.with_status(i32::from(!findings.is_empty()));
    findings
}

fn one(kind: &str, instruction: &str) -> [(String, String); 1] {
    [(kind.into(), instruction.into())]
}

#[test]
fn a_sound_shader_has_no_findings() {
    assert_eq!(findings(&format!("ps_2_0\n{CONSTANTS}\ndcl t0\nsincos r0.xy, t0.x, c1, c2\nmov oC0, r0.y\n"), ""), []);
}

#[test]
fn reading_what_a_model_2_sincos_leaves_is_reported() {
    let shader = format!("ps_2_0\n{CONSTANTS}\ndcl t0\nmov r0, t0.x\nsincos r0.x, t0.x, c1, c2\nmov oC0, r0.z\n");
    assert_eq!(findings(&shader, ""), one("undefined_read", "mov oC0, r0.z"));
}

#[test]
fn an_angle_outside_the_range_is_reported_only_when_it_occurs() {
    let shader = "ps_3_0\ndcl_texcoord v0.x\nmul r1.x, v0.x, c0.x\nsincos r0.x, r1.x\nmov oC0, r0.x\n";
    assert_eq!(findings(shader, "--set c0=3"), []);
    assert_eq!(findings(shader, "--set c0=time --time 4"), one("angle_out_of_range", "sincos r0.x, r1.x"));
}

#[test]
fn wrong_sincos_constants_are_reported() {
    let shader = format!(
        "ps_2_0\n{}\ndcl t0\nsincos r0.x, t0.x, c1, c2\nmov oC0, r0.x\n",
        CONSTANTS.replace("-0.125", "-0.0625")
    );
    assert_eq!(findings(&shader, ""), one("sincos_constants", "sincos r0.x, t0.x, c1, c2"));
}

#[test]
fn the_instruction_that_first_makes_a_nan_is_reported_if_it_reaches_the_target() {
    let shader = |last: &str| {
        format!(
            "ps_3_0\ndcl_texcoord v0.x\nrcp r0.x, c0.x\nadd r1.x, r0.x, -r0.x\nadd r2.x, r1.x, v0.x\nmov oC0, {last}\n"
        )
    };
    assert_eq!(findings(&shader("r2.x"), ""), one("nan_output", "add r1.x, r0.x, -r0.x"));
    assert_eq!(findings(&shader("v0.x"), ""), []);
}

#[test]
fn a_scenes_vertex_shader_is_checked_with_the_meshs_own_values() {
    let vs = "vs_3_0\ndcl_position v0\ndcl_position o0\ndcl_color o1\n\
              mul r1.x, v0.x, c0.x\nsincos r0.x, r1.x\nmov o1, r0.x\nmov o0, v0\n";
    let ps = "ps_3_0\ndcl_color v0\nmov oC0, v0\n";
    let folder = Folder::with(&[
        ("v.asm", vs),
        ("p.asm", ps),
        ("s.toml", "size = [8, 8]\nvs = 'v.asm'\nps = 'p.asm'\nvs_constants.c0 = 1"),
    ]);
    folder.succeeds("check --strict s.toml");
    assert_mentions(
        &folder.run("check --strict s.toml --set vs.c0=2").with_status(1).stdout,
        &["v.asm", "sincos r0.x, r1.x"],
    );
}

#[test]
fn a_lone_vertex_shader_runs_once() {
    let vs = "vs_3_0\ndcl_position o0\nsincos r0.x, c0.x\nmov o0, r0.x\n";
    assert_eq!(findings(vs, "--set c0=3"), []);
    assert_eq!(findings(vs, "--set c0=4"), one("angle_out_of_range", "sincos r0.x, c0.x"));
}
