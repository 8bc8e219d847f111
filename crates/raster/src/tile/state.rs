//! What a tile needs to know about the draw that it is working on.

use weft3d_texture::Compare;
use weft3d_vm::Uniforms;

use super::cover::Rules;
use super::depth_stencil::Tests;
use crate::geometry::bins::{Job, Segment};
use crate::pass::Context;
use crate::{Draw, Pipeline};

/// When a draw's pixels are shaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Never: only depth and stencil change.
    Unshaded,
    /// When the tile's visibility is settled.
    Deferred,
    /// As they come.
    Immediate,
    /// As they come, a block at a time, with every test made where a probe can see it.
    Probed,
}

/// Above this cost, which is about one texture lookup, an idle lane wastes more than taking a block apart.
const CHEAP_SHADER: u32 = 192;

#[derive(Clone, Copy)]
pub struct State<'a> {
    pub job: usize,
    pub segment_index: usize,
    pub segment: &'a Segment,
    pub draw: &'a Draw,
    pub pipeline: &'a Pipeline,
    pub uniforms: &'a Uniforms,
    pub order: Order,
    /// Coverage, with the tests that are made along with it.
    pub rules: Rules,
    /// The draw's tests in full.
    pub tests: Tests,
    pub per_sample: bool,
    pub packs_quads: bool,
    /// A block stays whole if it would take at least this many lanes anyway.
    pub whole_block_lanes: u32,
}

impl<'a> State<'a> {
    pub fn new(context: &'a Context<'a>, jobs: &'a [Job], job: usize, segment_index: usize, probed: bool) -> Self {
        let segment = &jobs[job].segments[segment_index];
        let draw = &context.draws[segment.draw];
        let (pipeline, samples) = (&*draw.pipeline, draw.pipeline.formats.samples);
        let (output, pixel) = (&pipeline.output, pipeline.pixel.as_ref());
        let order = match pixel {
            _ if probed => Order::Probed,
            Some(stage) if output.needs_shading() => {
                // A query counts hidden pixels too, and marks do not tell what a primitive covers behind others.
                let needs_hidden = draw.counted || (samples > 1 && stage.inputs.needs_coverage());
                if output.opaque && !needs_hidden { Order::Deferred } else { Order::Immediate }
            }
            _ => Order::Unshaded,
        };

        let tests =
            Tests::new(&output.tests, pipeline.formats.depth, draw.dynamic.stencil_reference, segment.depth_range);
        // What fails the depth test now would fail it after the pixels ahead of it have been written.
        let settles = !tests.depth_write || output.tests.depth_test != Some(Compare::NotEqual);
        let early = match order {
            Order::Probed => tests.off(),
            _ if !output.late => tests,
            _ if output.depth.is_none() && tests.stencil.is_none() && settles => Tests { depth_write: false, ..tests },
            _ => tests.off(),
        };
        let facts = pixel.map(|stage| stage.program.facts());
        Self {
            job,
            segment_index,
            segment,
            draw,
            pipeline,
            uniforms: &jobs[job].uniforms[segment.uniforms],
            order,
            rules: Rules {
                tests: early,
                samples,
                sample_mask: if probed { (1 << samples) - 1 } else { output.sample_mask },
                depth_words: context.planes.depth_words,
            },
            tests,
            per_sample: samples > 1 && facts.is_some_and(|facts| facts.per_sample),
            packs_quads: order != Order::Deferred || facts.is_some_and(|facts| facts.needs_quads),
            whole_block_lanes: if facts.is_some_and(|facts| facts.cost > CHEAP_SHADER) { 12 } else { 6 },
        }
    }

    /// Moves on to a segment that it [continues with](Self::continues_with).
    pub fn advance(&mut self, jobs: &'a [Job], job: usize, segment_index: usize) {
        (self.job, self.segment_index, self.segment) = (job, segment_index, &jobs[job].segments[segment_index]);
    }

    /// Whether the pixels of `next` can join the batch that this state has begun.
    pub fn continues_with(&self, next: &Segment) -> bool {
        self.segment.shading == next.shading && self.segment.depth_range == next.depth_range
    }
}
