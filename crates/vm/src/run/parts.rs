//! Divides a batch into parts that fill the accumulator, and leaves out those that have nothing to do.

use std::sync::OnceLock;

use weft3d_simd::tape::{Tape, VECTORS};
use weft3d_simd::{BATCH, LaneMask, Row, Simd, first_lanes};

use super::accumulator::link;
use crate::code::Code;

/// A part starts at a multiple of this many lanes.
const GROUP: u32 = 16;

/// A program's instructions for each width of vector, linked when they are first needed.
#[derive(Debug, Default)]
pub struct Tapes([OnceLock<Tape>; 3]);

/// The tapes that a run at one level needs.
#[derive(Clone, Copy)]
pub struct Linked<'a, S> {
    s: S,
    own: &'a Tape,
    half: &'a Tape,
}

impl Tapes {
    #[inline(always)]
    pub fn linked<S: Simd>(&self, s: S, code: &Code) -> Linked<'_, S> {
        Linked { s, own: self.get(s, code), half: self.get(s.at_most_256(), code) }
    }

    #[inline(always)]
    fn get<S: Simd>(&self, s: S, code: &Code) -> &Tape {
        self.0[S::LANES / 8].get_or_init(|| link(code, s.level()))
    }
}

impl<S: Simd> Linked<'_, S> {
    /// Runs a stretch on the parts that have one of `lanes`. Gives what their tests reported.
    #[inline(always)]
    pub fn run(self, stretch: usize, (rows, scalars): (&mut [Row], &[u32]), lanes: LaneMask) -> LaneMask {
        let s = self.s;
        // Eight 256-bit vectors cover half a batch, wherever it starts.
        if const { S::LANES >= 8 } {
            let (low, high, half) = (lanes as u64, (lanes >> 64) as u64, s.at_most_256());
            let first = low.trailing_zeros() & !(GROUP - 1);
            if high.checked_shr(first).unwrap_or(0) == 0 {
                return self.half.run(half, stretch, (rows, scalars), first as usize, lanes >> first) << first;
            }
        }
        let (tape, width, mut report) = (self.own, VECTORS * S::LANES, 0);
        for first in (0..BATCH / width).map(|part| part * width) {
            let executing = lanes >> first & first_lanes(width);
            if const { S::LANES >= 8 } || executing != 0 {
                report |= tape.run(s, stretch, (rows, scalars), first, executing) << first;
            }
        }
        report
    }
}
