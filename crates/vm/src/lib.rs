//! The shader virtual machine. **Internal to `weft3d`**: it may change in any release.
//!
//! A validated shader of any model is lowered to scalar operations, optimised, scheduled for an accumulator machine
//! and run over batches of lanes. The crate leaves sampling to `weft3d-texture`, and knows nothing of triangles.

mod batch;
mod bindings;
mod code;
mod evaluate;
mod facts;
mod ir;
mod kernels;
pub mod linkage;
mod lower;
mod optimise;
mod port;
mod program;
mod run;
pub mod scalar;
mod schedule;

pub use batch::{Batch, DEFAULT_INVOCATION_LIMIT, Emitter, Fault, Outcome};
pub use bindings::{
    Bindings, BufferView, BumpEnvironment, Bytes, CONSTANT_BUFFER_SLOTS, RESOURCE_SLOTS, Resource, SAMPLER_SLOTS, Slots,
};
pub use facts::{Facts, Geometry, Options};
pub use port::{Interpolation, Location, Name, Port, ScalarType, SystemValue};
pub use program::{CompileError, MAX_OPERATIONS, MAX_ROWS, Program};
pub use run::{Machine, Uniforms};
