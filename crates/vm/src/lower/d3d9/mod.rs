//! Lowers models 1 to 3: here their declarations and flow control.

mod arithmetic;
mod operands;
mod textures;

use std::collections::{BTreeMap, HashMap};

use weft3d_bytecode::Profile;
use weft3d_bytecode::d3d9::{Declaration, File, Instruction, Opcode, Program, Source};

use super::OwnConstants;
use super::builder::{Builder, If, Loop, Vector, routines};
use crate::CompileError;
use crate::ir::{Condition, Node, Op, State, Value, Variable};
use crate::linkage::Register;

struct Lowering<'a> {
    b: &'a Builder<'a>,
    profile: Profile,
    subroutines: HashMap<u32, &'a [Instruction]>,
    floats: BTreeMap<u32, [u32; 4]>,
    integers: HashMap<u32, [i32; 4]>,
    booleans: HashMap<u32, bool>,
    /// The `aL` of each open `loop`, those of callers included.
    counters: Vec<Variable>,
    /// The rows of a `texm3x*` matrix product so far.
    pads: Vec<Value>,
}

struct CountedLoop {
    labels: Loop,
    /// The `aL` of a `loop`, and what each turn adds to it.
    counter: Option<(Variable, Value)>,
}

pub fn lower(b: &Builder<'_>, program: &Program) -> Result<OwnConstants, CompileError> {
    let label = |it: &Instruction| (it.opcode == Opcode::Label).then(|| it.sources[0].register.index);
    let (main, subroutines) = routines(&program.instructions, label);
    let mut lowering = Lowering {
        b,
        profile: program.profile,
        subroutines,
        floats: BTreeMap::new(),
        integers: HashMap::new(),
        booleans: HashMap::new(),
        counters: Vec::new(),
        pads: Vec::new(),
    };
    for declaration in &program.declarations {
        match *declaration {
            Declaration::Float { index, bits } => _ = lowering.floats.insert(index, bits),
            Declaration::Int { index, values } => _ = lowering.integers.insert(index, values),
            Declaration::Bool { index, value } => _ = lowering.booleans.insert(index, value),
            Declaration::Varying { .. } | Declaration::Sampler { .. } => {}
        }
    }
    lowering.routine(main, Condition::ALWAYS)?;
    b.write_outputs(|register, value| match register {
        Register::D3d9(register) if register.file == File::AttributeOut => b.unary(Op::Saturate, value),
        _ => value,
    });

    let is_relative = |source: &Source| source.register.file == File::Const && source.relative.is_some();
    let has_relative = program.instructions.iter().flat_map(|instruction| &instruction.sources).any(is_relative);
    Ok(OwnConstants { definitions: if has_relative { lowering.floats } else { BTreeMap::new() }, immediate: vec![] })
}

impl Lowering<'_> {
    /// Validation bounds the depth of calls, and so this recursion.
    fn routine(&mut self, body: &[Instruction], condition: Condition) -> Result<(), CompileError> {
        let b = self.b;
        let end = b.begin();
        if condition != Condition::ALWAYS {
            b.exit(end, condition.inverse());
        }
        let (mut ifs, mut loops): (Vec<If>, Vec<CountedLoop>) = (Vec::new(), Vec::new());
        let mut instructions = body.iter().peekable();
        while let Some(instruction) = instructions.next() {
            match instruction.opcode {
                Opcode::Nop | Opcode::Phase | Opcode::Label => {}
                Opcode::Call | Opcode::CallNz => {
                    let body = self.subroutines[&instruction.sources[0].register.index];
                    self.routine(body, self.condition(instruction))?;
                }
                Opcode::Ret => b.exit(end, Condition::ALWAYS),
                Opcode::If | Opcode::IfC => ifs.push(b.begin_if(self.condition(instruction))),
                Opcode::Else => b.begin_else(ifs.last_mut().expect("validated nesting")),
                Opcode::EndIf => b.end_if(ifs.pop().expect("validated nesting")),
                Opcode::Loop | Opcode::Rep => loops.push(self.begin_loop(instruction)),
                Opcode::EndLoop | Opcode::EndRep => self.end_loop(loops.pop().expect("validated nesting")),
                Opcode::Break | Opcode::BreakC | Opcode::BreakP => {
                    b.exit(loops.last().expect("validated nesting").labels.end, self.condition(instruction));
                }
                _ => {
                    // A co-issued pair reads before either writes.
                    let pair = [Some(instruction), instructions.next_if(|next| next.coissue)];
                    let results = pair.map(|it| it.and_then(|it| Some((it, self.result(it)?))));
                    results.into_iter().flatten().for_each(|(instruction, result)| self.write(instruction, result));
                }
            }
            b.check_size()?;
        }
        b.end(end);
        Ok(())
    }

    /// What an instruction writes to its destination, if anything.
    fn result(&mut self, instruction: &Instruction) -> Option<Vector> {
        match self.arithmetic(instruction) {
            Some(result) => Some(self.scaled(instruction, result)),
            None => self.texture(instruction),
        }
    }

    fn condition(&self, instruction: &Instruction) -> Condition {
        let scalar = |source| self.source(source)[3];
        match (instruction.opcode, instruction.sources.as_slice()) {
            (Opcode::IfC | Opcode::BreakC, [a, b]) => {
                Condition::nonzero(self.compare(instruction, scalar(a), scalar(b)))
            }
            (Opcode::If | Opcode::BreakP | Opcode::CallNz, [.., flag]) => Condition::nonzero(scalar(flag)),
            _ => Condition::ALWAYS,
        }
    }

    fn begin_loop(&mut self, instruction: &Instruction) -> CountedLoop {
        let b = self.b;
        let source = instruction.sources.last().expect("a validated loop has its i#");
        let index = source.register.index;
        let [count, start, step, _] = source.swizzle.to_array().map(|component| match self.integers.get(&index) {
            Some(values) => b.bits(values[component] as u32),
            None => b.push(Node::State(State::Integer { index: index as u16, component: component as u8 })),
        });
        let counter = (instruction.opcode == Opcode::Loop).then(|| (b.new_variable(start), step));
        self.counters.extend(counter.map(|(variable, _)| variable));
        let left = b.new_variable(b.binary(Op::IMax, count, Value::ZERO));
        let labels = b.begin_loop();
        b.exit(labels.end, Condition::zero(b.get(left)));
        b.set(left, b.iadd(b.get(left), b.bits(u32::MAX)));
        CountedLoop { labels, counter }
    }

    fn end_loop(&mut self, open: CountedLoop) {
        if let Some((variable, step)) = open.counter {
            self.b.set(variable, self.b.iadd(self.b.get(variable), step));
            self.counters.pop();
        }
        self.b.end_loop(open.labels);
    }
}
