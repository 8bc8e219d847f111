//! The lane trait and its back ends.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

use std::fmt::Debug;

use bytemuck::Pod;

#[cfg(target_arch = "x86_64")]
pub use self::{avx2::Avx2, avx512::Avx512};
#[cfg(target_arch = "x86_64")]
pub(crate) use self::{avx2::with_avx2, avx512::with_avx512};
use crate::tape::Threaded;
use crate::texel::TexelOps;
use crate::{F32, I32, Level, Mask};
pub use portable::Portable;

/// A register in memory. Kernels inline thousands of loads and stores, and with `bytemuck`'s layers of calls in each
/// they take minutes to compile.
#[repr(C, packed)]
pub(crate) struct Unaligned<V>(pub V);

mod sealed {
    pub trait FourBytes {}
    impl FourBytes for u32 {}
    impl FourBytes for i32 {}
    impl FourBytes for f32 {}
}

/// A 32-bit type that lanes can be loaded from and stored to, bit for bit.
pub trait Word: Pod + sealed::FourBytes {}
impl Word for u32 {}
impl Word for i32 {}
impl Word for f32 {}

/// [`F32`] or [`I32`].
pub trait Vector<S: Simd>: Copy {
    /// The same bits as integers.
    fn bits(self) -> I32<S>;

    /// The vector that has these bits.
    fn from_bits(bits: I32<S>) -> Self;

    /// Writes the lanes to the start of `out`, which must be long enough.
    #[cfg_attr(optimised, inline(always))]
    fn store(self, out: &mut [impl Word]) {
        assert!(out.len() >= S::LANES);
        // SAFETY: a register is `LANES` words, `out` has that many, and any bits are a valid word.
        unsafe { (*(out as *mut _ as *mut Unaligned<S::V>)).0 = self.bits().0 };
    }

    /// Writes the lanes to the start of `out`, which must be long enough and may have any alignment.
    #[cfg_attr(optimised, inline(always))]
    fn store_bytes(self, out: &mut [u8]) {
        assert!(out.len() >= 4 * S::LANES);
        // SAFETY: as in `store`.
        unsafe { (*(out as *mut _ as *mut Unaligned<S::V>)).0 = self.bits().0 };
    }

    /// The lanes, followed by zeros on the narrower back ends.
    #[cfg_attr(optimised, inline(always))]
    fn to_array<T: Word>(self) -> [T; 16] {
        let mut lanes = [T::zeroed(); 16];
        self.store(&mut lanes);
        lanes
    }

    /// Rearranges each group of four lanes: lane `i` takes lane `(ORDER >> 2 * i) & 3`.
    #[cfg_attr(optimised, inline(always))]
    fn quad_shuffle<const ORDER: i32>(self) -> Self {
        let I32(bits, s) = self.bits();
        Self::from_bits(I32(s.raw_quad_shuffle::<ORDER>(bits), s))
    }

    /// Each of the four lanes of a group, spread over that group.
    #[cfg_attr(optimised, inline(always))]
    fn quad_splats(self) -> [Self; 4] {
        [
            self.quad_shuffle::<0x00>(),
            self.quad_shuffle::<0x55>(),
            self.quad_shuffle::<0xaa>(),
            self.quad_shuffle::<0xff>(),
        ]
    }

    /// Transposes each 4x4 matrix that a group of four lanes forms across the four vectors.
    #[cfg_attr(optimised, inline(always))]
    fn quad_transpose([a, b, c, d]: [Self; 4]) -> [Self; 4] {
        let s = a.bits().1;
        let (a, b, c, d) = (a.bits().0, b.bits().0, c.bits().0, d.bits().0);
        let (ab_low, ab_high) = (s.raw_zip_low(a, b), s.raw_zip_high(a, b));
        let (cd_low, cd_high) = (s.raw_zip_low(c, d), s.raw_zip_high(c, d));
        [
            Self::from_bits(I32(s.raw_zip_low_pairs(ab_low, cd_low), s)),
            Self::from_bits(I32(s.raw_zip_high_pairs(ab_low, cd_low), s)),
            Self::from_bits(I32(s.raw_zip_low_pairs(ab_high, cd_high), s)),
            Self::from_bits(I32(s.raw_zip_high_pairs(ab_high, cd_high), s)),
        ]
    }
}

/// A back end. A value of this type is proof that the CPU can run it, and the way to make vectors.
pub trait Simd: TexelOps + Threaded + Debug + Send + Sync + 'static {
    /// Lanes in a vector: 4, 8 or 16.
    const LANES: usize;

    /// This back end, or the 256-bit one if this is wider.
    type AtMost256: Simd;

    /// The token of [`Self::AtMost256`].
    fn at_most_256(self) -> Self::AtMost256;

    /// The level that dispatches to this back end.
    fn level(self) -> Level;

    /// Calls `kernel` in a function of its own that is compiled with this back end's CPU features. The closure must
    /// be `#[inline(always)]`; [`outline!`](crate::outline) writes that.
    fn outline<R>(self, kernel: impl FnOnce() -> R) -> R;

    /// `value` in every lane.
    #[cfg_attr(optimised, inline(always))]
    fn f32(self, value: f32) -> F32<Self> {
        self.u32(value.to_bits()).as_f32()
    }

    /// `value` in every lane.
    #[cfg_attr(optimised, inline(always))]
    fn i32(self, value: i32) -> I32<Self> {
        I32(self.raw_splat(value), self)
    }

    /// `value` in every lane.
    #[cfg_attr(optimised, inline(always))]
    fn u32(self, value: u32) -> I32<Self> {
        self.i32(value as i32)
    }

    /// The start of `words`, which must be long enough.
    #[cfg_attr(optimised, inline(always))]
    fn load_i32(self, words: &[impl Word]) -> I32<Self> {
        assert!(words.len() >= Self::LANES);
        // SAFETY: a register is `LANES` words, `words` has that many, and any bits are a valid register.
        I32(unsafe { (*(words as *const _ as *const Unaligned<Self::V>)).0 }, self)
    }

    /// The start of `words`, which must be long enough.
    #[cfg_attr(optimised, inline(always))]
    fn load_f32(self, words: &[impl Word]) -> F32<Self> {
        self.load_i32(words).as_f32()
    }

    /// The start of `bytes`, which must be long enough and may have any alignment.
    #[cfg_attr(optimised, inline(always))]
    fn load_bytes(self, bytes: &[u8]) -> I32<Self> {
        assert!(bytes.len() >= 4 * Self::LANES);
        // SAFETY: as in `load_i32`.
        I32(unsafe { (*(bytes as *const _ as *const Unaligned<Self::V>)).0 }, self)
    }

    /// Lanes `4 * q..4 * q + 4` come from `quad(q)`.
    #[cfg_attr(optimised, inline(always))]
    fn load_quads(self, quad: impl FnMut(usize) -> [u32; 4]) -> I32<Self> {
        I32(self.raw_join_quads(quad), self)
    }

    /// Turns one four-word record for each lane into one vector for each word.
    #[cfg_attr(optimised, inline(always))]
    fn load_records(self, mut record: impl FnMut(usize) -> [u32; 4]) -> [I32<Self>; 4] {
        let mut vectors = [self.i32(0); 4];
        for (first, vector) in vectors.iter_mut().enumerate() {
            *vector = self.load_quads(
                #[cfg_attr(optimised, inline(always))]
                |quad| record(4 * quad + first),
            );
        }
        I32::quad_transpose(vectors)
    }

    /// `table[index]` for each lane, with the index clamped, as unsigned, to the table. An empty table gives zeros.
    #[cfg_attr(optimised, inline(always))]
    fn gather(self, table: &[impl Word], index: I32<Self>) -> I32<Self> {
        let Some(last) = table.len().checked_sub(1) else { return self.i32(0) };
        let index = index.min_unsigned(self.i32(last.min(i32::MAX as usize) as i32));
        // SAFETY: every index was just clamped to the table, and to what is positive as an `i32`.
        I32(unsafe { self.raw_gather(bytemuck::cast_slice(table), index.0) }, self)
    }

    /// 0, 1, 2 and so on.
    #[cfg_attr(optimised, inline(always))]
    fn lane_indices(self) -> I32<Self> {
        self.load_i32(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15])
    }

    /// Lane `i` is set where bit `i` is; higher bits are ignored.
    #[cfg_attr(optimised, inline(always))]
    fn mask(self, bits: u32) -> Mask<Self> {
        Mask(self.raw_mask_from_bits(bits), self)
    }
}

/// What a back end implements: single instructions on bare registers. The vector types document each of them.
pub trait Registers: Copy {
    type V: Pod;
    type M: Copy;
    /// Whether `raw_refined_sqrt` is its own code.
    const REFINES_ROOTS: bool = false;

    fn raw_splat(self, value: i32) -> Self::V;
    fn raw_join_quads(self, quad: impl FnMut(usize) -> [u32; 4]) -> Self::V;
    /// # Safety
    /// Every lane of `index` is within `table`, and below 2^31.
    unsafe fn raw_gather(self, table: &[u32], index: Self::V) -> Self::V;

    fn raw_fadd(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_fsub(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_fmul(self, a: Self::V, b: Self::V) -> Self::V;
    #[cfg_attr(optimised, inline(always))]
    fn raw_exact_mul_add(self, a: Self::V, b: Self::V, c: Self::V) -> Self::V {
        self.raw_fadd(self.raw_fmul(a, b), c)
    }
    fn raw_fdiv(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_fmin(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_fmax(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_sqrt(self, a: Self::V) -> Self::V;
    /// The bits of `raw_sqrt` without the divider, for +0 and for finite numbers that are not tiny.
    #[cfg_attr(optimised, inline(always))]
    fn raw_refined_sqrt(self, a: Self::V) -> Self::V {
        self.raw_sqrt(a)
    }
    /// `a`, whose instructions the compiler may not move past this point.
    #[cfg_attr(optimised, inline(always))]
    fn raw_computed_here(self, a: Self::V) -> Self::V {
        a
    }
    fn raw_floor(self, a: Self::V) -> Self::V;
    fn raw_ceil(self, a: Self::V) -> Self::V;
    fn raw_trunc(self, a: Self::V) -> Self::V;
    fn raw_round(self, a: Self::V) -> Self::V;
    fn raw_trunc_to_int(self, a: Self::V) -> Self::V;
    fn raw_round_to_int(self, a: Self::V) -> Self::V;
    fn raw_to_float(self, a: Self::V) -> Self::V;
    fn raw_flt(self, a: Self::V, b: Self::V) -> Self::M;
    fn raw_fle(self, a: Self::V, b: Self::V) -> Self::M;
    fn raw_feq(self, a: Self::V, b: Self::V) -> Self::M;
    fn raw_unordered(self, a: Self::V, b: Self::V) -> Self::M;
    fn raw_fne(self, a: Self::V, b: Self::V) -> Self::M;

    fn raw_add(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_sub(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_mul(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_dot_halves(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_and(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_or(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_xor(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_min(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_max(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_umin(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_umax(self, a: Self::V, b: Self::V) -> Self::V;
    // Shift counts are below 32.
    fn raw_shl(self, a: Self::V, count: u32) -> Self::V;
    fn raw_shr(self, a: Self::V, count: u32) -> Self::V;
    fn raw_sar(self, a: Self::V, count: u32) -> Self::V;
    fn raw_shl_each(self, a: Self::V, counts: Self::V) -> Self::V;
    fn raw_shr_each(self, a: Self::V, counts: Self::V) -> Self::V;
    fn raw_sar_each(self, a: Self::V, counts: Self::V) -> Self::V;
    fn raw_eq(self, a: Self::V, b: Self::V) -> Self::M;
    fn raw_gt(self, a: Self::V, b: Self::V) -> Self::M;

    fn raw_quad_shuffle<const ORDER: i32>(self, a: Self::V) -> Self::V;
    fn raw_zip_low(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_zip_high(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_zip_low_pairs(self, a: Self::V, b: Self::V) -> Self::V;
    fn raw_zip_high_pairs(self, a: Self::V, b: Self::V) -> Self::V;

    fn raw_select(self, mask: Self::M, set: Self::V, clear: Self::V) -> Self::V;
    #[cfg_attr(optimised, inline(always))]
    fn raw_merge(self, mask: Self::M, new: Self::V, old: Self::V) -> Self::V {
        self.raw_select(mask, new, old)
    }
    fn raw_keep(self, mask: Self::M, set: Self::V) -> Self::V;
    fn raw_mask_and(self, a: Self::M, b: Self::M) -> Self::M;
    fn raw_mask_or(self, a: Self::M, b: Self::M) -> Self::M;
    fn raw_mask_xor(self, a: Self::M, b: Self::M) -> Self::M;
    fn raw_mask_to_bits(self, mask: Self::M) -> u32;
    /// The bits of eight masks, those of the first lowest.
    fn raw_masks_to_bits(self, masks: [Self::M; 8]) -> u128;
    fn raw_mask_from_bits(self, bits: u32) -> Self::M;
}

/// Makes the calling function align its stack frame. Otherwise the compiler spills registers to addresses that straddle
/// cache lines, and reading one back then waits for the store to finish.
#[cfg(target_arch = "x86_64")]
#[cfg_attr(optimised, inline(always))]
fn align_stack() {
    #[repr(align(64))]
    struct Line {
        _byte: u8,
    }
    let line = std::mem::MaybeUninit::<Line>::uninit();
    // SAFETY: the assembly is empty.
    unsafe { std::arch::asm!("/* {} */", in(reg) line.as_ptr(), options(readonly, nostack, preserves_flags)) };
}

/// Writes [`Registers`] methods whose bodies are register-to-register intrinsics of the token's features.
#[cfg(target_arch = "x86_64")]
macro_rules! intrinsics {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[cfg_attr(optimised, inline(always))]
        #[allow(clippy::missing_transmute_annotations, reason = "a cast function at each of these would slow builds down")]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` proves that the CPU has these instructions, and they touch no memory. Each `transmute` is
            // between an integer and a float register.
            unsafe { $body }
        }
    )*};
}
#[cfg(target_arch = "x86_64")]
pub(crate) use intrinsics;
