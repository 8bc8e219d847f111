//! Lets one formula serve a vector, and several vectors in step.
//!
//! A polynomial is a chain of dependent operations. Written out one vector after another, few chains fit the CPU's
//! scheduler at once; written step by step across vectors, the same work takes about an eighth less time.

use std::ops::{Add, Mul, Sub};

use crate::{F32, Simd, Vector};

/// `N` vectors, on which each operation is done before the next begins.
#[derive(Clone, Copy)]
pub struct InStep<S: Simd, const N: usize>(pub [F32<S>; N]);

/// Evaluates `body` for each vector's number. A loop in each of so many inlined copies would be slow to build.
macro_rules! in_step {
    ($start:expr, $i:ident => $body:expr) => { in_step!($start, $i in [0 1 2 3] => $body) };
    ($start:expr, $i:ident in [$($number:literal)*] => $body:expr) => {{
        const { assert!(N <= 4) };
        let mut result = $start;
        $(if const { $number < N } {
            let $i: usize = $number;
            result.0[$i] = $body;
        })*
        result
    }};
}

macro_rules! floats {
    ($($(#[$doc:meta])* $name:ident($first:ident $(, $other:ident)*) = $body:expr;)*) => {
        /// [`F32`] or [`InStep`].
        pub trait Floats: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
            /// `value` in every lane.
            fn splat(self, value: f32) -> Self;
            $($(#[$doc])* fn $name(self $(, $other: Self)*) -> Self;)*
        }

        impl<S: Simd> Floats for F32<S> {
            #[cfg_attr(optimised, inline(always))]
            fn splat(self, value: f32) -> Self {
                self.simd().f32(value)
            }
            $(
                #[cfg_attr(optimised, inline(always))]
                fn $name(self $(, $other: Self)*) -> Self {
                    let $first = self;
                    $body
                }
            )*
        }

        impl<S: Simd, const N: usize> Floats for InStep<S, N> {
            #[cfg_attr(optimised, inline(always))]
            fn splat(self, value: f32) -> Self {
                Self([self.0[0].splat(value); N])
            }
            $(
                #[cfg_attr(optimised, inline(always))]
                fn $name(self $(, $other: Self)*) -> Self {
                    in_step!(self, i => Floats::$name(self.0[i] $(, $other.0[i])*))
                }
            )*
        }
    };
}

floats! {
    /// [`F32::abs`].
    magnitude(a) = a.abs();
    /// [`F32::min_or`].
    lesser(a, b) = a.min_or(b);
    /// [`F32::exact_mul_add`].
    exact_product_plus(a, b, c) = a.exact_mul_add(b, c);
    /// Only the sign bit.
    sign(a) = (a.bits() & i32::MIN).as_f32();
    /// The lowest bit, as a sign bit.
    parity(a) = (a.bits() << 31).as_f32();
    /// Negates the lanes where `sign` is the sign bit.
    flip(a, sign) = (a.bits() ^ sign.bits()).as_f32();
}

macro_rules! operators {
    ($($trait:ident::$method:ident),*) => {$(
        impl<S: Simd, const N: usize> $trait for InStep<S, N> {
            type Output = Self;
            #[cfg_attr(optimised, inline(always))]
            fn $method(self, other: Self) -> Self {
                in_step!(self, i => self.0[i].$method(other.0[i]))
            }
        }
    )*};
}
operators!(Add::add, Sub::sub, Mul::mul);
