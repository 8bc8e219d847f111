//! Indices and coordinates far out of range have defined results.

use weft3d_texture::Dimension;
use weft3d_vm::Bindings;

use crate::harness::fixtures::{buffer, flat, labelled, numbered_constants};
use crate::harness::{Trial, case, cases, load};

const TEXTURE: &str = "dcl_resource_texture2d (float,float,float,float) t0 / dcl_sampler s0, mode_default";

cases! {
    a_constant_out_of_range_is_zero: case("vs_2_0 vs_3_0 vs_3_sw", "mova a0.x, r1.x / mov r0, c[a0.x + 2]")
        .with(numbered_constants)
        .row("-3", "0")
        .row("300", "0")
        .row("1e9", "0")
        .row("inf", "0")
        .row("-inf", "0")
        .row("268435456", "0")
        .row("nan", "2");
    a_counter_out_of_range_reads_zero_and_writes_nothing: case("vs_3_0", "
        dcl_texcoord4 v4 / defi i0, 3, 200, -110, 0 / loop aL, i0 / add r0, r0, v[aL + 4] / mov o[aL + 1], r1
        endloop")
        .with_input(|_| Some(1f32.to_bits())).row("1", "0; 0; 0; 0");
    a_loop_count_may_exceed_a_byte_and_a_negative_one_is_zero:
        case("vs_3_0", "rep i0 / add r0, r0, r1 / endrep / rep i1 / add r5, r5, r1 / endrep")
        .with(|bindings| bindings.slots_mut().integers = vec![[300; 4], [-1; 4]]).row("1", "300; 0");
    a_constant_past_the_bound_buffer_is_zero: case("vs_4_0", "
        dcl_constantbuffer cb0[4096], dynamicIndexed / dcl_constantbuffer cb1[4], dynamicIndexed
        mov r0, cb0[r1.x + 1] / add r5, cb0[16], cb1[r1.x + 0]")
        .with(numbered_constants)
        .row("#14", "15; 0")
        .row("#15", "0; 0")
        .row("#-2", "0; 0")
        .row("0x10000000", "0; 0")
        .row("0x40000001", "0; 0");
    an_immediate_constant_out_of_range_is_zero:
        case("vs_4_0", "dcl_immediateConstantBuffer { { 1, 2, 3, 4} } / mov r0, icb[r1.x + 0]")
        .row("#1", "0").row("#-1", "0").row("0x40000000", "0");
    an_array_index_out_of_range_reaches_no_other_array: case("vs_4_0", "
        dcl_indexableTemp x0[2], 4 / dcl_indexableTemp x1[2], 4 / mov x1[0], l(1.0) / mov x0[r1.x + 0], l(9.0)
        mov r0, x0[r1.x + 0] / mov r5, x1[r2.x + 0]")
        .row("#2; #0", "0; 1").row("#-1; #0", "0; 1").row("0x2000000; #0", "0; 1").row("#1; #-1", "9; 0");
    a_vertex_index_out_of_range_reads_zero: case("gs_4_0", "
        dcl_input v[3][1].xyzw / dcl_outputtopology pointlist / dcl_output o0.xyzw / mov o0, v[r1.x + 0][1] / emit")
        .with_input(|port| matches!(port.name, weft3d_vm::Name::Semantic(_, 1)).then_some(7))
        .row("#2", "#7")
        .row("#3", "0")
        .row("#-1", "0");
    a_load_outside_the_texture_is_zero: case("vs_4_0", &format!("{TEXTURE} / ld r0, r1, t0")).with(flat)
        .row("#-1 #1 #0 #0", "0")
        .row("#1 0x7fffffff #0 #0", "0")
        .row("0x80000001 #1 #0 #0", "0")
        .row("#1 #1 #0 #32", "0")
        .row("#1 #1 #0 #-1", "0");
    huge_coordinates_are_clamped_to_the_edge: case("vs_4_0", &format!("{TEXTURE} / sample_l r0, r1, t0, s0, r1.w"))
        .with(flat)
        .row("1e30 -1e30 0 0", "3 0 0 0")
        .row("-inf inf 0 0", "0 3 0 0")
        .row("nan nan 0 0", "0")
        .row("0 0 0 inf", "0 0 0 2");
    a_buffer_offset_never_wraps_around: case("vs_5_0", "
        dcl_resource_raw t0 / dcl_resource_structured t1, 16 / ld_raw r0, r1.x, t0 / ld_structured r5, r1.y, r1.z, t1")
        .with(buffer)
        .row("#-4 0x10000000 #0 0", "0; 0").row("0x80000000 #1 #-4 0", "0; 0");
    a_resource_of_the_wrong_kind_is_unbound:
        case("vs_5_0", &format!("{TEXTURE} / dcl_resource_raw t1 / ld r0, r1, t0 / ld_raw r5, r1.x, t1"))
        .with(buffer)
        .with(|bindings| bindings.set_resource(1, Some(labelled(Dimension::D2, [4, 4, 1], 1))))
        .row("#0", "0; 0");
}

#[test]
fn a_scalar_input_has_its_value_in_every_component() {
    let shader = load("ps_5_0 / dcl_input vCoverage / dcl_output o0.xyzw / mov o0.xyzw, vCoverage.wzyx / ret");
    let results = Trial::new(&shader, &Bindings::default(), &|_, _| 5).compare().unwrap();
    assert_eq!(results.invocations[0].outputs, [5; 4]);
}
