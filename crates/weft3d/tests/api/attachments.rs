//! What a pass draws to.

use weft3d::{
    ColorAttachment, Compare, DepthAttachment, DepthStencilState, Format, PassBuilder, Region, Stage, Surface,
    TextureDesc,
};

use crate::fixture::*;

#[test]
fn the_callers_memory_may_have_any_pitch_alignment_and_channel_order() {
    for (format, texel) in [(Format::Rgba8Unorm, [255, 51, 0, 102]), (Format::Bgra8Unorm, [0, 51, 255, 102])] {
        let (width, height, pitch) = (70, 67, 70 * 4 + 7);
        let mut memory = vec![9u8; 1 + pitch * (height - 1) + width * 4];
        let surface = Surface::new(&mut memory[1..], width as u32, height as u32, format).row_pitch(pitch);
        let mut pass = renderer().pass().color(ColorAttachment::new(surface)).begin().unwrap();
        ready(&mut pass, &pipeline(CONSTANT));
        pass.bindings(Stage::Pixel).set_constants(0, &[1.0f32, 0.2, 0.0, 0.4]).unwrap();
        pass.draw(0..3, 0..1).unwrap();
        pass.finish().unwrap();
        assert_eq!(memory[0], 9);
        for (pixels, padding) in memory[1..].chunks(pitch).map(|row| row.split_at(width * 4)) {
            assert!(pixels.chunks(4).all(|pixel| pixel == texel) && padding.iter().all(|&byte| byte == 9));
        }
    }
}

#[test]
fn layers_of_one_texture_are_separate_targets() {
    let renderer = renderer();
    let texture = renderer.create_texture(&TextureDesc::d2(2, 2, Format::R8Uint).layers(3).mips(2)).unwrap();
    let layer = |layer: u32| ColorAttachment::new(texture.view().mips(1..2).layers(layer..layer + 1));
    let pass = renderer.pass().color(layer(2).clear([7.9; 4])).color(None).color(layer(0).clear_bits([4; 4]));
    pass.begin().unwrap().finish().unwrap();
    assert_eq!(texture.to_vec(Region::all().mip(1)).unwrap(), [4, 0, 7]);
    assert_eq!(texture.to_vec(Region::all()).unwrap(), [0; 12]);
}

#[test]
fn a_discarded_depth_buffer_tests_but_keeps_its_contents() {
    let renderer = renderer();
    let target = floats(&renderer, 1, 1);
    let depth = renderer.create_texture_with(&TextureDesc::d2(2, 1, Format::D32Float), &[0.25f32; 2]).unwrap();
    let less = builder(CONSTANT).depth_stencil(DepthStencilState::default().with_depth_test(Compare::Less));
    let pass = renderer.pass().color(ColorAttachment::new(&target));
    let mut pass = pass.depth(DepthAttachment::new(&depth).clear(1.0).discard()).begin().unwrap();
    ready(&mut pass, &less.build().unwrap());
    for z in [0.5f32, 0.75] {
        pass.bindings(Stage::Vertex).set_constants(0, &[0.0, 0.0, z]).unwrap();
        draw_value(&mut pass, z);
    }
    pass.finish().unwrap();
    assert_eq!((read(&target), read(&depth)), (vec![0.5], vec![0.25; 2]));
}

#[test]
fn a_resolve_takes_the_mean_of_the_samples() {
    let renderer = renderer();
    let (mean, desc) = (floats(&renderer, 1, 1), TextureDesc::d2(1, 1, Format::R32Float).samples(4));
    mean.resolve_from(&renderer.create_texture_with(&desc, &[1.0f32, 2.0, 3.0, 6.0]).unwrap()).unwrap();
    assert_eq!(read(&mean), [3.0]);
}

#[test]
fn attachments_that_do_not_fit_are_refused_with_the_reason() {
    let renderer = renderer();
    let (small, large) = (floats(&renderer, 2, 2), floats(&renderer, 4, 2));
    let refuse = |pass: PassBuilder<'_>, reason: &str| {
        let error = pass.begin().unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    };
    let with = |texture| renderer.pass().color(ColorAttachment::new(texture));
    refuse(renderer.pass(), "needs a size");
    refuse(renderer.pass().size(0, 1), "at least one pixel");
    refuse(renderer.pass().size(16385, 1), "past the limit of 16384");
    refuse(renderer.pass().size(1, 1).samples(3), "not 3");
    refuse(with(&small).color(ColorAttachment::new(&large)), "is 4x2");
    refuse(with(&small).color(ColorAttachment::new(&small)), "share a mip level and layer");
    refuse(with(&small).samples(4), "4 sample(s)");
    refuse(with(&small).depth(DepthAttachment::transient(Format::R8Unorm)), "cannot have the format r8");
    refuse(renderer.pass().color(ColorAttachment::new(small.view().mips(40..41))), "mip level 40");
    refuse(
        renderer.pass().color(ColorAttachment::new(small.view().format(Format::Rgba32Float))),
        "cannot be drawn to as",
    );
    refuse((0..9).fold(renderer.pass(), |pass, _| pass.color(None)), "past the limit of 8");
    let mut pixels = [0u32; 4];
    for (pitch, reason) in [(7, "a row takes 8"), (9, "takes 17 bytes, but has 16"), (usize::MAX, "but has 16")] {
        let surface = Surface::new(&mut pixels, 2, 2, Format::Rgba8Unorm).row_pitch(pitch);
        refuse(renderer.pass().color(ColorAttachment::new(surface)), reason);
    }
}
