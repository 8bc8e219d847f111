//! Targets, passes and copies.

use weft3d_scene::Time;

use crate::harness::{assert_near, renderer, scene};

const SHOW: &str = "[[pass]]\ndraw = [{ ps = 'texture.asm', textures.s0 = 't' }]\n";
const ADD_ONE: &str = "draw = [{ ps = 'flat.asm', ps_constants.c0 = [1, 1, 1, 1], blend = 'add' }]\n";

#[test]
fn the_image_and_targets_start_each_frame_as_zeros() {
    assert_eq!(scene(&format!("[[pass]]\n{ADD_ONE}[[pass]]\n{ADD_ONE}")).pixel(), [2.0; 4]);
    assert_eq!(
        scene(&format!("targets.t.format = 'rgba16f'\n[[pass]]\ntarget = 't'\n{ADD_ONE}{SHOW}")).pixel(),
        [1.0; 4]
    );
}

#[test]
fn a_target_that_is_read_before_it_is_drawn_shows_no_earlier_frame() {
    for target in ["{}", "{ samples = 4 }", "{ size = [4, 4], mips = true, min_lod = 2 }"] {
        assert_eq!(scene(&format!("targets.t = {target}\n{SHOW}[[pass]]\ntarget = 't'\n{ADD_ONE}")).pixel(), [0.0; 4]);
    }
}

#[test]
fn a_pass_that_samples_its_own_target_reads_it_as_it_was() {
    let again = "[[pass]]\ndraw = [{ ps = 'texture.asm', textures.s0 = 'image', blend = 'add', instances = 2 }]";
    assert_eq!(scene(&format!("[[pass]]\n{ADD_ONE}{again}")).pixel(), [3.0; 4]);
}

#[test]
fn samples_are_kept_between_passes_and_resolved_at_the_end() {
    let draw = |mask, value| {
        format!("[[pass]]\ndraw = [{{ ps = 'flat.asm', ps_constants.c0 = {value}, sample_mask = {mask} }}]\n")
    };
    assert_eq!(
        scene(&format!("size = [2, 2]\nsamples = 4\n{}{}", draw(0b0011, 4), draw(0b0110, 8))).pixels()[3][0],
        (4.0 + 8.0 + 8.0) / 4.0
    );
}

#[test]
fn depth_is_reset_for_each_pass_unless_a_depth_target_keeps_it() {
    let passes = |first: &str, second: &str| {
        let draw = |value| format!("draw = [{{ ps = 'flat.asm', ps_constants.c0 = {value}, depth = 'less' }}]");
        scene(&format!("targets.z.format = 'd32f'\n[[pass]]\n{first}\n{}\n[[pass]]\n{second}\n{}", draw(1), draw(2)))
            .pixel()[0]
    };
    assert_eq!(passes("", ""), 2.0);
    assert_eq!(passes("depth_target = 'z'", "depth_target = 'z'"), 2.0);
    assert_eq!(passes("depth_target = 'z'", "depth_target = 'z'\nclear_depth = 'keep'"), 1.0);
}

#[test]
fn a_targets_mips_are_made_before_it_is_sampled() {
    let text = "targets.t = { size = [2, 2], format = 'r32f', mips = true, min_lod = 1 }\n[[pass]]\ntarget = 't'\n\
        draw = [{ ps = 'flat.asm', ps_constants.c0 = 8, scissor = [1, 1, 1, 1] }]\n";
    assert_eq!(scene(&format!("{text}{SHOW}")).pixel()[0], 2.0);
}

#[test]
fn a_copy_moves_a_rectangle_and_leaves_zeros_around_it() {
    let text = "size = [3, 1]\ntextures.t = { size = [2, 1], format = 'rgba32f', values = [1, 1, 1, 1, 2, 2, 2, 2] }\n\
        [[pass]]\ncopy = { from = 't', to = 'image', rect = [1, 0, 1, 1], at = [2, 0] }\n[[pass]]\n";
    assert_eq!(scene(&format!("{text}{ADD_ONE}")).pixels(), [[1.0; 4], [1.0; 4], [3.0; 4]]);
}

#[test]
fn an_integer_image_is_cleared_to_exact_integers() {
    let mut input = scene("clear = [4294967295, 16777217, 2, 0]");
    input.options.format = Some(weft3d::Format::Rgba32Uint);
    assert_eq!(input.pixel().map(f32::to_bits), [u32::MAX, 16_777_217, 2, 0]);
}

#[test]
fn cull_names_the_winding_whichever_side_is_the_front() {
    for front in ["cw", "ccw"] {
        let drawn = |cull| {
            scene(&format!("ps = 'flat.asm'\nconstants.c0 = 1\nfront_face = '{front}'\ncull = '{cull}'")).pixel()[0]
        };
        assert_eq!([drawn("cw"), drawn("ccw"), drawn("none")], [0.0, 1.0, 1.0]);
    }
}

#[test]
fn alpha_blending_uses_one_for_the_alpha_channel() {
    let text = "clear = [1, 1, 1, 0.5]\nps = 'flat.asm'\nconstants.c0 = [0.5, 0, 0, 0.25]\nblend = 'alpha'";
    assert_near(scene(text).pixel(), [0.875, 0.75, 0.75, 0.625], 1e-6);
}

#[test]
fn a_named_texture_lends_its_state_to_a_sampler_in_another_slot() {
    // At u = 1.25, wrapping reads the first texel; the API's default sampler would clamp to the second.
    let text = "size = [2, 1]\nps = 'sampled.cso'\nconstants.zoom = 3\n\
        textures.picture = { size = [2], format = 'r32f', values = [1, 2], filter = 'point', mips = false }";
    assert_eq!(scene(text).pixels()[1][0], 1.0);
}

#[test]
fn buffers_serve_typed_raw_and_structured_views() {
    let text = "size = [2, 4]\nps = 'values.cso'\n\
        buffers.typed = { values = [0, 0, 0, 0, 1, 0, 1, 0], format = 'rgba8' }\n\
        buffers.pairs.values = [1, 2, 3, 4]\nbuffers.bytes = { values = [0, 255], format = 'r32ui' }";
    let pixels = scene(text).pixels();
    assert_eq!(pixels[1], [1.0, 0.0, 1.0, 0.0]);
    assert_near(pixels[3], [3.0, 4.0, 1.0, 1.0], 1e-6);
}

#[test]
fn a_query_adds_up_its_draws_over_all_passes() {
    let draws = "[[pass]]\ndraw = [{ ps = 'flat.asm', query = 'q' }, { ps = 'flat.asm' }, \
        { ps = 'flat.asm', query = 'q', scissor = [0, 0, 1, 2] }]\n";
    let renderer = renderer();
    let mut prepared = scene(&format!("size = [4, 4]\n{draws}{draws}")).load().unwrap().prepare(&renderer).unwrap();
    let frame = prepared.render(&renderer, Time::default()).unwrap();
    assert_eq!(
        frame.queries.iter().map(|(name, counts)| (*name, counts.samples_passed)).collect::<Vec<_>>(),
        [("q", 36)]
    );
}

#[test]
fn a_probe_follows_only_the_passes_on_its_target() {
    let renderer = renderer();
    let input = scene(&format!("targets.t = {{}}\n[[pass]]\ntarget = 't'\n{ADD_ONE}{SHOW}"));
    let mut prepared = input.load().unwrap().prepare(&renderer).unwrap();
    let mut probe = |target| {
        let passes = prepared.probe(&renderer, Time::default(), [0, 0], target).unwrap();
        passes.iter().map(|pass| (pass.pass, pass.draws[0].line, pass.history.fragments.len())).collect::<Vec<_>>()
    };
    assert_eq!([probe(Some("t")), probe(None)], [[(0, Some(4), 1)], [(1, Some(6), 1)]]);
}
