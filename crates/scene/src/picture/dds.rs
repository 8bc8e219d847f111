//! DDS files, with the old header or the DX10 one: mip chains, arrays, cubes and volumes.

use ddsfile::{Caps2, D3D10ResourceDimension, Dds, Header10, MiscFlag, PixelFormatFlags};
use weft3d::Format;
use weft3d_texture::Dimension;

use super::ImageFile;
use crate::limits::{self, Budget};

const OLD_HEADER: usize = 128;
const DX10_HEADER: usize = 148;
/// `DDPF_BUMPDUDV`: the masked channels are signed.
const SIGNED: u32 = 0x8_0000;

/// How an old header describes uncompressed texels. `ddsfile` drops the masks of luminance and bump formats.
#[derive(Clone, Copy)]
struct Masks {
    flags: u32,
    bits: u32,
    rgba: [u32; 4],
}

pub(super) fn decode(bytes: &[u8], budget: &mut Budget) -> Result<ImageFile, String> {
    let dds =
        Dds::read(&bytes[..bytes.len().min(DX10_HEADER)]).map_err(|error| format!("has a bad DDS header: {error}"))?;
    let word = |at: usize| u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]]);
    let masks = Masks { flags: word(80), bits: word(88), rgba: [word(92), word(96), word(100), word(104)] };
    let stored = match (&dds.header10, &dds.header.spf.fourcc) {
        (Some(header), _) => Some(dxgi_format(header)?),
        (None, Some(code)) => Some(four_character_format(code.0)?),
        (None, None) => masks.format()?,
    };
    let mut image =
        ImageFile::new_2d(stored.unwrap_or(Format::Rgba8Unorm), [dds.header.width, dds.header.height], vec![]);
    (image.dimension, image.layers) = shape(&dds)?;
    // Writers often leave out the flags that announce the depth and the mip count; Microsoft's loader ignores them too.
    image.depth = if image.dimension == Dimension::D3 { word(24) } else { 1 };
    image.mips = word(28).max(1);
    limits::check_image_size([image.width, image.height, image.depth.saturating_mul(image.layers)])?;
    if image.mips > image.desc().full_mips() {
        return Err(format!("claims {} mip levels, more than {}x{} has", image.mips, image.width, image.height));
    }

    let size = (0..image.mips).map(|mip| image.level_bytes(mip)).sum::<u64>() * u64::from(image.layers);
    let stored_size = if stored.is_some() { size } else { size / 4 * u64::from(masks.bits / 8) };
    let data = &bytes[if dds.header10.is_some() { DX10_HEADER } else { OLD_HEADER }..];
    if (data.len() as u64) < stored_size {
        return Err(format!(
            "is cut short: its header announces {stored_size} bytes of texels, and {} follow",
            data.len()
        ));
    }
    let data = &data[..stored_size as usize];
    image.bytes = budget.reserve(size)?;
    match stored {
        Some(_) => image.bytes.extend_from_slice(data),
        None => image.bytes.extend(data.chunks_exact(masks.bits as usize / 8).flat_map(|texel| masks.widen(texel))),
    }
    Ok(image)
}

fn shape(dds: &Dds) -> Result<(Dimension, u32), String> {
    let caps = dds.header.caps2;
    let Some(header) = &dds.header10 else {
        return match (caps.contains(Caps2::CUBEMAP), caps.contains(Caps2::VOLUME)) {
            (true, _) if caps.contains(Caps2::CUBEMAP_ALLFACES) => Ok((Dimension::Cube, 6)),
            (true, _) => Err("is a cube map that lacks some of its six faces".into()),
            (false, true) => Ok((Dimension::D3, 1)),
            (false, false) => Ok((Dimension::D2, 1)),
        };
    };
    let layers = header.array_size.max(1);
    Ok(match header.resource_dimension {
        D3D10ResourceDimension::Texture1D => (Dimension::D1, layers),
        D3D10ResourceDimension::Texture3D => (Dimension::D3, 1),
        _ if header.misc_flag.contains(MiscFlag::TEXTURECUBE) => (Dimension::Cube, layers.saturating_mul(6)),
        _ => (Dimension::D2, layers),
    })
}

fn dxgi_format(header: &Header10) -> Result<Format, String> {
    let number = header.dxgi_format as u32;
    // In DXGI's list, a typeless format is followed by its usual reading; the two BGRA ones stand apart.
    let typed = match number {
        90 => 87,
        92 => 88,
        1 | 5 | 9 | 15 | 23 | 27 | 33 | 39 | 44 | 48 | 53 | 60 | 70 | 73 | 76 | 79 | 82 | 94 | 97 => number + 1,
        _ => number,
    };
    Format::from_dxgi(typed).ok_or_else(|| format!("has the format {:?}, which Weft does not read", header.dxgi_format))
}

fn four_character_format(code: u32) -> Result<Format, String> {
    Ok(match (&code.to_le_bytes(), code) {
        (b"DXT1", _) => Format::Bc1Unorm,
        (b"DXT2" | b"DXT3", _) => Format::Bc2Unorm,
        (b"DXT4" | b"DXT5", _) => Format::Bc3Unorm,
        (b"ATI1" | b"BC4U", _) => Format::Bc4Unorm,
        (b"BC4S", _) => Format::Bc4Snorm,
        (b"ATI2" | b"BC5U", _) => Format::Bc5Unorm,
        (b"BC5S", _) => Format::Bc5Snorm,
        // Formats that masks cannot describe are stored as their D3DFORMAT number.
        (_, 36) => Format::Rgba16Unorm,
        (_, 110) => Format::Rgba16Snorm,
        (_, 111) => Format::R16Float,
        (_, 112) => Format::Rg16Float,
        (_, 113) => Format::Rgba16Float,
        (_, 114) => Format::R32Float,
        (_, 115) => Format::Rg32Float,
        (_, 116) => Format::Rgba32Float,
        (_, 0..256) => return Err(format!("has D3DFORMAT {code}, which Weft does not read")),
        (text, _) => return Err(format!("has the format `{}`, which Weft does not read", text.escape_ascii())),
    })
}

impl Masks {
    fn has(self, flag: PixelFormatFlags) -> bool {
        self.flags & flag.bits() != 0
    }

    fn alpha(self) -> u32 {
        if self.has(PixelFormatFlags::ALPHA_PIXELS.union(PixelFormatFlags::ALPHA)) { self.rgba[3] } else { 0 }
    }

    /// The format with these masks, or `None` for one that is widened to `rgba8`.
    fn format(self) -> Result<Option<Format>, String> {
        let [red, green, blue, _] = self.rgba;
        let format = if self.flags & SIGNED != 0 {
            match (self.bits, self.rgba) {
                (16, [0xff, 0xff00, 0, 0]) => Some(Format::V8U8Snorm),
                (32, [0xffff, 0xffff_0000, 0, 0]) => Some(Format::Rg16Snorm),
                (32, [0xff, 0xff00, 0xff_0000, 0xff00_0000]) => Some(Format::Rgba8Snorm),
                _ => return Err(self.unknown()),
            }
        } else if self.has(PixelFormatFlags::LUMINANCE) {
            match (self.bits, red, self.alpha()) {
                (8, 0xff, 0) => Some(Format::L8Unorm),
                (16, 0xffff, 0) => Some(Format::L16Unorm),
                // Some writers count only the luminance's bits.
                (8 | 16, 0xff, 0xff00) => Some(Format::A8L8Unorm),
                _ => None,
            }
        } else if self.has(PixelFormatFlags::RGB) {
            match (self.bits, red, green, blue, self.alpha()) {
                (32, 0xff, 0xff00, 0xff_0000, 0xff00_0000) => Some(Format::Rgba8Unorm),
                (32, 0xff_0000, 0xff00, 0xff, 0xff00_0000) => Some(Format::Bgra8Unorm),
                (32, 0xff_0000, 0xff00, 0xff, 0) => Some(Format::Bgrx8Unorm),
                (32, 0x3ff, 0xf_fc00, 0x3ff0_0000, _) => Some(Format::Rgb10A2Unorm),
                (32, 0x3ff0_0000, 0xf_fc00, 0x3ff, _) => Some(Format::Bgr10A2Unorm),
                (32, 0xffff, 0xffff_0000, 0, 0) => Some(Format::Rg16Unorm),
                (32, 0xffff_ffff, 0, 0, 0) => Some(Format::R32Float),
                (16, 0xf800, 0x7e0, 0x1f, 0) => Some(Format::B5G6R5Unorm),
                (16, 0x7c00, 0x3e0, 0x1f, 0x8000) => Some(Format::B5G5R5A1Unorm),
                (16, 0xf00, 0xf0, 0xf, 0xf000) => Some(Format::Bgra4Unorm),
                (16, 0xffff, 0, 0, 0) => Some(Format::R16Unorm),
                _ => None,
            }
        } else if self.has(PixelFormatFlags::ALPHA) && self.bits == 8 {
            Some(Format::A8Unorm)
        } else {
            return Err(self.unknown());
        };
        if format.is_none() && ![8, 16, 24, 32].contains(&self.bits) { Err(self.unknown()) } else { Ok(format) }
    }

    fn unknown(self) -> String {
        let Self { flags, bits, rgba } = self;
        format!("has {bits}-bit texels with flags {flags:#x} and masks {rgba:x?}, which Weft does not read")
    }

    fn widen(self, texel: &[u8]) -> [u8; 4] {
        let bits = texel.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
        let channel = |mask: u32, absent: u8| match u64::from(mask) {
            0 => absent,
            full => ((u64::from(bits & mask) * 255 + full / 2) / full) as u8,
        };
        let [red, green, blue, _] = if self.has(PixelFormatFlags::LUMINANCE) { [self.rgba[0]; 4] } else { self.rgba };
        [channel(red, 0), channel(green, 0), channel(blue, 0), channel(self.alpha(), 255)]
    }
}
