//! What the pipeline needs to know about a program, and what it can ask of the compiler.

use weft3d_bytecode::d3d11::{Declaration, InputPrimitive, OutputTopology};
use weft3d_bytecode::{Code, Model, Stage};

use crate::ir::{Node, Table};
use crate::linkage::Linkage;
use crate::optimise::{Optimised, Rate};
use crate::{Location, Name, Port, SystemValue};

/// Choices that shape a compiled program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    /// The outputs to compute, each as a name and a component. `None` asks for all of them.
    pub outputs: Option<Vec<(Name, u8)>>,
    /// Lists every input that the shader declares, read or not, as the scalar interpreter needs them.
    pub all_inputs: bool,
    /// The samples in each pixel of the render target.
    pub samples: u32,
    /// Lets a NaN in a colour output have any bits, for a caller that treats them all alike.
    pub any_color_nan: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { outputs: None, all_inputs: false, samples: 1, any_color_nan: false }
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

impl Facts {
    /// All but the cost, which only scheduling tells.
    pub(crate) fn new(code: &Code, linkage: &Linkage, optimised: &Optimised) -> Self {
        let (profile, declarations) = match code {
            Code::D3d9(program) => (program.profile, &[][..]),
            Code::D3d11(program) => (program.profile, program.declarations.as_slice()),
        };
        let is_per_sample =
            |port: &Port| port.location == Location::Sample || port.name == Name::System(SystemValue::SampleIndex);
        let is_early = |it: &Declaration| matches!(it, Declaration::GlobalFlags(flags) if flags.early_depth_stencil());
        let mut facts = Self {
            stage: profile.stage,
            model: profile.model,
            needs_quads: false,
            discards: false,
            per_sample: linkage.inputs.values().any(is_per_sample),
            early_depth_stencil: declarations.iter().any(is_early),
            reads_bindings: false,
            cost: 0,
            geometry: (profile.stage == Stage::Geometry).then(|| Geometry::new(declarations)),
        };
        for (value, node) in optimised.graph.iter() {
            match node {
                Node::Pure(op, _) => facts.needs_quads |= op.is_derivative() && optimised.rates[value] == Rate::Lane,
                Node::Call(call) => {
                    let (call, _) = optimised.graph.calls[call];
                    facts.needs_quads |= call.takes_derivatives();
                    facts.reads_bindings |= call.reads_resource();
                }
                Node::Constant { table, .. } => facts.reads_bindings |= table != Table::Immediate,
                Node::State(_) => facts.reads_bindings = true,
                Node::Discard(_) => facts.discards = true,
                _ => {}
            }
        }
        facts
    }
}

impl Geometry {
    fn new(declarations: &[Declaration]) -> Self {
        let mut geometry =
            Self { input: InputPrimitive::Point, output: OutputTopology::PointList, max_vertices: 0, instances: 1 };
        let mut stream = 0;
        for declaration in declarations {
            match *declaration {
                Declaration::InputPrimitive(input) => geometry.input = input,
                Declaration::Stream(number) => stream = number,
                Declaration::OutputTopology(output) if stream == 0 => geometry.output = output,
                Declaration::MaxOutputVertices(count) => geometry.max_vertices = count,
                Declaration::GsInstances(count) => geometry.instances = count.max(1),
                _ => {}
            }
        }
        geometry
    }
}
