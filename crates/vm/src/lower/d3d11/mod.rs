//! Lowers models 4 and 5: here their declarations and flow control.

mod arithmetic;
mod doubles;
mod operands;
mod resources;

use std::collections::{HashMap, HashSet};

use weft3d_bytecode::Stage;
use weft3d_bytecode::d3d11::{Declaration, Dimension, File, Instruction, Opcode, Operand, Program};

use super::OwnConstants;
use super::builder::{Builder, If, Loop, routines};
use crate::ir::{Array, Call, Condition, Label, Node, Value, Variable};
use crate::{CompileError, Options};

struct Lowering<'a> {
    b: &'a Builder<'a>,
    subroutines: HashMap<u32, &'a [Instruction]>,
    /// The dimension and the stride of each `t#`.
    resources: HashMap<u32, (Dimension, u32)>,
    /// An array for each component of the `x#` that take relative indices. The others are plain registers.
    arrays: HashMap<u32, [Array; 4]>,
    immediate: &'a [[u32; 4]],
    /// The vertices that a geometry shader receives.
    vertices: u32,
    samples: u32,
}

/// What `break` can leave.
enum Breakable {
    Loop(Loop),
    Switch(Switch),
}

/// A `switch` is a row of blocks, one for each case, which lanes skip unless they match or fall through.
struct Switch {
    end: Label,
    case: Label,
    selector: Value,
    matches_none: Value,
    has_matched: Variable,
}

pub fn lower(b: &Builder<'_>, program: &Program, options: &Options) -> Result<OwnConstants, CompileError> {
    let label = |it: &Instruction| (it.opcode == Opcode::Label).then(|| it.sources[0].number());
    let (main, subroutines) = routines(&program.instructions, label);
    let (resources, arrays) = (HashMap::new(), HashMap::new());
    let mut lowering =
        Lowering { b, subroutines, resources, arrays, immediate: &[], vertices: 1, samples: options.samples };
    let mut indexed = HashSet::new();
    for it in &program.instructions {
        it.destinations.iter().chain(&it.sources).chain(&it.lod_clamp).for_each(|it| note_indexed(it, &mut indexed));
    }
    for declaration in &program.declarations {
        match *declaration {
            Declaration::ImmediateConstantBuffer(ref registers) => lowering.immediate = registers,
            Declaration::Resource { slot, dimension, stride, .. } => {
                lowering.resources.insert(slot, (dimension, stride));
            }
            Declaration::IndexableTemp { index, elements, .. } if indexed.contains(&index) => {
                lowering.arrays.insert(index, [(); 4].map(|()| b.new_array(elements)));
            }
            Declaration::InputPrimitive(primitive) => lowering.vertices = primitive.vertices(),
            _ => {}
        }
    }
    lowering.routine(main, Condition::ALWAYS)?;
    if program.profile.stage != Stage::Geometry {
        b.write_outputs(|_, value| value);
    }
    let immediate = lowering.immediate.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect();
    Ok(OwnConstants { immediate, ..OwnConstants::default() })
}

/// Notes each `x#` that the operand reads or writes through a relative index.
fn note_indexed(operand: &Operand, indexed: &mut HashSet<u32>) {
    for relative in operand.indices.iter().filter_map(|index| index.relative.as_ref()) {
        indexed.extend((operand.file == File::IndexableTemp).then(|| operand.number()));
        note_indexed(relative, indexed);
    }
}

impl Lowering<'_> {
    /// Validation bounds the depth of calls, and so this recursion.
    fn routine(&self, body: &[Instruction], condition: Condition) -> Result<(), CompileError> {
        use Opcode::*;
        let b = self.b;
        let end = b.begin();
        if condition != Condition::ALWAYS {
            b.exit(end, condition.inverse());
        }
        let (mut ifs, mut open): (Vec<self::If>, Vec<Breakable>) = (Vec::new(), Vec::new());
        for (position, instruction) in body.iter().enumerate() {
            let condition = self.condition(instruction);
            match (instruction.opcode, open.last_mut()) {
                (Nop | Label | Abort | DebugBreak, _) => {}
                (Call | CallC, _) => {
                    let label = instruction.sources.last().map_or(0, Operand::number);
                    self.routine(self.subroutines[&label], condition)?;
                }
                (Ret | RetC, _) => b.exit(end, condition),
                (Discard, _) => _ = b.push(Node::Discard(condition)),
                (If, _) => ifs.push(b.begin_if(condition)),
                (Else, _) => b.begin_else(ifs.last_mut().expect("validated nesting")),
                (EndIf, _) => b.end_if(ifs.pop().expect("validated nesting")),
                (Loop, _) => open.push(Breakable::Loop(b.begin_loop())),
                (Switch, _) => open.push(Breakable::Switch(self.begin_switch(&body[position..]))),
                (Case | Default, Some(Breakable::Switch(switch))) => self.begin_case(switch, instruction),
                (EndLoop | EndSwitch, _) => match open.pop().expect("validated nesting") {
                    Breakable::Loop(labels) => b.end_loop(labels),
                    Breakable::Switch(switch) => [switch.case, switch.end].into_iter().for_each(|label| b.end(label)),
                },
                (Break | BreakC, Some(Breakable::Loop(labels))) => b.exit(labels.end, condition),
                (Break | BreakC, Some(Breakable::Switch(switch))) => b.exit(switch.end, condition),
                (Continue | ContinueC, _) => {
                    let turn = |open: &Breakable| if let Breakable::Loop(it) = open { Some(it.turn) } else { None };
                    b.exit(open.iter().rev().find_map(turn).expect("validated nesting"), condition);
                }
                (Emit | Cut | EmitThenCut | EmitStream | CutStream | EmitThenCutStream, _) => self.emit(instruction),
                _ => self.compute(instruction),
            }
            b.check_size()?;
        }
        b.end(end);
        Ok(())
    }

    fn compute(&self, instruction: &Instruction) {
        if instruction.opcode.row().operands.contains(['d', 'D']) {
            self.write(instruction, [self.doubles(instruction)]);
        } else if let Some(results) = self.two_results(instruction) {
            self.write(instruction, results);
        } else {
            self.write(instruction, [self.arithmetic(instruction).unwrap_or_else(|| self.resource(instruction))]);
        }
    }

    fn condition(&self, instruction: &Instruction) -> Condition {
        if instruction.opcode.tests() {
            Condition { value: self.source(instruction, 0)[0], when_zero: !instruction.nonzero }
        } else {
            Condition::ALWAYS
        }
    }

    /// `rest` starts with the `switch`.
    fn begin_switch(&self, rest: &[Instruction]) -> Switch {
        let (b, selector) = (self.b, self.source(&rest[0], 0)[0]);
        let (mut depth, mut matches) = (0, Value::ZERO);
        for instruction in rest {
            match instruction.opcode {
                Opcode::Switch => depth += 1,
                Opcode::EndSwitch if depth == 1 => break,
                Opcode::EndSwitch => depth -= 1,
                Opcode::Case if depth == 1 => matches = b.or(matches, b.ieq(selector, self.source(instruction, 0)[0])),
                _ => {}
            }
        }
        let (matches_none, has_matched) = (b.not(matches), b.new_variable(Value::ZERO));
        let (end, case) = (b.begin(), b.begin());
        b.exit(case, Condition::ALWAYS);
        Switch { end, case, selector, matches_none, has_matched }
    }

    fn begin_case(&self, switch: &mut Switch, instruction: &Instruction) {
        let b = self.b;
        b.end(switch.case);
        let matches = match instruction.opcode {
            Opcode::Case => b.ieq(switch.selector, self.source(instruction, 0)[0]),
            _ => switch.matches_none,
        };
        let enters = b.or(matches, b.get(switch.has_matched));
        switch.case = b.begin();
        b.exit(switch.case, Condition::zero(enters));
        b.set(switch.has_matched, enters);
    }

    /// Only stream 0 reaches the rasterizer.
    fn emit(&self, instruction: &Instruction) {
        if instruction.sources.first().is_some_and(|stream| stream.number() != 0) {
            return;
        }
        if !matches!(instruction.opcode, Opcode::Cut | Opcode::CutStream) {
            self.b.write_outputs(|_, value| value);
            self.b.call::<0>(Call::Emit, &[]);
        }
        if !matches!(instruction.opcode, Opcode::Emit | Opcode::EmitStream) {
            self.b.call::<0>(Call::Cut, &[]);
        }
    }
}
