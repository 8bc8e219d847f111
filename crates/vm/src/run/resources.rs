//! Reads of textures and buffers, other than samples.

use std::sync::LazyLock;

use weft3d_simd::{LaneMask, Level, Row, set_bits};
use weft3d_texture::{Gather, Load, Outputs, Sampler, Unit, load_buffer, sample_position};

use super::calls::Arguments;
use super::uniforms::Sources;
use crate::ir::{Call, TextureSlots};

static DEFAULT_SAMPLER: LazyLock<Sampler> = LazyLock::new(Sampler::default);

#[inline(always)]
pub fn unit<'a>(sources: &Sources<'a>, TextureSlots { resource, sampler }: TextureSlots) -> Unit<'a> {
    Unit {
        view: sources.bindings.texture(resource.into()),
        sampler: sources.bindings.sampler(sampler.into()).unwrap_or_else(|| &DEFAULT_SAMPLER),
        direct3d9: sources.program.facts().model.is_d3d9(),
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
            let samples = set_bits(lanes).next().map_or(0, |lane| arguments.get(1).0[lane]);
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
