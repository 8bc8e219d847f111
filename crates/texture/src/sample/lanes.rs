//! Walking the vectors of a batch that have a needed lane, and handing values from one pass to the next.

use std::marker::PhantomData;
use std::ops::DerefMut;

use arrayvec::ArrayVec;
use weft3d_simd::{BATCH, LaneMask, Level, Mask, Portable, Simd, dispatch};

use super::Outputs;

/// Some of the vectors of a batch, and which of their lanes are needed. It fits two registers.
#[derive(Clone, Copy)]
pub(super) struct Lanes<'a> {
    needed: &'a LaneMask,
    /// A bit for each four lanes. A vector is in the set if any of its bits is.
    quads: u32,
}

impl<'a> Lanes<'a> {
    /// The vectors that have a needed lane.
    #[inline]
    pub fn new(needed: &'a LaneMask) -> Self {
        if *needed == LaneMask::MAX {
            return Self { needed, quads: u32::MAX };
        }
        Self { needed, quads: nonzero_nibbles(*needed as u64) | nonzero_nibbles((*needed >> 64) as u64) << 16 }
    }

    /// None of the vectors, to [`insert`](Self::insert) some into.
    #[inline(always)]
    pub fn cleared(self) -> Self {
        Self { quads: 0, ..self }
    }

    /// Adds the vector that starts at `lane`, if `condition` holds.
    #[inline(always)]
    pub fn insert(&mut self, lane: usize, condition: bool) {
        self.quads |= u32::from(condition) << (lane / 4 % 32);
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.quads == 0
    }

    /// The first lane of the first quad; 0 if there is none.
    #[inline(always)]
    pub fn first(self) -> usize {
        4 * self.quads.trailing_zeros() as usize % BATCH
    }

    /// The lane after the last quad.
    #[inline(always)]
    pub fn end(self) -> usize {
        BATCH - 4 * self.quads.leading_zeros() as usize
    }

    /// The first lane and the needed lanes' bits of each vector.
    #[inline(always)]
    pub fn vectors<S: Simd>(self, _: S) -> Vectors<'a, S> {
        Vectors(self, PhantomData)
    }
}

#[inline]
fn nonzero_nibbles(bits: u64) -> u32 {
    let pairs = bits | bits >> 2;
    let mut packed = (pairs | pairs >> 1) & 0x1111_1111_1111_1111;
    for (shift, mask) in [(3, 0x0303_0303_0303_0303), (6, 0x000f_000f_000f_000f), (12, 0xff_0000_00ff), (24, 0xffff)] {
        packed = (packed | packed >> shift) & mask;
    }
    packed as u32
}

pub(super) struct Vectors<'a, S>(Lanes<'a>, PhantomData<S>);

impl<S: Simd> Iterator for Vectors<'_, S> {
    type Item = (usize, u32);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if self.0.is_empty() {
            return None;
        }
        let lane = self.0.first() & !(S::LANES - 1);
        self.0.quads &= !(((1 << (S::LANES / 4)) - 1) << (lane / 4));
        let groups: &[u16; BATCH / 16] = bytemuck::cast_ref(self.0.needed);
        let group = groups[if cfg!(target_endian = "little") { lane / 16 } else { 7 - lane / 16 }];
        Some((lane, u32::from(group) >> (lane % 16) & Mask::<S>::ALL_BITS))
    }
}

/// Some of the vectors of a batch, as a whole. It yields the first lane of each.
#[derive(Clone, Copy)]
pub(super) struct VectorSet<S>(u32, PhantomData<S>);

impl<S: Simd> VectorSet<S> {
    pub const EMPTY: Self = Self(0, PhantomData);

    /// The vectors that have one of `lanes`.
    #[inline(always)]
    pub fn new(lanes: LaneMask) -> Self {
        let (count, half) = (BATCH / S::LANES, BATCH / 2 / S::LANES);
        if lanes == LaneMask::MAX {
            return Self(u32::MAX >> (32 - count), PhantomData);
        }
        Self(nonzero_fields::<S>(lanes as u64) | nonzero_fields::<S>((lanes >> 64) as u64) << half, PhantomData)
    }

    /// Adds the vector that starts at `lane`, if `condition` holds.
    #[inline(always)]
    pub fn insert(&mut self, lane: usize, condition: bool) {
        self.insert_four(lane, condition.into());
    }

    /// Adds those of the four vectors from `lane` on that have a bit.
    #[inline(always)]
    pub fn insert_four(&mut self, lane: usize, bits: u32) {
        self.0 |= bits << (lane / S::LANES % 32);
    }

    /// The vectors that are in both sets.
    #[inline(always)]
    pub fn shared_with(self, other: Self) -> Self {
        Self(self.0 & other.0, PhantomData)
    }

    /// A bit for each of the four vectors from `lane` on.
    #[inline(always)]
    pub fn four_from(self, lane: usize) -> u32 {
        self.0 >> (lane / S::LANES % 32) & 15
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The first lane of the first vector.
    #[inline(always)]
    pub fn first(self) -> usize {
        self.0.trailing_zeros() as usize * S::LANES
    }
}

impl<S: Simd> Iterator for VectorSet<S> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = (!self.is_empty()).then(|| self.first())?;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}

/// A bit for each vector's worth of `bits` that is not zero.
#[inline(always)]
fn nonzero_fields<S: Simd>(bits: u64) -> u32 {
    // The sum carries into the top bit of each field that has another bit, and the product gathers the top bits.
    let gather = |top: u64, factor: u64| ((((bits & !top) + !top) | bits) & top).wrapping_mul(factor);
    match S::LANES {
        16 => (gather(0x8000_8000_8000_8000, 0x2000_4000_8001) >> 60) as u32,
        8 => (gather(0x8080_8080_8080_8080, 0x0002_0408_1020_4081) >> 56) as u32,
        _ => nonzero_nibbles(bits),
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
pub(super) fn fill(level: Level, lanes: Lanes<'_>, out: &mut Outputs<'_>, constants: [Option<u32>; 4]) {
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
