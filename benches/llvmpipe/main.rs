//! Times Weft beside llvmpipe on the scenes of `assets/race`, and checks that both drew the same picture.

mod context;
mod replay;
mod report;
mod workload;

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use clap::Parser;
use weft3d::{Renderer, Simd};
use weft3d_scene::{Files, Options, Scene, Time};

use crate::context::OpenGl;
use crate::replay::Replay;
use crate::report::Row;
use crate::workload::Workload;

/// A pixel differs if a channel is further off than this, of 255.
const TOLERANCE: u8 = 6;
/// The share of pixels that may differ: the two round and filter in their own ways.
const ALLOWED_DIFFERENCE: f64 = 0.01;

/// Times Weft beside llvmpipe, turn by turn, and checks that both drew the same picture.
#[derive(Parser)]
struct Arguments {
    /// Names of scenes in assets/race [default: all]
    scenes: Vec<String>,
    /// Turns that each renderer gets
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Frames in each turn
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u32).range(1..))]
    frames: u32,
    /// Threads for each renderer [default: one for each core]
    #[arg(long)]
    threads: Option<usize>,
    /// Weft's level: portable, avx2 or avx512 [default: the best]
    #[arg(long)]
    simd: Option<Simd>,
    /// Writes an SVG chart to this path, which is relative to the repository's root
    #[arg(long)]
    chart: Option<PathBuf>,
    /// `cargo bench` passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn milliseconds(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().as_secs_f64() * 1e3)
}

fn median(count: u32, mut measure: impl FnMut() -> Result<f64>) -> Result<f64> {
    Ok(middle((0..count).map(|_| measure()).collect::<Result<_>>()?))
}

fn middle(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// llvmpipe is credited with the better of a wait after each frame, and frames that overlap.
fn time_llvmpipe(replay: &Replay<'_>, frames: u32) -> Result<f64> {
    let waiting = median(frames, || milliseconds(|| replay.render(1)))?;
    Ok(waiting.min(milliseconds(|| replay.render(frames))? / f64::from(frames)))
}

fn race(path: &Path, gl: &OpenGl, renderer: &Renderer, arguments: &Arguments) -> Result<Row> {
    let workload = Workload::read(path)?;
    let replay = Replay::new(gl, &workload)?;
    let llvmpipe_first = replay.compile_milliseconds + milliseconds(|| replay.render(1))?;

    let mut scene = Scene::load(path, &Options::default(), &mut Files::default())?.prepare(renderer)?;
    let compile_milliseconds = scene.compile_time().as_secs_f64() * 1e3;
    let mut time_weft = || milliseconds(|| Ok(scene.render(renderer, Time::default()).map(drop)?));
    let weft_first = compile_milliseconds + time_weft()?;

    let (mut theirs, mut ours) = (Vec::new(), Vec::new());
    for _ in 0..arguments.rounds {
        theirs.push(time_llvmpipe(&replay, arguments.frames)?);
        ours.push(median(arguments.frames, &mut time_weft)?);
    }

    let (picture, expected) = (scene.render(renderer, Time::default())?.picture, replay.picture()?);
    let pixels = picture.bytes.chunks(picture.row_pitch).flat_map(|row| row.chunks(4).take(picture.width as usize));
    let differs = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > TOLERANCE);
    Ok(Row {
        scene: path.file_stem().unwrap_or_default().to_string_lossy().into(),
        llvmpipe: middle(theirs),
        llvmpipe_first,
        weft: middle(ours),
        weft_first,
        differing: pixels.zip(expected.chunks(4)).filter(differs).count() as f64 / (expected.len() / 4) as f64,
    })
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folder = root.join("assets/race");
    let mut scenes: Vec<PathBuf> = arguments.scenes.iter().map(|name| folder.join(format!("{name}.toml"))).collect();
    if scenes.is_empty() {
        scenes = folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
        scenes.retain(|path| path.extension().is_some_and(|extension| extension == "toml"));
        scenes.sort();
    }

    let threads = arguments.threads.map_or_else(|| std::thread::available_parallelism().map(usize::from), Ok)?;
    let gl = OpenGl::on_llvmpipe(threads)?;
    let renderer = Renderer::builder().threads(threads).simd(arguments.simd.unwrap_or_else(Simd::best)).build()?;
    let setting = format!("Weft at {}; {}; threads: {}", renderer.simd(), gl.name, renderer.threads());

    println!("{setting}\n\n{}", report::HEADING);
    let mut rows = Vec::new();
    for path in scenes {
        let row = race(&path, &gl, &renderer, &arguments).with_context(|| path.display().to_string())?;
        println!("{row}");
        rows.push(row);
    }
    println!("\ngeometric mean: {:.2}x llvmpipe's speed", report::geometric_mean(&rows));

    let wrong: Vec<_> = rows.iter().filter(|row| row.differing > ALLOWED_DIFFERENCE).map(|row| &*row.scene).collect();
    ensure!(wrong.is_empty(), "the pictures differ, so the times mean nothing: {}", wrong.join(", "));
    if let Some(path) = &arguments.chart {
        std::fs::write(root.join(path), report::chart(&rows, &setting)).with_context(|| path.display().to_string())?;
    }
    Ok(())
}
