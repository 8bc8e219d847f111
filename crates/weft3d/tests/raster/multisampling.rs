//! Coverage masks, per-sample shading, alpha to coverage and resolving (§3.5, §16.3.2, §17.18).

use weft3d::{BlendState, ColorAttachment, Compare, DepthStencilState, Format, Region, TextureDesc};

use crate::canvas::{Canvas, Draw, ONE, assert_close, cover, texels};
use crate::shaders::{also_writing, pixel_with};

/// Covers the left half of pixel 0: samples 0 and 2 of four.
fn left_half(canvas: &Canvas) -> Draw {
    Draw::of(canvas.points(&[[0.5, -4.0], [0.5, 4.0], [-4.0, 0.0]]))
}

fn sample_index_plus_one() -> weft3d::Shader {
    let code =
        "dcl_input_ps_sgv constant v2.x, sampleIndex | dcl_temps 1 | iadd r0.x, v2.x, l(1) | utof o0.xyzw, r0.xxxx";
    pixel_with("SV_SampleIndex:uint.x", code)
}

#[test]
fn reading_the_sample_index_shades_each_covered_sample() {
    let canvas = Canvas::multisampled(1, 1, 4);
    assert_eq!(canvas.draw(left_half(&canvas).shaded_by(sample_index_plus_one())).picture(), ["1.3."]);
    assert_eq!(Canvas::new(1, 1).draw(Draw::of(cover(0.5, ONE)).shaded_by(sample_index_plus_one())).picture(), ["1"]);
}

#[test]
fn the_sample_mask_keeps_its_samples_only() {
    for (samples, mask, row) in [(8, 0b1000_0110, ".11....1"), (2, 0b10, ".1"), (1, 0b10, "."), (1, 0b01, "1")] {
        let blend = BlendState::default().with_sample_mask(mask);
        assert_eq!(
            Canvas::multisampled(1, 1, samples).draw(Draw { blend, ..Draw::of(cover(0.5, ONE)) }).picture(),
            [row]
        );
    }
}

#[test]
fn input_coverage_is_the_primitives_under_the_sample_mask_and_ignores_the_depth_test() {
    let ps = pixel_with("", "dcl_input vCoverage | utof o0.xyzw, vCoverage.x");
    let canvas = Canvas::multisampled(1, 1, 4);
    assert_eq!(canvas.draw(left_half(&canvas).shaded_by(ps.clone())).picture(), ["5.5."]);

    let canvas = Canvas::multisampled(1, 1, 4).with_depth(Format::D32Float);
    let depth_stencil = DepthStencilState::default().with_depth_test(Compare::Less);
    let behind = Draw::of(cover(0.75, ONE)).shaded_by(ps);
    let blend = BlendState::default().with_sample_mask(0b0111);
    canvas.draw_all(&[Draw { depth_stencil, ..left_half(&canvas) }, Draw { depth_stencil, blend, ..behind }]);
    assert_eq!(canvas.picture(), ["171."]);
}

#[test]
fn output_coverage_removes_samples_from_colour_and_depth_and_adds_none() {
    let canvas = Canvas::multisampled(1, 1, 4).with_depth(Format::D32Float);
    let depth_stencil = DepthStencilState::default().with_depth_test(Compare::Less);
    let mut masked = left_half(&canvas).shaded_by(also_writing("SV_Coverage:uint", "oMask", "ftou"));
    masked.vertices[0][1] = [6.0; 4];
    canvas.draw_all(&[Draw { depth_stencil, ..masked }, Draw { depth_stencil, ..Draw::of(cover(0.75, ONE)) }]);
    assert_eq!(canvas.picture(), ["1161"]);
}

#[test]
fn alpha_to_coverage_grows_from_no_sample_to_all() {
    let blend = BlendState::default().with_alpha_to_coverage(true);
    for samples in [1, 2, 4, 8] {
        let share = |alpha: f32| {
            let canvas = Canvas::multisampled(4, 4, samples);
            canvas.draw(Draw { blend, ..Draw::of(cover(0.5, [1.0, 0.0, 0.0, alpha])) }).reds().iter().sum::<f32>()
                / (16 * samples) as f32
        };
        assert_eq!([f32::NAN, -1.0, 0.0, 1.0, 7.0].map(share), [0.0, 0.0, 0.0, 1.0, 1.0]);
        let shares: Vec<f32> = (0..=16_u8).map(|step| share(f32::from(step) / 16.0)).collect();
        assert!(shares.is_sorted() && (shares[8] - 0.5).abs() <= 0.5 / samples as f32, "{shares:?}");
    }
}

#[test]
fn writing_coverage_turns_alpha_to_coverage_off() {
    let blend = BlendState::default().with_alpha_to_coverage(true);
    let draw = Draw::of(cover(0.5, [3.0, 0.0, 0.0, 0.0])).shaded_by(also_writing("SV_Coverage:uint", "oMask", "ftou"));
    assert_eq!(Canvas::multisampled(1, 1, 4).draw(Draw { blend, ..draw }).picture(), ["33.."]);
}

#[test]
fn depth_is_tested_at_each_sample() {
    let canvas = Canvas::multisampled(1, 1, 8).with_depth(Format::D32Float);
    let depth_stencil = DepthStencilState::default().with_depth_test(Compare::Less);
    let slope: Vec<_> =
        cover(0.0, [2.0; 4]).iter().map(|&[[x, y, _, w], value]| [[x, y, 0.5 + x / 8.0, w], value]).collect();
    canvas.draw_all(&[cover(0.5, ONE), slope].map(|vertices| Draw { depth_stencil, ..Draw::of(vertices) }));
    assert_eq!(canvas.picture(), ["12122211"]);
}

#[test]
fn each_sample_is_blended_with_its_own_colour() {
    let canvas = Canvas::multisampled(1, 1, 4);
    canvas.draw_all(&[left_half(&canvas), Draw::adding(weft3d::Topology::TriangleList, cover(0.5, [2.0; 4]))]);
    assert_eq!(canvas.picture(), ["3232"]);
}

#[test]
fn bytes_are_blended_for_each_sample_whether_or_not_the_samples_are_equal() {
    let canvas = Canvas::of(TextureDesc::d2(8, 4, Format::Rgba8Unorm).samples(4));
    let added = Draw::adding(weft3d::Topology::TriangleList, cover(0.5, [0.2; 4]));
    canvas.draw_all(&[Draw::of(canvas.points(&[[0.5, -40.0], [0.5, 40.0], [-40.0, 0.0]])), added.clone(), added]);
    for (index, red) in canvas.reds().into_iter().enumerate() {
        assert_close([red], [if matches!(index % 32, 0 | 2) { 1.0 } else { 0.4 }], 1e-6);
    }
}

#[test]
fn a_last_triangle_over_the_whole_target_is_all_that_is_shaded() {
    // The sizes have whole tiles, tiles of whole blocks, and tiles with a cut block.
    for (width, height, samples) in [(128, 64, 1), (76, 84, 1), (70, 67, 1), (76, 68, 4), (64, 64, 8)] {
        let canvas = Canvas::multisampled(width, height, samples).with_depth(Format::D32Float);
        let depth_stencil = DepthStencilState::default().with_depth_test(Compare::Less);
        let hidden = Draw { depth_stencil, ..Draw::of(cover(0.25, ONE)) };
        let statistics = canvas.draw_all(&[hidden, Draw::of(cover(0.5, [2.0; 4]))]);
        assert_eq!(canvas.reds(), vec![2.0; (width * height * samples) as usize]);
        assert_eq!(statistics.counts.pixel_invocations, u64::from(width * height));
        assert_eq!(statistics.counts.samples_passed, u64::from(2 * width * height * samples));
    }
}

#[test]
fn depth_is_tested_at_each_of_four_samples_in_a_whole_block() {
    for format in [Format::D32Float, Format::D24UnormS8Uint] {
        let canvas = Canvas::multisampled(4, 4, 4).with_depth(format);
        let depth_stencil = DepthStencilState::default().with_depth_test(Compare::Less);
        // It is the nearer one left of x = 1.5, the centre of the second column.
        let slope = cover(0.0, [2.0; 4]).into_iter().map(|[[x, y, _, w], value]| [[x, y, 0.53125 + x / 8.0, w], value]);
        canvas
            .draw_all(&[cover(0.5, ONE), slope.collect()].map(|vertices| Draw { depth_stencil, ..Draw::of(vertices) }));
        assert_eq!(canvas.picture(), ["2222212111111111"; 4]);
    }
}

#[test]
fn resolving_averages_the_samples_in_a_pass_and_after_it() {
    for (samples, average) in [(2, 1.5), (4, 2.5), (8, 4.5)] {
        let canvas = Canvas::multisampled(70, 3, samples);
        let [during, after] =
            [(); 2].map(|()| Canvas::on(canvas.renderer.clone(), TextureDesc::d2(70, 3, Format::Rgba32Float)));
        let attachment = ColorAttachment::new(&canvas.colors[0]).resolve(&during.colors[0]);
        let mut pass = canvas.renderer.pass().color(attachment).begin().unwrap();
        Draw::of(cover(0.5, ONE)).shaded_by(sample_index_plus_one()).record(&canvas.renderer, &mut pass).unwrap();
        pass.finish().unwrap();
        after.colors[0].resolve_from(&canvas.colors[0]).unwrap();
        assert_eq!([during.reds(), after.reds()], [[average; 210]; 2]);
    }
}

#[test]
fn an_srgb_target_resolves_in_linear_light() {
    let desc = TextureDesc::d2(1, 1, Format::Rgba8UnormSrgb);
    let canvas = Canvas::of(desc.samples(4));
    let resolved = canvas.renderer.create_texture(&desc).unwrap();
    let attachment = ColorAttachment::new(&canvas.colors[0]).clear([0.0; 4]).discard().resolve(&resolved);
    let mut pass = canvas.renderer.pass().color(attachment).begin().unwrap();
    left_half(&canvas).record(&canvas.renderer, &mut pass).unwrap();
    pass.finish().unwrap();
    assert_close(texels::<[u8; 4]>(&resolved, Region::all())[0].map(f32::from), [187.5, 187.5, 187.5, 127.5], 0.6);
}
