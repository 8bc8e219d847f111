//! OpenEXR: linear RGBA, as halves for a 16-bit float target, as integers for an integer one, and else as floats.

use std::io::{Cursor, Write};

use anyhow::Result;
use exr::prelude::{Blocks, Compression, Encoding, IntoSample, LineOrder, SpecificChannels, Vec2, WritableImage, f16};
use weft3d::{ChannelKind, Format};
use weft3d_scene::room_for;

use crate::image::Image;

const HEADER_ROOM: usize = 4096;

/// Lossless, quick, and in a fixed order, so that the same pixels always give the same bytes.
const ENCODING: Encoding =
    Encoding { compression: Compression::RLE, blocks: Blocks::ScanLines, line_order: LineOrder::Increasing };

pub fn write(mut out: impl Write, image: &Image) -> Result<()> {
    let file = match image.format {
        Format::R16Float | Format::Rg16Float | Format::Rgba16Float => {
            encode(image, Format::Rgba16Float, f16::from_le_bytes)
        }
        format if format.kind() == ChannelKind::Sint => encode(image, Format::Rgba32Sint, u32::from_le_bytes),
        format if format.kind() == ChannelKind::Uint => encode(image, Format::Rgba32Uint, u32::from_le_bytes),
        _ => encode(image, Format::Rgba32Float, f32::from_le_bytes),
    }?;
    Ok(out.write_all(&file)?)
}

/// The encoder seeks back to its table of offsets, which a pipe cannot do, so it writes to memory.
fn encode<T: IntoSample, const N: usize>(image: &Image, format: Format, sample: fn([u8; N]) -> T) -> Result<Vec<u8>> {
    let (width, height, bytes) = (image.width as usize, image.height as usize, image.converted(format)?);
    let pixels: &[[[u8; N]; 4]] = bytes.as_chunks().0.as_chunks().0;
    let channels =
        SpecificChannels::rgba(|Vec2(x, y): Vec2<usize>| <(T, T, T, T)>::from(pixels[y * width + x].map(sample)));
    // A row that does not shrink is stored as it is, behind an offset, its number and its length.
    let mut file = Cursor::new(room_for(HEADER_ROOM + 16 * height + bytes.len())?);
    let exr = exr::image::Image::from_encoded_channels((width, height), ENCODING, channels);
    exr.write().non_parallel().to_buffered(&mut file)?;
    Ok(file.into_inner())
}
