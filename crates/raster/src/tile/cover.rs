//! Finds the samples that primitives cover in each block that they touch, and runs the tests that come before shading.

use weft3d_simd::{I32, Mask, Simd};
use weft3d_texture::sample_pattern;

use super::blocks::{Touch, corner};
use super::depth_stencil::Tests;
use super::planes::{BLOCK, LANE_X, LANE_Y, Plane};
use super::setup::{Setup, depth_at};
use crate::Fault;
use crate::screen::{PIXEL, SUBPIXEL_BITS};

/// Takes the samples that pass.
pub trait Sink<S: Simd> {
    /// The depth target's planes.
    fn depth_planes(&mut self) -> &mut [Plane];

    /// One sample of a vector of pixels passed where `passed` is set.
    fn samples(&mut self, _s: S, _primitive: usize, _sample: usize, _offset: usize, _passed: Mask<S>) {}

    /// A block is complete, and its `live` pixels have a sample that passed.
    fn block(
        &mut self,
        _s: S,
        _primitive: usize,
        _block: usize,
        _live: u32,
        _samples: &BlockSamples<S>,
    ) -> Result<(), Fault> {
        Ok(())
    }
}

/// For each vector of a block, one bit for each sample.
pub struct BlockSamples<S: Simd> {
    pub passed: [I32<S>; 4],
    pub covered: [I32<S>; 4],
}

/// How coverage is found for one draw.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub tests: Tests,
    pub samples: u32,
    pub sample_mask: u32,
    pub depth_words: usize,
}

impl Rules {
    /// Whether the kernel without samples and stencil will do.
    pub fn is_plain(&self) -> bool {
        self.samples == 1 && self.sample_mask == 1 && self.tests.stencil.is_none()
    }
}

/// Returns how many samples passed.
#[inline(always)]
pub fn cover<S: Simd, const PLAIN: bool>(
    s: S,
    setup: &Setup,
    touches: &[Touch],
    rules: Rules,
    sink: &mut impl Sink<S>,
) -> Result<u64, Fault> {
    let (tests, mut total) = (&rules.tests, 0);
    let pattern = if PLAIN { &[[0, 0]] } else { sample_pattern(rules.samples) };
    let (first_primitive, stride, is_bounded) = (setup.first, setup.stride, setup.is_bounded);
    let inside_passes = PLAIN && !is_bounded && tests.depth.is_none();
    for &touch in touches {
        if inside_passes && touch.is_inside() {
            let (primitive, ones) = (first_primitive + touch.lane() * stride, [s.i32(1); 4]);
            for first in (0..BLOCK).step_by(S::LANES) {
                sink.samples(s, primitive, 0, touch.block() * BLOCK + first, s.mask(u32::MAX));
            }
            sink.block(s, primitive, touch.block(), 0xffff, &BlockSamples { passed: ones, covered: ones })?;
            total += BLOCK as u64;
            continue;
        }
        let (lane, [block_x, block_y]) = (touch.lane(), corner(touch.block()));
        let (first_x, first_y) = (s.load_i32(&LANE_X) + block_x, s.load_i32(&LANE_Y) + block_y);
        let mut first_values = [s.i32(0); 3];
        if !touch.is_inside() {
            for (value, edge) in first_values.iter_mut().zip(&setup.edges) {
                *value = first_x * edge.a[lane] + first_y * edge.b[lane] + edge.value[lane];
            }
        }
        let (mut samples, mut live) = (BlockSamples { passed: [s.i32(0); 4], covered: [s.i32(0); 4] }, 0);
        for part in 0..BLOCK / S::LANES {
            let first = part * S::LANES;
            let (x, y, offset) = (first_x + LANE_X[first], first_y + LANE_Y[first], touch.block() * BLOCK + first);
            let (mut values, mut outside) = (first_values, s.i32(0));
            if !touch.is_inside() {
                for (value, edge) in values.iter_mut().zip(&setup.edges) {
                    *value += edge.a[lane] * LANE_X[first] + edge.b[lane] * LANE_Y[first];
                }
            }
            if is_bounded {
                outside = (x - setup.min[0][lane]) | (s.i32(setup.max[0][lane]) - x);
                outside |= (y - setup.min[1][lane]) | (s.i32(setup.max[1][lane]) - y);
            }
            for (sample, &[along_x, along_y]) in pattern.iter().enumerate() {
                if !PLAIN && rules.sample_mask >> sample & 1 == 0 {
                    continue;
                }
                let mut signs = outside;
                for (&value, edge) in values.iter().zip(&setup.edges) {
                    signs |= if PLAIN || touch.is_inside() { value } else { value + edge.shifts[sample][lane] };
                }
                let covered = signs.gt(s.i32(-1));
                let depth_plane = if PLAIN { 0 } else { sample * rules.depth_words };
                let (mut passed, mut new, mut stored) = (covered, s.i32(0), s.i32(0));
                if let Some(comparison) = tests.depth {
                    let dx =
                        ((x << SUBPIXEL_BITS) + i32::from(along_x) * (PIXEL / 16)).to_f32() - setup.anchor[0][lane];
                    let dy =
                        ((y << SUBPIXEL_BITS) + i32::from(along_y) * (PIXEL / 16)).to_f32() - setup.anchor[1][lane];
                    let plane = [s.f32(setup.depth[0][lane]), s.f32(setup.depth[1][lane]), s.f32(setup.depth[2][lane])];
                    new = tests.encode(depth_at(plane, dx, dy));
                    stored = sink.depth_planes()[depth_plane].get(s, offset);
                    passed &= comparison.passes(new, stored);
                }
                if !PLAIN && let Some(state) = &tests.stencil {
                    let (stencil, front) = (&mut sink.depth_planes()[depth_plane + 1], setup.fronts >> lane & 1 != 0);
                    let (passes, values) = tests.stencil(state, front, covered, passed, stencil.get(s, offset));
                    stencil.set(offset, values);
                    passed &= passes;
                }
                if tests.depth_write {
                    sink.depth_planes()[depth_plane].set(offset, passed.select(new, stored));
                }
                total += u64::from(passed.to_bits().count_ones());
                live |= passed.to_bits() << first;
                sink.samples(s, first_primitive + lane * stride, sample, offset, passed);
                samples.passed[part] |= passed.keep(s.i32(1 << sample));
                samples.covered[part] |= covered.keep(s.i32(1 << sample));
            }
        }
        sink.block(s, first_primitive + lane * stride, touch.block(), live, &samples)?;
    }
    Ok(total)
}
