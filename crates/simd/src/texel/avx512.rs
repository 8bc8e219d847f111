//! Texel operations in 512 bits.

use std::arch::x86_64::*;

use bytemuck::must_cast as cast;

use super::avx2::{SPREAD, TRANSPOSE, window_rows};
use super::{SIGN_BIAS, TexelOps};
use crate::Avx512;
use crate::backend::intrinsics;

type V = __m512i;

const EVEN_BYTES: u64 = 0x5555_5555_5555_5555;

/// From two channels of the left and right texels, for each row, to all four texels of each channel.
#[inline(always)]
fn split_channels(_: Avx512, top: V, bottom: V) -> [V; 2] {
    // SAFETY: the token proves that the CPU has these instructions, and they touch no memory.
    unsafe {
        [
            _mm512_mask_blend_epi8(EVEN_BYTES, _mm512_bslli_epi128::<1>(bottom), top),
            _mm512_mask_blend_epi8(EVEN_BYTES, bottom, _mm512_bsrli_epi128::<1>(top)),
        ]
    }
}

impl TexelOps for Avx512 {
    const WINDOW: [u32; 2] = [7, 4];

    #[inline(always)]
    fn raw_window(self, rows: &[u8], pitch: usize, x: V, y: V) -> [V; 4] {
        let [a, b, c, d, e] = window_rows(rows, pitch);
        // SAFETY: `self` proves that the CPU has these instructions, and they touch no memory.
        unsafe {
            let top = [
                _mm512_inserti64x4::<1>(_mm512_castsi256_si512(a), b),
                _mm512_inserti64x4::<1>(_mm512_castsi256_si512(c), d),
            ];
            let bottom = [
                _mm512_inserti64x4::<1>(_mm512_castsi256_si512(b), c),
                _mm512_inserti64x4::<1>(_mm512_castsi256_si512(d), e),
            ];
            // The permutes move 16 bits: two channels of the left texel, then the same two of the right one.
            let texel = _mm512_add_epi32(_mm512_srli_epi32::<8>(x), _mm512_slli_epi32::<3>(_mm512_srli_epi32::<8>(y)));
            let left = _mm512_mullo_epi32(texel, _mm512_set1_epi32(0x0002_0002));
            let low = _mm512_add_epi32(left, _mm512_set1_epi32(0x0002_0000));
            let high = _mm512_add_epi32(left, _mm512_set1_epi32(0x0003_0001));
            let [red, green] = split_channels(
                self,
                _mm512_permutex2var_epi16(top[0], low, top[1]),
                _mm512_permutex2var_epi16(bottom[0], low, bottom[1]),
            );
            let [blue, alpha] = split_channels(
                self,
                _mm512_permutex2var_epi16(top[0], high, top[1]),
                _mm512_permutex2var_epi16(bottom[0], high, bottom[1]),
            );
            [red, green, blue, alpha]
        }
    }

    intrinsics! {
        raw_lookup(table: &[u32; 16], index: V) -> V = _mm512_permutexvar_epi32(index, cast(*table));
        raw_transpose_bytes(a: V) -> V = _mm512_shuffle_epi8(a, cast([TRANSPOSE; 4]));
        raw_byte_weights(x: V, y: V) -> [V; 2] = {
            let odd = _mm512_shuffle_epi8(x, cast([SPREAD; 4]));
            let across = _mm512_mask_sub_epi8(odd, EVEN_BYTES, _mm512_setzero_si512(), odd);
            let down = _mm512_mullo_epi32(_mm512_and_si512(y, _mm512_set1_epi32(255)), _mm512_set1_epi32(3 * 0xffff));
            let down = _mm512_add_epi32(down, _mm512_set1_epi32(3 << 8));
            let whole = _mm512_testn_epi32_mask(odd, odd);
            let halved = _mm512_mask_mov_epi32(across, whole, _mm512_set1_epi16(128));
            [halved, _mm512_mask_add_epi32(down, whole, down, down)]
        };
        raw_weigh_bytes(bytes: V, weights: [V; 2]) -> V = {
            let pairs = _mm512_maddubs_epi16(weights[0], _mm512_xor_si512(bytes, _mm512_set1_epi8(i8::MIN)));
            _mm512_add_epi32(_mm512_madd_epi16(pairs, weights[1]), _mm512_set1_epi32(SIGN_BIAS))
        };
        raw_from_half(a: V) -> V = cast(_mm512_cvtph_ps(_mm512_cvtepi32_epi16(a)));
        raw_to_half(a: V) -> V = _mm512_cvtepu16_epi32(_mm512_cvtps_ph::<_MM_FROUND_TO_ZERO>(cast(a)));
    }
}
