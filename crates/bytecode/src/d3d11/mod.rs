//! Shader models 4 and 5: DXBC containers and their assembly.

mod checksum;
pub(crate) mod container;
mod declaration;
mod decode;
mod encode;
mod excluded;
mod opcode;
mod operand;
mod program;
mod signature;
mod token;

pub use declaration::{
    Declaration, Dimension, GlobalFlags, InputPrimitive, Interpolation, OutputTopology, ReturnType, SamplerMode,
    SystemUse, SystemValue,
};
pub use opcode::{Opcode, Row};
pub use operand::{File, Index, Operand, Precision, Selection};
pub use program::{InfoType, Instruction, Program};
pub use signature::{ComponentType, Element};
