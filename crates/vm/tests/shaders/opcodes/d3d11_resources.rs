//! A labelled texture gives the x, y, slice and mip level of the texel that was read.

use weft3d_vm::{Location, Name, Port, SystemValue};

use crate::harness::fixtures::{array, buffer, cube, flat, multisampled, volume};
use crate::harness::{Case, case, cases};

const PS: &str = "ps_4_0 ps_5_0";
const ALL: &str = "vs_4_0 ps_5_0";
const FROM_4_1: &str = "vs_4_1 ps_5_0";
const FROM_5: &str = "vs_5_0 ps_5_0";

/// Declares `t1` with this dimension, the sampler `s2` and the comparing sampler `s3`.
fn reading(profiles: &str, dimension: &str, body: &str) -> Case {
    let samplers = "dcl_sampler s2, mode_default / dcl_sampler s3, mode_comparison";
    case(profiles, &format!("dcl_resource_{dimension} (float,float,float,float) t1 / {samplers} / {body}"))
}

fn flat_texture(profiles: &str, body: &str) -> Case {
    reading(profiles, "texture2d", body).with(flat)
}

/// An input that is 10 at the centre and 11 at the centroid, and rises by 16 in x and by 160 in y.
fn sloped(interpolation: &str, body: &str) -> Case {
    case("ps_5_0", &format!("dcl_input_ps {interpolation} v4.xyzw / {body}")).with_input(|port: &Port| {
        let value: f32 = match (&port.name, port.location) {
            (Name::System(SystemValue::PerspectiveSlope), _) => [4.0, 0.0][usize::from(port.component)],
            (Name::Semantic(_, 0), _) => return None,
            (_, Location::SlopeX) => 16.0,
            (_, Location::SlopeY) => 160.0,
            (_, Location::Centroid) => 11.0,
            _ => 10.0,
        };
        Some(value.to_bits())
    })
}

cases! {
    sample_swizzles_its_texel: flat_texture(PS, "sample r0.xyw, r1, t1.yxzx, s2").row("0.3 0.8 0 0", "3 1 0 1");
    sample_takes_its_level_from_the_quad: flat_texture(PS, "sample r0, r1, t1, s2").quad()
        .row("0.1 0.1 0 0", "0 0 0 1")
        .row("0.6 0.1 0 0", "1 0 0 1")
        .row("0.1 0.6 0 0", "0 1 0 1")
        .row("0.6 0.6 0 0", "1 1 0 1");
    sample_adds_its_offset: flat_texture(PS, "sample_aoffimmi(2,-1,0) r0, r1, t1, s2").row("0.3 0.8 0 0", "3 2 0 0");
    sample_rounds_the_layer: reading(PS, "texture2darray", "sample r0, r1, t1, s2")
        .with(array)
        .row("0.3 0.8 0.6 0", "1 3 1 0")
        .row("0.3 0.8 9 0", "1 3 2 0");
    sample_reads_volumes: reading(PS, "texture3d", "sample r0, r1, t1, s2")
        .with(volume)
        .row("0.3 0.8 0.6 0", "1 3 2 0");
    sample_reads_cubes: reading(PS, "texturecube", "sample r0, r1, t1, s2")
        .with(cube)
        .row("-1 0.1 0.1 0", "_ _ 1 _")
        .row("0.1 0.1 -1 0", "_ _ 5 _");
    an_unbound_texture_gives_zeros: reading(PS, "texture2d", "sample r0, r1, t1, s2 / resinfo r5, l(0), t1")
        .row("0.5", "0; 0");
    sample_b_adds_to_the_level: flat_texture(PS, "sample_b r0, r1, t1, s2, r1.w").quad()
        .row("0.1 0.1 0 2", "0 0 0 2")
        .row("0.35 0.1 0 2", "0 0 0 2")
        .row("0.1 0.35 0 2", "0 0 0 2")
        .row("0.35 0.35 0 2", "0 0 0 2");
    sample_l_takes_the_level: flat_texture(ALL, "sample_l r0, r1, t1, s2, r1.w")
        .row("0.8 0.3 0 1", "1 0 0 1")
        .row("0.8 0.3 0 9", "0 0 0 2");
    sample_d_takes_gradients: flat_texture(ALL, "sample_d r0, r1, t1, s2, r2, r3")
        .row("0.8 0.3 0 0; 0.5 0 0 0; 0", "1 0 0 1").row("0.8 0.3 0 0; 0; 0 1 0 0", "0 0 0 2");
    cl_limits_the_level_from_below: flat_texture("ps_5_0", "sample_d_cl_s r0, null, r1, t1, s2, r2, r2, r3.x")
        .row("0.8 0.3 0 0; 0; 1", "1 0 0 1")
        .row("0.8 0.3 0 0; 1 0 0 0; 1", "0 0 0 2");
    sample_c_compares_the_reference_with_red: flat_texture(PS, "sample_c r0, r1, t1.xxxx, s3, r2.x")
        .row("0.3 0.8 0 0; 0.5", "1")
        .row("0.3 0.8 0 0; 1", "0");
    sample_c_lz_compares_at_the_top_level: flat_texture(ALL, "sample_c_lz r0, r1, t1.xxxx, s3, r2.x")
        .row("0.3 0.8 0 0; 0.5", "1")
        .row("0.1 0.8 0 0; 0.5", "0");
    lod_gives_the_clamped_and_the_raw_level: flat_texture("ps_4_1 ps_5_0", "lod r0, r1, t1, s2").quad()
        .row("0", "2 4 0 0").row("4 0 0 0", "2 4 0 0").row("0 4 0 0", "2 4 0 0").row("4 4 0 0", "2 4 0 0");
    gather4_goes_counter_clockwise_from_the_lower_left:
        flat_texture(FROM_5, "gather4 r0, r1, t1, s2.x / gather4 r5, r1, t1, s2.y")
        .row("0.5 0.25 0 0", "1 2 2 1; 1 1 0 0");
    gather4_po_takes_six_bits_of_offset: flat_texture(FROM_5, "gather4_po r0, r1, r2, t1, s2.x")
        .row("0.5 0.25 0 0; #1", "2 3 3 2")
        .row("0.5 0.25 0 0; #63", "0 1 1 0");
    gather4_c_compares_each_texel: flat_texture(FROM_5, "gather4_c r0, r1, t1, s3.x, r2.x")
        .row("0.25 0.25 0 0; 0.5", "0 1 1 0");
    gather4_po_c_compares_after_the_offset: flat_texture(FROM_5, "gather4_po_c r0, r1, r2, t1, s3.x, r3.x")
        .row("0.5 0.25 0 0; #-1; 0.5", "0 1 1 0");
    ld_takes_the_level_from_w: flat_texture(ALL, "ld r0, r1, t1")
        .row("#3 #2 #9 #0", "3 2 0 0")
        .row("#1 #0 #0 #1", "1 0 0 1")
        .row("#2 #1 #0 #1", "0")
        .row("#1 #1 #0 #3", "0");
    ld_adds_its_offset: flat_texture(ALL, "ld_aoffimmi(-1,1,0) r0, r1, t1").row("#3 #2 #0 #0", "2 3 0 0");
    ld_reads_a_typed_buffer: reading(ALL, "buffer", "ld r0, r1, t1")
        .with(buffer)
        .row("#2", "4 5 0 1")
        .row("#6", "0 0 0 1");
    ldms_reads_one_sample: reading(FROM_4_1, "texture2dms(4)", "ldms r0, r1, t1, r2.x")
        .with(multisampled)
        .row("0; #0", "10 0 0 1")
        .row("0; #3", "13 0 0 1");
    ld_raw_reads_each_word_that_is_there: case(FROM_5, "dcl_resource_raw t1 / ld_raw r0, r1.x, t1.yxzw")
        .with(buffer)
        .row("#4", "2 1 3 4")
        .row("#40", "11 10 0 0");
    ld_structured_steps_by_the_stride:
        case(FROM_5, "dcl_resource_structured t1, 12 / ld_structured r0.xy, r1.x, r1.y, t1.xyxx")
        .with(buffer)
        .row("#2 #4 0 0", "7 8 0 0").row("#4 #0 0 0", "0");
    bufinfo_counts_elements_bytes_or_structures: reading(FROM_5, "buffer", "
        dcl_resource_raw t2 / dcl_resource_structured t3, 12 / bufinfo r0.x, t1 / bufinfo r0.y, t2 / bufinfo r0.z, t3")
        .with(buffer)
        .row("0", "#6 #48 #4 #0");
    resinfo_gives_the_size_of_a_level: flat_texture(ALL, "resinfo r0, r1.x, t1 / resinfo_uint r5, r1.x, t1")
        .row("#1", "2 2 0 3; #2 #2 #0 #3")
        .row("#3", "0 0 0 3; #0 #0 #0 #3");
    resinfo_never_inverts_the_layers: reading(ALL, "texture2darray", "resinfo_rcpFloat r0, r1.x, t1")
        .with(array)
        .row("#0", "0.25 0.25 3 3");
    sampleinfo_counts_samples:
        reading("ps_4_1 ps_5_0", "texture2dms(0)", "sampleinfo r0, t1 / sampleinfo_uint r5.x, rasterizer.x")
        .with(multisampled)
        .row("0", "4 0 0 0; #4 0 0 0");
    samplepos_gives_the_standard_pattern:
        reading("ps_4_1 ps_5_0", "texture2dms(0)", "samplepos r0, t1, r1.x / samplepos r5.xy, rasterizer.yxxx, r1.x")
        .with(multisampled)
        .row("#1", "0.375 -0.125 0 0; -0.125 0.375 0 0").row("#4", "0; 0");
    every_access_is_fully_mapped: case(FROM_5, "check_access_fully_mapped r0.x, r1.x").row("0", "T 0 0 0");

    eval_centroid_ignores_the_declared_location: sloped("linear", "eval_centroid r0, v4 / mov r5, v4")
        .row("0", "11; 10");
    eval_snapped_takes_four_signed_bits: sloped("linear noperspective centroid", "eval_snapped r0, v4, r1")
        .row("#1 #2 0 0", "31")
        .row("#8 #31 0 0", "-8");
    eval_snapped_corrects_for_perspective: sloped("linear", "eval_snapped r0, v4, r1").row("#4 #0 0 0", "12");
    eval_sample_index_follows_the_standard_pattern: sloped("linear noperspective", "eval_sample_index r0, v4, r1.x")
        .row("#0", "-52")
        .row("#3", "72");
    eval_leaves_a_constant_input_alone: sloped("constant", "eval_snapped r0, v4, r1").row("#3", "10");
}
