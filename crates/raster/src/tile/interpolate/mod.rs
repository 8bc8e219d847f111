//! Fills a batch's input rows from the vertices of its primitives.
//!
//! A lane gets the weights of its primitive's second and third vertex, and mixes the varyings by them. That needs
//! almost no setup for each varying, so a primitive that shows one pixel costs little more than one pixel.

pub mod leading;
mod planes;

use std::ops::Range;

use weft3d_simd::{F32, I32, Row, Simd, Vector, outline};
use weft3d_texture::sample_pattern;
use weft3d_vm::Location;

use self::planes::{Planes, is_flat, mixed, spread, subpixels};
use super::group::{COVERED_SHIFT, Group, SAMPLE_SHIFT, Sharing};
use super::planes::BLOCK;
use super::primitives::{ANCHOR, DEPTH, IDENTITY, Primitives, WEIGHTS, varyings};
use super::setup::{depth_at, depth_shift};
use crate::Pipeline;
use crate::pipeline::inputs::{Generated, InputPlan, Read, Site};
use crate::screen::PIXEL;

pub struct Interpolator<'a> {
    pub pipeline: &'a Pipeline,
    pub plan: &'a InputPlan,
    pub primitives: &'a Primitives,
    pub origin: [i32; 2],
    pub groups: &'a [Group],
}

/// The weights of the second and third vertex, with perspective and without.
pub type Weights = [[Row; 2]; 2];

/// Some lanes of the batch with their primitives, of which `SHARED` lanes in a row have the same one. It is one vector,
/// or if `SHARED` is a whole block, any number of groups.
struct Span<'a, S: Simd, const SHARED: usize> {
    s: S,
    lanes: Range<usize>,
    primitives: &'a Primitives,
    /// The primitives of the first vector.
    places: &'a [u32],
}

/// Evaluates `body` for each [`Span`] of an interpolator's batch.
macro_rules! for_each_span {
    ($interpolator:expr, $s:expr, $span:ident => $body:expr) => {{
        let (groups, mut next) = ($interpolator.groups, 0);
        while let Some(group) = groups.get(next) {
            let start = next * BLOCK;
            next += 1;
            if group.sharing == Sharing::All {
                let continues =
                    |other: &Group| other.sharing == Sharing::All && other.primitives[0] == group.primitives[0];
                while groups.get(next).is_some_and(continues) {
                    next += 1;
                }
                let $span = $interpolator.span::<S, BLOCK>($s, group, start..next * BLOCK);
                $body;
                continue;
            }
            for lane in (0..BLOCK / S::LANES).map(|part| start + part * S::LANES) {
                if group.sharing == Sharing::Quad {
                    let $span = $interpolator.span::<S, 4>($s, group, lane..lane + S::LANES);
                    $body;
                } else {
                    let $span = $interpolator.span::<S, 1>($s, group, lane..lane + S::LANES);
                    $body;
                }
            }
        }
    }};
}

impl<S: Simd, const SHARED: usize> Span<'_, S, SHARED> {
    /// The first lane of each vector.
    #[inline(always)]
    fn vectors(&self) -> impl Iterator<Item = usize> {
        let start = self.lanes.start;
        (0..if SHARED == BLOCK { self.lanes.len() / S::LANES } else { 1 }).map(move |index| start + index * S::LANES)
    }

    /// One vector for each word of a record of the primitives.
    #[inline(always)]
    fn words(&self, record: u8) -> [F32<S>; 4] {
        spread::<S, SHARED>(
            self.s,
            #[inline(always)]
            |lane| self.primitives.record(self.places[lane], record),
        )
    }

    #[inline(always)]
    fn is_flat(&self) -> bool {
        SHARED == BLOCK && is_flat(self.primitives.records(self.places[0]))
    }

    #[inline(always)]
    fn mix(&self, reads: &[Read], weights: &[Row; 2], rows: &mut [Row], is_slope: bool) {
        for read in reads {
            let record = varyings(read.record).min(u8::MAX - 2);
            let (first, second, third) = (self.words(record), self.words(record + 1), self.words(record + 2));
            let first = if is_slope { [self.s.f32(0.0); 4] } else { first };
            for lane in self.vectors() {
                let weights = [weights[0].f32(self.s, lane), weights[1].f32(self.s, lane)];
                for word in 0..4 {
                    if let Some(row) = read.rows[word] {
                        rows[usize::from(row)].set(lane, mixed([first[word], second[word], third[word]], weights));
                    }
                }
            }
        }
    }
}

impl Interpolator<'_> {
    /// Fills all but the [`leading`] rows. Each step is a short loop over the batch, so that the groups overlap.
    #[inline(always)]
    pub fn run<S: Simd>(&self, s: S, weights: &mut Weights, rows: &mut [Row]) {
        for site in &self.plan.sites {
            outline!(s => for_each_span!(self, s, span => self.weigh(&span, site, weights, rows)));
            let is_slope = site.location.is_slope();
            for (reads, weights) in [&site.perspective, &site.linear].into_iter().zip(&*weights) {
                if !reads.is_empty() {
                    for_each_span!(self, s, span => span.mix(reads, weights, rows, is_slope));
                }
            }
        }
        if !self.plan.flat.is_empty() || !self.plan.generated.is_empty() {
            outline!(s => for_each_span!(self, s, span => self.fill_others(&span, rows)));
        }
    }

    #[inline(always)]
    fn span<'a, S: Simd, const SHARED: usize>(
        &'a self,
        s: S,
        group: &'a Group,
        lanes: Range<usize>,
    ) -> Span<'a, S, SHARED> {
        let places = &group.primitives[lanes.start & (BLOCK - S::LANES)..][..S::LANES];
        Span { s, lanes, primitives: self.primitives, places }
    }

    /// The places of a vector, and their [`subpixels`].
    #[inline(always)]
    fn pixels<S: Simd>(&self, s: S, lane: usize) -> (I32<S>, [I32<S>; 2]) {
        let places = self.groups[lane / BLOCK].places(s, lane);
        (places, subpixels(places))
    }

    #[inline(always)]
    fn fill_others<S: Simd, const SHARED: usize>(&self, span: &Span<'_, S, SHARED>, rows: &mut [Row]) {
        let s = span.s;
        for read in &self.plan.flat {
            for (row, value) in read.rows.into_iter().zip(span.words(varyings(read.record))) {
                let Some(row) = row else { continue };
                for lane in span.vectors() {
                    rows[usize::from(row)].set(lane, value);
                }
            }
        }
        for &(generated, row) in &self.plan.generated {
            for lane in span.vectors() {
                let (places, pixel) = self.pixels(s, lane);
                let value = match generated {
                    Generated::Zero => s.i32(0),
                    Generated::PrimitiveId => span.words(IDENTITY)[0].bits(),
                    Generated::IsFrontFace => span.words(IDENTITY)[1].bits(),
                    Generated::SampleIndex => places >> SAMPLE_SHIFT & 7,
                    Generated::Coverage => places.shr_unsigned(COVERED_SHIFT),
                    Generated::SampleDepth(sample) => {
                        let ([anchor_x, anchor_y, ..], [_, depth @ ..]) = (span.words(ANCHOR), span.words(DEPTH));
                        let shift =
                            depth_shift([depth[1], depth[2]], sample_pattern(self.pipeline.formats.samples)[sample]);
                        (depth_at(depth, pixel[0].to_f32() - anchor_x, pixel[1].to_f32() - anchor_y) + shift).bits()
                    }
                };
                rows[row].set(lane, value);
            }
        }
    }

    /// As a bit, the sample where each lane is evaluated; none for the centre (D3D11.3 §3.5.5).
    #[inline(always)]
    fn chosen_sample<S: Simd>(&self, s: S, location: Location, places: I32<S>) -> I32<S> {
        if location == Location::Sample {
            return s.i32(1).shl_each(places >> SAMPLE_SHIFT & 7);
        }
        let covered = places.shr_unsigned(COVERED_SHIFT);
        let covered = covered.eq(s.i32(0)).select(s.u32(self.pipeline.output.sample_mask), covered);
        covered.ne(s.i32((1 << self.pipeline.formats.samples) - 1)).keep(covered & -covered)
    }

    #[inline(always)]
    fn moved<S: Simd>(&self, s: S, mut at: [I32<S>; 2], sample_bit: I32<S>) -> [I32<S>; 2] {
        for (sample, position) in sample_pattern(self.pipeline.formats.samples).iter().enumerate() {
            for axis in 0..2 {
                at[axis] += sample_bit.eq(s.i32(1 << sample)).keep(s.i32(i32::from(position[axis]) * (PIXEL / 16)));
            }
        }
        at
    }

    /// Fills in the weights at a site.
    #[inline(always)]
    fn weigh<S: Simd, const SHARED: usize>(
        &self,
        span: &Span<'_, S, SHARED>,
        site: &Site,
        weights: &mut Weights,
        rows: &mut [Row],
    ) {
        let s = span.s;
        let (planes, is_flat) =
            (Planes::new([span.words(ANCHOR), span.words(WEIGHTS), span.words(DEPTH)]), span.is_flat());
        for lane in span.vectors() {
            let (places, mut at) = self.pixels(s, lane);
            if matches!(site.location, Location::Centroid | Location::Sample) {
                at = self.moved(s, at, self.chosen_sample(s, site.location, places));
            }
            let [dx, dy] = planes.offset([at[0].to_f32(), at[1].to_f32()]);
            let mut linear = planes.linear([dx, dy]);
            let (mut w, mut perspective) = if is_flat { (s.f32(1.0), linear) } else { planes.perspective(linear) };
            if site.location.is_slope() {
                let (axis, [w0, w1, w2]) = (usize::from(site.location == Location::SlopeY), planes.inverse_w);
                linear = [planes.second[axis] * PIXEL as f32, planes.third[axis] * PIXEL as f32];
                let relative = ((w1 - w0) * linear[0] + (w2 - w0) * linear[1]) * w;
                perspective =
                    [linear[0] * w1 * w - perspective[0] * relative, linear[1] * w2 * w - perspective[1] * relative];
                w = relative;
            }
            for vertex in 0..2 {
                weights[0][vertex].set(lane, perspective[vertex]);
                if !site.linear.is_empty() {
                    weights[1][vertex].set(lane, linear[vertex]);
                }
            }
            if site.position != [None; 4] {
                let x = (at[0] + (self.origin[0] * PIXEL + PIXEL / 2)).to_f32() * (1.0 / PIXEL as f32);
                let y = (at[1] + (self.origin[1] * PIXEL + PIXEL / 2)).to_f32() * (1.0 / PIXEL as f32);
                for (row, value) in site.position.into_iter().zip([x, y, depth_at(planes.depth, dx, dy), w]) {
                    if let Some(row) = row {
                        rows[usize::from(row)].set(lane, value);
                    }
                }
            }
        }
    }
}
