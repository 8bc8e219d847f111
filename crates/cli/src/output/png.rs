//! PNG and APNG.

use std::io::{self, Write};

use anyhow::Result;
use png::{BitDepth, ColorType, Compression, Encoder, Filter};
use weft3d_scene::check_available;

use super::Frames;
use super::destination::Destination;
use crate::image::Image;

const CHUNK_BYTES: usize = 256 << 10;

fn encoder<W: Write>(out: W, image: &Image) -> Encoder<'static, W> {
    let mut encoder = Encoder::new(out, image.width, image.height);
    encoder.set_color(ColorType::Rgba);
    encoder.set_depth(BitDepth::Eight);
    // A searching compressor would take many times as long as the frame.
    encoder.set_compression(Compression::Fast);
    encoder.set_filter(Filter::Paeth);
    encoder
}

/// The row compressor can panic when a write fails, so it is not told. The destination keeps the failure.
struct UntilFailure<'a>(Option<&'a mut Destination>);

impl Write for UntilFailure<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.take_if(|out| out.write_all(bytes).is_err());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn write(out: &mut Destination, image: &Image) -> Result<()> {
    let mut writer = encoder(UntilFailure(Some(out)), image).write_header()?;
    // Row by row, the compressed picture is never in memory as a whole.
    let mut rows = writer.stream_writer_with_size(CHUNK_BYTES)?;
    rows.write_all(&image.rgba8()?)?;
    rows.finish()?;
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
        let frame = frame?;
        let pixels = frame.rgba8()?;
        // A frame is compressed whole, and noise a second time, into lists that grow by doubling.
        check_available(5 * pixels.len() as u64)?;
        writer.write_image_data(&pixels)?;
    }
    Ok(writer.finish()?)
}

/// The 16-bit fraction of a second that is nearest to one frame: 1/30, or 1001/30000.
fn frame_delay(fps: f64) -> (u16, u16) {
    let fractions = (1..=u16::MAX).map(|numerator| (numerator, (f64::from(numerator) * fps).round() as u16));
    let error = |&(numerator, denominator): &(u16, u16)| (f64::from(denominator) / f64::from(numerator) - fps).abs();
    fractions.min_by(|a, b| error(a).total_cmp(&error(b))).unwrap_or((1, 1))
}
