//! glibc's vector sine and cosine, loaded at run time. Its combined `sincosf` takes a pointer for each lane, so the two
//! separate functions are what a compiler calls.

#![allow(unsafe_code, reason = "calls a C library")]

use std::arch::x86_64::{__m256, __m512};

use bytemuck::{cast_slice, cast_slice_mut};
use libloading::Library;
use weft3d_simd::Level;

use crate::Kernel;

/// The kernel for one vector type, if the CPU has its level and the library its symbols.
macro_rules! kernel {
    ($library:expr, $level:expr, $feature:literal, $vector:ty, $prefix:literal) => {{
        #[allow(improper_ctypes_definitions, reason = "the vector ABI passes these in registers, as Rust does here")]
        type Function = unsafe extern "C" fn($vector) -> $vector;

        #[target_feature(enable = $feature)]
        fn apply([sin, cos]: [Function; 2], angles: &[f32], sines: &mut [f32], cosines: &mut [f32]) {
            let results = cast_slice_mut(sines).iter_mut().zip(cast_slice_mut(cosines));
            for (&angle, (sine, cosine)) in cast_slice(angles).iter().zip(results) {
                // SAFETY: both functions only compute, with the features that this one is compiled for.
                (*sine, *cosine) = unsafe { (sin(angle), cos(angle)) };
            }
        }

        // SAFETY: the x86-64 vector ABI gives these names this signature, and the library is never unloaded.
        let find = |name: &str| unsafe { $library.get::<Function>(name.as_bytes()).ok().map(|symbol| *symbol) };
        $level.zip(find(concat!($prefix, "sinf")).zip(find(concat!($prefix, "cosf")))).map(|(level, functions)| {
            // SAFETY: `level` proves that the CPU has the feature.
            let kernel: Kernel = Box::new(move |a, s, c| unsafe { apply(functions.into(), a, s, c) });
            (format!("libmvec {level}"), kernel)
        })
    }};
}

pub fn kernels() -> Vec<(String, Kernel)> {
    // SAFETY: a part of the C library, whose initialisers are harmless.
    let Ok(library) = (unsafe { Library::new("libmvec.so.1") }) else {
        eprintln!("libmvec is left out: it comes with glibc 2.22 or later");
        return Vec::new();
    };
    let library = Box::leak(Box::new(library));
    let avx2 = kernel!(library, Level::avx2(), "avx2", __m256, "_ZGVdN8v_");
    let avx512 = kernel!(library, Level::avx512(), "avx512f", __m512, "_ZGVeN16v_");
    avx2.into_iter().chain(avx512).collect()
}
