//! What the command line adds to a file.

use std::path::{Path, PathBuf};

use weft3d::Format;

use crate::files::has_extension;
use crate::model::is_model;
use crate::suggest::unknown;

/// Overrides for any kind of input.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// The image's width and height.
    pub size: Option<[u32; 2]>,
    /// `--set`: constants by name or register, each with numbers or built-in values between commas.
    pub set: Vec<(String, String)>,
    /// `--texture`: files for a scene's textures, or for a shader's by name or slot.
    pub textures: Vec<(String, PathBuf)>,
    /// The image's format.
    pub format: Option<Format>,
    /// The image's samples for each pixel.
    pub samples: Option<u32>,
    /// For `.hlsl` files. In a scene, only the compiler and the macros apply.
    pub hlsl: Hlsl,
}

/// How `.hlsl` files are compiled.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Hlsl {
    /// The default is `fxc` or `vkd3d-compiler` from the PATH.
    pub compiler: Option<PathBuf>,
    /// Such as `ps_3_0`. The default follows from the source.
    pub profile: Option<String>,
    /// The default follows from the source.
    pub entry: Option<String>,
    /// Each is `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
}

/// The moment that a frame shows. Nothing else differs between frames.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Time {
    /// The built-in value `time`.
    pub seconds: f64,
    /// The built-in value `frame`.
    pub frame: u64,
}

/// What a file is taken for, by its extension in any letter case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InputKind {
    /// `.toml`
    Scene,
    /// `.glb`, `.gltf` and `.obj`
    Model,
    /// Anything else: shaders are told apart by content.
    Shader,
}

impl InputKind {
    /// The kind of the file at `path`, which is not opened.
    pub fn of(path: &Path) -> Self {
        match path {
            _ if has_extension(path, &["toml"]) => Self::Scene,
            _ if is_model(path) => Self::Model,
            _ => Self::Shader,
        }
    }
}

/// The format that scene files call `name`.
///
/// # Errors
/// A message with the nearest valid name.
pub fn parse_format(name: &str) -> Result<Format, String> {
    Format::from_name(name).ok_or_else(|| unknown("format", name, Format::ALL.iter().map(|format| format.name())))
}
