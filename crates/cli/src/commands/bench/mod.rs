//! `weft bench`.

mod report;
mod suite;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use clap::value_parser;
use weft3d::{Counts, Renderer, StageTimes, Statistics};
use weft3d_scene::{Files, Scene};

use crate::args::ReportArgs;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  weft bench
  weft bench scene.toml --frames 50
  weft bench scene.toml --threads 1 --simd avx2 --json";

/// Reading the clock between stages slows a frame a little, so the stages are timed on extra frames.
const STAGE_FRAMES: u32 = 3;

/// Time the frames of a scene, or of a built-in suite
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A scene, a model or a pixel shader; the built-in suite unless given
    input: Option<PathBuf>,
    /// How many frames to time, after the first
    #[arg(long, value_name = "N", default_value = "20", value_parser = value_parser!(u32).range(1..=10_000_000))]
    frames: u32,
    #[command(flatten)]
    report: ReportArgs,
}

/// What timing one scene showed.
struct Measurement {
    name: String,
    size: [u32; 2],
    /// With decoding and compiling the shaders.
    first_frame: Duration,
    /// From the quickest to the slowest; never empty.
    frames: Vec<Duration>,
    /// Of one frame.
    statistics: Statistics,
    /// What the draws with each `query` name counted.
    queries: Vec<(String, Counts)>,
    /// Of one frame, summed over the threads.
    stages: StageTimes,
}

pub fn run(args: &Args) -> Result<()> {
    let renderer = args.report.renderer.builder().build()?;
    let Some(input) = &args.input else { return run_suite(args, &renderer) };
    let scene = args.report.scene.load(input, &mut Files::default())?;
    let measurement = measure(args, &renderer, input.display().to_string(), &scene)?;
    if args.report.json {
        return terminal::print_json(&report::scene_json(&measurement, &renderer));
    }
    terminal::print(&report::scene_text(&measurement, &renderer))
}

fn run_suite(args: &Args, renderer: &Renderer) -> Result<()> {
    let measure_scene = |name: &str| {
        let scene = args.report.scene.load(format!("{name}.toml").as_ref(), &mut suite::files())?;
        measure(args, renderer, name.into(), &scene)
    };
    let measurements = suite::scenes().map(measure_scene).collect::<Result<Vec<_>>>()?;
    if args.report.json {
        return terminal::print_json(&report::suite_json(&measurements, renderer));
    }
    terminal::print(&report::suite_text(&measurements, renderer))
}

fn measure(args: &Args, renderer: &Renderer, name: String, scene: &Scene) -> Result<Measurement> {
    let time = args.report.scene.time_of(0);
    let mut prepared = scene.prepare(renderer)?;
    let (compile_time, started) = (prepared.compile_time(), Instant::now());
    let first = prepared.render(renderer, time)?;
    let first_frame = compile_time + started.elapsed();
    let statistics = first.statistics;
    let queries = first.queries.iter().map(|&(name, counts)| (name.to_owned(), counts)).collect();
    let timed_frame = |_| {
        let started = Instant::now();
        prepared.render(renderer, time).map(|_| started.elapsed())
    };
    let mut frames = (0..args.frames).map(timed_frame).collect::<Result<Vec<_>, _>>()?;
    frames.sort();
    drop(prepared);
    let stages = time_stages(args, scene)?;
    Ok(Measurement { name, size: scene.size(), first_frame, frames, statistics, queries, stages })
}

/// The stages of the quickest of a few frames.
fn time_stages(args: &Args, scene: &Scene) -> Result<StageTimes> {
    let renderer = args.report.renderer.builder().stage_times(true).build()?;
    let mut prepared = scene.prepare(&renderer)?;
    let frame = |_| Ok(prepared.render(&renderer, args.report.scene.time_of(0))?.statistics.times);
    let frames = (0..STAGE_FRAMES.min(args.frames)).map(frame).collect::<Result<Vec<_>>>()?;
    let total = |times: &StageTimes| report::stages(times).iter().map(|(_, time)| time).sum::<f64>();
    Ok(frames.into_iter().min_by(|a, b| total(a).total_cmp(&total(b))).unwrap_or_default())
}
