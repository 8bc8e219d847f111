//! Living in someone else's process: threads, the floating-point mode, cancellation and allocation.

use std::hint::black_box;
use std::sync::Arc;
use std::thread;

use rayon::ThreadPoolBuilder;
use rayon::prelude::*;
use weft3d::{
    Bindings, Buffer, BufferView, CancelHandle, Error, Frame, Limits, Pass, Pipeline, Query, Rect, Region, Renderer,
    Shader, Simd, Stage, Texture, TextureView,
};
use weft3d_simd::float_mode;

use crate::fixture::*;

const _: fn() = || {
    fn shared<T: Send + Sync>() {}
    fn movable<T: Send>() {}
    shared::<(Renderer, Frame, Shader, Pipeline, Buffer, BufferView, Texture, TextureView)>();
    shared::<(Bindings, Query, CancelHandle, Error)>();
    movable::<Pass<'_>>();
};

#[test]
fn every_kind_of_renderer_gives_the_same_bits_at_once() {
    let pool = Arc::new(ThreadPoolBuilder::new().num_threads(3).build().unwrap());
    let mut renderers = vec![Renderer::new(), Renderer::builder().thread_pool(pool).build().unwrap()];
    for (simd, threads) in Simd::available().into_iter().flat_map(|simd| [(simd, 1), (simd, 2)]) {
        renderers.push(Renderer::builder().simd(simd).threads(threads).build().unwrap());
    }
    let expected = render(&renderer(), 150, WAVES).unwrap();
    assert_waves(&expected);
    thread::scope(|scope| {
        for renderer in renderers.iter().chain(&renderers) {
            scope.spawn(|| assert!(render(renderer, 150, WAVES).unwrap() == expected));
        }
    });
}

#[test]
fn the_default_renderer_works_on_the_pool_that_calls_it() {
    let (pool, renderer) = (ThreadPoolBuilder::new().num_threads(5).build().unwrap(), Renderer::new());
    assert_eq!(pool.install(|| renderer.threads()), 5);
    pool.install(|| (0..8).into_par_iter().for_each(|_| assert_waves(&render(&renderer, 150, WAVES).unwrap())));
}

#[test]
fn threads_of_a_pool_take_turns_at_uploading_to_one_texture() {
    let texture = floats(&Renderer::new(), 4096, 256);
    let pool = ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    let upload = |row: u32| texture.write(Region::all().rect(0, row, 4096, 1), &[row as f32; 4096], 0);
    pool.install(|| (0..256u32).into_par_iter().try_for_each(upload)).unwrap();
    assert!(read(&texture).iter().enumerate().all(|(index, &texel)| texel == (index / 4096) as f32));
}

#[test]
fn passes_that_fight_over_one_texture_never_deadlock() {
    let (renderer, pipeline) = (Renderer::new(), pipeline(WAVES));
    let target = floats(&renderer, 200, 200);
    let draw = || {
        let mut pass = begin(&renderer, &target, &pipeline);
        pass.draw(0..3, 0..1).and_then(|()| pass.finish()).map(drop)
    };
    thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| draw().unwrap()))));
    (0..16).into_par_iter().for_each(|_| assert!(matches!(draw(), Ok(()) | Err(Error::TextureInUse))));
    assert_waves(&read(&target));
}

#[test]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn the_callers_floating_point_mode_is_left_as_it_was() {
    let flushes = || (black_box(f32::MIN_POSITIVE) / black_box(2.0)).to_bits() == 0;
    let work = || {
        render(&renderer(), 4, WAVES).unwrap();
        render(&with_limits(Limits::default().with_invocation_work(100)), 4, ENDLESS).unwrap_err();
        weft3d::sincos(&[1.0], &mut [0.0], &mut [0.0]).unwrap();
        flushes()
    };
    assert!(!work());
    assert!(float_mode::flushing(work));
}

#[test]
fn another_thread_cancels_a_frame_that_would_never_end() {
    let limits = Limits::default().with_invocation_work(u64::MAX).with_frame_work(u64::MAX);
    let renderer = Renderer::builder().threads(2).limits(limits).build().unwrap();
    let handle = renderer.cancel_handle();
    thread::scope(|scope| {
        let frame = scope.spawn(|| render(&renderer, 100, ENDLESS));
        // The outcome is the same if the frame has yet to start.
        thread::sleep(std::time::Duration::from_millis(100));
        handle.cancel();
        assert_eq!(frame.join().unwrap(), Err(Error::Cancelled));
    });
    assert_eq!(render(&renderer, 4, WAVES), Err(Error::Cancelled));
    handle.reset();
    assert_waves(&render(&renderer, 100, WAVES).unwrap());
}

#[test]
fn a_steady_frame_allocates_nothing() {
    let (renderer, pipelines) = (renderer(), [pipeline(CONSTANT), pipeline(TEXEL)]);
    let (target, texture) = (floats(&renderer, 100, 100), floats(&renderer, 1, 1));
    let constants = renderer.create_zeroed_buffer(16).unwrap();
    let frame = || {
        let mut pass = begin(&renderer, &target, &pipelines[0]);
        pass.bindings(Stage::Vertex).set_constant_buffer(0, &constants).unwrap();
        for index in 0..100 {
            constants.write(0, &[index as f32 * 1e-3]).unwrap();
            pass.set_pipeline(&pipelines[index % 2]);
            pass.set_scissor(Rect::new(index as i32, 0, 5, 80));
            pass.bindings(Stage::Pixel).set_texture(index as u32 % 2, &texture).unwrap();
            draw_value(&mut pass, index as f32);
        }
        pass.finish().unwrap();
    };
    (0..3).for_each(|_| frame());
    assert_eq!(allocation_counter::measure(frame).count_total, 0);
}
