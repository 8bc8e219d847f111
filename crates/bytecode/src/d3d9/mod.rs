//! Shader models 1 to 3: Direct3D 9's token streams and their assembly.

mod opcode;
mod program;
mod register;
mod varying;

pub use opcode::{Opcode, Row};
pub use program::{
    Comparison, Declaration, Destination, Instruction, Program, Relative, Source, SourceModifier, TextureKind, Usage,
};
pub use register::{File, Register};
pub use varying::Varying;
