//! Operations that run out of line, on whole rows: the bulky, the rare and those with side effects.

use weft3d_texture::SizeAs;

use super::{Op, Table};

/// The number of an array of scalars that each lane has for itself. It starts as zeros.
pub type Array = usize;

/// A `t#` and an `s#`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureSlots {
    pub resource: u8,
    pub sampler: u8,
}

/// Where a sample's level of detail comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LodSource {
    Implicit,
    Bias,
    Explicit,
    Zero,
    Gradients,
}

/// Each double is two arguments or results, the low word first.
#[derive(Clone, Copy, Debug)]
pub enum DoubleOp {
    Add,
    Mul,
    Div,
    Fma,
    Min,
    Max,
    Saturate,
    Eq,
    Ne,
    Lt,
    Ge,
    ToFloat,
    ToInt,
    ToUint,
    FromFloat,
    FromInt,
    FromUint,
}

/// Each comment lists the arguments. Those left off the end are 0.
#[derive(Clone, Copy, Debug)]
pub enum Call {
    /// Four coordinates, the reference, then the bias, the level, or three gradients along x and three along y.
    Sample {
        slots: TextureSlots,
        lod: LodSource,
        offset: [i8; 3],
        compares: bool,
    },
    /// Four coordinates, the reference and two offsets.
    Gather {
        slots: TextureSlots,
        channel: u8,
        offset: [i8; 2],
        compares: bool,
        lane_offsets: bool,
    },
    /// Three coordinates.
    Lod(TextureSlots),
    /// Three coordinates, and the mip level or the sample.
    Load {
        resource: u8,
        offset: [i8; 3],
    },
    /// The mip level.
    Size {
        resource: u8,
        array: bool,
        size_as: SizeAs,
    },
    /// The sample, and the number of samples, which is the same in every lane.
    SamplePosition,
    /// The element.
    LoadTyped {
        resource: u8,
    },
    /// The index.
    Constants(Table),
    /// The element. Outside the array, it gives 0.
    ArrayLoad(Array),
    /// The element and the value. Outside the array, it does nothing.
    ArrayStore(Array),
    /// The words of the operands.
    Double(DoubleOp),
    /// The operands of an operation that has no vector form.
    EachLane(Op),
    Emit,
    Cut,
}

impl Call {
    pub fn takes_derivatives(self) -> bool {
        matches!(self, Self::Lod(_) | Self::Sample { lod: LodSource::Implicit | LodSource::Bias, .. })
    }

    pub fn reads_resource(self) -> bool {
        use Call::*;
        matches!(self, Sample { .. } | Gather { .. } | Lod(_) | Load { .. } | Size { .. } | LoadTyped { .. })
    }

    /// Roughly how many arithmetic operations take as long.
    pub fn cost(self) -> u32 {
        match self {
            Self::Sample { .. } | Self::Gather { .. } | Self::Double(_) => 128,
            _ => 64,
        }
    }
}
