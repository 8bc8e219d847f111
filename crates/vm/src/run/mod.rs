//! The outer interpreter: follows a program's control flow with one mask of executing lanes.

mod accumulator;
mod calls;
mod doubles;
mod meter;
mod parts;
mod resources;
mod samples;
mod uniforms;

use std::sync::atomic::Ordering;

use weft3d_simd::{LaneMask, Level, Row, Simd, dispatch, first_lanes};

use self::meter::Meter;
pub(crate) use self::parts::Tapes;
use self::uniforms::Sources;
pub use self::uniforms::Uniforms;
use crate::code::{RowCall, Step, Test};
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
    #[inline(always)]
    pub fn run(
        &mut self,
        level: Level,
        program: &Program,
        uniforms: &Uniforms,
        bindings: &Bindings,
        batch: Batch<'_>,
        mut emitter: Option<&mut dyn Emitter>,
    ) -> Result<Outcome, Fault> {
        let live = batch.live & first_lanes(batch.lanes);
        let mut run =
            Run { sources: Sources::new(program, uniforms, bindings), batch: &batch, live, emitter: &mut emitter };
        self.start(level, &mut run, &uniforms.scalars)
    }

    /// What crossed to here in memory piece by piece would be copied whole, and wait for all the stores before it.
    fn start(&mut self, level: Level, run: &mut Run<'_, '_>, scalars: &[u32]) -> Result<Outcome, Fault> {
        let program = run.sources.program;
        self.inputs_mut(program);
        if run.live == 0 {
            return Ok(Outcome { survivors: 0, work: 0 });
        }
        self.meter.reset();
        for array in &program.code.arrays {
            self.rows[array.clone()].fill(Row::ZERO);
        }
        if program.code.is_straight {
            return dispatch!(level, s => self.run_straight(s, run, scalars));
        }
        self.scalars.clear();
        self.scalars.extend_from_slice(scalars);
        self.waiting.clear();
        self.waiting.resize(program.code.depth, 0);
        dispatch!(level, s => self.run_branching(s, run))
    }

    #[inline(always)]
    fn run_straight<S: Simd>(&mut self, s: S, run: &mut Run<'_, '_>, scalars: &[u32]) -> Result<Outcome, Fault> {
        let (Program { code, tapes, .. }, executing) = (run.sources.program, run.with_helpers(run.live));
        let tapes = tapes.linked(s, code);
        for step in &code.steps {
            match *step {
                Step::Lanes(stretch) => _ = tapes.run(stretch, (&mut self.rows, scalars), executing),
                Step::Call(ref call) => run.call(s.level(), call, &mut self.rows, &mut self.meter, executing)?,
                _ => unreachable!("the program is straight"),
            }
        }
        Ok(run.outcome(run.live, &self.meter))
    }

    #[inline(always)]
    fn run_branching<S: Simd>(&mut self, s: S, run: &mut Run<'_, '_>) -> Result<Outcome, Fault> {
        let Program { code, tapes, .. } = run.sources.program;
        let tapes = tapes.linked(s, code);
        let (steps, rows, scalars, meter) =
            (&code.steps[..], &mut self.rows[..], &mut self.scalars[..], &mut self.meter);
        let (mut survivors, mut executing) = (run.live, run.with_helpers(run.live));
        let (mut report, mut set_aside, mut next) = (0, 0, 0);
        while let Some(step) = steps.get(next) {
            next += 1;
            match *step {
                Step::Lanes(stretch) => report = tapes.run(stretch, (rows, scalars), executing),
                Step::Scalar(ref assignment) => run.sources.assign(scalars, assignment),
                Step::Copy { to, from } => scalars[to as usize] = scalars[from as usize],
                Step::Add { to, terms: [a, b] } => {
                    scalars[to as usize] = scalars[a as usize].wrapping_add(scalars[b as usize]);
                }
                Step::TakeIfLess { sides: [a, b], when_zero, idle } => {
                    if ((scalars[a as usize] as i32) < scalars[b as usize] as i32) == when_zero {
                        next = idle;
                    }
                }
                Step::Call(ref call) => run.call(s.level(), call, rows, meter, executing)?,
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
                    executing |= std::mem::take(&mut self.waiting[depth]) & run.with_helpers(survivors);
                    next = if executing == 0 { idle } else { next };
                }
                Step::Discard { test, idle } => {
                    survivors &= !(executing & meeting(test, scalars, report));
                    executing &= run.with_helpers(survivors);
                    next = if executing == 0 { idle } else { next };
                }
                Step::Repeat { start, cost } => {
                    meter.charge(executing, cost.into(), run.batch.invocation_limit)?;
                    if run.batch.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                        return Err(Fault::Cancelled);
                    }
                    next = start;
                }
            }
        }
        Ok(run.outcome(survivors, meter))
    }
}

/// What stays the same during one run.
struct Run<'a, 'e> {
    sources: Sources<'a>,
    batch: &'a Batch<'a>,
    live: LaneMask,
    emitter: &'a mut Option<&'e mut dyn Emitter>,
}

impl Run<'_, '_> {
    #[inline(always)]
    fn with_helpers(&self, lanes: LaneMask) -> LaneMask {
        if self.sources.program.facts().needs_quads { whole_quads(lanes) } else { lanes }
    }

    #[inline(always)]
    fn call(
        &mut self,
        level: Level,
        call: &RowCall,
        rows: &mut [Row],
        meter: &mut Meter,
        lanes: LaneMask,
    ) -> Result<(), Fault> {
        if call.textures.is_empty() {
            calls::run(level, call, &self.sources, rows, lanes, self.emitter);
        } else if let extra @ 1.. = samples::run(level, call, &self.sources, rows, lanes) {
            meter.charge(lanes, extra, self.batch.invocation_limit)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn outcome(&self, survivors: LaneMask, meter: &Meter) -> Outcome {
        let once = u64::from(self.sources.program.code.cost) * u64::from(self.live.count_ones());
        Outcome { survivors, work: once + meter.sum(self.live) }
    }
}

/// The lanes that meet a test, whether they are executing or not.
#[inline(always)]
fn meeting(test: Test, scalars: &[u32], report: LaneMask) -> LaneMask {
    let nonzero = match test.scalar {
        None => report,
        Some(scalar) if scalars[scalar as usize] == 0 => 0,
        Some(_) => LaneMask::MAX,
    };
    if test.when_zero { !nonzero } else { nonzero }
}

/// The quads that have one of `lanes`.
#[inline(always)]
fn whole_quads(lanes: LaneMask) -> LaneMask {
    // No quad straddles the two words.
    let fill = |lanes: u64| {
        let pairs = lanes | lanes >> 1;
        LaneMask::from(((pairs | pairs >> 2) & (u64::MAX / 15)) * 15)
    };
    fill(lanes as u64) | fill((lanes >> 64) as u64) << 64
}
