//! Threaded code: a list of kernels that work on one accumulator of eight vectors.
//!
//! Each kernel is a function that ends by jumping to the next, with the accumulator in the eight registers that carry
//! vector arguments. That dispatches in two instructions, where a `match` with checked operands takes sixteen. Operands
//! are checked once, against the highest that the tape names. Nothing here is generated code: a tape is plain data.
//!
//! Rust does not promise that a call in tail position becomes a jump, so the calls are cut into *chains* that are short
//! enough for the stack either way.

use std::marker::PhantomData;
use std::mem::MaybeUninit;

use crate::backend::Unaligned;
use crate::{BATCH, Backend, F32, LaneMask, Level, Mask, Portable, Row, Simd};

/// The vectors of the accumulator. A run covers this many, which is a whole batch only at the widest level.
pub const VECTORS: usize = 8;

/// What stays in registers from one kernel to the next.
pub type Accumulator<S> = [F32<S>; VECTORS];

/// A chain this long ends where the accumulator is next loaded, and one of twice the length ends anywhere.
const CHAIN: usize = if cfg!(all(optimised, not(debug_assertions))) { 64 } else { 2 };

type Word = MaybeUninit<u32>;
const ADDRESS_WORDS: usize = size_of::<*const ()>().div_ceil(size_of::<Word>());

/// One operation on the accumulator.
pub trait Kernel {
    /// How many rows it names: at most four.
    const ROWS: usize;
    /// How many scalars it names: at most four.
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
    report: LaneMask,
    /// The accumulator, between two chains.
    parked: MaybeUninit<Row>,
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
        for (vector, mask) in masks.iter().enumerate() {
            self.state.report |= LaneMask::from(mask.to_bits()) << (vector * S::LANES);
        }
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

macro_rules! kernel {
    ($name:ident, $rows:literal, |$x:ident, $operands:ident| $body:expr) => {
        struct $name;
        impl Kernel for $name {
            const ROWS: usize = $rows;
            const SCALARS: usize = 0;

            #[inline(always)]
            fn run<S: Simd>($x: &mut Accumulator<S>, $operands: &mut Operands<'_, S>) {
                $body
            }
        }
    };
}
kernel!(Nothing, 0, |_x, _operands| ());
// SAFETY: a row is at least as large and as aligned as an accumulator.
kernel!(Park, 0, |x, operands| unsafe { operands.state.parked.as_mut_ptr().cast::<Accumulator<S>>().write(*x) });
// SAFETY: as above, and it only ever follows `Park`.
kernel!(Unpark, 0, |x, operands| *x = unsafe { operands.state.parked.as_ptr().cast::<Accumulator<S>>().read() });

/// Runs the kernel at `at`, and returns the place of the next.
///
/// # Safety
/// `Tape::append` wrote `at` for the same parameters, and the other pointers are those that `Tape::run` made.
#[inline(always)]
unsafe fn execute<S: Simd, K: Kernel, const LOADS: bool, const STORES: bool>(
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

/// The part of a back end that passes vectors in registers, which only code with its CPU features can do.
#[doc(hidden)]
pub trait Threaded {
    fn kernel_address<K: Kernel, const LOADS: bool, const STORES: bool>() -> *const ();

    /// What ends a chain: it returns the place of the next, or null if `LAST`.
    fn end_address<const LAST: bool>() -> *const ();

    /// # Safety
    /// `at` is the start of a chain for this back end, and the other pointers are those that `Tape::run` made.
    unsafe fn run_chain(self, at: *const Word, rows: *mut u8, scalars: *const u8, state: *mut State) -> *const Word;
}

macro_rules! threaded {
    ($S:ty, $abi:literal $(, $features:literal)?) => {
        #[allow(improper_ctypes_definitions, reason = "both sides are Rust; the ABI only chooses the registers")]
        #[allow(clippy::too_many_arguments, reason = "each is a register")]
        const _: () = {
            type V = <$S as crate::backend::Registers>::V;
            type At = *const Word;
            type Link = unsafe extern $abi fn(At, *mut u8, *const u8, *mut State, V, V, V, V, V, V, V, V) -> At;

            $(#[target_feature(enable = $features)])?
            unsafe extern $abi fn kernel<K: Kernel, const LOADS: bool, const STORES: bool>(
                at: At, rows: *mut u8, scalars: *const u8, state: *mut State,
                a: V, b: V, c: V, d: V, e: V, f: V, g: V, h: V,
            ) -> At {
                // SAFETY: only `run_chain` leads here, and it has a token, which is empty. A float vector is a register
                // and a token. On a tape, every kernel is followed by another `Link`.
                unsafe {
                    let mut x: Accumulator<$S> = std::mem::transmute([a, b, c, d, e, f, g, h]);
                    let next = execute::<$S, K, LOADS, STORES>(&mut x, at, rows, scalars, state);
                    let link = next.cast::<Link>().read_unaligned();
                    link(next, rows, scalars, state, x[0].0, x[1].0, x[2].0, x[3].0, x[4].0, x[5].0, x[6].0, x[7].0)
                }
            }

            $(#[target_feature(enable = $features)])?
            unsafe extern $abi fn end<const LAST: bool>(
                at: At, _: *mut u8, _: *const u8, _: *mut State, _: V, _: V, _: V, _: V, _: V, _: V, _: V, _: V,
            ) -> At {
                if LAST { std::ptr::null() } else { at.wrapping_add(ADDRESS_WORDS) }
            }

            $(#[target_feature(enable = $features)])?
            #[inline]
            unsafe fn start(at: At, rows: *mut u8, scalars: *const u8, state: *mut State) -> At {
                let x: V = bytemuck::Zeroable::zeroed();
                // SAFETY: a chain starts with a `Link`.
                unsafe { at.cast::<Link>().read_unaligned()(at, rows, scalars, state, x, x, x, x, x, x, x, x) }
            }

            impl Threaded for $S {
                fn kernel_address<K: Kernel, const LOADS: bool, const STORES: bool>() -> *const () {
                    kernel::<K, LOADS, STORES> as Link as *const ()
                }

                fn end_address<const LAST: bool>() -> *const () {
                    end::<LAST> as Link as *const ()
                }

                #[inline(always)]
                unsafe fn run_chain(self, at: At, rows: *mut u8, scalars: *const u8, state: *mut State) -> At {
                    // SAFETY: `self` proves the CPU features, and the caller the rest.
                    unsafe { start(at, rows, scalars, state) }
                }
            }
        };
    };
}
#[cfg(not(target_arch = "x86_64"))]
threaded!(Portable, "C");
// Windows' own convention would pass the vectors in memory.
#[cfg(target_arch = "x86_64")]
threaded!(Portable, "sysv64");
#[cfg(target_arch = "x86_64")]
threaded!(crate::Avx2, "sysv64", "avx2,bmi1,bmi2,f16c,fma,lzcnt,popcnt");
#[cfg(target_arch = "x86_64")]
threaded!(crate::Avx512, "sysv64", "avx2,bmi1,bmi2,f16c,fma,lzcnt,popcnt,avx512f,avx512bw,avx512cd,avx512dq,avx512vl");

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
            self.append::<Park, false, false>(&[], &[], &[]);
            self.end_chain::<false>();
            self.append::<Unpark, false, false>(&[], &[], &[]);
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

    /// Runs a stretch on the [`VECTORS`] from lane `first` on. Returns what its kernels reported; like `executing`, that
    /// counts from `first`. Panics if `s` is not the tape's level, or if a lane, a row or a scalar is missing.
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
        let mut state = State { executing, report: 0, parked: MaybeUninit::uninit() };
        let (rows, scalars) = (rows.as_mut_ptr().cast::<u32>().wrapping_add(first), scalars.as_ptr());
        let mut at = self.words.as_ptr().wrapping_add(self.starts[stretch]);
        loop {
            // SAFETY: a finished stretch is a series of chains for the tape's level, of which the last returns null. The
            // checks above keep every operand within the borrowed rows and scalars.
            at = unsafe { s.run_chain(at, rows.cast(), scalars.cast(), &raw mut state) };
            if at.is_null() {
                return state.report;
            }
        }
    }
}
