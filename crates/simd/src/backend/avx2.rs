//! The 256-bit back end.

use std::arch::x86_64::*;
use std::mem::transmute;

use bytemuck::must_cast as cast;

use super::{Registers, Simd, align_stack, intrinsics};
use crate::{Backend, Level};

type V = __m256i;
type M = __m256i;

/// Proof that the CPU is x86-64-v3.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Avx2(());

/// Compiles functions with the features that [`Avx2::detect`] looks for.
macro_rules! with_avx2 {
    ($($function:item)*) => {$(
        #[target_feature(enable = "avx2,bmi1,bmi2,f16c,fma,lzcnt,popcnt")]
        $function
    )*};
}
pub(crate) use with_avx2;

impl Avx2 {
    pub(crate) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("f16c")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt"))
        .then_some(Self(()))
    }
}

impl Simd for Avx2 {
    const LANES: usize = 8;

    type AtMost256 = Self;

    #[inline(always)]
    fn at_most_256(self) -> Self {
        self
    }

    #[inline(always)]
    fn level(self) -> Level {
        Backend::Avx2(self).into()
    }

    #[inline(always)]
    fn outline<R>(self, kernel: impl FnOnce() -> R) -> R {
        with_avx2! {
            fn with_features<R>(kernel: impl FnOnce() -> R) -> R {
                align_stack();
                kernel()
            }
        }
        // The compiler ignores `inline(never)` beside `target_feature`, but cannot inline through this function.
        #[inline(never)]
        fn boundary<R>(_: Avx2, kernel: impl FnOnce() -> R) -> R {
            // SAFETY: a token is made only by `detect`, which found every one of those features.
            unsafe { with_features(kernel) }
        }
        boundary(self, kernel)
    }
}

/// Hides where a value came from. The compiler turns a load, a blend and a store into a masked store, which AMD's CPUs
/// take several times as long over.
#[target_feature(enable = "avx")]
#[inline]
fn opaque(mut value: V) -> V {
    // SAFETY: the assembly is empty.
    unsafe { std::arch::asm!("/* {} */", inout(ymm_reg) value, options(pure, nomem, nostack, preserves_flags)) };
    value
}

impl Registers for Avx2 {
    type V = V;
    type M = M;

    intrinsics! {
        raw_splat(value: i32) -> V = _mm256_set1_epi32(value);
        raw_fadd(a: V, b: V) -> V = transmute(_mm256_add_ps(transmute(a), transmute(b)));
        raw_fsub(a: V, b: V) -> V = transmute(_mm256_sub_ps(transmute(a), transmute(b)));
        raw_fmul(a: V, b: V) -> V = transmute(_mm256_mul_ps(transmute(a), transmute(b)));
        raw_exact_mul_add(a: V, b: V, c: V) -> V = transmute(_mm256_fmadd_ps(transmute(a), transmute(b), transmute(c)));
        raw_fdiv(a: V, b: V) -> V = transmute(_mm256_div_ps(transmute(a), transmute(b)));
        raw_fmin(a: V, b: V) -> V = transmute(_mm256_min_ps(transmute(a), transmute(b)));
        raw_fmax(a: V, b: V) -> V = transmute(_mm256_max_ps(transmute(a), transmute(b)));
        raw_sqrt(a: V) -> V = transmute(_mm256_sqrt_ps(transmute(a)));
        raw_floor(a: V) -> V = transmute(_mm256_round_ps::<{ _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC }>(transmute(a)));
        raw_ceil(a: V) -> V = transmute(_mm256_round_ps::<{ _MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC }>(transmute(a)));
        raw_trunc(a: V) -> V = transmute(_mm256_round_ps::<{ _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC }>(transmute(a)));
        raw_round(a: V) -> V = transmute(_mm256_round_ps::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(transmute(a)));
        raw_trunc_to_int(a: V) -> V = _mm256_cvttps_epi32(transmute(a));
        raw_round_to_int(a: V) -> V = _mm256_cvtps_epi32(transmute(a));
        raw_to_float(a: V) -> V = transmute(_mm256_cvtepi32_ps(a));
        raw_flt(a: V, b: V) -> M = transmute(_mm256_cmp_ps::<_CMP_LT_OQ>(transmute(a), transmute(b)));
        raw_fle(a: V, b: V) -> M = transmute(_mm256_cmp_ps::<_CMP_LE_OQ>(transmute(a), transmute(b)));
        raw_feq(a: V, b: V) -> M = transmute(_mm256_cmp_ps::<_CMP_EQ_OQ>(transmute(a), transmute(b)));
        raw_unordered(a: V, b: V) -> M = transmute(_mm256_cmp_ps::<_CMP_UNORD_Q>(transmute(a), transmute(b)));
        raw_fne(a: V, b: V) -> M = transmute(_mm256_cmp_ps::<_CMP_NEQ_UQ>(transmute(a), transmute(b)));
        raw_add(a: V, b: V) -> V = _mm256_add_epi32(a, b);
        raw_sub(a: V, b: V) -> V = _mm256_sub_epi32(a, b);
        raw_mul(a: V, b: V) -> V = _mm256_mullo_epi32(a, b);
        raw_dot_halves(a: V, b: V) -> V = _mm256_madd_epi16(a, b);
        raw_and(a: V, b: V) -> V = _mm256_and_si256(a, b);
        raw_or(a: V, b: V) -> V = _mm256_or_si256(a, b);
        raw_xor(a: V, b: V) -> V = _mm256_xor_si256(a, b);
        raw_min(a: V, b: V) -> V = _mm256_min_epi32(a, b);
        raw_max(a: V, b: V) -> V = _mm256_max_epi32(a, b);
        raw_umin(a: V, b: V) -> V = _mm256_min_epu32(a, b);
        raw_umax(a: V, b: V) -> V = _mm256_max_epu32(a, b);
        raw_zip_low(a: V, b: V) -> V = _mm256_unpacklo_epi32(a, b);
        raw_zip_high(a: V, b: V) -> V = _mm256_unpackhi_epi32(a, b);
        raw_zip_low_pairs(a: V, b: V) -> V = _mm256_unpacklo_epi64(a, b);
        raw_zip_high_pairs(a: V, b: V) -> V = _mm256_unpackhi_epi64(a, b);
        raw_shl(a: V, count: u32) -> V = _mm256_sll_epi32(a, _mm_cvtsi32_si128(count as i32));
        raw_shl_each(a: V, counts: V) -> V = _mm256_sllv_epi32(a, counts);
        raw_shr(a: V, count: u32) -> V = _mm256_srl_epi32(a, _mm_cvtsi32_si128(count as i32));
        raw_shr_each(a: V, counts: V) -> V = _mm256_srlv_epi32(a, counts);
        raw_sar(a: V, count: u32) -> V = _mm256_sra_epi32(a, _mm_cvtsi32_si128(count as i32));
        raw_sar_each(a: V, counts: V) -> V = _mm256_srav_epi32(a, counts);
        raw_eq(a: V, b: V) -> M = _mm256_cmpeq_epi32(a, b);
        raw_gt(a: V, b: V) -> M = _mm256_cmpgt_epi32(a, b);
        raw_select(mask: M, set: V, clear: V) -> V = transmute(_mm256_blendv_ps(transmute(clear), transmute(set), transmute(mask)));
        raw_merge(mask: M, new: V, old: V) -> V = opaque(transmute(_mm256_blendv_ps(transmute(old), transmute(new), transmute(mask))));
        raw_keep(mask: M, set: V) -> V = _mm256_and_si256(mask, set);
        raw_mask_and(a: M, b: M) -> M = _mm256_and_si256(a, b);
        raw_mask_or(a: M, b: M) -> M = _mm256_or_si256(a, b);
        raw_mask_xor(a: M, b: M) -> M = _mm256_xor_si256(a, b);
        raw_mask_to_bits(mask: M) -> u32 = _mm256_movemask_ps(transmute(mask)) as u32;
        raw_masks_to_bits(masks: [M; 8]) -> u128 = {
            let ([a, b, c, d, e, f, g, h], order) = (masks, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
            let low = _mm256_packs_epi16(_mm256_packs_epi32(a, b), _mm256_packs_epi32(c, d));
            let high = _mm256_packs_epi16(_mm256_packs_epi32(e, f), _mm256_packs_epi32(g, h));
            let low = _mm256_movemask_epi8(_mm256_permutevar8x32_epi32(low, order)) as u32;
            let high = _mm256_movemask_epi8(_mm256_permutevar8x32_epi32(high, order)) as u32;
            u128::from(low) | u128::from(high) << 32
        };
        raw_mask_from_bits(bits: u32) -> M = {
            let lane_bits = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
            _mm256_cmpeq_epi32(_mm256_and_si256(_mm256_set1_epi32(bits as i32), lane_bits), lane_bits)
        };
    }

    #[inline(always)]
    fn raw_join_quads(self, mut quad: impl FnMut(usize) -> [u32; 4]) -> V {
        let (a, b) = (cast(quad(0)), cast(quad(1)));
        // SAFETY: `self` proves that the CPU has this instruction, and it touches no memory.
        unsafe { _mm256_set_m128i(b, a) }
    }

    #[inline(always)]
    unsafe fn raw_gather(self, table: &[u32], index: V) -> V {
        // SAFETY: `self` proves that the CPU has the instruction, and the caller that each index is in the table.
        unsafe { _mm256_i32gather_epi32::<4>(table.as_ptr().cast(), index) }
    }

    #[inline(always)]
    fn raw_quad_shuffle<const ORDER: i32>(self, a: V) -> V {
        // SAFETY: `self` proves that the CPU has this instruction, and it touches no memory.
        unsafe { _mm256_shuffle_epi32::<ORDER>(a) }
    }
}
