//! `weft run`.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, bail, ensure};
use weft3d::{Invocation, Parameter, Renderer, Scalar, Shader};
use weft3d_scene::{Files, shader_bindings};

use crate::args::{ReportArgs, SceneArgs};
use crate::{terminal, trace};

const EXAMPLES: &str = "\
Examples:
  weft run wave.ps.cso --set TEXCOORD0=0.25,0.5 --set time=2
  weft run wave.ps.asm --set v0=0.25,0.5 --set c0=1,0,0,1 --trace

--set also gives the inputs, by semantic or register. What is not set is zero.";

/// Run one invocation of a shader and print its outputs
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Bytecode, assembly, an fxc /Fh header or HLSL
    shader: PathBuf,
    /// Show each instruction and what it wrote
    #[arg(long)]
    trace: bool,
    #[command(flatten)]
    report: ReportArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let shader = args.report.scene.hlsl.load(&args.shader, &mut Files::default())?;
    let invocation = invoke(&args.report.renderer.builder().build()?, &shader, &args.report.scene)?;
    if args.report.json {
        return terminal::print_json(&trace::invocation_json(&invocation, args.trace));
    }
    terminal::print(&text(&invocation, args.trace))?;
    invocation.findings.iter().map(trace::finding_text).for_each(terminal::warning);
    Ok(())
}

/// Runs `shader` once. Each `--set` gives an input if it names one, and else a constant.
pub fn invoke(renderer: &Renderer, shader: &Shader, args: &SceneArgs) -> Result<Invocation> {
    let (mut options, mut inputs) = (args.options(), Vec::new());
    let settings = std::mem::take(&mut options.set);
    for (name, value) in &settings {
        match find_input(shader, name) {
            Some(input) => {
                let bits = input_bits(value, input.scalar).with_context(|| format!("--set {name}={value}"))?;
                inputs.push((name.as_str(), bits));
            }
            None => options.set.push((name.clone(), value.clone())),
        }
    }
    let bindings = shader_bindings(renderer, shader, &options, args.time_of(0), &mut Files::default());
    let bindings = bindings.map_err(|error| with_inputs(error, shader, !options.set.is_empty()))?;
    Ok(renderer.debug_shader(shader, &bindings, &inputs)?)
}

/// A name that is no constant may have been meant as an input.
fn with_inputs(error: weft3d_scene::Error, shader: &Shader, relevant: bool) -> anyhow::Error {
    let names = shader.inputs().iter().map(|input| format!("{} ({})", trace::semantic_text(input), input.register));
    let names = terminal::escape_name(&names.collect::<Vec<_>>().join(", "));
    if relevant && !names.is_empty() { anyhow!("{error}\nThe shader's inputs are {names}.") } else { error.into() }
}

fn find_input<'a>(shader: &'a Shader, name: &str) -> Option<&'a Parameter> {
    // `POSITION[2]` is the input of a geometry shader's third vertex.
    let name = name.split('[').next()?;
    shader.inputs().iter().find(|input| {
        let Parameter { semantic, index, register, .. } = input;
        let names = [&format!("{semantic}{index}"), register].map(|known| known.eq_ignore_ascii_case(name));
        names.contains(&true) || (*index == 0 && semantic.eq_ignore_ascii_case(name))
    })
}

/// Up to four numbers; the rest come from (0, 0, 0, 1), as for a vertex.
fn input_bits(text: &str, scalar: Scalar) -> Result<[u32; 4]> {
    let mut bits = [0, 0, 0, if scalar == Scalar::Float { 1.0_f32.to_bits() } else { 1 }];
    let words: Vec<&str> = text.split([',', ' ', '(', ')', '[', ']']).filter(|word| !word.is_empty()).collect();
    ensure!(words.len() <= 4, "an input holds four numbers at most");
    for (bits, word) in bits.iter_mut().zip(words) {
        *bits = component_bits(word, scalar)?;
    }
    Ok(bits)
}

fn component_bits(word: &str, scalar: Scalar) -> Result<u32> {
    let integer = || word.parse::<u32>().ok().or_else(|| word.parse::<i32>().ok().map(i32::cast_unsigned));
    let bits = match (word, word.strip_prefix("0x"), scalar) {
        (_, Some(digits), _) => u32::from_str_radix(digits, 16).ok(),
        (_, _, Scalar::Float) => word.parse().ok().map(f32::to_bits),
        ("true", ..) => Some(u32::MAX),
        ("false", ..) => Some(0),
        _ => integer(),
    };
    match bits {
        Some(bits) => Ok(bits),
        None if scalar == Scalar::Float => bail!("`{word}` is not a number"),
        None => bail!("`{word}` is not a 32-bit integer"),
    }
}

fn text(invocation: &Invocation, with_steps: bool) -> String {
    let mut text = if with_steps { trace::steps_text("", invocation) + "\n" } else { String::new() };
    for (index, vertex) in invocation.vertices.iter().enumerate() {
        text += &format!("vertex {index}\n{}", trace::values_text("  ", vertex));
        text += if invocation.cuts.contains(&(index + 1)) { "cut\n" } else { "" };
    }
    text + &if invocation.discarded { "discarded\n".into() } else { trace::values_text("", &invocation.outputs) }
}
