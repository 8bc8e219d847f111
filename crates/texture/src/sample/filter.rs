//! The third pass: from the words of 2x2 texels to a blended value.

use weft3d_simd::{F32, I32, Mask, Simd};

use super::address::{ABSENT, Footprint};
use super::fetch::Texel;
use crate::Compare;
use crate::format::{Channel, Coding, for_its_coding};

/// One channel of each tap, not yet scaled.
#[inline(always)]
pub(super) fn unscaled<S: Simd>(channel: Channel, texels: &[Texel<S>; 4]) -> [F32<S>; 4] {
    let [a, b, c, d] = texels;
    let words = [a[channel.word], b[channel.word], c[channel.word], d[channel.word]];
    for_its_coding!(channel => [
        channel.unscaled(words[0]),
        channel.unscaled(words[1]),
        channel.unscaled(words[2]),
        channel.unscaled(words[3]),
    ])
}

/// Replaces each tap by 1 where the reference passes against it, and by 0 elsewhere. The reference is first rounded
/// as a stored depth would be (D3D11.3 §22.4.19).
#[inline(always)]
pub(super) fn compare<S: Simd>(test: Compare, channel: Channel, mut reference: F32<S>, taps: &mut [F32<S>; 4]) {
    let s = reference.simd();
    if channel.coding != Coding::Float32 {
        reference = channel.unscaled(channel.encode(reference));
    }
    for tap in taps {
        let passes = match test {
            Compare::Never => s.mask(0),
            Compare::Less => reference.lt(*tap),
            Compare::Equal => reference.eq(*tap),
            Compare::LessEqual => reference.le(*tap),
            Compare::Greater => reference.gt(*tap),
            Compare::NotEqual => reference.ne(*tap),
            Compare::GreaterEqual => reference.ge(*tap),
            Compare::Always => s.mask(u32::MAX),
        };
        *tap = passes.keep(s.f32(1.0));
    }
}

/// Gives a tap past the corner of a cube the mean of the other three (D3D11.3 §7.18.12).
#[inline(always)]
pub(super) fn fill_corner<S: Simd>(footprint: &Footprint<S>, taps: &mut [F32<S>; 4]) {
    let s = footprint.share.simd();
    for tap in 0..4 {
        let absent = footprint.offsets[tap].eq(s.i32(ABSENT));
        if absent.any() {
            let mean = lerp(lerp(taps[tap ^ 1], taps[tap ^ 2], s.f32(0.5)), taps[tap ^ 3], s.f32(1.0 / 3.0));
            taps[tap] = absent.select(mean, taps[tap]);
        }
    }
}

#[inline(always)]
pub(super) fn fraction<S: Simd>(weight: I32<S>) -> F32<S> {
    weight.to_f32() * (1.0 / 256.0)
}

/// Exact between equal finite values, and for bytes with 8-bit weights.
#[inline(always)]
pub(super) fn lerp_finite<S: Simd>(a: F32<S>, b: F32<S>, share: F32<S>) -> F32<S> {
    a + (b - a) * share
}

#[inline(always)]
fn is_finite<S: Simd>(value: F32<S>) -> Mask<S> {
    value.abs().lt(value.simd().f32(f32::INFINITY))
}

/// [`lerp_finite`], but an infinity stays one, and a value without weight has no effect. `share` is below 1.
#[inline(always)]
pub(super) fn lerp<S: Simd>(a: F32<S>, b: F32<S>, share: F32<S>) -> F32<S> {
    let (s, quick) = (a.simd(), lerp_finite(a, b, share));
    let weighted = share.eq(s.f32(0.0)).select(a, a * (s.f32(1.0) - share) + b * share);
    is_finite(quick).select(quick, weighted)
}

#[inline(always)]
pub(super) fn bilinear<S: Simd>([a, b, c, d]: [F32<S>; 4], [x, y]: [F32<S>; 2]) -> F32<S> {
    let quick = lerp_finite(lerp_finite(a, b, x), lerp_finite(c, d, x), y);
    if is_finite(quick).all() { quick } else { lerp(lerp(a, b, x), lerp(c, d, x), y) }
}
