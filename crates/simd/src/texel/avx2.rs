//! Texel operations in 256 bits.

use std::arch::x86_64::*;

use bytemuck::must_cast as cast;

use super::{Rows, SIGN_BIAS, TexelOps};
use crate::backend::intrinsics;
use crate::{Avx2, I32, Simd};

type V = __m256i;

/// The byte shuffle that transposes a 4x4 matrix.
pub(super) const TRANSPOSE: [u8; 16] = [0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15];

/// The byte shuffle that fills each lane with its lowest byte.
const SPREAD: [u8; 16] = [0, 0, 0, 0, 4, 4, 4, 4, 8, 8, 8, 8, 12, 12, 12, 12];

/// The byte shuffle that puts the low halves of four lanes before their high halves.
const SORT_HALVES: [u8; 16] = [0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15];

/// The 16-bit weights of a texel and the next, for a position in 256ths.
#[inline(always)]
pub(super) fn line_weights<S: Simd>(position: I32<S>) -> I32<S> {
    (position & 255) * (3 * 0xffff) + (3 << 8)
}

impl Avx2 {
    intrinsics! {
        // The texel in `column` of the first row, or of the second where `lower` is negative.
        pick_texels(rows: [V; 2], column: V, lower: V) -> V = {
            let first = _mm256_castsi256_ps(_mm256_permutevar8x32_epi32(rows[0], column));
            let second = _mm256_castsi256_ps(_mm256_permutevar8x32_epi32(rows[1], column));
            _mm256_castps_si256(_mm256_blendv_ps(first, second, _mm256_castsi256_ps(lower)))
        };
        // From two texels to the first two channels of both, and the last two.
        pair_channels(first: V, second: V) -> [V; 2] = [
            _mm256_blend_epi16::<0x55>(_mm256_slli_epi32::<16>(second), first),
            _mm256_blend_epi16::<0x55>(second, _mm256_srli_epi32::<16>(first)),
        ];
        weigh_pairs(pairs: V, weights: V) -> [V; 2] = [
            _mm256_madd_epi16(_mm256_and_si256(pairs, _mm256_set1_epi16(0xff)), weights),
            _mm256_madd_epi16(_mm256_srli_epi16::<8>(pairs), weights),
        ];
        // From two channels of the top row and of the bottom row to all four texels of each channel.
        split_channels(top: V, bottom: V) -> [V; 2] = {
            let even = _mm256_set1_epi16(0xff);
            [
                _mm256_or_si256(_mm256_and_si256(top, even), _mm256_slli_epi16::<8>(bottom)),
                _mm256_or_si256(_mm256_srli_epi16::<8>(top), _mm256_andnot_si256(even, bottom)),
            ]
        };
    }
}

impl TexelOps for Avx2 {
    const WINDOW_ROWS: [u32; 2] = [2, 2];

    #[inline(always)]
    fn raw_window_words(self, rows: Rows<'_>, x: V, y: V) -> [V; 4] {
        let (top, bottom) = ([rows.get(0), rows.get(1)], [rows.get(1), rows.get(2)]);
        let (left, lower) = (I32(x, self) >> 8, (I32(y, self) << 23).0);
        let (left, right) = (left.0, (left + 1).0);
        [
            self.pick_texels(top, left, lower),
            self.pick_texels(top, right, lower),
            self.pick_texels(bottom, left, lower),
            self.pick_texels(bottom, right, lower),
        ]
    }

    #[inline(always)]
    fn raw_window(self, rows: Rows<'_>, x: V, y: V) -> [V; 4] {
        let [a, b, c, d] = self.raw_window_words(rows, x, y);
        let (top, bottom) = (self.pair_channels(a, b), self.pair_channels(c, d));
        let ([red, green], [blue, alpha]) =
            (self.split_channels(top[0], bottom[0]), self.split_channels(top[1], bottom[1]));
        [red, green, blue, alpha]
    }

    #[inline(always)]
    fn raw_window_line(self, rows: Rows<'_>, x: V, y: V, down: bool) -> [V; 4] {
        let [a, b, c] = [rows.get(0), rows.get(1), rows.get(2)];
        let (x, y) = (I32(x, self), I32(y, self));
        let (column, lower) = (x >> 8, (y << 23).0);
        let (second, position) = if down {
            (self.pick_texels([b, c], column.0, lower), y)
        } else {
            (self.pick_texels([a, b], (column + 1).0, lower), x)
        };
        let [low, high] = self.pair_channels(self.pick_texels([a, b], column.0, lower), second);
        let weights = line_weights(position).0;
        let ([red, green], [blue, alpha]) = (self.weigh_pairs(low, weights), self.weigh_pairs(high, weights));
        [red, green, blue, alpha]
    }

    intrinsics! {
        raw_lookup(table: &[u32; 16], index: V) -> V = {
            let [low, high]: [__m256; 2] = cast(*table);
            let (low, high) = (_mm256_permutevar8x32_ps(low, index), _mm256_permutevar8x32_ps(high, index));
            cast(_mm256_blendv_ps(low, high, cast(_mm256_slli_epi32::<28>(index))))
        };
        raw_narrow(v: [V; 4]) -> V = _mm256_packus_epi16(_mm256_packs_epi32(v[0], v[1]), _mm256_packs_epi32(v[2], v[3]));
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
        raw_from_halves(a: V) -> [V; 2] = {
            let sorted = _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_shuffle_epi8(a, cast([SORT_HALVES; 2])));
            let (low, high) = (_mm256_castsi256_si128(sorted), _mm256_extracti128_si256::<1>(sorted));
            [cast(_mm256_cvtph_ps(low)), cast(_mm256_cvtph_ps(high))]
        };
        raw_to_half(a: V) -> V = _mm256_cvtepu16_epi32(_mm256_cvtps_ph::<_MM_FROUND_TO_ZERO>(cast(a)));
    }
}
