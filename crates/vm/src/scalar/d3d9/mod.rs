//! Models 1 to 3.

mod arithmetic;
mod registers;
mod texture;

use std::collections::HashMap;

use weft3d_bytecode::d3d9::{Comparison, Declaration, File, Instruction, Opcode, Program, TextureKind};
use weft3d_bytecode::{Model, Profile};

use self::registers::slot;
use super::flow::{Counting, Role};
use super::lane::{Lane, Slot};
use super::{Bits, Family, float};
use crate::linkage::Register;

/// An instruction that reads one number takes the fourth selection of the swizzle.
const SCALAR: usize = 3;

/// A program of models 1 to 3.
pub(super) struct Legacy<'a> {
    profile: Profile,
    instructions: &'a [Instruction],
    /// What `def`, `defi` and `defb` give.
    definitions: HashMap<(File, u32), Bits>,
    samplers: HashMap<u32, TextureKind>,
}

/// One instruction, as one lane runs it.
struct Execution<'a, 'b> {
    program: &'a Legacy<'a>,
    instruction: &'a Instruction,
    lane: &'a mut Lane<'b>,
}

impl<'a> Legacy<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (mut definitions, mut samplers) = (HashMap::new(), HashMap::new());
        for declaration in &program.declarations {
            match *declaration {
                Declaration::Float { index, bits } => definitions.extend([((File::Const, index), bits)]),
                Declaration::Int { index, values } => {
                    definitions.insert((File::ConstInt, index), values.map(i32::cast_unsigned));
                }
                Declaration::Bool { index, value } => {
                    definitions.insert((File::ConstBool, index), [float::truth(value); 4]);
                }
                Declaration::Sampler { index, kind } => samplers.extend([(index, kind)]),
                Declaration::Varying { .. } => {}
            }
        }
        Self { profile: program.profile, instructions: &program.instructions, definitions, samplers }
    }

    fn execution<'b, 'c>(&'b self, at: usize, lane: &'b mut Lane<'c>) -> Execution<'b, 'c> {
        Execution { program: self, instruction: &self.instructions[at], lane }
    }

    /// Before `ps_1_4`, a `t#` is a temporary, apart from the texture coordinate of the same number.
    fn has_texture_temporaries(&self) -> bool {
        self.profile.is_ps_1() && self.profile.model < Model::V1_4
    }
}

impl Family for Legacy<'_> {
    fn roles(&self) -> Vec<Role> {
        let role = |instruction: &Instruction| match instruction.opcode {
            Opcode::If | Opcode::IfC => Role::If,
            Opcode::Else => Role::Else,
            Opcode::EndIf => Role::End,
            Opcode::Loop => Role::Loop(Counting::Counter),
            Opcode::Rep => Role::Loop(Counting::Repeat),
            Opcode::EndLoop | Opcode::EndRep => Role::EndLoop,
            Opcode::Break | Opcode::BreakC | Opcode::BreakP => Role::Break,
            Opcode::Call | Opcode::CallNz => Role::Call(instruction.sources[0].register.index),
            Opcode::Ret => Role::Return,
            Opcode::Label => Role::Label(instruction.sources[0].register.index),
            _ => Role::Plain,
        };
        self.instructions.iter().map(role).collect()
    }

    fn slots(&self, register: Register, is_input: bool) -> Vec<Slot> {
        match register {
            Register::D3d9(register) if is_input && register.file == File::Texture => {
                vec![registers::coordinate_slot(register.index)]
            }
            Register::D3d9(register) => vec![slot(register)],
            Register::D3d11(..) => Vec::new(),
        }
    }

    fn holds(&self, at: usize, lane: &mut Lane<'_>) -> bool {
        let mut execution = self.execution(at, lane);
        match execution.instruction.opcode {
            Opcode::If | Opcode::BreakP => execution.bits(0, SCALAR) != 0,
            Opcode::CallNz => execution.bits(1, SCALAR) != 0,
            Opcode::IfC | Opcode::BreakC => execution.compare(SCALAR),
            _ => true,
        }
    }

    fn flow_operand(&self, at: usize, lane: &mut Lane<'_>) -> Bits {
        let mut execution = self.execution(at, lane);
        let integers = execution.instruction.sources.len() - 1;
        let [count, start, step] = [0, 1, 2].map(|component| execution.bits(integers, component));
        [count.cast_signed().max(0).cast_unsigned(), start, step, 0]
    }

    fn differentiates(&self, at: usize) -> bool {
        let opcode = self.instructions[at].opcode;
        matches!(opcode, Opcode::Dsx | Opcode::Dsy) || texture::has_implicit_detail(opcode)
    }

    fn differentiated(&self, at: usize, lane: &mut Lane<'_>) -> Bits {
        let mut execution = self.execution(at, lane);
        if texture::has_implicit_detail(execution.instruction.opcode) {
            return execution.coordinates();
        }
        let mask = execution.destination().mask;
        [0, 1, 2, 3].map(|c| if mask.contains(c) { execution.bits(0, c) } else { 0 })
    }

    fn execute(&self, at: usize, lane: &mut Lane<'_>, quad: &[Bits; 4]) {
        let mut execution = self.execution(at, lane);
        match execution.instruction.opcode {
            Opcode::Nop => {}
            Opcode::Phase => execution.lose_alpha(),
            opcode if texture::is_texture_instruction(opcode) => execution.run_texture(quad),
            _ => execution.run_arithmetic(quad),
        }
    }

    fn is_paired_with_next(&self, at: usize) -> bool {
        self.instructions.get(at + 1).is_some_and(|next| next.coissue)
    }
}

impl Execution<'_, '_> {
    /// The instruction's comparison, on one component of its two sources.
    fn compare(&mut self, component: usize) -> bool {
        let (a, b) = (self.float(0, component), self.float(1, component));
        self.instruction.comparison.is_some_and(|comparison| match comparison {
            Comparison::Greater => a > b,
            Comparison::Equal => a == b,
            Comparison::GreaterEqual => a >= b,
            Comparison::Less => a < b,
            Comparison::NotEqual => a != b,
            Comparison::LessEqual => a <= b,
        })
    }
}
