//! What the debugger tells of one invocation.

use weft3d_vm::Port;
use weft3d_vm::scalar::{self, Emission, ValueKind};

use crate::shader::Signature;
use crate::{Scalar, Shader, Stage};

/// One run of a shader, instruction by instruction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Invocation {
    /// The inputs of a vertex or pixel shader, by semantic.
    pub inputs: Vec<Value>,
    /// The outputs of a vertex or pixel shader, by semantic.
    pub outputs: Vec<Value>,
    /// The outputs of each vertex that a geometry shader emitted.
    pub vertices: Vec<Vec<Value>>,
    /// For each strip that a geometry shader cut, how many vertices it had emitted by then.
    pub cuts: Vec<usize>,
    /// Whether a pixel shader discarded its pixel.
    pub discarded: bool,
    /// The instructions that ran, up to the first 100,000.
    pub steps: Vec<Step>,
    /// How many ran in all.
    pub instructions: u64,
    /// What works here but may differ on a GPU.
    pub findings: Vec<Finding>,
}

/// One instruction of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Its position among the shader's instructions, from 0.
    pub instruction: usize,
    /// Its listing.
    pub text: String,
    /// The registers that it wrote.
    pub writes: Vec<Value>,
}

/// Some components of a register or an output.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Value {
    /// The register or the semantic.
    pub name: String,
    /// The components that have a value, with x in the lowest bit.
    pub mask: u8,
    /// By component; 0 outside the mask.
    pub bits: [u32; 4],
    /// How the bits are meant. For moves and loads, which have no type, this is a guess.
    pub scalar: Scalar,
}

impl Value {
    /// The bits as floats.
    pub fn floats(&self) -> [f32; 4] {
        self.bits.map(f32::from_bits)
    }
}

/// Something that works here, but may differ on a GPU.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What sort of thing it is.
    pub kind: FindingKind,
    /// The name of the shader.
    pub shader: String,
    /// The shader's stage.
    pub stage: Stage,
    /// The position of the instruction to blame, from 0.
    pub instruction: usize,
    /// Its line, from 1, if the shader was read from assembly text.
    pub line: Option<usize>,
    /// Its listing.
    pub text: String,
    /// The registers and values involved.
    pub message: String,
    /// In a pass, the first draw in which it was seen, from 0.
    pub draw: Option<usize>,
    /// In a pass, a pixel at which a pixel shader did it.
    pub pixel: Option<[u32; 2]>,
}

/// The sorts of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The instruction reads a component that Direct3D leaves undefined.
    UndefinedRead,
    /// A `sincos` of model 2 or 3 gets an angle outside [-π, π].
    AngleOutOfRange,
    /// A `sincos` of model 2 gets other constants than `D3DSINCOSCONST1` and `D3DSINCOSCONST2`.
    SincosConstants,
    /// The instruction is the first to make a NaN that reaches an output.
    NanOutput,
}

impl Invocation {
    /// `inputs` holds the bits of `input_ports`; the run's outputs are those of `output_ports`.
    pub(super) fn new(
        shader: &Shader,
        input_ports: &[Port],
        inputs: &[u32],
        output_ports: &[Port],
        run: scalar::Invocation,
    ) -> Self {
        let [input_names, output_names] = shader.signatures();
        let (mut vertices, mut cuts) = (Vec::new(), Vec::new());
        for emission in &run.emissions {
            match emission {
                Emission::Vertex(bits) => vertices.push(values(output_names, output_ports, bits)),
                Emission::Cut => cuts.push(vertices.len()),
            }
        }
        let (inputs, outputs) = match shader.stage() {
            Stage::Geometry => Default::default(),
            _ => (values(input_names, input_ports, inputs), values(output_names, output_ports, &run.outputs)),
        };
        Self {
            inputs,
            outputs,
            vertices,
            cuts,
            discarded: run.discarded,
            steps: run.steps.into_iter().map(|step| Step::new(shader, step)).collect(),
            instructions: run.instructions,
            findings: run.findings.into_iter().map(|finding| Finding::new(shader, finding)).collect(),
        }
    }
}

fn values(signature: &Signature, ports: &[Port], bits: &[u32]) -> Vec<Value> {
    let mut values = Vec::new();
    for (parameter, links) in signature.parameters.iter().zip(&signature.links) {
        let mut value = Value { name: parameter.name(), mask: 0, bits: [0; 4], scalar: parameter.scalar };
        for link in links {
            if let Some(index) = ports.iter().position(|port| link.serves(port)) {
                value.mask |= 1 << link.position;
                value.bits[link.position] = link.shader_bits(bits[index]);
            }
        }
        values.extend(Some(value).filter(|value| value.mask != 0));
    }
    values
}

impl Step {
    fn new(shader: &Shader, step: scalar::Step) -> Self {
        let value = |write: scalar::Write| {
            let scalar = match write.kind {
                ValueKind::Float => Scalar::Float,
                ValueKind::Int => Scalar::Int,
                ValueKind::Uint => Scalar::Uint,
                ValueKind::Double => Scalar::Double,
            };
            Value { name: write.register, mask: write.mask.bits() as u8, bits: write.bits, scalar }
        };
        let text = shader.validated().instruction_text(step.instruction);
        Self { instruction: step.instruction, text, writes: step.writes.into_iter().map(value).collect() }
    }
}

impl Finding {
    pub(super) fn new(shader: &Shader, scalar::Finding { kind, instruction, message }: scalar::Finding) -> Self {
        Self {
            kind: match kind {
                scalar::FindingKind::UndefinedRead => FindingKind::UndefinedRead,
                scalar::FindingKind::AngleOutOfRange => FindingKind::AngleOutOfRange,
                scalar::FindingKind::SinCosConstants => FindingKind::SincosConstants,
                scalar::FindingKind::NanOutput => FindingKind::NanOutput,
            },
            shader: shader.name().to_owned(),
            stage: shader.stage(),
            instruction,
            line: shader.validated().source_line(instruction),
            text: shader.validated().instruction_text(instruction),
            message,
            draw: None,
            pixel: None,
        }
    }
}
