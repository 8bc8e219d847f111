//! What a geometry job hands to the tile phase: vertices, and primitives sorted by tile in the order of their draws.

use std::ops::Range;

use weft3d_simd::prefetch;
use weft3d_vm::Uniforms;

use super::plan::Piece;
use crate::edge::Edge;
use crate::screen::{Bounds, Point};

/// Four words of a vertex.
pub type Record = [u32; 4];

/// Vertex records. It keeps its length from frame to frame, so that growing it again writes nothing.
#[derive(Debug, Default)]
pub struct Arena {
    records: Vec<Record>,
    used: usize,
}

impl Arena {
    pub fn len(&self) -> u32 {
        self.used as u32
    }

    /// Adds `count` records that hold anything, and lends them with `slack` more that will not be kept.
    #[inline(always)]
    pub fn grow(&mut self, count: usize, slack: usize) -> &mut [Record] {
        let (start, end) = (self.used, self.used + count + slack);
        if self.records.len() < end {
            self.records.resize(end, [0; 4]);
        }
        self.used += count;
        &mut self.records[start..end]
    }

    #[inline(always)]
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    pub fn records_mut(&mut self) -> &mut [Record] {
        &mut self.records
    }

    pub fn point(&self, vertex: u32) -> Point {
        let [x, y, ..] = self.records[vertex as usize];
        [x as i32, y as i32]
    }
}

/// How the three vertices of an entry are to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Triangle,
    /// Half of a point or of a wide line. It has no depth bias, and its winding says nothing.
    Patch {
        front: bool,
    },
    /// From the first vertex to the second. The third only spans the plane in which attributes vary.
    Line {
        front: bool,
    },
    /// A triangle that only a probe looks at.
    Culled,
}

/// What a run of consecutive primitives has in common.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    /// Only a probe tells apart the draws that shade alike.
    pub draw: usize,
    /// See [`Piece::shading`].
    pub shading: usize,
    /// An index into [`Job::uniforms`].
    pub uniforms: usize,
    /// Tracked only for a probe.
    pub instance: u32,
    pub layer: u32,
    pub shape: Shape,
    pub bounds: Bounds,
    pub unscissored: Bounds,
    pub depth_range: [f32; 2],
}

/// One primitive in one tile.
#[derive(Clone, Copy, Debug, Default)]
pub struct Entry {
    /// Places in the arena, the leading vertex first.
    pub corners: [u32; 3],
    pub primitive: u32,
    pub segment: u32,
}

/// One unit of the geometry phase: what it is to do, and what it made.
#[derive(Debug, Default)]
pub struct Job {
    pub pieces: Vec<Piece>,
    pub arena: Arena,
    pub segments: Vec<Segment>,
    /// For the pixel shaders. Only some at the front are in use.
    pub uniforms: Vec<Uniforms>,
    /// The tiles that have entries.
    tiles: Bounds,
    /// For each of those tiles in row order, where its entries start; then their end.
    starts: Vec<u32>,
    /// Sorted by tile, and then the unsorted ones.
    pub entries: Vec<Entry>,
    /// The job's last primitives with their tiles, if listing each for every tile would have taken too much memory.
    unsorted: Vec<(Entry, Bounds)>,
}

impl Job {
    pub fn reset(&mut self) {
        self.arena.used = 0;
        self.segments.clear();
        self.unsorted.clear();
    }

    pub fn bytes(&self) -> usize {
        self.arena.used * size_of::<Record>()
            + size_of_val(&self.entries[..])
            + size_of_val(&self.starts[..])
            + size_of_val(&self.segments[..])
            + size_of_val(&self.unsorted[..])
    }

    /// The index of `segment`, which the next entries will belong to.
    pub fn segment(&mut self, segment: Segment) -> u32 {
        if self.segments.last() != Some(&segment) {
            self.segments.push(segment);
        }
        self.segments.len() as u32 - 1
    }

    /// Calls `found` with the tile's entries in order, as ranges of [`Self::entries`] that may be empty.
    /// Returns how many rectangles of tiles it looked at.
    #[inline(always)]
    pub fn find(&self, tile: [i32; 2], mut found: impl FnMut(Range<usize>)) -> usize {
        if self.tiles.contains(tile) {
            let slot = slot(self.tiles, tile);
            found(self.starts[slot] as usize..self.starts[slot + 1] as usize);
        }
        for (index, (_, tiles)) in (self.entries.len() - self.unsorted.len()..).zip(&self.unsorted) {
            if tiles.contains(tile) {
                found(index..index + 1);
            }
        }
        1 + self.unsorted.len()
    }
}

#[inline(always)]
fn slot(tiles: Bounds, [x, y]: [i32; 2]) -> usize {
    (y - tiles.min[1]) as usize * tiles.size()[0] + (x - tiles.min[0]) as usize
}

/// The most entries of one job.
const ENTRY_LIMIT: usize = 1 << 17;

/// Collects a job's entries, then sorts them.
#[derive(Debug, Default)]
pub struct Binner {
    entries: Vec<Entry>,
    /// Stretches of `entries` that go to one tile, which a mesh has many of: the tile, and where the stretch starts.
    stretches: Vec<([i32; 2], usize)>,
}

impl Binner {
    pub fn reset(&mut self) {
        self.entries.clear();
        self.stretches.clear();
    }

    #[inline(always)]
    fn list(&mut self, entry: Entry, tile: [i32; 2]) {
        if self.stretches.last().is_none_or(|&(last, _)| last != tile) {
            self.stretches.push((tile, self.entries.len()));
        }
        self.entries.push(entry);
    }

    #[inline(always)]
    pub fn add_to_tile(&mut self, job: &mut Job, entry: Entry, tile: [i32; 2]) {
        if job.unsorted.is_empty() {
            self.list(entry, tile);
        } else {
            job.unsorted.push((entry, Bounds { min: tile, max: tile }));
        }
    }

    /// Adds `entry` to each of `tiles` that no edge excludes, and returns how many it looked at.
    pub fn add(&mut self, job: &mut Job, entry: Entry, tiles: Bounds, edges: &[Edge], reach: i32) -> usize {
        let [columns, rows] = tiles.size();
        if !job.unsorted.is_empty() || self.entries.len() + columns * rows > ENTRY_LIMIT {
            job.unsorted.push((entry, tiles));
            return columns * rows;
        }
        for y in tiles.min[1]..tiles.max[1] + 1 {
            for x in tiles.min[0]..tiles.max[0] + 1 {
                if !edges.iter().any(|edge| edge.excludes(Bounds::of_tile([x, y]), reach)) {
                    self.list(entry, [x, y]);
                }
            }
        }
        columns * rows
    }

    /// A counting sort, which keeps the order within each tile.
    pub fn sort_into(&mut self, job: &mut Job) {
        job.entries.resize(self.entries.len(), Entry::default());
        prefetch(&job.entries);
        job.entries.extend(job.unsorted.iter().map(|&(entry, _)| entry));
        let tiles =
            self.stretches.iter().fold(Bounds::EMPTY, |all, &(tile, _)| all.union(Bounds { min: tile, max: tile }));
        job.tiles = tiles;
        job.starts.clear();
        if tiles.is_empty() {
            return;
        }
        self.stretches.push(([0, 0], self.entries.len()));
        let stretches = self.stretches.windows(2).map(|pair| (slot(tiles, pair[0].0), pair[0].1..pair[1].1));
        job.starts.resize(tiles.size().iter().product::<usize>() + 2, 0);
        for (slot, entries) in stretches.clone() {
            job.starts[slot + 2] += entries.len() as u32;
        }
        let mut total = 0;
        for start in &mut job.starts {
            total += *start;
            *start = total;
        }
        for (slot, entries) in stretches {
            let next = &mut job.starts[slot + 1];
            job.entries[*next as usize..][..entries.len()].copy_from_slice(&self.entries[entries.clone()]);
            *next += entries.len() as u32;
        }
    }
}
