//! Shader models 1 to 3: Direct3D 9's token streams and their assembly.

mod assemble;
mod decode;
mod encode;
mod opcode;
mod print;
mod program;
mod register;
mod token;
mod validate;
mod varying;

pub use opcode::{Opcode, Row};
pub use program::{
    Comparison, Declaration, Destination, Instruction, Program, Relative, Source, SourceModifier, TextureKind, Usage,
};
pub use register::{File, Register};
pub use varying::Varying;

pub(crate) use assemble::assemble;
pub(crate) use decode::{decode, is_token_stream};
pub(crate) use encode::{encode, version};
pub(crate) use validate::validate;
