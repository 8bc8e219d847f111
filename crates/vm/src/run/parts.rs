//! Divides a batch into parts that fill the accumulator, and leaves out the lanes that have nothing to do.

use weft3d_simd::{BATCH, Backend, LaneMask, Level, Mask, Row, Simd, outline};

use crate::code::Instruction;

/// Lanes are skipped in groups of this many, once none of them is executing.
pub const GROUP: usize = 16;
const GROUPS: usize = BATCH / GROUP;

/// Runs instructions on the groups that have one of `lanes`, and maybe on others. Gives what their tests reported.
#[inline(always)]
pub fn run(level: Level, code: &[Instruction], rows: &mut [Row], scalars: &[u32], lanes: LaneMask) -> LaneMask {
    match level.backend() {
        Backend::Portable(s) => run_in_parts(s, code, rows, scalars, lanes),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx2(s) => run_in_parts(s, code, rows, scalars, lanes),
        #[cfg(target_arch = "x86_64")]
        Backend::Avx512(s) => run_in_parts(s, code, rows, scalars, lanes),
    }
}

#[inline(always)]
fn run_in_parts<S: Simd>(s: S, code: &[Instruction], rows: &mut [Row], scalars: &[u32], lanes: LaneMask) -> LaneMask {
    let mut left = if lanes == LaneMask::MAX { (1 << GROUPS) - 1 } else { occupied_groups(lanes) };
    let mut report = 0;

    // A run of neighbouring groups is worth all eight vectors if it would not fit in four.
    let run = 8 * S::LANES / GROUP;

    for first in (0..GROUPS).step_by(run) {
        let groups = ((1 << run) - 1) << first;
        let occupied = left & groups;
        if occupied == groups || occupied.count_ones() as usize > if has_half_size::<S>() { run / 2 } else { 0 } {
            left &= !groups;
            report |= Part::<S, 8> { s, groups: [first as u8; 4], lanes }.call(code, rows, scalars);
        }
    }
    if const { has_half_size::<S>() } {
        while left != 0 {
            report |= Part::<S, 4>::take(s, &mut left, lanes).call(code, rows, scalars);
        }
    }
    report
}

/// Each size of accumulator is a copy of the whole interpreter. The portable parts are small enough as they are.
const fn has_half_size<S: Simd>() -> bool {
    S::LANES > 4
}

/// One bit for each group that has one of `lanes`.
#[inline(always)]
fn occupied_groups(lanes: LaneMask) -> u32 {
    const TOP: u64 = 0x8000_8000_8000_8000;
    // The sum carries into the top bit of each group that has another bit, and the product gathers the top bits.
    let four = |lanes: u64| ((((lanes & !TOP) + !TOP) | lanes) & TOP).wrapping_mul(0x2000_4000_8001) >> 60;
    (four(lanes as u64) | four((lanes >> 64) as u64) << 4) as u32
}

/// The lanes of an accumulator of `N` vectors. Eight vectors are neighbours; four may come from any groups.
#[derive(Clone, Copy)]
pub struct Part<S: Simd, const N: usize> {
    pub s: S,
    groups: [u8; 4],
    /// The executing lanes of the whole batch.
    lanes: LaneMask,
}

impl<S: Simd, const N: usize> Part<S, N> {
    /// Takes groups out of the set `left`. If too few are there, the last repeats, which does no harm.
    #[inline(always)]
    fn take(s: S, left: &mut u32, lanes: LaneMask) -> Self {
        let mut groups = [0; 4];
        let mut latest = 0;
        for group in groups.iter_mut().take(N * S::LANES / GROUP) {
            if *left != 0 {
                latest = left.trailing_zeros() as u8;
                *left &= *left - 1;
            }
            *group = latest;
        }
        Self { s, groups, lanes }
    }

    #[inline(always)]
    fn call(self, code: &[Instruction], rows: &mut [Row], scalars: &[u32]) -> LaneMask {
        outline!(self.s => self.run(code, rows, scalars))
    }

    /// The first lane of a vector. The masks let the compiler see that it is inside a row.
    #[inline(always)]
    pub fn lane(self, vector: usize) -> usize {
        let lane = vector * S::LANES;
        if N == 8 {
            ((usize::from(self.groups[0]) * GROUP) & (BATCH - N * S::LANES)) + lane
        } else {
            usize::from(self.groups[lane / GROUP % 4]) % GROUPS * GROUP + lane % GROUP
        }
    }

    #[inline(always)]
    pub fn executing(self, vector: usize) -> Mask<S> {
        if N == 8 {
            self.s.mask((self.lanes >> self.lane(0) >> (vector * S::LANES)) as u32)
        } else {
            self.s.mask((self.lanes >> self.lane(vector)) as u32)
        }
    }
}
