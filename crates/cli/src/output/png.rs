//! PNG and APNG.

use std::io::Write;

use anyhow::Result;
use png::{BitDepth, ColorType, Compression, Encoder, Filter};

use super::Frames;
use crate::image::Image;

fn encoder<W: Write>(out: W, image: &Image) -> Encoder<'static, W> {
    let mut encoder = Encoder::new(out, image.width, image.height);
    encoder.set_color(ColorType::Rgba);
    encoder.set_depth(BitDepth::Eight);
    // A searching compressor would take many times as long as the frame.
    encoder.set_compression(Compression::Fast);
    encoder.set_filter(Filter::Paeth);
    encoder
}

pub fn write(out: impl Write, image: &Image) -> Result<()> {
    let mut writer = encoder(out, image).write_header()?;
    writer.write_image_data(&image.rgba8()?)?;
    Ok(writer.finish()?)
}

/// Writes an animation of `count` frames that loops for ever.
pub fn write_animation<'a>(
    out: impl Write,
    first: Image<'a>,
    rest: &mut Frames<'_, 'a>,
    count: usize,
    fps: f64,
) -> Result<()> {
    let mut encoder = encoder(out, &first);
    encoder.set_animated(count.try_into()?, 0)?;
    let (numerator, denominator) = frame_delay(fps);
    encoder.set_frame_delay(numerator, denominator)?;
    let mut writer = encoder.write_header()?;
    for frame in [Ok(first)].into_iter().chain(rest) {
        writer.write_image_data(&frame?.rgba8()?)?;
    }
    Ok(writer.finish()?)
}

/// The 16-bit fraction of a second that is nearest to one frame: 1/30, or 1001/30000.
fn frame_delay(fps: f64) -> (u16, u16) {
    let fractions = (1..=u16::MAX).map(|numerator| (numerator, (f64::from(numerator) * fps).round() as u16));
    let error = |&(numerator, denominator): &(u16, u16)| (f64::from(denominator) / f64::from(numerator) - fps).abs();
    fractions.min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or((1, 1))
}
