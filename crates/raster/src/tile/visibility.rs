//! Deferred shading of opaque draws: first note which primitive is in front at each sample, then shade only those.

use weft3d_simd::{Mask, Simd, Vector, dispatch};

use super::Tile;
use super::blocks::{SIDE, Touch, Touches};
use super::cover::{Rules, Sink};
use super::group::{Sharing, places};
use super::pack::Offer;
use super::planes::{BLOCK, Plane, TILE_PIXELS};
use super::setup::Setup;
use super::state::State;
use crate::Fault;
use crate::limits::MAX_SAMPLES;

/// Consecutive primitives that can share batches.
#[derive(Clone, Copy, Debug)]
struct Run {
    job: usize,
    segment: usize,
    shading: usize,
    first: usize,
    end: usize,
    /// The columns and rows of blocks that they touch.
    columns: u16,
    rows: u16,
}

#[derive(Debug, Default)]
pub struct Visibility {
    /// For each sample, `epoch` plus the place of the primitive in front. Older marks are smaller, so the planes need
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

    /// Notes that the primitives of `setup` have left marks in these blocks.
    pub fn record(&mut self, state: &State<'_>, setup: &Setup, &Touches { columns, rows, .. }: &Touches) {
        let end = setup.first + setup.count * setup.stride;
        let (job, segment, shading) = (state.job, state.segment_index, state.segment.shading);
        match self.runs.last_mut() {
            Some(run) if run.shading == shading => {
                (run.end, run.columns, run.rows) = (end, run.columns | columns, run.rows | rows)
            }
            _ => self.runs.push(Run { job, segment, shading, first: setup.first, end, columns, rows }),
        }
    }
}

/// Marks the samples that pass, if `marks` has planes.
pub struct Marker<'a> {
    pub depth: &'a mut [Plane],
    pub marks: &'a mut [Plane],
    pub epoch: u32,
}

impl<S: Simd> Sink<S> for Marker<'_> {
    #[inline(always)]
    fn depth_planes(&mut self) -> &mut [Plane] {
        self.depth
    }

    #[inline(always)]
    fn samples(&mut self, s: S, primitive: usize, sample: usize, offset: usize, passed: Mask<S>) {
        if let Some(marks) = self.marks.get_mut(sample) {
            marks.merge(offset, passed, s.u32(self.epoch + primitive as u32));
        }
    }
}

/// Stands for a sample that is not, or no longer, waiting to be shaded.
const DONE: i32 = i32::MAX;

impl Tile<'_> {
    /// Whether a lone primitive covers every sample of the tile, with no test to fail.
    pub fn is_filled_by(&self, setup: &Setup, touches: &[Touch], rules: &Rules) -> bool {
        let is_untested = rules.plain_samples().is_some() && rules.tests.depth.is_none() && !setup.is_bounded;
        let is_whole = touches.len() * BLOCK == self.pixels.size().iter().product();
        is_untested && setup.count == 1 && is_whole && touches.iter().all(|touch| touch.is_inside())
    }

    /// Shades an opaque primitive that [fills](Self::is_filled_by) the tile and is its last, as a full-screen pass
    /// has. That needs no marks, and hides all that have been made. Returns the samples.
    pub fn shade_whole(&mut self, state: &State<'_>, setup: &Setup) -> Result<u64, Fault> {
        self.visibility.runs.clear();
        self.watch.lap(&mut self.tally.times.coverage);
        let ([columns, rows], samples) = (self.pixels.size().map(|pixels| pixels / 4), state.rules.samples);
        dispatch!(self.context.control.level, s => {
            let all = [s.i32((1 << samples) - 1); 4];
            for top in (0..rows).step_by(2) {
                for x in 0..columns {
                    for y in top..rows.min(top + 2) {
                        let offer = Offer::of_one(s, y * SIDE + x, 0xffff, setup.first as u32, &all, &all);
                        self.offer::<_, false>(state, offer)?;
                    }
                }
            }
            Ok(())
        })?;
        self.drain(state)?;
        self.watch.lap(&mut self.tally.times.pixel);
        Ok((columns * rows * BLOCK) as u64 * u64::from(samples))
    }

    /// Shades what is visible of the opaque draws so far.
    pub fn shade_visible(&mut self) -> Result<(), Fault> {
        for index in 0..self.visibility.runs.len() {
            let run = self.visibility.runs[index];
            let state = State::new(self.context, self.wave.jobs, run.job, run.segment, false);
            match state.rules.samples {
                1 => dispatch!(self.context.control.level, s => self.collect::<_, 1>(s, &state, run)),
                4 => dispatch!(self.context.control.level, s => self.collect::<_, 4>(s, &state, run)),
                _ => dispatch!(self.context.control.level, s => self.collect::<_, MAX_SAMPLES>(s, &state, run)),
            }?;
            self.drain(&state)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn collect<S: Simd, const MOST: usize>(&mut self, s: S, state: &State<'_>, run: Run) -> Result<(), Fault> {
        let span = |bits: u16| bits.trailing_zeros() as usize..SIDE - bits.leading_zeros() as usize;
        // Two rows of blocks at a time make a full batch 16x8 pixels, which keeps its lanes alike.
        for y in (span(run.rows).start & !1..span(run.rows).end).step_by(2) {
            for step in 2 * span(run.columns).start..2 * span(run.columns).end {
                self.collect_block::<S, MOST>(s, state, run, (y + step % 2) * SIDE + step / 2)?;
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
        block: usize,
    ) -> Result<(), Fault> {
        let (parts, samples) =
            (BLOCK / S::LANES, if MOST < MAX_SAMPLES { MOST } else { MOST.min(state.rules.samples as usize) });
        let (done, offset) = (s.i32(DONE), block * BLOCK);
        let (marks, mut is_even) = (&self.visibility.marks[..samples], true);
        let mark = marks[0].words()[offset % TILE_PIXELS];
        for marks in marks {
            for part in 0..parts {
                is_even &= marks.get(s, offset + part * S::LANES).eq(s.u32(mark)).all();
            }
        }
        if is_even {
            let primitive = mark.wrapping_sub(self.visibility.epoch);
            if !(run.first..run.end).contains(&(primitive as usize)) {
                return Ok(());
            }
            let all = [s.i32((1 << samples) - 1); 4];
            return self.offer::<S, false>(state, Offer::of_one(s, block, 0xffff, primitive, &all, &all));
        }

        let mut waiting = [[done; MOST]; 4];
        for (part, waiting) in waiting.iter_mut().enumerate().take(parts) {
            for (waiting, marks) in waiting.iter_mut().zip(&self.visibility.marks[..samples]) {
                let index = marks.get(s, offset + part * S::LANES) - s.u32(self.visibility.epoch);
                *waiting = (index.ge(s.i32(run.first as i32)) & index.lt(s.i32(run.end as i32))).select(index, done);
            }
        }
        loop {
            let mut offer = Offer { block, live: 0, sharing: Sharing::All, primitives: [done; 4], places: [done; 4] };
            let (mut left, mut chosen) = (0, [0; BLOCK]);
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
                offer.live |= passed.gt(s.i32(0)).to_bits() << lane;
                (offer.primitives[part], offer.places[part]) = (earliest, places(s, block, lane, passed, passed));
                earliest.store(&mut chosen[lane..]);
            }
            if offer.live == 0 {
                return Ok(());
            }
            let (first, mut same) = (s.u32(chosen[offer.live.trailing_zeros() as usize % BLOCK]), true);
            for primitives in &mut offer.primitives[..parts] {
                *primitives = primitives.eq(done).select(first, *primitives);
                same &= primitives.eq(first).all();
            }
            let mixed = if state.packs_quads { Sharing::Quad } else { Sharing::None };
            offer.sharing = if same { Sharing::All } else { mixed };
            self.offer::<S, false>(state, offer)?;
            if left == 0 {
                return Ok(());
            }
        }
    }
}
