//! Fills a batch's input rows from the vertices of its primitives.
//!
//! Nothing is set up for each attribute: a lane gets the weights of its primitive's second and third vertex, and reads
//! the attributes where the vertex shader left them. So a primitive that shows one pixel costs one pixel.

use weft3d_simd::{F32, I32, Row, Simd, Vector};
use weft3d_texture::sample_pattern;
use weft3d_vm::Location;

use super::group::{COVERED_SHIFT, Group, SAMPLE_SHIFT, Sharing};
use super::planes::BLOCK;
use super::setup::{ANCHOR, DEPTH, Primitive, Primitives, SOURCE, WEIGHTS, depth_at};
use crate::Pipeline;
use crate::geometry::bins::{Job, Record};
use crate::pipeline::inputs::{Generated, InputPlan, Read, Site};
use crate::screen::{PIXEL, SUBPIXEL_BITS, TILE, TILE_BITS};

pub struct Interpolator<'a> {
    pub pipeline: &'a Pipeline,
    pub plan: &'a InputPlan,
    pub primitives: &'a Primitives,
    pub jobs: &'a [Job],
    pub origin: [i32; 2],
}

/// The primitives of one vector, of which `SHARED` lanes in a row have the same one.
struct Lanes<'a, S: Simd, const SHARED: usize> {
    s: S,
    /// Filled in only for the first lane of each such run.
    sources: [(&'a Primitive, &'a [Record]); BLOCK],
}

impl<S: Simd, const SHARED: usize> Lanes<'_, S, SHARED> {
    /// A record of the primitive, or with a `corner`, of that vertex.
    #[inline(always)]
    fn record(&self, lane: usize, corner: Option<usize>, record: usize) -> Record {
        let (primitive, arena) = self.sources[lane / SHARED * SHARED];
        match corner {
            Some(corner) => arena[primitive[SOURCE][corner] as usize + record],
            None => primitive[record],
        }
    }

    /// Each quad's record in that quad's lanes.
    #[inline(always)]
    fn packed(&self, corner: Option<usize>, record: usize) -> F32<S> {
        let words = self.s.load_quads(
            #[inline(always)]
            |quad| self.record(4 * quad, corner, record),
        );
        words.as_f32()
    }

    /// One vector for each word of a record.
    #[inline(always)]
    fn words(&self, corner: Option<usize>, record: usize) -> [F32<S>; 4] {
        if SHARED > 1 {
            return self.packed(corner, record).quad_splats();
        }
        let [a, b, c, d] = self.s.load_records(
            #[inline(always)]
            |lane| self.record(lane, corner, record),
        );
        [a.as_f32(), b.as_f32(), c.as_f32(), d.as_f32()]
    }

    /// A record's words at the first vertex, and their changes from there to the second and to the third.
    #[inline(always)]
    fn changes(&self, record: usize) -> [[F32<S>; 4]; 3] {
        if SHARED > 1 {
            let first = self.packed(Some(0), record);
            let (second, third) = (self.packed(Some(1), record) - first, self.packed(Some(2), record) - first);
            return [first.quad_splats(), second.quad_splats(), third.quad_splats()];
        }
        let [first, mut second, mut third] =
            [self.words(Some(0), record), self.words(Some(1), record), self.words(Some(2), record)];
        for word in 0..4 {
            second[word] -= first[word];
            third[word] -= first[word];
        }
        [first, second, third]
    }

    #[inline(always)]
    fn mix(&self, reads: &[Read], weights: [F32<S>; 2], is_slope: bool, rows: &mut [Row], lane: usize) {
        for read in reads {
            let [first, second, third] = self.changes(read.record);
            for word in 0..4 {
                if let Some(row) = read.rows[word] {
                    let change = second[word] * weights[0] + third[word] * weights[1];
                    rows[usize::from(row)].set(lane, if is_slope { change } else { first[word] + change });
                }
            }
        }
    }
}

impl Interpolator<'_> {
    #[inline(always)]
    pub fn run<S: Simd>(&self, s: S, groups: &[Group], rows: &mut [Row]) {
        for (index, group) in groups.iter().enumerate() {
            for lane in (0..BLOCK).step_by(S::LANES) {
                let row_lane = index * BLOCK + lane;
                match group.sharing {
                    Sharing::All if S::LANES > 4 => self.vector::<S, BLOCK>(s, group, lane, rows, row_lane),
                    Sharing::All | Sharing::Quad => self.vector::<S, 4>(s, group, lane, rows, row_lane),
                    Sharing::None => self.vector::<S, 1>(s, group, lane, rows, row_lane),
                }
            }
        }
    }

    #[inline(always)]
    fn source(&self, index: u32) -> (&Primitive, &[Record]) {
        let primitive = &self.primitives.list[index as usize];
        (primitive, self.jobs[primitive[SOURCE][3] as usize / 2].arena.records())
    }

    #[inline(always)]
    fn vector<S: Simd, const SHARED: usize>(
        &self,
        s: S,
        group: &Group,
        lane: usize,
        rows: &mut [Row],
        row_lane: usize,
    ) {
        let indices = &group.primitives[lane & (BLOCK - S::LANES)..][..S::LANES];
        let mut lanes = Lanes::<S, SHARED> { s, sources: [self.source(indices[0]); BLOCK] };
        for run in 1..S::LANES / SHARED {
            lanes.sources[run * SHARED] = self.source(indices[run * SHARED]);
        }
        let places = group.places(s, lane);
        let pixel = [(places & (TILE - 1)) << SUBPIXEL_BITS, (places >> TILE_BITS & (TILE - 1)) << SUBPIXEL_BITS];

        for site in &self.plan.sites {
            let at = match site.location {
                Location::Centroid | Location::Sample => {
                    self.moved(s, pixel, self.chosen_sample(s, site.location, places))
                }
                _ => pixel,
            };
            self.site(&lanes, site, at, rows, row_lane);
        }
        for read in &self.plan.flat {
            for (row, value) in read.rows.into_iter().zip(lanes.words(Some(0), read.record)) {
                if let Some(row) = row {
                    rows[usize::from(row)].set(row_lane, value);
                }
            }
        }
        for &(generated, row) in &self.plan.generated {
            let value = match generated {
                Generated::Zero => s.i32(0),
                Generated::PrimitiveId => s.gather(&self.primitives.ids, s.load_i32(indices)),
                Generated::IsFrontFace => -(lanes.words(None, SOURCE)[3].bits() & 1),
                Generated::SampleIndex => places >> SAMPLE_SHIFT & 7,
                Generated::Coverage => places.shr_unsigned(COVERED_SHIFT),
                Generated::SampleDepth(sample) => {
                    let [x, y] =
                        sample_pattern(self.pipeline.formats.samples)[sample].map(|at| i32::from(at) * (PIXEL / 16));
                    let [anchor_x, anchor_y, ..] = lanes.words(None, ANCHOR);
                    let (dx, dy) = ((pixel[0] + x).to_f32() - anchor_x, (pixel[1] + y).to_f32() - anchor_y);
                    depth_at(lanes.words(None, DEPTH), dx, dy).bits()
                }
            };
            rows[row].set(row_lane, value);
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

    /// `at` is in subpixels from the centre of the tile's first pixel.
    #[inline(always)]
    fn site<S: Simd, const SHARED: usize>(
        &self,
        lanes: &Lanes<'_, S, SHARED>,
        site: &Site,
        at: [I32<S>; 2],
        rows: &mut [Row],
        lane: usize,
    ) {
        let s = lanes.s;
        let [anchor_x, anchor_y, second_x, second_y] = lanes.words(None, ANCHOR);
        let [third_x, third_y, w1, w2] = lanes.words(None, WEIGHTS);
        let depth @ [w0, ..] = lanes.words(None, DEPTH);
        let (dx, dy) = (at[0].to_f32() - anchor_x, at[1].to_f32() - anchor_y);
        let mut linear = [second_x * dx + second_y * dy, third_x * dx + third_y * dy];
        let mut w = s.f32(1.0) / (w0 + ((w1 - w0) * linear[0] + (w2 - w0) * linear[1]));
        let mut perspective = [linear[0] * w1 * w, linear[1] * w2 * w];

        let is_slope = matches!(site.location, Location::SlopeX | Location::SlopeY);
        if is_slope {
            let [second, third] =
                if site.location == Location::SlopeX { [second_x, third_x] } else { [second_y, third_y] };
            linear = [second * PIXEL as f32, third * PIXEL as f32];
            let relative = ((w1 - w0) * linear[0] + (w2 - w0) * linear[1]) * w;
            perspective =
                [linear[0] * w1 * w - perspective[0] * relative, linear[1] * w2 * w - perspective[1] * relative];
            w = relative;
        }
        if site.position != [None; 4] {
            let x = (at[0] + (self.origin[0] * PIXEL + PIXEL / 2)).to_f32() * (1.0 / PIXEL as f32);
            let y = (at[1] + (self.origin[1] * PIXEL + PIXEL / 2)).to_f32() * (1.0 / PIXEL as f32);
            for (row, value) in site.position.into_iter().zip([x, y, depth_at(depth, dx, dy), w]) {
                if let Some(row) = row {
                    rows[usize::from(row)].set(lane, value);
                }
            }
        }
        for (reads, weights) in [(&site.perspective, perspective), (&site.linear, linear)] {
            lanes.mix(reads, weights, is_slope, rows, lane);
        }
    }
}
