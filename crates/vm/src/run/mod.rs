//! The outer interpreter: follows a program's control flow with one mask of executing lanes.

mod accumulator;
mod calls;
mod doubles;
mod meter;
mod parts;
mod resources;
mod uniforms;

use std::sync::atomic::Ordering;

use weft3d_simd::{LaneMask, Level, Row, first_lanes};

use self::meter::Meter;
use self::uniforms::Sources;
pub use self::uniforms::Uniforms;
use crate::code::{Step, Test};
use crate::ir::Call;
use crate::{Batch, Bindings, Emitter, Fault, Outcome, Program};

/// One worker's memory for running programs.
#[derive(Debug, Default)]
pub struct Machine {
    rows: Vec<Row>,
    scalars: Vec<u32>,
    /// The lanes that wait for the end of each open block.
    waiting: Vec<LaneMask>,
    meter: Meter,
}

impl Machine {
    /// One row for each of the program's inputs, to be filled before [`run`](Self::run), which leaves them as they are.
    #[inline]
    pub fn inputs_mut(&mut self, program: &Program) -> &mut [Row] {
        if self.rows.len() < program.code.rows {
            self.rows.resize(program.code.rows, Row::ZERO);
        }
        &mut self.rows[..program.inputs().len()]
    }

    /// One row for each of the program's outputs, after [`run`](Self::run).
    #[inline]
    pub fn outputs(&self, program: &Program) -> &[Row] {
        &self.rows[program.output_rows()]
    }

    /// One of the [`outputs`](Self::outputs).
    #[inline]
    pub fn output(&self, program: &Program, index: usize) -> &Row {
        &self.outputs(program)[index]
    }

    /// Runs a batch, with the `uniforms` that this program prepared from these `bindings`.
    ///
    /// The caller has entered `float_mode::flushing`. Only a geometry shader needs an `emitter`.
    pub fn run(
        &mut self,
        level: Level,
        program: &Program,
        uniforms: &Uniforms,
        bindings: &Bindings,
        batch: Batch<'_>,
        mut emitter: Option<&mut dyn Emitter>,
    ) -> Result<Outcome, Fault> {
        self.start(program, uniforms);
        let (code, sources) = (&program.code, Sources::new(program, uniforms, bindings));
        let with_helpers = |lanes| if program.facts().needs_quads { whole_quads(lanes) } else { lanes };
        let live = batch.live & first_lanes(batch.lanes);
        let mut survivors = live;
        let mut executing = with_helpers(live);
        let (mut report, mut set_aside) = (0, 0);

        let mut next = if live == 0 { code.steps.len() } else { 0 };
        while let Some(step) = code.steps.get(next) {
            next += 1;
            let scalars = if code.changes_scalars { &self.scalars } else { &uniforms.scalars };
            match *step {
                Step::Lanes(ref stretch) => {
                    let instructions = &code.instructions[stretch.clone()];
                    report = parts::run(level, instructions, &mut self.rows, scalars, executing);
                }
                Step::Scalar(ref assignment) => sources.assign(&mut self.scalars, assignment),
                Step::Call(ref call) if matches!(call.call, Call::Sample { .. }) => {
                    if let extra @ 1.. = resources::sample(level, call, &sources, &mut self.rows, executing) {
                        self.meter.charge(executing, extra, batch.invocation_limit)?;
                    }
                }
                Step::Call(ref call) => calls::run(level, call, &sources, &mut self.rows, executing, &mut emitter),
                Step::Take { test, idle } => match executing & meeting(test, scalars, report) {
                    0 => next = idle,
                    taken => (executing, set_aside) = (taken, executing & !taken),
                },
                Step::Leave { depth, idle } => {
                    self.waiting[depth] |= executing;
                    executing = std::mem::take(&mut set_aside);
                    next = if executing == 0 { idle } else { next };
                }
                Step::Join { depth, idle } => {
                    executing |= std::mem::take(&mut self.waiting[depth]) & with_helpers(survivors);
                    next = if executing == 0 { idle } else { next };
                }
                Step::Discard { test, idle } => {
                    survivors &= !(executing & meeting(test, scalars, report));
                    executing &= with_helpers(survivors);
                    next = if executing == 0 { idle } else { next };
                }
                Step::Repeat { start, cost } => {
                    self.meter.charge(executing, cost.into(), batch.invocation_limit)?;
                    if batch.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                        return Err(Fault::Cancelled);
                    }
                    next = start;
                }
            }
        }
        Ok(Outcome { survivors, work: u64::from(code.cost) * u64::from(live.count_ones()) + self.meter.sum(live) })
    }

    fn start(&mut self, program: &Program, uniforms: &Uniforms) {
        self.inputs_mut(program);
        if program.code.changes_scalars {
            self.scalars.clone_from(&uniforms.scalars);
        }
        self.waiting.clear();
        self.waiting.resize(program.code.depth, 0);
        self.meter.reset();
        for array in &program.code.arrays {
            self.rows[array.clone()].fill(Row::ZERO);
        }
    }
}

/// The lanes that meet a test, whether they are executing or not.
fn meeting(test: Test, scalars: &[u32], report: LaneMask) -> LaneMask {
    let nonzero = match test.scalar {
        None => report,
        Some(scalar) if scalars[scalar as usize] == 0 => 0,
        Some(_) => LaneMask::MAX,
    };
    if test.when_zero { !nonzero } else { nonzero }
}

/// The quads that have one of `lanes`.
fn whole_quads(lanes: LaneMask) -> LaneMask {
    let pairs = lanes | lanes >> 1;
    ((pairs | pairs >> 2) & (LaneMask::MAX / 15)) * 15
}

fn lanes_of(mut lanes: LaneMask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (lanes != 0).then(|| lanes.trailing_zeros() as usize);
        lanes &= lanes.wrapping_sub(1);
        lane
    })
}
