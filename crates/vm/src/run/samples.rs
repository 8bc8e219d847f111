//! The `sample` instructions: the short way where the draw has a plan, and several textures at once where plans agree.

use arrayvec::ArrayVec;
use weft3d_simd::{LaneMask, Level, Row};
use weft3d_texture::{Lod, PlainSample, Reading, Sample, View};

use super::calls::Arguments;
use super::resources::unit;
use super::uniforms::Sources;
use crate::code::{MAX_TEXTURES, RowCall, SampledTexture};
use crate::ir::{Call, LodSource};

/// Gives the work beyond [`Call::cost`].
#[inline(always)]
pub fn run(level: Level, call: &RowCall, sources: &Sources<'_>, rows: &mut [Row], lanes: LaneMask) -> u64 {
    if let [texture] = &call.textures[..]
        && let Some((plan, view)) = planned(sources, texture)
    {
        let (arguments, out) = call.loan.take(rows, 0);
        plan.sample(level, &operands(call.call, &arguments), lanes, &mut [plan.reading(view, lanes, out)]);
        return work_of_taps(call, plan.most_taps());
    }
    run_each(level, call, sources, rows, lanes)
}

#[inline(never)]
fn run_each(level: Level, call: &RowCall, sources: &Sources<'_>, rows: &mut [Row], lanes: LaneMask) -> u64 {
    let (arguments, outputs) = call.loan.take_all(rows);
    let (operands, mut work) = (operands(call.call, &arguments), 0);
    let mut plans = ArrayVec::<&PlainSample, MAX_TEXTURES>::new();
    let mut readings = ArrayVec::<Reading<'_>, MAX_TEXTURES>::new();
    for (texture, out) in call.textures.iter().zip(outputs) {
        let Some((plan, view)) = planned(sources, texture) else {
            let unit = unit(sources, texture.slots);
            unit.sample_generally(level, &operands, lanes, out);
            work += work_of_taps(call, unit.most_taps());
            continue;
        };
        work += work_of_taps(call, plan.most_taps());
        plans.push(plan);
        readings.push(plan.reading(view, lanes, out));
    }
    let mut start = 0;
    while let Some(&plan) = plans.get(start) {
        let mut end = start + 1;
        for other in start + 1..plans.len() {
            if plan.joins(plans[other]) {
                if other != end {
                    plans.swap(other, end);
                    readings.swap(other, end);
                }
                end += 1;
            }
        }
        plan.sample(level, &operands, lanes, &mut readings[start..end]);
        start = end;
    }
    work
}

#[inline(always)]
fn work_of_taps(call: &RowCall, taps: u32) -> u64 {
    if taps > 1 { u64::from(2 * taps * call.call.cost()) } else { 0 }
}

#[inline(always)]
fn planned<'a>(sources: &Sources<'a>, texture: &SampledTexture) -> Option<(&'a PlainSample, &'a View)> {
    Some((sources.samples.get(texture.plan)?.as_ref()?, sources.bindings.texture(texture.slots.resource.into())?))
}

#[inline(always)]
fn operands<'a>(call: Call, arguments: &Arguments<'a>) -> Sample<'a> {
    let Call::Sample { lod, offset, compares, .. } = call else { unreachable!("only a sample has textures") };
    let lod = match lod {
        LodSource::Implicit => Lod::Implicit,
        LodSource::Bias => Lod::Bias(arguments.get(5)),
        LodSource::Explicit => Lod::Explicit(arguments.get(5)),
        LodSource::Zero => Lod::Zero,
        LodSource::Gradients => Lod::Gradients(arguments.several(5), arguments.several(8)),
    };
    Sample { coords: arguments.several(0), lod, offset, reference: compares.then(|| arguments.get(4)) }
}
