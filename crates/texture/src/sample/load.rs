//! `ld` and `ld_ms`: single texels by integer address. Out of range they are zero bits (D3D11.3 §22.4.6).

use weft3d_simd::{I32, LaneMask, Level, Mask, Row, Simd, dispatch, outline};

use super::fetch::{self, Texel};
use super::lanes::vectors;
use super::source::{Source, fill_missing};
use super::{Load, Outputs};
use crate::format::Channel;
use crate::{Dimension, Format};

pub(super) fn texels(level: Level, source: &Source<'_>, operands: &Load<'_>, lanes: LaneMask, mut out: Outputs<'_>) {
    source.fill_missing(level, lanes, &mut out);
    let channels = std::array::from_fn(|index| source.format.channel(index));
    dispatch!(level, s => {
        let mut texel = [s.i32(0); 4];
        for (lane, _) in vectors(s, lanes) {
            let (offsets, valid) = address(s, source, operands, lane);
            fetch::texel(source.memory, source.format.bytes(), offsets, &mut texel);
            decode(&channels, &texel, valid, lane, &mut out);
        }
    });
}

#[inline(always)]
fn address<S: Simd>(s: S, source: &Source<'_>, operands: &Load<'_>, lane: usize) -> (I32<S>, Mask<S>) {
    let zero = s.i32(0);
    let [x, y, z] = operands.coords;
    let (x, y, z, extra) = (x.i32(s, lane), y.i32(s, lane), z.i32(s, lane), operands.mip_or_sample.i32(s, lane));
    let [dx, dy, dz] = operands.offset.map(i32::from);
    let (mip, sample) = if source.samples > 1 { (zero, extra) } else { (extra, zero) };
    let (x, y, depth, layer) = match source.dimension {
        Dimension::D1 => (x + dx, zero, zero, y),
        Dimension::D2 | Dimension::Cube => (x + dx, y + dy, zero, z),
        Dimension::D3 => (x + dx, y + dy, z + dz, zero),
    };
    let slice = (layer + source.first_layer as i32) * source.samples as i32 + sample + depth;
    let layout = source.mip(mip, Some(slice));
    let valid = x.lt_unsigned(layout.width)
        & y.lt_unsigned(layout.height)
        & depth.lt_unsigned(source.per_mip(&source.table.size[2], mip))
        & layer.lt_unsigned(s.u32(source.layers))
        & mip.lt_unsigned(s.u32(source.mips))
        & sample.lt_unsigned(s.u32(source.samples));
    (source.offset(&layout, x, y), valid)
}

/// `ld` from a typed buffer of `format` elements. An index past the end gives 0, and defaults for missing channels.
pub fn load_buffer(level: Level, format: Format, bytes: &[u8], index: &Row, lanes: LaneMask, mut out: Outputs<'_>) {
    let format = format.expanded();
    fill_missing(level, format, false, lanes, &mut out);
    let channels = std::array::from_fn(|index| format.channel(index));
    let bytes = &bytes[..bytes.len().min(u32::MAX as usize)];
    let size = format.bytes();
    // Loads reach 16 bytes ahead, so the last elements come from a padded copy.
    let tail_start = bytes.len().saturating_sub(16);
    let mut tail = [0; 32];
    tail[..bytes.len() - tail_start].copy_from_slice(&bytes[tail_start..]);
    let body = if tail_start == 0 { &tail } else { bytes };
    dispatch!(level, s => {
        let (mut texel, mut tail_texel) = ([s.i32(0); 4], [s.i32(0); 4]);
        for (lane, _) in vectors(s, lanes) {
            let index = index.i32(s, lane);
            let (offsets, valid) = (index * size as i32, index.lt_unsigned(s.u32((bytes.len() / size) as u32)));
            fetch::texel(body, size, offsets, &mut texel);
            let in_tail = valid & s.u32(tail_start as u32).lt_unsigned(offsets);
            if in_tail.any() {
                fetch::texel(&tail, size, offsets - tail_start as i32, &mut tail_texel);
                for (word, tail_word) in texel.iter_mut().zip(tail_texel) {
                    *word = in_tail.select(tail_word, *word);
                }
            }
            decode(&channels, &texel, valid, lane, &mut out);
        }
    });
}

#[inline(always)]
fn decode<S: Simd>(
    channels: &[Option<Channel>; 4],
    texel: &Texel<S>,
    valid: Mask<S>,
    lane: usize,
    out: &mut Outputs<'_>,
) {
    outline!(texel[0].simd() => for (row, channel) in out.iter_mut().zip(channels) {
        if let (Some(row), Some(channel)) = (row, channel) {
            row.set(lane, channel.decode(valid.keep(texel[channel.word])));
        }
    });
}
