//! Turns out-of-line operations into steps.

use std::collections::HashMap;

use arrayvec::ArrayVec;
use weft3d_simd::Loan;

use super::Scheduler;
use crate::code::{RowCall, SampleKind, SampledTexture, Step};
use crate::ir::{Call, LodSource, Value};

/// Textures are read ahead of the arithmetic until their results take so many rows, which must stay in the L1 cache.
const EARLY_RESULTS: usize = 16;

#[derive(Default)]
pub struct Calls {
    unplaced: Vec<Unplaced>,
    /// The place of each of [`Code::samples`](crate::code::Code::samples).
    plans: HashMap<SampleKind, usize>,
}

/// A call whose rows are still provisional.
struct Unplaced {
    step: usize,
    arguments: Vec<Value>,
    /// What holds each argument in a row.
    in_rows: Vec<Option<Value>>,
    reads: Vec<Option<u32>>,
    writes: Vec<[Option<u32>; 4]>,
}

impl Calls {
    /// Gives each call its rows.
    pub fn place(self, steps: &mut [Step], resolve: impl Fn(&mut u32)) {
        for Unplaced { step, mut reads, mut writes, .. } in self.unplaced {
            reads.iter_mut().chain(writes.as_flattened_mut()).flatten().for_each(&resolve);
            if let Step::Call(call) = &mut steps[step] {
                call.loan = Loan::new(&reads, &writes).expect("a result has a row to itself");
            }
        }
    }
}

impl Scheduler<'_> {
    pub(super) fn call(&mut self, call: Call, arguments: &[Value], results: [Option<Value>; 4]) {
        self.charge(call.cost());
        if !self.can_join_last(call, arguments) {
            self.begin_call(call, arguments);
        }
        let texture = self.texture_of(call);
        let (Some(Step::Call(step)), Some(last)) = (self.code.steps.last_mut(), self.calls.unplaced.last_mut()) else {
            unreachable!("a call has just been begun or joined");
        };
        step.textures.extend(texture);
        last.reads = last.in_rows.iter().map(|value| value.map(|value| self.rows.operand(value))).collect();
        last.writes.push(results.map(|value| value.map(|value| self.rows.operand(value))));
        self.rows.advance();
        self.early_results += results.iter().flatten().count();
    }

    fn begin_call(&mut self, call: Call, arguments: &[Value]) {
        let in_rows: Vec<_> =
            arguments.iter().map(|&value| (value != Value::ZERO).then(|| self.in_row(value))).collect();
        if call.reads_resource() && self.early_results < EARLY_RESULTS {
            self.flush_only(in_rows.iter().flatten().copied());
        } else {
            self.flush();
        }
        let (step, arguments) = (self.code.steps.len(), arguments.to_vec());
        self.calls.unplaced.push(Unplaced { step, arguments, in_rows, reads: Vec::new(), writes: Vec::new() });
        self.code.steps.push(Step::Call(Box::new(RowCall { call, loan: Loan::default(), textures: ArrayVec::new() })));
    }

    /// Whether nothing has run since a sample that differs from this one only in its texture and sampler.
    fn can_join_last(&self, call: Call, arguments: &[Value]) -> bool {
        let manner = |call| match call {
            Call::Sample { lod, offset, compares, .. } => Some((lod, offset, compares)),
            _ => None,
        };
        let (Some(Step::Call(step)), Some(last)) = (self.code.steps.last(), self.calls.unplaced.last()) else {
            return false;
        };
        let is_next = self.stretch_start == self.code.instructions.len() && !self.is_jumped_to();
        let is_alike = manner(call).is_some() && manner(call) == manner(step.call) && last.arguments == arguments;
        is_next && is_alike && !step.textures.is_full()
    }

    fn texture_of(&mut self, call: Call) -> Option<SampledTexture> {
        let Call::Sample { slots, lod, offset, compares } = call else { return None };
        if lod == LodSource::Gradients {
            return Some(SampledTexture { slots, plan: usize::MAX });
        }
        let kind = SampleKind { slots, offset, compares };
        let plan = *self.calls.plans.entry(kind).or_insert_with(|| {
            self.code.samples.push(kind);
            self.code.samples.len() - 1
        });
        Some(SampledTexture { slots, plan })
    }

    /// The value itself, or for a scalar a copy in a row.
    fn in_row(&mut self, value: Value) -> Value {
        if self.is_scalar(value) { self.copy_to_scratch(value) } else { value }
    }
}
