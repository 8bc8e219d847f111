//! Texel operations in 128 bits, with nothing that SSE2 lacks.

use bytemuck::must_cast as cast;
use wide::{i16x8, i32x4, u8x16, u16x8};

use super::{SIGN_BIAS, TexelOps};
use crate::{F32, I32, Portable, Simd, Vector};

type V = i32x4;

/// The difference of the two exponent biases, in a float's exponent field.
const REBIAS: i32 = (127 - 15) << 23;
const SMALLEST_NORMAL_HALF: f32 = 1.0 / 16384.0;

/// Interleaves the low eight bytes with the high eight.
#[inline(always)]
fn riffle(a: V) -> V {
    let high = I32(a, Portable).quad_shuffle::<0xee>().0;
    cast(u8x16::unpack_low(cast(a), cast(high)))
}

impl TexelOps for Portable {
    #[inline(always)]
    fn raw_lookup(self, table: &[u32; 16], index: V) -> V {
        let [a, b, c, d]: [u32; 4] = cast(index);
        // A vector is one quad here, whose lanes usually agree.
        if I32(index, self).eq(I32(index, self).quad_shuffle::<0>()).all() {
            return V::splat(table[a as usize % 16] as i32);
        }
        cast([table[a as usize % 16], table[b as usize % 16], table[c as usize % 16], table[d as usize % 16]])
    }

    #[inline(always)]
    fn raw_narrow(self, [a, b, c, d]: [V; 4]) -> V {
        cast(u8x16::narrow_i16x8(i16x8::from_i32x8_saturate(cast([a, b])), i16x8::from_i32x8_saturate(cast([c, d]))))
    }

    #[inline(always)]
    fn raw_transpose_bytes(self, a: V) -> V {
        riffle(riffle(a))
    }

    #[inline(always)]
    fn raw_byte_weights(self, x: V, y: V) -> [V; 2] {
        let (x, y) = (x & V::splat(255), y & V::splat(255));
        let triple = y + y + y;
        [x | x << 16, (V::splat(3 << 8) - triple) | triple << 16]
    }

    #[inline(always)]
    fn raw_weigh_bytes(self, bytes: V, [across, down]: [V; 2]) -> V {
        let bytes: u16x8 = cast(bytes);
        let (even, odd) = (bytes & u16x8::splat(0xff), bytes >> 8);
        let pairs = (bytes << 8) + (odd - even) * cast::<V, u16x8>(across);
        cast::<u16x8, i16x8>(pairs ^ u16x8::splat(0x8000)).dot(cast(down)) + V::splat(SIGN_BIAS)
    }

    #[inline(always)]
    fn raw_from_half(self, a: V) -> V {
        let half = I32(a, self);
        let magnitude = half & 0x7fff;
        let normal = (magnitude << 13) + REBIAS;
        // Given an implicit one, a denormal is a normal number, so no step meets a float that would be flushed.
        let denormal = ((normal + (1 << 23)).as_f32() - SMALLEST_NORMAL_HALF).bits();
        let widened = magnitude.lt(self.i32(0x400)).select(denormal, normal);
        let special = magnitude.gt(self.i32(0x7bff)).keep(self.i32(0xff << 23));
        let quiet = magnitude.gt(self.i32(0x7c00)).keep(self.i32(1 << 22));
        (widened | special | quiet | (half & 0x8000) << 16).0
    }

    #[inline(always)]
    fn raw_from_halves(self, a: V) -> [V; 2] {
        [self.raw_from_half(a), self.raw_from_half(I32(a, self).shr_unsigned(16).0)]
    }

    #[inline(always)]
    fn raw_to_half(self, a: V) -> V {
        let magnitude = F32(a, self).abs();
        let finite = magnitude.min_or(self.f32(65504.0));
        let denormal = (finite * 16_777_216.0).trunc_to_i32();
        let narrowed = finite.lt(self.f32(SMALLEST_NORMAL_HALF)).select(denormal, (finite.bits() - REBIAS) >> 13);
        let special = magnitude.bits().gt(self.i32(0x7f7f_ffff));
        (special.select((magnitude.bits() >> 13) & 0x7fff, narrowed) | I32(a, self).shr_unsigned(16) & 0x8000).0
    }
}
