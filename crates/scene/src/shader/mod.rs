//! Shader files in any form, and the vertex shader that stands in for a missing one.

mod companion;
mod hlsl;
mod source;

use std::path::Path;

pub(crate) use companion::companion;
use weft3d::{Shader, Stage};

use crate::error::{Error, Result};
use crate::files::{Files, has_extension};
use crate::limits;
use crate::memory::{OutOfMemory, check_available};
use crate::options::Hlsl;

/// Reads and validates bytecode, assembly text, an fxc header, or HLSL.
///
/// # Errors
/// If the file cannot be read or compiled, or is no valid shader.
pub fn load_shader(path: &Path, hlsl: &Hlsl, files: &mut Files) -> Result<Shader> {
    decode(path, &read(path, None, hlsl, files)?)
}

/// The bytes of a shader file, or for HLSL those that the compiler makes of it. They are not validated.
///
/// # Errors
/// If the file cannot be read or compiled.
pub fn read_shader(path: &Path, hlsl: &Hlsl, files: &mut Files) -> Result<Vec<u8>> {
    let bytes = read(path, None, hlsl, files)?;
    check_room_to_decode(path, &bytes).map(|()| bytes)
}

pub(crate) fn is_hlsl(path: &Path) -> bool {
    has_extension(path, &["hlsl", "fx"])
}

/// `stage` picks the function of an HLSL file.
pub(crate) fn read(path: &Path, stage: Option<Stage>, hlsl: &Hlsl, files: &mut Files) -> Result<Vec<u8>> {
    if !is_hlsl(path) {
        return files.read_up_to(path, limits::SHADER_FILE);
    }
    let stage = stage.map(|stage| match stage {
        Stage::Vertex => weft3d_bytecode::Stage::Vertex,
        Stage::Geometry => weft3d_bytecode::Stage::Geometry,
        _ => weft3d_bytecode::Stage::Pixel,
    });
    hlsl::compile(path, stage, hlsl, files)
}

/// The shader's own errors begin with its name, which is the path.
pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<Shader> {
    check_room_to_decode(path, bytes)?;
    let shader = Shader::new(&path.to_string_lossy(), bytes).map_err(Error::new)?;
    check_room_to_compile(shader.instruction_count()).map_err(|cause| Error::in_file(path, cause))?;
    Ok(shader)
}

/// For copies of the text, and for the instructions, of which there is a limit.
fn check_room_to_decode(path: &Path, bytes: &[u8]) -> Result<()> {
    let length = bytes.len() as u64;
    check_available(4 * length + (32 * length).min(128 * limits::MIB)).map_err(|cause| Error::in_file(path, cause))
}

pub(crate) fn check_room_to_compile(instructions: usize) -> Result<(), OutOfMemory> {
    check_available(2048 * instructions as u64)
}
