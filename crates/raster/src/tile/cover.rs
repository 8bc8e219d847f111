//! Finds the samples that primitives cover in each block that they touch, and runs the tests that come before shading.

use std::ops::Range;

use weft3d_simd::{I32, Mask, Simd};

use super::blocks::{Touch, corner};
use super::depth_stencil::Tests;
use super::planes::{BLOCK, LANE_X, LANE_Y, Plane};
use super::setup::{Setup, depth_at};
use crate::Fault;
use crate::limits::MAX_SAMPLES;
use crate::screen::SUBPIXEL_BITS;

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
    /// The sample count, if that is all that sets this draw apart: it has no stencil test and no sample mask.
    pub fn plain_samples(&self) -> Option<u32> {
        (self.sample_mask == (1 << self.samples) - 1 && self.tests.stencil.is_none()).then_some(self.samples)
    }
}

/// As `SAMPLES`, this stands for any rules. Other values promise so many [plain samples](Rules::plain_samples).
pub const ANY: usize = MAX_SAMPLES;

/// Returns how many samples passed.
#[inline(always)]
pub fn cover<S: Simd, const SAMPLES: usize>(
    s: S,
    setup: &Setup,
    touches: &[Touch],
    rules: &Rules,
    sink: &mut impl Sink<S>,
) -> Result<u64, Fault> {
    let (kernel, mut total) = (Kernel::<S, SAMPLES> { s, setup, rules, is_bounded: setup.is_bounded }, 0);
    let (first_primitive, stride) = (setup.first, setup.stride);
    let inside_passes = SAMPLES != ANY && !setup.is_bounded && rules.tests.depth.is_none();
    for &touch in touches {
        let (primitive, block) = (first_primitive + touch.lane() * stride, touch.block());
        if inside_passes && touch.is_inside() {
            for sample in 0..SAMPLES {
                for first in (0..BLOCK).step_by(S::LANES) {
                    sink.samples(s, primitive, sample, block * BLOCK + first, s.mask(u32::MAX));
                }
            }
            let all = [s.i32((1 << SAMPLES) - 1); 4];
            sink.block(s, primitive, block, 0xffff, &BlockSamples { passed: all, covered: all })?;
            total += (SAMPLES * BLOCK) as u64;
        } else {
            let (live, samples) = kernel.block(touch, primitive, sink, &mut total);
            sink.block(s, primitive, block, live, &samples)?;
        }
    }
    Ok(total)
}

struct Kernel<'a, S: Simd, const SAMPLES: usize> {
    s: S,
    setup: &'a Setup,
    rules: &'a Rules,
    is_bounded: bool,
}

impl<S: Simd, const SAMPLES: usize> Kernel<'_, S, SAMPLES> {
    #[inline(always)]
    fn samples(&self) -> Range<usize> {
        0..if SAMPLES == ANY { SAMPLES.min(self.rules.samples as usize) } else { SAMPLES }
    }

    /// Returns the block's live pixels and its samples, and adds those that pass to `total`.
    #[inline(always)]
    fn block(
        &self,
        touch: Touch,
        primitive: usize,
        sink: &mut impl Sink<S>,
        total: &mut u64,
    ) -> (u32, BlockSamples<S>) {
        let (s, setup, lane, [block_x, block_y]) = (self.s, self.setup, touch.lane(), corner(touch.block()));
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
            let (pixel, offset) = ([first_x + LANE_X[first], first_y + LANE_Y[first]], touch.block() * BLOCK + first);
            let covered = self.covered(touch, first, first_values, pixel);
            let passed = self.test(lane, pixel, offset, &covered, sink);
            for sample in self.samples() {
                samples.covered[part] |= covered[sample].keep(s.i32(1 << sample));
            }
            let Some(passed) = passed else { continue };
            for sample in self.samples() {
                *total += u64::from(passed[sample].to_bits().count_ones());
                live |= passed[sample].to_bits() << first;
                sink.samples(s, primitive, sample, offset, passed[sample]);
                samples.passed[part] |= passed[sample].keep(s.i32(1 << sample));
            }
        }
        (live, samples)
    }

    /// For the vector at lane `first` of the block; `values` are the edges' at the block's first vector.
    #[inline(always)]
    fn covered(&self, touch: Touch, first: usize, mut values: [I32<S>; 3], [x, y]: [I32<S>; 2]) -> [Mask<S>; SAMPLES] {
        let (s, setup, lane) = (self.s, self.setup, touch.lane());
        let mut outside = s.i32(0);
        if self.is_bounded {
            outside = (x - setup.min[0][lane]) | (s.i32(setup.max[0][lane]) - x);
            outside |= (y - setup.min[1][lane]) | (s.i32(setup.max[1][lane]) - y);
        }
        let mut covered = [outside.gt(s.i32(-1)); SAMPLES];
        if !touch.is_inside() {
            for (value, edge) in values.iter_mut().zip(&setup.edges) {
                *value += edge.a[lane] * LANE_X[first] + edge.b[lane] * LANE_Y[first];
            }
            for sample in self.samples() {
                let mut signs = outside;
                for (&value, edge) in values.iter().zip(&setup.edges) {
                    signs |= if SAMPLES == 1 { value } else { value + edge.shifts[sample][lane] };
                }
                covered[sample] = signs.gt(s.i32(-1));
            }
        }
        for sample in self.samples().filter(|sample| SAMPLES == ANY && self.rules.sample_mask >> sample & 1 == 0) {
            covered[sample] = s.mask(0);
        }
        covered
    }

    /// Tests and writes depth and stencil. Returns the samples that pass, or perhaps `None` if there are none.
    #[inline(always)]
    fn test(
        &self,
        lane: usize,
        [x, y]: [I32<S>; 2],
        offset: usize,
        covered: &[Mask<S>; SAMPLES],
        sink: &mut impl Sink<S>,
    ) -> Option<[Mask<S>; SAMPLES]> {
        let (s, setup, tests, planes) = (self.s, self.setup, &self.rules.tests, sink.depth_planes());
        let (mut passed, mut new, mut stored) = (*covered, [s.i32(0); SAMPLES], [s.i32(0); SAMPLES]);
        let depth_plane = |sample: usize| sample * self.rules.depth_words;
        if let Some(comparison) = tests.depth {
            let dx = (x << SUBPIXEL_BITS).to_f32() - setup.anchor[0][lane];
            let dy = (y << SUBPIXEL_BITS).to_f32() - setup.anchor[1][lane];
            let plane = [s.f32(setup.depth[0][lane]), s.f32(setup.depth[1][lane]), s.f32(setup.depth[2][lane])];
            let centre = depth_at(plane, dx, dy);
            for sample in self.samples() {
                new[sample] =
                    tests.encode(if SAMPLES == 1 { centre } else { centre + setup.depth_shifts[sample][lane] });
                stored[sample] = planes[depth_plane(sample)].get(s, offset);
                passed[sample] &= comparison.passes(new[sample], stored[sample]);
            }
        }
        if SAMPLES == ANY
            && let Some(state) = &tests.stencil
        {
            for sample in self.samples() {
                let (stencil, front) = (&mut planes[depth_plane(sample) + 1], setup.fronts >> lane & 1 != 0);
                let (passes, values) =
                    tests.stencil(state, front, covered[sample], passed[sample], stencil.get(s, offset));
                stencil.set(offset, values);
                passed[sample] &= passes;
            }
        }
        // With one sample, the stores cost less than the branch that would skip them.
        let mut any = passed[0];
        for sample in self.samples() {
            any |= passed[sample];
        }
        if SAMPLES > 1 && !any.any() {
            return None;
        }
        if tests.depth_write {
            for sample in self.samples() {
                planes[depth_plane(sample)].set(offset, passed[sample].merge(new[sample], stored[sample]));
            }
        }
        Some(passed)
    }
}
