//! Resources that come and go, frame after frame, on several renderers at once.

use std::thread;

use weft3d::{ColorAttachment, DepthAttachment, Format, Region, Renderer, Simd, Stage};

use crate::fixture::*;

/// Compiles shaders, creates resources of a size that depends on `number`, draws with them, and drops them all.
fn frame(renderer: &Renderer, number: u32) -> Vec<f32> {
    let size = 40 + number % 8 * 20;
    let (waves, target) = (floats(renderer, size, size), floats(renderer, size, size));
    let samples = ColorAttachment::transient(Format::R32Float).resolve(&waves);
    let mut pass =
        renderer.pass().samples(4).color(samples).depth(DepthAttachment::transient(Format::D32Float)).begin().unwrap();
    pass.set_pipeline(&pipeline(WAVES));
    pass.set_vertex_buffer(0, &renderer.create_buffer(&SCREEN).unwrap(), 8, 0).unwrap();
    pass.draw(0..3, 0..1).unwrap();
    pass.finish().unwrap();

    let mut pass = begin(renderer, &target, &pipeline(TEXEL));
    pass.bindings(Stage::Pixel).set_texture(0, &waves).unwrap();
    draw_value(&mut pass, 1.0);
    waves.write(Region::all().rect(0, 0, 1, 1), &[7.0f32], 0).unwrap();
    pass.finish().unwrap();
    [read(&waves), read(&target)].concat()
}

/// Runs `frames` on each of four renderers, and calls `sample` after each quarter.
fn soak(frames: u32, mut sample: impl FnMut()) {
    let expected: Vec<_> = (0..8).map(|number| frame(&renderer(), number)).collect();
    assert!((f64::from(*expected[0].last().unwrap()) - 0.5f64.sin() - 1.0).abs() < 2e-6);
    let levels = Simd::available().into_iter().rev().cycle();
    let renderers: Vec<_> = [1, 2, 3, 1]
        .into_iter()
        .zip(levels)
        .map(|(threads, simd)| Renderer::builder().threads(threads).simd(simd).build().unwrap())
        .collect();
    let run = |renderer: &Renderer| {
        (0..frames / 4).for_each(|number| assert!(frame(renderer, number) == expected[number as usize % 8]));
        assert_eq!(renderer.memory_in_use(), 0);
    };
    for _ in 0..4 {
        thread::scope(|scope| renderers.iter().for_each(|renderer| drop(scope.spawn(|| run(renderer)))));
        sample();
    }
}

#[test]
fn resources_that_come_and_go_give_the_same_bits_and_all_their_memory_back() {
    soak(12, || {});
}

#[test]
#[cfg(target_os = "linux")]
#[ignore = "takes long, and measures the whole process; docs/limits.md has the command"]
fn ten_thousand_frames_leave_memory_flat() {
    let mut resident = Vec::new();
    soak(10_000, || {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let line = status.lines().find(|line| line.starts_with("VmRSS")).unwrap();
        resident.push(line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap());
    });
    println!("resident KiB after each 2,500 frames of four renderers: {resident:?}");
    // A leak of 140 bytes in each frame would exceed the margin.
    assert!(resident[3] <= resident[0] + 4096);
}
