//! Texel operations in 512 bits.

use std::arch::x86_64::*;

use bytemuck::must_cast as cast;

use super::avx2::TRANSPOSE;
use super::{SIGN_BIAS, TexelOps};
use crate::Avx512;
use crate::backend::intrinsics;

type V = __m512i;

impl TexelOps for Avx512 {
    intrinsics! {
        raw_lookup(table: &[u32; 16], index: V) -> V = _mm512_permutexvar_epi32(index, cast(*table));
        raw_transpose_bytes(a: V) -> V = _mm512_shuffle_epi8(a, cast([TRANSPOSE; 4]));
        raw_byte_weights(first: V, second: V) -> [V; 2] = [
            _mm512_add_epi32(_mm512_mullo_epi32(first, _mm512_set1_epi32(0x00ff_00ff)), _mm512_set1_epi32(0x0100_0100)),
            _mm512_add_epi32(_mm512_mullo_epi32(second, _mm512_set1_epi32(3 * 0xffff)), _mm512_set1_epi32(3 << 8)),
        ];
        raw_weigh_bytes(bytes: V, weights: [V; 2]) -> V = {
            let pairs = _mm512_maddubs_epi16(weights[0], _mm512_xor_si512(bytes, _mm512_set1_epi8(i8::MIN)));
            _mm512_add_epi32(_mm512_madd_epi16(pairs, weights[1]), _mm512_set1_epi32(SIGN_BIAS))
        };
        raw_from_half(a: V) -> V = cast(_mm512_cvtph_ps(_mm512_cvtepi32_epi16(a)));
        raw_to_half(a: V) -> V = _mm512_cvtepu16_epi32(_mm512_cvtps_ph::<_MM_FROUND_TO_ZERO>(cast(a)));
    }
}
