//! Deferred shading of opaque draws: first note which primitive is in front at each sample, then shade only those.

use weft3d_simd::{Mask, Simd, Vector, dispatch};

use super::Tile;
use super::cover::Sink;
use super::group::{Sharing, places};
use super::planes::{BLOCK, Plane, block_offset};
use super::setup::{Primitive, Setup};
use super::state::State;
use crate::Fault;
use crate::limits::MAX_SAMPLES;
use crate::screen::Bounds;

/// Consecutive primitives that can share batches.
#[derive(Clone, Copy, Debug)]
struct Run {
    job: usize,
    segment: usize,
    shading: usize,
    first: usize,
    end: usize,
    /// The pixels of the tile that they may cover.
    pixels: Bounds,
}

#[derive(Debug, Default)]
pub struct Visibility {
    /// For each sample, `epoch` plus the index of the primitive in front. Older marks are smaller, so the planes need
    /// no clearing.
    pub marks: Vec<Plane>,
    pub epoch: u32,
    runs: Vec<Run>,
}

impl Visibility {
    /// Makes every mark stale, and room for `samples`.
    pub fn reset(&mut self, samples: usize, primitives: usize) {
        self.runs.clear();
        self.marks.resize(self.marks.len().max(samples), Plane::ZERO);
        self.epoch += primitives as u32 + 1;
        if self.epoch > 1 << 30 {
            self.marks.fill(Plane::ZERO);
            self.epoch = 1;
        }
    }

    pub fn is_pending(&self) -> bool {
        !self.runs.is_empty()
    }

    /// Notes that the primitives of `setup`, which end at index `end`, have left marks.
    pub fn record(&mut self, state: &State<'_>, setup: &Setup, end: usize) {
        let mut pixels = Bounds::EMPTY;
        for lane in (0..BLOCK).filter(|lane| setup.live >> lane & 1 != 0) {
            let [min, max] = [&setup.min, &setup.max].map(|ends| [ends[0][lane], ends[1][lane]]);
            pixels = pixels.union(Bounds { min, max });
        }
        let (job, segment, shading) = (state.job, state.segment_index, state.segment.shading);
        match self.runs.last_mut() {
            Some(run) if run.shading == shading => (run.end, run.pixels) = (end, run.pixels.union(pixels)),
            _ => self.runs.push(Run { job, segment, shading, first: setup.first, end, pixels }),
        }
    }
}

/// Marks the samples that pass, if `marks` has planes.
pub struct Marker<'a> {
    pub depth: &'a mut [Plane],
    pub marks: &'a mut [Plane],
    pub primitives: &'a [Primitive],
    pub epoch: u32,
}

impl<S: Simd> Sink<S> for Marker<'_> {
    #[inline(always)]
    fn depth_planes(&mut self) -> &mut [Plane] {
        self.depth
    }

    #[inline(always)]
    fn primitive(&self, index: usize) -> &Primitive {
        &self.primitives[index]
    }

    #[inline(always)]
    fn samples(&mut self, s: S, primitive: usize, sample: usize, offset: usize, passed: Mask<S>) {
        if let Some(marks) = self.marks.get_mut(sample) {
            marks.set(offset, passed.select(s.u32(self.epoch + primitive as u32), marks.get(s, offset)));
        }
    }
}

/// Stands for a sample that is not, or no longer, waiting to be shaded.
const DONE: i32 = i32::MAX;

impl Tile<'_> {
    /// Shades what is visible of the opaque draws so far.
    pub fn shade_visible(&mut self) -> Result<(), Fault> {
        for index in 0..self.visibility.runs.len() {
            let run = self.visibility.runs[index];
            let state = State::new(self.context, self.jobs, run.job, run.segment, false);
            if state.rules.samples == 1 {
                dispatch!(self.context.control.level, s => self.collect::<_, 1>(s, &state, run))?;
            } else {
                dispatch!(self.context.control.level, s => self.collect::<_, MAX_SAMPLES>(s, &state, run))?;
            }
            self.drain(&state)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn collect<S: Simd, const MOST: usize>(&mut self, s: S, state: &State<'_>, run: Run) -> Result<(), Fault> {
        let Bounds { min: [left, top], max: [right, bottom] } = run.pixels;
        // Two rows of blocks at a time make a full batch 16x8 pixels, which keeps its lanes alike.
        for y in (top & !7..=bottom).step_by(8) {
            for x in (left & !3..=right).step_by(4) {
                for y in [y, y + 4] {
                    self.collect_block::<S, MOST>(s, state, run, [x, y])?;
                }
            }
        }
        Ok(())
    }

    /// Offers a block in layers: each takes, for every pixel or quad, the earliest primitive that is still waiting.
    #[inline(always)]
    fn collect_block<S: Simd, const MOST: usize>(
        &mut self,
        s: S,
        state: &State<'_>,
        run: Run,
        pixel: [i32; 2],
    ) -> Result<(), Fault> {
        let (parts, samples) = (BLOCK / S::LANES, if MOST == 1 { 1 } else { MOST.min(state.rules.samples as usize) });
        let (done, offset) = (s.i32(DONE), block_offset(pixel[0] as usize, pixel[1] as usize));
        let mut waiting = [[done; MOST]; 4];
        for (part, waiting) in waiting.iter_mut().enumerate().take(parts) {
            for (waiting, marks) in waiting.iter_mut().zip(&self.visibility.marks[..samples]) {
                let index = marks.get(s, offset + part * S::LANES) - s.u32(self.visibility.epoch);
                *waiting = (index.ge(s.i32(run.first as i32)) & index.lt(s.i32(run.end as i32))).select(index, done);
            }
        }
        loop {
            let (offered, mut live, mut left) = (&mut self.packer.offered, 0, 0);
            let mut chosen = [done; 4];
            for part in 0..parts {
                let mut earliest = waiting[part][0];
                for &other in &waiting[part][1..samples] {
                    earliest = earliest.min(other);
                }
                if state.packs_quads {
                    earliest = earliest.min(earliest.quad_shuffle::<0b10_11_00_01>());
                    earliest = earliest.min(earliest.quad_shuffle::<0b01_00_11_10>());
                }
                let (mut passed, exists) = (s.i32(0), earliest.lt(done));
                for (sample, waiting) in waiting[part][..samples].iter_mut().enumerate() {
                    let taken = exists & waiting.eq(earliest);
                    passed |= taken.keep(s.i32(1 << sample));
                    *waiting = taken.select(done, *waiting);
                    left |= waiting.lt(done).to_bits();
                }
                let lane = part * S::LANES;
                live |= passed.gt(s.i32(0)).to_bits() << lane;
                places(s, pixel, lane, passed, passed).store(&mut offered.places[lane..]);
                earliest.store(&mut offered.primitives[lane..]);
                chosen[part] = earliest;
            }
            if live == 0 {
                return Ok(());
            }
            let first = s.u32(offered.primitives[live.trailing_zeros() as usize % BLOCK]);
            let mut same = true;
            for (part, chosen) in chosen.into_iter().enumerate().take(parts) {
                let primitives = chosen.eq(done).select(first, chosen);
                same &= primitives.eq(first).all();
                primitives.store(&mut offered.primitives[part * S::LANES..]);
            }
            let mixed = if state.packs_quads { Sharing::Quad } else { Sharing::None };
            (offered.live, offered.sharing) = (live, if same { Sharing::All } else { mixed });
            self.offer(state)?;
            if left == 0 {
                return Ok(());
            }
        }
    }
}
