//! A validated program to tokens.

use super::token::{self, PARAMETER};
use super::{Declaration, Destination, File, Instruction, Program, Register, Relative, Source};
use crate::{Mask, Profile, Stage, Swizzle};

/// The version token.
pub(crate) fn version(profile: Profile) -> u32 {
    (if profile.stage == Stage::Pixel { token::PIXEL_VERSION } else { token::VERTEX_VERSION }) << 16
        | profile.model.code()
}

/// A constant table that is too long for a comment is left out.
pub(crate) fn encode(program: &Program, constant_table: Option<Vec<u8>>) -> Vec<u8> {
    let mut encoder =
        Encoder { tokens: vec![version(program.profile)], is_model_1: program.profile.model.major() == 1 };
    if let Some(table) = constant_table.filter(|table| table.len() / 4 < 0x7fff) {
        encoder.tokens.extend([token::COMMENT | (table.len() as u32 / 4 + 1) << 16, token::CTAB]);
        encoder.tokens.extend(table.as_chunks().0.iter().copied().map(u32::from_le_bytes));
    }
    for declaration in &program.declarations {
        encoder.statement(|encoder| encoder.declaration(declaration));
    }
    for instruction in &program.instructions {
        encoder.statement(|encoder| encoder.instruction(instruction));
    }
    encoder.tokens.push(token::END);
    encoder.tokens.iter().flat_map(|token| token.to_le_bytes()).collect()
}

struct Encoder {
    tokens: Vec<u32>,
    /// Model 1 has neither length fields nor address tokens.
    is_model_1: bool,
}

impl Encoder {
    /// `operands` writes what follows the instruction token, and gives that token.
    fn statement(&mut self, operands: impl FnOnce(&mut Self) -> u32) {
        let start = self.tokens.len();
        let first = operands(self);
        let length = if self.is_model_1 { 0 } else { (self.tokens.len() - start) as u32 };
        self.tokens.insert(start, first | length << 24);
    }

    fn declaration(&mut self, declaration: &Declaration) -> u32 {
        let whole = |file, index| Destination::new(Register { file, index }, Mask::ALL);
        let (code, usage, destination, values) = match *declaration {
            Declaration::Varying { destination, semantic } => {
                let usage = semantic.map_or(0, |(usage, index)| usage.code() | index << 16);
                (token::DCL, Some(usage), destination, vec![])
            }
            Declaration::Sampler { index, kind } => {
                (token::DCL, Some(kind.code() << 27), whole(File::Sampler, index), vec![])
            }
            Declaration::Float { index, bits } => (token::DEF, None, whole(File::Const, index), bits.to_vec()),
            Declaration::Int { index, values } => {
                (token::DEFI, None, whole(File::ConstInt, index), values.map(i32::cast_unsigned).to_vec())
            }
            Declaration::Bool { index, value } => {
                (token::DEFB, None, whole(File::ConstBool, index), vec![value.into()])
            }
        };
        self.tokens.extend(usage.map(|usage| PARAMETER | usage));
        self.destination(&destination);
        self.tokens.extend(values);
        code
    }

    fn instruction(&mut self, instruction: &Instruction) -> u32 {
        if let Some(destination) = &instruction.destination {
            self.destination(destination);
        }
        instruction.predicate.iter().chain(&instruction.sources).for_each(|source| self.source(source));
        instruction.opcode.row().code
            | instruction.comparison.map_or(0, |comparison| comparison.code() << 16)
            | flag(instruction.predicate.is_some(), token::PREDICATED)
            | flag(instruction.coissue, token::COISSUE)
    }

    fn destination(&mut self, destination: &Destination) {
        let fields = destination.mask.bits() << 16
            | (u32::from(destination.shift.cast_unsigned()) & 15) << 24
            | flag(destination.saturate, token::SATURATE)
            | flag(destination.partial_precision, token::PARTIAL_PRECISION)
            | flag(destination.centroid, token::CENTROID);
        self.operand(destination.register, destination.relative, fields);
    }

    fn source(&mut self, source: &Source) {
        self.operand(source.register, source.relative, source.swizzle.bits() << 16 | source.modifier.code() << 24);
    }

    fn operand(&mut self, register: Register, relative: Option<Relative>, fields: u32) {
        self.tokens.push(token::register_bits(register) | fields | flag(relative.is_some(), token::RELATIVE));
        let (file, swizzle) = match relative {
            Some(Relative::Address(component)) if !self.is_model_1 => (File::Address, Swizzle::replicate(component)),
            Some(Relative::Loop) => (File::Loop, Swizzle::IDENTITY),
            _ => return,
        };
        self.tokens.push(token::register_bits(Register { file, index: 0 }) | swizzle.bits() << 16);
    }
}

fn flag(is_set: bool, bit: u32) -> u32 {
    if is_set { bit } else { 0 }
}
