//! The unit in which crates hand lanes to each other.

use bytemuck::{Pod, Zeroable};

use crate::backend::Unaligned;
use crate::{F32, I32, Simd, Vector};

/// Lanes in a [`Row`]: the most invocations that one dispatch serves.
pub const BATCH: usize = 128;

/// One bit for each lane of a batch, lane 0 lowest.
pub type LaneMask = u128;

/// The mask of lanes `0..count`.
#[cfg_attr(optimised, inline(always))]
pub const fn first_lanes(count: usize) -> LaneMask {
    if count >= BATCH { LaneMask::MAX } else { (1 << count) - 1 }
}

/// The positions of the bits that are set, from the lowest.
#[inline]
pub fn set_bits(mut mask: LaneMask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

/// One 32-bit value for each lane of a batch.
///
/// The vector accessors take the index of a vector's first lane. They round it down to a whole vector and wrap it
/// into the row, so they need no bounds check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Row(pub [u32; BATCH]);

// SAFETY: an array of integers, whose size is a multiple of the alignment, so there is no padding.
unsafe impl Zeroable for Row {}
// SAFETY: as above, and every bit pattern is a valid `u32`.
unsafe impl Pod for Row {}

impl Default for Row {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Row {
    /// Zero in every lane.
    pub const ZERO: Self = Self([0; BATCH]);

    /// `bits` in every lane.
    #[cfg_attr(optimised, inline(always))]
    pub const fn splat(bits: u32) -> Self {
        Self([bits; BATCH])
    }

    /// `value` in every lane.
    #[cfg_attr(optimised, inline(always))]
    pub const fn splat_f32(value: f32) -> Self {
        Self::splat(value.to_bits())
    }

    /// The lanes as floats.
    #[cfg_attr(optimised, inline(always))]
    pub fn floats(&self) -> &[f32; BATCH] {
        bytemuck::cast_ref(&self.0)
    }

    /// The lanes as floats.
    #[cfg_attr(optimised, inline(always))]
    pub fn floats_mut(&mut self) -> &mut [f32; BATCH] {
        bytemuck::cast_mut(&mut self.0)
    }

    /// The vector of floats that starts at `lane`.
    #[cfg_attr(optimised, inline(always))]
    pub fn f32<S: Simd>(&self, s: S, lane: usize) -> F32<S> {
        self.i32(s, lane).as_f32()
    }

    /// The vector of integers that starts at `lane`.
    #[cfg_attr(optimised, inline(always))]
    pub fn i32<S: Simd>(&self, s: S, lane: usize) -> I32<S> {
        let first = (self as *const Self as *const u32).wrapping_add(lane & (BATCH - S::LANES));
        // SAFETY: the mask leaves a whole register's words from `first` on, and any bits are a valid register.
        I32(unsafe { (*(first as *const Unaligned<S::V>)).0 }, s)
    }

    /// Overwrites the vector that starts at `lane`.
    #[cfg_attr(optimised, inline(always))]
    pub fn set<S: Simd>(&mut self, lane: usize, value: impl Vector<S>) {
        let first = (self as *mut Self as *mut u32).wrapping_add(lane & (BATCH - S::LANES));
        // SAFETY: the mask leaves a whole register's words from `first` on.
        unsafe { (*(first as *mut Unaligned<S::V>)).0 = value.bits().0 };
    }
}
