//! Faults that other implementations have had in public, each named by its report.

use weft3d_bytecode::Model;

use crate::harness::{case, cases, fixtures};

cases! {
    // HLSLCrossCompiler #5
    sincos_has_two_masked_destinations: case("ps_4_0", "mov r0, r2 / mov r5, r2 / sincos r0.xy, r5.xy, r1.xyxx")
        .row("0 1.5707964 0 0; 9", "0 ~1 9 9; 1 ~0 9 9");
    either_destination_of_sincos_may_be_null:
        case("ps_4_0", "mov r0, r2 / mov r5, r2 / sincos r0.xy, null, r1.xyxx / sincos null, r5.xy, r1.xyxx")
        .row("0 1.5707964 0 0; 9", "0 ~1 9 9; 1 ~0 9 9");
    // dxvk #2016
    an_infinite_constant_times_zero_is_zero_in_direct3d_9: case("ps_2_0 ps_3_0", "mul r0, r1, r2 / add r0, r0, r3")
        .row("-inf; 0; 0.5", "0.5");
    an_infinite_constant_times_zero_is_nan_in_model_4: case("ps_4_0", "mul r0, r1, r2 / add r0, r0, r3")
        .row("-inf; 0; 0.5", "nan");
    // dxvk #2545
    zero_wins_inside_lrp: case("vs_2_0 ps_2_0", "lrp r0, r1, r2, r3").row("0; inf; 0.25", "0.25");
    // D3D9On12 #47, #55 and #80
    the_reciprocal_of_zero_times_zero_is_zero: case("vs_1_1 ps_3_0", "rcp r5, r1.x / mul r0, r5, r1")
        .row("0", "0; inf");
    // D3D9On12 #70
    rsq_and_log_may_overwrite_their_source:
        case("vs_1_1 ps_3_0", "mov r0, r1 / rsq r0.x, r0.x / log r0.y, r0.y / rsq r5.x, r1.x / log r5.y, r1.y")
        .row("0", "inf -inf 0 0; inf -inf 0 0");
    mov_may_reverse_a_register_in_place: case("vs_1_1 ps_3_0 ps_5_0", "mov r0, r1 / mov r0, r0.wzyx")
        .row("1 2 3 4", "4 3 2 1");
    // xqemu #78
    an_index_just_under_five_is_four_in_vs_1_1: case("vs_1_1", "mov a0.x, r1.x / mov r0, c[a0.x]")
        .with(fixtures::numbered_constants)
        .row("4.999", "4");
    an_index_just_under_five_is_five_in_vs_2_0: case("vs_2_0", "mova a0.x, r1.x / mov r0, c[a0.x]")
        .with(fixtures::numbered_constants)
        .row("4.999", "5");
    // mojoshader #2
    texkill_takes_an_input_register: case("ps_3_0", "dcl_texcoord4 v4 / texkill v4")
        .with_input(|port| Some(if port.component == 3 { -1f32 } else { 1.0 }.to_bits())).row("0", "discarded");
    // FNA #61
    a_boolean_may_be_negated: case("vs_2_0 ps_3_0", "if !b0 / mov r0, r1 / endif").row("1", "1");
    // mojoshader #60
    relative_addressing_needs_no_constant_table: case("vs_1_1", "mov a0.x, r1.x / mov r0, c[a0.x + 5]")
        .with(fixtures::numbered_constants)
        .row("2", "7");
    // mtld3d #581 and #594
    mova_is_predicated: case("vs_2_x vs_3_0", "
        mova a0, r1 / setp_gt p0, r2, r1 / (p0) mova a0, r3 / mov r0.x, c[a0.x] / mov r0.y, c[a0.y]
        mov r0.z, c[a0.z] / mov r0.w, c[a0.w]")
        .with(fixtures::numbered_constants).row("1; 0 2 2 0; 6", "1 6 6 1");
    breakp_reads_the_predicate_as_a_source:
        case("vs_2_x ps_3_0", "defi i0, 5, 0, 0, 0 / setp_gt p0, r2, r1 / rep i0 / add r0, r0, r1 / breakp p0.y
        endrep")
        .row("1; 0 2 2 0", "1").row("1; 2 0 2 2", "5");
    // dxvk #1450
    texcrd_divides_by_w: case("ps_1_4", "texcrd r1.xy, t1_dw.xyw / mov r0, c0 / mov r0.xy, r1")
        .row("0; 0.5 1 0 2", "0.25 0.5 0 0");
    // Proton #3681
    udiv_by_zero_gives_all_ones_twice: case("vs_4_0 ps_5_0", "udiv r0, r5, r1, r2").row("#7; #0", "T; T");
}

/// xqemu #78 again: bone indices arrive as normalised bytes.
#[test]
fn every_normalised_byte_times_255_floors_to_itself() {
    let mut bytes = case("vs_4_0", "mul r0, r1, l(255.0) / round_ni r0, r0");
    for first in (0..256).step_by(4) {
        let decoded =
            weft3d_texture::decode_texel(weft3d_texture::Format::Rgba8Unorm, [0x0302_0100 + first * 0x0101_0101; 4]);
        let expected = [0, 1, 2, 3].map(|i| (first + i).to_string());
        bytes = bytes.row(&decoded.map(|bits| format!("{bits:#x}")).join(" "), &expected.join(" "));
    }
    bytes.check();
}

/// dxvk #4645
#[test]
fn version_2_1_is_model_2_x() {
    for version in [0xffff_0201u32, 0xfffe_0201] {
        let shader = weft3d_bytecode::load(&[version, 0xffff].map(u32::to_le_bytes).concat()).unwrap();
        assert_eq!(shader.profile().model, Model::V2X);
    }
}
