//! Mip generation: each texel is the mean of the area that it covers in the level before, so odd sizes lose nothing.

use weft3d_simd::texel::Places;
use weft3d_simd::{BATCH, F32, I32, Level, Row, Simd, dispatch, float_mode};

use super::{Image, MipLayout};
use crate::sample::{lerp, texel};
use crate::{Format, ImageError, encode_rows};

impl Image {
    /// Fills every mip level but the first with a box filter of the level before, in linear light for sRGB.
    pub fn generate_mips(&mut self, level: Level) -> Result<(), ImageError> {
        let format = self.format();
        if self.desc.mips > 1 && (format.is_compressed() || format.is_integer() || format.is_depth()) {
            return Err(ImageError::Unsupported("generate mip levels for", format));
        }
        for mip in 1..self.desc.mips {
            let reduction = Reduction { format, from: self.mip_layout(mip - 1), to: self.mip_layout(mip) };
            float_mode::flushing(|| reduction.run(level, self.texels.bytes_mut()));
        }
        Ok(())
    }
}

/// One axis of two successive levels. Layers, which keep their count, are an axis too.
#[derive(Clone, Copy)]
struct Axis {
    from: u32,
    to: u32,
}

impl Axis {
    /// How many texels of the larger level each one of the smaller covers, wholly or in part.
    fn taps(self) -> u32 {
        if self.from == self.to { 1 } else { 2 + self.from % 2 }
    }

    /// The texel of one tap, and how far the running mean moves toward it. Of three taps, the weights are
    /// `to - index`, `to` and `index + 1`.
    #[inline(always)]
    fn tap<S: Simd>(self, index: I32<S>, tap: u32) -> (I32<S>, F32<S>) {
        let (s, position) = (index.simd(), index.to_f32());
        let share = match (self.taps(), tap) {
            (3, 1) => s.f32(self.to as f32) / (s.f32(2.0 * self.to as f32) - position),
            (3, 2) => (position + 1.0) / self.from as f32,
            _ => s.f32(0.5),
        };
        (if self.from == self.to { index } else { index + index + tap as i32 }, share)
    }
}

struct Reduction {
    format: Format,
    from: MipLayout,
    to: MipLayout,
}

impl Reduction {
    fn run(&self, level: Level, memory: &mut [u8]) {
        let (to, size) = (&self.to, self.format.bytes());
        let (mut channels, mut words) = ([Row::ZERO; 4], [Row::ZERO; 4]);
        for (slice, y) in (0..to.slices).flat_map(|slice| (0..to.height).map(move |y| (slice, y))) {
            let row = to.offset + slice as usize * to.slice_pitch + y as usize * to.row_pitch;
            for first in (0..to.width as usize).step_by(BATCH) {
                let count = BATCH.min(to.width as usize - first);
                dispatch!(level, s => for lane in (0..count).step_by(lanes_of(s)) {
                    let at = [s.lane_indices() + (first + lane) as i32, s.u32(y), s.u32(slice)];
                    self.mean(memory, at, lane, &mut channels);
                });
                encode_rows(level, self.format, channels.each_ref(), &mut words, 0..count);
                interleave(&words, size, &mut memory[row + first * size..][..count * size]);
            }
        }
    }

    /// Averages one axis after the other, which is exact for equal texels, and for even sizes of normalized ones.
    #[inline(always)]
    fn mean<S: Simd>(&self, memory: &[u8], [x, y, z]: [I32<S>; 3], lane: usize, out: &mut [Row; 4]) {
        let (s, from, to, size) = (x.simd(), &self.from, &self.to, self.format.bytes());
        let across = Axis { from: from.width, to: to.width };
        let down = Axis { from: from.height, to: to.height };
        let deep = Axis { from: from.slices, to: to.slices };
        let channels: [_; 4] = std::array::from_fn(|index| self.format.channel(index));
        let [mut color, mut of_row, mut of_slice, mut of_all] = [[s.f32(0.0); 4]; 4];
        for k in 0..deep.taps() {
            let (slice, slice_share) = deep.tap(z, k);
            for j in 0..down.taps() {
                let (row, row_share) = down.tap(y, j);
                let start = slice * from.slice_pitch as i32 + row * from.row_pitch as i32 + from.offset as i32;
                for i in 0..across.taps() {
                    let (column, share) = across.tap(x, i);
                    let words = texel(&Places::new(memory, start + column * size as i32), size);
                    for (value, channel) in color.iter_mut().zip(channels) {
                        if let Some(channel) = channel {
                            *value = channel.unscaled(words[channel.word]);
                        }
                    }
                    accumulate(&mut of_row, color, i, share);
                }
                accumulate(&mut of_slice, of_row, j, row_share);
            }
            accumulate(&mut of_all, of_slice, k, slice_share);
        }
        for ((row, value), channel) in out.iter_mut().zip(of_all).zip(channels) {
            if let Some(channel) = channel {
                row.set(lane, channel.scale(value));
            }
        }
    }
}

#[inline(always)]
fn lanes_of<S: Simd>(_: S) -> usize {
    S::LANES
}

#[inline(always)]
fn accumulate<S: Simd>(mean: &mut [F32<S>; 4], color: [F32<S>; 4], tap: u32, share: F32<S>) {
    for (mean, value) in mean.iter_mut().zip(color) {
        *mean = if tap == 0 { value } else { lerp(*mean, value, share) };
    }
}

/// From a row for each word to texels of `size` bytes.
fn interleave(words: &[Row; 4], size: usize, out: &mut [u8]) {
    if size == 4 {
        return out.copy_from_slice(&bytemuck::bytes_of(&words[0])[..out.len()]);
    }
    for (lane, texel) in out.chunks_exact_mut(size).enumerate() {
        let whole = words.each_ref().map(|word| word.0[lane]);
        texel.copy_from_slice(&bytemuck::bytes_of(&whole)[..size]);
    }
}
