//! Reads of textures and buffers.

use std::sync::LazyLock;

use weft3d_simd::{LaneMask, Level, Row};
use weft3d_texture::{Gather, Load, Lod, Outputs, PlainLod, Sample, Sampler, Unit, load_buffer, sample_position};

use super::calls::Arguments;
use super::lanes_of;
use super::uniforms::Sources;
use crate::code::RowCall;
use crate::ir::{Call, LodSource, TextureSlots};

static DEFAULT_SAMPLER: LazyLock<Sampler> = LazyLock::new(Sampler::default);

#[inline(always)]
pub fn unit<'a>(sources: &Sources<'a>, TextureSlots { resource, sampler }: TextureSlots) -> Unit<'a> {
    Unit {
        view: sources.bindings.texture(resource.into()),
        sampler: sources.bindings.sampler(sampler.into()).unwrap_or_else(|| &DEFAULT_SAMPLER),
        direct3d9: sources.program.facts().model.is_d3d9(),
    }
}

/// Runs the one frequent call, if this is one: a sample that the draw has a plan for.
#[inline(always)]
pub fn sample_plainly(level: Level, call: &RowCall, sources: &Sources<'_>, rows: &mut [Row], lanes: LaneMask) -> bool {
    let (Some(Some(plain)), Call::Sample { slots, lod, compares, .. }) = (sources.samples.get(call.sample), &call.call)
    else {
        return false;
    };
    let Some(view) = sources.bindings.texture(slots.resource.into()) else { return false };
    let (arguments, out) = call.loan.take(rows);
    if plain.compares() {
        // Direct3D 9 has the reference in the third coordinate.
        plain.compare(level, view, arguments.several(0), arguments.get(if *compares { 4 } else { 2 }), lanes, out);
        return true;
    }
    let lod = match lod {
        LodSource::Implicit => PlainLod::Implicit,
        LodSource::Bias => PlainLod::Bias(arguments.get(5)),
        LodSource::Explicit => PlainLod::Explicit(arguments.get(5)),
        LodSource::Zero | LodSource::Gradients => PlainLod::Explicit(&Row::ZERO),
    };
    plain.filter(level, view, arguments.several(0), lod, lanes, out);
    true
}

/// Any sample. Gives its work beyond [`Call::cost`].
#[inline(never)]
pub fn sample(level: Level, call: &RowCall, sources: &Sources<'_>, rows: &mut [Row], lanes: LaneMask) -> u64 {
    let Call::Sample { slots, lod, offset, compares, .. } = call.call else { return 0 };
    let (arguments, out) = call.loan.take(rows);
    let lod = match lod {
        LodSource::Implicit => Lod::Implicit,
        LodSource::Bias => Lod::Bias(arguments.get(5)),
        LodSource::Explicit => Lod::Explicit(arguments.get(5)),
        LodSource::Zero => Lod::Zero,
        LodSource::Gradients => Lod::Gradients(arguments.several(5), arguments.several(8)),
    };
    let reference = if compares { Some(arguments.get(4)) } else { None };
    let unit = unit(sources, slots);
    unit.sample(level, &Sample { coords: arguments.several(0), lod, offset, reference }, lanes, out);
    match unit.sampler.max_anisotropy.min(16) {
        0 | 1 => 0,
        taps => u64::from(2 * taps * call.call.cost()),
    }
}

pub fn read(
    level: Level,
    call: Call,
    sources: &Sources<'_>,
    arguments: &Arguments<'_>,
    lanes: LaneMask,
    out: Outputs<'_>,
) {
    let (bindings, unit) = (sources.bindings, |slots| unit(sources, slots));
    let unsampled = |resource| unit(TextureSlots { resource, sampler: 0 });
    match call {
        Call::Gather { slots, channel, offset, compares, lane_offsets } => {
            let operands = Gather {
                coords: arguments.several(0),
                channel: channel.into(),
                offset,
                lane_offsets: lane_offsets.then(|| [arguments.get(5), arguments.get(6)]),
                reference: compares.then(|| arguments.get(4)),
            };
            unit(slots).gather(level, &operands, lanes, out);
        }
        Call::Lod(slots) => unit(slots).lod(level, arguments.several(0), lanes, out),
        Call::Load { resource, offset } => {
            let operands = Load { coords: arguments.several(0), mip_or_sample: arguments.get(3), offset };
            unsampled(resource).load(level, &operands, lanes, out);
        }
        Call::Size { resource, array, size_as } => {
            unsampled(resource).size(level, arguments.get(0), array, size_as, lanes, out);
        }
        Call::SamplePosition => {
            let samples = lanes_of(lanes).next().map_or(0, |lane| arguments.get(1).0[lane]);
            sample_position(level, samples, arguments.get(0), lanes, out);
        }
        Call::LoadTyped { resource } => {
            match bindings.buffer(resource.into()).and_then(|buffer| Some((buffer.format?, buffer.visible()))) {
                Some((format, bytes)) => load_buffer(level, format, bytes, arguments.get(0), lanes, out),
                None => out.into_iter().flatten().for_each(|row| *row = Row::ZERO),
            }
        }
        _ => unreachable!("{call:?} is run elsewhere"),
    }
}
