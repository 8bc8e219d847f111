//! The command line: the list of commands, and the groups of flags that several of them take.

pub mod values;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint, value_parser};
use weft3d::{Format, Limits, Renderer, RendererBuilder, Shader, Simd};
use weft3d_scene::{Files, Hlsl, Options, Scene, Time, load_shader};

use crate::commands::{assembly, bench, check, completions, debug, diff, info, render, run};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  weft render scene.toml -o out.png
  weft render shader.cso --set time=2 -o out.png
  weft render model.glb -o out.png
  weft debug scene.toml --pixel 320,180
  weft diff out.png golden.png --tolerance 2

`weft COMMAND --help` has more.
Exit status: 0 success, 1 bad input or images that differ, 2 wrong usage.";

/// See, test and debug Direct3D shaders on the CPU
#[derive(Parser)]
#[command(name = "weft", version, propagate_version = true, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    Render(render::Args),
    Bench(bench::Args),
    Check(check::Args),
    Info(info::Args),
    Disasm(assembly::DisasmArgs),
    Asm(assembly::AsmArgs),
    Diff(diff::Args),
    Run(run::Args),
    Debug(debug::Args),
    /// Print the JSON Schema of scene files, for editors
    #[command(after_help = "Examples:\n  weft schema > scene.schema.json")]
    Schema,
    Completions(completions::Args),
}

/// The flags of each command that runs shaders and reports on them.
#[derive(Args)]
#[command(about = None)]
pub struct ReportArgs {
    /// Print the result as JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub scene: SceneArgs,
    #[command(flatten)]
    pub renderer: RendererArgs,
}

/// Flags that are each valid and make no sense together. The exit status is 2, as for the parser's own errors.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct UsageError(pub String);

#[derive(Clone, Copy, ValueEnum)]
enum SimdChoice {
    Auto,
    Portable,
    Avx2,
    Avx512,
}

/// The flags that configure the renderer. None of them changes a picture.
#[derive(Args)]
#[command(about = None, next_help_heading = "Renderer")]
pub struct RendererArgs {
    /// Worker threads; one for each core unless given
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Instruction set; all give the same bits
    #[arg(long, value_name = "LEVEL", default_value = "auto")]
    simd: SimdChoice,
    /// Cap on the work of one shader invocation, which ends endless loops
    #[arg(long, value_name = "N", value_parser = values::count)]
    max_invocation_work: Option<u64>,
    /// Cap on the work of a whole frame
    #[arg(long, value_name = "N", value_parser = values::count)]
    max_frame_work: Option<u64>,
    /// Cap on the memory of textures, targets, buffers and draws, in MiB
    #[arg(long, value_name = "MIB", value_parser = values::count)]
    max_memory: Option<u64>,
}

impl RendererArgs {
    pub fn builder(&self) -> RendererBuilder {
        let mut limits = Limits::default();
        limits.invocation_work = self.max_invocation_work.unwrap_or(limits.invocation_work);
        limits.frame_work = self.max_frame_work.unwrap_or(limits.frame_work);
        limits.memory = self.max_memory.map_or(limits.memory, |mebibytes| mebibytes.saturating_mul(1 << 20));
        let simd = match self.simd {
            SimdChoice::Auto => Simd::best(),
            SimdChoice::Portable => Simd::Portable,
            SimdChoice::Avx2 => Simd::Avx2,
            SimdChoice::Avx512 => Simd::Avx512,
        };
        Renderer::builder().simd(simd).threads(self.threads.map_or(0, usize::from)).limits(limits)
    }
}

/// The flag of the limit that an error names. Errors from within a scene arrive as text.
pub fn flag_to_raise(message: &str) -> Option<&'static str> {
    let flags = [
        ("invocation work limit", "--max-invocation-work"),
        ("frame work limit", "--max-frame-work"),
        ("renderer's total memory", "--max-memory"),
    ];
    flags.into_iter().find(|(limit, _)| message.contains(limit)).map(|(_, flag)| flag)
}

/// How `.hlsl` files are compiled.
#[derive(Args)]
#[command(about = None, next_help_heading = "HLSL")]
pub struct HlslArgs {
    /// Compiler for .hlsl files; fxc or vkd3d-compiler on the PATH unless given
    #[arg(long, value_name = "PROGRAM", value_hint = ValueHint::ExecutablePath)]
    hlsl_compiler: Option<PathBuf>,
    /// Profile to compile for, such as ps_3_0
    #[arg(long)]
    profile: Option<String>,
    /// Entry point; found in the source unless given
    #[arg(long, value_name = "FUNCTION")]
    entry: Option<String>,
    /// Define a macro
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]")]
    define: Vec<String>,
}

impl HlslArgs {
    /// Loads a shader in any form, and prints its warnings.
    pub fn load(&self, path: &Path, files: &mut Files) -> Result<Shader> {
        let shader = load_shader(path, &self.options(), files)?;
        for warning in shader.warnings() {
            terminal::warning(terminal::escape_name(&format!("{}: {warning}", shader.name())));
        }
        Ok(shader)
    }

    pub fn options(&self) -> Hlsl {
        Hlsl {
            compiler: self.hlsl_compiler.clone(),
            profile: self.profile.clone(),
            entry: self.entry.clone(),
            defines: self.define.clone(),
        }
    }
}

/// What the shaders of a scene, a model or a lone shader are given.
#[derive(Args)]
#[command(about = None, next_help_heading = "Scene")]
pub struct SceneArgs {
    /// Set a constant by name or register: tint=1,0.5,0 or c0=time
    #[arg(long, value_name = "NAME=VALUE", value_parser = values::assignment)]
    set: Vec<(String, String)>,
    /// Bind an image to a texture or sampler, by name or register
    #[arg(long, value_name = "NAME=FILE", value_parser = values::assignment)]
    texture: Vec<(String, String)>,
    /// Size of the image, in place of the scene's
    #[arg(long, value_name = "WxH", value_parser = values::size)]
    size: Option<[u32; 2]>,
    /// Format of the image, in place of the scene's: rgba8, rgba16f, ...
    #[arg(long, value_name = "FORMAT", value_parser = weft3d_scene::parse_format)]
    target_format: Option<Format>,
    /// Samples for each pixel, in place of the scene's: 1, 2, 4 or 8
    #[arg(long, value_name = "N")]
    samples: Option<u32>,
    /// Time of frame 0
    #[arg(long, value_name = "SECONDS", default_value = "0", value_parser = values::finite)]
    #[arg(allow_negative_numbers = true)]
    time: f64,
    /// Frames a second: 24, 29.97 or 30000/1001
    #[arg(long, value_name = "RATE", default_value = "30", value_parser = values::frame_rate)]
    pub fps: f64,
    #[command(flatten)]
    pub hlsl: HlslArgs,
}

impl SceneArgs {
    pub fn options(&self) -> Options {
        Options {
            size: self.size,
            set: self.set.clone(),
            textures: self.texture.iter().map(|(name, file)| (name.clone(), file.into())).collect(),
            format: self.target_format,
            samples: self.samples,
            hlsl: self.hlsl.options(),
        }
    }

    /// Worked out from the number alone, so that a frame is the same in whichever range it is rendered.
    pub fn time_of(&self, frame: u32) -> Time {
        Time { seconds: self.time + f64::from(frame) / self.fps, frame: frame.into() }
    }

    /// Loads a scene, a model or a lone pixel shader, and prints its warnings.
    pub fn load(&self, path: &Path, files: &mut Files) -> Result<Scene> {
        let scene = Scene::load(path, &self.options(), files)?;
        scene.warnings().iter().for_each(terminal::warning);
        Ok(scene)
    }
}
