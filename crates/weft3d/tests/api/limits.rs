//! Endless work ends, and what is too large is refused by name.

use weft3d::{Bindings, ColorAttachment, Error, Format, Limits, Region, Renderer, Result, Sampler, Stage, TextureDesc};

use crate::fixture::*;

#[test]
fn an_endless_loop_names_its_shader_and_leaves_the_renderer_usable() {
    let limits = Limits::default().with_invocation_work(10_000);
    for threads in [1, 3] {
        let renderer = Renderer::builder().threads(threads).limits(limits).build().unwrap();
        let error = render(&renderer, 200, ENDLESS).unwrap_err();
        assert!(matches!(&error, Error::InvocationWorkExceeded { shader, limit: 10_000, .. } if shader == "test.ps"));
        assert_waves(&render(&renderer, 200, WAVES).unwrap());
    }
}

#[test]
fn the_passes_of_a_frame_share_its_work_limit() {
    let draw = |renderer: &Renderer, pass: weft3d::PassBuilder<'_>| {
        let mut pass = pass.color(ColorAttachment::new(&floats(renderer, 64, 64))).begin()?;
        ready(&mut pass, &pipeline(WAVES));
        pass.draw(0..3, 0..1).and_then(|()| pass.finish())
    };
    let work = draw(&renderer(), renderer().pass()).unwrap().work;
    let renderer = with_limits(Limits::default().with_frame_work(work * 5 / 2));
    let frame = renderer.frame();
    assert!(draw(&renderer, frame.pass()).is_ok() && draw(&renderer, frame.pass()).is_ok());
    assert!(matches!(draw(&renderer, frame.pass()), Err(Error::FrameWorkExceeded { .. })));
    assert!(draw(&renderer, renderer.frame().pass()).is_ok());
}

#[test]
fn four_billion_instances_of_four_billion_vertices_meet_the_frame_limit() {
    let renderer = with_limits(Limits::default().with_frame_work(1_000_000));
    let mut pass = begin(&renderer, &floats(&renderer, 1, 1), &pipeline(CONSTANT));
    pass.draw(0..u32::MAX, 0..u32::MAX).unwrap();
    assert!(matches!(pass.finish(), Err(Error::FrameWorkExceeded { .. })));
}

#[test]
fn memory_is_counted_until_the_last_draw_lets_go() {
    const MIB: u64 = 1 << 20;
    let renderer = with_limits(Limits::default().with_memory(3 * MIB));
    let target = floats(&renderer, 1, 1);
    let base = renderer.memory_in_use();
    let texture = floats(&renderer, 512, 512);
    let mut pass = begin(&renderer, &target, &pipeline(TEXEL));
    pass.bindings(Stage::Pixel).set_texture(0, &texture).unwrap();
    let mut draw_then_update = || {
        draw_value(&mut pass, 0.0);
        texture.write(Region::all().rect(0, 0, 1, 1), &[1.0f32], 0)
    };
    draw_then_update().unwrap();
    assert_eq!(renderer.memory_in_use() / MIB, 2);
    assert!(draw_then_update().unwrap_err().to_string().starts_with("the renderer's total memory"));
    drop(texture);
    assert_eq!(renderer.memory_in_use() / MIB, 2);
    pass.finish().unwrap();
    assert_eq!((renderer.memory_in_use(), read(&target)), (base, vec![1.0]));
}

#[test]
fn recorded_draws_count_against_the_memory_limit() {
    let renderer = with_limits(Limits::default().with_memory(1 << 20));
    let mut pass = begin(&renderer, &floats(&renderer, 1, 1), &pipeline(CONSTANT));
    let error = (0..1_000_000).find_map(|_| pass.draw(0..3, 0..1).err());
    assert!(matches!(error, Some(Error::LimitExceeded { maximum: 1_048_576, .. })));
}

#[test]
fn each_fixed_limit_is_named() {
    let (renderer, mut bindings) = (renderer(), Bindings::new());
    let texture = |desc: TextureDesc| renderer.create_texture(&desc).map(drop);
    let mut pass = renderer.pass().size(1, 1).begin().unwrap();
    let cases: [(Result<()>, &str); 14] = [
        (renderer.create_zeroed_buffer(usize::MAX).map(drop), "a buffer's size"),
        (texture(TextureDesc::d2(16385, 1, Format::R8Unorm)), "width would be 16385, past the limit of 16384"),
        (texture(TextureDesc::d3(1, 1, 2049, Format::R8Unorm)), "depth would be 2049"),
        (texture(TextureDesc::d2(1, 1, Format::R8Unorm).layers(u32::MAX)), "layer count"),
        (texture(TextureDesc::d3(2048, 2048, 2048, Format::Rgba32Float)), "size in bytes"),
        (Renderer::builder().threads(1025).build().map(drop), "threads"),
        (bindings.set_floats(u32::MAX, &[0.0f32]), "c# registers"),
        (bindings.set_ints(2048, &[0]), "i# registers"),
        (bindings.set_bools(2047, &[true; 2]), "b# registers"),
        (bindings.set_constants(0, &[0u8; 65537]), "past the limit of 65536"),
        (bindings.set_constants(15, &[0u8]), "the last is cb14"),
        (bindings.set_sampler(16, Sampler::point()), "the last is s15"),
        (pass.set_vertices(32, &SCREEN), "the last is vertex buffer 31"),
        (pass.set_clip_planes(&[[0.0; 4]; 9]), "clip planes"),
    ];
    for (result, reason) in cases {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn transfers_outside_a_resource_are_refused() {
    let renderer = renderer();
    let (texture, buffer) = (floats(&renderer, 4, 4), renderer.create_zeroed_buffer(8).unwrap());
    let huge = Region::all().rect(u32::MAX, 1, u32::MAX, u32::MAX).slices(u32::MAX, u32::MAX);
    let results = [
        texture.to_vec(huge).map(drop),
        texture.to_vec(Region::all().mip(99)).map(drop),
        texture.write(Region::all(), &[0f32; 16], usize::MAX),
        texture.copy_from(Region::all().rect(1, 0, 1, 1), &texture, Region::all()),
        buffer.write(usize::MAX, &[0u8]),
        buffer.read(5, &mut [0u32]),
        buffer.copy_from(0, &buffer, 4..9),
    ];
    assert!(results.iter().all(|result| matches!(result, Err(Error::InvalidArgument { .. }))), "{results:?}");
}
