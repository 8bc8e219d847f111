//! A decoded program of models 1 to 3.

use super::{Opcode, Register};
use crate::flow::{Block, Flow};
use crate::keyword::keywords;
use crate::{Mask, Profile, Swizzle};

/// A program of models 1 to 3.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    /// The stage and the model.
    pub profile: Profile,
    /// `dcl`, `def`, `defi` and `defb`, in order. Of two definitions of one register, the later holds.
    pub declarations: Vec<Declaration>,
    /// Everything else, in order.
    pub instructions: Vec<Instruction>,
}

/// A statement that does not execute.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Declaration {
    /// `dcl` of an input or an output. [`Program::inputs`] and [`Program::outputs`] give the whole picture.
    Varying {
        /// The register, its components, and `_pp` and `_centroid`.
        destination: Destination,
        /// The usage and its index. Model 2 pixel shaders, `vPos` and `vFace` have none.
        semantic: Option<(Usage, u32)>,
    },
    /// `dcl_2d`, `dcl_cube` or `dcl_volume`.
    Sampler {
        /// The `s#`.
        index: u32,
        /// What is bound there.
        kind: TextureKind,
    },
    /// `def`.
    Float {
        /// The `c#`.
        index: u32,
        /// The bits of the four floats.
        bits: [u32; 4],
    },
    /// `defi`.
    Int {
        /// The `i#`.
        index: u32,
        /// The four integers.
        values: [i32; 4],
    },
    /// `defb`.
    Bool {
        /// The `b#`.
        index: u32,
        /// The value.
        value: bool,
    },
}

/// An instruction.
#[derive(Clone, Debug, PartialEq)]
pub struct Instruction {
    /// The operation.
    pub opcode: Opcode,
    /// Present when the opcode [compares](Opcode::compares).
    pub comparison: Option<Comparison>,
    /// `+`: runs together with the instruction before it. Only in `ps_1_x`, and never twice in a row.
    pub coissue: bool,
    /// `(p0.x)` or `(!p0)`. Only on instructions that have a destination.
    pub predicate: Option<Source>,
    /// Present when the opcode [has one](Opcode::has_destination).
    pub destination: Option<Destination>,
    /// As many as [`Opcode::source_kinds`] has letters.
    pub sources: Vec<Source>,
}

impl Instruction {
    pub(crate) fn flow(&self) -> Flow {
        let label = self.sources.first().map_or(0, |source| source.register.index);
        match self.opcode {
            Opcode::If | Opcode::IfC => Flow::Open(Block::If),
            Opcode::Loop => Flow::Open(Block::Loop),
            Opcode::Rep => Flow::Open(Block::Rep),
            Opcode::Else => Flow::Else,
            Opcode::EndIf => Flow::Close(Block::If),
            Opcode::EndLoop => Flow::Close(Block::Loop),
            Opcode::EndRep => Flow::Close(Block::Rep),
            Opcode::Break | Opcode::BreakC | Opcode::BreakP => Flow::Break,
            Opcode::Ret => Flow::FinalReturn,
            Opcode::Label => Flow::Label(label),
            Opcode::Call | Opcode::CallNz => Flow::Call(label),
            _ => Flow::Plain,
        }
    }
}

/// The register that an instruction writes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Destination {
    /// The register.
    pub register: Register,
    /// Only on `o#`, and only `aL`.
    pub relative: Option<Relative>,
    /// The components that are written.
    pub mask: Mask,
    /// The result is multiplied by two to this power, -3 to 3, before saturation. Only in `ps_1_x`.
    pub shift: i8,
    /// `_sat`
    pub saturate: bool,
    /// `_pp`
    pub partial_precision: bool,
    /// `_centroid`
    pub centroid: bool,
}

impl Destination {
    /// A destination with no modifier.
    pub fn new(register: Register, mask: Mask) -> Self {
        Self { register, relative: None, mask, shift: 0, saturate: false, partial_precision: false, centroid: false }
    }
}

/// A register that an instruction reads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Source {
    /// The register.
    pub register: Register,
    /// Only on `c#` and `v#`.
    pub relative: Option<Relative>,
    /// The swizzle. An instruction that reads one number takes the fourth selection, so no swizzle means `.w`.
    pub swizzle: Swizzle,
    /// The modifier.
    pub modifier: SourceModifier,
}

impl Source {
    /// A source with no swizzle and no modifier.
    pub fn new(register: Register) -> Self {
        Self { register, relative: None, swizzle: Swizzle::IDENTITY, modifier: SourceModifier::None }
    }
}

/// What is added to a register's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relative {
    /// This component of `a0`.
    Address(usize),
    /// `aL`
    Loop,
}

keywords! {
    /// What is done to a source before use. The word shows it on a register `r`.
    SourceModifier {
        None = 0 "r",
        Negate = 1 "-r",
        /// r - 0.5
        Bias = 2 "r_bias",
        BiasNegate = 3 "-r_bias",
        /// 2 (r - 0.5)
        Sign = 4 "r_bx2",
        SignNegate = 5 "-r_bx2",
        Complement = 6 "1-r",
        X2 = 7 "r_x2",
        X2Negate = 8 "-r_x2",
        /// x and y over z. Only on `texld` and `texcrd` of `ps_1_4`.
        DivideZ = 9 "r_dz",
        /// x and y over w. Only on `texld` and `texcrd` of `ps_1_4`.
        DivideW = 10 "r_dw",
        Abs = 11 "r_abs",
        AbsNegate = 12 "-r_abs",
        /// Only on `b#` and `p0`, which take no other modifier.
        Not = 13 "!r",
    }
}

impl SourceModifier {
    /// What stands before the register's name, and what after it.
    pub(super) fn affixes(self) -> (&'static str, &'static str) {
        self.word().split_once('r').unwrap_or_default()
    }

    /// The modifier that gives the opposite value, if there is one.
    pub(super) fn negated(self) -> Option<Self> {
        let (prefix, suffix) = self.affixes();
        let opposite = ["", "-"].get(["-", ""].iter().position(|&sign| sign == prefix)?)?;
        Self::ALL.iter().copied().find(|other| other.affixes() == (opposite, suffix))
    }
}

keywords! {
    /// The test of `if_*`, `break_*` and `setp_*`.
    Comparison {
        Greater = 1 "gt",
        Equal = 2 "eq",
        GreaterEqual = 3 "ge",
        Less = 4 "lt",
        NotEqual = 5 "ne",
        LessEqual = 6 "le",
    }
}

keywords! {
    /// The meaning of an input or an output (`D3DDECLUSAGE`). In upper case, the word is the HLSL semantic.
    Usage {
        Position = 0 "position",
        BlendWeight = 1 "blendweight",
        BlendIndices = 2 "blendindices",
        Normal = 3 "normal",
        PointSize = 4 "psize",
        TexCoord = 5 "texcoord",
        Tangent = 6 "tangent",
        Binormal = 7 "binormal",
        TessFactor = 8 "tessfactor",
        PositionT = 9 "positiont",
        Color = 10 "color",
        Fog = 11 "fog",
        Depth = 12 "depth",
        Sample = 13 "sample",
    }
}

keywords! {
    /// The kind of texture behind a sampler.
    TextureKind {
        /// Whatever is bound, as always in `ps_1_x`.
        Unknown = 0 "unknown",
        Flat = 2 "2d",
        Cube = 3 "cube",
        Volume = 4 "volume",
    }
}
