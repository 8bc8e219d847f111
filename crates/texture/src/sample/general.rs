//! Sampling and gathering for every format, dimension and state.
//!
//! A sample is a weighted mean of bilinear footprints: one for each anisotropic tap, mip level and slice of a volume.
//! Each such sheet is addressed for the whole batch and then filtered, so that its loads overlap. The mean is kept as
//! a running one, which leaves a constant texture exactly constant.

use weft3d_simd::{F32, I32, LaneMask, Level, Row, Simd, dispatch, outline};

use super::address::{self, Footprint};
use super::lanes::{self, Stage, vectors};
use super::locate::Probe;
use super::source::Source;
use super::{Gather, Outputs, Sample, filter, rgba8};
use crate::format::Channel;
use crate::{Dimension, Format};

/// One of the footprints that make up a sample.
#[derive(Clone, Copy, PartialEq, Default)]
struct Sheet {
    tap: u32,
    next_mip: bool,
    next_slice: bool,
}

/// A probe, and the weight of the sheets that it has had.
struct Progress<S: Simd> {
    probe: Probe<S>,
    weight: F32<S>,
}

/// What the filter pass does with each footprint.
struct Reading<'a> {
    source: &'a Source<'a>,
    border: Option<[u32; 4]>,
    channels: [Option<Channel>; 4],
    reference: Option<&'a Row>,
    has_corners: bool,
}

pub(super) fn sample(level: Level, source: &Source<'_>, operands: &Sample<'_>, lanes: LaneMask, mut out: Outputs<'_>) {
    let shadow_lookup = source.direct3d9 && source.format.is_depth() && source.dimension == Dimension::D2;
    let reference = operands.reference.or(shadow_lookup.then_some(operands.coords[2]));
    let mut reading = Reading::new(source, reference);
    if reference.is_some() {
        reading.channels = [compared_channel(source.format); 4];
    } else {
        source.fill_missing(level, lanes, &mut out);
    }
    dispatch!(level, s => sample_sheets(s, &reading, operands, lanes, &mut out));
}

#[inline(always)]
fn sample_sheets<S: Simd>(s: S, reading: &Reading<'_>, operands: &Sample<'_>, lanes: LaneMask, out: &mut Outputs<'_>) {
    let (source, [u, v, w, _]) = (reading.source, operands.coords);
    let mut batch = Stage::new();
    let (mut taps, mut blends_mips) = (1, false);
    for (lane, needed) in vectors(s, lanes) {
        let mut probe = source.locate(s, operands.coords, lane, needed);
        source.choose_detail(s, &mut probe, [u, v, w], operands.lod);
        while (probe.needed & probe.taps.gt(s.f32(taps as f32))).any() {
            taps += 1;
        }
        blends_mips |= (probe.needed & probe.mip_blend.gt(s.i32(0))).any();
        batch.push(Progress { probe, weight: s.f32(0.0) });
    }
    let filters = source.is_linear(source.sampler.min_filter) || source.is_linear(source.sampler.mag_filter);
    let blends_slices = filters && source.dimension == Dimension::D3;
    let mut footprints = Stage::new();
    for tap in 0..taps {
        for &next_mip in &[false, true][..=usize::from(blends_mips)] {
            for &next_slice in &[false, true][..=usize::from(blends_slices)] {
                let sheet = Sheet { tap, next_mip, next_slice };
                footprints.clear();
                outline!(s => address_sheet(s, source, &mut batch, sheet, operands.offset, &mut footprints));
                outline!(s => reading.filter(s, &footprints, filters, sheet == Sheet::default(), out));
            }
        }
    }
}

/// Adds the footprint of each probe that has a needed lane with some weight on this sheet.
#[inline(always)]
fn address_sheet<S: Simd>(
    s: S,
    source: &Source<'_>,
    batch: &mut [Progress<S>],
    sheet: Sheet,
    offset: [i8; 3],
    footprints: &mut Stage<Footprint<S>>,
) {
    let (zero, one, tap) = (s.f32(0.0), s.f32(1.0), s.f32(sheet.tap as f32));
    let offset = [s.i32(offset[0].into()), s.i32(offset[1].into()), s.i32(offset[2].into())];
    for Progress { probe, weight: total } in batch {
        let [mut u, mut v, w] = probe.position;
        let mip_blend = filter::fraction(probe.mip_blend);
        let mut weight = tap.lt(probe.taps).keep(if sheet.next_mip { mip_blend } else { one - mip_blend });
        let mip = probe.mip + i32::from(sheet.next_mip);
        let mut slice = probe.slice;
        if source.dimension == Dimension::D3 {
            let (depth, mode) = (source.per_mip(&source.table.size[2], mip), source.sampler.address[2]);
            let (z, blend) = address::split(w, depth, mode, probe.linear);
            slice = address::resolve(z + offset[2] + i32::from(sheet.next_slice), depth, mode);
            weight *= if sheet.next_slice { filter::fraction(blend) } else { one - filter::fraction(blend) };
        }
        let mut probe = *probe;
        probe.needed &= weight.gt(zero);
        if !probe.needed.any() {
            continue;
        }
        if source.max_anisotropy() > 1 {
            let along = tap / (probe.taps - 1.0).max_or(one) - 0.5;
            (u, v) = (u + probe.span[0] * along, v + probe.span[1] * along);
        }
        *total += weight;
        let share = if sheet == Sheet::default() { one } else { weight / *total };
        let footprint = source.footprint(&probe, [u, v], planar(source, [offset[0], offset[1]]), mip, slice);
        footprints.push(Footprint { share, ..footprint });
    }
}

/// A 1D texture ignores an offset along v, and a cube has none.
#[inline(always)]
fn planar<S: Simd>(source: &Source<'_>, [x, y]: [I32<S>; 2]) -> [I32<S>; 2] {
    let zero = x.simd().i32(0);
    match source.dimension {
        Dimension::D1 => [x, zero],
        Dimension::Cube => [zero; 2],
        _ => [x, y],
    }
}

/// Comparisons read red. Direct3D leaves them undefined for a format without it.
fn compared_channel(format: Format) -> Option<Channel> {
    (0..4).find_map(|index| format.channel(index))
}

impl<'a> Reading<'a> {
    #[inline]
    fn new(source: &'a Source<'a>, reference: Option<&'a Row>) -> Self {
        let channels = std::array::from_fn(|index| source.format.channel(index));
        let has_corners = source.dimension == Dimension::Cube && !source.direct3d9;
        Self { source, border: source.border(), channels, reference, has_corners }
    }

    /// One channel of the four taps, or the results of comparing it; not yet scaled.
    #[inline(always)]
    fn taps<S: Simd>(&self, channel: Channel, footprint: &Footprint<S>, texels: &[[I32<S>; 4]; 4]) -> [F32<S>; 4] {
        let mut taps = filter::unscaled(channel, texels);
        if let Some(reference) = self.reference {
            let reference = reference.f32(footprint.share.simd(), footprint.lane);
            filter::compare(self.source.sampler.compare, channel, reference, &mut taps);
        }
        if self.has_corners && !footprint.paired {
            filter::fill_corner(footprint, &mut taps);
        }
        taps
    }

    #[inline(always)]
    fn scale<S: Simd>(&self, channel: Channel, value: F32<S>) -> F32<S> {
        if self.reference.is_some() { value } else { channel.scale(value) }
    }

    #[inline(always)]
    fn filter<S: Simd>(&self, s: S, footprints: &[Footprint<S>], filters: bool, first: bool, out: &mut Outputs<'_>) {
        let source = self.source;
        let as_bytes = filters && self.reference.is_none() && rgba8::serves(source.format);
        let mut texels = [[s.i32(0); 4]; 4];
        for footprint in footprints {
            source.fetch(footprint, self.border, &mut texels[..if filters { 4 } else { 1 }]);
            let weights = [filter::fraction(footprint.weights[0]), filter::fraction(footprint.weights[1])];
            let mut bytes = [s.f32(0.0); 4];
            let as_bytes = as_bytes && footprint.paired;
            if as_bytes {
                bytes =
                    rgba8::filter_words([texels[0][0], texels[1][0], texels[2][0], texels[3][0]], footprint.weights);
            }
            let mut compared = None;
            for (row, &channel) in out.iter_mut().zip(&self.channels) {
                let (Some(row), Some(channel)) = (row, channel) else { continue };
                let mut value = if let Some(value) = compared {
                    value
                } else if as_bytes {
                    bytes[channel.shift as usize / 8 % 4]
                } else if filters || self.reference.is_some() {
                    let taps = self.taps(channel, footprint, &texels);
                    self.scale(channel, if filters { filter::bilinear(taps, weights) } else { taps[0] })
                } else {
                    channel.decode(texels[0][channel.word])
                };
                if self.reference.is_some() {
                    compared = Some(value);
                }
                if !first {
                    let so_far = row.f32(s, footprint.lane);
                    value = footprint.share.gt(s.f32(0.0)).select(filter::lerp(so_far, value, footprint.share), so_far);
                }
                row.set(footprint.lane, value);
            }
        }
    }
}

pub(super) fn gather(level: Level, source: &Source<'_>, operands: &Gather<'_>, lanes: LaneMask, mut out: Outputs<'_>) {
    let index = operands.channel % 4;
    let channel =
        if operands.reference.is_some() { compared_channel(source.format) } else { source.format.channel(index) };
    let Some(channel) = channel else {
        let missing = source.format.missing_channel(index, source.direct3d9);
        return lanes::fill(level, lanes, &mut out, [Some(missing); 4]);
    };
    let mut reading = Reading::new(source, operands.reference);
    // Integers have no mean: past a corner they repeat the opposite tap.
    let borrows_corner = reading.has_corners && source.format.is_integer();
    reading.has_corners &= !borrows_corner;
    dispatch!(level, s => {
        let mut texels = [[s.i32(0); 4]; 4];
        for (lane, needed) in vectors(s, lanes) {
            let probe = source.locate(s, operands.coords, lane, needed);
            let offset = match operands.lane_offsets {
                Some([x, y]) => [x.i32(s, lane) << 26 >> 26, y.i32(s, lane) << 26 >> 26],
                None => [s.i32(operands.offset[0].into()), s.i32(operands.offset[1].into())],
            };
            let [u, v, _] = probe.position;
            let mut footprint = source.footprint(&probe, [u, v], planar(source, offset), probe.mip, probe.slice);
            if borrows_corner {
                for tap in 0..4 {
                    let offsets = &mut footprint.offsets;
                    offsets[tap] = offsets[tap].eq(s.i32(address::ABSENT)).select(offsets[tap ^ 3], offsets[tap]);
                }
            }
            source.fetch(&footprint, reading.border, &mut texels);
            let taps = reading.taps(channel, &footprint, &texels);
            for (row, tap) in out.iter_mut().zip([2, 3, 1, 0]) {
                if let Some(row) = row {
                    row.set(lane, reading.scale(channel, taps[tap]));
                }
            }
        }
    });
}
