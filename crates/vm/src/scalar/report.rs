//! What a run of the interpreter tells its caller.

use weft3d_bytecode::Mask;

use crate::Fault;

/// The result of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// One for each lane, as far as it got.
    pub invocations: Vec<Invocation>,
    /// Why the run stopped early, if it did.
    pub fault: Option<Fault>,
}

/// What one lane did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Invocation {
    /// The bits of each of [`Interpreter::outputs`](super::Interpreter::outputs).
    pub outputs: Vec<u32>,
    /// Whether the pixel was discarded.
    pub discarded: bool,
    /// What a geometry shader sent to stream 0, up to its declared maximum. A cut follows a vertex.
    pub emissions: Vec<Emission>,
    /// What may differ on a GPU; at most one of a kind for each instruction.
    pub findings: Vec<Finding>,
    /// The first instructions that the lane ran, if it was traced.
    pub steps: Vec<Step>,
    /// How many instructions it ran.
    pub instructions: u64,
}

/// One thing that a geometry shader sends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Emission {
    /// A vertex, laid out as [`Invocation::outputs`].
    Vertex(Vec<u32>),
    /// The end of a strip.
    Cut,
}

/// One instruction of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// Its position among the program's instructions.
    pub instruction: usize,
    /// One for each destination of which it wrote a component.
    pub writes: Vec<Write>,
}

/// What an instruction wrote to one register.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Write {
    /// The register as assembly names it, with relative indices resolved.
    pub register: String,
    /// The components that were written, after predication.
    pub mask: Mask,
    /// By component; 0 outside the mask.
    pub bits: [u32; 4],
    /// How to show the bits.
    pub kind: ValueKind,
}

/// How the bits of a [`Write`] are meant. For moves and loads, which have no type, this is a guess.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    /// Floats.
    Float,
    /// Signed integers.
    Int,
    /// Unsigned integers, bit patterns, and the all-ones or zero of a comparison.
    Uint,
    /// One double in x and y, and one in z and w, low word first.
    Double,
}

/// Something that works here, but may differ on a GPU.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// What sort of thing it is.
    pub kind: FindingKind,
    /// The position of the instruction to blame.
    pub instruction: usize,
    /// The registers and values involved.
    pub message: String,
}

/// The sorts of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FindingKind {
    /// The instruction reads a component that Direct3D leaves undefined.
    UndefinedRead,
    /// A `sincos` of model 2 or 3 gets an angle outside [-π, π].
    AngleOutOfRange,
    /// A `sincos` of model 2 gets other constants than `D3DSINCOSCONST1` and `D3DSINCOSCONST2`.
    SinCosConstants,
    /// The instruction is the first to make a NaN that reaches an output.
    NanOutput,
}
