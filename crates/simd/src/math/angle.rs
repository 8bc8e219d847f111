//! Sine and cosine.
//!
//! An angle is written as kπ + r with |r| ≤ π/2. Reducing by π rather than π/2 costs one more term in each polynomial,
//! but an odd k then only negates both results: nothing is swapped, and a lone sine or cosine needs one polynomial.

use std::f32::consts::FRAC_1_PI;
use std::f64::consts::PI;

use super::coefficients::{COS, SIN};
use super::{Floats, polynomial};
use crate::{F32, I32, Simd, Vector, unlikely};

/// The largest magnitude that [`Angle::ordinary`] takes.
pub const ORDINARY_ANGLE: f32 = 8192.0;
/// The largest magnitude that [`Angle::principal`] takes: a little under 3π/2.
pub const PRINCIPAL_ANGLE: f32 = 4.7;

/// π in two parts. The first has eight bits, so its product with k is exact. Both are positive, which keeps sin(-0).
const PI_HIGH: f32 = 3.140625;
const PI_LOW: f32 = (PI - PI_HIGH as f64) as f32;
/// Rounded up, so that k turns from 0 to 1 at the same float at which [`Angle::principal`] starts to reflect.
const HALF_TURNS_PER_RADIAN: f32 = FRAC_1_PI.next_up();
/// 1.5 × 2²³. Adding it rounds to a whole number, whose parity is then the lowest bit.
const ROUNDER: f32 = 12_582_912.0;
/// 1/2π in binary, after one word for the integer part.
const TURNS_PER_RADIAN: [u32; 7] = [0, 0x28be_60db, 0x9391_054a, 0x7f09_d5f4, 0x7d4d_3770, 0x36d8_a566, 0x4f10_e410];
const SIGN: i32 = i32::MIN;

/// Reduced angles. Every constructor gives the same bits on the angles that it takes.
///
/// For a finite angle, both results lie in [-1, 1] and within 1e-6 of the true value. Infinities and NaNs give NaN.
#[derive(Clone, Copy)]
pub struct Angle<F> {
    /// In [-π/2, π/2], with the same sine as the angle.
    remainder: F,
    /// The sign bit where the cosine is negative.
    cosine_sign: F,
}

impl<S: Simd> Angle<F32<S>> {
    /// Reduces any angles. Only a vector with a lane beyond [`ORDINARY_ANGLE`] pays for the exact reduction.
    #[inline(always)]
    pub fn new(radians: F32<S>) -> Self {
        let ordinary = Self::ordinary(radians);
        let is_huge = radians.abs().gt(radians.simd().f32(ORDINARY_ANGLE));
        if !is_huge.any() {
            return ordinary;
        }
        unlikely();
        let huge = Self::huge(radians);
        Self {
            remainder: is_huge.select(huge.remainder, ordinary.remainder),
            cosine_sign: is_huge.select(huge.cosine_sign, ordinary.cosine_sign),
        }
    }

    /// Reduces angles beyond [`ORDINARY_ANGLE`] (Payne and Hanek's method). The angle is a 24-bit integer times a power
    /// of two; the bits of 1/2π that this power moves before the point only add whole turns, and the next 64 suffice.
    #[inline(always)]
    fn huge(radians: F32<S>) -> Self {
        let (s, bits) = (radians.simd(), radians.bits());
        let mantissa = (bits & 0x007f_ffff) | 0x0080_0000;
        let first_bit = ((bits >> 23) & 0xff) - (127 + 23 - 32);

        let mut words = [s.i32(0); 3];
        for (index, window) in TURNS_PER_RADIAN.windows(3).enumerate() {
            let starts_here = (first_bit >> 5).eq(s.i32(index as i32));
            for (word, &value) in words.iter_mut().zip(window) {
                *word = starts_here.select(s.u32(value), *word);
            }
        }
        let high = funnel_shift(words[0], words[1], first_bit);
        let low = funnel_shift(words[1], words[2], first_bit);

        // In units of 2⁻³² turns. The low word adds less than 2²⁴ of them, so floats have the precision for it.
        let carry = mantissa.to_f32() * low.shr_unsigned(1).to_f32() * (1.0 / (1u32 << 31) as f32);
        let phase = mantissa * high + carry.trunc_to_i32();
        let cosine_sign = (phase + (1 << 30)) & SIGN;
        let remainder = (phase << 1).to_f32() * (PI / (1u64 << 32) as f64) as f32;
        let nan_if_infinite = radians * 0.0;
        let cosine_sign = cosine_sign.as_f32();
        Self { remainder: (remainder + nan_if_infinite).flip(cosine_sign).flip(radians.sign()), cosine_sign }
    }
}

impl<F: Floats> Angle<F> {
    /// Reduces NaNs and angles up to [`ORDINARY_ANGLE`] (Cody and Waite's method). Other lanes get junk.
    #[inline(always)]
    pub fn ordinary(radians: F) -> Self {
        let rounder = radians.splat(ROUNDER);
        let rounded = radians * radians.splat(HALF_TURNS_PER_RADIAN) + rounder;
        let half_turns = rounded - rounder;
        let coarse = half_turns.exact_product_plus(radians.splat(-PI_HIGH), radians);
        let (remainder, cosine_sign) = (coarse - half_turns * radians.splat(PI_LOW), rounded.parity());
        Self { remainder: remainder.flip(cosine_sign), cosine_sign }
    }

    /// Reduces NaNs and angles up to [`PRINCIPAL_ANGLE`] by a reflection, with no multiply. Other lanes get junk.
    #[inline(always)]
    pub fn principal(radians: F) -> Self {
        let magnitude = radians.magnitude();
        let reflected = (radians.splat(PI_HIGH) - magnitude) + radians.splat(PI_LOW);
        Self {
            remainder: magnitude.lesser(reflected).flip(radians.sign()),
            cosine_sign: (reflected - magnitude).sign(),
        }
    }

    /// The sine.
    #[inline(always)]
    pub fn sin(self) -> F {
        self.remainder * polynomial(self.remainder * self.remainder, SIN)
    }

    /// The cosine.
    #[inline(always)]
    pub fn cos(self) -> F {
        let square = self.remainder * self.remainder;
        (square * polynomial(square, COS) + square.splat(1.0)).flip(self.cosine_sign)
    }
}

/// The 32 bits of `high:low` that start `count % 32` bits from the top.
#[inline(always)]
fn funnel_shift<S: Simd>(high: I32<S>, low: I32<S>, count: I32<S>) -> I32<S> {
    high.shl_each(count) | low.shr_unsigned(1).shr_unsigned_each(!count)
}
