//! A decoded program of models 4 and 5.

use super::{Declaration, Dimension, Element, Opcode, Operand, ReturnType};
use crate::keyword::keywords;
use crate::{Mask, Profile};

/// A program of models 4 and 5.
#[derive(Clone, Debug, PartialEq)]
pub struct Program {
    /// The stage and the model.
    pub profile: Profile,
    /// The input signature. It may have elements that the program does not declare.
    pub inputs: Vec<Element>,
    /// The output signature.
    pub outputs: Vec<Element>,
    /// The declarations, in order.
    pub declarations: Vec<Declaration>,
    /// The instructions, in order.
    pub instructions: Vec<Instruction>,
}

impl Program {
    /// A program with nothing in it.
    pub fn new(profile: Profile) -> Self {
        Self { profile, inputs: Vec::new(), outputs: Vec::new(), declarations: Vec::new(), instructions: Vec::new() }
    }
}

/// An instruction.
#[derive(Clone, Debug, PartialEq)]
pub struct Instruction {
    /// The operation.
    pub opcode: Opcode,
    /// As many as [`Opcode::destination_kinds`] has letters.
    pub destinations: Vec<Operand>,
    /// As many as [`Opcode::source_kinds`] has letters.
    pub sources: Vec<Operand>,
    /// `_sat`. Only where the result is a float, a double or of any type.
    pub saturate: bool,
    /// `_nz` and not `_z`, where the opcode [tests](Opcode::tests).
    pub nonzero: bool,
    /// The type of what `resinfo` and `sampleinfo` give.
    pub info_type: InfoType,
    /// `_aoffimmi`: texels added to the address, each -8 to 7.
    pub offset: Option<[i8; 3]>,
    /// `_cl` on `sample`, `sample_b`, `sample_c` and `sample_d`: one float, the lowest level of detail to use.
    pub lod_clamp: Option<Operand>,
    /// `_s`: a destination for an opaque status, which only `check_access_fully_mapped` reads. It may stay unwritten.
    pub feedback: Option<Operand>,
    /// The components that a driver may not refactor.
    pub precise: Mask,
    /// Model 5 repeats the resource's dimension and stride here. The declaration is what counts.
    pub dimension: Option<(Dimension, u32)>,
    /// Model 5 repeats the resource's types here. The declaration is what counts.
    pub return_types: Option<[ReturnType; 4]>,
}

impl Instruction {
    /// An instruction with no suffix.
    pub fn new(opcode: Opcode, destinations: Vec<Operand>, sources: Vec<Operand>) -> Self {
        Self {
            opcode,
            destinations,
            sources,
            saturate: false,
            nonzero: false,
            info_type: InfoType::Float,
            offset: None,
            lod_clamp: None,
            feedback: None,
            precise: Mask::NONE,
            dimension: None,
            return_types: None,
        }
    }

    /// Every operand, in the order of bytecode and assembly.
    pub(super) fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.destinations.iter().chain(&self.feedback).chain(&self.sources).chain(&self.lod_clamp)
    }

    /// Takes [`Opcode::operand_count`] operands in that order.
    pub(super) fn set_operands(&mut self, operands: Vec<Operand>, has_feedback: bool) {
        let mut operands = operands.into_iter();
        self.destinations = operands.by_ref().take(self.opcode.destination_kinds().len()).collect();
        self.feedback = if has_feedback { operands.next() } else { None };
        self.sources = operands.by_ref().take(self.opcode.source_kinds().len()).collect();
        self.lod_clamp = operands.next();
    }
}

keywords! {
    /// The type of the result of `resinfo` or `sampleinfo`.
    InfoType {
        Float = 0 "float",
        /// Only for `resinfo`.
        RcpFloat = 1 "rcpFloat",
        Uint = 2 "uint",
    }
}
