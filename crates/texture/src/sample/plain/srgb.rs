//! Linear filtering of four bytes of which three are sRGB.

use weft3d_simd::{I32, Simd};

use crate::format::{Channel, Coding};
use crate::sample::Outputs;
use crate::sample::filter::{bilinear_finite, store, unscaled};
use crate::sample::sheet::Blend;

/// Takes the top left, top right, bottom left and bottom right texels. `rows` are in the order of their bytes.
#[inline(always)]
pub(super) fn filter<S: Simd>(
    rows: &mut Outputs<'_>,
    blend: Blend<'_>,
    lane: usize,
    taps: [I32<S>; 4],
    weights: [I32<S>; 2],
) {
    macro_rules! write {
        ($($index:literal $coding:ident)*) => {$(
            if let Some(row) = &mut rows[$index] {
                let channel = Channel { coding: Coding::$coding, word: 0, shift: 8 * $index, bits: 8 };
                store(row, lane, channel.scale(bilinear_finite(unscaled(channel, taps), weights)), blend);
            }
        )*};
    }
    write!(0 Srgb 1 Srgb 2 Srgb 3 Unorm8);
}
