//! Turns blocks and loops into steps on lane masks, and phis into stores.

use std::collections::HashSet;

use super::Scheduler;
use crate::code::{Assignment, Formula, Opcode, Step, Test};
use crate::ir::{Condition, Label, Move, Node, Op, Value};

/// The cost of a branch, so that even an empty loop counts as work.
const BRANCH_COST: u32 = 4;

#[derive(Default)]
pub struct Flow {
    blocks: Vec<Block>,
    /// The first step of each open loop, and the program's cost up to there.
    loops: Vec<(usize, u32)>,
    /// The steps that do not know their `idle` yet, those of the innermost block last.
    unresolved: Vec<usize>,
    /// The latest step that is known to be jumped to.
    last_target: usize,
}

struct Block {
    label: Label,
    loop_depth: usize,
    first_unresolved: usize,
}

impl Scheduler<'_> {
    pub(super) fn control(&mut self, edge: Value, node: Node) {
        match node {
            Node::Begin(label) => {
                let (loop_depth, first_unresolved) = (self.rows.loop_depth(), self.flow.unresolved.len());
                self.flow.blocks.push(Block { label, loop_depth, first_unresolved });
                self.code.depth = self.code.depth.max(self.flow.blocks.len());
            }
            Node::Exit(label, condition) => self.exit(edge, label, condition),
            Node::End(_) => {
                let depth = self.flow.blocks.len() - 1;
                self.move_to_end(edge, depth);
                let block = self.flow.blocks.pop().expect("blocks nest");
                self.resolve_from(block.first_unresolved);
                self.push_branch(Step::Join { depth, idle: 0 });
            }
            Node::Loop => {
                self.move_values(edge, Opcode::Store);
                self.rows.open_loop();
                self.flow.last_target = self.code.steps.len();
                self.flow.loops.push((self.code.steps.len(), self.code.cost));
            }
            Node::Repeat => {
                self.move_to_next_turn(edge);
                self.rows.close_loop();
                self.charge(BRANCH_COST);
                let (start, cost_before) = self.flow.loops.pop().expect("loops nest");
                self.code.steps.push(Step::Repeat { start, cost: (self.code.cost - cost_before).max(BRANCH_COST) });
            }
            Node::Discard(condition) => {
                let test = self.test(condition);
                self.push_branch(Step::Discard { test, idle: 0 });
            }
            _ => {}
        }
    }

    pub(super) fn end_program(&mut self) {
        self.resolve_from(0);
    }

    fn push_branch(&mut self, step: Step) {
        self.charge(BRANCH_COST);
        self.flow.unresolved.push(self.code.steps.len());
        self.code.steps.push(step);
    }

    fn resolve_from(&mut self, first: usize) {
        let target = self.code.steps.len();
        self.flow.last_target = target;
        for index in self.flow.unresolved.drain(first..) {
            if let Step::Leave { idle, .. } | Step::Join { idle, .. } | Step::Discard { idle, .. } =
                &mut self.code.steps[index]
            {
                *idle = target;
            }
        }
    }

    fn test(&mut self, Condition { value, when_zero }: Condition) -> Test {
        let varies = !self.is_scalar(value);
        if varies {
            self.note_reader(value);
            self.compute_roots();
            self.report(value);
        }
        self.flush();
        Test { scalar: (!varies).then(|| self.scalar_of[value]), when_zero }
    }

    fn exit(&mut self, edge: Value, label: Label, condition: Condition) {
        let depth = self.flow.blocks.iter().rposition(|block| block.label == label).expect("an exit is in its block");
        let take = (condition != Condition::ALWAYS).then(|| self.take(condition));
        self.move_to_end(edge, depth);
        self.push_branch(Step::Leave { depth, idle: 0 });
        let after = self.code.steps.len();
        if let Some(Step::Take { idle, .. } | Step::TakeIfLess { idle, .. }) = take.map(|at| &mut self.code.steps[at]) {
            (*idle, self.flow.last_target) = (after, after);
        }
    }

    /// Returns the place of the step.
    fn take(&mut self, condition: Condition) -> usize {
        let test = self.test(condition);
        let step = match self.only_definition(condition.value) {
            Some(&mut Step::Scalar(Assignment { formula: Formula::Pure(Op::ILt, [a, b, _]), .. })) => {
                self.code.steps.pop();
                Step::TakeIfLess { sides: [a, b], when_zero: test.when_zero, idle: 0 }
            }
            _ => Step::Take { test, idle: 0 },
        };
        self.code.steps.push(step);
        self.code.steps.len() - 1
    }

    /// Whether something jumps to the step that comes next.
    pub(super) fn is_jumped_to(&self) -> bool {
        self.flow.last_target >= self.code.steps.len()
    }

    /// The last step, if it computes a scalar `value` that has one use, and nothing jumps past it to here.
    fn only_definition(&mut self, value: Value) -> Option<&mut Step> {
        let is_fusable = self.is_scalar(value) && self.analyses.uses[value] == 1 && !self.is_jumped_to();
        let defines = |step: &&mut Step| match **step {
            Step::Scalar(Assignment { scalar, .. }) | Step::Add { to: scalar, .. } => scalar == self.scalar_of[value],
            _ => false,
        };
        self.code.steps.last_mut().filter(defines).filter(|_| is_fusable)
    }

    /// The only stores that need a mask: other lanes may have filled their part of these rows already.
    fn move_to_end(&mut self, edge: Value, depth: usize) {
        let block = &self.flow.blocks[depth];
        for entry in self.graph.moves_at(edge) {
            if !self.is_scalar(entry.phi) {
                self.rows.hold_from_loop(entry.phi, block.loop_depth);
            }
        }
        self.move_values(edge, if self.analyses.divergent[block.label] { Opcode::StoreMasked } else { Opcode::Store });
    }

    /// The moves of an edge: those into rows, and those into scalars.
    fn moves(&mut self, edge: Value) -> (Vec<Move>, Vec<Move>) {
        let moves = self.graph.moves_at(edge);
        self.charge(moves.len() as u32);
        moves.iter().partition(|entry| !self.is_scalar(entry.phi))
    }

    fn move_values(&mut self, edge: Value, store: Opcode) {
        let (rows, scalars) = self.moves(edge);
        rows.iter().for_each(|entry| self.note_reader(entry.source));
        self.compute_roots();
        for Move { phi, source } in rows {
            self.load(source);
            self.store(store, phi);
        }
        self.flush();
        for Move { phi, source } in scalars {
            self.copy_scalar(self.scalar_of[phi], self.scalar_of[source]);
        }
    }

    /// These moves happen at once, and one may read the phi that another writes. Such a phi is copied first.
    fn move_to_next_turn(&mut self, edge: Value) {
        self.flush();
        let (mut rows, scalars) = self.moves(edge);
        let moves = self.graph.moves_at(edge);
        let read: HashSet<_> = moves.iter().map(|entry| entry.source).collect();
        let written: HashSet<_> = moves.iter().map(|entry| entry.phi).collect();

        rows.retain(|entry| read.contains(&entry.phi) || !self.rows.merge(entry.source, entry.phi));
        let (copied, direct): (Vec<Move>, Vec<Move>) = rows.iter().partition(|entry| written.contains(&entry.source));
        let copies: Vec<_> = copied.iter().map(|entry| (entry.phi, self.copy_to_scratch(entry.source))).collect();
        for Move { phi, source } in direct {
            self.load(source);
            self.store(Opcode::Store, phi);
        }
        for (phi, copy) in copies {
            let row = self.rows.operand(copy);
            self.emit(Opcode::LoadRow, row, 0);
            self.store(Opcode::Store, phi);
        }
        self.flush();

        // A counter steps in place.
        if let [Move { phi, source }] = scalars[..] {
            let counter = self.scalar_of[phi];
            if let Some(Step::Add { to, .. }) = self.only_definition(source) {
                return *to = counter;
            }
        }
        let mut copies = Vec::new();
        for Move { phi, source } in scalars {
            let mut from = self.scalar_of[source];
            if written.contains(&source) {
                from = self.new_scalar(0);
                self.copy_scalar(from, self.scalar_of[source]);
            }
            copies.push((self.scalar_of[phi], from));
        }
        copies.into_iter().for_each(|(to, from)| self.copy_scalar(to, from));
    }

    fn copy_scalar(&mut self, scalar: u32, from: u32) {
        self.code.steps.push(Step::Copy { to: scalar, from });
    }
}
