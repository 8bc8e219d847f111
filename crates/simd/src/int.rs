//! Vectors of integers.

use std::ops::{
    Add, AddAssign, BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Mul, MulAssign, Neg, Not, Shl, Shr,
    Sub, SubAssign,
};

use crate::float::{methods, operator};
use crate::{F32, Mask, Simd, Vector};

/// One 32-bit integer in each lane, signed unless a method says otherwise.
///
/// Arithmetic wraps, shifts use the low five bits of their count, and `>>` keeps the sign. Operators also take a plain
/// `i32` on the right.
#[derive(Clone, Copy)]
pub struct I32<S: Simd>(pub(crate) S::V, pub(crate) S);

operator!(I32, i32, Add::add, AddAssign::add_assign, raw_add);
operator!(I32, i32, Sub::sub, SubAssign::sub_assign, raw_sub);
operator!(I32, i32, Mul::mul, MulAssign::mul_assign, raw_mul);
operator!(I32, i32, BitAnd::bitand, BitAndAssign::bitand_assign, raw_and);
operator!(I32, i32, BitOr::bitor, BitOrAssign::bitor_assign, raw_or);
operator!(I32, i32, BitXor::bitxor, BitXorAssign::bitxor_assign, raw_xor);

impl<S: Simd> Not for I32<S> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn not(self) -> Self {
        self ^ -1
    }
}

impl<S: Simd> Neg for I32<S> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn neg(self) -> Self {
        self.1.i32(0) - self
    }
}

#[allow(clippy::suspicious_arithmetic_impl, reason = "the count is masked")]
impl<S: Simd> Shl<u32> for I32<S> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn shl(self, count: u32) -> Self {
        Self(self.1.raw_shl(self.0, count & 31), self.1)
    }
}

#[allow(clippy::suspicious_arithmetic_impl, reason = "the count is masked")]
impl<S: Simd> Shr<u32> for I32<S> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn shr(self, count: u32) -> Self {
        Self(self.1.raw_sar(self.0, count & 31), self.1)
    }
}

impl<S: Simd> Vector<S> for I32<S> {
    #[cfg_attr(optimised, inline(always))]
    fn bits(self) -> Self {
        self
    }

    #[cfg_attr(optimised, inline(always))]
    fn from_bits(bits: Self) -> Self {
        bits
    }
}

impl<S: Simd> I32<S> {
    methods! {
        /// The smaller one.
        min(other) -> I32 = raw_min;
        /// The larger one.
        max(other) -> I32 = raw_max;
        /// The smaller one, as unsigned.
        min_unsigned(other) -> I32 = raw_umin;
        /// The larger one, as unsigned.
        max_unsigned(other) -> I32 = raw_umax;
        /// The product of the lower 16 bits plus that of the upper 16, all signed.
        dot_halves(other) -> I32 = raw_dot_halves;
        /// Converts, rounding to nearest even.
        to_f32() -> F32 = raw_to_float;
        /// `==`.
        eq(other) -> Mask = raw_eq;
        /// `>`.
        gt(other) -> Mask = raw_gt;
    }

    /// The back end's token.
    #[cfg_attr(optimised, inline(always))]
    pub fn simd(self) -> S {
        self.1
    }

    /// The same bits as floats.
    #[cfg_attr(optimised, inline(always))]
    pub fn as_f32(self) -> F32<S> {
        F32(self.0, self.1)
    }

    /// `!=`.
    #[cfg_attr(optimised, inline(always))]
    pub fn ne(self, other: Self) -> Mask<S> {
        !self.eq(other)
    }

    /// `<`.
    #[cfg_attr(optimised, inline(always))]
    pub fn lt(self, other: Self) -> Mask<S> {
        other.gt(self)
    }

    /// `<=`.
    #[cfg_attr(optimised, inline(always))]
    pub fn le(self, other: Self) -> Mask<S> {
        !self.gt(other)
    }

    /// `>=`.
    #[cfg_attr(optimised, inline(always))]
    pub fn ge(self, other: Self) -> Mask<S> {
        !other.gt(self)
    }

    /// `<`, as unsigned.
    #[cfg_attr(optimised, inline(always))]
    pub fn lt_unsigned(self, other: Self) -> Mask<S> {
        (self ^ i32::MIN).lt(other ^ i32::MIN)
    }

    /// Where the sign bit is set.
    #[cfg_attr(optimised, inline(always))]
    pub fn is_negative(self) -> Mask<S> {
        self.lt(self.1.i32(0))
    }

    /// Shifts right, bringing in zeros.
    #[cfg_attr(optimised, inline(always))]
    pub fn shr_unsigned(self, count: u32) -> Self {
        Self(self.1.raw_shr(self.0, count & 31), self.1)
    }

    /// Shifts each lane left by its own count.
    #[cfg_attr(optimised, inline(always))]
    pub fn shl_each(self, counts: Self) -> Self {
        Self(self.1.raw_shl_each(self.0, (counts & 31).0), self.1)
    }

    /// Shifts each lane right by its own count, keeping the sign.
    #[cfg_attr(optimised, inline(always))]
    pub fn shr_each(self, counts: Self) -> Self {
        Self(self.1.raw_sar_each(self.0, (counts & 31).0), self.1)
    }

    /// Shifts each lane right by its own count, bringing in zeros.
    #[cfg_attr(optimised, inline(always))]
    pub fn shr_unsigned_each(self, counts: Self) -> Self {
        Self(self.1.raw_shr_each(self.0, (counts & 31).0), self.1)
    }

    /// The low two lanes of each group of four, followed by those of `other`.
    #[cfg_attr(optimised, inline(always))]
    pub fn low_pairs(self, other: Self) -> Self {
        Self(self.1.raw_zip_low_pairs(self.0, other.0), self.1)
    }

    /// The high two lanes of each group of four, followed by those of `other`.
    #[cfg_attr(optimised, inline(always))]
    pub fn high_pairs(self, other: Self) -> Self {
        Self(self.1.raw_zip_high_pairs(self.0, other.0), self.1)
    }
}
