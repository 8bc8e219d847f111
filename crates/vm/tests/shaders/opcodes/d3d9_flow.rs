use crate::harness::{case, cases, fixtures};

const STATIC: &str = "vs_2_0 vs_2_x vs_3_0 ps_2_x ps_3_0";
const DYNAMIC: &str = "vs_2_x vs_3_0 ps_2_x ps_3_0";
const LOOPS: &str = "vs_2_0 vs_3_0";

cases! {
    if_follows_a_boolean:
        case(STATIC, "defb b0, true / if b0 / mov r0, r1 / else / mov r0, r2 / endif / if b1 / mov r5, r1 / else
        mov r5, r2 / endif")
        .row("1; 2", "1; 2");
    a_loop_count_follows_its_swizzle: case(STATIC, "defi i0, 9, 0, 0, 2 / rep i0.w / add r0, r0, r1 / endrep")
        .row("1", "2");
    the_host_sets_booleans_and_integers: case(STATIC, "if b1 / rep i1 / add r0, r0, r1 / endrep / endif")
        .with(|bindings| bindings.slots_mut().booleans = vec![false, true])
        .with(|bindings| bindings.slots_mut().integers = vec![[9; 4], [5, 0, 0, 0]])
        .row("2", "10");
    if_compares_two_scalars: case(DYNAMIC, "if_gt r1.x, r1.y / mov r0, r1.z / else / mov r0, r1.w / endif")
        .row("2 1 7 8", "7").row("1 1 7 8", "8").row("nan 1 7 8", "8");
    setp_has_six_comparisons: case(DYNAMIC, "
        setp_gt p0.x, r1.x, r1.y / setp_eq p0.y, r1.x, r1.y / setp_ge p0.z, r1.x, r1.y / (p0) mov r0.xyz, r1.w
        setp_lt p0.x, r1.x, r1.y / setp_ne p0.y, r1.x, r1.y / setp_le p0.z, r1.x, r1.y / (p0) mov r5.xyz, r1.w")
        .row("1 2 0 1", "0; 1 1 1 0")
        .row("0 -0 0 1", "0 1 1 0; 0 0 1 0")
        .row("2 1 0 1", "1 0 1 0; 0 1 0 0")
        .row("nan 1 0 1", "0; 0 1 0 0");
    predicates_negate_and_replicate: case(DYNAMIC, "setp_gt p0, r1, r2 / (!p0) mov r0, r2 / (p0.y) mov r5, r2")
        .row("9 0 9 0; 5", "0 5 0 5; 0").row("0 9 0 0; 5", "5 0 5 5; 5");
    if_follows_a_predicate: case(DYNAMIC, "setp_lt p0, r1, r2 / if !p0.z / mov r0, r2 / endif")
        .row("0 0 9 0; 5", "5")
        .row("9 9 0 9; 5", "0");
    rep_runs_its_count:
        case(STATIC, "defi i0, 3, 0, 0, 0 / defi i1, 0, 0, 0, 0 / rep i0 / add r0, r0, r1 / endrep / rep i1
        mov r5, r1 / endrep")
        .row("2", "6; 0");
    loop_steps_its_counter: case(LOOPS, "defi i0, 3, 9, -4, 0 / loop aL, i0 / mad r0, r0, r1, c[aL + 1] / endloop")
        .with(fixtures::numbered_constants).row("10", "1062");
    an_inner_loop_gives_the_counter_back: case("vs_3_0", "
        defi i0, 2, 1, 1, 0 / defi i1, 2, 5, 2, 0
        loop aL, i0 / loop aL, i1 / add r5, r5, c[aL] / endloop / rep i1 / mad r0, r0, r1, c[aL] / endrep / endloop")
        .with(fixtures::numbered_constants).row("10", "1122; 24");
    the_counter_indexes_inputs:
        case("ps_3_0", "dcl_texcoord4 v4 / dcl_texcoord5 v5 / defi i0, 2, 1, 1, 0 / loop aL, i0
        add r0, r0, v[aL + 3] / endloop")
        .with_input(|port| matches!(port.name, weft3d_vm::Name::Semantic(_, 4..)).then_some(1.5f32.to_bits()))
        .row("0", "3");
    the_counter_indexes_outputs:
        case("vs_3_0", "dcl_texcoord2 o2 / dcl_texcoord3 o3 / defi i0, 2, 2, 1, 0 / loop aL, i0 / add r1, r1, r1
        mov o[aL], r1 / endloop")
        .row("1", "0; 0; 2; 4");
    break_leaves_the_innermost_loop: case(DYNAMIC, "
        defi i0, 3, 0, 0, 0 / rep i0 / rep i0 / add r0, r0, r1 / if_gt r1.x, r2.x / break / endif / endrep
        add r5, r5, r1 / endrep")
        .row("1; 0", "3; 3").row("1; 2", "9; 3");
    break_compares_two_scalars:
        case(DYNAMIC, "defi i0, 10, 0, 0, 0 / rep i0 / break_ge r0.x, r2.x / add r0, r0, r1 / endrep")
        .row("1; 0", "0").row("1; 4", "4").row("1; 99", "10");
    breakp_follows_a_predicate:
        case(DYNAMIC, "defi i0, 10, 0, 0, 0 / rep i0 / add r0, r0, r1 / setp_lt p0, r0, r2 / breakp !p0.w / endrep")
        .row("1; 9 9 9 2", "2").row("1; 0 0 0 7", "7");
    call_returns_to_its_caller: case(STATIC, "call l1 / add r0, r0, r2 / call l1 / label l1 / mad r0, r0, r1, r1 / ret")
        .row("2; 1", "8");
    callnz_follows_a_boolean:
        case(STATIC, "defb b0, true / callnz l0, b0 / callnz l0, b1 / label l0 / add r0, r0, r1 / ret")
        .row("2", "2");
    callnz_follows_a_predicate: case(DYNAMIC, "setp_gt p0, r1, r2 / callnz l0, p0.y / label l0 / mov r0, r2 / ret")
        .row("0 9 0 0; 5", "5")
        .row("9 0 9 9; 5", "0");
    a_subroutine_sees_the_counter_of_its_caller:
        case("vs_3_0", "defi i0, 2, 3, 1, 0 / loop aL, i0 / call l0 / endloop / label l0 / mad r0, r0, r1, c[aL] / ret")
        .with(fixtures::numbered_constants).row("10", "34");
}
