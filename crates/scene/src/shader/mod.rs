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
use crate::options::Hlsl;

/// Reads and validates bytecode, assembly text, an fxc header, or HLSL.
///
/// # Errors
/// If the file cannot be read or compiled, or is no valid shader.
pub fn load_shader(path: &Path, hlsl: &Hlsl, files: &mut Files) -> Result<Shader> {
    decode(path, &read_shader(path, hlsl, files)?)
}

/// The bytes of a shader file, or for HLSL those that the compiler makes of it. They are not validated.
///
/// # Errors
/// If the file cannot be read or compiled.
pub fn read_shader(path: &Path, hlsl: &Hlsl, files: &mut Files) -> Result<Vec<u8>> {
    read(path, None, hlsl, files)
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
    Shader::new(&path.to_string_lossy(), bytes).map_err(Error::new)
}
