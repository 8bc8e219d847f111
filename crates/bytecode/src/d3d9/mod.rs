//! Shader models 1 to 3: Direct3D 9's token streams and their assembly.

mod decode;
mod encode;
mod opcode;
mod program;
mod register;
mod token;
mod varying;

pub use opcode::{Opcode, Row};
pub use program::{
    Comparison, Declaration, Destination, Instruction, Program, Relative, Source, SourceModifier, TextureKind, Usage,
};
pub use register::{File, Register};
pub use varying::Varying;

pub(crate) use decode::{decode, is_token_stream};
pub(crate) use encode::encode;
