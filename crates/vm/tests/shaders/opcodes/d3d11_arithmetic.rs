use crate::harness::{case, cases};

const ALL: &str = "vs_4_0 ps_4_1 ps_5_0";
const FROM_5: &str = "vs_5_0 ps_5_0";
const DOUBLES: &str = "dcl_globalFlags refactoringAllowed | enableDoublePrecisionFloatOps | enable11_1DoubleExtensions";

fn doubles(body: &str) -> crate::harness::Case {
    case(FROM_5, &format!("{DOUBLES} / {body}"))
}

cases! {
    mov_keeps_every_bit: case(ALL, "nop / mov r0, r1.wzyx").row("1e-40 0xffc12345 -0 #7", "#7 -0 0xffc12345 1e-40");
    modifiers_of_mov_are_float_ones: case(ALL, "mov r0, -|r1| / mov_sat r5, r1")
        .row("-2 0.5 inf nan", "-2 -0.5 -inf _; 0 0.5 1 0");
    movc_tests_bits: case(ALL, "movc r0, r1, r2, -r3").row("0 -0 #1 nan; 1e-40; 2", "-2 1e-40 1e-40 1e-40");
    swapc_swaps_where_the_condition_holds: case(FROM_5, "mov r0, r2 / mov r5, r3 / swapc r0, r5, r1, r0, r5")
        .row("F T #2 F; 1; 2", "1 2 2 1; 2 1 1 2");
    add_flushes_denormals: case(ALL, "add r0, r1, r2").row("1 1e-40 -2e-38 inf; 2 0 1.5e-38 -inf", "3 0 -0 nan");
    mul_of_zero_and_infinity_is_nan: case(ALL, "mul r0, r1, r2")
        .row("2 0 -1e-30 1e30; 3 inf 1e-10 1e30", "6 nan -0 inf");
    mad_rounds_its_product: case(ALL, "mad r0, r1, r2, r3")
        .row("2 0 4097 1; 3 inf 4097 1; 1 5 -16785408 -1", "7 nan 0 0");
    div_by_zero_is_infinite: case(ALL, "div r0, r1, r2").row("1 -1 0 inf; 4 0 0 inf", "0.25 -inf nan nan");
    dot_products_have_three_lengths: case(ALL, "dp2 r0.x, r1, r2 / dp3 r0.yz, r1, r2 / dp4 r0.w, r1, r2")
        .row("1 2 3 4; 5 6 7 8", "17 38 38 70");
    min_and_max_skip_a_nan: case(ALL, "min r0, r1, r2 / max r5, r1, r2")
        .row("1 nan 3 nan; 2 5 nan nan", "1 5 3 nan; 2 5 3 nan");
    rcp_keeps_the_sign_of_zero: case(FROM_5, "rcp r0, r1").row("4 -0 1e-40 -inf", "0.25 -inf inf -0");
    rsq_of_a_negative_is_nan: case(ALL, "rsq r0, r1").row("4 -4 -0 inf", "0.5 nan -inf 0");
    sqrt_of_a_negative_is_nan: case(ALL, "sqrt r0, r1").row("9 -1 -1e-40 inf", "3 nan -0 inf");
    exp_is_base_two: case(ALL, "exp r0, r1").row("3 -inf inf 0.5", "8 0 inf ~1.41421356");
    log_of_a_negative_is_nan: case(ALL, "log r0, r1").row("8 -1 -0 10", "3 nan -inf ~3.32192809");
    frc_lies_below_one: case(ALL, "frc r0, r1")
        .row("1.25 -1.25 -1e-10 inf", "0.25 0.75 0x3f7fffff nan")
        .row("-0 -1e-40 1e30 nan", "0 0 0 nan");
    round_ne_and_round_z_keep_the_sign: case(ALL, "round_ne r0, r1 / round_z r5, r1")
        .row("0.5 1.5 -2.5 -0.4", "0 2 -2 -0; 0 1 -2 -0")
        .row("8388609 -inf nan 1e30", "8388609 -inf nan 1e30; 8388609 -inf nan 1e30");
    round_ni_and_round_pi_flush_denormals: case(ALL, "round_ni r0, r1 / round_pi r5, r1")
        .row("1.5 -0.5 -1e-40 1e-40", "1 -1 -0 0; 2 -0 -0 0");
    only_ne_holds_with_a_nan: case(ALL, "eq r0, r1, r2 / ne r5, r1, r2")
        .row("1 0 nan 1e-40; 2 -0 nan 0", "F T F T; T F T F");
    lt_and_ge_fail_with_a_nan: case(ALL, "lt r0, r1, r2 / ge r5, r1, r2").row("1 2 3 nan; 2", "T F F F; F T T F");
    ftoi_truncates_and_saturates: case(ALL, "ftoi r0, r1")
        .row("1.9 -1.9 nan inf", "#1 #-1 #0 0x7fffffff")
        .row("-inf 2147483648 -3e9 2147483520", "0x80000000 0x7fffffff 0x80000000 #2147483520");
    ftou_truncates_and_saturates: case(ALL, "ftou r0, r1")
        .row("1.9 -1 nan inf", "#1 #0 #0 T")
        .row("3e9 4294967296 -0.5 2147483648", "#3000000000 T #0 0x80000000");
    itof_and_utof_round_to_nearest_even: case(ALL, "itof r0, r1 / utof r5, r1")
        .row("#3 #-1 #16777217 0x80000081", "3 -1 16777216 -2147483520; 3 4294967296 16777216 2147483904");
    f32tof16_rounds_toward_zero: case(FROM_5, "f32tof16 r0, r1")
        .row("1 -1.0009 1e6 inf", "0x3c00 0xbc00 0x7bff 0x7c00")
        .row("6e-8 -5e-8 6.1e-5 65504", "0x1 0x8000 0x3ff 0x7bff");
    f16tof32_reads_the_low_half: case(FROM_5, "f16tof32 r0, r1")
        .row("0xffff3c00 0x8001 0xfc00 0x7e01", "1 -5.9604645e-8 -inf nan");
    logic_works_on_bits: case(ALL, "and r0.x, r1, r2 / or r0.y, r1, r2 / xor r0.z, r1, r2 / not r0.w, r1")
        .row("0xc; 0xa", "0x8 0xe 0x6 0xfffffff3");
    iadd_wraps_and_negates_by_complement: case(ALL, "iadd r0, r1, -r2 / ineg r5, r1")
        .row("#5 0x7fffffff 0x80000000 #0; #7 #-1 #0 #0", "#-2 0x80000000 0x80000000 #0; #-5 0x80000001 0x80000000 #0");
    imad_and_umad_keep_the_low_bits: case(ALL, "imad r0, r1, r2, r3 / umad r5, r1, r2, r3")
        .row("#-2 0x10000 #3 #0; #3 0x10001 #4 #9; #1", "#-5 0x10001 #13 #1; #-5 0x10001 #13 #1");
    imul_gives_the_high_half_first: case(ALL, "imul r0, r5, r1, r2")
        .row("#-2 0x10000 #-1 0x80000000; #3 0x10000 #-1 0x80000000", "#-1 #1 #0 0x40000000; #-6 #0 #1 #0");
    umul_gives_the_high_half_first: case(ALL, "umul r0, r5, r1, r2")
        .row("#-2 0x10000 #-1 #2; #3 0x10000 #-1 #3", "#2 #1 #-2 #0; #-6 #0 #1 #6");
    udiv_gives_the_quotient_first: case(ALL, "udiv r0, r5, r1, r2")
        .row("#7 #-1 #3 #-2; #2 #3 #0 #-1", "#3 0x55555555 T #0; #1 #0 T #-2");
    uaddc_carries: case(FROM_5, "uaddc r0, r5, r1, r2")
        .row("#1 #-1 #-1 0x80000000; #2 #1 #0 0x80000001", "#3 #0 #-1 #1; #0 #1 #0 #1");
    usubb_borrows: case(FROM_5, "usubb r0, r5, r1, r2")
        .row("#3 #0 #-1 #1; #2 #1 #-1 0x80000000", "#1 #-1 #0 0x80000001; #0 #1 #0 #1");
    imin_and_imax_are_signed: case(ALL, "imin r0, r1, r2 / imax r5, r1, r2")
        .row("#-1 #5 #2 0x80000000; #2", "#-1 #2 #2 0x80000000; #2 #5 #2 #2");
    umin_and_umax_are_unsigned: case(ALL, "umin r0, r1, r2 / umax r5, r1, r2")
        .row("#-1 #5 #1 0x80000000; #2", "#2 #2 #1 #2; #-1 #5 #2 0x80000000");
    ieq_and_ine_compare_bits: case(ALL, "ieq r0, r1, r2 / ine r5, r1, r2")
        .row("#1 -0 nan #2; #1 0 nan #3", "T F T F; F T F T");
    ilt_and_ige_are_signed: case(ALL, "ilt r0, r1, r2 / ige r5, r1, r2").row("#-1 #1 #2 #3; #2", "T T F F; F F T T");
    ult_and_uge_are_unsigned: case(ALL, "ult r0, r1, r2 / uge r5, r1, r2").row("#-1 #1 #2 #3; #2", "F T F F; T F T T");
    ishl_uses_five_bits_of_its_count: case(ALL, "ishl r0, r1, r2").row("#1; #4 #31 #32 #-31", "#16 0x80000000 #1 #2");
    ishr_keeps_the_sign_and_ushr_does_not: case(ALL, "ishr r0, r1, r2 / ushr r5, r1, r2")
        .row("#-16; #2 #31 #32 #33", "#-4 #-1 #-16 #-8; 0x3ffffffc #1 #-16 0x7ffffff8");
    countbits_and_bfrev_see_all_32_bits: case(FROM_5, "countbits r0, r1 / bfrev r5, r1")
        .row("#0 #1 T 0x12345678", "#0 #1 #32 #13; #0 0x80000000 T 0x1e6a2c48");
    firstbit_counts_from_its_own_end: case(FROM_5, "firstbit_hi r0, r1 / firstbit_lo r5, r1")
        .row("#0 #1 0x10000000 T", "T #31 #3 #0; T #0 #28 #0");
    firstbit_shi_skips_the_sign: case(FROM_5, "firstbit_shi r0, r1").row("#0 T 0x10000000 0xf0000000", "T T #3 #4");
    bit_fields_are_extracted_with_or_without_sign: case(FROM_5, "ubfe r0, r1, r2, r3 / ibfe r5, r1, r2, r3")
        .row("#4 #0 #8 #36; #4 #4 #28 #32; 0x900000a7", "0xa #0 #9 #7; #-6 #0 #-7 #7");
    bfi_inserts_a_bit_field: case(FROM_5, "bfi r0, r1, r2, r3, r4")
        .row("#4 #0 #8 #36; #4 #4 #28 #32; 0x125; T", "0xffffff5f T 0x5fffffff 0xfffffff5");
    msad_skips_zero_reference_bytes: case(FROM_5, "msad r0, r1, r2, r3")
        .row("0x0a000105 #0 T #1; 0x01ff0301 T #0 #1; #100", "#115 #100 #1120 #100");

    dadd_and_dmul_keep_53_bits_and_denormals: doubles("dadd r0, r1, r2 / dmul r5, r1, -r2")
        .row("1d 1e-310d; 1e-10d 0.5d", "1.0000000001d 0.5d; -1e-10d -5e-311d");
    ddiv_and_drcp_round_correctly: doubles("ddiv r0, r1, r2 / drcp r5, r1")
        .row("1d -0d; 3d 0d", "0.3333333333333333d nand; 1d -infd");
    dfma_rounds_once: doubles("dfma r0, r1, r2, r3")
        .row("134217729d 2d; 134217729d 3d; -18014398777917440d 1d", "1d 7d");
    dmin_and_dmax_skip_a_nan: doubles("dmin r0, r1, r2 / dmax r5, r1, r2")
        .row("1d nand; 2d 5d", "1d 5d; 2d 5d")
        .row("3d -1d; nand -2d", "3d -2d; 3d -1d");
    dmov_swizzles_and_saturates: doubles("dmov r0, -|r1.zwxy| / dmov_sat r5, r1").row("2d -0.1d", "-0.1d -2d; 1d 0d");
    dmovc_takes_its_conditions_from_x_and_y: doubles("dmovc r0, r1, r2, r3").row("T F F T; 1d 2d; 3d 4d", "1d 4d");
    double_comparisons_fill_the_mask_in_order:
        doubles("deq r0.xy, r1, r2 / dne r0.zw, r1, r2 / dlt r5.xz, r1, r2 / dge r5.yw, r1, r2")
        .row("1d 1d; 1d 1.0000000001d", "T F F T; F T T F").row("nand 2d; nand 1d", "F F T T; F F F T");
    dtof_and_ftod_convert_two_values: doubles("dtof r0.yw, r1 / ftod r5, r2.wzyx")
        .row("0.1d 1e300d; 0 0 -inf 0.1", "0 0.1 0 inf; 0.10000000149011612d -infd");
    dtoi_and_dtou_truncate_and_saturate: doubles("dtoi r0.xy, r1 / dtou r0.zw, r1")
        .row("-1.9d 3e9d", "#-1 0x7fffffff #0 #3000000000")
        .row("nand 1e300d", "#0 0x7fffffff #0 T");
    itod_and_utod_are_exact: doubles("itod r0, r1 / utod r5, r1")
        .row("#-1 #16777217 #0 #0", "-1d 16777217d; 4294967295d 16777217d");

    derivatives_of_model_4_are_coarse: case("ps_4_0", "deriv_rtx r0, r1 / deriv_rty r5, r1").quad()
        .row("1", "2; 6").row("3", "2; 6").row("7", "2; 6").row("20", "2; 6");
    coarse_derivatives_are_one_pair_for_the_quad: case("ps_5_0", "deriv_rtx_coarse r0, r1 / deriv_rty_coarse r5, -r1")
        .quad()
        .row("1", "2; -6").row("3", "2; -6").row("7", "2; -6").row("20", "2; -6");
    fine_derivatives_use_the_own_row_and_column: case("ps_5_0", "deriv_rtx_fine r0, r1 / deriv_rty_fine r5, r1").quad()
        .row("1", "2; 6").row("3", "2; 17").row("7", "13; 6").row("20", "13; 17");
}
