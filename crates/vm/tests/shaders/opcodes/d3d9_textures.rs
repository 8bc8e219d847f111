//! A labelled texture gives the x, y, slice and mip level of the texel that was read.

use crate::harness::fixtures::{bump, cube, flat, volume};
use crate::harness::{case, cases};

const PS: &str = "ps_2_0 ps_2_x ps_3_0";
const BEFORE_1_4: &str = "ps_1_1 ps_1_2 ps_1_3";
const FROM_1_2: &str = "ps_1_2 ps_1_3";
/// Brings the labels of `t1` to `t3`, which run to 5, into the range of a colour.
const T1: &str = "def c7, 0.125, 0.125, 0.125, 0.125 / mul r0, t1, c7";
const T2: &str = "def c7, 0.125, 0.125, 0.125, 0.125 / mul r0, t2, c7";
const T3: &str = "def c7, 0.125, 0.125, 0.125, 0.125 / mul r0, t3, c7";
const PADS: &str = "texcoord t0 / texm3x3pad t1, t0 / texm3x3pad t2, t0";

cases! {
    texld_reads_the_texel_under_the_coordinate: case(PS, "dcl_2d s1 / texld r0, r1, s1")
        .with(flat)
        .row("0.3 0.8 0 0", "1 3 0 0");
    texld_reads_volumes: case(PS, "dcl_volume s0 / texld r0, r1, s0").with(volume).row("0.3 0.8 0.6 0", "1 3 2 0");
    texld_reads_cubes: case(PS, "dcl_cube s0 / texld r0, r1, s0")
        .with(cube)
        .row("0.1 -1 0.1 0", "_ _ 3 _")
        .row("0.1 0.1 2 0", "_ _ 4 _");
    texld_takes_its_level_from_the_quad: case(PS, "dcl_2d s0 / texld r0, r1, s0").with(flat).quad()
        .row("0.1 0.1 0 0", "0 0 0 1")
        .row("0.6 0.1 0 0", "1 0 0 1")
        .row("0.1 0.6 0 0", "0 1 0 1")
        .row("0.6 0.6 0 0", "1 1 0 1");
    the_sampler_swizzles_the_texel: case("ps_3_0", "dcl_2d s0 / texld r0.xyz, r1.yxzw, s0.wyxz")
        .with(flat)
        .row("0.8 0.3 0 0", "0 3 1 0");
    an_unbound_sampler_gives_opaque_black: case(PS, "dcl_2d s0 / texld r0, r1, s0").row("0.5", "0 0 0 1");
    texldp_divides_by_w: case(PS, "dcl_volume s0 / texldp r0, r1, s0").with(volume).row("0.6 1.6 1.2 2", "1 3 2 0");
    texldb_adds_w_to_the_level: case(PS, "dcl_2d s0 / texldb r0, r1, s0").with(flat).quad()
        .row("0.1 0.1 0 2", "0 0 0 2")
        .row("0.35 0.1 0 2", "0 0 0 2")
        .row("0.1 0.35 0 2", "0 0 0 2")
        .row("0.35 0.35 0 2", "0 0 0 2");
    texldl_takes_its_level_from_w: case("vs_3_0 ps_3_0", "dcl_2d s0 / texldl r0, r1, s0")
        .with(flat)
        .row("0.8 0.3 0 1", "1 0 0 1")
        .row("0.8 0.3 0 -3", "3 1 0 0");
    texldd_takes_its_level_from_gradients: case("ps_2_x ps_3_0", "dcl_2d s0 / texldd r0, r1, s0, r2, r3").with(flat)
        .row("0.8 0.3 0 0; 0.5 0 0 0; 0", "1 0 0 1").row("0.8 0.3 0 0; 0; 0 1 0 0", "0 0 0 2");
    texkill_tests_four_components_from_model_2: case(PS, "texkill r1 / mov r0, r1")
        .row("0 -0 1 nan", "0 -0 1 nan")
        .row("1 1 1 -1", "discarded")
        .row("-1 1 1 1", "discarded");
    texkill_honours_its_mask: case("ps_3_0", "texkill r1.xy / mov r0, r1")
        .row("1 1 -1 -1", "1 1 -1 -1")
        .row("1 -1 1 1", "discarded");

    tex_samples_its_own_stage: case(BEFORE_1_4, &format!("tex t1 / {T1}"))
        .with(flat)
        .row("0; 0.3 0.8 0 0", "0.125 0.375 0 0");
    texcoord_clamps_and_sets_alpha: case(BEFORE_1_4, "texcoord t0 / mov r0, t0").row("-1 0.5 2 0", "0 0.5 1 1");
    texkill_tests_three_coordinates_in_ps_1: case("ps_1_1 ps_1_3 ps_1_4", "texkill t0 / mov r0, c1")
        .row("1 1 1 -1; 1", "1")
        .row("1 1 -1 1; 1", "discarded");
    texbem_perturbs_the_coordinate: case(BEFORE_1_4, &format!("texcoord t0 / texbem t1, t0 / {T1}"))
        .with(flat)
        .with(bump)
        .row("1 1 0 0; 0.1 0.1 0 0", "0.25 0.125 0 0").row("1 0 0 0; 0.2 0.6 0 0", "0.125 0.375 0 0");
    texbeml_scales_by_luminance: case(BEFORE_1_4, &format!("texcoord t0 / texbeml t1, t0 / {T1}")).with(flat).with(bump)
        .row("1 1 0.5 0; 0.1 0.1 0 0", "0.375 0.1875 0 0");
    texreg2ar_looks_up_alpha_and_red: case(BEFORE_1_4, &format!("texcoord t0 / texreg2ar t1, t0 / {T1}"))
        .with(flat)
        .row("0.3 0 0 0", "0.375 0.125 0 0");
    texreg2gb_looks_up_green_and_blue: case(FROM_1_2, &format!("texcoord t0 / texreg2gb t1, t0 / {T1}"))
        .with(flat)
        .row("0 0.3 0.6 0", "0.125 0.25 0 0");
    texreg2rgb_looks_up_three_channels: case(FROM_1_2, &format!("texcoord t0 / texreg2rgb t1, t0 / {T1}"))
        .with(volume)
        .row("0.8 0.3 0.6 0", "0.375 0.125 0.25 0");
    texdp3_replicates_a_dot_product: case(FROM_1_2, "texcoord t0 / texdp3 t1, t0 / mov r0, t1")
        .row("1 0.5 0.25 0; 0.125 0.5 2 9", "0.875");
    texdp3tex_looks_up_a_dot_product: case(FROM_1_2, &format!("texcoord t0 / texdp3tex t1, t0 / {T1}"))
        .with(flat)
        .row("1 0.5 0.25 0; 0.125 0.5 2 9", "0.375 0 0 0");
    texm3x2tex_looks_up_two_dot_products:
        case(BEFORE_1_4, &format!("texcoord t0 / texm3x2pad t1, t0_bx2 / texm3x2tex t2, t0_bx2 / {T2}"))
        .with(flat)
        .row("1 0 0.5 0; 0.5 0.2 9 9; 0 -0.8 9 9", "0.125 0.375 0 0");
    texm3x2depth_divides_two_dot_products:
        case("ps_1_3", "texcoord t0 / texm3x2pad t1, t0 / texm3x2depth t2, t0 / mov r0, t0")
        .row("1 0 0 0; 1 9 9 9; 4 9 9 9", "1 0 0 1; 0.25 0 0 0").row("1 0 0 0; 0.5 9 9 9; 0 9 9 9", "1 0 0 1; 1 0 0 0");
    texm3x3_multiplies_by_three_coordinates: case(FROM_1_2, &format!("{PADS} / texm3x3 t3, t0 / mov r0, t3"))
        .row("1 0.5 0.25 0; 0 0 1 9; 0.75 0 0 9; 0 1 0 9", "0.25 0.75 0.5 1");
    texm3x3tex_looks_up_the_product: case(BEFORE_1_4, &format!("{PADS} / texm3x3tex t3, t0 / {T3}")).with(volume)
        .row("1 0.6 0.3 0; 0 0 1 9; 0.8 0 0 9; 0 1 0 9", "0.125 0.375 0.25 0");
    // The normal (0, 0, 2) mirrors the eye ray (-0.3, -0.8, 0.6) to (0.3, 0.8, 0.6).
    texm3x3spec_reflects_a_constant_eye_ray:
        case(BEFORE_1_4, &format!("def c4, -0.3, -0.8, 0.6, 0 / {PADS} / texm3x3spec t3, t0, c4 / {T3}"))
        .with(volume)
        .row("0 0 1 0; 1 0 0 9; 0 1 0 9; 0 0 2 9", "0.125 0.375 0.25 0");
    texm3x3vspec_takes_the_eye_ray_from_w: case(BEFORE_1_4, &format!("{PADS} / texm3x3vspec t3, t0 / {T3}"))
        .with(volume)
        .row("0 0 1 0; 1 0 0 -0.3; 0 1 0 -0.8; 0 0 2 0.6", "0.125 0.375 0.25 0");
    texcrd_copies_without_clamping_to_one: case("ps_1_4", "texcrd r1.xyz, t0 / mov r0, c1 / mov_d4 r0.xyz, r1")
        .row("2 3 0.5 9; 0", "0.5 0.75 0.125 0");
    texld_of_ps_1_4_samples_the_stage_of_its_destination: case("ps_1_4", "texld r2, t0 / mov_d8 r0, r2")
        .with(flat).with(|bindings| bindings.set_resource(0, None)).row("0.3 0.8 0 0", "0.125 0.375 0 0");
    the_second_phase_reads_dependently: case("ps_1_4", "texcrd r1.xyz, t0 / phase / texld r2, r1_dz / mov_d8 r0, r2")
        .with(flat)
        .row("0.6 1.6 2 0", "0.125 0.375 0 0");
    texdepth_divides_red_by_green: case("ps_1_4", "texcrd r5.xyz, t0 / phase / texdepth r5 / mov r0, c1")
        .row("1 4 0 0; 1", "1; 0.25 0 0 0").row("0.5 0 0 0; 1", "1; 1 0 0 0");
}
