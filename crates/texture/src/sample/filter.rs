//! From the words of texels to blended values, one channel at a time.

use weft3d_simd::{F32, I32, Mask, Row, Simd, outline};

use super::Outputs;
use super::fetch::Texels;
use super::lanes::Staged;
use super::sheet::{Blend, Sheet};
use crate::format::{Channel, Coding, for_its_coding};
use crate::{Compare, Format};

/// Writes the one texel of each lane, or the result of comparing it.
#[inline(always)]
pub(super) fn nearest<S: Staged>(s: S, sheet: &Sheet<'_>, texels: &Texels<S, 1>, out: &mut Outputs<'_>) {
    let Some(reference) = sheet.reference else {
        return decode(s, sheet.source.format, sheet.blend, texels, out);
    };
    let Some(channel) = sheet.source.format.compared_channel() else { return };
    for (&lane, &[word]) in texels.lanes.iter().zip(texels.words[channel.word].iter()) {
        let mut tap = [channel.unscaled(word)];
        compare(sheet.source.sampler.compare, channel, reference.f32(s, lane), &mut tap);
        store_all(out, lane, tap[0], sheet.blend);
    }
}

/// Writes the one texel of each lane.
#[inline(always)]
pub(super) fn decode<S: Staged>(s: S, format: Format, blend: Blend<'_>, texels: &Texels<S, 1>, out: &mut Outputs<'_>) {
    outline!(s => for (index, row) in out.iter_mut().enumerate() {
        let (Some(row), Some(channel)) = (row, format.channel(index)) else { continue };
        let words = texels.lanes.iter().zip(texels.words[channel.word].iter());
        if matches!(blend, Blend::Replace) {
            for_its_coding!(s, channel => replace(channel, words, row));
        } else {
            for (&lane, &[word]) in words {
                store(row, lane, channel.decode(word), blend);
            }
        }
    });
}

#[inline(always)]
fn replace<'a, S: Simd>(channel: Channel, words: impl Iterator<Item = (&'a usize, &'a [I32<S>; 1])>, row: &mut Row) {
    for (&lane, &[word]) in words {
        row.set(lane, channel.decode(word));
    }
}

/// Blends the four texels of each lane, or the results of comparing them.
#[inline(always)]
pub(super) fn linear<S: Staged>(s: S, sheet: &Sheet<'_>, texels: &Texels<S, 4>, out: &mut Outputs<'_>) {
    let (format, blend) = (sheet.source.format, sheet.blend);
    if let Some(reference) = sheet.reference {
        return outline!(s => linear_comparison(s, sheet, reference, texels, out));
    }
    for (index, row) in out.iter_mut().enumerate() {
        let (Some(row), Some(channel)) = (row, format.channel(index)) else { continue };
        // The quick loop gives up on a cube's corner, and on what is not finite.
        let mut done = 0;
        if texels.corners.is_empty() {
            done = for_its_coding!(s, channel => finite_channel(channel, texels, blend, row));
        }
        if done < texels.lanes.len() {
            outline!(s => for (index, &lane) in texels.lanes.iter().enumerate().skip(done) {
                let value = bilinear(taps(s, sheet, channel, texels, index), texels.weights[index]);
                store(row, lane, channel.scale(value), blend);
            });
        }
    }
}

#[inline(always)]
fn linear_comparison<S: Staged>(
    s: S,
    sheet: &Sheet<'_>,
    reference: &Row,
    texels: &Texels<S, 4>,
    out: &mut Outputs<'_>,
) {
    let Some(channel) = sheet.source.format.compared_channel() else { return };
    let (test, plain) = (sheet.source.sampler.compare, texels.corners.is_empty());
    for (index, &lane) in texels.lanes.iter().enumerate() {
        let (words, reference) = (texels.words[channel.word][index], reference.f32(s, lane));
        // The codings of depth are compared in line, where each is a constant.
        let results = match channel.coding {
            coding @ Coding::Float32 if plain => compared(test, Channel { coding, ..channel }, reference, words),
            coding @ Coding::Unorm if plain => compared(test, Channel { coding, ..channel }, reference, words),
            _ => taps(s, sheet, channel, texels, index),
        };
        store_all(out, lane, bilinear_finite(results, texels.weights[index]), sheet.blend);
    }
}

/// Filters vectors until one has a value that is not finite, and returns how many that were.
#[inline(always)]
fn finite_channel<S: Staged>(channel: Channel, texels: &Texels<S, 4>, blend: Blend<'_>, row: &mut Row) -> usize {
    let vectors = texels.lanes.iter().zip(texels.words[channel.word].iter()).zip(texels.weights.iter());
    for (index, ((&lane, &words), &weights)) in vectors.enumerate() {
        let value = bilinear_finite(unscaled(channel, words), weights);
        if matches!(channel.coding, Coding::Float32 | Coding::Float16 | Coding::SmallFloat) && !is_finite(value).all() {
            return index;
        }
        store(row, lane, channel.scale(value), blend);
    }
    texels.lanes.len()
}

/// Writes the four texels of each lane, or the results of comparing them, in the order of `gather4`.
#[inline(always)]
pub(super) fn gather<S: Staged>(
    s: S,
    sheet: &Sheet<'_>,
    channel: Channel,
    texels: &Texels<S, 4>,
    out: &mut Outputs<'_>,
) {
    for (index, &lane) in texels.lanes.iter().enumerate() {
        let taps = taps(s, sheet, channel, texels, index);
        for (row, tap) in out.iter_mut().zip([taps[2], taps[3], taps[1], taps[0]]) {
            if let Some(row) = row {
                row.set(lane, if sheet.reference.is_some() { tap } else { channel.scale(tap) });
            }
        }
    }
}

/// One channel of a vector's four taps, not yet scaled, or the results of comparing it.
#[inline(always)]
fn taps<S: Staged>(s: S, sheet: &Sheet<'_>, channel: Channel, texels: &Texels<S, 4>, index: usize) -> [F32<S>; 4] {
    outline!(s => {
        let (lane, words) = (texels.lanes[index], texels.words[channel.word][index]);
        let mut taps = unscaled(channel, words);
        if let Some(reference) = sheet.reference {
            compare(sheet.source.sampler.compare, channel, reference.f32(s, lane), &mut taps);
        }
        if let Some((_, absent)) = texels.corners.iter().find(|corner| corner.0 == lane) {
            fill_corner(s, absent, sheet.source.format.is_integer(), &mut taps);
        }
        taps
    })
}

/// A tap past the corner of a cube is the mean of the other three (D3D11.3 §7.18.12). Integers have no mean, and
/// repeat the opposite tap.
#[inline(always)]
fn fill_corner<S: Simd>(s: S, absent: &[u32; 4], integer: bool, taps: &mut [F32<S>; 4]) {
    let absent = [s.mask(absent[0]), s.mask(absent[1]), s.mask(absent[2]), s.mask(absent[3])];
    let opposite = absent[0].select(taps[3], absent[1].select(taps[2], absent[2].select(taps[1], taps[0])));
    let on_diagonal = absent[0] | absent[3];
    let beside = lerp(on_diagonal.select(taps[1], taps[0]), on_diagonal.select(taps[2], taps[3]), s.f32(0.5));
    let mean = if integer { opposite } else { lerp(beside, opposite, s.f32(1.0 / 3.0)) };
    for (tap, absent) in taps.iter_mut().zip(absent) {
        *tap = absent.select(mean, *tap);
    }
}

#[inline(always)]
pub(super) fn unscaled<S: Simd>(channel: Channel, words: [I32<S>; 4]) -> [F32<S>; 4] {
    let mut taps = [words[0].as_f32(); 4];
    for (tap, word) in taps.iter_mut().zip(words) {
        *tap = channel.unscaled(word);
    }
    taps
}

#[inline(always)]
pub(super) fn compared<S: Simd>(test: Compare, channel: Channel, reference: F32<S>, words: [I32<S>; 4]) -> [F32<S>; 4] {
    let mut taps = unscaled(channel, words);
    compare(test, channel, reference, &mut taps);
    taps
}

/// Replaces each tap by 1 where the reference passes against it, and by 0 elsewhere. The reference is first rounded
/// as a stored depth would be (D3D11.3 §22.4.19).
#[inline(always)]
fn compare<S: Simd>(test: Compare, channel: Channel, mut reference: F32<S>, taps: &mut [F32<S>]) {
    let s = reference.simd();
    if matches!(channel.coding, Coding::Unorm8 | Coding::Unorm) {
        reference = channel.unorm_code(reference).to_f32();
    }
    macro_rules! judge {
        (|$tap:ident| $passes:expr) => {
            for tap in taps {
                let $tap = *tap;
                *tap = $passes.keep(s.f32(1.0));
            }
        };
    }
    match test {
        Compare::Never => judge!(|_tap| s.mask(0)),
        Compare::Less => judge!(|tap| reference.lt(tap)),
        Compare::Equal => judge!(|tap| reference.eq(tap)),
        Compare::LessEqual => judge!(|tap| reference.le(tap)),
        Compare::Greater => judge!(|tap| reference.gt(tap)),
        Compare::NotEqual => judge!(|tap| reference.ne(tap)),
        Compare::GreaterEqual => judge!(|tap| reference.ge(tap)),
        Compare::Always => judge!(|_tap| s.mask(u32::MAX)),
    }
}

#[inline(always)]
fn store_all<S: Simd>(out: &mut Outputs<'_>, lane: usize, value: F32<S>, blend: Blend<'_>) {
    let mut rows = out.iter_mut().flatten();
    let Some(first) = rows.next() else { return };
    store(first, lane, value, blend);
    for row in rows {
        row.set(lane, first.f32(value.simd(), lane));
    }
}

/// Lanes without a share keep what they had, whatever `value` holds.
#[inline(always)]
pub(super) fn store<S: Simd>(row: &mut Row, lane: usize, mut value: F32<S>, blend: Blend<'_>) {
    let s = value.simd();
    if let Some(share) = blend.share(s, lane) {
        let so_far = row.f32(s, lane);
        value = lerp(so_far, value, share);
        value = share.gt(s.f32(0.0)).select(value, so_far);
    }
    row.set(lane, value);
}

/// The low byte of a fixed-point number.
#[inline(always)]
pub(super) fn fraction<S: Simd>(fixed: I32<S>) -> F32<S> {
    (fixed & 255).to_f32() * (1.0 / 256.0)
}

/// Exact between equal finite values, and for bytes with 8-bit weights.
#[inline(always)]
pub(super) fn lerp_finite<S: Simd>(a: F32<S>, b: F32<S>, share: F32<S>) -> F32<S> {
    a + (b - a) * share
}

#[inline(always)]
pub(super) fn is_finite<S: Simd>(value: F32<S>) -> Mask<S> {
    value.abs().lt(value.simd().f32(f32::INFINITY))
}

/// [`lerp_finite`], but an infinity stays one, and a value without weight has no effect. `share` is below 1.
#[inline(always)]
pub(crate) fn lerp<S: Simd>(a: F32<S>, b: F32<S>, share: F32<S>) -> F32<S> {
    let (s, quick) = (a.simd(), lerp_finite(a, b, share));
    if is_finite(quick).all() {
        return quick;
    }
    let weighted = share.eq(s.f32(0.0)).select(a, a * (s.f32(1.0) - share) + b * share);
    is_finite(quick).select(quick, weighted)
}

#[inline(always)]
pub(super) fn bilinear_finite<S: Simd>([a, b, c, d]: [F32<S>; 4], [x, y]: [I32<S>; 2]) -> F32<S> {
    lerp_finite(lerp_finite(a, b, fraction(x)), lerp_finite(c, d, fraction(x)), fraction(y))
}

#[inline(always)]
pub(super) fn bilinear<S: Simd>([a, b, c, d]: [F32<S>; 4], [x, y]: [I32<S>; 2]) -> F32<S> {
    lerp(lerp(a, b, fraction(x)), lerp(c, d, fraction(x)), fraction(y))
}
