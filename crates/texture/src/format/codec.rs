//! Conversion between stored texels and the 32-bit channels that shaders see.
#![allow(unused_variables, reason = "bodies follow")]

use std::ops::Range;

use weft3d_simd::{Level, Row};

use super::Format;

/// Expands texels into channels. `words[k]` is the k-th little-endian word of each lane's texel.
pub fn decode_rows(level: Level, format: Format, words: &[Row], out: &mut [Row; 4], lanes: Range<usize>) {
    todo!()
}

/// Clamps, rounds and packs channels into the first [`Format::words`] rows of `words`.
pub fn encode_rows(level: Level, format: Format, channels: [&Row; 4], words: &mut [Row], lanes: Range<usize>) {
    todo!()
}

/// [`decode_rows`] for one texel: the bits of its four channels.
pub fn decode_texel(format: Format, words: [u32; 4]) -> [u32; 4] {
    todo!()
}

/// [`encode_rows`] for one texel, from the bits of its four channels.
pub fn encode_texel(format: Format, channels: [u32; 4]) -> [u32; 4] {
    todo!()
}
