//! The sRGB curves (D3D11.3 §3.2.3.7 and §3.2.3.8) as polynomials: a table would cost a gather for each channel.
//!
//! Both are minimax fits, written about 1 so that white stays exact, and are within 0.01 of an 8-bit step.

use weft3d_simd::{F32, Simd};

/// `1 + x * (c[0] + x * (c[1] + ...))`
#[inline(always)]
fn about_one<S: Simd, const N: usize>(x: F32<S>, coefficients: [f32; N]) -> F32<S> {
    let mut sum = x * coefficients[N - 1];
    for &coefficient in coefficients[..N - 1].iter().rev() {
        sum = (sum + coefficient) * x;
    }
    sum + 1.0
}

/// From a stored byte, 0 to 255, to linear light.
#[inline(always)]
pub(super) fn to_linear<S: Simd>(byte: F32<S>) -> F32<S> {
    const CURVE: [f32; 6] = [2.274_234_3, 1.499_208_9, 0.137_256_46, -0.153_165_52, -0.131_573_19, -0.065_232_76];
    let curve = about_one((byte - 255.0) * (1.0 / 255.0), CURVE);
    byte.le(byte.simd().f32(0.04045 * 255.0)).select(byte * (1.0 / (255.0 * 12.92)), curve)
}

/// From linear light to sRGB, both 0 to 1.
#[inline(always)]
pub(super) fn from_linear<S: Simd>(linear: F32<S>) -> F32<S> {
    const CURVE: [f32; 5] = [1.757_958_8, 0.579_967_3, -0.097_018_84, -0.046_281_13, -0.065_829_77];
    let curve = about_one(linear.sqrt().sqrt() - 1.0, CURVE);
    linear.le(linear.simd().f32(0.003_130_8)).select(linear * 12.92, curve)
}
