//! What the validator refuses, and what it lets through although the documentation forbids it.

use crate::{accept, assert_refused};

#[test]
fn what_compilers_and_games_emit_is_accepted() {
    for source in [
        "ps_3_0 | dcl_texcoord v2 | texkill v2",
        "ps_2_0 | mad r0, c0, c1, c2 | mov oC0, r5.yzwx",
        "vs_1_1 | mov oD0, c[a0.x + 5] | rcp r0, c0",
        "vs_2_0 | call l0 | ret | label l0 | mov r0, c0[aL] | ret",
        "ps_4_0 | dcl_constantbuffer cb0[1] | dcl_temps 1 | mov r0, cb0[7]",
        "ps_4_0 | dcl_input_ps linear v0.x | dcl_output o0.xyzw | mov o0, v0.xyzw",
    ] {
        assert!(accept(source).instruction_count() > 0);
    }
}

#[test]
fn an_instruction_belongs_to_its_profiles() {
    assert_refused(&[
        ("ps_2_0 | dsx r0, r1", "dsx does not exist in ps_2_0, only in ps_2_x to ps_3_sw"),
        ("vs_1_1 | tex r0", "tex does not exist in vs_1_1"),
        ("vs_4_0 | discard_nz l(1)", "discard does not exist in vs_4_0, only in ps_4_0 to ps_5_0"),
        ("ps_4_1 | dcl_temps 1 | rcp r0, r0", "rcp does not exist in ps_4_1"),
    ]);
}

#[test]
fn registers_of_models_1_to_3_exist_and_suit_their_place() {
    assert_refused(&[
        ("ps_3_0 | mov r32, c0", "whose last such register is r31"),
        ("ps_3_0 | mov r0, c224", "whose last such register is c223"),
        ("ps_1_1 | mov r0, c8", "whose last such register is c7"),
        ("ps_2_0 | m4x4 r0, r1, c29", "c32 is past the limit"),
        ("vs_2_0 | mov oC0, c0", "vs_2_0 has no register oC0"),
        ("ps_2_0 | mov r0, t0", "t0 is used without a dcl"),
        ("ps_2_0 | texld r0, r0, s0", "s0 is used without a dcl"),
        ("ps_2_0 | texld r0, r0, c0", "needs a sampler"),
        ("ps_2_0 | mov c0, r0", "cannot have c0 as its destination"),
        ("vs_2_0 | mov oFog.yw, c0", "oFog has only an x"),
        ("vs_2_0 | mov r0, oPos", "cannot read oPos"),
        ("vs_2_0 | mov a0.x, c0", "written with mova"),
        ("vs_1_1 | mov r0, c0[a0.y]", "only with a0.x"),
        ("vs_3_0 | mov r0, r1[aL]", "cannot be indexed"),
        ("vs_3_0 | dcl v0", "needs a usage"),
        ("vs_3_0 | dcl_position v0 | dcl_normal v0.x", "already declared"),
        ("vs_3_0 | dcl_position o0 | dcl_position o1", "another output has this usage"),
        ("ps_2_0 | mov r0, r0_bx2", "cannot have the modifier"),
        ("ps_2_0 | mov_x2 r0, r0", "can scale a result"),
        ("ps_1_1 | tex_x2 t0", "tex cannot scale its result"),
        ("ps_1_4 | texcrd_d2 r0.xyz, t0", "texcrd cannot scale its result"),
    ]);
}

#[test]
fn ps_1_instructions_have_their_neighbours() {
    assert_refused(&[
        ("ps_1_1 | +mov r0.a, c0", "co-issue pairs exactly two"),
        ("ps_1_1 | mov r0.rgb, c0 | +mov r0.a, c0 | +mov r1.a, c0", "co-issue pairs exactly two"),
        ("ps_1_1 | tex t0 | texm3x2tex t1, t0", "must follow one texm3x2pad"),
        ("ps_1_1 | tex t0 | texm3x3pad t1, t0 | texm3x3tex t2, t0", "must follow two texm3x3pad"),
        ("ps_1_1 | tex t0 | texm3x3pad t0, t0 | texm3x3pad t2, t0 | texm3x3vspec t3, t0", "the next t# register"),
        ("ps_1_1 | tex t0 | texm3x2pad t1, t0 | texm3x2tex t3, t0", "the next t# register"),
        ("ps_1_1 | tex t0 | texm3x3pad t1, t0 | texm3x2pad t2, t0 | texm3x2tex t3, t0", "a texm3x3 instruction"),
        ("ps_1_1 | tex t0 | texm3x2pad t1, t0", "a texm3x2tex or texm3x2depth"),
        ("ps_1_4 | phase | phase", "at most one phase"),
    ]);
}

#[test]
fn flow_control_is_structured() {
    assert_refused(&[
        ("vs_3_0 | if b0", "this if has no endif"),
        ("vs_3_0 | endif", "this endif has no if"),
        ("vs_3_0 | if b0 | else | else | endif", "already has an else"),
        ("vs_3_0 | rep i0 | if b0 | endrep | endif", "expected endif before this endrep"),
        ("vs_3_0 | break", "no loop or switch to leave"),
        ("vs_3_0 | if b0 | ret | endif", "ret cannot stand inside"),
        ("vs_3_0 | if b0 | label l0 | endif", "this if has no endif"),
        ("vs_3_0 | rep i0 | call l0 | endrep | ret | label l0 | break | ret", "no loop or switch to leave"),
        ("ps_4_0 | switch l(0) | nop | endswitch", "must start with case or default"),
        ("ps_4_0 | switch l(0) | case l(1) | case l(1) | endswitch", "already has this case"),
        ("ps_4_0 | switch l(0) | default | continue | endswitch", "not inside a loop"),
        ("ps_4_0 | dcl_temps 1 | switch l(0) | case r0.x | endswitch", "case takes a literal"),
    ]);
}

#[test]
fn calls_have_labels_and_never_recurse() {
    assert_refused(&[
        ("vs_3_0 | call l3", "there is no label l3"),
        ("vs_3_0 | ret | label l0 | ret | label l0 | ret", "already defined"),
        ("vs_3_0 | ret | label l0 | call l0 | ret", "recursive"),
        ("ps_4_0 | call l0 | ret | label l0 | call l1 | ret | label l1 | callc_z l(1), l0 | ret", "recursive"),
    ]);
}

#[test]
fn registers_of_models_4_and_5_are_declared_and_suit_their_place() {
    let start = "ps_5_0 | dcl_temps 1 | dcl_indexableTemp x0[2], 4 | dcl_sampler s0 | dcl_resource_buffer (float) t0 \
                 | dcl_output o0.xyzw";
    for (statement, words) in [
        ("mov r0, v0", "v0.xyzw is not declared"),
        ("mov r0, cb0[0]", "is not declared"),
        ("mov r0, icb[r0.x]", "is not declared"),
        ("mov oDepth, r0.x", "oDepth is not declared"),
        ("mov r0, x0[2]", "x0 has 2 elements"),
        ("mov r0, r[r0.x]", "does not have the indices"),
        ("mov r0, x0[o0.x]", "cannot be an index"),
        ("mov r0, o0", "expected a value that can be read"),
        ("mov l(0), r0", "cannot be written"),
        ("iadd_sat r0, r0, r0", "iadd cannot saturate"),
        ("iadd r0, |r0|, r0", "only a float has an absolute value"),
        ("sample r0, r0, t0, s0", "sample cannot read t0, which is a buffer"),
        ("ld_aoffimmi(8,0,0) r0, r0, t0", "from -8 to 7"),
        ("dmov r0.x, r0", "a double is written to"),
        ("dmov r0, r0.yzwx", "a double is read with"),
        ("dcl_temps 2", "only once"),
        ("dcl_sampler s0", "s0 is already declared"),
        ("dcl_input v0.x", "with dcl_input_ps"),
        ("dcl_maxout 1", "only a geometry shader"),
    ] {
        assert_refused(&[(&format!("{start} | {statement}"), words)]);
    }
}

#[test]
fn a_geometry_shader_declares_its_primitives() {
    let whole = "gs_4_0 | dcl_inputprimitive line | dcl_outputtopology pointlist | dcl_maxout 1 | dcl_input v[2][0].x";
    assert_refused(&[
        (&whole.replace("dcl_inputprimitive line", ""), "needs dcl_inputprimitive"),
        (&whole.replace("dcl_outputtopology pointlist", ""), "needs dcl_outputtopology"),
        (&whole.replace("dcl_maxout 1", ""), "needs dcl_maxout"),
        (&format!("{whole} | if_z v[2][0].x | endif"), "has 2 vertices"),
    ]);
}

#[test]
fn signatures_agree_with_the_declarations() {
    let table = |rows: &str| {
        format!("// Output signature: | // Name | // ---- | {rows} | vs_4_0 | dcl_output_siv o1.xyzw, position")
    };
    accept(&table("// SV_Position 0 xyzw 1 POS float xyzw"));
    assert_refused(&[
        (&table("// SV_Position 0 xyzw 0 POS float xyzw"), "no element for o1.xyzw"),
        (&table("// COLOR 0 xyzw 1 NONE float xyzw"), "does not have SV_Position"),
        (&table("// A 0 xy 1 NONE float xy | // B 0 yz 1 NONE float yz"), "B0 overlaps"),
        (&table("// A 0 xy 2 NONE float xy | // a 0 xy 3 NONE float xy"), "has a0 twice"),
        (&table("// A 0 xyzw 1 POS float xyzw | // B 1 xyzw 2 POS float xyzw"), "has SV_Position0 twice"),
        (&table("// SV_Target 0 xyzw 1 TARGET float xyzw"), "cannot be an output of vs_4_0"),
    ]);
}
