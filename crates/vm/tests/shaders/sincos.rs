//! Every form of `sincos`, and the rules of each.

use std::f64::consts::PI;

use weft3d_vm::{Bindings, Port};

use crate::harness::{Trial, case, cases, load};

const MODEL_2: &str = "vs_2_0 vs_2_x vs_2_sw ps_2_0 ps_2_x ps_2_sw";
const MODEL_3: &str = "vs_3_0 vs_3_sw ps_3_0 ps_3_sw";
const MODEL_4: &str = "vs_4_0 vs_4_1 vs_5_0 ps_4_0 ps_4_1 ps_5_0";
pub const CONSTANTS: &str =
    "def c0, -1.5500992e-6, -2.1701389e-5, 0.0026041667, 0.00026041668 / def c1, -0.020833334, -0.125, 1, 0.5";

cases! {
    model_2_gives_the_cosine_in_x_and_the_sine_in_y:
        case(MODEL_2, &format!("{CONSTANTS} / mov r0, r2 / sincos r0.xy, r1.z, c0, c1"))
        .row("0 0 1 0; 9", "~0.54030231 ~0.84147098 _ 9")
        .row("0 0 -3 0; 9", "~-0.9899925 ~-0.14112001 _ 9")
        .row("0; 9", "1 0 _ 9");
    model_2_writes_one_component_and_keeps_w:
        case(MODEL_2, &format!("{CONSTANTS} / mov r0, r2 / mov r5, r2 / sincos r0.x, r1.x, c0, c1
        sincos r5.y, -r1.x, c0, c1"))
        .row("1; 9", "~0.54030231 _ _ 9; _ ~-0.84147098 _ 9");
    model_2_ignores_what_the_constants_hold: case(MODEL_2, "sincos r0.xy, r1.x, c7, c8")
        .row("1", "~0.54030231 ~0.84147098 _ 0");
    model_2_takes_a_replicated_predicate:
        case("vs_2_x vs_2_sw ps_2_x ps_2_sw", &format!("{CONSTANTS} / setp_gt p0, r1, r2 / mov r0, r2
        (p0.y) sincos r0.xy, r1.x, c0, c1"))
        .row("1 9 0 0; 5", "~0.54030231 ~0.84147098 _ 5").row("1 0 9 9; 5", "5");
    model_3_keeps_every_unmasked_component:
        case(MODEL_3, "mov r0, r2 / mov r5, r2 / sincos r0.x, r1.w / sincos r5.y, r1.w")
        .row("0 0 0 1; 9", "~0.54030231 9 9 9; 9 ~0.84147098 9 9");
    model_3_takes_any_predicate: case(MODEL_3, "setp_gt p0, r1, r2 / mov r0, r2 / (p0) sincos r0.xy, r1.z")
        .row("9 0 1 0; 5", "~0.54030231 5 5 5").row("0 9 1 0; 5", "5 ~0.84147098 5 5");
    model_3_saturates: case(MODEL_3, "sincos_sat r0.xy, r1.x")
        .row("-1", "~0.54030231 0 0 0")
        .row("2", "0 ~0.90929743 0 0");
    an_angle_outside_pi_still_gives_the_true_value: case(MODEL_3, "sincos r0.xy, r1.x")
        .row("100", "~0.86231887 ~-0.50636564 0 0").row("1e10", "~0.87311962 ~-0.48750603 0 0");
    model_4_gives_the_sine_first_for_each_component: case(MODEL_4, "sincos r0, r5, r1")
        .row("1 -3 100 1e10", "~0.84147098 ~-0.14112001 ~-0.50636564 ~-0.48750603;
            ~0.54030231 ~-0.9899925 ~0.86231887 ~0.87311962");
    model_4_has_a_mask_for_each_destination: case(MODEL_4, "mov r0, r2 / mov r5, r2 / sincos r0.xz, r5.yz, r1")
        .row("0; 9", "0 9 0 9; 9 1 1 9");
    model_4_reads_its_source_before_it_writes: case(MODEL_4, "mov r0, r1 / sincos r0, r5, r0")
        .row("1", "~0.84147098; ~0.54030231");
    model_4_takes_modifiers_and_saturates_both_results: case(MODEL_4, "sincos_sat r0, r5, -|r1|")
        .row("1 -4 inf 0", "0 ~0.7568025 0 0; ~0.54030231 0 0 1");
    model_4_gives_nan_for_what_is_not_finite: case(MODEL_4, "sincos r0, r5, r1")
        .row("inf -inf nan 0xffc12345", "nan; nan");
    model_4_keeps_the_sign_of_zeros_and_denormals: case(MODEL_4, "sincos r0, r5, r1")
        .row("0 -0 1e-40 -1e-40", "0 -0 0 -0; 1");
    geometry_shaders_have_it_too:
        case("gs_4_0 gs_4_1 gs_5_0", "dcl_outputtopology pointlist / dcl_output o0.xyzw / sincos o0.xy, o0.zw, r1
        emit")
        .row("1 0 1 0", "~0.84147098 0 ~0.54030231 1");
}

/// The `o0` that a vertex shader gives for each of `angles`, which arrive in `v0`.
fn sweep(source: &str, angles: &[f32]) -> Vec<[f64; 4]> {
    let (shader, bindings) = (load(source), Bindings::default());
    let mut outputs = Vec::new();
    for batch in angles.chunks(128) {
        let input = |lane: usize, _: &Port| batch[lane % batch.len()].to_bits();
        let results = Trial::new(&shader, &bindings, &input).compare().unwrap();
        let register = |outputs: &[u32]| [0, 1, 2, 3].map(|c| f64::from(f32::from_bits(outputs[c])));
        outputs.extend(results.invocations.iter().take(batch.len()).map(|invocation| register(&invocation.outputs)));
    }
    outputs
}

fn assert_accurate(angle: f64, sin: f64, cos: f64) {
    assert!((sin - angle.sin()).abs() <= 1e-6 && (cos - angle.cos()).abs() <= 1e-6, "{angle} gives {sin} and {cos}");
    assert!(sin.abs() <= 1.0 && cos.abs() <= 1.0);
}

fn angles_over_100_pi() -> impl Iterator<Item = f32> {
    (-2000..=2000).map(|step| (f64::from(step) * PI / 20.003) as f32)
}

/// Also the report of a wobbling track in Thumper (dxvk #4861), where a GPU's sine was poor near ±π/2.
#[test]
fn model_4_is_within_a_millionth_for_any_finite_angle() {
    let near_half_pi = (-500..500).map(|step| (PI / 2.0 + f64::from(step) * 4e-5) as f32);
    let every_magnitude = (0..f32::MAX.to_bits()).step_by(2_000_003).map(f32::from_bits);
    let angles: Vec<f32> = angles_over_100_pi().chain(near_half_pi).chain(every_magnitude).collect();
    let results = sweep("vs_4_0 / dcl_input v0.x / dcl_output o0.xyzw / sincos o0.x, o0.y, v0.x / ret", &angles);
    angles.iter().zip(results).for_each(|(&angle, [sin, cos, ..])| assert_accurate(angle.into(), sin, cos));
}

#[test]
fn the_compilers_range_reduction_runs_with_each_of_its_roundings() {
    let source = "vs_3_0 / def c0, 0.159154937, 0.5, 6.28318548, -3.14159274 / dcl_position v0 / dcl_position o0
        mad r0.x, v0.x, c0.x, c0.y / frc r0.x, r0.x / mad r0.x, r0.x, c0.z, c0.w / sincos r1.xy, r0.x / mov o0, r1";
    let angles: Vec<f32> = angles_over_100_pi().map(|angle| angle * 31.7).collect();
    for (angle, [cos, sin, ..]) in angles.iter().zip(sweep(source, &angles)) {
        let turns = angle * 0.159_154_94 + 0.5;
        assert_accurate(((turns - turns.floor()) * std::f32::consts::TAU - std::f32::consts::PI).into(), sin, cos);
    }
}

#[test]
fn a_program_that_breaks_a_rule_of_form_is_refused_with_that_rule() {
    for (source, rule) in [
        ("vs_1_1 / sincos r0.xy, r1.x", "vs_1_1"),
        ("ps_1_4 / sincos r0.xy, r1.x", "ps_1_4"),
        ("vs_2_0 / sincos r0.xy, r1.x", "three sources"),
        ("vs_3_0 / sincos r0.xy, r1.x, c0, c1", "one source"),
        ("vs_2_0 / sincos r0.xyz, r1.x, c0, c1", ".xy"),
        ("ps_3_0 / sincos r0.z, r1.x", ".xy"),
        ("vs_2_sw / sincos oPos.xy, r1.x, c0, c1", "r#"),
        ("ps_3_0 / sincos oC0.xy, r1.x", "r#"),
        ("ps_2_0 / sincos r0.xy, r1.xyzw, c0, c1", "replicate"),
        ("vs_3_sw / sincos r0.xy, r1.xy", "replicate"),
        ("vs_2_0 / sincos r0.xy, r1.x, r2, c1", "c#"),
        ("vs_2_0 / sincos r0.xy, r1.x, c1, c1", "different"),
        ("vs_2_x / (p0) sincos r0.xy, r1.x, c0, c1", "replicate"),
    ] {
        let error = weft3d_bytecode::load(source.replace(" / ", "\n").as_bytes()).expect_err(source).to_string();
        assert!(error.contains("sincos") && error.contains(rule), "`{source}` is refused with: {error}");
    }
}
