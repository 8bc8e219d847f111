//! A finished picture in any uncompressed format, and its conversions for writing and comparing.

use std::borrow::Cow;

use anyhow::Result;
use weft3d::{ChannelKind, Format};
use weft3d_scene::{Picture, room_for};
use weft3d_simd::{BATCH, Level, Row};
use weft3d_texture::{decode_rows, encode_rows};

/// The bytes in a vector of their own.
pub fn owned(bytes: Cow<[u8]>) -> Result<Vec<u8>> {
    let Cow::Borrowed(borrowed) = bytes else { return Ok(bytes.into_owned()) };
    let mut copy = room_for(borrowed.len())?;
    copy.extend_from_slice(borrowed);
    Ok(copy)
}

/// Texels in tight rows, from the top.
pub struct Image<'a> {
    pub width: u32,
    pub height: u32,
    pub format: Format,
    pub bytes: Cow<'a, [u8]>,
}

impl<'a> From<Picture<'a>> for Image<'a> {
    fn from(Picture { width, height, format, row_pitch, bytes }: Picture<'a>) -> Self {
        assert_eq!(row_pitch, format.row_bytes(width), "a scene's picture has tight rows");
        Self { width, height, format, bytes: bytes.into() }
    }
}

impl Image<'_> {
    pub fn into_owned(self) -> Result<Image<'static>> {
        Ok(Image { bytes: owned(self.bytes)?.into(), ..self })
    }

    pub fn pixel_count(&self) -> usize {
        self.width as usize * self.height as usize
    }

    /// The image of one pixel.
    pub fn pixel(&self, [x, y]: [u32; 2]) -> Image<'static> {
        let (index, size) = (y as usize * self.width as usize + x as usize, self.format.bytes());
        Image { width: 1, height: 1, format: self.format, bytes: self.bytes[index * size..][..size].to_vec().into() }
    }

    /// Whether [`Image::rgba8`] loses nothing.
    pub fn has_8_bits(&self) -> bool {
        let bits = |channel| self.format.channel_bits(channel).iter().map(|word| word.count_ones()).sum::<u32>();
        self.format.kind() == ChannelKind::Unorm && (0..4).all(|channel| bits(channel) <= 8)
    }

    /// RGBA bytes: those of an 8-bit target as they are, and for any other what an `rgba8` target would have stored.
    pub fn rgba8(&self) -> Result<Cow<'_, [u8]>> {
        self.converted(match self.format.kind() {
            ChannelKind::Sint => Format::Rgba8Sint,
            ChannelKind::Uint => Format::Rgba8Uint,
            _ if self.format.is_srgb() => Format::Rgba8UnormSrgb,
            _ => Format::Rgba8Unorm,
        })
    }

    /// The texels in a format of whole 32-bit words.
    pub fn converted(&self, format: Format) -> Result<Cow<'_, [u8]>> {
        if format == self.format {
            return Ok(Cow::Borrowed(&self.bytes));
        }
        let (mut bytes, mut words) = (room_for(self.pixel_count() * format.bytes())?, [Row::ZERO; 4]);
        for (channels, count) in self.batches() {
            encode_rows(Level::best(), format, channels.each_ref(), &mut words, 0..BATCH);
            let rows = &words[..format.words()];
            (0..count).for_each(|lane| rows.iter().for_each(|row| bytes.extend(row.0[lane].to_le_bytes())));
        }
        Ok(Cow::Owned(bytes))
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
