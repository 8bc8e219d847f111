//! Finds the samples that primitives cover, a block at a time, and runs the tests that come before shading.

use weft3d_simd::{I32, Mask, Simd};
use weft3d_texture::sample_pattern;

use super::depth_stencil::Tests;
use super::planes::{BLOCK, LANE_X, LANE_Y, Plane, block_offset};
use super::setup::{ANCHOR, CHUNK, DEPTH, Primitive, SOURCE, Setup, depth_at};
use crate::Fault;
use crate::limits::MAX_SAMPLES;
use crate::screen::PIXEL;

/// Takes the samples that pass.
pub trait Sink<S: Simd> {
    /// The depth target's planes.
    fn depth_planes(&mut self) -> &mut [Plane];

    fn primitive(&self, index: usize) -> &Primitive;

    /// One sample of a vector of pixels passed where `passed` is set.
    fn samples(&mut self, _s: S, _primitive: usize, _sample: usize, _offset: usize, _passed: Mask<S>) {}

    /// The block at `pixel` is complete. For each vector of it, `passed` and `covered` have one bit for each sample.
    fn block(
        &mut self,
        _s: S,
        _primitive: usize,
        _pixel: [i32; 2],
        _passed: &[I32<S>],
        _covered: &[I32<S>],
    ) -> Result<(), Fault> {
        Ok(())
    }
}

/// How coverage is found for one draw.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub tests: Tests,
    pub samples: u32,
    pub sample_mask: u32,
    pub depth_words: usize,
    /// An aliased line covers all of a pixel's samples or none.
    pub whole_pixels: bool,
}

impl Rules {
    /// Whether the kernel without samples and stencil will do.
    pub fn is_plain(&self) -> bool {
        self.samples == 1 && self.sample_mask == 1 && self.tests.stencil.is_none()
    }
}

/// What covering some primitives came to.
#[derive(Clone, Copy, Debug, Default)]
pub struct Covered {
    pub samples_passed: u64,
    pub blocks: u64,
}

#[inline(always)]
pub fn cover<S: Simd, const PLAIN: bool>(
    s: S,
    setup: &Setup,
    rules: Rules,
    sink: &mut impl Sink<S>,
) -> Result<Covered, Fault> {
    let mut total = Covered::default();
    let mut pending = setup.live;
    while pending != 0 {
        let lane = pending.trailing_zeros() as usize % CHUNK;
        pending &= pending - 1;
        cover_one::<S, PLAIN>(s, setup, lane, &rules, sink, &mut total)?;
    }
    Ok(total)
}

#[inline(always)]
fn cover_one<S: Simd, const PLAIN: bool>(
    s: S,
    setup: &Setup,
    lane: usize,
    rules: &Rules,
    sink: &mut impl Sink<S>,
    total: &mut Covered,
) -> Result<(), Fault> {
    let (index, tests) = (setup.first + lane, &rules.tests);
    let ([left, top], [right, bottom]) =
        ([setup.min[0][lane], setup.min[1][lane]], [setup.max[0][lane], setup.max[1][lane]]);
    let (lane_x, lane_y) = (s.load_i32(&LANE_X), s.load_i32(&LANE_Y));
    let (mut a, mut b, mut row) = ([s.i32(0); 3], [s.i32(0); 3], [s.i32(0); 3]);
    for (e, edge) in setup.edges.iter().enumerate() {
        (a[e], b[e]) = (s.i32(edge.a[lane]), s.i32(edge.b[lane]));
        row[e] = a[e] * lane_x + b[e] * lane_y + edge.value[lane];
    }
    let pattern = if PLAIN { &[[0, 0]] } else { sample_pattern(rules.samples) };
    let mut shifts = [[0; 3]; MAX_SAMPLES];
    if !PLAIN && !rules.whole_pixels {
        for (shift, &[x, y]) in shifts.iter_mut().zip(pattern) {
            for (shift, edge) in shift.iter_mut().zip(&setup.edges) {
                *shift = (edge.fraction[lane] + edge.a[lane] * i32::from(x) + edge.b[lane] * i32::from(y)) >> 4;
            }
        }
    }
    let primitive = sink.primitive(index);
    let (anchor, plane, front) = (primitive[ANCHOR], primitive[DEPTH], primitive[SOURCE][3] & 1 == 1);
    let anchor = [s.u32(anchor[0]).as_f32(), s.u32(anchor[1]).as_f32()];
    let plane = [s.f32(0.0), s.u32(plane[1]).as_f32(), s.u32(plane[2]).as_f32(), s.u32(plane[3]).as_f32()];

    let mut block_y = top & !3;
    while block_y <= bottom {
        let (mut block_x, mut at) = (left & !3, row);
        while block_x <= right {
            let (mut passed_bits, mut covered_bits) = ([s.i32(0); 4], [s.i32(0); 4]);
            for part in 0..BLOCK / S::LANES {
                let first = part * S::LANES;
                let (x, y) = (lane_x + (block_x + LANE_X[first]), lane_y + (block_y + LANE_Y[first]));
                let outside = (x - left) | (s.i32(right) - x) | (y - top) | (s.i32(bottom) - y);
                let mut values = at;
                for e in 0..3 {
                    values[e] += a[e] * LANE_X[first] + b[e] * LANE_Y[first];
                }
                let offset = block_offset(block_x as usize, block_y as usize) + first;
                for (sample, (shift, &[along_x, along_y])) in shifts.iter().zip(pattern).enumerate() {
                    let signs = outside | (values[0] + shift[0]) | (values[1] + shift[1]) | (values[2] + shift[2]);
                    let covered = signs.gt(s.i32(-1));
                    // For a small triangle a skipped vector saves less than a mispredicted branch costs.
                    if !PLAIN && (rules.sample_mask >> sample & 1 == 0 || !covered.any()) {
                        continue;
                    }
                    let depth_plane = if PLAIN { 0 } else { sample * rules.depth_words };
                    let mut passed = covered;
                    let (mut new, mut stored) = (s.i32(0), s.i32(0));
                    if let Some(comparison) = tests.depth {
                        let dx = (x * PIXEL + i32::from(along_x) * (PIXEL / 16)).to_f32() - anchor[0];
                        let dy = (y * PIXEL + i32::from(along_y) * (PIXEL / 16)).to_f32() - anchor[1];
                        new = tests.encode(depth_at(plane, dx, dy));
                        stored = sink.depth_planes()[depth_plane].get(s, offset);
                        passed &= comparison.passes(new, stored);
                    }
                    if !PLAIN && let Some(state) = &tests.stencil {
                        let stencil = &mut sink.depth_planes()[depth_plane + 1];
                        let (passes, values) = tests.stencil(state, front, covered, passed, stencil.get(s, offset));
                        stencil.set(offset, values);
                        passed &= passes;
                    }
                    if tests.depth_write {
                        sink.depth_planes()[depth_plane].set(offset, passed.select(new, stored));
                    }
                    total.samples_passed += u64::from(passed.to_bits().count_ones());
                    sink.samples(s, index, sample, offset, passed);
                    passed_bits[part] |= passed.keep(s.i32(1 << sample));
                    covered_bits[part] |= covered.keep(s.i32(1 << sample));
                }
            }
            let parts = BLOCK / S::LANES;
            sink.block(s, index, [block_x, block_y], &passed_bits[..parts], &covered_bits[..parts])?;
            total.blocks += 1;
            block_x += 4;
            for e in 0..3 {
                at[e] += a[e] << 2;
            }
        }
        block_y += 4;
        for e in 0..3 {
            row[e] += b[e] << 2;
        }
    }
    Ok(())
}
