//! Shader models 4 and 5: DXBC containers and their assembly.

mod assemble;
mod checksum;
pub(crate) mod container;
mod declaration;
mod decode;
mod encode;
mod excluded;
mod opcode;
mod operand;
mod print;
mod program;
mod signature;
mod signature_table;
mod token;
mod validate;

pub use declaration::{
    Declaration, Dimension, GlobalFlags, InputPrimitive, Interpolation, OutputTopology, ReturnType, SamplerMode,
    SystemUse, SystemValue,
};
pub use opcode::{Opcode, Row};
pub use operand::{File, Index, Operand, Precision, Selection};
pub use program::{InfoType, Instruction, Message, Program};
pub use signature::{ComponentType, Element};

pub(crate) use assemble::assemble;
pub(crate) use validate::validate;
