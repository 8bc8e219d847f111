//! Shaders, and what they say about themselves.

mod constant;
mod resource;
mod signature;

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, OnceLock};

pub use constant::{Constant, Member, Place, Scalar, Type};
pub use resource::{Resource, ResourceKind};
pub use signature::Parameter;
pub(crate) use signature::{Link, Signature};
use weft3d_bytecode::{self as bytecode, Validated};
use weft3d_simd::float_mode;
use weft3d_vm::{Options, Program};

use crate::{Error, Result};

/// The place of a shader in the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stage {
    /// Runs for each vertex.
    Vertex,
    /// Runs for each primitive.
    Geometry,
    /// Runs for each pixel, or each sample.
    Pixel,
}

impl Stage {
    pub(crate) const ALL: [Self; 3] = [Self::Vertex, Self::Geometry, Self::Pixel];

    pub(crate) fn from_bytecode(stage: bytecode::Stage) -> Self {
        match stage {
            bytecode::Stage::Vertex => Self::Vertex,
            bytecode::Stage::Geometry => Self::Geometry,
            bytecode::Stage::Pixel => Self::Pixel,
        }
    }
}

/// `vertex`, `geometry` or `pixel`.
impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["vertex", "geometry", "pixel"][*self as usize])
    }
}

/// A validated vertex, geometry or pixel shader of any model from 1.1 to 5.0. A clone is a handle to the same shader.
///
/// ```
/// use weft3d::{Shader, Stage};
///
/// let typed = Shader::new("red.asm", "ps_2_0\ndef c0, 1, 0, 0, 1\nmov oC0, c0")?;
/// let compiled = Shader::new("red.cso", typed.bytecode())?;
/// assert_eq!((compiled.stage(), compiled.profile()), (Stage::Pixel, "ps_2_0"));
/// assert!(compiled.disassemble().contains("mov oC0, c0"));
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone)]
pub struct Shader(Arc<Inner>);

/// Most shaders are only ever drawn with, so all else is made on demand.
struct Inner {
    name: String,
    profile: String,
    validated: Validated,
    bytecode: OnceLock<Vec<u8>>,
    signatures: OnceLock<[Signature; 2]>,
    constants: OnceLock<Constants>,
    resources: OnceLock<Vec<Resource>>,
    program: OnceLock<Result<Program>>,
}

struct Constants {
    list: Vec<Constant>,
    by_name: HashMap<String, usize>,
}

impl Shader {
    /// Reads and validates bytecode, assembly text or an fxc `/Fh` header, told apart by content.
    ///
    /// `name` stands in errors; a file name is a good one.
    pub fn new(name: &str, source: impl AsRef<[u8]>) -> Result<Self> {
        let validated = float_mode::ieee(|| bytecode::load(source.as_ref())).map_err(|error| invalid(name, error))?;
        Ok(Self(Arc::new(Inner {
            name: name.to_owned(),
            profile: validated.profile().to_string(),
            validated,
            bytecode: OnceLock::new(),
            signatures: OnceLock::new(),
            constants: OnceLock::new(),
            resources: OnceLock::new(),
            program: OnceLock::new(),
        })))
    }

    /// The name that it was created with.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// Its place in the pipeline.
    pub fn stage(&self) -> Stage {
        Stage::from_bytecode(self.validated().profile().stage)
    }

    /// Its stage and model as fxc writes them, such as `vs_1_1`, `ps_2_x` or `gs_5_0`.
    pub fn profile(&self) -> &str {
        &self.0.profile
    }

    /// Its major and minor model. As in the bytecode, `2_x` is (2, 1), and the software profiles have the minor 255.
    pub fn model(&self) -> (u8, u8) {
        let [minor, major, ..] = self.validated().profile().model.code().to_le_bytes();
        (major, minor)
    }

    /// The number of its instructions, without declarations.
    pub fn instruction_count(&self) -> usize {
        self.validated().instruction_count()
    }

    /// What is wrong with its file but does not keep it from running, such as a bad checksum.
    pub fn warnings(&self) -> &[String] {
        self.validated().warnings()
    }

    /// The shader as bytecode that Direct3D accepts.
    pub fn bytecode(&self) -> &[u8] {
        self.0.bytecode.get_or_init(|| self.validated().to_bytecode())
    }

    /// The listing in fxc's notation. Reading it back gives the same signatures and the same results.
    pub fn disassemble(&self) -> String {
        float_mode::ieee(|| self.validated().listing())
    }

    /// The listing of anything that [`new`](Self::new) can read, also if it would fail validation.
    pub fn disassemble_unchecked(name: &str, source: impl AsRef<[u8]>) -> Result<String> {
        let listing = || bytecode::Shader::read(source.as_ref()).map(|shader| shader.listing());
        float_mode::ieee(listing).map_err(|error| invalid(name, error))
    }

    /// Compiles the shader without drawing, to learn whether it is within the limits.
    pub fn compile(&self) -> Result<()> {
        self.program().map(drop)
    }

    /// What it receives from the vertex layout or the stage before.
    pub fn inputs(&self) -> &[Parameter] {
        &self.signatures()[0].parameters
    }

    /// What it passes on.
    pub fn outputs(&self) -> &[Parameter] {
        &self.signatures()[1].parameters
    }

    /// Its named constants. A shader whose reflection data was stripped has none.
    pub fn constants(&self) -> &[Constant] {
        &self.constant_table().list
    }

    /// The constant, or the part of one, that a path such as `world`, `bones[3]` or `lights[1].color` names.
    pub fn constant(&self, path: &str) -> Result<Constant> {
        self.with_constant(path, Constant::clone).ok_or_else(|| self.unknown("constant", path, self.constant_names()))
    }

    /// The constant buffers, textures, buffers and samplers that it uses.
    pub fn resources(&self) -> &[Resource] {
        self.0.resources.get_or_init(|| self.validated().reflection().resources.iter().map(Resource::new).collect())
    }

    pub(crate) fn validated(&self) -> &Validated {
        &self.0.validated
    }

    /// The program with every output, as the shader core runs it.
    pub(crate) fn program(&self) -> Result<&Program> {
        let compile = || Program::compile(self.validated(), &Options::default());
        let program = self.0.program.get_or_init(|| float_mode::ieee(compile).map_err(|e| invalid(self.name(), e)));
        program.as_ref().map_err(Clone::clone)
    }

    /// The inputs, then the outputs.
    pub(crate) fn signatures(&self) -> &[Signature; 2] {
        self.0.signatures.get_or_init(|| Signature::both(self.validated()))
    }

    /// Looks a path up; a whole constant costs no allocation.
    pub(crate) fn with_constant<R>(&self, path: &str, visit: impl FnOnce(&Constant) -> R) -> Option<R> {
        let Constants { list, by_name } = self.constant_table();
        match by_name.get(path) {
            Some(&index) => Some(visit(&list[index])),
            None if path.contains(['.', '[']) => {
                Constant::part(self.validated().reflection(), path).as_ref().map(visit)
            }
            None => None,
        }
    }

    pub(crate) fn constant_names(&self) -> impl Iterator<Item = String> {
        self.constants().iter().map(|constant| constant.name.clone())
    }

    pub(crate) fn unknown(&self, kind: &'static str, name: &str, known: impl Iterator<Item = String>) -> Error {
        Error::UnknownName { shader: self.name().to_owned(), kind, name: name.to_owned(), known: known.collect() }
    }

    fn constant_table(&self) -> &Constants {
        self.0.constants.get_or_init(|| {
            let list = Constant::all(self.validated().reflection());
            let names = || list.iter().enumerate().map(|(index, constant)| (&*constant.name, index));
            // The compiler puts a `$` before the uniform parameters of the entry point.
            let bare = names().filter_map(|(name, index)| Some((name.strip_prefix('$')?, index)));
            let by_name = bare.chain(names()).map(|(name, index)| (name.to_owned(), index)).collect();
            Constants { list, by_name }
        })
    }
}

impl fmt::Debug for Shader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Shader").field("name", &self.name()).field("profile", &self.profile()).finish()
    }
}

fn invalid(name: &str, reason: impl ToString) -> Error {
    Error::InvalidShader { shader: name.to_owned(), reason: reason.to_string() }
}
