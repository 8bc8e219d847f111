//! The same functions on one value, with the same bits.

use super::Angle;
use crate::{F32, Portable, Simd, Vector};

/// The sine and the cosine; see [`Angle`].
pub fn sincos(radians: f32) -> (f32, f32) {
    let angle = Angle::new(Portable.f32(radians));
    (first(angle.sin()), first(angle.cos()))
}

/// See [`exp2`](super::exp2).
pub fn exp2(x: f32) -> f32 {
    first(super::exp2(Portable.f32(x)))
}

/// See [`log2`](super::log2).
pub fn log2(x: f32) -> f32 {
    first(super::log2(Portable.f32(x)))
}

fn first(vector: F32<Portable>) -> f32 {
    vector.to_array()[0]
}
