//! A tile's entries from all jobs of a wave, in drawing order.
//!
//! The geometry phase wrote them, and their vertices, long ago and perhaps on another core. So they are asked for well
//! before they are needed; otherwise most of the time for small triangles goes to waiting on memory.

use std::ops::Range;

use weft3d_simd::{prefetch, prefetch_at};

use super::setup::CHUNK;
use crate::geometry::bins::{Entry, Record, Wave};

/// How many entries ahead vertices are prefetched.
const VERTEX_LEAD: usize = 2 * CHUNK;
/// How many entries of each run are prefetched at the start; the CPU sees the rest coming.
const RUN_START: usize = 32;

#[derive(Clone, Debug, Default)]
struct Run {
    job: usize,
    entries: Range<usize>,
}

/// A place in the runs.
#[derive(Clone, Copy, Debug, Default)]
struct Cursor {
    run: usize,
    taken: usize,
}

#[derive(Debug, Default)]
pub struct Queue {
    runs: Vec<Run>,
    next: Cursor,
    prefetched: Cursor,
}

impl Queue {
    /// Starts over with the entries of one tile of one layer. Returns how many jobs and entries it looked at.
    pub fn fill(&mut self, wave: Wave<'_>, tile: [i32; 2], layer: u32, layers: u32) -> u64 {
        self.runs.clear();
        let mut looked_at = 0;
        for (index, job) in wave.jobs.iter().enumerate() {
            looked_at += job.find(tile, |entries| self.runs.push(Run { job: index, entries }));
        }
        self.runs.retain(|run| !run.entries.is_empty());
        if layers > 1 {
            looked_at += self.runs.iter().map(|run| run.entries.len()).sum::<usize>();
            self.keep_layer(wave, layer);
        }
        for run in &self.runs {
            let (job, entries) = (&wave.jobs[run.job], &run.entries);
            prefetch(&wave.store(run.job).entries.items()[entries.start..entries.end.min(entries.start + RUN_START)]);
            prefetch(&job.segments[..1]);
        }
        (self.next, self.prefetched) = Default::default();
        looked_at as u64
    }

    fn keep_layer(&mut self, wave: Wave<'_>, layer: u32) {
        let all = self.runs.len();
        for index in 0..all {
            let Run { job, entries } = self.runs[index].clone();
            let is_ours = |&entry: &usize| {
                wave.jobs[job].segments[wave.store(job).entries.items()[entry].segment as usize].layer == layer
            };
            for entry in entries.filter(is_ours) {
                match self.runs[all..].last_mut() {
                    Some(run) if run.job == job && run.entries.end == entry => run.entries.end += 1,
                    _ => self.runs.push(Run { job, entries: entry..entry + 1 }),
                }
            }
        }
        self.runs.drain(..all);
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// Whether every entry has been handed out.
    pub fn is_done(&self) -> bool {
        self.next.run == self.runs.len()
    }

    /// The next entries, at most a [`CHUNK`] and all of one segment, with the index of their job.
    pub fn next<'a>(&mut self, wave: Wave<'a>) -> Option<(usize, &'a [Entry])> {
        let is_first = self.next.run == 0 && self.next.taken == 0;
        let (job, mut entries) = self.next.peek(&self.runs, wave, CHUNK)?;
        if entries[0].segment != entries[entries.len() - 1].segment {
            entries = &entries[..entries.partition_point(|entry| entry.segment == entries[0].segment)];
        }
        self.next.advance(&self.runs, entries.len());

        let mut wanted = entries.len() + if is_first { VERTEX_LEAD } else { 0 };
        while wanted > 0
            && let Some((job, ahead)) = self.prefetched.peek(&self.runs, wave, wanted)
        {
            let records = wave.store(job).arena.items();
            for &Entry { corners: [a, b, c], .. } in ahead {
                let ask = |corner: u32| prefetch_at(records, corner as usize * size_of::<Record>());
                ask(a);
                ask(b);
                ask(c);
            }
            self.prefetched.advance(&self.runs, ahead.len());
            wanted -= ahead.len();
        }
        Some((job, entries))
    }
}

impl Cursor {
    #[inline(always)]
    fn peek<'a>(self, runs: &[Run], wave: Wave<'a>, most: usize) -> Option<(usize, &'a [Entry])> {
        let run = runs.get(self.run)?;
        let start = run.entries.start + self.taken;
        Some((run.job, &wave.store(run.job).entries.items()[start..run.entries.end.min(start + most)]))
    }

    #[inline(always)]
    fn advance(&mut self, runs: &[Run], count: usize) {
        self.taken += count;
        if self.taken == runs[self.run].entries.len() {
            *self = Self { run: self.run + 1, taken: 0 };
        }
    }
}
