//! The assembler: what people type, and what it says of their mistakes.

use weft3d_bytecode::{Code, load};

use crate::{accept, assert_refused, last_instruction, lines, refuse};

#[test]
fn assembly_as_people_type_it_gives_the_tidy_program() {
    let tidy = "ps_1_3 | def c1, 1, 0.5, -0.25, 1 | tex t0 | texm3x3pad t1, t0_bx2 | texm3x3pad t2, t0_bx2 \
                | texm3x3vspec t3, t0_bx2 | mul_x2_sat r0.xyz, t3, c1 | + mov r0.w, 1-t0.z";
    assert_eq!(load(include_bytes!("shaders/typed.asm")).unwrap().code(), accept(tidy).code());
}

#[test]
fn a_relative_address_has_many_spellings() {
    for address in ["c[a0.x + 4]", "c4[a0.x]", "c[4+A0.X]", "c[ a0.x+1+3 ]", "c6[a0.x - 2]", "C2[a0.r + 2]"] {
        assert_eq!(last_instruction(&format!("vs.1.1 | mov r0, {address}")), "mov r0, c4[a0.x]");
    }
    assert_eq!(last_instruction("vs.1.1 | mov r[3], -c[7].xy"), "mov r3, -c7.xyyy");
}

#[test]
fn profiles_have_many_spellings() {
    let spellings = [
        ("VS.1.0", "vs_1_1"),
        ("ps.2.x", "ps_2_x"),
        ("ps_2_b", "ps_2_x"),
        ("vs.3.sw", "vs_3_sw"),
        ("ps_4_0_level_9_3", "ps_4_0"),
    ];
    for (spelling, name) in spellings {
        assert_eq!(accept(spelling).profile().to_string(), name);
    }
}

#[test]
fn sub_becomes_add_outside_ps_1_as_in_microsofts_assembler() {
    assert_eq!(last_instruction("vs_1_1 | sub r0, r1, c0"), "add r0, r1, -c0");
    assert_eq!(last_instruction("ps_3_0 | sub r0, r1, -c0_abs"), "add r0, r1, c0_abs");
    assert_eq!(last_instruction("ps_1_4 | sub r0, r1, c0"), "sub r0, r1, c0");
}

#[test]
fn the_breakp_that_fxc_garbles_is_recovered() {
    let printed_by_fxc = [
        ("break p0.", "breakp p0.x"),
        ("break_sat_centroid p0.xz", "breakp p0.y"),
        ("break_d8_pp p0.yw", "breakp !p0.z"),
        ("break_sat_pp_centroid p0", "breakp p0.w"),
    ];
    for (garbled, meant) in printed_by_fxc {
        assert_eq!(accept(&format!("ps_3_0 | rep i0 | {garbled} | endrep")).instruction_text(1), meant);
    }
}

#[test]
fn empty_global_flags_are_read_as_fxc_garbles_them() {
    assert!(accept("vs_4_1 | dcl_globalFlagsnone").listing().ends_with("\ndcl_globalFlags none\n"));
}

#[test]
fn the_spellings_of_the_reference_work_in_model_4() {
    let source = "PS_4_1 | dcl_constantBuffer CB0[2] | dcl_resource_texture2dms (float) t0 | dcl_temps 1 \
                  | ld2dms r0, -cb0[r0.x - 1].rg, t0, L(2) | ADD_SAT r0.a, r0_abs.x, l(1) | mov r0.x, l(1)";
    let shader = accept(source);
    assert_eq!(
        [0, 1, 2].map(|index| shader.instruction_text(index)),
        ["ldms r0.xyzw, -cb0[r0.x + -1].xyyy, t0.xyzw, l(2)", "add_sat r0.w, |r0.x|, l(1.000000)", "mov r0.x, l(1)"]
    );
}

#[test]
fn signatures_follow_from_the_declarations_so_that_stages_link_by_register() {
    let rows = |source: &str, of_outputs: bool| {
        let Code::D3d11(program) = accept(source).code().clone() else { panic!() };
        let elements = if of_outputs { program.outputs } else { program.inputs };
        let row = |e: &weft3d_bytecode::d3d11::Element| {
            format!("{}{} {:?} {} {}", e.semantic, e.index, e.register, e.mask, e.component_type)
        };
        elements.iter().map(row).collect::<Vec<_>>()
    };
    let vertex = "vs_4_0 | dcl_input v0.xyz | dcl_input v1.xy | dcl_input_sgv v2.x, vertex_id \
                  | dcl_output_siv o0.xyzw, position | dcl_output o1.xy | dcl_output o1.z";
    let pixel = "ps_4_0 | dcl_input_ps linear v1.z | dcl_output o2.xyzw | dcl_output oDepth";
    assert_eq!(
        rows(vertex, false),
        ["POSITION0 Some(0) xyz float", "TEXCOORD0 Some(1) xy float", "SV_VertexID0 Some(2) x uint"]
    );
    assert_eq!(rows(vertex, true), ["SV_Position0 Some(0) xyzw float", "TEXCOORD1 Some(1) xyz float"]);
    assert_eq!(rows(pixel, false), ["TEXCOORD1 Some(1) xyz float"]);
    assert_eq!(rows(pixel, true), ["SV_Target2 Some(2) xyzw float", "SV_Depth0 None x float"]);
}

#[test]
fn a_typed_signature_table_may_follow_the_profile() {
    let shader =
        accept("vs_4_0 | //input  signature: | // --- | // NORMAL 1 xyz 0 NONE int | dcl_input v0.x | // Done.");
    assert_eq!((&shader.inputs()[0].semantic[..], shader.inputs()[0].index), ("NORMAL", 1));
}

#[test]
fn conditions_choose_lines() {
    let chosen = |condition: &str| {
        last_instruction(&format!(
            "vs_1_1 | #define N 3 | #if {condition} | mov r0, c1 | #elif N | mov r0, c2 | #else | ?? | #endif"
        ))
    };
    for condition in ["N * 2 - 1 == 5", "defined N && !defined(M)", "M || (N >= 3)", "-N < 0", "010 == 8"] {
        assert_eq!(chosen(condition), "mov r0, c1", "{condition}");
    }
    for condition in ["M", "N != 3", "1 + 1 > 2"] {
        assert_eq!(chosen(condition), "mov r0, c2", "{condition}");
    }
}

#[test]
fn lines_that_are_left_out_hide_directives_in_comments_and_in_prose() {
    let text = "vs_1_1 | mov r0, c0 | #if 0 | /* | #else | */ | it's not #else | mov r0, c1 | #endif";
    assert_eq!(last_instruction(text), "mov r0, c0");
}

#[test]
fn an_error_shows_its_line_with_a_caret() {
    let error = refuse(lines("ps_2_0 | mov r0, c0 | \tadd r0, r0, q7 ; é").as_bytes());
    assert_eq!(
        error.to_string(),
        "line 3, column 14: expected a register of ps_2_0, found `q7`\n     add r0, r0, q7 ; é\n                 ^"
    );
}

#[test]
fn an_error_of_the_validator_shows_its_line_too() {
    let error = refuse(lines("ps_4_0 | dcl_temps 1 |  |   mov r1.x, l(0)").as_bytes());
    assert_eq!(error.to_string(), "line 4, column 3: r1 needs dcl_temps 2\n      mov r1.x, l(0)\n      ^");
}

#[test]
fn instructions_know_their_source_lines() {
    let shader = accept("ps_2_0 | def c0, 0, 0, 0, 0 | /* a | b */ mov r0, c0 |  | mov oC0, r0");
    assert_eq!([0, 1, 2].map(|index| shader.source_line(index)), [Some(4), Some(6), None]);
}

#[test]
fn mistakes_are_named() {
    assert_refused(&[
        ("", "the file is empty"),
        ("mov r0, c0", "starts with a profile"),
        ("float4 main() : COLOR { return 0; }", "looks like HLSL"),
        ("ps_1_5", "expected a profile"),
        ("ps_2_0 | ps_2_0", "a second profile"),
        ("ps_2_0 | mvo r0, c0", "expected an instruction, found `mvo`"),
        ("ps_2_0 | add r0, c0 | mov r0, c0", "`add` takes 3 operands"),
        ("ps_2_0 | mov r0, c0, c1", "`mov` takes 2 operands"),
        ("ps_2_0 | mov r0 c0", "expected `,`"),
        ("ps_2_0 | mov r0.yx, c0", "in the order xyzw"),
        ("ps_2_0 | mov_fast r0, c0", "`_fast` is not a modifier"),
        ("ps_2_0 | def c0, 0,5, 1, 1, 1", "decimal comma"),
        ("ps_2_0 | def c0, 1e39, 0, 0, 0", "too large for a float"),
        ("ps_2_0 | /* mov r0, c0", "no closing */"),
        ("ps_2_0 | #if 1", "no #endif"),
        ("ps_2_0 | #if 1 | #else | #else | #endif", "comes after the #else"),
        ("ps_2_0 | #if 09 | #endif", "expected a whole number"),
        ("ps_4_0 | printf \"%d apples\", r7.x", "%d apples"),
        ("ps_2_0 | #include \"macros.h\" | mov r0, ONE", "#include is not followed"),
        ("vs_1_1 | mov r0, c[a0.x - 1]", "out of range"),
        ("ps_4_0 | dcl_temps 1 | mov r0.x, l(0,5)", "decimal comma"),
        ("ps_4_0 | dcl_temps 1 | mov r0.x, l(4294967296)", "does not fit in 32 bits"),
        ("ps_4_0 | dcl_temps 1 | if r0.x | endif", "write if_z or if_nz"),
        ("// Input signature: | // Name | // ---- | // TEXCOORD zero | ps_4_0", "a row of the signature"),
    ]);
}
