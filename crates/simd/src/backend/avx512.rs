//! The 512-bit back end.

use std::arch::x86_64::*;
use std::mem::transmute;

use bytemuck::must_cast as cast;

use super::{Avx2, Registers, Simd, align_stack, intrinsics};
use crate::{Backend, Level};

type V = __m512i;
type M = __mmask16;

/// Proof that the CPU is x86-64-v4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Avx512(Avx2);

/// Compiles functions with the features that [`Avx512::detect`] looks for.
macro_rules! with_avx512 {
    ($($function:item)*) => {
        $crate::backend::with_avx2! {$(
            #[target_feature(enable = "avx512f,avx512bw,avx512cd,avx512dq,avx512vl")]
            $function
        )*}
    };
}
pub(crate) use with_avx512;

impl Avx512 {
    pub(crate) fn detect() -> Option<Self> {
        let avx2 = Avx2::detect()?;
        (is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512cd")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl"))
        .then_some(Self(avx2))
    }
}

impl Simd for Avx512 {
    const LANES: usize = 16;

    type AtMost256 = Avx2;

    #[inline(always)]
    fn at_most_256(self) -> Avx2 {
        self.0
    }

    #[inline(always)]
    fn level(self) -> Level {
        Backend::Avx512(self).into()
    }

    #[inline(always)]
    fn outline<R>(self, kernel: impl FnOnce() -> R) -> R {
        with_avx512! {
            fn with_features<R>(kernel: impl FnOnce() -> R) -> R {
                align_stack();
                kernel()
            }
        }
        // The compiler ignores `inline(never)` beside `target_feature`, but cannot inline through this function.
        #[inline(never)]
        fn boundary<R>(_: Avx512, kernel: impl FnOnce() -> R) -> R {
            // SAFETY: a token is made only by `detect`, which found every one of those features.
            unsafe { with_features(kernel) }
        }
        boundary(self, kernel)
    }
}

/// Without it, the compiler moves work that both sides of a branch share to after them.
#[target_feature(enable = "avx512f")]
#[inline]
fn computed_here(value: V) -> V {
    // SAFETY: the assembly is empty.
    unsafe { std::arch::asm!("/* {} */", in(zmm_reg) value, options(nomem, nostack, preserves_flags)) };
    value
}

impl Registers for Avx512 {
    type V = V;
    type M = M;
    const REFINES_ROOTS: bool = true;

    intrinsics! {
        raw_splat(value: i32) -> V = _mm512_set1_epi32(value);
        raw_fadd(a: V, b: V) -> V = transmute(_mm512_add_ps(transmute(a), transmute(b)));
        raw_fsub(a: V, b: V) -> V = transmute(_mm512_sub_ps(transmute(a), transmute(b)));
        raw_fmul(a: V, b: V) -> V = transmute(_mm512_mul_ps(transmute(a), transmute(b)));
        raw_exact_mul_add(a: V, b: V, c: V) -> V = transmute(_mm512_fmadd_ps(transmute(a), transmute(b), transmute(c)));
        raw_fdiv(a: V, b: V) -> V = transmute(_mm512_div_ps(transmute(a), transmute(b)));
        raw_fmin(a: V, b: V) -> V = transmute(_mm512_min_ps(transmute(a), transmute(b)));
        raw_fmax(a: V, b: V) -> V = transmute(_mm512_max_ps(transmute(a), transmute(b)));
        raw_sqrt(a: V) -> V = transmute(_mm512_sqrt_ps(transmute(a)));
        // Markstein's steps round correctly from any estimate within the 2⁻¹⁴ that the instruction promises.
        raw_refined_sqrt(a: V) -> V = {
            let (square, one_half) = (transmute(a), _mm512_set1_ps(0.5));
            let estimate = _mm512_min_ps(_mm512_rsqrt14_ps(square), _mm512_set1_ps(1e12));
            let root = _mm512_mul_ps(square, estimate);
            let half_inverse = transmute(_mm512_sub_epi32(transmute(estimate), _mm512_set1_epi32(1 << 23)));
            let error = _mm512_fnmadd_ps(root, half_inverse, one_half);
            let root = _mm512_fmadd_ps(root, error, root);
            let half_inverse = _mm512_fmadd_ps(half_inverse, error, half_inverse);
            transmute(_mm512_fmadd_ps(_mm512_fnmadd_ps(root, root, square), half_inverse, root))
        };
        raw_computed_here(a: V) -> V = computed_here(a);
        raw_floor(a: V) -> V = transmute(_mm512_roundscale_ps::<{ _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC }>(transmute(a)));
        raw_ceil(a: V) -> V = transmute(_mm512_roundscale_ps::<{ _MM_FROUND_TO_POS_INF | _MM_FROUND_NO_EXC }>(transmute(a)));
        raw_trunc(a: V) -> V = transmute(_mm512_roundscale_ps::<{ _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC }>(transmute(a)));
        raw_round(a: V) -> V = transmute(_mm512_roundscale_ps::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(transmute(a)));
        raw_trunc_to_int(a: V) -> V = _mm512_cvttps_epi32(transmute(a));
        raw_round_to_int(a: V) -> V = _mm512_cvtps_epi32(transmute(a));
        raw_to_float(a: V) -> V = transmute(_mm512_cvtepi32_ps(a));
        raw_flt(a: V, b: V) -> M = _mm512_cmp_ps_mask::<_CMP_LT_OQ>(transmute(a), transmute(b));
        raw_fle(a: V, b: V) -> M = _mm512_cmp_ps_mask::<_CMP_LE_OQ>(transmute(a), transmute(b));
        raw_feq(a: V, b: V) -> M = _mm512_cmp_ps_mask::<_CMP_EQ_OQ>(transmute(a), transmute(b));
        raw_unordered(a: V, b: V) -> M = _mm512_cmp_ps_mask::<_CMP_UNORD_Q>(transmute(a), transmute(b));
        raw_fne(a: V, b: V) -> M = _mm512_cmp_ps_mask::<_CMP_NEQ_UQ>(transmute(a), transmute(b));
        raw_add(a: V, b: V) -> V = _mm512_add_epi32(a, b);
        raw_sub(a: V, b: V) -> V = _mm512_sub_epi32(a, b);
        raw_mul(a: V, b: V) -> V = _mm512_mullo_epi32(a, b);
        raw_dot_halves(a: V, b: V) -> V = _mm512_madd_epi16(a, b);
        raw_and(a: V, b: V) -> V = _mm512_and_si512(a, b);
        raw_or(a: V, b: V) -> V = _mm512_or_si512(a, b);
        raw_xor(a: V, b: V) -> V = _mm512_xor_si512(a, b);
        raw_min(a: V, b: V) -> V = _mm512_min_epi32(a, b);
        raw_max(a: V, b: V) -> V = _mm512_max_epi32(a, b);
        raw_umin(a: V, b: V) -> V = _mm512_min_epu32(a, b);
        raw_umax(a: V, b: V) -> V = _mm512_max_epu32(a, b);
        raw_zip_low(a: V, b: V) -> V = _mm512_unpacklo_epi32(a, b);
        raw_zip_high(a: V, b: V) -> V = _mm512_unpackhi_epi32(a, b);
        raw_zip_low_pairs(a: V, b: V) -> V = _mm512_unpacklo_epi64(a, b);
        raw_zip_high_pairs(a: V, b: V) -> V = _mm512_unpackhi_epi64(a, b);
        raw_shl(a: V, count: u32) -> V = _mm512_sll_epi32(a, _mm_cvtsi32_si128(count as i32));
        raw_shl_each(a: V, counts: V) -> V = _mm512_sllv_epi32(a, counts);
        raw_shr(a: V, count: u32) -> V = _mm512_srl_epi32(a, _mm_cvtsi32_si128(count as i32));
        raw_shr_each(a: V, counts: V) -> V = _mm512_srlv_epi32(a, counts);
        raw_sar(a: V, count: u32) -> V = _mm512_sra_epi32(a, _mm_cvtsi32_si128(count as i32));
        raw_sar_each(a: V, counts: V) -> V = _mm512_srav_epi32(a, counts);
        raw_eq(a: V, b: V) -> M = _mm512_cmpeq_epi32_mask(a, b);
        raw_gt(a: V, b: V) -> M = _mm512_cmpgt_epi32_mask(a, b);
        raw_select(mask: M, set: V, clear: V) -> V = _mm512_mask_blend_epi32(mask, clear, set);
        raw_keep(mask: M, set: V) -> V = _mm512_maskz_mov_epi32(mask, set);
        raw_mask_and(a: M, b: M) -> M = _kand_mask16(a, b);
        raw_mask_or(a: M, b: M) -> M = _kor_mask16(a, b);
        raw_mask_xor(a: M, b: M) -> M = _kxor_mask16(a, b);
        raw_mask_to_bits(mask: M) -> u32 = _cvtmask16_u32(mask);
        raw_masks_to_bits(masks: [M; 8]) -> u128 = {
            let [a, b, c, d, e, f, g, h] = masks;
            let low = _mm512_kunpackd(_mm512_kunpackw(d.into(), c.into()).into(), _mm512_kunpackw(b.into(), a.into()).into());
            let high = _mm512_kunpackd(_mm512_kunpackw(h.into(), g.into()).into(), _mm512_kunpackw(f.into(), e.into()).into());
            u128::from(low) | u128::from(high) << 64
        };
        raw_mask_from_bits(bits: u32) -> M = _cvtu32_mask16(bits);
    }

    #[inline(always)]
    fn raw_join_quads(self, mut quad: impl FnMut(usize) -> [u32; 4]) -> V {
        let (a, b, c, d) = (cast(quad(0)), cast(quad(1)), cast(quad(2)), cast(quad(3)));
        // SAFETY: `self` proves that the CPU has these instructions, and they touch no memory.
        unsafe { _mm512_inserti64x4::<1>(_mm512_castsi256_si512(_mm256_set_m128i(b, a)), _mm256_set_m128i(d, c)) }
    }

    #[inline(always)]
    unsafe fn raw_gather(self, table: &[u32], index: V) -> V {
        // SAFETY: `self` proves that the CPU has the instruction, and the caller that each index is in the table.
        unsafe { _mm512_i32gather_epi32::<4>(index, table.as_ptr().cast()) }
    }

    #[inline(always)]
    fn raw_quad_shuffle<const ORDER: i32>(self, a: V) -> V {
        // SAFETY: `self` proves that the CPU has this instruction, and it touches no memory.
        unsafe { _mm512_shuffle_epi32::<ORDER>(a) }
    }
}
