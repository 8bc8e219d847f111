//! The instructions that ask about a texture without reading it.

use weft3d_simd::texel::lookup;
use weft3d_simd::{LaneMask, Level, Row, Simd, dispatch};

use super::lanes::{Lanes, fill};
use super::source::Source;
use super::{Lod, Outputs, SizeAs, sample_pattern};
use crate::{Dimension, View};

/// D3D11.3 §22.5.6.
pub(super) fn lod(level: Level, source: &Source<'_>, coords: [&Row; 3], lanes: Lanes<'_>, mut out: Outputs<'_>) {
    fill(level, lanes, &mut out, [None, None, Some(0), Some(0)]);
    dispatch!(level, s => for (lane, _) in lanes.vectors(s) {
        let lod = source.detail(s, coords, Lod::Implicit, lane).lod;
        let limits = source.lod_limits();
        let clamped = limits.mip(limits.fixed(lod)).to_f32() * (1.0 / 256.0);
        for (row, value) in out.iter_mut().zip([clamped, lod + source.sampler.lod_bias]) {
            if let Some(row) = row {
                row.set(lane, value);
            }
        }
    });
}

/// D3D11.3 §22.4.14. Each component is a table over the mip levels, whose last entry serves those out of range.
pub(super) fn size(
    level: Level,
    view: Option<&View>,
    mip: &Row,
    array: bool,
    size_as: SizeAs,
    lanes: Lanes<'_>,
    mut out: Outputs<'_>,
) {
    let dimension = view.map_or(Dimension::D2, View::dimension);
    let axes = match dimension {
        Dimension::D1 => 1,
        Dimension::D2 | Dimension::Cube => 2,
        Dimension::D3 => 3,
    };
    for (component, row) in out.iter_mut().enumerate() {
        let Some(row) = row else { continue };
        let count = |mip: usize| match view {
            Some(view) if component == 3 => view.mips.len() as u32,
            Some(view) if mip >= view.mips.len() => 0,
            Some(view) if component < axes => view.image().desc().mip_size(view.mips.start + mip as u32)[component],
            Some(view) if component == axes && array => {
                view.layers.len() as u32 / if dimension == Dimension::Cube { 6 } else { 1 }
            }
            _ => 0,
        };
        let table = std::array::from_fn(|mip| match size_as {
            SizeAs::Uint => count(mip),
            SizeAs::Reciprocal if component < axes => (count(mip) as f32).recip().to_bits(),
            SizeAs::Float | SizeAs::Reciprocal => (count(mip) as f32).to_bits(),
        });
        look_up(level, &table, mip, lanes, row);
    }
}

/// `samplepos`: each lane's sample as an offset from the pixel's centre, then 0 and 0; all 0 past the last sample.
pub fn sample_position(level: Level, samples: u32, index: &Row, lanes: LaneMask, mut out: Outputs<'_>) {
    let lanes = Lanes::new(&lanes);
    fill(level, lanes, &mut out, [None, None, Some(0), Some(0)]);
    for (axis, row) in out.iter_mut().enumerate() {
        let Some(row) = row else { continue };
        let sixteenths = |sample| sample_pattern(samples).get(sample).map_or(0, |position: &[i8; 2]| position[axis]);
        look_up(
            level,
            &std::array::from_fn(|sample| (f32::from(sixteenths(sample)) / 16.0).to_bits()),
            index,
            lanes,
            row,
        );
    }
}

/// `table[min(index, 15)]`
fn look_up(level: Level, table: &[u32; 16], index: &Row, lanes: Lanes<'_>, out: &mut Row) {
    dispatch!(level, s => for (lane, _) in lanes.vectors(s) {
        out.set(lane, lookup(table, index.i32(s, lane).min_unsigned(s.i32(15))));
    });
}
