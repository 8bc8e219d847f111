//! Runs the geometry shader, with one invocation in each lane, and joins what it emits into primitives.

use weft3d_bytecode::Stage;
use weft3d_simd::{BATCH, LaneMask, Row, dispatch, first_lanes, set_bits};
use weft3d_vm::{Emitter, Machine, Uniforms};

use super::bins::Arena;
use super::plan::Piece;
use super::vertices::{Columns, Vertices};
use super::window::Window;
use crate::control::blame;
use crate::pass::Context;
use crate::pipeline::{GeometryInput, GeometryStage, PrimitiveKind};
use crate::{Draw, Fault, Statistics};

/// Stands for a `cut` among a lane's vertices.
const CUT: u32 = u32::MAX;

#[derive(Debug, Default)]
pub struct Amplifier {
    /// The vertex shader's outputs.
    pub inputs: Columns,
    /// The emitted primitives, as numbers of the piece's vertices.
    pub corners: Vec<u32>,
    /// For each of them, the input primitive that it came from, counted over all instances of the piece.
    pub sources: Vec<u32>,
    machine: Machine,
    uniforms: Uniforms,
    /// By lane: the vertices that it emitted, and its cuts.
    emitted: Vec<Vec<u32>>,
    compacted: Vec<Row>,
}

/// The assembled and shaded input of a geometry shader, and where its output goes.
pub struct Run<'a> {
    pub context: &'a Context<'a>,
    pub piece: &'a Piece,
    pub stage: &'a GeometryStage,
    pub window: &'a Window,
    /// The corners of one instance.
    pub corners: &'a [u32],
    pub vertices_per_instance: usize,
    pub vertices: &'a mut Vertices,
    pub arena: &'a mut Arena,
    pub tally: &'a mut Statistics,
}

impl Amplifier {
    pub fn run(&mut self, mut run: Run<'_>) -> Result<(), Fault> {
        let (context, piece, stage) = (run.context, run.piece, run.stage);
        let (draw, program) = (&context.draws[piece.draw], &stage.program);
        let (size, copies) = (draw.pipeline.assembled_corners(), stage.declared.instances as usize);
        let primitives = run.corners.len() / size;
        let total = primitives * piece.instances.len() * copies;
        self.corners.clear();
        self.sources.clear();
        self.emitted.resize_with(BATCH, Vec::new);
        self.compacted.resize(program.outputs().len(), Row::ZERO);
        program.prepare(&draw.geometry_bindings, &mut self.uniforms);

        for first in (0..total).step_by(BATCH) {
            let count = BATCH.min(total - first);
            // Each lane's instance, primitive and `SV_GSInstanceID`.
            let lanes: [_; BATCH] = std::array::from_fn(|lane| {
                let invocation = first + lane.min(count - 1);
                (invocation / copies / primitives, invocation / copies % primitives, invocation % copies)
            });
            for (row, input) in self.machine.inputs_mut(program).iter_mut().zip(&stage.inputs) {
                row.0 = match *input {
                    GeometryInput::Vertex { corner, output } if corner < size => {
                        let column = self.inputs.column(output);
                        lanes.map(|(instance, primitive, _)| {
                            column
                                [instance * run.vertices_per_instance + run.corners[primitive * size + corner] as usize]
                        })
                    }
                    GeometryInput::PrimitiveId => lanes.map(|(_, index, _)| piece.start.primitives + index as u32),
                    GeometryInput::InstanceId => lanes.map(|(.., copy)| copy as u32),
                    _ => [0; BATCH],
                };
            }

            self.emitted.iter_mut().for_each(Vec::clear);
            let room = [stage.declared.max_vertices; BATCH];
            let mut sink =
                Sink { run: &mut run, draw, room, emitted: &mut self.emitted, compacted: &mut self.compacted };
            let batch = context.control.batch(count.next_multiple_of(16), first_lanes(count));
            let (level, bindings) = (context.control.level, &draw.geometry_bindings);
            let outcome = self.machine.run(level, program, &self.uniforms, bindings, batch, Some(&mut sink));
            run.tally.work += outcome.map_err(|fault| blame(fault, piece.draw, Stage::Geometry))?.work;
            context.checkpoint(run.tally)?;

            for (lane, emitted) in self.emitted[..count].iter().enumerate() {
                for strip in emitted.split(|&vertex| vertex == CUT) {
                    join(strip, draw.pipeline.primitive, &mut self.corners);
                }
                let made = self.corners.len() / draw.pipeline.primitive.corners();
                self.sources.resize(made, ((first + lane) / copies) as u32);
            }
        }
        run.tally.counts.geometry_invocations += total as u64;
        run.tally.counts.geometry_primitives += self.sources.len() as u64;
        Ok(())
    }
}

fn join(strip: &[u32], kind: PrimitiveKind, corners: &mut Vec<u32>) {
    for (index, vertices) in strip.windows(kind.corners()).enumerate() {
        match *vertices {
            [a, b, c] if index % 2 == 1 => corners.extend([a, c, b]),
            _ => corners.extend(vertices),
        }
    }
}

struct Sink<'a, 'b> {
    run: &'a mut Run<'b>,
    draw: &'a Draw,
    /// By lane: the vertices that it may still emit.
    room: [u32; BATCH],
    emitted: &'a mut [Vec<u32>],
    compacted: &'a mut [Row],
}

impl Emitter for Sink<'_, '_> {
    fn emit(&mut self, lanes: LaneMask, outputs: &[Row]) {
        let (mut accepted, mut count) = (0, 0);
        for lane in set_bits(lanes) {
            if let Some(left) = self.room[lane].checked_sub(1) {
                self.room[lane] = left;
                self.emitted[lane].push(self.run.vertices.count + count as u32);
                accepted |= 1 << lane;
                count += 1;
            }
        }
        let outputs = if accepted == first_lanes(count) {
            outputs
        } else {
            for (place, lane) in set_bits(accepted).enumerate() {
                self.compacted.iter_mut().zip(outputs).for_each(|(to, from)| to.0[place] = from.0[lane]);
            }
            &*self.compacted
        };
        let Run { context, window, vertices, arena, tally, .. } = self.run;
        tally.work += (count * (16 + outputs.len())) as u64;
        dispatch!(context.control.level, s => vertices.append(s, self.draw, window, outputs, count, arena));
    }

    fn cut(&mut self, lanes: LaneMask) {
        for lane in set_bits(lanes) {
            if self.emitted[lane].last().is_some_and(|&last| last != CUT) {
                self.emitted[lane].push(CUT);
            }
        }
    }
}
