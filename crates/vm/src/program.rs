//! A compiled shader, and the values that it needs for one draw.
#![allow(unused_variables, dead_code, reason = "bodies follow")]

use weft3d_bytecode::Validated;
use weft3d_simd::{Level, Row};

use crate::{Batch, Bindings, Emitter, Facts, Fault, Options, Outcome, Port};

/// Why a validated shader could not be compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CompileError {
    /// The program passed [`MAX_OPERATIONS`].
    #[error("the shader expands to more than the limit of {MAX_OPERATIONS} scalar operations")]
    TooLarge,
}

/// The most scalar operations that a shader may expand to.
pub const MAX_OPERATIONS: usize = 1 << 23;

/// A shader, ready to run at any SIMD level.
#[derive(Debug)]
pub struct Program {
    facts: Facts,
    inputs: Vec<Port>,
    outputs: Vec<Port>,
}

/// What a program computes once for each draw.
#[derive(Clone, Debug, Default)]
pub struct Uniforms {}

impl Program {
    /// Lowers, optimises and schedules a shader.
    pub fn compile(shader: &Validated, options: &Options) -> Result<Self, CompileError> {
        todo!()
    }

    /// What the pipeline needs to know.
    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// The inputs that it reads.
    pub fn inputs(&self) -> &[Port] {
        &self.inputs
    }

    /// The outputs that it writes and that were asked for.
    pub fn outputs(&self) -> &[Port] {
        &self.outputs
    }

    /// Computes all that depends only on `bindings`. The caller has entered `float_mode::flushing`.
    pub fn prepare(&self, bindings: &Bindings, uniforms: &mut Uniforms) {
        todo!()
    }
}

/// One worker's memory for running programs.
#[derive(Debug, Default)]
pub struct Machine {}

impl Machine {
    /// One row for each of the program's inputs, to be filled before [`run`](Self::run), which leaves them as they are.
    pub fn inputs_mut(&mut self, program: &Program) -> &mut [Row] {
        todo!()
    }

    /// Runs a batch. The caller has entered `float_mode::flushing`. Only a geometry shader needs an `emitter`.
    pub fn run(
        &mut self,
        level: Level,
        program: &Program,
        uniforms: &Uniforms,
        bindings: &Bindings,
        batch: Batch<'_>,
        emitter: Option<&mut dyn Emitter>,
    ) -> Result<Outcome, Fault> {
        todo!()
    }

    /// One row for each of the program's outputs, after [`run`](Self::run).
    pub fn outputs(&self, program: &Program) -> &[Row] {
        todo!()
    }

    /// One of the [`outputs`](Self::outputs).
    pub fn output(&self, program: &Program, index: usize) -> &Row {
        &self.outputs(program)[index]
    }
}
