//! One kernel of a tape, and what it can reach.

use std::marker::PhantomData;
use std::mem::MaybeUninit;

use super::{ADDRESS_WORDS, Word};
use crate::backend::Unaligned;
use crate::{F32, LaneMask, Mask, Row, Simd};

/// The vectors of the accumulator. A run covers this many, which is a whole batch only at the widest level.
pub const VECTORS: usize = 8;

/// What stays in registers from one kernel to the next.
pub type Accumulator<S> = [F32<S>; VECTORS];

/// Repeats a statement with `$i` as the number of each vector. A loop might be left rolled, which would put the
/// accumulator in memory.
#[cfg(not(debug_assertions))]
#[macro_export]
macro_rules! each {
    ($i:ident => $body:expr) => { $crate::each!($i in [0 1 2 3 4 5 6 7] => $body) };
    ($i:ident in [$($number:literal)*] => $body:expr) => {{
        $({
            let $i: usize = $number;
            $body;
        })*
    }};
}

/// Unoptimised, every temporary has its own place on the stack, and eight copies of them all would be slow to build.
#[cfg(debug_assertions)]
#[macro_export]
macro_rules! each {
    ($i:ident => $body:expr) => { $crate::each!($i in [0 1 2 3 4 5 6 7] => $body) };
    ($i:ident in [$($number:literal)*] => $body:expr) => {
        for $i in [$($number as usize),*] {
            $body;
        }
    };
}

/// One operation on the accumulator.
pub trait Kernel {
    /// How many rows it names.
    const ROWS: usize;
    /// How many scalars it names.
    const SCALARS: usize;
    /// Whether it is short and frequent enough for copies that also load and store the accumulator.
    const FUSES: bool = false;

    /// Must be `#[inline(always)]`, and must not panic.
    fn run<S: Simd>(x: &mut Accumulator<S>, operands: &mut Operands<'_, S>);
}

/// What the kernels of a run share, besides rows and scalars.
#[doc(hidden)]
pub struct State {
    executing: LaneMask,
    pub(super) report: LaneMask,
    /// The accumulator, between two chains.
    parked: MaybeUninit<Row>,
}

impl State {
    #[inline(always)]
    pub(super) fn new(executing: LaneMask) -> Self {
        Self { executing, report: 0, parked: MaybeUninit::uninit() }
    }
}

/// The vectors of one row that a run covers. Several of these may stand for the same row.
#[derive(Clone, Copy)]
pub struct RowPart<'a, S>(*mut u8, S, PhantomData<&'a mut Row>);

impl<S: Simd> RowPart<'_, S> {
    /// One of the [`VECTORS`].
    #[cfg_attr(optimised, inline(always))]
    pub fn get(self, vector: usize) -> F32<S> {
        // SAFETY: the pointer is followed by `VECTORS` registers of a borrowed row, and any bits are a valid register.
        F32(unsafe { (*(self.0 as *const Unaligned<S::V>).add(vector % VECTORS)).0 }, self.1)
    }

    /// Overwrites one of the [`VECTORS`].
    #[cfg_attr(optimised, inline(always))]
    pub fn set(self, vector: usize, value: F32<S>) {
        // SAFETY: as in `get`. The row is borrowed mutably, and no reference into it exists.
        unsafe { (*(self.0 as *mut Unaligned<S::V>).add(vector % VECTORS)).0 = value.0 };
    }
}

/// What one kernel can reach.
pub struct Operands<'a, S> {
    s: S,
    /// The byte offsets that the tape holds for this kernel, and how many of each there are.
    row_offsets: (*const Word, usize),
    scalar_offsets: (*const Word, usize),
    rows: *mut u8,
    scalars: *const u8,
    state: &'a mut State,
}

#[cfg_attr(optimised, inline(always))]
fn offset((first, count): (*const Word, usize), index: usize) -> usize {
    assert!(index < count);
    // SAFETY: `Tape::append` wrote `count` offsets from `first` on.
    unsafe { *(first as *const u32).add(index) as usize }
}

impl<'a, S: Simd> Operands<'a, S> {
    /// One of the kernel's rows.
    #[cfg_attr(optimised, inline(always))]
    pub fn row(&self, index: usize) -> RowPart<'a, S> {
        RowPart(self.rows.wrapping_add(offset(self.row_offsets, index)), self.s, PhantomData)
    }

    /// The row that is `element` after the kernel's first, unless that is past its second.
    #[inline(always)]
    pub fn element(&self, element: u32) -> Option<RowPart<'a, S>> {
        let start = offset(self.row_offsets, 0) as u64 + u64::from(element) * size_of::<Row>() as u64;
        let is_within = start <= offset(self.row_offsets, 1) as u64;
        is_within.then_some(RowPart(self.rows.wrapping_add(start as usize), self.s, PhantomData))
    }

    /// One of the kernel's scalars.
    #[cfg_attr(optimised, inline(always))]
    pub fn scalar(&self, index: usize) -> u32 {
        // SAFETY: `Tape::run` has checked that the scalars reach past every offset on the tape.
        unsafe { *(self.scalars.add(offset(self.scalar_offsets, index)) as *const u32) }
    }

    /// The executing lanes of one of the [`VECTORS`].
    #[cfg_attr(optimised, inline(always))]
    pub fn executing(&self, vector: usize) -> Mask<S> {
        self.s.mask((self.state.executing >> (vector * S::LANES)) as u32)
    }

    /// Adds lanes to what the run returns.
    #[inline(always)]
    pub fn report(&mut self, masks: &[Mask<S>; VECTORS]) {
        let [a, b, c, d, e, f, g, h] = masks;
        self.state.report |= self.s.raw_masks_to_bits([a.0, b.0, c.0, d.0, e.0, f.0, g.0, h.0]);
    }

    /// Lends the accumulator to rare and bulky code, in a way that leaves the kernel without a stack frame.
    #[inline(always)]
    pub fn out_of_line(&mut self, x: &mut Accumulator<S>, work: impl FnOnce(&mut Accumulator<S>)) {
        let parked = self.state.parked.as_mut_ptr().cast::<Accumulator<S>>();
        // SAFETY: a row is at least as large and as aligned as an accumulator.
        let parked = unsafe {
            parked.write(*x);
            &mut *parked
        };
        work(parked);
        *x = *parked;
    }
}

/// Stands between a load and a store that another kernel does not do itself.
pub(super) struct Nothing;

impl Kernel for Nothing {
    const ROWS: usize = 0;
    const SCALARS: usize = 0;

    #[inline(always)]
    fn run<S: Simd>(_: &mut Accumulator<S>, _: &mut Operands<'_, S>) {}
}

/// Puts the accumulator aside at the end of a chain, or with `BACK` takes it up at the start of the next.
pub(super) struct Park<const BACK: bool>;

impl<const BACK: bool> Kernel for Park<BACK> {
    const ROWS: usize = 0;
    const SCALARS: usize = 0;

    #[inline(always)]
    fn run<S: Simd>(x: &mut Accumulator<S>, operands: &mut Operands<'_, S>) {
        let parked = operands.state.parked.as_mut_ptr().cast::<Accumulator<S>>();
        // SAFETY: a row is at least as large and as aligned as an accumulator, and a tape reads it right after writing
        // it.
        unsafe { if BACK { *x = parked.read() } else { parked.write(*x) } }
    }
}

/// Runs the kernel at `at`, and returns the place of the next.
///
/// # Safety
/// `Tape::append` wrote `at` for the same parameters, and the other pointers are those that `Tape::run` made.
#[inline(always)]
pub(super) unsafe fn execute<S: Simd, K: Kernel, const LOADS: bool, const STORES: bool>(
    x: &mut Accumulator<S>,
    at: *const Word,
    rows: *mut u8,
    scalars: *const u8,
    state: *mut State,
) -> *const Word {
    let moves = (at.wrapping_add(ADDRESS_WORDS), LOADS as usize + STORES as usize);
    let row_offsets = (moves.0.wrapping_add(moves.1), K::ROWS);
    let scalar_offsets = (row_offsets.0.wrapping_add(K::ROWS), K::SCALARS);
    // SAFETY: the state outlives the run, and one kernel at a time borrows it.
    let (s, state) = (x[0].1, unsafe { &mut *state });
    if LOADS {
        let row = RowPart(rows.wrapping_add(offset(moves, 0)), s, PhantomData);
        *x = [row.get(0), row.get(1), row.get(2), row.get(3), row.get(4), row.get(5), row.get(6), row.get(7)];
    }
    K::run(x, &mut Operands { s, row_offsets, scalar_offsets, rows, scalars, state });
    if STORES {
        let row = RowPart(rows.wrapping_add(offset(moves, LOADS as usize)), s, PhantomData);
        for (vector, &value) in x.iter().enumerate() {
            row.set(vector, value);
        }
    }
    scalar_offsets.0.wrapping_add(K::SCALARS)
}
