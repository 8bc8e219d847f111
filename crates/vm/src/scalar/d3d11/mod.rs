//! Models 4 and 5.

mod arithmetic;
mod double;
mod registers;
mod resource;

use std::collections::HashMap;

use weft3d_bytecode::Stage;
use weft3d_bytecode::d3d11::{Declaration, Dimension, File, Instruction, Opcode, Program};

use super::flow::{Counting, Role};
use super::lane::{Lane, Slot};
use super::{Bits, Family};
use crate::linkage::Register;

/// A program of model 4 or 5.
pub(super) struct Unified<'a> {
    instructions: &'a [Instruction],
    immediate_constants: &'a [Bits],
    /// By `t#`: the dimension, and the stride of a structured buffer.
    resources: HashMap<u32, (Dimension, u32)>,
    /// By `x#`: its place among the arrays, and its length.
    arrays: HashMap<u32, (usize, u32)>,
    input_vertices: u32,
    max_output_vertices: u32,
}

/// One instruction, as one lane runs it.
struct Execution<'a, 'b> {
    program: &'a Unified<'a>,
    instruction: &'a Instruction,
    lane: &'a mut Lane<'b>,
}

impl<'a> Unified<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut unified = Self {
            instructions: &program.instructions,
            immediate_constants: &[],
            resources: HashMap::new(),
            arrays: HashMap::new(),
            input_vertices: 1,
            max_output_vertices: 0,
        };
        for (position, declaration) in program.declarations.iter().enumerate() {
            match *declaration {
                Declaration::ImmediateConstantBuffer(ref elements) => unified.immediate_constants = elements,
                Declaration::Resource { slot, dimension, stride, .. } => {
                    unified.resources.insert(slot, (dimension, stride));
                }
                Declaration::IndexableTemp { index, elements, .. } => {
                    unified.arrays.insert(index, (position, elements));
                }
                Declaration::InputPrimitive(primitive) if program.profile.stage == Stage::Geometry => {
                    unified.input_vertices = primitive.vertices();
                }
                Declaration::MaxOutputVertices(count) => unified.max_output_vertices = count,
                _ => {}
            }
        }
        unified
    }

    fn execution<'b, 'c>(&'b self, at: usize, lane: &'b mut Lane<'c>) -> Execution<'b, 'c> {
        Execution { program: self, instruction: &self.instructions[at], lane }
    }
}

impl Family for Unified<'_> {
    fn roles(&self) -> Vec<Role> {
        let role = |instruction: &Instruction| match instruction.opcode {
            Opcode::If => Role::If,
            Opcode::Else => Role::Else,
            Opcode::EndIf | Opcode::EndSwitch => Role::End,
            Opcode::Loop => Role::Loop(Counting::Never),
            Opcode::EndLoop => Role::EndLoop,
            Opcode::Switch => Role::Switch,
            Opcode::Case => Role::Case(instruction.sources[0].literal[0]),
            Opcode::Default => Role::Default,
            Opcode::Break | Opcode::BreakC => Role::Break,
            Opcode::Continue | Opcode::ContinueC => Role::Continue,
            Opcode::Call => Role::Call(instruction.sources[0].number()),
            Opcode::CallC => Role::Call(instruction.sources[1].number()),
            Opcode::Ret | Opcode::RetC => Role::Return,
            Opcode::Label => Role::Label(instruction.sources[0].number()),
            _ => Role::Plain,
        };
        self.instructions.iter().map(role).collect()
    }

    fn slots(&self, register: Register, _is_input: bool) -> Vec<Slot> {
        let Register::D3d11(file, number) = register else { return Vec::new() };
        let vertices = if file == File::Input { self.input_vertices } else { 1 };
        (0..vertices).map(|vertex| registers::slot(file, vertex, number)).collect()
    }

    fn holds(&self, at: usize, lane: &mut Lane<'_>) -> bool {
        self.execution(at, lane).holds()
    }

    fn flow_operand(&self, at: usize, lane: &mut Lane<'_>) -> Bits {
        [self.execution(at, lane).bits(0, 0); 4]
    }

    fn differentiates(&self, at: usize) -> bool {
        let opcode = self.instructions[at].opcode;
        resource::has_implicit_detail(opcode) || opcode.row().mnemonic.starts_with("deriv")
    }

    fn differentiated(&self, at: usize, lane: &mut Lane<'_>) -> Bits {
        let mut execution = self.execution(at, lane);
        if resource::has_implicit_detail(execution.instruction.opcode) {
            return execution.address();
        }
        let mask = execution.instruction.destinations[0].mask();
        [0, 1, 2, 3].map(|c| if mask.contains(c) { execution.bits(0, c) } else { 0 })
    }

    fn execute(&self, at: usize, lane: &mut Lane<'_>, quad: &[Bits; 4]) {
        let mut execution = self.execution(at, lane);
        let opcode = execution.instruction.opcode;
        let operands = opcode.row().operands;
        if execution.instruction.destinations.is_empty() {
            execution.run_effect();
        } else if operands.contains('t') {
            execution.run_resource(quad);
        } else if operands.contains(['D', 'd']) {
            execution.run_double();
        } else {
            execution.run_arithmetic(quad);
        }
    }
}

impl Execution<'_, '_> {
    fn holds(&mut self) -> bool {
        !self.instruction.opcode.tests() || (self.bits(0, 0) != 0) == self.instruction.nonzero
    }

    /// The instructions that write no register. Only stream 0 leads anywhere.
    fn run_effect(&mut self) {
        use Opcode::*;
        let opcode = self.instruction.opcode;
        if opcode == Discard {
            if self.holds() {
                self.lane.discard();
            }
        } else if self.instruction.sources.first().is_none_or(|stream| stream.number() == 0) {
            if matches!(opcode, Emit | EmitStream | EmitThenCut | EmitThenCutStream) {
                self.lane.emit(self.program.max_output_vertices);
            }
            if matches!(opcode, Cut | CutStream | EmitThenCut | EmitThenCutStream) {
                self.lane.cut();
            }
        }
    }
}
