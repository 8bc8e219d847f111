use crate::harness::{case, cases, fixtures};

const ALL: &str = "vs_4_0 ps_4_1 ps_5_0";
const STRIP: &str = "dcl_outputtopology trianglestrip / dcl_output o0.xyzw";
const STREAMS: &str = "dcl_stream m0 / dcl_outputtopology pointlist / dcl_output o0.xyzw
    dcl_stream m1 / dcl_outputtopology pointlist / dcl_output o0.xyzw";

cases! {
    if_tests_bits:
        case(ALL, "if_nz r1.x / mov r0, l(1.0) / else / mov r0, l(2.0) / endif / if_z r1.x / mov r5, l(3.0) / endif")
        .row("0", "2; 3").row("-0", "1; 0").row("#1", "1; 0");
    breakc_leaves_a_loop: case(ALL, "loop / breakc_z r1.x / iadd r0, r0, r1 / iadd r1, r1, l(-1) / endloop")
        .row("#0", "#0").row("#4", "#10").row("#100", "#5050");
    break_leaves_the_innermost_loop:
        case(ALL, "loop / loop / iadd r0, r0, l(1) / break / endloop / iadd r1, r1, l(-1) / if_z r1.x / break
        endif / endloop")
        .row("#1", "#1").row("#5", "#5");
    continue_starts_the_next_iteration: case(ALL, "
        loop / breakc_z r1.x / iadd r1, r1, l(-1) / and r2.x, r1.x, l(1) / continuec_nz r2.x
        iadd r0, r0, r1 / if_nz r1.x / continue / endif / iadd r5, r5, l(1) / endloop")
        .row("#7", "#12; #1").row("#2", "#0; #1").row("#0", "#0; #0");
    switch_finds_its_case_or_the_default: case(ALL, "
        switch r1.x / case l(1) / case l(-2) / mov r0, l(1.0) / break / default / case l(3) / mov r0, l(2.0) / break
        case l(4) / mov r0, l(3.0) / break / endswitch")
        .row("#1", "1").row("#-2", "1").row("#3", "2").row("#4", "3").row("#9", "2");
    switch_without_a_match_does_nothing: case(ALL, "switch r1.x / case l(1) / mov r0, l(1.0) / break / endswitch")
        .row("#1", "1")
        .row("#2", "0");
    a_case_of_model_4_falls_through:
        case("vs_4_0", "switch r1.x / case l(1) / iadd r0, r0, l(1) / case l(2) / iadd r0, r0, l(2) / break
        endswitch")
        .row("#1", "#3").row("#2", "#2");
    continue_passes_through_a_switch: case(ALL, "
        loop / breakc_z r1.x / iadd r1, r1, l(-1) / switch r1.x / case l(1) / continue / default / break / endswitch
        iadd r0, r0, l(1) / endloop")
        .row("#1", "#1").row("#4", "#3");
    call_returns_to_its_caller:
        case(ALL, "call l0 / callc_nz r1.x, l0 / label l0 / call l1 / iadd r0, r0, l(1) / ret / label l1
        ishl r0, r0, l(4) / ret")
        .row("F", "0x1").row("T", "0x11");
    retc_leaves_a_subroutine_from_inside_a_loop: case(ALL, "
        call l0 / mov r5, l(1.0) / label l0 / loop / retc_z r1.x / iadd r0, r0, l(2) / iadd r1, r1, l(-1) / endloop
        ret")
        .row("#0", "#0; 1").row("#3", "#6; 1");
    a_negated_condition_is_an_integer: case(ALL, "if_nz -r1.x / mov r0, l(1.0) / endif").row("#0", "0").row("#5", "1");
    the_first_of_two_results_does_not_move_the_second: case(ALL, "
        dcl_indexableTemp x0[3], 4 / mov x0[0], l(0) / mov x0[2], l(0) / udiv r1.x, x0[r1.x + 0], l(7), l(3)
        mov r0, x0[0] / mov r5, x0[2]")
        .row("#0", "#1; #0");
    ret_ends_the_shader_with_its_outputs_so_far: case(ALL, "mov o0, l(1.0) / if_nz r1.x / ret / endif / mov r0, l(2.0)")
        .row("T", "1")
        .row("F", "2");
    discard_tests_bits: case("ps_4_0 ps_5_0", "discard_nz r1.x / discard_z r1.y / mov r0, l(1.0)")
        .row("0 #1 0 0", "1")
        .row("-0 #1 0 0", "discarded")
        .row("0", "discarded");
    a_discarded_pixel_still_feeds_derivatives:
        case("ps_4_0", "discard_nz r1.y / mul r2, r1.x, l(2.0) / deriv_rtx r0, r2")
        .quad()
        .row("1 F 0 0", "8").row("5 T 0 0", "discarded").row("0", "8").row("0", "8");
    debugger_instructions_do_nothing: case(ALL, "abort / debug_break / mov r0, r1").row("1", "1");
    constant_buffers_take_relative_indices:
        case(ALL, "dcl_constantbuffer cb0[16], dynamicIndexed / mov r0, cb0[r1.y + 2] / mov r5, cb0[7]")
        .with(fixtures::numbered_constants).row("#3", "5; 7").row("#-1", "1; 7");
    the_immediate_constant_buffer_is_indexed:
        case(ALL, "dcl_immediateConstantBuffer { { 1.0, 2.0, 3.0, 4.0}, { 5, 6, 7, 8} } / mov r0, icb[r1.x + 0].wzyx")
        .row("#0", "4 3 2 1").row("#1", "#8 #7 #6 #5");
    indexable_temporaries_are_written_and_read: case(ALL, "
        dcl_indexableTemp x0[3], 4 / mov x0[0], l(1.0) / mov x0[1], l(2.0) / mov x0[2], l(3.0)
        mov x0[r1.x + 0].xz, l(9.0) / mov r0, x0[r1.y + 1] / mov r5, x0[0]")
        .row("#0", "2; 9 1 9 1").row("#2 #1 0 0", "9 3 9 3; 1");
    outputs_take_relative_indices:
        case("vs_4_0", "dcl_output o2.xyzw / dcl_output o3.xyzw / dcl_indexrange o2.xyzw 2 / mov o[r1.x + 2], l(5.0)")
        .row("#0", "0; 0; 5; 0").row("#1", "0; 0; 0; 5");

    emit_and_cut_build_strips:
        case("gs_4_0 gs_4_1", &format!("{STRIP} / mov o0, r1 / emit / mov o0, r2 / emit / cut / mov o0, r3
        emit_then_cut"))
        .row("1; 2; 3", "1; 2; T; 3; T");
    each_invocation_emits_its_own_number_of_vertices:
        case("gs_4_0", &format!("{STRIP} / loop / breakc_z r1.x / mov o0, r1 / emit / iadd r1, r1, l(-1) / endloop"))
        .row("#0", "").row("#2", "#2; #1").row("#6", "#6; #5; #4; #3");
    only_stream_0_is_drawn: case("gs_5_0", &format!("{STREAMS}
        mov o0, r1 / emit_stream m0 / cut_stream m1 / mov o0, r2 / emit_stream m1 / emit_then_cut_stream m0
        mov o0, r3 / emit_stream m0 / cut_stream m0"))
        .row("1; 2; 3", "1; 2; T; 3; T");
}
