//! Linear filtering of four unsigned bytes at once: the case that most frames spend their time in.
//!
//! The general filter is exact for bytes, so these integer sums give its bits.

use weft3d_simd::texel::{ByteWeights, transpose_bytes, window, window_size};
use weft3d_simd::{I32, Row, Simd, Vector, outline};

use super::address::{linear_fixed, within_period};
use super::fetch::Texels;
use super::lanes::{Lanes, Staged};
use super::sheet::{Blend, Mips, Sheet};
use super::{Outputs, filter};
use crate::Format;

#[inline]
pub(super) fn serves(format: Format) -> bool {
    matches!(format, Format::Rgba8Unorm | Format::Bgra8Unorm | Format::Bgrx8Unorm)
}

/// Samples the vectors that lie inside their slice, and returns the other lanes.
#[inline(always)]
pub(super) fn sample<S: Staged>(s: S, sheet: &Sheet<'_>, lanes: &Lanes, out: &mut Outputs<'_>) -> Lanes {
    let outside_windows;
    let mut lanes = lanes;
    if let (Mips::One(mip), None, None) = (sheet.mips, sheet.slice, sheet.linear)
        && window_size(s) != [0, 0]
    {
        outside_windows = outline!(s => sample_windows(s, *sheet, mip, lanes, Target::new(sheet, out)));
        if outside_windows.is_empty() {
            return Lanes::default();
        }
        lanes = &outside_windows;
    }
    outline!(s => {
        let mut inside = S::Stage::default();
        let rest = sheet.address_inside(s, lanes, &mut inside);
        let mut target = Target::new(sheet, out);
        for vector in inside.iter() {
            target.store(vector.lane, by_channel(vector.rows[0].pairs_with(&vector.rows[1])), vector.weights);
        }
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

/// Samples the vectors whose footprints start close to the right of and below their first lane's, as those of upright
/// images do that are not shrunk. Returns the other lanes.
#[inline(always)]
fn sample_windows<S: Simd>(s: S, sheet: Sheet<'_>, mip: u32, lanes: &Lanes, mut target: Target<'_>) -> Lanes {
    let (source, [columns, rows]) = (sheet.source, window_size(s));
    let (table, mip, modes) = (source.table, (source.first_mip + mip) as usize % 16, source.modes);
    let (width, height, pitch) = (table.size[0][mip], table.size[1][mip], table.row_pitch[mip] as usize);
    let memory = &source.memory[table.offset[mip] as usize..];
    let mut rest = Lanes::default();
    // Trying costs time too, so a batch that keeps missing gives up.
    let mut patience = 2;
    for (lane, needed) in lanes.vectors(s) {
        if patience > 0 {
            let x = linear_fixed(within_period(sheet.position[0].f32(s, lane), modes[0]), s.u32(width))
                + (sheet.offset[0] << 8);
            let y = linear_fixed(within_period(sheet.position[1].f32(s, lane), modes[1]), s.u32(height))
                + (sheet.offset[1] << 8);
            let (left, top) = (x.to_array::<u32>()[0] >> 8, y.to_array::<u32>()[0] >> 8);
            let (x, y) = (x - (left << 8) as i32, y - (top << 8) as i32);
            let within = x.lt_unsigned(s.u32(columns << 8)) & y.lt_unsigned(s.u32(rows << 8));
            if needed & !within.to_bits() == 0 && left + columns < width && top + rows < height {
                target.store(lane, window(&memory[top as usize * pitch + left as usize * 4..], pitch, x, y), [x, y]);
                patience += 1;
                continue;
            }
            patience -= 1;
        }
        rest.insert(lane, needed);
    }
    rest
}

/// From a group of four lanes for each footprint to a vector for each channel.
#[inline(always)]
fn by_channel<S: Simd>([a, b, c, d]: [I32<S>; 4]) -> [I32<S>; 4] {
    I32::quad_transpose([transpose_bytes(a), transpose_bytes(b), transpose_bytes(c), transpose_bytes(d)])
}

/// The output rows in the order of the texels' bytes.
struct Target<'a> {
    rows: [Option<&'a mut Row>; 4],
    blend: Blend<'a>,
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

    #[inline(always)]
    fn store<S: Simd>(&mut self, lane: usize, channels: [I32<S>; 4], [x, y]: [I32<S>; 2]) {
        let (s, weights) = (x.simd(), ByteWeights::new(x, y));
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
