//! The shape of the code. Its results are checked in the crate's `tests`, which cannot see whether it is fast.

use crate::code::{Code, NO_ROW, Opcode, Step};
use crate::{CompileError, Options, Program};

const PS_4: &str = "ps_4_0
    dcl_constantbuffer cb0[8], dynamicIndexed
    dcl_input_ps linear v0.xyzw
    dcl_output o0.x
    dcl_temps 2000";
const PS_3: &str = "ps_3_0
    def c9, 0.159154937, 0.5, 6.28318548, -3.14159274
    dcl_texcoord v0";

fn compile(head: &str, body: &str) -> Result<Program, CompileError> {
    let shader = weft3d_bytecode::load(format!("{head}\n{}", body.replace(';', "\n")).as_bytes()).unwrap();
    Program::compile(&shader, &Options::default())
}

fn code(head: &str, body: &str) -> Code {
    compile(head, body).unwrap().code
}

fn count(code: &Code, opcode: Opcode) -> usize {
    code.instructions.iter().filter(|instruction| instruction.opcode == opcode).count()
}

#[test]
fn arithmetic_on_constants_runs_once_for_a_draw() {
    let code = code(PS_4, "div r0.x, cb0[0].x, cb0[0].y; sqrt r0.x, r0.x; mul_sat o0.x, r0.x, v0.x; ret");
    assert_eq!(code.per_draw.len(), 2);
    assert_eq!(code.instructions.iter().map(|it| it.opcode).collect::<Vec<_>>(), [Opcode::MulScalar, Opcode::Saturate]);
}

#[test]
fn components_that_reach_no_output_are_not_read() {
    assert_eq!(compile(PS_4, "mul r0.xyzw, v0.xyzw, v0.xyzw; mov o0.x, r0.z; ret").unwrap().inputs().len(), 1);
}

#[test]
fn a_chain_stores_only_its_result() {
    let code = code(PS_4, "dp4 r0.x, v0.xyzw, cb0[0].xyzw; rsq r0.x, r0.x; mad o0.x, r0.x, v0.y, v0.z; ret");
    assert_eq!(code.instructions.iter().filter(|it| it.store != NO_ROW || it.opcode == Opcode::Store).count(), 1);
}

#[test]
fn dead_rows_are_reused() {
    let code = code(PS_4, &("mad r0.x, r0.x, r0.y, v0.x; mad r0.y, r0.y, r0.x, v0.y;".repeat(500) + "mov o0.x, r0.y"));
    assert!(code.rows < 10, "{} rows", code.rows);
}

#[test]
fn a_counted_loop_needs_no_mask_and_no_gather() {
    let body = "loop; ige r1.y, r1.x, l(8); breakc_nz r1.y; mad r0.x, r0.x, v0.x, cb0[r1.x + 0].x;
        iadd r1.x, r1.x, l(1); endloop; mov o0.x, r0.x; ret";
    let code = code(PS_4, body);
    assert_eq!(count(&code, Opcode::StoreMasked) + count(&code, Opcode::Test), 0);
    assert!(!code.steps.iter().any(|step| matches!(step, Step::Call(_))));
    assert!(code.steps.iter().any(|step| matches!(step, Step::TakeIfLess { .. })));
}

#[test]
fn only_what_leaves_a_divergent_loop_is_masked() {
    let body = "mov r0.xy, v0.xyxx; loop; mad r0.xy, r0.yxxx, r0.xxxx, v0.zwzz; lt r1.x, l(4.0), r0.y;
        if_nz r1.x; break; endif; endloop; mov o0.x, r0.x; ret";
    assert_eq!(count(&code(PS_4, body), Opcode::StoreMasked), 1);
}

#[test]
fn a_reduced_angle_takes_two_instructions_to_its_sine_and_cosine() {
    let body = "mad r0.x, v0.x, c9.x, c9.y; frc r0.x, r0.x; mad r0.x, r0.x, c9.z, c9.w; sincos r1.xy, r0.x;
        add oC0, r1.x, r1.y";
    let code = code(PS_3, body);
    assert_eq!(code.instructions[0].opcode, Opcode::Wrap);
    assert!(matches!(code.instructions[1].opcode, Opcode::PrincipalSinStoreCos | Opcode::PrincipalCosStoreSin));
}

#[test]
fn only_a_power_of_two_with_a_moderate_addend_is_fused() {
    let fused = |operands| count(&code(PS_4, &format!("mad o0.x, v0.x, {operands}; ret")), Opcode::ExactMulAdd);
    assert_eq!(["l(2.0), l(-1.0)", "l(-0.25), l(0.3)"].map(fused), [1, 1]);
    assert_eq!(["l(3.0), l(1.0)", "l(2.0), l(-3e38)", "l(0.5), l(2e-38)", "l(2.0), cb0[0].x"].map(fused), [0; 4]);
}

#[test]
fn zero_wins_only_where_it_could_meet_an_infinity() {
    assert_eq!(count(&code(PS_3, "mul oC0, v0.x, v0.y"), Opcode::MulZeroWinsRow), 1);
    assert_eq!(count(&code(PS_3, "mov_sat r0, v0; mul oC0, r0.x, r0.y"), Opcode::MulZeroWinsRow), 0);
}

#[test]
fn zero_cannot_win_between_bounded_factors_that_are_nans_together() {
    let products = |other| {
        let code = code(PS_3, &format!("frc r0, v0; add r1.x, r0.{other}, c9.y; mul oC0, r0.x, r1.x"));
        count(&code, Opcode::MulZeroWinsRow)
    };
    assert_eq!(["x", "y"].map(products), [0, 1]);
}

#[test]
fn a_colour_keeps_its_nans_as_they_are_only_if_the_caller_allows_it() {
    let shader =
        weft3d_bytecode::load(format!("{PS_3}\nadd oC0, v0.x, v0.y\nadd oDepth, v0.z, v0.w").as_bytes()).unwrap();
    let canonicalisers = |any_color_nan| {
        let program = Program::compile(&shader, &Options { any_color_nan, ..Options::default() }).unwrap();
        count(&program.code, Opcode::CanonicalNan)
    };
    assert_eq!([false, true].map(canonicalisers), [2, 1]);
}

/// The textures of each call.
fn textures(code: &Code) -> Vec<usize> {
    code.steps
        .iter()
        .filter_map(|step| if let Step::Call(call) = step { Some(call.textures.len()) } else { None })
        .collect()
}

#[test]
fn samples_at_one_place_make_one_call_whatever_arithmetic_lies_between() {
    let calls = |second: &str| {
        let body = format!(
            "dcl_2d s0; dcl_2d s1; texld r0, v0, s0; mad r0, r0, r0, v0; mov r2, v0.yxzw; {second}; mul oC0, r0, r1"
        );
        textures(&code(PS_3, &body))
    };
    assert_eq!(calls("texld r1, v0, s1"), [2]);
    assert_eq!(["texld r1, r2, s1", "texld r1, r0, s1", "texldb r1, v0, s1"].map(calls), [[1, 1]; 3]);
}

#[test]
fn textures_are_read_ahead_of_the_arithmetic_but_not_without_end() {
    let tap = "add r1, r1, c9; texld r2, r1, s0; mad r0, r2, c9.x, r0;";
    let code = code(PS_3, &format!("dcl_2d s0; mov r0, v0; mov r1, v0; {} mov oC0, r0", tap.repeat(64)));
    let stores = code.instructions.iter().filter(|it| it.store != NO_ROW || it.opcode == Opcode::Store).count();
    // Three coordinates for each tap, and the sum after every fourth.
    assert!(stores <= 64 * 3 + 16 * 4 && code.rows < 48, "{stores} stores, {} rows", code.rows);
}

#[test]
fn many_breaks_that_each_carry_many_registers_are_refused() {
    let writes: String = (0..2000).map(|register| format!("mov r{register}.xyzw, v0.xyzw;")).collect();
    let body = format!("loop; {writes} {} endloop; ret", "breakc_nz v0.x;".repeat(1100));
    assert_eq!(compile(PS_4, &body).unwrap_err(), CompileError::TooLarge);
}
