//! A benchmark's figures, for people and as JSON.

use std::time::Duration;

use serde_json::{Value as Json, json};
use weft3d::{Counts, Renderer, StageTimes};

use super::Measurement;
use crate::terminal::{counted, escape_name, table};

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

/// Each stage's name and milliseconds, in the order of the pipeline.
pub fn stages(times: &StageTimes) -> [(&'static str, f64); 5] {
    let &StageTimes { vertex, binning, coverage, pixel, transfer, .. } = times;
    [("vertex", vertex), ("binning", binning), ("coverage", coverage), ("pixel", pixel), ("transfer", transfer)]
        .map(|(name, time)| (name, milliseconds(time)))
}

impl Measurement {
    /// In milliseconds, between the two nearest frames.
    fn quantile(&self, share: f64) -> f64 {
        let position = share * (self.frames.len() - 1) as f64;
        let [below, above] = [position.floor(), position.ceil()].map(|index| milliseconds(self.frames[index as usize]));
        below + (above - below) * position.fract()
    }

    fn median(&self) -> f64 {
        self.quantile(0.5)
    }

    /// The range of the middle half of the frames.
    fn spread(&self) -> f64 {
        self.quantile(0.75) - self.quantile(0.25)
    }

    /// What one frame does, each with its name in JSON.
    fn amounts(&self) -> [(&'static str, u64); 6] {
        let counts = &self.statistics.counts;
        [
            ("pixels", u64::from(self.size[0]) * u64::from(self.size[1])),
            ("draws", self.statistics.draws),
            ("triangles", counts.clipper_invocations),
            ("vertex_invocations", counts.vertex_invocations),
            ("geometry_invocations", counts.geometry_invocations),
            ("pixel_invocations", counts.pixel_invocations),
        ]
    }

    fn per_second(&self, amount: u64) -> f64 {
        amount as f64 * 1e3 / self.median()
    }

    /// The share of each shader's SIMD lanes that held an invocation; `None` if it never ran.
    fn occupancy(&self) -> [(&'static str, Option<f64>); 2] {
        let share = |invocations: u64, lanes: u64| (lanes > 0).then(|| invocations as f64 / lanes as f64);
        let (statistics, counts) = (&self.statistics, &self.statistics.counts);
        [
            ("vertex", share(counts.vertex_invocations, statistics.vertex_lanes)),
            ("pixel", share(counts.pixel_invocations, statistics.pixel_lanes)),
        ]
    }
}

/// `812`, `4.10 k`, `2.07 M`.
fn scaled(amount: f64) -> String {
    let unit = [(1e9, "G"), (1e6, "M"), (1e3, "k")].into_iter().find(|(size, _)| amount >= *size);
    unit.map_or_else(|| format!("{amount:.0}"), |(size, prefix)| format!("{:.2} {prefix}", amount / size))
}

fn percent(share: Option<f64>) -> String {
    share.map_or_else(|| "-".into(), |share| format!("{:.0}%", share * 100.0))
}

fn machine(renderer: &Renderer) -> String {
    format!("{}, {}", renderer.simd(), counted(renderer.threads() as u64, "thread"))
}

fn geometric_mean(measurements: &[Measurement], figure: impl Fn(&Measurement) -> f64) -> f64 {
    (measurements.iter().map(|measurement| figure(measurement).ln()).sum::<f64>() / measurements.len() as f64).exp()
}

fn cells<const N: usize>(cells: [&str; N]) -> Vec<String> {
    cells.map(String::from).into()
}

pub fn scene_text(measurement: &Measurement, renderer: &Renderer) -> String {
    let Measurement { name, size: [width, height], .. } = measurement;
    let (median, frames) = (measurement.median(), counted(measurement.frames.len() as u64, "frame"));
    let [quickest, slowest] = [0.0, 1.0].map(|share| measurement.quantile(share));
    let occupancy = measurement.occupancy().map(|(stage, share)| format!("{stage} {}", percent(share)));
    let summary = [
        cells(["frame", &format!("{median:.2} ms, {:.1} a second (median of {frames})", 1e3 / median)]),
        cells([
            "spread",
            &format!("{:.2} ms over the middle half; {quickest:.2} to {slowest:.2} ms in all", measurement.spread()),
        ]),
        cells(["first frame", &format!("{:.2} ms, with compiling", milliseconds(measurement.first_frame))]),
        cells(["lane occupancy", &occupancy.join(", ")]),
    ];
    let queries = measurement.queries.iter().map(|(name, counts)| {
        vec![format!("query {name}"), format!("{} passed", counted(counts.samples_passed, "sample"))]
    });
    let amounts = measurement.amounts().into_iter().filter(|(_, amount)| *amount > 0).map(|(name, amount)| {
        vec![
            name.replace('_', " "),
            format!("{:>8}", scaled(amount as f64)),
            format!("{:>8}", scaled(measurement.per_second(amount))),
        ]
    });
    let stages = stages(&measurement.stages);
    let total: f64 = stages.iter().map(|(_, time)| time).sum();
    let stages = stages.map(|(name, time)| {
        let share = if total > 0.0 { time / total } else { 0.0 };
        let bar = "#".repeat((share * 30.0).round() as usize);
        vec![name.into(), format!("{time:8.2} ms"), format!("{:>4}", percent(Some(share))), bar]
    });
    format!(
        "{}: {width}x{height}, {}\n\n{}\n{}\n  time in each stage, summed over the threads\n{}",
        escape_name(name),
        machine(renderer),
        table("  ", summary.into_iter().chain(queries)),
        table("  ", [cells(["", " a frame", "a second"])].into_iter().chain(amounts)),
        table("  ", stages),
    )
}

pub fn suite_text(measurements: &[Measurement], renderer: &Renderer) -> String {
    let scenes: Vec<String> = measurements.iter().map(|measurement| scene_text(measurement, renderer)).collect();
    let rows = measurements.iter().map(|measurement| (measurement.name.as_str(), measurement.median()));
    let rows = rows.chain([("geometric mean", geometric_mean(measurements, Measurement::median))]);
    let summary = table("  ", rows.map(|(name, median)| vec![name.into(), format!("{median:8.2} ms")]));
    format!("{}\nthe suite: {}\n\n{summary}", scenes.join("\n"), machine(renderer))
}

fn object<T: Into<Json>>(entries: impl IntoIterator<Item = (&'static str, T)>) -> Json {
    entries.into_iter().collect()
}

/// Direct3D's pipeline statistics and occlusion count.
fn counts_json(counts: &Counts) -> Json {
    json!({
        "input_vertices": counts.input_vertices,
        "input_primitives": counts.input_primitives,
        "vertex_invocations": counts.vertex_invocations,
        "geometry_invocations": counts.geometry_invocations,
        "geometry_primitives": counts.geometry_primitives,
        "clipper_invocations": counts.clipper_invocations,
        "clipper_primitives": counts.clipper_primitives,
        "pixel_invocations": counts.pixel_invocations,
        "samples_passed": counts.samples_passed,
    })
}

pub fn scene_json(measurement: &Measurement, renderer: &Renderer) -> Json {
    json!({
        "scene": measurement.name,
        "size": measurement.size,
        "simd": renderer.simd().name(),
        "threads": renderer.threads(),
        "frames": measurement.frames.len(),
        "median_ms": measurement.median(),
        "spread_ms": measurement.spread(),
        "min_ms": measurement.quantile(0.0),
        "max_ms": measurement.quantile(1.0),
        "first_frame_ms": milliseconds(measurement.first_frame),
        "per_frame": object(measurement.amounts()),
        "per_second": object(measurement.amounts().map(|(name, amount)| (name, measurement.per_second(amount)))),
        "lane_occupancy": object(measurement.occupancy()),
        "stage_ms": object(stages(&measurement.stages)),
        "counts": counts_json(&measurement.statistics.counts),
        "queries": measurement.queries.iter().map(|(name, counts)| (name, counts_json(counts))).collect::<Json>(),
        "work": measurement.statistics.work,
    })
}

/// The times at the top are geometric means over the scenes.
pub fn suite_json(measurements: &[Measurement], renderer: &Renderer) -> Json {
    json!({
        "simd": renderer.simd().name(),
        "threads": renderer.threads(),
        "median_ms": geometric_mean(measurements, Measurement::median),
        "first_frame_ms": geometric_mean(measurements, |measurement| milliseconds(measurement.first_frame)),
        "scenes": measurements.iter().map(|measurement| scene_json(measurement, renderer)).collect::<Json>(),
    })
}
