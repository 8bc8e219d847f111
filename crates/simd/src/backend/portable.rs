//! The 128-bit back end, on `wide`: SSE2, NEON or wasm SIMD, as the build's target has it.

use bytemuck::must_cast as cast;
use wide::{f32x4, i16x8, i32x4, u32x4};

use super::{Registers, Simd};
use crate::Level;

type V = i32x4;

/// The back end that every CPU can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Portable;

impl Simd for Portable {
    const LANES: usize = 4;

    type AtMost256 = Self;

    #[inline(always)]
    fn at_most_256(self) -> Self {
        self
    }

    #[inline(always)]
    fn level(self) -> Level {
        Level::PORTABLE
    }

    #[inline(never)]
    fn outline<R>(self, kernel: impl FnOnce() -> R) -> R {
        kernel()
    }
}

const X86: bool = cfg!(target_feature = "sse2");
/// Without a rounding instruction `wide` would call the C library for each lane.
const NATIVE_ROUNDING: bool = cfg!(any(target_feature = "sse4.1", target_arch = "aarch64"));

/// `wide`'s own is a loop, and unrolling a thousand inlined copies of that is most of a large kernel's build time.
#[inline(always)]
fn splat(value: i32) -> V {
    cast([value, value, value, value])
}

#[inline(always)]
fn float(bits: V) -> f32x4 {
    cast(bits)
}

#[inline(always)]
fn unsigned(bits: V) -> u32x4 {
    cast(bits)
}

#[inline(always)]
fn sign(a: V) -> V {
    a & splat(i32::MIN)
}

/// x86's `minps` and `maxps` flush their result in the flushing mode; a select has to do that itself.
#[inline(always)]
fn flushed(a: V) -> V {
    let tiny: V = cast(float(a).simd_eq(f32x4::ZERO));
    Portable.raw_select(tiny, sign(a), a)
}

/// Rounds to nearest even by pushing the fraction out of the significand.
#[inline(always)]
fn round_by_adding(a: V) -> V {
    let (magnitude, whole) = (float(a & splat(i32::MAX)), const { f32x4::splat(8_388_608.0) });
    let shift = magnitude.simd_lt(whole) & whole;
    cast::<_, V>(magnitude + shift - shift) | sign(a)
}

#[inline(always)]
fn floor_by_adding(a: V) -> V {
    let nearest = float(round_by_adding(a));
    cast(nearest - (nearest.simd_gt(float(a)) & f32x4::ONE))
}

#[inline(always)]
fn pick(a: V, b: V, [i, j, k, l]: [usize; 4]) -> V {
    let both: [i32; 8] = cast([a, b]);
    V::new([both[i], both[j], both[k], both[l]])
}

macro_rules! operations {
    ($($name:ident($($argument:ident: $type:ty),*) = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> V {
            cast($body)
        }
    )*};
}

impl Registers for Portable {
    type V = V;
    type M = V;

    operations! {
        raw_splat(value: i32) = splat(value);
        raw_fadd(a: V, b: V) = float(a) + float(b);
        raw_fsub(a: V, b: V) = float(a) - float(b);
        raw_fmul(a: V, b: V) = float(a) * float(b);
        raw_fdiv(a: V, b: V) = float(a) / float(b);
        raw_fmin(a: V, b: V) = match X86 {
            true => cast(float(a).fast_min(float(b))),
            false => flushed(Portable.raw_select(Portable.raw_flt(a, b), a, b)),
        };
        raw_fmax(a: V, b: V) = match X86 {
            true => cast(float(a).fast_max(float(b))),
            false => flushed(Portable.raw_select(Portable.raw_flt(b, a), a, b)),
        };
        raw_sqrt(a: V) = float(a).sqrt();
        raw_floor(a: V) = if NATIVE_ROUNDING { cast(float(a).floor()) } else { floor_by_adding(a) };
        raw_ceil(a: V) = Portable.raw_floor(a ^ splat(i32::MIN)) ^ splat(i32::MIN);
        raw_trunc(a: V) = Portable.raw_floor(a & splat(i32::MAX)) | sign(a);
        raw_round(a: V) = if NATIVE_ROUNDING { cast(float(a).round_ties_even()) } else { round_by_adding(a) };
        raw_trunc_to_int(a: V) = match X86 {
            true => float(a).fast_trunc_int(),
            false => {
                let in_range = cast(float(a).abs().simd_lt(f32x4::splat(2_147_483_648.0)));
                Portable.raw_select(in_range, float(a).trunc_int(), splat(i32::MIN))
            }
        };
        raw_round_to_int(a: V) = match X86 {
            true => float(a).fast_round_int(),
            false => Portable.raw_trunc_to_int(Portable.raw_round(a)),
        };
        raw_to_float(a: V) = f32x4::from_i32x4(a);
        raw_flt(a: V, b: V) = float(a).simd_lt(float(b));
        raw_fle(a: V, b: V) = float(a).simd_le(float(b));
        raw_feq(a: V, b: V) = float(a).simd_eq(float(b));
        raw_unordered(a: V, b: V) = float(a).is_nan() | float(b).is_nan();
        raw_fne(a: V, b: V) = !Portable.raw_feq(a, b);
        raw_add(a: V, b: V) = a + b;
        raw_sub(a: V, b: V) = a - b;
        raw_mul(a: V, b: V) = a * b;
        raw_dot_halves(a: V, b: V) = cast::<V, i16x8>(a).dot(cast(b));
        raw_and(a: V, b: V) = a & b;
        raw_or(a: V, b: V) = a | b;
        raw_xor(a: V, b: V) = a ^ b;
        raw_min(a: V, b: V) = a.min(b);
        raw_max(a: V, b: V) = a.max(b);
        raw_umin(a: V, b: V) = unsigned(a).min(unsigned(b));
        raw_umax(a: V, b: V) = unsigned(a).max(unsigned(b));
        raw_shl(a: V, count: u32) = a << count;
        raw_shr(a: V, count: u32) = unsigned(a) >> count;
        raw_sar(a: V, count: u32) = a >> count;
        raw_shl_each(a: V, counts: V) = a << counts;
        raw_shr_each(a: V, counts: V) = unsigned(a) >> unsigned(counts);
        raw_sar_each(a: V, counts: V) = a >> counts;
        raw_eq(a: V, b: V) = a.simd_eq(b);
        raw_gt(a: V, b: V) = a.simd_gt(b);
        raw_zip_low(a: V, b: V) = float(a).unpack_lo(float(b));
        raw_zip_high(a: V, b: V) = float(a).unpack_hi(float(b));
        raw_zip_low_pairs(a: V, b: V) = pick(a, b, [0, 1, 4, 5]);
        raw_zip_high_pairs(a: V, b: V) = pick(a, b, [2, 3, 6, 7]);
        raw_select(mask: V, set: V, clear: V) = (mask & set) | (!mask & clear);
        raw_keep(mask: V, set: V) = mask & set;
        raw_mask_and(a: V, b: V) = a & b;
        raw_mask_or(a: V, b: V) = a | b;
        raw_mask_xor(a: V, b: V) = a ^ b;
        raw_mask_from_bits(bits: u32) = {
            let lane_bits = V::new([1, 2, 4, 8]);
            (splat(bits as i32) & lane_bits).simd_eq(lane_bits)
        };
    }

    #[inline(always)]
    fn raw_mask_to_bits(self, mask: V) -> u32 {
        float(mask).to_bitmask()
    }

    #[inline(always)]
    fn raw_masks_to_bits(self, masks: [V; 8]) -> u128 {
        masks.into_iter().rev().fold(0, |bits, mask| bits << 4 | self.raw_mask_to_bits(mask)).into()
    }

    #[inline(always)]
    fn raw_join_quads(self, mut quad: impl FnMut(usize) -> [u32; 4]) -> V {
        cast(quad(0))
    }

    #[inline(always)]
    unsafe fn raw_gather(self, table: &[u32], index: V) -> V {
        let [a, b, c, d]: [u32; 4] = cast(index);
        cast([table[a as usize], table[b as usize], table[c as usize], table[d as usize]])
    }

    #[inline(always)]
    fn raw_quad_shuffle<const ORDER: i32>(self, a: V) -> V {
        let order = ORDER as usize;
        pick(a, a, [order & 3, order >> 2 & 3, order >> 4 & 3, order >> 6 & 3])
    }
}
