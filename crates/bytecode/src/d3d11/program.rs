//! A decoded program of models 4 and 5.

use std::collections::HashMap;

use super::{Declaration, Dimension, Element, Opcode, Operand, ReturnType};
use crate::flow::{Block, Flow};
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
    /// The `printf` and `errorf` statements, in order.
    pub messages: Vec<Message>,
}

impl Program {
    /// A program with nothing in it.
    pub fn new(profile: Profile) -> Self {
        Self {
            profile,
            inputs: Vec::new(),
            outputs: Vec::new(),
            declarations: Vec::new(),
            instructions: Vec::new(),
            messages: Vec::new(),
        }
    }

    /// For each `t#`: the type of its first component, and its samples or its stride.
    pub(crate) fn resource_types(&self) -> HashMap<u32, (ReturnType, u32)> {
        let declared = self.declarations.iter().filter_map(|declaration| match *declaration {
            Declaration::Resource { slot, return_types, samples, stride, .. } => {
                Some((slot, (return_types[0], samples.max(stride))))
            }
            _ => None,
        });
        declared.collect()
    }

    /// Whether the program has statements that only a debugging device accepts.
    pub(super) fn needs_debugger(&self) -> bool {
        !self.messages.is_empty()
            || self.instructions.iter().any(|each| matches!(each.opcode, Opcode::Abort | Opcode::DebugBreak))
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

    pub(crate) fn flow(&self) -> Flow {
        let last = self.sources.last();
        match self.opcode {
            Opcode::If => Flow::Open(Block::If),
            Opcode::Loop => Flow::Open(Block::Loop),
            Opcode::Switch => Flow::Open(Block::Switch),
            Opcode::Else => Flow::Else,
            Opcode::EndIf => Flow::Close(Block::If),
            Opcode::EndLoop => Flow::Close(Block::Loop),
            Opcode::EndSwitch => Flow::Close(Block::Switch),
            Opcode::Case | Opcode::Default => Flow::Case(last.map(|value| value.literal[0])),
            Opcode::Break | Opcode::BreakC => Flow::Break,
            Opcode::Continue | Opcode::ContinueC => Flow::Continue,
            Opcode::Label => Flow::Label(last.map_or(0, Operand::number)),
            Opcode::Call | Opcode::CallC => Flow::Call(last.map_or(0, Operand::number)),
            _ => Flow::Plain,
        }
    }

    /// Every operand, in the order of bytecode and assembly.
    pub(super) fn operands(&self) -> impl Iterator<Item = &Operand> {
        self.destinations.iter().chain(&self.feedback).chain(&self.sources).chain(&self.lod_clamp)
    }

    /// Takes the operands in that order.
    pub(super) fn set_operands(&mut self, operands: Vec<Operand>, has_feedback: bool) {
        let mut operands = operands.into_iter();
        self.destinations = operands.by_ref().take(self.opcode.destination_kinds().len()).collect();
        self.feedback = if has_feedback { operands.next() } else { None };
        self.sources = operands.by_ref().take(self.opcode.source_kinds().len()).collect();
        self.lod_clamp = operands.next();
    }
}

/// HLSL's `printf` or `errorf`, which is meant for a debugger and does nothing on a device.
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    /// How many instructions stand before it.
    pub position: usize,
    /// Whether it is an `errorf`.
    pub is_error: bool,
    /// The format, as for C's `printf`.
    pub format: Vec<u8>,
    /// The values.
    pub operands: Vec<Operand>,
}

impl Message {
    /// The bytes that a listing writes as a backslash and a letter.
    pub(super) const ESCAPES: [(u8, char); 5] = [(8, 'b'), (b'\t', 't'), (b'\n', 'n'), (b'\r', 'r'), (b'\\', '\\')];
}

keywords! {
    /// The type of the result of `resinfo` or `sampleinfo`.
    InfoType {
        Float = 0 "float",
        /// Only for `resinfo`.
        RcpFloat = 1 "rcpfloat",
        Uint = 2 "uint",
    }
}
