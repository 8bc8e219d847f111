//! `weft diff`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::json;
use weft3d::Format;
use weft3d_scene::{Files, ImageFile, load_image, room_for};

use super::Verdict;
use crate::args::UsageError;
use crate::args::values::{self, Allowance};
use crate::image::Image;
use crate::output::{self, Output};
use crate::terminal::{self, counted};
use crate::trace::{float_text, number_json};

const EXAMPLES: &str = "\
Examples:
  weft diff out.png golden.png
  weft diff out.png golden.png --tolerance 2 --outliers 0.1% --heat-map heat.png
  weft diff out.exr golden.exr --tolerance 0.001

Exit status: 0 if the images match, 1 if they differ or cannot be read.";

/// Compare two images
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A PNG, DDS, EXR, HDR, JPEG, TGA or BMP file
    a: PathBuf,
    /// The image to compare it with
    b: PathBuf,
    /// How far a channel may be off: in steps of 1/255 if either image has 8 bits, else in its own values
    #[arg(short, long, value_name = "AMOUNT", default_value = "0", value_parser = values::not_negative)]
    tolerance: f64,
    /// How many pixels may be past the tolerance: a count, or a share such as 0.5%
    #[arg(long, value_name = "PIXELS", default_value = "0", value_parser = values::allowance)]
    outliers: Allowance,
    /// Write a picture of the differences: blue within the tolerance, red to yellow past it
    #[arg(long, visible_alias = "heatmap", short = 'o', value_name = "FILE")]
    heat_map: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Verdict> {
    if args.heat_map.as_deref().is_some_and(output::is_standard_output) {
        return Err(UsageError("the result goes to standard output, so --heat-map needs a file".into()).into());
    }
    let heat_map = args.heat_map.as_deref().map(Output::still).transpose()?;
    let mut files = Files::default();
    let (a, b) = (load(&args.a, &mut files)?, load(&args.b, &mut files)?);
    let size = |path: &Path, image: &Image| format!("{} is {}x{}", path.display(), image.width, image.height);
    ensure!(
        (a.width, a.height) == (b.width, b.height),
        "the sizes differ: {}, {}",
        size(&args.a, &a),
        size(&args.b, &b)
    );

    let differences = Differences::between(&a, &b)?;
    let tolerance = (args.tolerance as f32).min(f32::MAX);
    let past = differences.pixels.iter().filter(|&&difference| difference > tolerance).count() as u64;
    let verdict = Verdict::of(past <= args.outliers.of(differences.pixels.len() as u64));
    if let Some(heat_map) = heat_map {
        let written = heat_map.write(&mut [differences.heat_map(&a, tolerance)].into_iter(), files.paths());
        // A closed pipe would end the command with success, which here means that the images match.
        written.or_else(|error| if output::is_closed_pipe(&error) { Ok(()) } else { Err(error) })?;
    }
    report(args, &differences, a.width, past, verdict)?;
    Ok(verdict)
}

fn load(path: &Path, files: &mut Files) -> Result<Image<'static>> {
    let ImageFile { width, height, format, mut bytes, .. } = load_image(path, files)?;
    ensure!(!format.is_compressed(), "{}: cannot compare the compressed format {format}", path.display());
    // Mip levels and further layers follow the first image.
    bytes.truncate(format.row_bytes(width) * height as usize);
    Ok(Image { width, height, format, bytes: bytes.into() })
}

fn report(args: &Args, differences: &Differences, width: u32, past: u64, verdict: Verdict) -> Result<()> {
    let total = differences.pixels.len();
    let (worst, largest) = differences.largest();
    let (x, y) = (worst % width as usize, worst / width as usize);
    if args.json {
        return terminal::print_json(&json!({
            "match": verdict == Verdict::Passed,
            "pixels": total,
            "pixels_past_tolerance": past,
            "largest_difference": number_json(&float_text(largest)),
            "largest_at": (largest > 0.0).then_some([x, y]),
            "unit": if differences.in_steps { "step" } else { "value" },
        }));
    }
    if largest == 0.0 {
        return terminal::print(&format!("identical: {}\n", counted(total as u64, "pixel")));
    }
    let word = if verdict == Verdict::Passed { "match" } else { "different" };
    let (share, tolerance) = (100.0 * past as f64 / total as f64, float_text(args.tolerance as f32));
    let unit = if differences.in_steps { "/255" } else { "" };
    terminal::print(&format!(
        "{word}: {past} of {total} pixels ({share:.2}%) are past the tolerance of {tolerance}{unit}; \
         the largest difference is {}{unit}, at {x},{y}\n",
        float_text(largest)
    ))
}

/// For each pixel, the largest difference of its channels.
struct Differences {
    pixels: Vec<f32>,
    /// Whether the unit is 1/255.
    in_steps: bool,
}

impl Differences {
    /// Beside an 8-bit image the other is taken as `weft render` would write it to a PNG.
    fn between(a: &Image, b: &Image) -> Result<Self> {
        let (in_steps, mut pixels) = (a.has_8_bits() || b.has_8_bits(), room_for(a.pixel_count())?);
        if in_steps {
            let widen = |texel: &[u8; 4]| texel.map(f64::from);
            let (a, b) = (a.rgba8()?, b.rgba8()?);
            pixels.extend(a.as_chunks().0.iter().map(widen).zip(b.as_chunks().0.iter().map(widen)).map(distance));
        } else {
            pixels.extend(a.values().zip(b.values()).map(distance));
        }
        Ok(Self { pixels, in_steps })
    }

    /// The first pixel with the largest difference, and that difference.
    fn largest(&self) -> (usize, f32) {
        let pixels = self.pixels.iter().copied().enumerate();
        pixels.fold((0, 0.0), |largest, pixel| if pixel.1 > largest.1 { pixel } else { largest })
    }

    /// Equal pixels show `backdrop` in dim grey, so that one sees where in the picture the others are.
    fn heat_map(&self, backdrop: &Image, tolerance: f32) -> Result<Image<'static>> {
        let hottest = self.pixels.iter().copied().filter(|difference| difference.is_finite()).fold(0.0, f32::max);
        let color = |(&difference, texel): (&f32, &[u8])| {
            if difference > tolerance {
                let heat = if difference < hottest { (difference - tolerance) / (hottest - tolerance) } else { 1.0 };
                [255, (heat * 255.0) as u8, 0, 255]
            } else if difference > 0.0 {
                [0, 64, 192, 255]
            } else {
                let grey = texel[0] / 16 + texel[1] / 8 + texel[2] / 16;
                [grey, grey, grey, 255]
            }
        };
        let mut bytes = room_for(self.pixels.len() * 4)?;
        bytes.extend(self.pixels.iter().zip(backdrop.rgba8()?.chunks_exact(4)).flat_map(color));
        Ok(Image { width: backdrop.width, height: backdrop.height, format: Format::Rgba8Unorm, bytes: bytes.into() })
    }
}

/// Two NaNs are equal, and so are two like infinities; either is infinitely far from anything else.
fn distance((a, b): ([f64; 4], [f64; 4])) -> f32 {
    let channel = |(a, b): (f64, f64)| match (a - b).abs() {
        _ if a == b || (a.is_nan() && b.is_nan()) => 0.0,
        distance if distance.is_nan() => f64::INFINITY,
        distance => distance,
    };
    a.into_iter().zip(b).map(channel).fold(0.0, f64::max) as f32
}
