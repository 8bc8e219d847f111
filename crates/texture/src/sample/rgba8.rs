//! Linear filtering of four unsigned bytes at once.
//!
//! The general filter is exact for bytes, so these integer sums give its bits.

use weft3d_simd::texel::{ByteWeights, transpose_bytes};
use weft3d_simd::{I32, Simd, Vector, outline};

use super::fetch::Texels;
use super::lanes::{Lanes, Staged};
use super::sheet::{Blend, Sheet};
use super::{Outputs, filter};
use crate::Format;

/// Evaluates `body` twice, so that a loop in it need not ask whether it replaces or blends.
macro_rules! for_the_blend {
    ($value:expr, $target:ident => $body:expr) => {{
        let mut $target = $value;
        if matches!($target.blend, Blend::Replace) {
            $target.blend = Blend::Replace;
            $body
        } else {
            $body
        }
    }};
}

#[inline]
pub(super) fn serves(format: Format) -> bool {
    matches!(format, Format::Rgba8Unorm | Format::Bgra8Unorm | Format::Bgrx8Unorm)
}

/// Samples the vectors that lie inside their slice, and returns the others.
#[inline(always)]
pub(super) fn sample<'l, S: Staged>(s: S, sheet: &Sheet<'_>, lanes: Lanes<'l>, out: &mut Outputs<'_>) -> Lanes<'l> {
    outline!(s => {
        let mut inside = S::Stage::default();
        let (rest, memory) = (sheet.address_inside(s, lanes, &mut inside), sheet.source.memory);
        for_the_blend!(Target::new(sheet, out), target => for vector in inside.iter() {
            target.store(vector.lane, by_channel(vector.pairs(memory)), vector.weights);
        });
        rest
    })
}

/// Filters texels that the general passes have fetched.
#[inline(always)]
pub(super) fn filter_texels<S: Staged>(_: S, sheet: &Sheet<'_>, texels: &Texels<S, 4>, out: &mut Outputs<'_>) {
    let mut target = Target::new(sheet, out);
    for ((&lane, &words), &weights) in texels.lanes.iter().zip(texels.words[0].iter()).zip(texels.weights.iter()) {
        target.store(lane, by_channel(I32::quad_transpose(words)), weights);
    }
}

/// From a group of four lanes for each footprint to a vector for each channel.
#[inline(always)]
pub(super) fn by_channel<S: Simd>([a, b, c, d]: [I32<S>; 4]) -> [I32<S>; 4] {
    I32::quad_transpose([transpose_bytes(a), transpose_bytes(b), transpose_bytes(c), transpose_bytes(d)])
}

/// The output rows in the order of the texels' bytes.
pub(super) struct Target<'a> {
    pub rows: Outputs<'a>,
    pub blend: Blend<'a>,
}

impl<'a> Target<'a> {
    #[inline(always)]
    fn new(sheet: &Sheet<'a>, out: &'a mut Outputs<'_>) -> Self {
        let [red, green, blue, alpha] = out;
        let (first, third) = if sheet.source.format == Format::Rgba8Unorm { (red, blue) } else { (blue, red) };
        Self {
            rows: [first.as_deref_mut(), green.as_deref_mut(), third.as_deref_mut(), alpha.as_deref_mut()],
            blend: sheet.blend,
        }
    }

    /// Replaces the rows' values with sums along one axis of a window.
    #[inline(always)]
    pub fn store_line<S: Simd>(&mut self, lane: usize, sums: [I32<S>; 4]) {
        for (row, sum) in self.rows.iter_mut().zip(sums) {
            if let Some(row) = row {
                row.set(lane, sum.to_f32() * (256.0 / (255 * ByteWeights::<S>::TOTAL) as f32));
            }
        }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, lane: usize, channels: [I32<S>; 4], [odd, upper]: [I32<S>; 2]) {
        let (s, weights) = (odd.simd(), ByteWeights::new(odd, upper));
        let scale = 1.0 / (255 * ByteWeights::<S>::TOTAL) as f32;
        if let Some(share) = self.blend.share(s, lane) {
            for (row, bytes) in self.rows.iter_mut().zip(channels) {
                if let Some(row) = row {
                    row.set(lane, filter::lerp_finite(row.f32(s, lane), weights.sum(bytes).to_f32() * scale, share));
                }
            }
        } else {
            for (row, bytes) in self.rows.iter_mut().zip(channels) {
                if let Some(row) = row {
                    row.set(lane, weights.sum(bytes).to_f32() * scale);
                }
            }
        }
    }
}
