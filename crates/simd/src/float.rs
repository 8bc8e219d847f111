//! Vectors of floats.

use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::{I32, Mask, Simd, Vector};

/// One `f32` in each lane. Operators also take a plain `f32` on the right.
#[derive(Clone, Copy)]
pub struct F32<S: Simd>(pub(crate) S::V, pub(crate) S);

/// Implements an operator and its assigning form, for a vector and for a scalar on the right.
macro_rules! operator {
    ($vector:ident, $scalar:ident, $trait:ident::$method:ident, $assign_trait:ident::$assign:ident, $raw:ident) => {
        impl<S: Simd> $trait for $vector<S> {
            type Output = Self;
            #[cfg_attr(optimised, inline(always))]
            fn $method(self, other: Self) -> Self {
                Self(self.1.$raw(self.0, other.0), self.1)
            }
        }
        impl<S: Simd> $trait<$scalar> for $vector<S> {
            type Output = Self;
            #[cfg_attr(optimised, inline(always))]
            fn $method(self, other: $scalar) -> Self {
                self.$method(self.1.$scalar(other))
            }
        }
        impl<S: Simd, Other> $assign_trait<Other> for $vector<S>
        where
            Self: $trait<Other, Output = Self>,
        {
            #[cfg_attr(optimised, inline(always))]
            fn $assign(&mut self, other: Other) {
                *self = (*self).$method(other);
            }
        }
    };
}
pub(crate) use operator;

/// Implements methods that are one instruction on `self` and the other operands.
macro_rules! methods {
    ($($(#[$doc:meta])* $name:ident($($other:ident)?) -> $result:ident = $raw:ident;)*) => {$(
        $(#[$doc])*
        #[cfg_attr(optimised, inline(always))]
        pub fn $name(self $(, $other: Self)?) -> $result<S> {
            $result(self.1.$raw(self.0 $(, $other.0)?), self.1)
        }
    )*};
}
pub(crate) use methods;

operator!(F32, f32, Add::add, AddAssign::add_assign, raw_fadd);
operator!(F32, f32, Sub::sub, SubAssign::sub_assign, raw_fsub);
operator!(F32, f32, Mul::mul, MulAssign::mul_assign, raw_fmul);
operator!(F32, f32, Div::div, DivAssign::div_assign, raw_fdiv);

impl<S: Simd> Neg for F32<S> {
    type Output = Self;
    #[cfg_attr(optimised, inline(always))]
    fn neg(self) -> Self {
        (self.bits() ^ i32::MIN).as_f32()
    }
}

impl<S: Simd> Vector<S> for F32<S> {
    #[cfg_attr(optimised, inline(always))]
    fn bits(self) -> I32<S> {
        I32(self.0, self.1)
    }

    #[cfg_attr(optimised, inline(always))]
    fn from_bits(bits: I32<S>) -> Self {
        bits.as_f32()
    }
}

impl<S: Simd> F32<S> {
    /// The one pattern that a stored NaN has.
    pub const NAN_BITS: u32 = 0x7fc0_0000;

    methods! {
        /// `if self < other { self } else { other }`: a NaN on either side, or two zeros, give `other`.
        min_or(other) -> F32 = raw_fmin;
        /// `if self > other { self } else { other }`: a NaN on either side, or two zeros, give `other`.
        max_or(other) -> F32 = raw_fmax;
        /// The correctly rounded square root.
        sqrt() -> F32 = raw_sqrt;
        /// Rounds toward negative infinity.
        floor() -> F32 = raw_floor;
        /// Rounds toward positive infinity.
        ceil() -> F32 = raw_ceil;
        /// Rounds toward zero.
        trunc() -> F32 = raw_trunc;
        /// Rounds to nearest, ties to even.
        round() -> F32 = raw_round;
        /// Converts, rounding toward zero. NaN and what does not fit give `i32::MIN`.
        trunc_to_i32() -> I32 = raw_trunc_to_int;
        /// Converts, rounding to nearest even. NaN and what does not fit give `i32::MIN`.
        round_to_i32() -> I32 = raw_round_to_int;
        /// `<`, false with a NaN.
        lt(other) -> Mask = raw_flt;
        /// `<=`, false with a NaN.
        le(other) -> Mask = raw_fle;
        /// `==`, false with a NaN.
        eq(other) -> Mask = raw_feq;
        /// Where either is a NaN.
        unordered(other) -> Mask = raw_unordered;
        /// `!=`, true with a NaN.
        ne(other) -> Mask = raw_fne;
    }

    /// The back end's token.
    #[cfg_attr(optimised, inline(always))]
    pub fn simd(self) -> S {
        self.1
    }

    /// `self * factor + addend`, fused where the CPU can. The caller must know that fusing changes nothing, as when the
    /// product is exact: other lanes differ between back ends.
    #[cfg_attr(optimised, inline(always))]
    pub fn exact_mul_add(self, factor: Self, addend: Self) -> Self {
        Self(self.1.raw_exact_mul_add(self.0, factor.0, addend.0), self.1)
    }

    /// `>`, false with a NaN.
    #[cfg_attr(optimised, inline(always))]
    pub fn gt(self, other: Self) -> Mask<S> {
        other.lt(self)
    }

    /// `>=`, false with a NaN.
    #[cfg_attr(optimised, inline(always))]
    pub fn ge(self, other: Self) -> Mask<S> {
        other.le(self)
    }

    /// Where the lane is a NaN.
    #[cfg_attr(optimised, inline(always))]
    pub fn is_nan(self) -> Mask<S> {
        self.ne(self)
    }

    /// Clears the sign bit.
    #[cfg_attr(optimised, inline(always))]
    pub fn abs(self) -> Self {
        (self.bits() & i32::MAX).as_f32()
    }

    /// Limits to `low..=high`; a NaN gives `low`.
    #[cfg_attr(optimised, inline(always))]
    pub fn clamp(self, low: f32, high: f32) -> Self {
        self.max_or(self.1.f32(low)).min_or(self.1.f32(high))
    }

    /// Limits to `0..=1`; a NaN and -0 give +0.
    #[cfg_attr(optimised, inline(always))]
    pub fn saturate(self) -> Self {
        let (positive, one) = (self.max_or(self.1.f32(0.0)), self.1.f32(1.0));
        // Such floats sort as integers, and more units can take an integer minimum. SSE2 has none.
        if S::LANES > 4 { positive.bits().min(one.bits()).as_f32() } else { positive.min_or(one) }
    }

    /// Replaces every NaN by [`Self::NAN_BITS`].
    #[cfg_attr(optimised, inline(always))]
    pub fn canonical_nan(self) -> Self {
        self.is_nan().select(self.1.u32(Self::NAN_BITS).as_f32(), self)
    }
}
