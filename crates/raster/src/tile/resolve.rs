//! Averages a tile's samples.

use weft3d_simd::{BATCH, Level, Row, Simd, dispatch};
use weft3d_texture::{Format, decode_rows, encode_rows};

use super::planes::{Plane, TILE_PIXELS};

/// Replaces the planes of sample 0 by the mean of all samples, taken in linear light. Integers keep sample 0.
pub fn resolve(level: Level, format: Format, planes: &mut [Plane]) {
    let (words, samples) = (format.words(), planes.len() / format.words());
    if format.is_integer() || samples == 1 {
        return;
    }
    if matches!(format, Format::Rgba8Unorm | Format::Bgra8Unorm | Format::Bgrx8Unorm) {
        return dispatch!(level, s => average_bytes(s, planes));
    }
    let (mut texels, mut channels) = ([Row::ZERO; 4], [Row::ZERO; 4]);
    for row in 0..TILE_PIXELS / BATCH {
        if (words..planes.len()).all(|plane| planes[plane].rows[row] == planes[plane - words].rows[row]) {
            continue;
        }
        // Sums of pairs, then of fours: so equal samples give exactly their own value.
        let mut sums = [[Row::ZERO; 4]; 4];
        for (sample, planes) in planes.chunks_exact(words).enumerate() {
            texels.iter_mut().zip(planes).for_each(|(texel, plane)| *texel = plane.rows[row]);
            decode_rows(level, format, &texels, &mut channels, 0..BATCH);
            let depth = sample.trailing_ones() as usize;
            for earlier in &sums[..depth] {
                dispatch!(level, s => average_rows(s, &mut channels, earlier));
            }
            sums[depth] = channels;
        }
        encode_rows(level, format, channels.each_ref(), &mut texels, 0..BATCH);
        planes.iter_mut().zip(&texels[..words]).for_each(|(plane, texel)| plane.rows[row] = *texel);
    }
}

#[inline(always)]
fn average_rows<S: Simd>(s: S, rows: &mut [Row; 4], others: &[Row; 4]) {
    for (row, other) in rows.iter_mut().zip(others) {
        for lane in (0..BATCH).step_by(S::LANES) {
            let (a, b) = (row.f32(s, lane), other.f32(s, lane));
            row.set(lane, a.eq(b).select(a, a * 0.5 + b * 0.5));
        }
    }
}

/// Sums the even and the odd bytes in 16 bits each.
#[inline(always)]
fn average_bytes<S: Simd>(s: S, planes: &mut [Plane]) {
    const EVEN: i32 = 0x00ff_00ff;
    let (half, shift) = (planes.len() as i32 / 2 * 0x0001_0001, planes.len().ilog2());
    for offset in (0..TILE_PIXELS).step_by(S::LANES) {
        let (mut even, mut odd) = (s.i32(half), s.i32(half));
        for plane in planes.iter() {
            let words = plane.get(s, offset);
            even += words & EVEN;
            odd += words >> 8 & EVEN;
        }
        planes[0].set(offset, (even >> shift & EVEN) | (odd >> shift & EVEN) << 8);
    }
}
