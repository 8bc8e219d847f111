//! Linear filtering of four unsigned bytes at once: the case that most frames spend their time in.
//!
//! The general filter is exact for bytes, so these integer sums give its bits.

use weft3d_simd::texel::{ByteWeights, has_window, transpose_bytes, window, window_line, window_size};
use weft3d_simd::{BATCH, I32, Row, Simd, Vector, outline, prefetch};

use super::address::for_the_period;
use super::fetch::Texels;
use super::lanes::{Lanes, Stage, Staged};
use super::sheet::{Blend, Mips, Sheet};
use super::{Outputs, filter};
use crate::{Address, Format};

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
pub(super) fn sample<'l, S: Staged>(s: S, sheet: &Sheet<'_>, mut lanes: Lanes<'l>, out: &mut Outputs<'_>) -> Lanes<'l> {
    if const { has_window::<S>() }
        && let (Mips::One(mip), None, None) = (sheet.mips, sheet.slice, sheet.linear)
    {
        let mip = (sheet.source.first_mip + mip) as usize % 16;
        if looks_upright(sheet, mip, lanes.first()) {
            lanes = for_the_period!(s, sheet.source.modes, modes => sample_windows(s, *sheet, mip, modes, lanes, out));
        }
        if lanes.is_empty() {
            return lanes;
        }
    }
    outline!(s => {
        let mut inside = S::Stage::default();
        let rest = sheet.address_inside(s, lanes, &mut inside);
        for_the_blend!(Target::new(sheet, out), target => for vector in inside.iter() {
            target.store(vector.lane, by_channel(vector.rows[0].pairs_with(&vector.rows[1])), vector.weights);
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

/// Guesses from one quad whether windows are worth trying: the image is neither turned nor shrunk.
#[inline(always)]
fn looks_upright(sheet: &Sheet<'_>, mip: usize, quad: usize) -> bool {
    let (size, quad) = (&sheet.source.table.size, quad & (BATCH - 4));
    let (u, v) = (&sheet.position[0].floats()[quad..], &sheet.position[1].floats()[quad..]);
    let (width, height) = (size[0][mip] as f32, size[1][mip] as f32);
    let (xu, yu, xv, yv) =
        ((u[1] - u[0]) * width, (u[2] - u[0]) * width, (v[1] - v[0]) * height, (v[2] - v[0]) * height);
    (0.0..2.0).contains(&xu) && (0.0..1.05).contains(&yv) && yu.abs() + xv.abs() < 0.02
}

/// Samples the vectors whose footprints start close to the right of and below their first lane's. Returns the others.
#[inline(always)]
fn sample_windows<'l, S: Staged>(
    s: S,
    sheet: Sheet<'_>,
    mip: usize,
    modes: [Address; 2],
    lanes: Lanes<'l>,
    out: &mut Outputs<'_>,
) -> Lanes<'l> {
    let (table, [columns, rows]) = (sheet.source.table, window_size::<S>());
    let (width, height, pitch) = (table.size[0][mip], table.size[1][mip], table.row_pitch[mip] as usize);
    let (mut windows, mut rest) = (S::Stage::default(), lanes.cleared());
    let mut fractions = [s.i32(0); 2];
    for (lane, needed) in lanes.vectors(s) {
        let [x, y] = sheet.fixed_inside(lane, [s.u32(width), s.u32(height)], modes);
        let (first_x, first_y) = (x.to_array::<u32>()[0], y.to_array::<u32>()[0]);
        let (x, y) = (x - (s.u32(first_x) & !255), y - (s.u32(first_y) & !255));
        let within = x.lt_unsigned(s.u32(columns << 8)) & y.lt_unsigned(s.u32(rows << 8));
        let (left, top) = (first_x >> 8, first_y >> 8);
        if needed & !within.to_bits() == 0 && left + columns < width && top + rows < height {
            fractions = [fractions[0] | x, fractions[1] | y];
            windows.push((lane, top as usize * pitch + left as usize * 4, x, y));
        } else {
            rest.insert(lane, true);
        }
    }
    let memory = &sheet.source.memory[table.offset[mip] as usize..];
    let mut target = Target::new(&sheet, out);
    // Separable filters and plain copies sample at the centres of rows, or of columns.
    let (on_columns, on_rows) = ((fractions[0] & 255).eq(s.i32(0)).all(), (fractions[1] & 255).eq(s.i32(0)).all());
    if !matches!(target.blend, Blend::Replace) || !(on_rows || on_columns) {
        for_the_blend!(target, target => for &(lane, start, x, y) in windows.iter() {
            target.store(lane, window(rows_from(memory, start, pitch, lane), pitch, x, y), [y, x]);
        });
    } else if on_rows {
        for &(lane, start, x, y) in windows.iter() {
            target.store_line(lane, window_line(rows_from(memory, start, pitch, lane), pitch, x, y, false));
        }
    } else {
        for &(lane, start, x, y) in windows.iter() {
            target.store_line(lane, window_line(rows_from(memory, start, pitch, lane), pitch, x, y, true));
        }
    }
    rest
}

/// The memory from a window's start on.
#[inline(always)]
fn rows_from(memory: &[u8], start: usize, pitch: usize, lane: usize) -> &[u8] {
    let rows = &memory[start..];
    // Later batches shade the rows below. Four blocks side by side share cache lines, so each asks for one row.
    if let Some(ahead) = rows.get((12 + lane / 16 % 4) * pitch + 28) {
        prefetch(std::slice::from_ref(ahead));
    }
    rows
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

    /// Replaces the rows' values with sums from [`window_line`].
    #[inline(always)]
    fn store_line<S: Simd>(&mut self, lane: usize, sums: [I32<S>; 4]) {
        for (row, sum) in self.rows.iter_mut().zip(sums) {
            if let Some(row) = row {
                row.set(lane, sum.to_f32() * (256.0 / (255 * ByteWeights::<S>::TOTAL) as f32));
            }
        }
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, lane: usize, channels: [I32<S>; 4], [odd, upper]: [I32<S>; 2]) {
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
