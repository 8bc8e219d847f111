//! Powers and logarithms of two.

use std::f32::consts::FRAC_1_SQRT_2;

use super::coefficients::{EXP2, LOG2};
use super::polynomial;
use crate::{F32, Simd, Vector};

/// 2ˣ within a relative 2⁻²¹ (D3D11.3 §22.10), and exact at whole numbers. What would be denormal is 0.
#[inline(always)]
pub fn exp2<S: Simd>(x: F32<S>) -> F32<S> {
    /// Adding this leaves a whole number's biased exponent in the lowest bits.
    const BIAS: f32 = ((1 << 23) + 127) as f32;
    let s = x.simd();
    // This order of operands lets a NaN through. The two ends have the exponents of zero and of infinity.
    let x = s.f32(128.0).min_or(s.f32(-127.0).max_or(x));
    let whole = x.floor();
    let fraction = x - whole;
    (fraction * polynomial(fraction, EXP2) + 1.0) * ((whole + BIAS).bits() << 23).as_f32()
}

/// log₂x within 2⁻²¹, absolute on [0.5, 2] and relative elsewhere (D3D11.3 §22.10), and exact at powers of two.
///
/// Zeros and denormals give -∞, and negative numbers NaN.
#[inline(always)]
pub fn log2<S: Simd>(x: F32<S>) -> F32<S> {
    let s = x.simd();
    // Splitting at √½ centres the mantissa on 1, so that results near 0 keep their relative precision.
    let exponent = (x.bits() - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let offset = (x.bits() - (exponent << 23)).as_f32() - 1.0;
    let result = offset * polynomial(offset, LOG2) + exponent.to_f32();

    let result = x.lt(s.f32(f32::INFINITY)).select(result, x);
    let result = x.lt(s.f32(f32::MIN_POSITIVE)).select(s.f32(f32::NEG_INFINITY), result);
    x.le(s.f32(-f32::MIN_POSITIVE)).select(s.f32(f32::NAN), result)
}
