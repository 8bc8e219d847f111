//! Cuts a pass's draws into jobs of similar size. The cuts depend on the draws alone, never on the threads.

use std::ops::Range;

use super::assemble::{Cursor, Elements};
use crate::{Draw, Pipeline};

/// A part of one draw: some of its elements, for some of its instances.
#[derive(Clone, Debug)]
pub struct Piece {
    pub draw: usize,
    /// The first draw of the run of draws whose pixels can share batches with this one's.
    pub shading: usize,
    pub instances: Range<u32>,
    pub start: Cursor,
    pub end: u32,
}

/// A job's weight is at most this, which is also about the most bytes that it produces before clipping.
pub const JOB_WEIGHT: usize = 1 << 20;
/// The least weight of a primitive: so a job has at most 4096 of them.
const PRIMITIVE_WEIGHT: usize = JOB_WEIGHT / 4096;
/// What starting a piece costs.
const PIECE_WEIGHT: usize = 16 * PRIMITIVE_WEIGHT;

/// Hands out the pieces of a pass in order.
pub struct Planner<'a> {
    draws: &'a [Draw],
    cuts_in_lists: bool,
    draw: usize,
    shading: usize,
    instance: u32,
    cursor: Cursor,
}

impl<'a> Planner<'a> {
    pub fn new(draws: &'a [Draw], cuts_in_lists: bool) -> Self {
        Self { draws, cuts_in_lists, draw: 0, shading: 0, instance: 0, cursor: Cursor::default() }
    }

    pub fn is_done(&self) -> bool {
        self.draw == self.draws.len()
    }

    /// Replaces `pieces` by those of the next job.
    pub fn next_job(&mut self, pieces: &mut Vec<Piece>) {
        pieces.clear();
        let mut room = JOB_WEIGHT;
        while let Some(draw) = self.draws.get(self.draw) {
            let (elements, instances) = (draw.element_count(), draw.instance_count());
            if elements == 0 || self.instance == instances {
                self.next_draw();
                continue;
            }
            let (weight, advance) = (primitive_weight(&draw.pipeline), draw.pipeline.topology.advance());
            let fitting = (room / weight) as u32;
            let left = (elements - self.cursor.element).div_ceil(advance);
            // A sliver of a draw would shade its border vertices twice for little gain.
            if fitting < left && room < JOB_WEIGHT / 2 {
                break;
            }
            let (start, first) = (self.cursor, self.instance);
            let taken = left.min(fitting.max(1));
            let repeats = if start.element == 0 { (fitting / left).clamp(1, instances - first) } else { 1 };
            let end = elements.min(start.element.saturating_add(taken * advance));
            pieces.push(Piece {
                draw: self.draw,
                shading: self.shading,
                instances: first..first + repeats,
                start,
                end,
            });
            room = room.saturating_sub(PIECE_WEIGHT + (taken * repeats) as usize * weight);
            if end == elements {
                (self.instance, self.cursor) = (first + repeats, Cursor::default());
            } else {
                Elements::new(draw, self.cuts_in_lists).skip(&mut self.cursor, end);
            }
        }
    }

    fn next_draw(&mut self) {
        self.draw += 1;
        self.instance = 0;
        if self.draws.get(self.draw).is_some_and(|next| !next.shades_like(&self.draws[self.draw - 1])) {
            self.shading = self.draw;
        }
    }
}

/// The bytes that a primitive may produce, or more if its shaders are slow.
fn primitive_weight(pipeline: &Pipeline) -> usize {
    let vertex_bytes = 16 * pipeline.layout.stride();
    let (vertices, geometry_cost) = pipeline.geometry.as_ref().map_or((3, 0), |stage| {
        let instances = stage.declared.instances as usize;
        (instances * stage.declared.max_vertices as usize, instances * stage.program.facts().cost as usize)
    });
    let cost = pipeline.vertex.facts().cost as usize + geometry_cost;
    // Cost alone never shrinks a job below a few full batches.
    (vertices * vertex_bytes).max(cost.min(JOB_WEIGHT / 512)).max(PRIMITIVE_WEIGHT)
}
