//! `weft debug`.

use std::path::PathBuf;

use anyhow::Result;
use serde_json::{Value as Json, json};
use weft3d::{Fragment, SampleValues, Shader, Verdict};
use weft3d_scene::{DrawInfo, Files, ProbedPass};

use crate::args::{ReportArgs, values};
use crate::image::Image;
use crate::terminal::{self, counted, escape_name, table};
use crate::trace::{self, channel_texts, float_text, number_json, snake_case, tuple_text};

const EXAMPLES: &str = "\
Examples:
  weft debug scene.toml --pixel 320,180
  weft debug scene.toml --pixel 320,180 --frame 42 --no-trace
  weft debug scene.toml --pixel 10,10 --target glow --json";

/// List everything that touched a pixel, with the trace of each pixel shader
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A scene, a model or a pixel shader
    input: PathBuf,
    /// The column and the row, from 0 at the top left
    #[arg(long, value_name = "X,Y", value_parser = values::pixel)]
    pixel: [u32; 2],
    /// A target of the scene, in place of the image
    #[arg(long, value_name = "NAME")]
    target: Option<String>,
    /// The frame of an animation
    #[arg(long, value_name = "N", default_value = "0")]
    frame: u32,
    /// Leave out the instructions
    #[arg(long)]
    no_trace: bool,
    #[command(flatten)]
    report: ReportArgs,
}

/// A fragment with the pass and the draw that it belongs to.
struct Event<'a> {
    pass: &'a ProbedPass,
    draw: &'a DrawInfo,
    fragment: &'a Fragment,
}

pub fn run(args: &Args) -> Result<()> {
    let renderer = args.report.renderer.builder().build()?;
    let mut prepared = args.report.scene.load(&args.input, &mut Files::default())?.prepare(&renderer)?;
    let time = args.report.scene.time_of(args.frame);
    let passes = prepared.probe(&renderer, time, args.pixel, args.target.as_deref())?;
    let events = passes.iter().flat_map(|pass| {
        pass.history.fragments.iter().map(move |fragment| Event { pass, draw: &pass.draws[fragment.draw], fragment })
    });
    let events: Vec<Event> = events.collect();
    // This comes from an ordinary frame, so it also shows what clears, copies and resolves did.
    let rendered = match args.target {
        None => Some(Rendered::at(&prepared.render(&renderer, time)?.picture.into(), args.pixel)?),
        Some(_) => None,
    };
    if args.report.json {
        terminal::print_json(&report_json(args, &events, rendered.as_ref()))
    } else {
        terminal::print(&report_text(args, &events, rendered.as_ref()))
    }
}

/// The pixel in the finished image.
struct Rendered {
    color: Vec<String>,
    rgba8: Vec<u8>,
}

impl Rendered {
    fn at(image: &Image, place: [u32; 2]) -> Result<Self> {
        let pixel = image.pixel(place);
        let color = pixel.channels().flat_map(|bits| channel_texts(pixel.format, bits)).collect();
        Ok(Self { color, rgba8: pixel.rgba8()?.into_owned() })
    }
}

impl Event<'_> {
    /// `None` if the target holds depth.
    fn color(&self, sample: &SampleValues) -> Option<[String; 4]> {
        let ProbedPass { slot, format, .. } = *self.pass;
        sample.colors[slot].filter(|_| !format.is_depth()).map(|bits| channel_texts(format, bits))
    }

    fn shaders(&self) -> [(&'static str, Option<&str>); 3] {
        let DrawInfo { vs, gs, ps, .. } = self.draw;
        [("vs", vs), ("gs", gs), ("ps", ps)].map(|(stage, shader)| (stage, shader.as_ref().map(Shader::name)))
    }

    fn outcome(&self) -> String {
        let Fragment { verdict, depth, before, front_facing, .. } = self.fragment;
        match (verdict, before.depth, before.stencil) {
            (Verdict::Passed, ..) => "passed".into(),
            (Verdict::Culled, ..) => format!("culled: it is a {} face", if *front_facing { "front" } else { "back" }),
            (Verdict::Scissored, ..) => "outside the scissor rectangle".into(),
            (Verdict::Discarded, ..) => "discarded by the pixel shader".into(),
            (Verdict::AlphaTestFailed, ..) => "failed the alpha test".into(),
            (Verdict::Masked, ..) => "masked: the sample mask or the coverage left no sample".into(),
            (Verdict::StencilFailed, _, Some(stored)) => format!("failed the stencil test against the stored {stored}"),
            (Verdict::DepthFailed, Some(stored), _) => {
                format!("failed the depth test: {} against the stored {}", float_text(*depth), float_text(stored))
            }
            (other, ..) => snake_case(other),
        }
    }

    fn sample_row(&self, label: &str, sample: &SampleValues) -> Vec<String> {
        let parts = [
            self.color(sample).map(|color| tuple_text(&color)),
            sample.depth.map(|depth| format!("depth {}", float_text(depth))),
            sample.stencil.map(|stencil| format!("stencil {stencil}")),
        ];
        vec![label.into(), parts.into_iter().flatten().collect::<Vec<_>>().join(", ")]
    }

    fn text(&self, with_steps: bool) -> String {
        let Fragment { draw, instance, primitive, layer, covered, passed, sample, .. } = *self.fragment;
        let line = self.draw.line.map(|line| format!(" (line {line})")).unwrap_or_default();
        let unless_zero = |name, number: u32| if number == 0 { String::new() } else { format!(", {name} {number}") };
        let (pass, instance, layer) = (self.pass.pass, unless_zero("instance", instance), unless_zero("layer", layer));
        let mut text =
            format!("pass {pass}, draw {draw}{line}{instance}, primitive {primitive}{layer}: {}\n", self.outcome());

        let shaders =
            self.shaders().map(|(stage, name)| name.map(|name| format!(", {stage} {name}")).unwrap_or_default());
        let mut rows = vec![vec!["draws".into(), format!("mesh {}{}", self.draw.mesh, shaders.concat())]];
        if covered > 1 {
            rows.push(vec![
                "samples".into(),
                format!("covered {covered:#b}, passed {passed:#b}; shown is sample {sample}"),
            ]);
        }
        rows.extend([self.sample_row("before", &self.fragment.before), self.sample_row("after", &self.fragment.after)]);
        text += &table("  ", rows);
        let Some(invocation) = &self.fragment.trace else { return text };
        if with_steps {
            text += &trace::steps_text("  ", invocation);
        }
        if !invocation.discarded {
            text += &trace::values_text("  ", &invocation.outputs);
        }
        text.extend(invocation.findings.iter().map(|finding| format!("  warning: {}\n", trace::finding_text(finding))));
        text
    }

    fn sample_json(&self, sample: &SampleValues) -> Json {
        let color = self.color(sample).map(|color| trace::numbers_json(&color));
        json!({ "color": color, "depth": sample.depth.map(depth_json), "stencil": sample.stencil })
    }

    fn json(&self, with_steps: bool) -> Json {
        let fragment = self.fragment;
        json!({
            "pass": self.pass.pass,
            "draw": fragment.draw,
            "line": self.draw.line,
            "mesh": self.draw.mesh,
            "shaders": self.shaders().into_iter().collect::<Json>(),
            "instance": fragment.instance,
            "primitive": fragment.primitive,
            "layer": fragment.layer,
            "front_facing": fragment.front_facing,
            "verdict": snake_case(&fragment.verdict),
            "depth": depth_json(fragment.depth),
            "covered_samples": fragment.covered,
            "passed_samples": fragment.passed,
            "sample": fragment.sample,
            "before": self.sample_json(&fragment.before),
            "after": self.sample_json(&fragment.after),
            "shader": fragment.trace.as_ref().map(|invocation| trace::invocation_json(invocation, with_steps)),
        })
    }
}

fn depth_json(depth: f32) -> Json {
    number_json(&float_text(depth))
}

fn report_text(args: &Args, events: &[Event], rendered: Option<&Rendered>) -> String {
    let ([x, y], target) = (args.pixel, escape_name(args.target.as_deref().unwrap_or("the image")));
    let mut text = format!("pixel {x},{y} of {target}: {}\n", counted(events.len() as u64, "fragment"));
    text.extend(events.iter().map(|event| format!("\n{}", event.text(!args.no_trace))));
    if let Some(pixel) = rendered {
        let bytes: Vec<String> = pixel.rgba8.iter().map(u8::to_string).collect();
        text += &format!("\nrendered: {}, in a PNG {}\n", tuple_text(&pixel.color), tuple_text(&bytes));
    }
    text
}

fn report_json(args: &Args, events: &[Event], rendered: Option<&Rendered>) -> Json {
    let rendered_json = |pixel: &Rendered| json!({ "color": trace::numbers_json(&pixel.color), "rgba8": pixel.rgba8 });
    json!({
        "pixel": args.pixel,
        "target": args.target,
        "fragments": events.iter().map(|event| event.json(!args.no_trace)).collect::<Json>(),
        "rendered": rendered.map(rendered_json),
    })
}
