use crate::harness::{case, cases, fixtures};

const ALL: &str = "vs_1_1 vs_2_0 vs_2_x vs_2_sw vs_3_0 vs_3_sw ps_2_0 ps_2_x ps_2_sw ps_3_0 ps_3_sw";
const FROM_2: &str = "vs_2_0 vs_3_0 ps_2_0 ps_3_0";
const VS: &str = "vs_1_1 vs_2_0 vs_3_0";
const PS: &str = "ps_2_0 ps_3_0";
const PS_1: &str = "ps_1_1 ps_1_2 ps_1_3 ps_1_4";

/// Four rows in `c0` to `c3`.
const MATRIX: &str = "def c0, 1, 0, 0, 10 / def c1, 0, 0, 2, 20 / def c2, 0, 3, 0, 30 / def c3, 1, 1, 1, 1";

cases! {
    mov_swizzles_and_masks: case(ALL, "nop / mov r0, r2 / mov r0.xz, -r1.wzyx").row("1 2 3 4; 9", "-4 9 -2 9");
    add_rounds_to_nearest_even: case(ALL, "add r0, r1, r2")
        .row("1 16777216 16777218 inf; 2 1 1 -inf", "3 16777216 16777220 nan");
    sub_takes_the_second_from_the_first: case(ALL, "sub r0, r1, r2").row("5 0 1 -0; 2 1 1 0", "3 -1 0 -0");
    mul_lets_zero_win: case(ALL, "mul r0, r1, r2")
        .row("2 0 nan -0; 3 -inf 0 1", "6 0 0 -0")
        .row("inf nan 1e-30 1e-40; 2 1 1e-10 inf", "inf nan 0 0");
    mad_rounds_its_product: case(ALL, "mad r0, r1, r2, r3")
        .row("2 0 4097 1; 3 inf 4097 1; 1 5 -16785408 -1", "7 5 0 0");
    rcp_of_zero_is_infinite: case(ALL, "rcp r0, r1.y")
        .row("0 4 0 0", "0.25")
        .row("1", "1")
        .row("0", "inf")
        .row("-inf", "-0");
    rsq_drops_the_sign: case(ALL, "rsq r0, r1.x").row("-4", "0.5").row("1", "1").row("-0", "inf").row("inf", "0");
    scalar_instructions_read_w_by_default: case("vs_1_1", "rcp r0, r1").row("1 2 3 4", "0.25");
    dp3_ignores_w: case(ALL, "dp3 r0, r1, r2").row("1 2 3 nan; 4 5 6 1", "32").row("0 2 3 0; inf 5 6 1", "28");
    dp4_adds_from_the_left: case(ALL, "dp4 r0, r1, r2").row("1 2 3 4; 5 6 7 8", "70").row("1e8 1 -1e8 1; 1", "1");
    dp2add_adds_a_scalar: case(PS, "dp2add r0, r1, r2, r3.z").row("1 2 9 9; 3 4 9 9; 0 0 5 0", "16");
    min_and_max_pick_by_component: case(ALL, "min r0, r1, r2 / max r5, r1, r2")
        .row("1 5 -inf nan; 2 4 0 3", "1 4 -inf 3; 2 5 0 3");
    slt_and_sge_give_one_or_zero: case(VS, "slt r0, r1, r2 / sge r5, r1, r2").row("1 2 3 nan; 2", "1 0 0 0; 0 1 1 0");
    exp_is_base_two: case(ALL, "exp r0, r1.x")
        .row("3", "8")
        .row("-1", "0.5")
        .row("0.5", "~1.41421356")
        .row("-inf", "0");
    log_drops_the_sign: case(ALL, "log r0, r1.x").row("-8", "3").row("10", "~3.32192809").row("0", "-inf");
    logp_is_log: case(VS, "logp r0, r1.x").row("-0.25", "-2").row("0", "-inf");
    expp_splits_its_operand_in_vs_1_1: case("vs_1_1", "expp r0, r1.x")
        .row("2.5", "4 0.5 ~5.65685425 1")
        .row("-0.25", "0.5 0.75 ~0.84089642 1");
    expp_is_exp_from_vs_2_0: case("vs_2_0 vs_3_0", "expp r0, r1.x").row("2.5", "~5.65685425");
    pow_drops_the_sign_of_its_base: case(FROM_2, "pow r0, r1.x, r2.x")
        .row("-2; 3", "8")
        .row("0; 0", "1")
        .row("0; 2", "0")
        .row("9; 0.5", "~3")
        .row("1; inf", "1");
    lit_lights_only_what_faces_the_light: case(VS, "lit r0, r1")
        .row("0.5 0.25 9 2", "1 0.5 0.0625 1")
        .row("-1 0.25 9 2", "1 0 0 1")
        .row("0.5 -1 9 2", "1 0.5 0 1")
        .row("0 1 0 1", "1 0 0 1");
    lit_limits_its_exponent: case(VS, "lit r0, r1 / log r0, r0.z").row("1 2 0 500", "~127.9961");
    dst_builds_the_attenuation_vector: case(VS, "dst r0, r1, r2").row("9 4 4 9; 9 0.5 9 0.5", "1 2 4 0.5");
    lrp_blends_from_the_third_to_the_second: case(FROM_2, "lrp r0, r1, r2, r3").row("0 1 0.25 2; 8; 4", "4 8 5 12");
    frc_is_never_negative_or_one: case(FROM_2, "frc r0, r1").row("1.25 -1.25 3 -1e-10", "0.25 0.75 0 0x3f7fffff");
    frc_writes_x_and_y_in_vs_1_1: case("vs_1_1", "frc r0.xy, r1").row("1.25 -1.25 3.5 3.5", "0.25 0.75 0 0");
    m4x4_takes_four_rows: case(ALL, &format!("{MATRIX} / m4x4 r0, r1, c0")).row("1 2 3 1", "11 26 36 7");
    m4x3_takes_three_rows: case(ALL, &format!("{MATRIX} / m4x3 r0.xyz, r1, c0")).row("1 2 3 1", "11 26 36 0");
    m3x4_ignores_w: case(ALL, &format!("{MATRIX} / m3x4 r0, r1, c0")).row("1 2 3 1", "1 6 6 6");
    m3x3_ignores_w: case(ALL, &format!("{MATRIX} / m3x3 r0.xyz, r1, c0")).row("1 2 3 1", "1 6 6 0");
    m3x2_takes_two_rows: case(ALL, &format!("{MATRIX} / m3x2 r0.xy, r1, c0")).row("1 2 3 1", "1 6 0 0");
    a_mask_does_not_widen_a_cross_product_or_a_matrix_product:
        case(FROM_2, &format!("{MATRIX} / mov r0, r3 / mov r5, r3 / crs r0, r1, r2 / m4x3 r5, r1, c0"))
        .row("1 2 3 1; 4 5 6 9; 7", "-3 6 -3 7; 11 26 36 7");
    crs_is_right_handed: case(FROM_2, "crs r0.xyz, r1, r2").row("1 2 3 9; 4 5 6 9", "-3 6 -3 0");
    sgn_of_zero_is_zero: case("vs_2_0 vs_3_0", "sgn r0, r1, r6, r7").row("-3 0 -0 0.1", "-1 0 0 1");
    abs_clears_the_sign: case(FROM_2, "abs r0, r1").row("-1 2 -0 -inf", "1 2 0 inf");
    nrm_scales_w_and_keeps_a_zero_vector: case(FROM_2, "nrm r0, r1").row("0 3 4 10", "0 ~0.6 ~0.8 ~2").row("0", "0");
    cmp_counts_zero_as_positive: case(PS, "cmp r0, r1, r2, r3").row("-0.6 0.6 -0 nan; 1; 2", "2 1 1 2");
    saturation_sends_nan_to_zero: case("vs_3_0 ps_2_0 ps_3_0", "mov_sat r0, r1").row("-1 0.5 2 nan", "0 0.5 1 0");
    abs_comes_before_negation: case("vs_3_0 ps_3_0", "add r0, -r1_abs, r2_abs").row("-1 1 -1 1; -4 -4 4 4", "3");
    partial_precision_loses_nothing: case(PS, "add_pp r0, r1, r2").row("1; 1.1920929e-7", "1.0000001");
    dsx_and_dsy_use_the_top_row_and_left_column: case("ps_2_x ps_3_0", "dsx r0, r1 / dsy r5, r1").quad()
        .row("1", "2; 6").row("3", "2; 6").row("7", "2; 6").row("20", "2; 6");
    colours_are_clamped_before_vs_3_0: case("vs_1_1 vs_2_0", "mov oD0, r1").row("-1 0.5 2 1", "0 0.5 1 1");
    vpos_is_whole_and_vface_has_a_sign:
        case("ps_3_0", "dcl vPos.xy / dcl vFace / mov r0.xy, vPos / cmp r5, vFace, r1.z, r1.w")
        .row("0.5 7.5 10 20", "0 7 0 0; 10").row("0 0.5 10 20", "-0.5 0 0 0; 20");
    mova_rounds_to_nearest: case("vs_2_0 vs_3_0", "mova a0.xy, r1 / mov r0, c[a0.x + 4] / mov r5, c[a0.y + 4]")
        .with(fixtures::numbered_constants).row("1.6 -2.4 0 0", "6; 2").row("2.5 -0.4 0 0", "6; 4");
    mov_to_a0_floors_in_vs_1_1: case("vs_1_1", "mov a0.x, r1.x / mov r0, c[a0.x + 4]")
        .with(fixtures::numbered_constants).row("1.6", "5").row("-0.4", "3");
    def_wins_also_in_relative_reads:
        case("vs_2_0 vs_3_0", "def c3, 7, 7, 7, 7 / mova a0.x, r1.x / mov r0, c[a0.x] / mov r5, c3")
        .with(fixtures::numbered_constants).row("3", "7; 7").row("4", "4; 7");
    a_matrix_may_be_addressed_relatively: case("vs_2_0 vs_3_0", "mova a0.x, r1.x / m4x3 r0.xyz, r2, c[a0.x + 1]")
        .with(fixtures::numbered_constants).row("2; 1 0 0 1", "6 8 10 0").row("0; 1 0 0 0", "1 2 3 0");

    ps_1_constants_are_clamped_before_modifiers: case(PS_1, "mov r0, c0 / add r0, r0, -c1")
        .row("2 -2 0.5 1; 0 0 -3 0.75", "1 -1 _ 0.25");
    ps_1_has_a_sub_of_its_own: case(PS_1, "sub r0, c0, c1").row("1; 0.25", "0.75");
    ps_1_colours_are_clamped: case(PS_1, "mad_d2 r0, v0, c1, c2").row("2 -2 0.5 1; 1; 1", "1 0.5 0.75 1");
    ps_1_sources_take_modifiers: case(PS_1, "mov r0.rgb, v0_bx2 / +mov r0.a, 1-v0")
        .row("0.5 0.75 1 0.25", "0 0.5 1 0.75");
    ps_1_bias_comes_before_negation: case(PS_1, "mov r0, -v0_bias").row("0 0.25 0.125 0.375", "0.5 0.25 0.375 0.125");
    ps_1_4_doubles_a_source: case("ps_1_4", "mov r1, c0 / mov r0, r1_x2").row("0.25", "0.5");
    ps_1_shift_comes_before_saturation: case(PS_1, "mov_x4_sat r1, v0 / mov_d2 r0, r1")
        .row("0.125 0.5 0 1", "0.25 0.5 0 0.5");
    ps_1_temporaries_reach_eight: case("ps_1_4", "mov_x8 r1, c0 / add r1, r1, r1 / mov_d8 r1, r1 / mov_d2 r0, r1")
        .row("1 0.25 0 0.5", "0.5 0.25 0 0.5");
    ps_1_arithmetic_matches_later_models: case(PS_1, "dp3 r1, c0, c1 / lrp r0, c0, r1, c1 / mul r0, r0, c0")
        .row("0.5; 0.5", "0.3125");
    co_issued_instructions_read_before_either_writes: case(PS_1, "mov r0, c0 / mov r0.rgb, r0.a / +mov r0.a, r0.b")
        .row("0 0 0.25 0.75", "0.75 0.75 0.75 0.25");
    cnd_tests_alpha_before_ps_1_4: case("ps_1_1 ps_1_3", "mov r0, c0 / cnd r0, r0.a, c1, c2")
        .row("0 0 0 0.6; 1; 0.25", "1")
        .row("1 1 1 0.5; 1; 0.25", "0.25");
    cnd_tests_each_component_in_ps_1_4: case("ps_1_4", "mov r0, c0 / cnd r0, r0, c1, c2")
        .row("0.4 0.5 0.6 -1; 1; 0.25", "0.25 0.25 1 0.25");
    bem_adds_the_transformed_offset:
        case("ps_1_4", "mov r2, c1 / bem r1.rg, c0, r2 / phase / mov r0, c0 / mov r0.rg, r1")
        .with(fixtures::bump).row("0.25 0.5 0 0; 1 0.5 0 0", "0.5625 0.75 0 0");
}
