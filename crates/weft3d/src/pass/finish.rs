//! Running a recorded pass.

use std::sync::atomic::Ordering::Relaxed;

use weft3d_raster::limits::GEOMETRY_BUDGET;
use weft3d_raster::{Control, Draw, Fault, Probe};

use super::recording::Recording;
use super::workspace::Workspace;
use crate::pipeline::Variant;
use crate::{Error, Limits, Pass, Pipeline, Renderer, Result, Statistics};

/// The least memory for shaded vertices and bins, however close the renderer is to its limit.
const LEAST_GEOMETRY_BUDGET: usize = 256 << 10;

impl Pass<'_> {
    /// Clears, draws, resolves and stores. When it returns, the pixels are there.
    ///
    /// # Errors
    /// A limit was passed, the renderer was cancelled, or a viewport is out of range. The attachments may then be
    /// partly drawn.
    pub fn finish(self) -> Result<Statistics> {
        self.run(None)
    }

    /// Links every draw for a probe, and gives a copy of each with its pipeline.
    pub(crate) fn prepare_probe(&mut self) -> Result<Vec<(Draw, Pipeline)>> {
        let recording = &mut self.loan.recording;
        let count = recording.draws.len();
        let prepare = |index| {
            let pipeline = recording.pipeline_of(index).clone();
            recording.draws[index].pipeline = pipeline.link(Variant { formats: self.formats, probed: true })?;
            Ok((recording.draws[index].clone(), pipeline))
        };
        (0..count).map(prepare).collect()
    }

    pub(crate) fn renderer(&self) -> &Renderer {
        &self.loan.renderer
    }

    pub(crate) fn samples(&self) -> u32 {
        self.formats.samples
    }

    pub(crate) fn run(mut self, probe: Option<Probe<'_>>) -> Result<Statistics> {
        while !self.loan.recording.open_queries.is_empty() {
            self.end_query();
        }
        let Self { targets, frame, mut loan, .. } = self;
        let renderer = loan.renderer.clone();
        let shared = &*renderer.shared;
        if shared.cancel.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let Workspace { recording, rasterizer } = &mut *loan;
        let recording = &*recording;
        let work_limit = shared.limits.frame_work.saturating_sub(frame.as_ref().map_or(0, |spent| spent.load(Relaxed)));
        let result = targets.lend(|framebuffer| {
            shared.workers.install(|threads| {
                let control = Control {
                    threads,
                    invocation_limit: shared.limits.invocation_work,
                    work_limit,
                    cancel: Some(&shared.cancel.0),
                    geometry_budget: shared.budget.left().clamp(LEAST_GEOMETRY_BUDGET, GEOMETRY_BUDGET),
                    spill_limit: shared.budget.left(),
                    timed: shared.stage_times,
                    probe,
                    level: shared.level,
                };
                rasterizer.run(framebuffer, &recording.draws, &control)
            })
        })?;
        let work = match &result {
            Ok(statistics) => statistics.work,
            Err(fault) => work_limit * u64::from(*fault == Fault::WorkLimit),
        };
        if let Some(spent) = frame {
            let _ = spent.fetch_update(Relaxed, Relaxed, |spent| Some(spent.saturating_add(work)));
        }
        let statistics = result.map_err(|fault| explain(fault, recording, &shared.limits, renderer.memory_in_use()))?;
        for (query, draws) in &recording.queries {
            query.publish(&rasterizer.draw_counts()[draws.clone()]);
        }
        Ok(statistics)
    }
}

fn explain(fault: Fault, recording: &Recording, limits: &Limits, memory_in_use: u64) -> Error {
    match fault {
        Fault::InvocationLimit { draw, stage, limit } => {
            Error::InvocationWorkExceeded { shader: recording.pipeline_of(draw).shader_name(stage), limit }
        }
        Fault::WorkLimit => Error::FrameWorkExceeded { limit: limits.frame_work },
        Fault::Cancelled => Error::Cancelled,
        Fault::OutOfMemory { bytes } => match memory_in_use.saturating_add(bytes as u64) {
            needed if needed > limits.memory => crate::memory::exceeded(needed, limits.memory),
            _ => Error::OutOfMemory { bytes: bytes as u64 },
        },
        Fault::Invalid(reason) => Error::InvalidArgument { reason },
    }
}
