//! A finished picture in any uncompressed format, and its conversions for writing and comparing.

use std::borrow::Cow;

use anyhow::{Context, Result};
use weft3d::Format;
use weft3d_scene::Picture;
use weft3d_simd::{BATCH, Level, Row};
use weft3d_texture::{ChannelKind, decode_rows, encode_rows};

/// Texels in tight rows, from the top.
pub struct Image {
    pub width: u32,
    pub height: u32,
    pub format: Format,
    pub bytes: Vec<u8>,
}

impl Image {
    pub fn copy_of(picture: &Picture) -> Result<Self> {
        let &Picture { width, height, format, .. } = picture;
        let row_bytes = format.row_bytes(width);
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(row_bytes * height as usize).context("out of memory for a copy of the image")?;
        for row in picture.bytes.chunks(picture.row_pitch).take(height as usize) {
            bytes.extend_from_slice(&row[..row_bytes]);
        }
        Ok(Self { width, height, format, bytes })
    }

    /// Whether [`Image::rgba8`] loses nothing.
    pub fn has_8_bits(&self) -> bool {
        let bits = |channel| self.format.channel_bits(channel).iter().map(|word| word.count_ones()).sum::<u32>();
        self.format.kind() == ChannelKind::Unorm && (0..4).all(|channel| bits(channel) <= 8)
    }

    /// RGBA bytes: those of an 8-bit target as they are, and for any other what an `rgba8` target would have stored.
    pub fn rgba8(&self) -> Cow<'_, [u8]> {
        let target = match self.format {
            format if format.kind() == ChannelKind::Sint => Format::Rgba8Sint,
            format if format.is_integer() => Format::Rgba8Uint,
            format if format.is_srgb() => Format::Rgba8UnormSrgb,
            _ => Format::Rgba8Unorm,
        };
        if target == self.format {
            return Cow::Borrowed(&self.bytes);
        }
        let mut bytes = Vec::with_capacity(self.bytes.len() / self.format.bytes() * 4);
        let mut words = [Row::ZERO];
        for (channels, count) in self.batches() {
            encode_rows(Level::best(), target, channels.each_ref(), &mut words, 0..BATCH);
            bytes.extend(words[0].0[..count].iter().flat_map(|word| word.to_le_bytes()));
        }
        Cow::Owned(bytes)
    }

    /// Each pixel as a shader would read it: linear floats, or the bits of integers.
    pub fn channels(&self) -> impl Iterator<Item = [u32; 4]> {
        let pixels =
            |(rows, count): ([Row; 4], usize)| (0..count).map(move |lane| rows.each_ref().map(|row| row.0[lane]));
        self.batches().flat_map(pixels)
    }

    /// [`Image::channels`] as numbers.
    pub fn values(&self) -> impl Iterator<Item = [f64; 4]> {
        let number: fn(u32) -> f64 = match self.format.kind() {
            ChannelKind::Uint => f64::from,
            ChannelKind::Sint => |bits| bits.cast_signed().into(),
            _ => |bits| f32::from_bits(bits).into(),
        };
        self.channels().map(move |channels| channels.map(number))
    }

    /// Rows of decoded channels, each with the number of its lanes that are pixels.
    fn batches(&self) -> impl Iterator<Item = ([Row; 4], usize)> {
        let size = self.format.bytes();
        self.bytes.chunks(size * BATCH).map(move |texels| {
            let (mut words, mut channels) = ([Row::ZERO; 4], [Row::ZERO; 4]);
            for (lane, texel) in texels.chunks_exact(size).enumerate() {
                for (row, bytes) in words.iter_mut().zip(texel.chunks(4)) {
                    let narrow = || bytes.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte));
                    row.0[lane] = bytes.try_into().map_or_else(|_| narrow(), u32::from_le_bytes);
                }
            }
            decode_rows(Level::best(), self.format, &words, &mut channels, 0..BATCH);
            (channels, texels.len() / size)
        })
    }
}
