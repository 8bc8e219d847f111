//! `weft render`.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::mpsc;
use std::thread;
use std::time::{Instant, SystemTime};

use anyhow::{Context, Result};
use weft3d::Renderer;
use weft3d_scene::Files;

use crate::args::{RendererArgs, SceneArgs, values};
use crate::image::Image;
use crate::output::{self, FileType, Output};
use crate::progress::Progress;
use crate::terminal;
use crate::watch::Watched;

const EXAMPLES: &str = "\
Examples:
  weft render scene.toml -o out.png
  weft render shader.cso --set tint=1,0.5,0 --texture albedo=wood.png -o out.png
  weft render model.glb --size 1920x1080 -o out.png
  weft render scene.toml --frames 0..120 -o frames/%04d.png
  weft render scene.toml --frames 0..60 --fps 25 -o loop.gif
  weft render scene.toml --size 1280x720 --frames 0..300 -o - |
    ffmpeg -f rawvideo -pix_fmt rgba -s 1280x720 -r 30 -i - out.mp4
  weft render scene.toml --watch -o out.png";

/// Render a scene, a model or a lone pixel shader to an image or an animation
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A scene (.toml), a model (.gltf, .glb, .obj) or a pixel shader
    input: PathBuf,
    /// A .png, .apng, .gif, .dds, .exr or .raw file; %04d or #### is the frame number; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Type of the output, in place of its extension; raw on standard output unless given
    #[arg(long, value_name = "TYPE")]
    format: Option<FileType>,
    /// Frames to render: 0..60 leaves 60 out, 0..=60 includes it
    #[arg(long, value_name = "A..B", default_value = "0..1", value_parser = values::frames)]
    frames: Range<u32>,
    /// Render again each time an input is saved, until Ctrl-C
    #[arg(long)]
    watch: bool,
    #[command(flatten)]
    scene: SceneArgs,
    #[command(flatten)]
    renderer: RendererArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let output = Output::plan(&args.output, args.format, args.frames.clone(), args.scene.fps)?;
    let renderer = args.renderer.builder().build()?;
    if args.watch { watch(args, &renderer, &output) } else { render(args, &renderer, &output, &mut Files::default()) }
}

fn watch(args: &Args, renderer: &Renderer, output: &Output) -> Result<()> {
    let mut watched = Watched::default();
    loop {
        let (started, read_since, mut files) = (Instant::now(), SystemTime::now(), Files::default());
        match render(args, renderer, output, &mut files) {
            Ok(()) => {
                let milliseconds = started.elapsed().as_millis();
                terminal::status("rendered", format_args!("{} in {milliseconds} ms", args.output.display()));
            }
            Err(error) if output::is_closed_pipe(&error) => return Err(error),
            Err(error) => terminal::error(&error),
        }
        watched.follow(files.paths(), read_since);
        let count = terminal::counted(files.paths().len() as u64, "file");
        terminal::status("watching", format_args!("{count}; Ctrl-C ends"));
        watched.wait_for_save();
    }
}

fn render(args: &Args, renderer: &Renderer, output: &Output, files: &mut Files) -> Result<()> {
    let scene = args.scene.load(&args.input, files)?;
    let mut prepared = scene.prepare(renderer)?;
    if args.frames.len() == 1 {
        let frame = prepared.render(renderer, args.scene.time_of(args.frames.start))?;
        for (name, counts) in &frame.queries {
            let samples = terminal::counted(counts.samples_passed, "sample");
            terminal::status("query", format_args!("{}: {samples} passed", terminal::escape_name(name)));
        }
        return output.write(&mut [Ok(frame.picture.into())].into_iter(), files.paths());
    }
    let mut progress = Progress::new(args.frames.len());
    let mut frames = args.frames.clone().map(move |number| {
        let frame = prepared.render(renderer, args.scene.time_of(number)).with_context(|| format!("frame {number}"))?;
        progress.advance();
        Image::from(frame.picture).into_owned()
    });
    if renderer.threads() == 1 {
        return output.write(&mut frames, files.paths());
    }
    // Encoding takes about as long as rendering, so the next frame is drawn while this one is written.
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(0);
        let draw = move || frames.try_for_each(|frame| sender.send(frame).ok());
        thread::Builder::new().spawn_scoped(scope, draw).context("cannot start a thread")?;
        output.write(&mut receiver.into_iter(), files.paths())
    })
}
