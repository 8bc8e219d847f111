//! A sine and a cosine of each of 2048 angles, by Weft and by its peers.

#[cfg(target_arch = "x86_64")]
mod libmvec;

use std::f32::consts::PI;
use std::hint::black_box;

use bytemuck::{cast_slice, cast_slice_mut};
use criterion::{Criterion, Throughput};
use weft3d_simd::math::sincos_slice;
use weft3d_simd::{BATCH, Level, Row};

/// Angles and results together fit the L1 cache.
const ROWS: usize = 16;

/// Fills the sines and the cosines. All three slices are whole, aligned rows.
type Kernel = Box<dyn Fn(&[f32], &mut [f32], &mut [f32])>;

fn standard_library(angles: &[f32], sines: &mut [f32], cosines: &mut [f32]) {
    for (angle, (sin, cos)) in angles.iter().zip(sines.iter_mut().zip(cosines)) {
        (*sin, *cos) = angle.sin_cos();
    }
}

fn wide(angles: &[f32], sines: &mut [f32], cosines: &mut [f32]) {
    let results = cast_slice_mut(sines).iter_mut().zip(cast_slice_mut(cosines));
    for (angle, (sin, cos)) in cast_slice::<f32, wide::f32x16>(angles).iter().zip(results) {
        (*sin, *cos) = angle.sin_cos();
    }
}

fn kernels() -> Vec<(String, Kernel)> {
    let weft = |level: Level| -> (String, Kernel) {
        (format!("weft {level}"), Box::new(move |angles, sines, cosines| sincos_slice(level, angles, sines, cosines)))
    };
    let mut kernels: Vec<_> = Level::available().map(weft).collect();
    let built_for = match () {
        () if cfg!(target_feature = "avx512f") => "avx512",
        () if cfg!(target_feature = "avx2") => "avx2",
        () => "portable",
    };
    if built_for != Level::best().name() {
        eprintln!("`wide` was not built for this CPU; benches/README.md has the command that does so");
    }
    kernels.push((format!("wide {built_for}"), Box::new(wide)));
    kernels.push(("f32::sin_cos".into(), Box::new(standard_library)));
    #[cfg(target_arch = "x86_64")]
    kernels.extend(libmvec::kernels());
    kernels
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let kernels = kernels();
    for (name, largest) in [("sincos to 100 pi", 100.0 * PI), ("sincos to 1e6", 1e6)] {
        let mut rows = [[Row::ZERO; ROWS]; 3];
        let [angles, sines, cosines] = rows.each_mut().map(|rows| cast_slice_mut::<Row, f32>(rows));
        // Steps of the golden ratio spread the angles evenly, and in no order.
        for (i, angle) in angles.iter_mut().enumerate() {
            *angle = ((i as f32 * 0.618_034).fract() * 2.0 - 1.0) * largest;
        }
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements((ROWS * BATCH) as u64));
        for (name, kernel) in &kernels {
            group.bench_function(name, |bencher| {
                bencher.iter(|| kernel(black_box(angles), black_box(sines), black_box(cosines)));
            });
        }
    }
    criterion.final_summary();
}
