//! Weft: a software rasterizer that runs Direct3D shader bytecode on the CPU.
//!
//! Errors. A call that can fail returns a WeftStatus, and weft_last_error() then says why. A failed call leaves every
//! object usable. Nothing unwinds into the caller.
//!
//! Pointers. NULL is refused unless a comment allows it, or the count beside it is 0. Every destroy function accepts
//! it. Any other pointer must be valid and aligned for its type and count, and memory that a call writes must not
//! overlap its other arguments. Strings are UTF-8 and end in NUL. Calls copy what they need, except for the pixels of a
//! WeftTarget. A create function that fails sets its result to NULL.
//!
//! Structs. Start from zeros, which are the defaults, and set struct_size to the sizeof of the struct. Later versions
//! only add fields at the end, so old programs keep working with new libraries, and the other way round as long as the
//! new fields are zero. Enumerations that Direct3D 11 has use its numbers.
//!
//! Objects. They may be destroyed in any order; what still needs one keeps it alive. Any number of threads may use an
//! object at once through a const pointer, and one thread at a time through a plain pointer.

#![allow(unsafe_code, reason = "this crate is the fence around the caller's pointers")]
#![allow(clippy::missing_safety_doc, reason = "the rules for pointers stand once, above, and so at the header's top")]

#[macro_use]
mod boundary;

// The header follows this order, in which each type is declared before its use.
pub mod status;

pub mod format;

pub mod renderer;

pub mod resources;

pub mod bindings;

pub mod states;

pub mod pipeline;

pub mod targets;

pub mod pass;

pub mod arrays;
