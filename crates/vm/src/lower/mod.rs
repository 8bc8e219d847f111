//! From instructions on four-component registers to scalar nodes. After this, shader models are gone.
//!
//! Lowering is plain: it reads whole registers and expands every call. The optimiser removes what is not needed.

mod builder;
mod d3d11;
mod d3d9;

use std::collections::BTreeMap;

use weft3d_bytecode::{Code, Validated};

use self::builder::Builder;
use crate::ir::Graph;
use crate::linkage::Linkage;
use crate::{CompileError, Options, Port};

/// The constants that a shader carries and reads through a relative index.
#[derive(Debug, Default)]
pub struct OwnConstants {
    /// The bytes of `icb`.
    pub immediate: Vec<u8>,
    /// Each `def`, by its `c#`.
    pub definitions: BTreeMap<u32, [u32; 4]>,
}

pub struct Lowered {
    pub graph: Graph,
    /// By the number in each `Input` node.
    pub inputs: Vec<Port>,
    /// By the number in each `Output` node.
    pub outputs: Vec<Port>,
    pub constants: OwnConstants,
}

pub fn lower(shader: &Validated, linkage: &Linkage, options: &Options) -> Result<Lowered, CompileError> {
    let builder = Builder::new(linkage, options);
    let constants = match shader.code() {
        Code::D3d9(program) => d3d9::lower(&builder, program)?,
        Code::D3d11(program) => d3d11::lower(&builder, program, options)?,
    };
    Ok(builder.finish(constants))
}
