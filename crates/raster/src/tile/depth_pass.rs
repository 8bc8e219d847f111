//! Coverage for the usual opaque draw: one sample, a depth test and nothing else. It gives what `cover` does, in half
//! the instructions, because nothing about the draw is decided inside its loop.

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
    pub depth: &'a mut Plane,
    /// Where the primitive in front is noted, if it is shaded; and the mark of the setup's first.
    pub marks: Option<&'a mut Plane>,
    pub first_mark: u32,
}

impl DepthPass<'_> {
    pub fn serves(setup: &Setup, rules: &Rules) -> bool {
        let tests = &rules.tests;
        let is_plain = rules.plain_samples() == Some(1) && !setup.is_bounded;
        is_plain && tests.depth.is_some() && tests.depth_write && tests.encoding != DepthEncoding::Unorm16
    }

    /// Returns how many samples passed.
    #[inline(always)]
    pub fn run<S: Simd>(self, s: S, touches: &[Touch]) -> u64 {
        match (self.rules.tests.encoding, self.setup.is_small) {
            (DepthEncoding::Float, true) => outline!(s => self.cover::<S, true>(s, touches, DepthEncoding::Float)),
            (DepthEncoding::Float, false) => outline!(s => self.cover::<S, false>(s, touches, DepthEncoding::Float)),
            (_, true) => outline!(s => self.cover::<S, true>(s, touches, DepthEncoding::Unorm24)),
            (_, false) => outline!(s => self.cover::<S, false>(s, touches, DepthEncoding::Unorm24)),
        }
    }

    #[inline(always)]
    fn cover<S: Simd, const SMALL: bool>(self, s: S, touches: &[Touch], encoding: DepthEncoding) -> u64 {
        let Self { setup, rules, depth, mut marks, first_mark } = self;
        let (Some(comparison), [near, far]) = (rules.tests.depth, rules.tests.range) else { return 0 };
        let (stride, mut total) = (setup.stride as u32, 0);
        for touch in touches {
            let (lane, block) = (touch.lane(), touch.block());
            let mark = s.u32(first_mark + lane as u32 * stride);
            let plane = [s.f32(setup.depth[0][lane]), s.f32(setup.depth[1][lane]), s.f32(setup.depth[2][lane])];
            for first in (0..BLOCK / S::LANES).map(|part| part * S::LANES) {
                let pixel = (s.load_i32(&LANE_X[first..]) | s.load_i32(&LANE_Y[first..]) << 16) + CORNERS[block];
                let covered = signs::<S, SMALL>(setup, lane, pixel).gt(s.i32(-1));
                let dx = s.load_f32(&COLUMNS.0[block % SIDE][first..]) - setup.anchor[0][lane];
                let dy = s.load_f32(&ROWS.0[block / SIDE][first..]) - setup.anchor[1][lane];
                let (new, at) = (encoding.encode(depth_at(plane, dx, dy).clamp(near, far)), block * BLOCK + first);
                let passed = covered & comparison.passes(new, depth.get(s, at));
                depth.merge(at, passed, new);
                if let Some(marks) = &mut marks {
                    marks.merge(at, passed, mark.bits());
                }
                total += passed.to_bits().count_ones();
            }
        }
        total.into()
    }
}

/// Negative where a pixel, given as in [`CORNERS`], is outside an edge.
#[inline(always)]
fn signs<S: Simd, const SMALL: bool>(setup: &Setup, lane: usize, pixel: I32<S>) -> I32<S> {
    let (s, mut signs) = (pixel.simd(), pixel.simd().i32(0));
    for edge in &setup.edges {
        let change = match SMALL {
            true => pixel.dot_halves(s.i32(edge.halves[lane])),
            false => (pixel & 0xffff) * edge.a[lane] + (pixel >> 16) * edge.b[lane],
        };
        signs |= change + edge.value[lane];
    }
    signs
}
