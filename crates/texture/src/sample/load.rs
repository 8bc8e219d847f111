//! `ld` and `ld_ms`: single texels by integer address. Out of range they are zero bits (D3D11.3 §22.4.6).

use weft3d_simd::texel::{Places, REACH, lookup};
use weft3d_simd::{I32, LaneMask, Level, Mask, Row, Simd, dispatch};

use super::fetch::{Texels, texel};
use super::lanes::Lanes;
use super::sheet::Blend;
use super::source::{Source, fill_missing};
use super::{Load, Outputs, filter};
use crate::{Dimension, Format};

/// Most loads read the texel under their pixel, and the batch below is this many rows further on.
const ROWS_AHEAD: i32 = 8;

pub(super) fn texels(level: Level, source: &Source<'_>, operands: &Load<'_>, lanes: Lanes<'_>, out: &mut Outputs<'_>) {
    fill_missing(level, source.format, source.direct3d9, lanes, out);
    dispatch!(level, s => {
        let mut texels = Texels::default();
        let ahead = source.table.row_pitch[source.first_mip as usize % 16] as i32 * ROWS_AHEAD;
        for (lane, _) in lanes.vectors(s) {
            let (offsets, valid) = address(s, source, operands, lane);
            Places::new(source.memory, offsets + ahead).prefetch(source.memory);
            let words = texel(&Places::new(source.memory, offsets), source.texel_bytes);
            texels.push(lane, source.texel_bytes, [select(valid, words, [s.i32(0); 4])]);
        }
        filter::decode(s, source.format, Blend::Replace, &texels, out);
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
    let layout = source.table.each(mip + source.first_mip as i32);
    let valid = x.lt_unsigned(layout.width)
        & y.lt_unsigned(layout.height)
        & depth.lt_unsigned(lookup(&source.table.size[2], mip + source.first_mip as i32))
        & layer.lt_unsigned(s.u32(source.layers))
        & mip.lt_unsigned(s.u32(source.mips))
        & sample.lt_unsigned(s.u32(source.samples));
    let slice = (layer + source.first_layer as i32) * source.samples as i32 + sample + depth;
    (layout.offset + slice * layout.slice_pitch + y * layout.row_pitch + x * source.texel_bytes as i32, valid)
}

/// `ld` from a typed buffer of `format` elements. An index past the end gives 0, and defaults for missing channels.
pub fn load_buffer(level: Level, format: Format, bytes: &[u8], index: &Row, lanes: LaneMask, mut out: Outputs<'_>) {
    let (format, lanes) = (format.expanded(), Lanes::new(&lanes));
    fill_missing(level, format, false, lanes, &mut out);
    let (bytes, size) = (&bytes[..bytes.len().min(u32::MAX as usize)], format.bytes());
    // Loads reach past their place, so the last elements come from a padded copy.
    let tail_start = bytes.len().saturating_sub(REACH);
    let mut tail = [0; 2 * REACH];
    tail[..bytes.len() - tail_start].copy_from_slice(&bytes[tail_start..]);
    let body = if tail_start == 0 { &tail } else { bytes };
    dispatch!(level, s => {
        let mut texels = Texels::default();
        for (lane, _) in lanes.vectors(s) {
            let index = index.i32(s, lane);
            let (offsets, valid) = (index * size as i32, index.lt_unsigned(s.u32((bytes.len() / size) as u32)));
            let mut words = select(valid, texel(&Places::new(body, offsets), size), [s.i32(0); 4]);
            let in_tail = valid & s.u32(tail_start as u32).lt_unsigned(offsets);
            if in_tail.any() {
                words = select(in_tail, Places::new(&tail, offsets - tail_start as i32).records(0), words);
            }
            texels.push(lane, size, [words]);
        }
        filter::decode(s, format, Blend::Replace, &texels, &mut out);
    });
}

#[inline(always)]
fn select<S: Simd>(mask: Mask<S>, set: [I32<S>; 4], mut clear: [I32<S>; 4]) -> [I32<S>; 4] {
    for (word, set) in clear.iter_mut().zip(set) {
        *word = mask.select(set, *word);
    }
    clear
}
