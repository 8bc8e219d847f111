//! Takes one batch from its pixels' places to their new colours.

use weft3d_bytecode::Stage;
use weft3d_simd::{BATCH, LaneMask, Row, Simd, Vector, dispatch, first_lanes, math, outline};
use weft3d_vm::{Machine, Program};

use super::Tile;
use super::interpolate::{Interpolator, Weights, leading};
use super::late::{self, LateTests};
use super::merge::Merger;
use super::planes::BLOCK;
use super::state::State;
use crate::control::blame;
use crate::pipeline::PixelStage;
use crate::pipeline::inputs::FOG_ROW;
use crate::pipeline::output::TargetPlan;
use crate::{Fault, Fog, FogMode};

/// What packing, interpolating and blending count as toward the cap on work, for each sample.
const SAMPLE_WORK: u64 = 16;

/// One worker's rows for the pixel stage.
#[derive(Debug, Default)]
pub struct Shading {
    pub machine: Machine,
    /// See [`Pipeline::fixed_inputs`](crate::Pipeline::fixed_inputs).
    pub fixed: [Row; FOG_ROW + 1],
    weights: Weights,
    fogged: [Row; 3],
    merger: Merger,
}

/// An output that the shader does not write is 0.
#[inline(always)]
pub fn output_row(outputs: &[Row], row: Option<usize>) -> &Row {
    row.map_or(&Row::ZERO, |row| &outputs[row])
}

#[inline(always)]
fn color_rows(outputs: &[Row], [red, green, blue, alpha]: [Option<usize>; 4]) -> [&Row; 4] {
    [output_row(outputs, red), output_row(outputs, green), output_row(outputs, blue), output_row(outputs, alpha)]
}

impl Tile<'_> {
    /// Shades and writes the packer's groups, and empties it.
    pub fn shade(&mut self, state: &State<'_>) -> Result<(), Fault> {
        dispatch!(self.context.control.level, s => self.shade_with(s, state))
    }

    #[inline(always)]
    fn shade_with<S: Simd>(&mut self, s: S, state: &State<'_>) -> Result<(), Fault> {
        let (output, Some(stage)) = (&state.pipeline.output, &state.pipeline.pixel) else { return Ok(()) };
        self.destination.prefetch_more();
        let survivors = self.run_shader(s, state, stage)?;
        if output.fog.is_some() || (output.late && output.depth.is_none() && !state.tests.is_off()) {
            self.interpolate_fixed(state);
        }
        if output.kills {
            self.kill(state, &stage.program, survivors);
        }
        if output.late {
            self.test(state, output.depth.map(|row| (&stage.program, row)));
        }
        match &output.targets[..] {
            [target @ TargetPlan { bytes: Some(writer), .. }] if output.fog.is_none() => {
                let color = color_rows(self.shading.machine.outputs(&stage.program), target.rows);
                let planes =
                    &mut self.planes[self.context.planes.colors[target.index]..][..state.rules.samples as usize];
                writer.run(s, color, &self.packer.groups[..self.packer.count], planes);
            }
            _ => self.merge(state, &stage.program),
        }
        self.packer.count = 0;
        self.context.checkpoint(self.tally)
    }

    /// Returns the lanes that were not discarded.
    #[inline(always)]
    pub fn run_shader<S: Simd>(&mut self, s: S, state: &State<'_>, stage: &PixelStage) -> Result<LaneMask, Fault> {
        let (control, groups) = (self.context.control, &self.packer.groups[..self.packer.count]);
        let (machine, program) = (&mut self.shading.machine, &stage.program);
        let (primitives, rows, plan) = (&*self.primitives, machine.inputs_mut(program), &stage.inputs);
        if !plan.leading.is_empty() {
            let rows = &mut rows[plan.leading.clone()];
            outline!(s => leading::interpolate(s, primitives, groups, rows));
        }
        if plan.has_others() {
            let interpolator = Interpolator { pipeline: state.pipeline, plan, primitives, origin: self.origin, groups };
            outline!(s => interpolator.run(s, &mut self.shading.weights, rows));
        }

        let all =
            self.packer.groups.iter().rev().fold(0, |live, group| live << BLOCK | LaneMask::from(group.live as u16));
        let batch = control.batch(groups.len() * BLOCK, all & first_lanes(groups.len() * BLOCK));
        let outcome = machine.run(control.level, program, state.uniforms, &state.draw.pixel_bindings, batch, None);
        let outcome = outcome.map_err(|fault| blame(fault, state.segment.draw, Stage::Pixel))?;
        let invocations = u64::from(batch.live.count_ones());
        self.tally.counts.pixel_invocations += invocations;
        self.tally.pixel_lanes += batch.lanes as u64;
        self.tally.work += outcome.work + invocations * SAMPLE_WORK * u64::from(state.rules.samples);
        Ok(outcome.survivors)
    }

    pub fn interpolate_fixed(&mut self, state: &State<'_>) {
        let groups = &self.packer.groups[..self.packer.count];
        let (pipeline, primitives, origin) = (state.pipeline, &*self.primitives, self.origin);
        let interpolator = Interpolator { pipeline, plan: &pipeline.fixed_inputs, primitives, origin, groups };
        let Shading { weights, fixed, .. } = &mut *self.shading;
        dispatch!(self.context.control.level, s => interpolator.run(s, weights, fixed));
    }

    /// Takes away the samples that the shader's results rule out. Returns the lanes that fail the alpha test.
    pub fn kill(&mut self, state: &State<'_>, program: &Program, survivors: LaneMask) -> LaneMask {
        let (groups, outputs) = (&mut self.packer.groups[..self.packer.count], self.shading.machine.outputs(program));
        dispatch!(self.context.control.level, s => late::kill(s, state.pipeline, outputs, survivors, groups))
    }

    /// Runs the depth and stencil tests, on the depth in an output row or else the interpolated one. Returns the lanes
    /// with a sample that passed the stencil test.
    pub fn test(&mut self, state: &State<'_>, written: Option<(&Program, usize)>) -> LaneMask {
        let mut tests = LateTests {
            rules: super::cover::Rules { tests: state.tests, ..state.rules },
            written: written.map(|(program, row)| self.shading.machine.output(program, row)),
            interpolated: &self.shading.fixed,
            primitives: self.primitives,
            planes: &mut self.planes[self.context.planes.depth..],
            samples_passed: &mut self.tally.counts.samples_passed,
        };
        let groups = &mut self.packer.groups[..self.packer.count];
        dispatch!(self.context.control.level, s => tests.run(s, groups))
    }

    pub fn merge(&mut self, state: &State<'_>, program: &Program) {
        let Shading { machine, fixed, fogged, merger, .. } = &mut *self.shading;
        let (output, level) = (&state.pipeline.output, self.context.control.level);
        let (groups, outputs) = (&self.packer.groups[..self.packer.count], machine.outputs(program));
        for target in &output.targets {
            let mut color = color_rows(outputs, target.rows);
            if let Some(fog) = output.fog.filter(|_| target.index == 0) {
                dispatch!(level, s => apply_fog(s, &fog, &fixed[FOG_ROW], color, fogged));
                color = [&fogged[0], &fogged[1], &fogged[2], color[3]];
            }
            let planes = &mut self.planes[self.context.planes.colors[target.index]..];
            if let Some(writer) = &target.bytes {
                let planes = &mut planes[..state.rules.samples as usize];
                dispatch!(level, s => writer.run(s, color, groups, planes));
            } else {
                let second_color = color_rows(outputs, output.second_color);
                merger.merge(level, state, target, [color, second_color], groups, planes);
            }
        }
    }
}

/// `input` holds the vertex fog factor, or the distance.
#[inline(always)]
fn apply_fog<S: Simd>(s: S, fog: &Fog, input: &Row, color: [&Row; 4], fogged: &mut [Row; 3]) {
    for lane in (0..BATCH).step_by(S::LANES) {
        let value = input.f32(s, lane);
        let clear = match fog.mode {
            FogMode::Vertex => value,
            FogMode::Linear { start, end } => (s.f32(end) - value) / (end - start),
            FogMode::Exp { density } => math::exp2(value * density * -std::f32::consts::LOG2_E),
            FogMode::Exp2 { density } => math::exp2((value * density) * (value * density) * -std::f32::consts::LOG2_E),
        };
        let clear = clear.saturate();
        for channel in 0..3 {
            let mixed = color[channel].f32(s, lane) * clear + (s.f32(1.0) - clear) * fog.color[channel];
            fogged[channel].set(lane, mixed.bits());
        }
    }
}
