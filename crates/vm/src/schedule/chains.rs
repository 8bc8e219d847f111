//! Orders straight-line operations into chains through the accumulator, so that few values are ever stored.

use weft3d_simd::math::{ORDINARY_ANGLE, PRINCIPAL_ANGLE};

use super::Scheduler;
use crate::code::{Instruction, NO_ROW, Opcode, Step};
use crate::ir::{Array, Node, Op, Value};

/// Operations that are reordered together. It bounds the recursion here, and how much reordering lengthens lifetimes.
const WINDOW: usize = 192;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Progress {
    #[default]
    Done,
    /// In the window, where nothing reads it.
    Root,
    /// In the window, where something reads it.
    Operand,
}

/// What the accumulator holds.
#[derive(Clone, Copy)]
pub struct Held {
    value: Value,
    /// The uses still to come of a value that is not in its row yet.
    unserved: u32,
}

impl Scheduler<'_> {
    /// Puts off an operation until something needs its result, or the stretch ends.
    pub(super) fn defer(&mut self, value: Value) {
        for &operand in self.graph.operands(value) {
            self.note_reader(operand);
        }
        self.progress[value] = Progress::Root;
        self.window.push(value);
        if self.window.len() == WINDOW {
            self.compute_roots();
        }
    }

    /// Leaves a deferred value for a later [`Self::load`] to compute.
    pub(super) fn note_reader(&mut self, value: Value) {
        if self.is_deferred(value) {
            self.progress[value] = Progress::Operand;
        }
    }

    pub(super) fn compute_roots(&mut self) {
        self.early_results = 0;
        for value in std::mem::take(&mut self.window) {
            if self.progress[value] == Progress::Root {
                self.compute(value);
            }
        }
    }

    /// Ends the stretch of instructions, with every value in its row.
    pub(super) fn flush(&mut self) {
        self.compute_roots();
        self.end_stretch();
    }

    /// Ends the stretch with only `needed` sure to be in their rows. What is still deferred can join the chains that
    /// follow a call, and so is stored less often.
    pub(super) fn flush_only(&mut self, needed: impl Iterator<Item = Value>) {
        needed.for_each(|value| self.compute(value));
        self.end_stretch();
    }

    fn end_stretch(&mut self) {
        self.spill();
        self.held = None;
        let stretch = self.stretch_start..self.code.instructions.len();
        self.stretch_start = stretch.end;
        if !stretch.is_empty() {
            self.code.steps.push(Step::Lanes(self.code.stretches.len()));
            self.code.stretches.push(stretch);
        }
    }

    /// Brings a value into the accumulator for one use that leaves it there.
    pub(super) fn load(&mut self, value: Value) {
        self.compute(value);
        if !self.holds(value) {
            self.spill();
            self.emit_with([Opcode::LoadRow, Opcode::LoadScalar], value);
            self.held = Some(Held { value, unserved: 0 });
        }
        if let Some(held) = &mut self.held {
            held.unserved = held.unserved.saturating_sub(1);
        }
    }

    pub(super) fn emit(&mut self, opcode: Opcode, a: u32, b: u32) {
        self.emit_operands(opcode, [a, b, 0, 0]);
    }

    fn emit_operands(&mut self, opcode: Opcode, operands: [u32; 4]) {
        self.code.instructions.push(Instruction { load: NO_ROW, opcode, operands, store: NO_ROW });
        self.rows.advance();
    }

    /// Loads are never deferred, so they keep their order with stores.
    pub(super) fn load_element(&mut self, array: Array, index: Value, result: Value) {
        self.spill();
        self.emit_on_element(Opcode::LoadElement, array, index);
        self.held = Some(Held { value: result, unserved: self.analyses.uses[result] });
    }

    pub(super) fn emit_on_element(&mut self, opcode: Opcode, array: Array, index: Value) {
        self.charge(1);
        let rows = &self.code.arrays[array];
        self.emit_operands(opcode, [rows.start as u32, rows.len() as u32, self.scalar_of[index], 0]);
    }

    /// Stores the accumulator in the row of `value`.
    pub(super) fn store(&mut self, opcode: Opcode, value: Value) {
        let row = self.rows.operand(value);
        self.emit(opcode, row, 0);
    }

    fn is_deferred(&self, value: Value) -> bool {
        self.progress.get(value.0 as usize).is_some_and(|&progress| progress != Progress::Done)
    }

    fn holds(&self, value: Value) -> bool {
        self.held.is_some_and(|held| held.value == value)
    }

    fn spill(&mut self) {
        if let Some(Held { value, unserved: 1.. }) = self.held {
            self.store(Opcode::Store, value);
            self.held = Some(Held { value, unserved: 0 });
        }
    }

    /// Brings a value into the accumulator for an instruction that overwrites it, and serves this many of its uses.
    fn consume(&mut self, value: Value, uses: usize) {
        (0..uses).for_each(|_| self.load(value));
        self.spill();
    }

    /// The operand for a value, and 1 if it is a scalar or 0 if it is a row.
    fn operand(&mut self, value: Value) -> (u32, usize) {
        if self.is_scalar(value) { (self.scalar_of[value], 1) } else { (self.rows.operand(value), 0) }
    }

    fn emit_with(&mut self, forms: [Opcode; 2], value: Value) {
        let (operand, form) = self.operand(value);
        self.emit(forms[form], operand, 0);
    }

    fn emit_with_two(&mut self, forms: [[Opcode; 2]; 2], a: Value, b: Value) {
        let ((a, first), (b, second)) = (self.operand(a), self.operand(b));
        self.emit(forms[first][second], a, b);
    }

    /// Computes operands, last of all one that only this operation reads: that one need not be stored.
    fn compute_operands<const N: usize>(&mut self, mut operands: [Value; N]) {
        let all = operands;
        let reads = |value| all.iter().filter(|&&operand| operand == value).count() as u32;
        operands.sort_unstable_by_key(|&value| (self.analyses.uses[value] == reads(value), value));
        operands.into_iter().for_each(|value| self.compute(value));
    }

    fn compute(&mut self, value: Value) {
        let Some(Node::Pure(op, [a, b, c])) = self.is_deferred(value).then(|| self.graph.nodes[value]) else { return };
        self.progress[value] = Progress::Done;
        match op {
            Op::Copy => self.consume(a, 1),
            Op::Select => self.select(a, b, c),
            Op::Sin | Op::Cos => self.trigonometry(op, a),
            Op::Mul if a == b => {
                self.consume(a, 2);
                self.emit(Opcode::Square, 0, 0);
            }
            Op::Add => self.add(a, b),
            _ => match Opcode::unary(op) {
                Some(opcode) => {
                    self.consume(a, 1);
                    self.emit(opcode, 0, 0);
                }
                None => self.binary(op, a, b),
            },
        }
        if let Some(opcode) = self.analyses.canonicalisers[value].and_then(Opcode::unary) {
            self.emit(opcode, 0, 0);
        }
        self.held = Some(Held { value, unserved: self.analyses.uses[value] });
    }

    /// Adds the lanes where a value is not 0 to the stretch's report, with no masks made for simple comparisons.
    pub(super) fn report(&mut self, value: Value) {
        use Opcode::*;
        let only_here = self.is_deferred(value) && self.analyses.uses[value] == 1;
        let (forms, a, b) = match self.graph.nodes[value] {
            Node::Pure(Op::Or, [a, b, _]) if only_here => {
                self.progress[value] = Progress::Done;
                return [a, b].into_iter().for_each(|term| self.report(term));
            }
            Node::Pure(Op::Lt, [a, b, _]) if only_here => {
                ([[TestLtRow, TestLtScalar], [TestGtRow, TestGtScalar]], a, b)
            }
            Node::Pure(Op::Le, [a, b, _]) if only_here => {
                ([[TestLeRow, TestLeScalar], [TestGeRow, TestGeScalar]], a, b)
            }
            _ => {
                self.load(value);
                return self.emit(Test, 0, 0);
            }
        };
        self.progress[value] = Progress::Done;
        self.compute_operands([a, b]);
        let (forms, held, other) = if self.prefers_second(a, b) { (forms[1], b, a) } else { (forms[0], a, b) };
        self.consume(held, 1);
        self.emit_with(forms, other);
    }

    /// Whether the second operand is the better one to have in the accumulator.
    fn prefers_second(&self, a: Value, b: Value) -> bool {
        !self.holds(a) && (self.holds(b) || self.is_scalar(a))
    }

    fn binary(&mut self, op: Op, a: Value, b: Value) {
        let reversed = Opcode::reversed(op);
        if reversed.is_some() {
            self.compute_operands([a, b]);
        } else {
            self.compute(b);
        }
        let (forms, held, other) = match reversed {
            Some(forms) if self.prefers_second(a, b) => (forms, b, a),
            _ => (Opcode::binary(op).expect("an operation with no instruction is a call"), a, b),
        };
        self.consume(held, 1);
        self.emit_with(forms, other);
    }

    fn select(&mut self, condition: Value, set: Value, clear: Value) {
        use Opcode::*;
        self.compute_operands([set, clear]);
        self.consume(condition, 1);
        self.emit_with_two([[SelectRowRow, SelectRowScalar], [SelectScalarRow, SelectScalarScalar]], set, clear);
    }

    fn add(&mut self, a: Value, b: Value) {
        for (product, addend) in [(a.max(b), a.min(b)), (a.min(b), a.max(b))] {
            if let Node::Pure(op @ (Op::Mul | Op::MulZeroWins), [x, y, _]) = self.graph.nodes[product]
                && self.is_deferred(product)
                && self.analyses.uses[product] == 1
            {
                self.progress[product] = Progress::Done;
                let (x, y) = if self.is_scalar(x) { (y, x) } else { (x, y) };
                return self.multiply_add(op == Op::MulZeroWins, x, y, addend);
            }
        }
        self.binary(Op::Add, a, b);
    }

    /// `x` is no scalar.
    fn multiply_add(&mut self, zero_wins: bool, x: Value, y: Value, addend: Value) {
        use Opcode::*;
        self.compute_operands([x, y, addend]);
        if self.holds(addend) {
            self.consume(addend, 1);
            return match (zero_wins, x == y) {
                (true, _) => self.emit_with_two([[AddZeroWinsProductRow, AddZeroWinsProductScalar]; 2], x, y),
                (false, true) => self.emit_with([AddSquareRow; 2], x),
                (false, false) => self.emit_with_two([[AddProductRow, AddProductScalar]; 2], x, y),
            };
        }
        let (x, y) = if self.holds(y) { (y, x) } else { (x, y) };
        let squares = x == y && !zero_wins && !self.is_scalar(addend);
        self.consume(x, 1 + usize::from(squares));
        if zero_wins {
            self.emit_with([MulZeroWinsRow, MulZeroWinsScalar], y);
            self.emit_with([AddRow, AddScalar], addend);
        } else if self.scales_exactly(y, addend) {
            self.emit_with_two([[ExactMulAdd; 2]; 2], y, addend);
        } else if squares {
            self.emit_with([SquareAddRow; 2], addend);
        } else {
            self.emit_with_two([[MulRowAddRow, MulRowAddScalar], [MulScalarAddRow, MulScalarAddScalar]], y, addend);
        }
    }

    /// Whether `x * factor + addend` is the same for every `x` when it is fused. A power of two leaves the product
    /// exact unless it overflows or underflows, and a moderate addend neither brings back the one nor notices the
    /// other.
    fn scales_exactly(&self, factor: Value, addend: Value) -> bool {
        let moderate = |value| match self.graph.nodes[value] {
            Node::Literal(bits) => (1e-20..1e20).contains(&f32::from_bits(bits).abs()).then_some(bits),
            _ => None,
        };
        moderate(factor).is_some_and(|bits| bits << 9 == 0) && moderate(addend).is_some()
    }

    /// A sine and a cosine of one angle share its reduction.
    fn trigonometry(&mut self, op: Op, angle: Value) {
        use Opcode::*;
        let other = if op == Op::Sin { Op::Cos } else { Op::Sin };
        let partner = self.trigonometry.get(&(other, angle)).copied();
        let partner = partner.filter(|&value| self.is_deferred(value) && self.analyses.canonicalisers[value].is_none());
        self.consume(angle, 1 + usize::from(partner.is_some()));
        let row = partner.map_or(0, |value| {
            self.progress[value] = Progress::Done;
            self.rows.operand(value)
        });
        let magnitude = self.analyses.intervals[angle].magnitude();
        let forms = if magnitude <= PRINCIPAL_ANGLE {
            [[PrincipalSin, PrincipalSinStoreCos], [PrincipalCos, PrincipalCosStoreSin]]
        } else {
            [[Sin, SinStoreCos], [Cos, CosStoreSin]]
        };
        let opcode = forms[usize::from(op == Op::Cos)][usize::from(partner.is_some())];
        self.emit(opcode, row, u32::from(magnitude > ORDINARY_ANGLE));
    }
}
