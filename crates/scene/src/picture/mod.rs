//! Image files: PNG, JPEG, TGA, BMP, HDR, EXR and DDS.

mod dds;

use std::io::Cursor;
use std::path::Path;

use image::{ColorType, DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use weft3d::Format;
use weft3d_texture::{Dimension, ImageDesc};

use crate::error::{Error, Result};
use crate::files::{Files, has_extension};
use crate::limits::{self, Budget};
use crate::memory::{check_available, room_for};

/// A decoded image file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ImageFile {
    /// Of the first mip level.
    pub width: u32,
    /// Of the first mip level.
    pub height: u32,
    /// `rgba8`, `rgba16` or `rgba32f` by the file's precision; for DDS, the stored format.
    pub format: Format,
    /// Tight rows from the top. Each layer in turn has all its mip levels, as in DDS.
    pub bytes: Vec<u8>,
    pub(crate) dimension: Dimension,
    pub(crate) depth: u32,
    pub(crate) layers: u32,
    pub(crate) mips: u32,
}

/// Reads an image file. Its kind is told by its content, or for TGA, which has no mark, by its extension.
///
/// # Errors
/// If the file cannot be read or decoded, or is past a limit.
pub fn load_image(path: &Path, files: &mut Files) -> Result<ImageFile> {
    ImageFile::read(path, files, &mut Budget::default())
}

impl ImageFile {
    pub(crate) fn new_2d(format: Format, [width, height]: [u32; 2], bytes: Vec<u8>) -> Self {
        Self { width, height, format, bytes, dimension: Dimension::D2, depth: 1, layers: 1, mips: 1 }
    }

    pub(crate) fn read(path: &Path, files: &mut Files, budget: &mut Budget) -> Result<Self> {
        let bytes = files.read(path)?;
        Self::decode(&bytes, has_extension(path, &["tga"]), budget).map_err(|cause| Error::in_file(path, cause))
    }

    pub(crate) fn decode(bytes: &[u8], named_tga: bool, budget: &mut Budget) -> Result<Self, String> {
        use ImageFormat::{Bmp, Dds, Hdr, Jpeg, OpenExr, Png, Tga};
        let kind = match image::guess_format(bytes) {
            Ok(Dds) => return dds::decode(bytes, budget),
            Ok(kind @ (Png | Jpeg | Bmp | Hdr | OpenExr)) => kind,
            // The first bytes of a TGA file can look like an icon's.
            _ if named_tga => Tga,
            _ if bytes.starts_with(b"#?") => Hdr,
            _ if bytes.starts_with(b"\xabKTX") => return Err("is a KTX image, which Weft does not read".into()),
            Ok(ImageFormat::WebP) => return Err("is a WebP image, which Weft does not read".into()),
            _ => return Err("is not a PNG, JPEG, TGA, BMP, HDR, EXR or DDS image".into()),
        };
        decode_with_image_crate(bytes, kind, budget)
    }

    pub(crate) fn desc(&self) -> ImageDesc {
        let Self { dimension, format, layers, mips, .. } = *self;
        ImageDesc { dimension, format, size: [self.width, self.height, self.depth], layers, mips, samples: 1 }
    }

    /// The bytes of one layer of a mip level.
    fn level_bytes(&self, mip: u32) -> u64 {
        let [width, height, depth] = self.desc().mip_size(mip);
        self.format.row_bytes(width) as u64 * self.format.row_count(height) as u64 * u64::from(depth)
    }

    /// Each layer's mip levels in turn, as (layer, mip, bytes).
    pub(crate) fn levels(&self) -> impl Iterator<Item = (u32, u32, &[u8])> {
        let mut rest = &self.bytes[..];
        let all = (0..self.layers).flat_map(|layer| (0..self.mips).map(move |mip| (layer, mip)));
        all.map_while(move |(layer, mip)| Some((layer, mip, rest.split_off(..self.level_bytes(mip) as usize)?)))
    }

    /// Marks the colours as sRGB. 16-bit files have no such format, so theirs are converted to linear light.
    pub(crate) fn read_as_srgb(&mut self) -> Result<(), String> {
        if self.format == Format::Rgba16Unorm {
            let linear: Vec<u16> = (0..=u16::MAX).map(srgb_to_linear).collect();
            for channel in self.bytes.chunks_exact_mut(8).flat_map(|texel| texel[..6].chunks_exact_mut(2)) {
                let stored = u16::from_le_bytes([channel[0], channel[1]]);
                channel.copy_from_slice(&linear[usize::from(stored)].to_le_bytes());
            }
        } else if !self.format.is_srgb() {
            let twin = Format::from_name(&format!("{}_srgb", self.format));
            self.format = twin.ok_or_else(|| format!("{} has no sRGB form", self.format))?;
        }
        Ok(())
    }

    /// Adds `other` as further layers.
    pub(crate) fn append(&mut self, other: &Self) -> Result<(), String> {
        let describe =
            |image: &Self| format!("{}x{} {} with {} mips", image.width, image.height, image.format, image.mips);
        if describe(self) != describe(other) || self.depth.max(other.depth) > 1 {
            return Err(format!("a layer of {} cannot join layers of {}", describe(other), describe(self)));
        }
        self.layers += other.layers;
        check_available((self.bytes.len() + other.bytes.len()) as u64)?;
        self.bytes.reserve_exact(other.bytes.len());
        self.bytes.extend_from_slice(&other.bytes);
        limits::check_image_size([self.width, self.height, self.layers])
    }

    /// Takes the layers as the faces of cubes, as the slices of a volume, or as they are.
    pub(crate) fn reshape(&mut self, dimension: Dimension) -> Result<(), String> {
        if dimension == Dimension::D3 && self.dimension != dimension {
            if self.mips > 1 {
                return Err("the slices of a volume cannot bring their own mip levels".into());
            }
            self.depth = std::mem::replace(&mut self.layers, 1);
        }
        self.dimension = dimension;
        Ok(())
    }
}

fn srgb_to_linear(stored: u16) -> u16 {
    let value = f64::from(stored) / 65535.0;
    let linear = if value <= 0.04045 { value / 12.92 } else { libm::pow((value + 0.055) / 1.055, 2.4) };
    (linear * 65535.0).round() as u16
}

fn little_endian<T: Copy, const N: usize>(channels: &[T], encode: fn(T) -> [u8; N]) -> Result<Vec<u8>, String> {
    let mut encoded = room_for(channels.len())?;
    encoded.extend(channels.iter().copied().map(encode));
    Ok(encoded.into_flattened())
}

fn decode_with_image_crate(bytes: &[u8], kind: ImageFormat, budget: &mut Budget) -> Result<ImageFile, String> {
    let damaged = |error: image::ImageError| format!("cannot be decoded: {error}");
    // Some decoders start with a copy of the file.
    check_available(2 * bytes.len() as u64)?;
    let mut reader = ImageReader::with_format(Cursor::new(bytes), kind);
    let mut decoder_limits = image::Limits::default();
    decoder_limits.max_alloc = Some(limits::DECODED);
    reader.limits(decoder_limits);
    let decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    limits::check_image_size([width, height, 1])?;
    let format = match decoder.color_type() {
        ColorType::L8 | ColorType::La8 | ColorType::Rgb8 | ColorType::Rgba8 => Format::Rgba8Unorm,
        ColorType::L16 | ColorType::La16 | ColorType::Rgb16 | ColorType::Rgba16 => Format::Rgba16Unorm,
        _ => Format::Rgba32Float,
    };
    let needed = format.row_bytes(width) as u64 * u64::from(height);
    budget.spend(needed)?;
    // A progressive JPEG keeps two bytes for each sample to the end, and EXR has a buffer of its own.
    let working = if matches!(kind, ImageFormat::Jpeg | ImageFormat::OpenExr) { 2 * decoder.total_bytes() } else { 0 };
    check_available(decoder.total_bytes() + needed.max(working))?;
    let decoded = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    let bytes = match format {
        Format::Rgba8Unorm => decoded.into_rgba8().into_raw(),
        Format::Rgba16Unorm => little_endian(&decoded.into_rgba16(), u16::to_le_bytes)?,
        _ => little_endian(&decoded.into_rgba32f(), f32::to_le_bytes)?,
    };
    Ok(ImageFile::new_2d(format, [width, height], bytes))
}
