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
    let mut mixed = [0; TILE_PIXELS];
    let count = dispatch!(level, s => list_mixed(s, planes, words, &mut mixed));
    let (mut texels, mut sums) = ([Row::ZERO; 4], [[Row::ZERO; 4]; 4]);
    for pixels in mixed[..count].chunks(BATCH) {
        let (offsets, lanes) =
            (pixels.iter().map(|&offset| usize::from(offset) % TILE_PIXELS), 0..pixels.len().next_multiple_of(16));
        // Sums of pairs, then of fours: so equal samples give exactly their own value.
        for (sample, planes) in planes.chunks_exact(words).enumerate() {
            for (row, plane) in texels.iter_mut().zip(planes) {
                row.0.iter_mut().zip(offsets.clone()).for_each(|(word, offset)| *word = plane.words()[offset]);
            }
            let (earlier, [sum, ..]) = sums.split_at_mut(sample.trailing_ones() as usize) else { break };
            decode_rows(level, format, &texels, sum, lanes.clone());
            for earlier in earlier {
                dispatch!(level, s => average_rows(s, sum, earlier));
            }
        }
        encode_rows(level, format, sums[samples.ilog2() as usize].each_ref(), &mut texels, lanes);
        for (row, plane) in texels[..words].iter().zip(&mut *planes) {
            row.0.iter().zip(offsets.clone()).for_each(|(&word, offset)| plane.words_mut()[offset] = word);
        }
    }
}

/// Lists the pixels whose samples differ, and returns how many they are. Only those need decoding.
#[inline(always)]
fn list_mixed<S: Simd>(s: S, planes: &[Plane], words: usize, mixed: &mut [u16; TILE_PIXELS]) -> usize {
    let mut count = 0;
    for start in (0..TILE_PIXELS).step_by(64) {
        let mut pixels = 0u64;
        for lane in (0..64).step_by(S::LANES) {
            let mut differences = s.i32(0);
            for (plane, previous) in planes[words..].iter().zip(planes) {
                differences |= plane.get(s, start + lane) ^ previous.get(s, start + lane);
            }
            pixels |= u64::from(differences.ne(s.i32(0)).to_bits()) << lane;
        }
        while pixels != 0 {
            mixed[count % TILE_PIXELS] = start as u16 + pixels.trailing_zeros() as u16;
            (count, pixels) = (count + 1, pixels & (pixels - 1));
        }
    }
    count
}

#[inline(always)]
fn average_rows<S: Simd>(s: S, rows: &mut [Row; 4], others: &[Row; 4]) {
    for (row, other) in rows.iter_mut().zip(others) {
        for lane in (0..BATCH).step_by(S::LANES) {
            let (a, b) = (row.f32(s, lane), other.f32(s, lane));
            row.set(lane, a.eq(b).merge(a, a * 0.5 + b * 0.5));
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
