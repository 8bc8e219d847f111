//! Threaded code: a list of kernels that work on one accumulator of eight vectors.
//!
//! Each kernel is a function that ends by jumping to the next, with the accumulator in the eight registers that carry
//! vector arguments. That dispatches in two instructions, where a `match` with checked operands takes sixteen. Operands
//! are checked once, against the highest that the tape names. Nothing here is generated code: a tape is plain data.
//!
//! Rust does not promise that a call in tail position becomes a jump, so the calls are cut into *chains* that are short
//! enough for the stack either way.

mod kernel;
mod threaded;

use std::mem::MaybeUninit;

pub use self::kernel::{Accumulator, Kernel, Operands, RowPart, VECTORS};
use self::kernel::{Nothing, Park, State};
pub(crate) use self::threaded::Threaded;
use crate::{BATCH, Backend, LaneMask, Level, Portable, Row, Simd};

/// A chain this long ends where the accumulator is next loaded, and one of twice the length ends anywhere.
const CHAIN: usize = if cfg!(all(optimised, not(debug_assertions))) { 64 } else { 2 };

type Word = MaybeUninit<u32>;
const ADDRESS_WORDS: usize = size_of::<*const ()>().div_ceil(size_of::<Word>());

/// Calls a function of [`Threaded`] for a level.
macro_rules! address {
    ($level:expr, $($function:tt)*) => {
        match $level.backend() {
            Backend::Portable(_) => Portable::$($function)*(),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2(_) => crate::Avx2::$($function)*(),
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(_) => crate::Avx512::$($function)*(),
        }
    };
}

/// Stretches of kernels with their operands, for one level.
#[derive(Debug)]
pub struct Tape {
    level: Level,
    /// For each kernel: its address, the rows to load and to store if it does, then its own rows and scalars.
    words: Vec<Word>,
    /// Where each finished stretch starts, and where the open one does.
    starts: Vec<usize>,
    open: usize,
    chain_length: usize,
    /// One more than the highest row and scalar that a kernel names.
    rows: usize,
    scalars: usize,
}

impl Tape {
    /// A tape with nothing on it.
    pub fn new(level: Level) -> Self {
        Self { level, words: Vec::new(), starts: Vec::new(), open: 0, chain_length: 0, rows: 0, scalars: 0 }
    }

    /// Adds a kernel to the open stretch, with the row to `load` the accumulator from before it and the one to `store`
    /// it in after. Panics if a row is 4 GiB or more from the first.
    pub fn push<K: Kernel>(&mut self, load: Option<u32>, rows: &[u32], scalars: &[u32], store: Option<u32>) {
        self.limit_chain(load.is_some());
        if const { K::FUSES } {
            return match (load, store) {
                (None, None) => self.append::<K, false, false>(&[], rows, scalars),
                (Some(load), None) => self.append::<K, true, false>(&[load], rows, scalars),
                (None, Some(store)) => self.append::<K, false, true>(&[store], rows, scalars),
                (Some(load), Some(store)) => self.append::<K, true, true>(&[load, store], rows, scalars),
            };
        }
        load.into_iter().for_each(|load| self.append::<Nothing, true, false>(&[load], &[], &[]));
        self.append::<K, false, false>(&[], rows, scalars);
        store.into_iter().for_each(|store| self.append::<Nothing, false, true>(&[store], &[], &[]));
    }

    /// Ends the open stretch. Stretches are numbered from 0.
    pub fn end_stretch(&mut self) {
        self.end_chain::<true>();
        self.starts.push(std::mem::replace(&mut self.open, self.words.len()));
    }

    fn limit_chain(&mut self, loads_next: bool) {
        if loads_next && self.chain_length >= CHAIN {
            self.end_chain::<false>();
        } else if self.chain_length >= 2 * CHAIN {
            self.append::<Park<false>, false, false>(&[], &[], &[]);
            self.end_chain::<false>();
            self.append::<Park<true>, false, false>(&[], &[], &[]);
        }
    }

    fn end_chain<const LAST: bool>(&mut self) {
        self.write(address!(self.level, end_address::<LAST>), [&[], &[]], &[]);
        self.chain_length = 0;
    }

    fn append<K: Kernel, const LOADS: bool, const STORES: bool>(
        &mut self,
        moves: &[u32],
        rows: &[u32],
        scalars: &[u32],
    ) {
        assert!(
            moves.len() == LOADS as usize + STORES as usize && rows.len() == K::ROWS && scalars.len() == K::SCALARS
        );
        self.write(address!(self.level, kernel_address::<K, LOADS, STORES>), [moves, rows], scalars);
    }

    #[inline(never)]
    fn write(&mut self, address: *const (), rows: [&[u32]; 2], scalars: &[u32]) {
        let rows = rows.into_iter().flatten();
        self.rows = rows.clone().fold(self.rows, |count, &row| count.max((row as usize).saturating_add(1)));
        self.scalars = scalars.iter().fold(self.scalars, |count, &at| count.max((at as usize).saturating_add(1)));
        assert!(self.rows <= u32::MAX as usize / size_of::<Row>() && self.scalars <= u32::MAX as usize / 4);
        // SAFETY: `MaybeUninit` holds any bytes, those of a pointer included.
        self.words.extend(unsafe { std::mem::transmute::<*const (), [Word; ADDRESS_WORDS]>(address) });
        self.words.extend(rows.map(|row| Word::new(row * size_of::<Row>() as u32)));
        self.words.extend(scalars.iter().map(|scalar| Word::new(scalar * 4)));
        self.chain_length += 1;
    }

    /// Runs a stretch on the [`VECTORS`] from lane `first` on. Returns what its kernels reported; like `executing`,
    /// that counts from `first`. Panics if `s` is not the tape's level, or if a lane, a row or a scalar is missing.
    #[inline(always)]
    pub fn run<S: Simd>(
        &self,
        s: S,
        stretch: usize,
        (rows, scalars): (&mut [Row], &[u32]),
        first: usize,
        executing: LaneMask,
    ) -> LaneMask {
        assert!(s.level() == self.level && first <= BATCH - VECTORS * S::LANES);
        assert!(self.rows <= rows.len() && self.scalars <= scalars.len());
        let mut state = State::new(executing);
        let (rows, scalars) = (rows.as_mut_ptr().cast::<u32>().wrapping_add(first), scalars.as_ptr());
        let mut at = self.words.as_ptr().wrapping_add(self.starts[stretch]);
        loop {
            // SAFETY: a finished stretch is a series of chains for the tape's level, of which the last returns null.
            // The checks above keep every operand within the borrowed rows and scalars.
            at = unsafe { s.run_chain(at, rows.cast(), scalars.cast(), &raw mut state) };
            if at.is_null() {
                return state.report;
            }
        }
    }
}
