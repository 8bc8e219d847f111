//! GIF: 256 colours for each frame, and pixels that are either opaque or (at alpha 0) transparent.

use std::io::Write;

use anyhow::Result;
use gif::{DisposalMethod, Encoder, Frame, Repeat};
use weft3d_scene::check_available;

use super::Frames;
use crate::image::{Image, owned};

/// The quantiser looks at every tenth pixel, which its authors give as the balance of speed and quality.
const QUANTISER_STEP: i32 = 10;

/// Browsers play a delay under two hundredths of a second as ten.
const MIN_DELAY: u16 = 2;

pub fn write<'a>(out: impl Write, first: Image<'a>, rest: &mut Frames<'_, 'a>, fps: f64) -> Result<()> {
    let (width, height) = (first.width.try_into()?, first.height.try_into()?);
    let mut encoder = Encoder::new(out, width, height, &[])?;
    encoder.set_repeat(Repeat::Infinite)?;
    // Delays are whole hundredths. Rounding each frame's start, not its length, keeps the rate right on average.
    let start = |index: u32| (f64::from(index) * 100.0 / fps).round();
    for (index, image) in (0..).zip([Ok(first)].into_iter().chain(rest)) {
        let mut pixels = owned(image?.rgba8()?)?;
        // For the encoder's indices, and for what it compresses them to.
        check_available(pixels.len() as u64)?;
        let mut frame = Frame::from_rgba_speed(width, height, &mut pixels, QUANTISER_STEP);
        frame.delay = ((start(index + 1) - start(index)) as u16).max(MIN_DELAY);
        frame.dispose = DisposalMethod::Background;
        encoder.write_frame(&frame)?;
    }
    encoder.into_inner()?;
    Ok(())
}
