//! Direct3D shader bytecode and assembly: reads, checks, prints and writes both families.
//!
//! This crate is internal to `weft3d`, and its interface may change in any release. It knows nothing of how a
//! program runs.
//!
//! [`load`] takes bytecode, assembly text or an fxc `/Fh` header and gives a [`Validated`] program, the only kind
//! that an executor accepts. Each instruction set is one table ([`d3d9::Opcode`], [`d3d11::Opcode`]) that the
//! decoder, encoder, assembler, disassembler and validator all read.

mod assembly;
mod components;
pub mod d3d11;
pub mod d3d9;
mod error;
mod flow;
mod keyword;
pub mod limits;
mod profile;
mod reader;
pub mod reflection;
mod scope;
mod shader;
pub mod text;

pub use components::{Mask, Swizzle};
pub use error::{Error, ErrorKind, Place};
pub use profile::{Model, Profile, Profiles, Stage};
pub use shader::{Code, Shader, Validated, load};
