//! The trace and the findings of the scalar interpreter.

use weft3d_vm::linkage::Linkage;
use weft3d_vm::scalar::{FindingKind, Interpreter, Invocation, Settings, ValueKind};
use weft3d_vm::{Bindings, Port};

use crate::harness::load;
use crate::sincos::CONSTANTS;

const VS_2: &str = "vs_2_0 / dcl_position v0";
const PS_4: &str = "ps_4_0 / dcl_input_ps linear v0.xyzw / dcl_output o0.xyzw / dcl_temps 3";

fn run(source: &str, inputs: &[f32], max_steps: usize) -> Invocation {
    let shader = load(source);
    let ports: Vec<Port> = Linkage::new(shader.code()).inputs.into_values().collect();
    let inputs: Vec<u32> = inputs.iter().map(|value| value.to_bits()).collect();
    let settings = Settings { traced: Some(0), max_steps, ..Settings::default() };
    Interpreter::new(&shader, &ports).run(&Bindings::default(), &[&inputs], &settings).invocations.remove(0)
}

/// Each step as its position and what it wrote.
fn trace(source: &str, inputs: &[f32]) -> Vec<String> {
    let describe = |write: &weft3d_vm::scalar::Write| {
        let value = |c: usize| match write.kind {
            ValueKind::Float => format!(" {:?}", f32::from_bits(write.bits[c])),
            ValueKind::Int => format!(" {}", write.bits[c].cast_signed()),
            ValueKind::Uint | ValueKind::Double => format!(" {:#x}", write.bits[c]),
        };
        format!(" {}.{} ={}", write.register, write.mask, write.mask.components().map(value).collect::<String>())
    };
    let steps = run(source, inputs, 100).steps;
    steps
        .iter()
        .map(|step| format!("{}:{}", step.instruction, step.writes.iter().map(describe).collect::<String>()))
        .collect()
}

fn findings(source: &str, inputs: &[f32]) -> Vec<(FindingKind, usize, String)> {
    run(source, inputs, 0).findings.into_iter().map(|found| (found.kind, found.instruction, found.message)).collect()
}

#[test]
fn the_trace_follows_the_branch_taken_and_shows_each_write() {
    let source = format!(
        "{PS_4} / dcl_indexableTemp x0[4], 4 / lt r0.x, v0.x, l(1.0)
         if_z r0.x / mov r1, v0 / else / ftoi r1.y, v0.y / endif
         sincos x0[r1.y + 1].z, o0.xw, v0.x / ret"
    );
    let expected = ["0: r0.x = 0xffffffff", "1:", "4: r1.y = 2", "5:", "6: x0[3].z = 0.0 o0.xw = 1.0 1.0", "7:"];
    assert_eq!(trace(&source, &[0.0, 2.5]), expected);
}

#[test]
fn the_trace_leaves_out_what_a_predicate_holds_back() {
    let source =
        "vs_3_0 / dcl_position v0 / dcl_position o0 / setp_gt p0.xy, v0, c0 / (p0) mov o0.xy, v0 / (p0.y) mov r0, v0";
    assert_eq!(trace(source, &[1.0, -1.0]), ["0: p0.xy = 0xffffffff 0x0", "1: o0.x = 1.0", "2:"]);
}

#[test]
fn a_long_trace_is_cut_but_the_run_goes_on() {
    let invocation =
        run(&format!("{VS_2} / defi i0, 100, 0, 0, 0 / rep i0 / add r0, r0, v0 / endrep / mov oPos, r0"), &[1.0], 5);
    assert_eq!((invocation.steps.len(), invocation.instructions, invocation.outputs[0]), (5, 202, 100f32.to_bits()));
}

#[test]
fn a_sound_shader_has_no_findings() {
    let source = format!("{VS_2} / {CONSTANTS} / mov r0.w, v0.w / sincos r0.xy, v0.x, c0, c1 / mov oPos, r0.xyww");
    assert_eq!(findings(&source, &[-std::f32::consts::PI]), []);
}

#[test]
fn reading_what_a_model_2_sincos_leaves_is_found() {
    let source = format!("{VS_2} / {CONSTANTS} / mov r0, v0 / sincos r0.xy, v0.x, c0, c1 / mov oPos, r0");
    let message = "reads r0.z, which a model 2 sincos left undefined";
    assert_eq!(findings(&source, &[1.0]), [(FindingKind::UndefinedRead, 2, message.into())]);
}

#[test]
fn only_components_that_reach_the_result_count_as_read() {
    let source =
        format!("{PS_4} / mov r0.xy, v0 / dp2 r1.x, r0, r0 / movc o0.x, v0.x, r1.x, r2.x / dp3 o0.y, r0, r0 / ret");
    assert_eq!(
        findings(&source, &[1.0]),
        [(FindingKind::UndefinedRead, 3, "reads r0.z, which has not been written".into())]
    );
}

#[test]
fn reading_alpha_after_phase_is_found() {
    let found = findings("ps_1_4 / mov r1, c0 / phase / mov r0, r1", &[]);
    assert_eq!(found, [(FindingKind::UndefinedRead, 2, "reads r1.w, which is lost at `phase`".into())]);
}

#[test]
fn an_angle_outside_pi_is_found_before_model_4() {
    let found = findings("ps_3_0 / dcl_texcoord v0 / sincos r0.x, v0.x / mov oC0, r0.x", &[4.0]);
    let message = "the angle 4 is outside [-π, π], where models 2 and 3 promise nothing";
    assert_eq!(found, [(FindingKind::AngleOutOfRange, 0, message.into())]);
    assert_eq!(findings(&format!("{PS_4} / sincos o0, null, v0 / ret"), &[4.0]), []);
}

#[test]
fn the_constants_of_the_driver_page_are_found_wrong() {
    let source =
        format!("{VS_2} / {} / sincos r0.x, v0.x, c0, c1 / mov oPos, r0.x", CONSTANTS.replace("-0.125", "-0.0625"));
    let message = "c1 holds [-0.020833334, -0.0625, 1.0, 0.5], but D3DSINCOSCONST2 is [-0.020833334, -0.125, 1.0, 0.5]";
    assert_eq!(findings(&source, &[1.0]), [(FindingKind::SinCosConstants, 0, message.into())]);
}

#[test]
fn a_nan_in_an_output_is_blamed_on_the_instruction_that_first_made_it() {
    let source = format!(
        "{PS_4} / log r0.x, v0.x / sqrt r0.y, v0.x / lt r2.x, v0.x, l(0.0) / add r1.xy, r0, v0
         movc o0.y, r2.x, r1.y, r1.x / max o0.x, r1.x, l(0.0) / ret"
    );
    assert_eq!(findings(&source, &[-1.0]), [(FindingKind::NanOutput, 1, "gives a NaN that reaches o0.y".into())]);
}

#[test]
fn the_nan_of_a_discarded_pixel_reaches_nothing() {
    assert_eq!(findings(&format!("{PS_4} / sqrt o0, v0.x / discard_nz v0.x / ret"), &[-1.0]), []);
}
