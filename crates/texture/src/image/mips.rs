//! Mip generation: each texel is the mean of the area that it covers in the level before, so odd sizes lose nothing.

use std::ops::Range;

use weft3d_simd::{BATCH, Level, Row, float_mode};

use super::{Image, MipLayout};
use crate::{Format, ImageError, decode_rows, encode_rows};

impl Image {
    /// Fills every mip level but the first with a box filter of the level before, in linear light for sRGB.
    pub fn generate_mips(&mut self, level: Level) -> Result<(), ImageError> {
        let desc = self.desc;
        if desc.mips > 1 && (desc.format.is_compressed() || desc.format.is_integer() || desc.format.is_depth()) {
            return Err(ImageError::Unsupported("generate mip levels for", desc.format));
        }
        let mut codec = RowCodec { level, format: desc.format, words: [Row::ZERO; 4], channels: [Row::ZERO; 4] };
        let mut levels: Vec<_> = self.mips_mut().collect();
        for mip in 1..levels.len() {
            let (larger, smaller) = levels.split_at_mut(mip);
            let ((from, source), (to, target)) = (&larger[mip - 1], &mut smaller[0]);
            float_mode::ieee(|| reduce(&mut codec, from, source, to, target));
        }
        Ok(())
    }
}

/// The source texels that texel `index` of `to` covers on an axis of `from`, with whole weights that add up to `from`.
fn coverage(index: u32, from: u32, to: u32) -> impl Iterator<Item = (usize, f64)> {
    let (start, end) = (index * from, (index + 1) * from);
    (start / to..end.div_ceil(to))
        .map(move |texel| (texel as usize, f64::from(end.min((texel + 1) * to) - start.max(texel * to))))
}

/// Layers keep their count, so the same weights serve them and a volume's depth. Sums are doubles, which makes the
/// mean of equal texels exact.
fn reduce(codec: &mut RowCodec, from: &MipLayout, source: &[u8], to: &MipLayout, target: &mut [u8]) {
    let total = f64::from(from.width) * f64::from(from.height) * f64::from(from.slices);
    let columns: Vec<Vec<_>> = (0..to.width).map(|x| coverage(x, from.width, to.width).collect()).collect();
    let mut sums = vec![[0.0; 4]; from.width as usize];
    for (slice, y) in (0..to.slices).flat_map(|slice| (0..to.height).map(move |y| (slice, y))) {
        sums.fill([0.0; 4]);
        for (source_slice, slice_weight) in coverage(slice, from.slices, to.slices) {
            for (source_y, row_weight) in coverage(y, from.height, to.height) {
                let row = &source[source_slice * from.slice_pitch + source_y * from.row_pitch..];
                codec.accumulate(row, slice_weight * row_weight, &mut sums);
            }
        }
        let row = &mut target[slice as usize * to.slice_pitch + y as usize * to.row_pitch..];
        for (chunk, columns) in columns.chunks(BATCH).enumerate() {
            for (lane, column) in columns.iter().enumerate() {
                for (index, channel) in codec.channels.iter_mut().enumerate() {
                    let sum: f64 = column.iter().map(|&(x, weight)| sums[x][index] * weight).sum();
                    channel.floats_mut()[lane] = (sum / total) as f32;
                }
            }
            codec.store(row, chunk * BATCH..chunk * BATCH + columns.len());
        }
    }
}

/// Moves texels between rows of an image and rows of lanes.
struct RowCodec {
    level: Level,
    format: Format,
    words: [Row; 4],
    channels: [Row; 4],
}

impl RowCodec {
    /// Adds the first `sums.len()` texels of `row`, times `weight`.
    fn accumulate(&mut self, row: &[u8], weight: f64, sums: &mut [[f64; 4]]) {
        let size = self.format.bytes();
        for (sums, bytes) in sums.chunks_mut(BATCH).zip(row.chunks(BATCH * size)) {
            for (lane, texel) in bytes.chunks_exact(size).take(sums.len()).enumerate() {
                for (word, part) in self.words.iter_mut().zip(texel.chunks(4)) {
                    word.0[lane] = match part.try_into() {
                        Ok(whole) => u32::from_le_bytes(whole),
                        Err(_) => part.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte)),
                    };
                }
            }
            decode_rows(self.level, self.format, &self.words, &mut self.channels, 0..sums.len());
            for (lane, sum) in sums.iter_mut().enumerate() {
                for (sum, channel) in sum.iter_mut().zip(&self.channels) {
                    *sum += f64::from(channel.floats()[lane]) * weight;
                }
            }
        }
    }

    /// Encodes the first lanes of `channels` into these texels of `row`.
    fn store(&mut self, row: &mut [u8], texels: Range<usize>) {
        let size = self.format.bytes();
        encode_rows(self.level, self.format, self.channels.each_ref(), &mut self.words, 0..texels.len());
        for (lane, texel) in row[texels.start * size..texels.end * size].chunks_exact_mut(size).enumerate() {
            for (word, part) in self.words.iter().zip(texel.chunks_mut(4)) {
                part.copy_from_slice(&word.0[lane].to_le_bytes()[..part.len()]);
            }
        }
    }
}
