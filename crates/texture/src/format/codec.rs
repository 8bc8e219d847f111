//! Conversion between stored texels and the 32-bit channels that shaders see.

use std::ops::Range;

use weft3d_simd::{Level, Portable, Row, Simd, Vector, dispatch};

use super::channel::encode_shared_exponent;
use super::{Channel, Coding, Format, for_its_coding};

/// Expands texels into channels. `words[k]` is the k-th little-endian word of each lane's texel; a texel under four
/// bytes is in the low bits, and the rest are ignored. `lanes` starts at a multiple of 16.
pub fn decode_rows(level: Level, format: Format, words: &[Row], out: &mut [Row; 4], lanes: Range<usize>) {
    dispatch!(level, s => {
        for (index, row) in out.iter_mut().enumerate() {
            let lanes = lanes.clone();
            match format.channel(index) {
                Some(channel) => for_its_coding!(s, channel => decode(s, channel, &words[channel.word], row, lanes)),
                None => fill(s, row, format.missing_channel(index, false), lanes),
            }
        }
    });
}

/// Clamps, rounds and packs channels into the first [`Format::words`] rows of `words`. Unused bits become 0.
pub fn encode_rows(level: Level, format: Format, channels: [&Row; 4], words: &mut [Row], lanes: Range<usize>) {
    dispatch!(level, s => encode(s, format, channels, &mut words[..format.words()], lanes));
}

/// [`decode_rows`] for one texel: the bits of its four channels.
pub fn decode_texel(format: Format, words: [u32; 4]) -> [u32; 4] {
    std::array::from_fn(|index| match format.channel(index) {
        Some(channel) => channel.decode(Portable.u32(words[channel.word])).to_array()[0],
        None => format.missing_channel(index, false),
    })
}

/// [`encode_rows`] for one texel, from the bits of its four channels.
pub fn encode_texel(format: Format, channels: [u32; 4]) -> [u32; 4] {
    let values = channels.map(|bits| Portable.u32(bits).as_f32());
    if format == Format::Rgb9E5Float {
        return [encode_shared_exponent([values[0], values[1], values[2]]).to_array()[0], 0, 0, 0];
    }
    let mut words = [0; 4];
    for (index, value) in values.into_iter().enumerate() {
        if let Some(channel) = stored_channel(format, index) {
            words[channel.word] |= channel.encode(value).to_array::<u32>()[0];
        }
    }
    words
}

/// Luminance is stored from red alone.
#[inline]
fn stored_channel(format: Format, index: usize) -> Option<Channel> {
    let fields = format.layout().fields;
    format.channel(index).filter(|_| index == 0 || fields[index] != fields[0])
}

#[inline(always)]
fn fill<S: Simd>(s: S, row: &mut Row, bits: u32, lanes: Range<usize>) {
    for lane in lanes.step_by(S::LANES) {
        row.set(lane, s.u32(bits));
    }
}

#[inline(always)]
fn decode<S: Simd>(s: S, channel: Channel, word: &Row, out: &mut Row, lanes: Range<usize>) {
    for lane in lanes.step_by(S::LANES) {
        out.set(lane, channel.decode(word.i32(s, lane)));
    }
}

#[inline(always)]
fn encode<S: Simd>(s: S, format: Format, channels: [&Row; 4], words: &mut [Row], lanes: Range<usize>) {
    if format == Format::Rgb9E5Float {
        for lane in lanes.step_by(S::LANES) {
            let color = [channels[0].f32(s, lane), channels[1].f32(s, lane), channels[2].f32(s, lane)];
            words[0].set(lane, encode_shared_exponent(color));
        }
        return;
    }
    if matches!(format, Format::Rgba8Unorm | Format::Bgra8Unorm) {
        let [red, green, blue, alpha] = channels;
        let bytes = if format == Format::Rgba8Unorm { channels } else { [blue, green, red, alpha] };
        return pack_bytes(s, bytes, &mut words[0], lanes);
    }
    for word in words.iter_mut() {
        fill(s, word, 0, lanes.clone());
    }
    for (index, values) in channels.into_iter().enumerate() {
        let Some(channel) = stored_channel(format, index) else { continue };
        for_its_coding!(s, channel => pack(s, channel, values, &mut words[channel.word], lanes.clone()));
    }
}

/// The commonest targets take one pass for all four channels.
#[inline(always)]
fn pack_bytes<S: Simd>(s: S, bytes: [&Row; 4], out: &mut Row, lanes: Range<usize>) {
    for lane in lanes.step_by(S::LANES) {
        let mut word = s.i32(0);
        for (values, shift) in bytes.into_iter().zip([0, 8, 16, 24]) {
            word |= Channel { coding: Coding::Unorm8, word: 0, shift, bits: 8 }.encode(values.f32(s, lane));
        }
        out.set(lane, word);
    }
}

#[inline(always)]
fn pack<S: Simd>(s: S, channel: Channel, values: &Row, word: &mut Row, lanes: Range<usize>) {
    for lane in lanes.step_by(S::LANES) {
        word.set(lane, word.i32(s, lane) | channel.encode(values.f32(s, lane)));
    }
}
