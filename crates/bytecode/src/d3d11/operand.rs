//! The operands of models 4 and 5.

use crate::error::{Error, Result};
use crate::keyword::keywords;
use crate::{Mask, Swizzle};

keywords! {
    /// A register file.
    File {
        Temp = 0 "r",
        /// One index, or in a geometry shader two: the vertex, then the register.
        Input = 1 "v",
        Output = 2 "o",
        /// Two indices: the array, then the element.
        IndexableTemp = 3 "x",
        /// A literal of 32-bit values.
        Immediate32 = 4 "l",
        /// A literal of doubles.
        Immediate64 = 5 "d",
        Sampler = 6 "s",
        Resource = 7 "t",
        /// Two indices: the buffer, then the element.
        ConstantBuffer = 8 "cb",
        ImmediateConstantBuffer = 9 "icb",
        Label = 10 "label",
        PrimitiveId = 11 "vPrim",
        Depth = 12 "oDepth",
        Null = 13 "null",
        Rasterizer = 14 "rasterizer",
        CoverageOut = 15 "oMask",
        Stream = 16 "m",
        CoverageIn = 35 "vCoverage",
        GsInstanceId = 37 "vGSInstanceID",
        DepthGreaterEqual = 38 "oDepthGE",
        DepthLessEqual = 39 "oDepthLE",
    }
}

impl File {
    /// Whether this is a single register with one component and no number.
    pub fn is_scalar(self) -> bool {
        use File::*;
        matches!(
            self,
            PrimitiveId | Depth | CoverageOut | CoverageIn | GsInstanceId | DepthGreaterEqual | DepthLessEqual
        )
    }

    /// Whether a number follows the name without brackets.
    pub(super) fn is_numbered(self) -> bool {
        use File::*;
        matches!(self, Temp | Input | Output | IndexableTemp | Sampler | Resource | ConstantBuffer | Label | Stream)
    }
}

keywords! {
    /// The least precision that a value needs. Computing with 32 bits is always right.
    Precision {
        Default = 0 "def32",
        Float16 = 1 "min16f",
        Float10 = 2 "min2_8f",
        Int16 = 4 "min16i",
        Uint16 = 5 "min16u",
    }
}

/// How an operand names components. [`Operand::mask`] and [`Operand::swizzle`] cover every case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    /// The operand has no components.
    None,
    /// The operand has one component, which acts as x.
    Scalar,
    /// Some of four components.
    Mask(Mask),
    /// A swizzle of four components.
    Swizzle(Swizzle),
    /// One of four components.
    Select(usize),
}

/// A register number or an element: a fixed part, plus a register's value with wrapping.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Index {
    /// The fixed part.
    pub offset: u32,
    /// A value whose first selected component is added. It has no modifier, but may have relative indices itself.
    pub relative: Option<Box<Operand>>,
}

impl From<u32> for Index {
    fn from(offset: u32) -> Self {
        Self { offset, relative: None }
    }
}

/// A destination or a source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Operand {
    /// The register file.
    pub file: File,
    /// None, one or two. Only `v`, `o`, `icb` and the elements of `x#` and `cb#` take relative ones.
    pub indices: Vec<Index>,
    /// The components.
    pub selection: Selection,
    /// `-`, after `abs`: two's complement for integer instructions, else a change of the sign bit.
    pub negate: bool,
    /// `|r0|`. Never on an integer operand.
    pub abs: bool,
    /// A hint.
    pub precision: Precision,
    /// A literal's words; a single value is repeated. A double takes two, the low one first.
    pub literal: [u32; 4],
}

impl Operand {
    /// A register with fixed indices and no modifier.
    pub fn new(file: File, indices: &[u32], selection: Selection) -> Self {
        let indices = indices.iter().map(|&index| index.into()).collect();
        Self { file, indices, selection, negate: false, abs: false, precision: Precision::Default, literal: [0; 4] }
    }

    /// The fixed part of the first index, or 0 if there is no index.
    pub fn number(&self) -> u32 {
        self.indices.first().map_or(0, |index| index.offset)
    }

    /// The components that a destination writes: none for `null`, x for `oDepth` and `oMask`.
    pub fn mask(&self) -> Mask {
        match self.selection {
            _ if self.file == File::Null => Mask::NONE,
            Selection::None | Selection::Scalar => Mask::X,
            Selection::Mask(mask) => mask,
            Selection::Swizzle(_) => Mask::ALL,
            Selection::Select(component) => Mask::single(component),
        }
    }

    /// The swizzle of a source. An instruction that reads one number takes the first selection.
    pub fn swizzle(&self) -> Swizzle {
        match self.selection {
            _ if self.is_literal() => Swizzle::IDENTITY,
            Selection::None | Selection::Scalar => Swizzle::replicate(0),
            Selection::Mask(_) => Swizzle::IDENTITY,
            Selection::Swizzle(swizzle) => swizzle,
            Selection::Select(component) => Swizzle::replicate(component),
        }
    }

    /// Whether the value is in [`literal`](Self::literal).
    pub fn is_literal(&self) -> bool {
        matches!(self.file, File::Immediate32 | File::Immediate64)
    }

    /// Gives a literal one value or four words.
    pub(super) fn set_literal(&mut self, words: &[u32]) {
        self.literal = std::array::from_fn(|component| words[component % words.len()]);
        self.selection = if words.len() == 4 { Selection::Swizzle(Swizzle::IDENTITY) } else { Selection::Scalar };
    }

    /// The words that bytecode stores for a literal; none for a register.
    pub(super) fn literal_words(&self) -> &[u32] {
        match (self.file, self.selection) {
            (File::Immediate32, Selection::Scalar) => &self.literal[..1],
            (File::Immediate64, Selection::Scalar) => &self.literal[..2],
            (File::Immediate32 | File::Immediate64, _) => &self.literal,
            _ => &[],
        }
    }

    /// The indices of an operand that must be a register of `file` with `N` fixed ones.
    pub(super) fn fixed_indices<const N: usize>(&self, file: File) -> Result<[u32; N]> {
        if self.file != file || self.indices.len() != N || self.indices.iter().any(|index| index.relative.is_some()) {
            return Err(Error::malformed(format!("expected a register like {file}0{}", "[1]".repeat(N - 1))));
        }
        Ok(std::array::from_fn(|position| self.indices[position].offset))
    }
}
