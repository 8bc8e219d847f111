//! What a geometry job hands to the tile phase: vertices, and primitives sorted by tile in the order of their draws.

use std::ops::Range;

use weft3d_simd::texel::Places;
use weft3d_simd::{I32, Simd, prefetch};
use weft3d_vm::Uniforms;

use super::plan::Piece;
use super::slab::{self, Slab};
use crate::Fault;
use crate::edge::Edge;
use crate::screen::{Bounds, Point};

/// Four words of a vertex.
pub type Record = [u32; 4];

/// Vertex records.
pub type Arena = Slab<Record>;

/// Bytes of the arena after the start of any vertex: more than the largest one has.
pub const VERTEX_ROOM: usize = slab::SPARE * size_of::<Record>();

impl Arena {
    /// For loading the records of a vertex in each lane.
    #[inline(always)]
    pub fn places<S: Simd>(&self, vertices: I32<S>) -> Places<'_, S, VERTEX_ROOM> {
        Places::with_room(bytemuck::cast_slice(self.items()), vertices << size_of::<Record>().ilog2())
    }

    pub fn point(&self, vertex: u32) -> Point {
        let [x, y, ..] = self.items()[vertex as usize];
        [x as i32, y as i32]
    }
}

/// One worker's share of a wave.
#[derive(Debug, Default)]
pub struct Store {
    pub arena: Arena,
    /// For each job, those that are sorted by tile, and then the unsorted ones.
    pub entries: Slab<Entry>,
}

impl Store {
    pub fn reset(&mut self) {
        self.arena.clear();
        self.entries.clear();
    }

    /// Makes room for one more job, so that a large allocation can fail without ending the process.
    pub fn reserve(&mut self) -> Result<(), Fault> {
        self.arena.reserve().and(self.entries.reserve()).map_err(|bytes| Fault::OutOfMemory { bytes })
    }

    pub fn bytes(&self) -> usize {
        self.arena.bytes() + self.entries.bytes()
    }
}

/// All that the geometry phase has made since the tiles were last drawn.
#[derive(Clone, Copy)]
pub struct Wave<'a> {
    pub jobs: &'a [Job],
    pub stores: &'a [Store],
}

impl<'a> Wave<'a> {
    #[inline(always)]
    pub fn store(self, job: usize) -> &'a Store {
        &self.stores[self.jobs[job].store]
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
    /// Which [`Store`] has its vertices and entries.
    pub store: usize,
    pub segments: Vec<Segment>,
    /// For the pixel shaders. Only some at the front are in use.
    pub uniforms: Vec<Uniforms>,
    /// The tiles that have entries.
    tiles: Bounds,
    /// For each of those tiles in row order, where its entries start; then their end.
    starts: Vec<u32>,
    first_unsorted: usize,
    /// The job's last primitives with their tiles, if listing each for every tile would have taken too much memory.
    unsorted: Vec<(Entry, Bounds)>,
}

impl Job {
    pub fn reset(&mut self) {
        self.segments.clear();
        self.unsorted.clear();
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.segments[..]) + size_of_val(&self.unsorted[..])
    }

    /// Whether each entry so far is listed for each of its tiles.
    #[inline(always)]
    pub fn is_sorted(&self) -> bool {
        self.unsorted.is_empty()
    }

    /// The index of `segment`, which the next entries will belong to.
    pub fn segment(&mut self, segment: Segment) -> u32 {
        if self.segments.last() != Some(&segment) {
            self.segments.push(segment);
        }
        self.segments.len() as u32 - 1
    }

    /// Calls `found` with the tile's entries in order, as ranges of its store's that may be empty.
    /// Returns how many rectangles of tiles it looked at.
    #[inline(always)]
    pub fn find(&self, tile: [i32; 2], mut found: impl FnMut(Range<usize>)) -> usize {
        if self.tiles.contains(tile) {
            let slot = slot(self.tiles, tile);
            found(self.starts[slot] as usize..self.starts[slot + 1] as usize);
        }
        for (index, (_, tiles)) in (self.first_unsorted..).zip(&self.unsorted) {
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

    /// The list for the next entries of `tile`. The job must still be [sorted](Job::is_sorted).
    #[inline(always)]
    pub fn list(&mut self, tile: [i32; 2]) -> &mut Vec<Entry> {
        if self.stretches.last().is_none_or(|&(last, _)| last != tile) {
            self.stretches.push((tile, self.entries.len()));
        }
        &mut self.entries
    }

    #[inline(always)]
    pub fn add_to_tile(&mut self, job: &mut Job, entry: Entry, tile: [i32; 2]) {
        if job.is_sorted() {
            self.list(tile).push(entry);
        } else {
            job.unsorted.push((entry, Bounds { min: tile, max: tile }));
        }
    }

    /// Adds `entry` to each of `tiles` that no edge excludes, and returns how many it looked at.
    pub fn add(&mut self, job: &mut Job, entry: Entry, tiles: Bounds, edges: &[Edge], reach: i32) -> usize {
        let [columns, rows] = tiles.size();
        if !job.is_sorted() || self.entries.len() + columns * rows > ENTRY_LIMIT {
            job.unsorted.push((entry, tiles));
            return columns * rows;
        }
        for y in tiles.min[1]..tiles.max[1] + 1 {
            for x in tiles.min[0]..tiles.max[0] + 1 {
                if !edges.iter().any(|edge| edge.excludes(Bounds::of_tile([x, y]), reach)) {
                    self.list([x, y]).push(entry);
                }
            }
        }
        columns * rows
    }

    /// A counting sort, which keeps the order within each tile.
    pub fn sort_into(&mut self, job: &mut Job, out: &mut Slab<Entry>) {
        let (first, count) = (out.len(), self.entries.len());
        let (sorted, unsorted) = out.grow(count + job.unsorted.len(), 0).split_at_mut(count);
        prefetch(sorted);
        unsorted.iter_mut().zip(&job.unsorted).for_each(|(to, &(entry, _))| *to = entry);
        job.first_unsorted = first as usize + count;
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
        let mut total = first;
        for start in &mut job.starts {
            total += *start;
            *start = total;
        }
        for (slot, entries) in stretches {
            let next = &mut job.starts[slot + 1];
            sorted[(*next - first) as usize..][..entries.len()].copy_from_slice(&self.entries[entries.clone()]);
            *next += entries.len() as u32;
        }
    }
}
