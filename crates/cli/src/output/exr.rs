//! OpenEXR: linear RGBA, as halves for a 16-bit float target, as integers for an integer one, and else as floats.

use std::io::{Cursor, Write};

use anyhow::Result;
use exr::prelude::{Blocks, Compression, Encoding, IntoSample, LineOrder, SpecificChannels, Vec2, WritableImage, f16};
use weft3d::Format;

use crate::image::Image;

/// Lossless, quick, and in a fixed order, so that the same pixels always give the same bytes.
const ENCODING: Encoding =
    Encoding { compression: Compression::RLE, blocks: Blocks::ScanLines, line_order: LineOrder::Increasing };

pub fn write(mut out: impl Write, image: &Image) -> Result<()> {
    let file = match image.format {
        Format::R16Float | Format::Rg16Float | Format::Rgba16Float => {
            encode(image, |bits| f16::from_f32(f32::from_bits(bits)))
        }
        format if format.is_integer() => encode(image, |bits| bits),
        _ => encode(image, f32::from_bits),
    }?;
    Ok(out.write_all(&file)?)
}

/// The encoder seeks back to its table of offsets, which a pipe cannot do, so it writes to memory.
fn encode<T: IntoSample>(image: &Image, sample: impl Fn(u32) -> T) -> Result<Vec<u8>> {
    let (width, height) = (image.width as usize, image.height as usize);
    let pixels: Vec<(T, T, T, T)> = image.channels().map(|channels| channels.map(&sample).into()).collect();
    let channels = SpecificChannels::rgba(|Vec2(x, y): Vec2<usize>| pixels[y * width + x]);
    let mut file = Cursor::new(Vec::new());
    let exr = exr::image::Image::from_encoded_channels((width, height), ENCODING, channels);
    exr.write().non_parallel().to_buffered(&mut file)?;
    Ok(file.into_inner())
}
