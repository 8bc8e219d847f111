//! The geometry phase. A piece goes through `assemble`, `reuse`, `fetch`, the vertex shader, `amplify` if there is a
//! geometry shader, `vertices`, and then `cull` or `shapes` into `bins`.

mod amplify;
mod assemble;
pub mod bins;
mod clip;
pub mod cull;
mod fetch;
pub mod plan;
mod reuse;
mod shapes;
mod slab;
pub mod vertices;
mod window;

use weft3d_bytecode::Stage;
use weft3d_simd::{BATCH, dispatch, first_lanes};
use weft3d_vm::{Machine, Uniforms};

use self::amplify::Amplifier;
use self::assemble::Elements;
use self::bins::{Arena, Binner, Job, Segment, Shape, Store};
use self::clip::Clipper;
use self::fetch::Fetcher;
use self::plan::Piece;
use self::reuse::Reuse;
use self::shapes::Shaper;
use self::vertices::Vertices;
use self::window::Window;
use crate::control::blame;
use crate::pass::Context;
use crate::pipeline::PrimitiveKind;
use crate::statistics::Stopwatch;
use crate::{Fault, FillMode, Statistics};

/// What assembling, fetching and culling count as toward the cap on work, for each element of each instance.
pub const ELEMENT_WORK: u64 = 32;

/// One thread's memory for the geometry phase.
#[derive(Debug, Default)]
pub struct GeometryWorker {
    corners: Vec<u32>,
    reuse: Reuse,
    fetcher: Fetcher,
    machine: Machine,
    uniforms: Uniforms,
    amplifier: Amplifier,
    vertices: Vertices,
    clipper: Clipper,
    binner: Binner,
}

impl GeometryWorker {
    pub fn run(
        &mut self,
        context: &Context<'_>,
        job: &mut Job,
        store: &mut Store,
        total: &mut Statistics,
    ) -> Result<(), Fault> {
        let mut watch = Stopwatch::start(context.control.timed);
        store.reserve()?;
        job.reset();
        self.binner.reset();
        // The shading state whose uniforms were prepared last, and how many have been.
        let (mut prepared, mut slots) = (None, 0);
        for index in 0..job.pieces.len() {
            let piece = job.pieces[index].clone();
            let (draw, mut tally) = (&context.draws[piece.draw], Statistics::default());
            if prepared.replace(piece.shading) != Some(piece.shading) {
                slots += 1;
                job.uniforms.resize_with(job.uniforms.len().max(slots), Uniforms::default);
                if let Some(program) = draw.pipeline.pixel_program() {
                    program.prepare(&draw.pixel_bindings, &mut job.uniforms[slots - 1]);
                    tally.work += u64::from(program.facts().cost);
                }
            }
            let window = Window::new(draw, 0, context.target);
            self.shade(context, &piece, &window, &mut store.arena, &mut tally)?;
            watch.lap(&mut tally.times.vertex);
            self.bin(context, &piece, window, slots - 1, (job, &mut store.arena), &mut tally);
            watch.lap(&mut tally.times.binning);
            context.count(piece.draw, tally.counts);
            *total += tally;
            context.checkpoint(total)?;
        }
        self.binner.sort_into(job, &mut store.entries);
        watch.lap(&mut total.times.binning);
        Ok(())
    }

    /// Runs the vertex shader, and the geometry shader if there is one.
    fn shade(
        &mut self,
        context: &Context<'_>,
        piece: &Piece,
        window: &Window,
        arena: &mut Arena,
        tally: &mut Statistics,
    ) -> Result<(), Fault> {
        let (draw, level) = (&context.draws[piece.draw], context.control.level);
        let (pipeline, elements) = (&*draw.pipeline, Elements::new(draw, context.cuts_in_lists));
        let (program, geometry) = (&pipeline.vertex, pipeline.geometry.as_ref());
        let highest = dispatch!(level, _s => {
            elements.assemble(piece.start, piece.end, geometry.is_some(), &mut self.corners);
            self.reuse.number(&mut self.corners, draw.indices.is_some())
        });
        if Some(highest) == elements.unexpected {
            return Err(context.start_over_with_cuts());
        }
        let (ids, instances) = (&self.reuse.ids, piece.instances.len());
        let total = ids.len() * instances;
        tally.counts.input_vertices = u64::from(piece.end - piece.start.element) * instances as u64;
        tally.counts.input_primitives = (self.corners.len() / pipeline.assembled_corners() * instances) as u64;
        tally.counts.vertex_invocations = total as u64;
        tally.work += tally.counts.input_vertices * ELEMENT_WORK + u64::from(program.facts().cost);

        self.vertices.reset(arena, geometry.map_or(program, |stage| &stage.program).outputs().len());
        if geometry.is_some() {
            self.amplifier.inputs.reset(program.outputs().len());
        }
        program.prepare(&draw.vertex_bindings, &mut self.uniforms);
        for first in (0..total).step_by(BATCH) {
            let count = BATCH.min(total - first);
            let lanes = count.next_multiple_of(16);
            self.fetcher.choose(ids, piece.instances.start, first, count);
            let inputs = self.machine.inputs_mut(program);
            dispatch!(level, s => self.fetcher.fetch(s, draw, lanes, inputs));
            let batch = context.control.batch(lanes, first_lanes(count));
            let outcome = self.machine.run(level, program, &self.uniforms, &draw.vertex_bindings, batch, None);
            tally.work += outcome.map_err(|fault| blame(fault, piece.draw, Stage::Vertex))?.work;
            tally.vertex_lanes += lanes as u64;
            context.checkpoint(tally)?;
            let outputs = self.machine.outputs(program);
            if geometry.is_some() {
                outputs.iter().enumerate().for_each(|(output, row)| self.amplifier.inputs.append(output, row, count));
            } else {
                dispatch!(level, s => self.vertices.append(s, draw, window, outputs, count, arena));
            }
        }

        let Some(stage) = geometry else { return Ok(()) };
        let (corners, vertices, vertices_per_instance) = (&self.corners[..], &mut self.vertices, ids.len());
        self.amplifier.run(amplify::Run {
            context,
            piece,
            stage,
            window,
            corners,
            vertices_per_instance,
            vertices,
            arena,
            tally,
        })
    }

    fn bin(
        &mut self,
        context: &Context<'_>,
        piece: &Piece,
        window: Window,
        uniforms: usize,
        (job, arena): (&mut Job, &mut Arena),
        tally: &mut Statistics,
    ) {
        let draw = &context.draws[piece.draw];
        let (pipeline, probing) = (&*draw.pipeline, context.control.probe.is_some());
        let per_instance = (self.corners.len() / pipeline.assembled_corners()) as u32;
        let template = Segment {
            draw: if probing { piece.draw } else { piece.shading },
            shading: piece.shading,
            uniforms,
            instance: 0,
            layer: 0,
            shape: Shape::Triangle,
            bounds: window.bounds,
            unscissored: window.unscissored,
            depth_range: window.depth_range(),
        };
        let (vertices, binner, clipper) = (&self.vertices, &mut self.binner, &mut self.clipper);
        let mut shaper = Shaper { context, draw, window, template, vertices, arena, job, binner, clipper, tally };
        let plain = pipeline.primitive == PrimitiveKind::Triangle
            && pipeline.rasterizer.fill == FillMode::Solid
            && pipeline.layout.viewport.is_none()
            && pipeline.layout.layer.is_none()
            && !probing;

        // `source` gives a primitive's input primitive, counted over all instances of the piece.
        let mut bin = |corners: &[u32], first_vertex: u32, source: &dyn Fn(usize) -> u32| {
            let size = pipeline.primitive.corners();
            let id = |index| piece.start.primitives + source(index) % per_instance;
            shaper.tally.counts.clipper_invocations += (corners.len() / size) as u64;
            if plain {
                let triangles = corners.as_chunks().0;
                return dispatch!(context.control.level, s => cull::bin_triangles(s, &mut shaper, triangles, first_vertex, &id));
            }
            for (index, primitive) in corners.chunks_exact(size).enumerate() {
                let vertices = [0, 1, 2].map(|corner| first_vertex + primitive[corner.min(size - 1)]);
                shaper.template.instance =
                    if probing { piece.instances.start + source(index) / per_instance } else { 0 };
                shaper.primitive(&vertices[..size], id(index));
            }
        };
        if pipeline.geometry.is_some() {
            return bin(&self.amplifier.corners, 0, &|index| self.amplifier.sources[index]);
        }
        for instance in 0..piece.instances.len() as u32 {
            bin(&self.corners, instance * self.reuse.ids.len() as u32, &|index| instance * per_instance + index as u32);
        }
    }
}
