//! Coverage for the usual opaque draw: one sample or four, a depth test and nothing else. It gives what `cover` does, in
//! half the instructions, because nothing about the draw is decided inside its loop.

use weft3d_simd::{I32, Simd, Vector, outline};

use super::blocks::{SIDE, Touch};
use super::cover::Rules;
use super::depth_stencil::DepthEncoding;
use super::planes::{BLOCK, COLUMNS, LANE_X, LANE_Y, Plane, ROWS};
use super::setup::{Setup, depth_at};

/// For each block, the column of its first pixel, and in the upper half the row.
static CORNERS: [i32; SIDE * SIDE] = {
    let (mut corners, mut block) = ([0; SIDE * SIDE], 0);
    while block < corners.len() {
        corners[block] = (4 * (block % SIDE) + ((4 * (block / SIDE)) << 16)) as i32;
        block += 1;
    }
    corners
};

pub struct DepthPass<'a> {
    pub setup: &'a Setup,
    pub rules: &'a Rules,
    /// The depth target's planes.
    pub depth: &'a mut [Plane],
    /// For each sample, where the primitive in front is noted; none if it is not shaded.
    pub marks: &'a mut [Plane],
    /// The mark of the setup's first primitive.
    pub first_mark: u32,
}

impl DepthPass<'_> {
    pub fn serves(setup: &Setup, rules: &Rules) -> bool {
        let tests = &rules.tests;
        let is_plain = matches!(rules.plain_samples(), Some(1 | 4)) && !setup.is_bounded;
        is_plain && tests.depth.is_some() && tests.depth_write && tests.encoding != DepthEncoding::Unorm16
    }

    /// Returns how many samples passed.
    #[inline(always)]
    pub fn run<S: Simd>(self, s: S, touches: &[Touch]) -> u64 {
        macro_rules! cover {
            ($small:literal, $encoding:ident) => {
                match self.rules.samples {
                    1 => outline!(s => self.cover::<S, $small, 1>(s, touches, DepthEncoding::$encoding)),
                    _ => outline!(s => self.cover::<S, $small, 4>(s, touches, DepthEncoding::$encoding)),
                }
            };
        }
        match (self.rules.tests.encoding, self.setup.is_small) {
            (DepthEncoding::Float, true) => cover!(true, Float),
            (DepthEncoding::Float, false) => cover!(false, Float),
            (_, true) => cover!(true, Unorm24),
            (_, false) => cover!(false, Unorm24),
        }
    }

    #[inline(always)]
    fn cover<S: Simd, const SMALL: bool, const SAMPLES: usize>(
        self,
        s: S,
        touches: &[Touch],
        encoding: DepthEncoding,
    ) -> u64 {
        let Self { setup, rules, depth, marks, first_mark } = self;
        let (Some(comparison), [near, far]) = (rules.tests.depth, rules.tests.range) else { return 0 };
        let mut planes = depth.iter_mut().step_by(rules.depth_words);
        let mut depth: [_; SAMPLES] = std::array::from_fn(|_| planes.next().expect("a plane for each sample"));
        let (mut marks, stride, mut total) = (marks.first_chunk_mut::<SAMPLES>(), setup.stride as u32, 0);
        for touch in touches {
            let (lane, block) = (touch.lane(), touch.block());
            let mark = s.u32(first_mark + lane as u32 * stride);
            let plane = [s.f32(setup.depth[0][lane]), s.f32(setup.depth[1][lane]), s.f32(setup.depth[2][lane])];
            for first in (0..BLOCK / S::LANES).map(|part| part * S::LANES) {
                let pixel = (s.load_i32(&LANE_X[first..]) | s.load_i32(&LANE_Y[first..]) << 16) + CORNERS[block];
                let values = edge_values::<S, SMALL>(setup, lane, pixel);
                let dx = s.load_f32(&COLUMNS.0[block % SIDE][first..]) - setup.anchor[0][lane];
                let dy = s.load_f32(&ROWS.0[block / SIDE][first..]) - setup.anchor[1][lane];
                let (centre, at) = (depth_at(plane, dx, dy), block * BLOCK + first);
                for (sample, depth) in depth.iter_mut().enumerate() {
                    let mut signs = s.i32(0);
                    for (&value, edge) in values.iter().zip(&setup.edges) {
                        signs |= if SAMPLES == 1 { value } else { value + edge.shifts[sample][lane] };
                    }
                    let new = if SAMPLES == 1 { centre } else { centre + setup.depth_shifts[sample][lane] };
                    let new = encoding.encode(new.clamp(near, far));
                    let passed = signs.gt(s.i32(-1)) & comparison.passes(new, depth.get(s, at));
                    depth.merge(at, passed, new);
                    if let Some(marks) = &mut marks {
                        marks[sample].merge(at, passed, mark.bits());
                    }
                    total += passed.to_bits().count_ones();
                }
            }
        }
        total.into()
    }
}

/// For each edge, negative where a pixel, given as in [`CORNERS`], is outside it.
#[inline(always)]
fn edge_values<S: Simd, const SMALL: bool>(setup: &Setup, lane: usize, pixel: I32<S>) -> [I32<S>; 3] {
    let (s, mut values) = (pixel.simd(), [pixel; 3]);
    for (value, edge) in values.iter_mut().zip(&setup.edges) {
        let change = match SMALL {
            true => pixel.dot_halves(s.i32(edge.halves[lane])),
            false => (pixel & 0xffff) * edge.a[lane] + (pixel >> 16) * edge.b[lane],
        };
        *value = change + edge.value[lane];
    }
    values
}
