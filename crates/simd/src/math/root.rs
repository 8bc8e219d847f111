//! Square roots of a whole accumulator.
//!
//! A 512-bit root keeps the divider busy for ten cycles or more, in which the multipliers have little to do. So they
//! take some of the vectors, and reach the same correctly rounded bits by refining an estimate.

use crate::tape::{Accumulator, VECTORS};
use crate::{F32, Simd, Vector, each, unlikely};

/// From here up, no residual of the refinement is small enough to be flushed.
const LEAST_REFINED: f32 = 1e-22;

/// [`F32::sqrt`] of each vector.
#[inline(always)]
pub fn square_roots<S: Simd>(x: &mut Accumulator<S>) {
    roots::<S, 2, false>(x);
}

/// 1 over [`F32::sqrt`] of each vector, in two roundings.
#[inline(always)]
pub fn reciprocal_roots<S: Simd>(x: &mut Accumulator<S>) {
    // The divisions need the divider too.
    roots::<S, 4, true>(x);
}

#[inline(always)]
fn roots<S: Simd, const REFINED: usize, const RECIPROCAL: bool>(x: &mut Accumulator<S>) {
    let (s, first_refined) = (x[0].simd(), if S::REFINES_ROOTS { VECTORS - REFINED } else { VECTORS });
    macro_rules! finish {
        ($root:expr) => {
            if RECIPROCAL { s.f32(1.0) / $root } else { $root }
        };
    }
    // The divider takes longest, so it starts first.
    each!(i => if i < first_refined {
        x[i] = F32(s.raw_computed_here(finish!(x[i].sqrt()).0), s);
    });

    // As unsigned integers, negative numbers and NaNs lie above infinity, and so does the one before +0.
    let (mut least, mut most) = (s.i32(-1), s.i32(0));
    each!(i => if i >= first_refined {
        (least, most) = (least.min_unsigned(x[i].bits() - 1), most.max_unsigned(x[i].bits()));
    });
    if (least.lt_unsigned(s.f32(LEAST_REFINED).bits()) | s.f32(f32::MAX).bits().lt_unsigned(most)).any() {
        unlikely();
        each!(i => if i >= first_refined {
            x[i] = finish!(x[i].sqrt());
        });
    } else {
        each!(i => if i >= first_refined {
            x[i] = finish!(F32(s.raw_refined_sqrt(x[i].0), s));
        });
    }
}
