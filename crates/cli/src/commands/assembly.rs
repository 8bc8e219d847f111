//! `weft disasm` and `weft asm`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use weft3d::Shader;
use weft3d_scene::{Files, read_shader};

use crate::args::HlslArgs;
use crate::{output, terminal};

const DISASM_EXAMPLES: &str = "\
Examples:
  weft disasm water.ps.cso
  weft disasm water.ps.h -o water.ps.asm";

const ASM_EXAMPLES: &str = "\
Examples:
  weft asm water.ps.asm -o water.ps.cso
  weft asm water.hlsl --profile ps_3_0 -o water.ps.cso";

/// Print a shader's listing in fxc's notation
#[derive(clap::Args)]
#[command(after_help = DISASM_EXAMPLES)]
pub struct DisasmArgs {
    /// Bytecode, assembly, an fxc /Fh header or HLSL
    shader: PathBuf,
    /// Write the listing to a file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    hlsl: HlslArgs,
}

/// Write a shader's bytecode
#[derive(clap::Args)]
#[command(after_help = ASM_EXAMPLES)]
pub struct AsmArgs {
    /// Assembly, an fxc /Fh header or HLSL
    shader: PathBuf,
    /// Where the bytecode goes; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    hlsl: HlslArgs,
}

pub fn disassemble(args: &DisasmArgs) -> Result<()> {
    let mut files = Files::default();
    // A shader that fails validation is the one that people most want to read.
    let bytes = read_shader(&args.shader, &args.hlsl.options(), &mut files)?;
    let listing = Shader::disassemble_unchecked(&args.shader.to_string_lossy(), bytes)?;
    match args.output.as_deref().filter(|path| !output::is_standard_output(path)) {
        Some(path) => output::save(path, files.paths(), |out| Ok(out.write_all(listing.as_bytes())?)),
        None => terminal::print(&listing),
    }
}

pub fn assemble(args: &AsmArgs) -> Result<()> {
    output::refuse_terminal(&args.output)?;
    let mut files = Files::default();
    let shader = args.hlsl.load(&args.shader, &mut files)?;
    output::save(&args.output, files.paths(), |out| Ok(out.write_all(shader.bytecode())?))
}
