//! What the pipeline needs to know about a program, and what it can ask of the compiler.

use weft3d_bytecode::d3d11::{InputPrimitive, OutputTopology};
use weft3d_bytecode::{Model, Stage};

use crate::{Name, Port};

/// Choices that shape a compiled program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    /// The outputs to compute, each as a name and a component. `None` asks for all of them.
    pub outputs: Option<Vec<(Name, u8)>>,
    /// Lists every input that the shader declares, read or not, as the scalar interpreter needs them.
    pub all_inputs: bool,
    /// The samples in each pixel of the render target.
    pub samples: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { outputs: None, all_inputs: false, samples: 1 }
    }
}

impl Options {
    /// Whether an output is to be computed.
    pub fn wants(&self, port: &Port) -> bool {
        let is_port = |(name, component): &(Name, u8)| *name == port.name && *component == port.component;
        self.outputs.as_ref().is_none_or(|outputs| outputs.iter().any(is_port))
    }
}

/// The declarations of a geometry shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    /// What it receives.
    pub input: InputPrimitive,
    /// What it emits to stream 0.
    pub output: OutputTopology,
    /// The most vertices that one invocation emits.
    pub max_vertices: u32,
    /// Invocations for each primitive, at least 1.
    pub instances: u32,
}

/// What is known of a compiled program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts {
    /// Its place in the pipeline.
    pub stage: Stage,
    /// Its shader model. [`Model::is_d3d9`] selects Direct3D 9's rules.
    pub model: Model,
    /// It takes derivatives, so its lanes must be whole quads.
    pub needs_quads: bool,
    /// It may discard a pixel.
    pub discards: bool,
    /// It must run once for each sample.
    pub per_sample: bool,
    /// It forces the depth and stencil tests ahead of itself.
    pub early_depth_stencil: bool,
    /// It reads a constant or a resource. If not, any [`Bindings`](crate::Bindings) give the same results.
    pub reads_bindings: bool,
    /// Roughly the scalar operations of one invocation, with each loop counted once.
    pub cost: u32,
    /// Present for a geometry shader.
    pub geometry: Option<Geometry>,
}
