//! What must hold for any input. Each public function but [`seeds`] is the body of one fuzz target, and panics on a
//! finding.
//!
//! `docs/fuzzing.md` says how to run them.

#[cfg(feature = "renderer")]
mod calls;
#[cfg(feature = "renderer")]
#[path = "../../crates/vm/tests/shaders/harness/mod.rs"]
#[allow(unused, reason = "the VM's tests use more of their harness than the fuzzer does")]
mod harness;
#[cfg(feature = "renderer")]
mod program;
mod readers;
#[cfg(feature = "renderer")]
mod scene;
mod seeds;

pub use readers::{assembly, container, tokens};
pub use seeds::seeds;
#[cfg(feature = "renderer")]
pub use {calls::calls, program::program, scene::scene};
