//! The tests that need the pixel shader's results.

use weft3d_simd::{F32, I32, LaneMask, Row, Simd, Vector};

use super::cover::Rules;
use super::depth_stencil::Comparison;
use super::group::{Group, PASSED_BITS, PASSED_SHIFT};
use super::planes::{BLOCK, Plane};
use super::primitives::{IDENTITY, Primitives};
use super::shade::output_row;
use crate::Pipeline;

#[inline(always)]
fn scaled<S: Simd>(value: F32<S>, steps: f32) -> I32<S> {
    (value.saturate() * steps + 0.5).trunc_to_i32()
}

/// Keeps only the samples in `kept`, for the vector at `lane`.
#[inline(always)]
fn keep<S: Simd>(s: S, group: &mut Group, lane: usize, kept: I32<S>) {
    let places = group.places(s, lane) & (kept << PASSED_SHIFT | !PASSED_BITS);
    places.store(&mut group.places[lane..]);
    group.live &= !((places & PASSED_BITS).eq(s.i32(0)).to_bits() << lane);
}

/// Applies `discard`, the alpha test, alpha to coverage and the shader's coverage. Returns the lanes that fail the
/// alpha test.
#[inline(always)]
pub fn kill<S: Simd>(
    s: S,
    pipeline: &Pipeline,
    outputs: &[Row],
    survivors: LaneMask,
    groups: &mut [Group],
) -> LaneMask {
    let (plan, mut failed) = (&pipeline.output, 0);
    let alpha_test = plan.alpha_test.map(|test| (Comparison::new(test.compare), test.reference));
    for (index, group) in groups.iter_mut().enumerate() {
        for lane in (0..BLOCK).step_by(S::LANES) {
            let at = index * BLOCK + lane;
            let alpha = output_row(outputs, plan.alpha).f32(s, at);
            let mut kept = s.mask((survivors >> at) as u32).to_i32();
            if let Some((comparison, reference)) = alpha_test {
                let passes = comparison.passes(scaled(alpha, 255.0), scaled(s.f32(reference), 255.0));
                failed |= LaneMask::from((!passes).to_bits()) << at;
                kept = passes.keep(kept);
            }
            if plan.alpha_to_coverage {
                kept &= s.i32(1).shl_each(scaled(alpha, pipeline.formats.samples as f32)) - 1;
            }
            if let Some(row) = plan.coverage {
                kept &= outputs[row].i32(s, at);
            }
            keep(s, group, lane, kept);
        }
    }
    failed
}

pub struct LateTests<'a> {
    pub rules: Rules,
    /// The shader's depth, which stands for all samples.
    pub written: Option<&'a Row>,
    /// Otherwise, each sample's.
    pub interpolated: &'a [Row],
    pub primitives: &'a Primitives,
    pub planes: &'a mut [Plane],
    pub samples_passed: &'a mut u64,
}

impl LateTests<'_> {
    /// Returns the lanes with a sample that passed the stencil test.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, s: S, groups: &mut [Group]) -> LaneMask {
        let mut stencil_passed = 0;
        for (index, group) in groups.iter_mut().enumerate() {
            for lane in (0..BLOCK).step_by(S::LANES) {
                let at = index * BLOCK + lane;
                stencil_passed |= LaneMask::from(self.vector(s, group, lane, at)) << at;
            }
        }
        stencil_passed
    }

    #[inline(always)]
    fn vector<S: Simd>(&mut self, s: S, group: &mut Group, lane: usize, at: usize) -> u32 {
        let (tests, mut kept, mut stencil_passed) = (&self.rules.tests, s.i32(0), 0);
        for sample in 0..self.rules.samples as usize {
            let covered = group.writes(s, lane, sample);
            let (planes, mut passed) = (&mut self.planes[sample * self.rules.depth_words..], covered);
            let new = tests.encode(self.written.unwrap_or(&self.interpolated[sample]).f32(s, at));
            if let Some(comparison) = tests.depth {
                passed &= comparison.passes(new, group.load(s, lane, &planes[0]));
            }
            let mut stencil_passes = covered;
            if let Some(state) = &tests.stencil {
                let identities = s.load_quads(
                    #[inline(always)]
                    |quad| self.primitives.record(group.primitives[lane + 4 * quad], IDENTITY),
                );
                let (fronts, stored) = (identities.quad_splats()[1].is_negative(), group.load(s, lane, &planes[1]));
                let (front_passes, stored) = tests.stencil(state, true, covered & fronts, passed, stored);
                let (back_passes, stored) = tests.stencil(state, false, covered & !fronts, passed, stored);
                group.store(lane, covered, stored, &mut planes[1]);
                stencil_passes = front_passes | back_passes;
                passed &= stencil_passes;
            }
            if tests.depth_write {
                group.store(lane, passed, new, &mut planes[0]);
            }
            stencil_passed |= stencil_passes.to_bits();
            *self.samples_passed += u64::from(passed.to_bits().count_ones());
            kept |= passed.keep(s.i32(1 << sample));
        }
        keep(s, group, lane, kept);
        stencil_passed
    }
}
