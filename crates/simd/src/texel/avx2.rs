//! Texel operations in 256 bits.

use std::arch::x86_64::*;

use bytemuck::must_cast as cast;

use super::{SIGN_BIAS, TexelOps};
use crate::Avx2;
use crate::backend::intrinsics;

type V = __m256i;

/// The byte shuffle that transposes a 4x4 matrix.
pub(super) const TRANSPOSE: [u8; 16] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];

/// The byte shuffle that fills each lane with its lowest byte.
pub(super) const SPREAD: [u8; 16] = [0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12];

impl TexelOps for Avx2 {
    intrinsics! {
        raw_lookup(table: &[u32; 16], index: V) -> V = {
            let [low, high]: [__m256; 2] = cast(*table);
            let (low, high) = (_mm256_permutevar8x32_ps(low, index), _mm256_permutevar8x32_ps(high, index));
            cast(_mm256_blendv_ps(low, high, cast(_mm256_slli_epi32::<28>(index))))
        };
        raw_transpose_bytes(a: V) -> V = _mm256_shuffle_epi8(a, cast([TRANSPOSE; 2]));
        // A byte cannot weigh 256: where `x` has no fraction it weighs 128, and the second step makes up for that.
        raw_byte_weights(x: V, y: V) -> [V; 2] = {
            let across = _mm256_sign_epi8(_mm256_shuffle_epi8(x, cast([SPREAD; 2])), _mm256_set1_epi16(0x01ff));
            let down = _mm256_mullo_epi32(_mm256_and_si256(y, _mm256_set1_epi32(255)), _mm256_set1_epi32(3 * 0xffff));
            let down = _mm256_add_epi32(down, _mm256_set1_epi32(3 << 8));
            let whole = _mm256_cmpeq_epi32(across, _mm256_setzero_si256());
            let halved = _mm256_or_si256(across, _mm256_and_si256(whole, _mm256_set1_epi16(128)));
            [halved, _mm256_add_epi32(down, _mm256_and_si256(whole, down))]
        };
        raw_weigh_bytes(bytes: V, weights: [V; 2]) -> V = {
            let pairs = _mm256_maddubs_epi16(weights[0], _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN)));
            _mm256_add_epi32(_mm256_madd_epi16(pairs, weights[1]), _mm256_set1_epi32(SIGN_BIAS))
        };
        raw_from_half(a: V) -> V = {
            let low = _mm256_and_si256(a, _mm256_set1_epi32(0xffff));
            cast(_mm256_cvtph_ps(_mm_packus_epi32(_mm256_castsi256_si128(low), _mm256_extracti128_si256::<1>(low))))
        };
        raw_to_half(a: V) -> V = _mm256_cvtepu16_epi32(_mm256_cvtps_ph::<_MM_FROUND_TO_ZERO>(cast(a)));
    }
}
