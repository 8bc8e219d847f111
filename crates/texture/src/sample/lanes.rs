//! Walking the vectors of a batch that have a needed lane.

use arrayvec::ArrayVec;
use weft3d_simd::{BATCH, LaneMask, Level, Simd, dispatch};

use super::Outputs;

/// The vectors in a batch on the narrowest back end.
pub(super) const MOST_VECTORS: usize = BATCH / 4;

/// What one pass hands to the next: an item for each needed vector. Unlike rows, it costs nothing to set up.
pub(super) type Stage<T> = ArrayVec<T, MOST_VECTORS>;

/// The first lane and the needed-lane bits of each vector that has any.
#[derive(Clone)]
pub(super) struct Vectors {
    width: usize,
    lane: usize,
    rest: LaneMask,
}

#[inline(always)]
pub(super) fn vectors<S: Simd>(_: S, lanes: LaneMask) -> Vectors {
    Vectors { width: S::LANES, lane: 0, rest: lanes }
}

impl Iterator for Vectors {
    type Item = (usize, u32);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        while self.rest != 0 {
            let (lane, needed) = (self.lane, self.rest as u32 & ((1 << self.width) - 1));
            self.rest >>= self.width;
            self.lane += self.width;
            if needed != 0 {
                return Some((lane, needed));
            }
        }
        None
    }
}

/// Writes the channels that have a constant, and takes them out of `out`.
#[inline]
pub(super) fn fill(level: Level, lanes: LaneMask, out: &mut Outputs<'_>, constants: [Option<u32>; 4]) {
    for (row, constant) in out.iter_mut().zip(constants) {
        if let Some(bits) = constant
            && let Some(row) = row.take()
        {
            dispatch!(level, s => for (lane, _) in vectors(s, lanes) {
                row.set(lane, s.u32(bits));
            });
        }
    }
}
