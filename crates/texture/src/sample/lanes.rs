//! Walking the vectors of a batch that have a needed lane, and handing values from one pass to the next.

use std::ops::DerefMut;

use arrayvec::ArrayVec;
use weft3d_simd::{BATCH, LaneMask, Level, Portable, Simd, dispatch};

use super::Outputs;

/// A set of lanes, kept so that each vector's bits take one load.
#[derive(Clone, Copy, Default)]
pub(super) struct Lanes {
    groups: [u16; BATCH / 16],
    /// No lane from here on is in the set.
    end: usize,
}

impl From<LaneMask> for Lanes {
    #[inline]
    fn from(mask: LaneMask) -> Self {
        let groups = bytemuck::cast::<_, [u16; BATCH / 16]>(mask.to_le_bytes()).map(u16::from_le);
        Self { groups, end: BATCH - mask.leading_zeros() as usize }
    }
}

impl Lanes {
    #[inline(always)]
    pub fn end(&self) -> usize {
        self.end
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.end == 0
    }

    /// The bits of the vector that starts at `lane`.
    #[inline(always)]
    pub fn bits<S: Simd>(&self, _: S, lane: usize) -> u32 {
        u32::from(self.groups[lane % BATCH / 16]) >> (lane & (16 - S::LANES)) & ((1 << S::LANES) - 1)
    }

    /// Adds lanes of the vector that starts at `lane`. Vectors must come in order.
    #[inline(always)]
    pub fn insert(&mut self, lane: usize, bits: u32) {
        if bits != 0 {
            self.groups[lane % BATCH / 16] |= (bits << (lane % 16)) as u16;
            self.end = lane + 1 + bits.ilog2() as usize;
        }
    }

    /// The first lane and the bits of each vector that has any.
    #[inline(always)]
    pub fn vectors<S: Simd>(&self, s: S) -> Vectors<'_, S> {
        Vectors { s, lanes: self, next: 0, end: self.end }
    }
}

pub(super) struct Vectors<'a, S> {
    s: S,
    lanes: &'a Lanes,
    next: usize,
    end: usize,
}

impl<S: Simd> Iterator for Vectors<'_, S> {
    type Item = (usize, u32);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        while self.next < self.end {
            let (lane, bits) = (self.next, self.lanes.bits(self.s, self.next));
            self.next += S::LANES;
            if bits != 0 {
                return Some((lane, bits));
            }
        }
        None
    }
}

/// What one pass hands to the next: at most one item for each vector. Unlike rows, it costs nothing to set up.
pub(super) trait Stage<T>: Default + DerefMut<Target = [T]> {
    fn push(&mut self, item: T);
}

impl<T, const N: usize> Stage<T> for ArrayVec<T, N> {
    #[inline(always)]
    fn push(&mut self, item: T) {
        assert!(self.try_push(item).is_ok(), "one item for each vector");
    }
}

/// A back end, with a [`Stage`] of just its size: a larger one would cost time in stack probes.
pub(super) trait Staged: Simd {
    type Stage<T>: Stage<T>;
}

impl Staged for Portable {
    type Stage<T> = ArrayVec<T, { BATCH / Portable::LANES }>;
}

#[cfg(target_arch = "x86_64")]
impl Staged for weft3d_simd::Avx2 {
    type Stage<T> = ArrayVec<T, { BATCH / weft3d_simd::Avx2::LANES }>;
}

#[cfg(target_arch = "x86_64")]
impl Staged for weft3d_simd::Avx512 {
    type Stage<T> = ArrayVec<T, { BATCH / weft3d_simd::Avx512::LANES }>;
}

/// Writes the channels that have a constant, and takes them out of `out`.
pub(super) fn fill(level: Level, lanes: &Lanes, out: &mut Outputs<'_>, constants: [Option<u32>; 4]) {
    for (row, constant) in out.iter_mut().zip(constants) {
        if let Some(bits) = constant
            && let Some(row) = row.take()
        {
            dispatch!(level, s => for (lane, _) in lanes.vectors(s) {
                row.set(lane, s.u32(bits));
            });
        }
    }
}
