//! Texel operations in 512 bits.

use std::arch::x86_64::*;

use bytemuck::must_cast as cast;

use super::avx2::{TRANSPOSE, line_weights};
use super::{Rows, SIGN_BIAS, TexelOps};
use crate::backend::intrinsics;
use crate::{Avx512, I32, Simd};

type V = __m512i;

/// The byte shuffle that widens the lowest byte of each lane into both of its halves.
const SPREAD_TO_HALVES: [i8; 16] = [0, -1, 0, -1, 4, -1, 4, -1, 8, -1, 8, -1, 12, -1, 12, -1];
/// The permutation that puts the low halves of all lanes before their high halves.
const SORT_HALVES: [u16; 32] = [
    0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29,
    31,
];
/// The truth table of `if a { b } else { c }`.
const SELECT: i32 = 0xca;

/// Hides where a value came from, where the compiler would use that to choose more instructions than were asked for.
#[target_feature(enable = "avx512f")]
#[inline]
fn opaque(mut value: V) -> V {
    // SAFETY: the assembly is empty.
    unsafe { std::arch::asm!("/* {} */", inout(zmm_reg) value, options(pure, nomem, nostack, preserves_flags)) };
    value
}

impl Avx512 {
    /// Each footprint has one even row and one odd row, so the two kinds make a table each.
    #[inline(always)]
    fn even_and_odd(self, rows: Rows<'_>) -> [[V; 2]; 2] {
        [
            [self.join(rows.get(0), rows.get(2)), self.join(rows.get(4), rows.get(6))],
            [self.join(rows.get(1), rows.get(3)), self.join(rows.get(5), rows.get(7))],
        ]
    }

    intrinsics! {
        join(low: __m256i, high: __m256i) -> V = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(low), high);
        pick_halves(tables: [V; 2], index: V) -> V = _mm512_permutex2var_epi16(tables[0], index, tables[1]);
        pick_texels(tables: [V; 2], index: V) -> V = _mm512_permutex2var_epi32(tables[0], index, tables[1]);
        // From two texels to the first two channels of both, and the last two.
        pair_channels(first: V, second: V) -> [V; 2] = [
            _mm512_mask_blend_epi16(0x5555_5555, _mm512_slli_epi32::<16>(second), first),
            _mm512_mask_blend_epi16(0x5555_5555, second, _mm512_srli_epi32::<16>(first)),
        ];
        weigh_pairs(pairs: V, weights: V) -> [V; 2] = [
            _mm512_madd_epi16(_mm512_and_si512(pairs, _mm512_set1_epi16(0xff)), weights),
            _mm512_madd_epi16(_mm512_srli_epi16::<8>(pairs), weights),
        ];
        // From two channels of the top row and of the bottom row to all four texels of each channel.
        split_channels(top: V, bottom: V) -> [V; 2] = {
            let even = opaque(_mm512_set1_epi16(0xff));
            [
                _mm512_ternarylogic_epi32::<SELECT>(even, top, _mm512_slli_epi16::<8>(bottom)),
                _mm512_ternarylogic_epi32::<SELECT>(even, _mm512_srli_epi16::<8>(top), bottom),
            ]
        };
    }
}

impl TexelOps for Avx512 {
    const WINDOW_ROWS: [u32; 2] = [4, 7];

    #[inline(always)]
    fn raw_window(self, rows: Rows<'_>, x: V, y: V) -> [V; 4] {
        let [a, b, c, d, e] = [rows.get(0), rows.get(1), rows.get(2), rows.get(3), rows.get(4)];
        let (top, bottom) = ([self.join(a, b), self.join(c, d)], [self.join(b, c), self.join(d, e)]);
        // The permutes move 16 bits: each lane takes two channels of its left texel, then those of its right one.
        let both = ((I32(x, self) >> 8) + (I32(y, self) >> 8 << 3)) * 0x0002_0002;
        let (low, high) = ((both + 0x0002_0000).0, (both + 0x0003_0001).0);
        let [red, green] = self.split_channels(self.pick_halves(top, low), self.pick_halves(bottom, low));
        let [blue, alpha] = self.split_channels(self.pick_halves(top, high), self.pick_halves(bottom, high));
        [red, green, blue, alpha]
    }

    #[inline(always)]
    fn raw_window_words(self, rows: Rows<'_>, x: V, y: V) -> [V; 4] {
        let ([even, odd], x, y) = (self.even_and_odd(rows), I32(x, self), I32(y, self));
        let (in_odd, starts_odd) = ((x >> 8) + (y >> 9 << 3), (y & 256).ne(self.i32(0)));
        let in_even = starts_odd.select(in_odd + 8, in_odd);
        let mut words = [x.0; 4];
        for column in 0..2 {
            let even = I32(self.pick_texels(even, (in_even + column as i32).0), self);
            let odd = I32(self.pick_texels(odd, (in_odd + column as i32).0), self);
            (words[column], words[2 + column]) = (starts_odd.select(odd, even).0, starts_odd.select(even, odd).0);
        }
        words
    }

    #[inline(always)]
    fn raw_tall_window(self, rows: Rows<'_>, x: V, y: V) -> [V; 4] {
        let [even, odd] = self.even_and_odd(rows);
        let (x, y) = (I32(x, self), I32(y, self));
        let (in_odd, starts_odd) = (((x >> 8) + (y >> 9 << 3)) * 0x0002_0002 + 0x0002_0000, (y & 256).ne(self.i32(0)));
        let in_even = starts_odd.select(in_odd + 0x0010_0010, in_odd);
        let mut channels = [[x.0; 2]; 2];
        for (pair, next) in channels.iter_mut().zip([0, 0x0001_0001]) {
            let even = I32(self.pick_halves(even, (in_even + next).0), self);
            let odd = I32(self.pick_halves(odd, (in_odd + next).0), self);
            *pair = self.split_channels(starts_odd.select(odd, even).0, starts_odd.select(even, odd).0);
        }
        [channels[0][0], channels[0][1], channels[1][0], channels[1][1]]
    }

    #[inline(always)]
    fn raw_window_line(self, rows: Rows<'_>, x: V, y: V, down: bool) -> [V; 4] {
        let [a, b, c, d, e] = [rows.get(0), rows.get(1), rows.get(2), rows.get(3), rows.get(4)];
        let (x, y, top) = (I32(x, self), I32(y, self), [self.join(a, b), self.join(c, d)]);
        let texel = (x >> 8) + (y >> 8 << 3);
        let (second, position) = if down {
            (self.pick_texels([self.join(b, c), self.join(d, e)], texel.0), y)
        } else {
            (self.pick_texels(top, (texel + 1).0), x)
        };
        let weights = line_weights(position).0;
        let [low, high] = self.pair_channels(self.pick_texels(top, texel.0), second);
        let ([red, green], [blue, alpha]) = (self.weigh_pairs(low, weights), self.weigh_pairs(high, weights));
        [red, green, blue, alpha]
    }

    intrinsics! {
        raw_lookup(table: &[u32; 16], index: V) -> V = _mm512_permutexvar_epi32(index, cast(*table));
        raw_narrow(v: [V; 4]) -> V = _mm512_packus_epi16(_mm512_packs_epi32(v[0], v[1]), _mm512_packs_epi32(v[2], v[3]));
        raw_transpose_bytes(a: V) -> V = _mm512_shuffle_epi8(a, cast([TRANSPOSE; 4]));
        raw_byte_weights(x: V, y: V) -> [V; 2] = {
            // 255 w + 256 has w in its upper byte, and 256 - w in its lower.
            let odd = _mm512_shuffle_epi8(x, cast([SPREAD_TO_HALVES; 4]));
            let across = _mm512_mullo_epi16(odd, opaque(_mm512_set1_epi16(255)));
            let across = _mm512_add_epi16(across, _mm512_set1_epi16(256));
            let down = _mm512_mullo_epi32(_mm512_and_si512(y, _mm512_set1_epi32(255)), _mm512_set1_epi32(3 * 0xffff));
            let down = _mm512_add_epi32(down, _mm512_set1_epi32(3 << 8));
            let whole = _mm512_testn_epi32_mask(x, _mm512_set1_epi32(255));
            let across = _mm512_mask_mov_epi32(across, whole, _mm512_set1_epi16(128));
            [across, _mm512_mask_add_epi32(down, whole, down, opaque(down))]
        };
        raw_weigh_bytes(bytes: V, weights: [V; 2]) -> V = {
            let pairs = _mm512_maddubs_epi16(weights[0], _mm512_xor_si512(bytes, _mm512_set1_epi8(i8::MIN)));
            _mm512_add_epi32(_mm512_madd_epi16(pairs, weights[1]), _mm512_set1_epi32(SIGN_BIAS))
        };
        raw_from_half(a: V) -> V = cast(_mm512_cvtph_ps(_mm512_cvtepi32_epi16(a)));
        raw_from_halves(a: V) -> [V; 2] = {
            let sorted = _mm512_permutexvar_epi16(opaque(cast(SORT_HALVES)), a);
            let (low, high) = (_mm512_castsi512_si256(sorted), _mm512_extracti64x4_epi64::<1>(sorted));
            [cast(_mm512_cvtph_ps(low)), cast(_mm512_cvtph_ps(high))]
        };
        raw_to_half(a: V) -> V = _mm512_cvtepu16_epi32(_mm512_cvtps_ph::<_MM_FROUND_TO_ZERO>(cast(a)));
    }
}
