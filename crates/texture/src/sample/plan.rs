//! Breaks a sample into sheets: one for each anisotropic tap, mip level and slice of a volume.
//!
//! Their mean is kept as a running one, which leaves a constant texture exactly constant.

use weft3d_simd::texel::lookup;
use weft3d_simd::{I32, Level, Row, Simd, Vector, dispatch, outline};

use super::cube::Face;
use super::lanes::{Lanes, Stage, Staged, fill};
use super::sheet::{Blend, Mips, Sheet};
use super::source::{Source, fill_missing};
use super::{Gather, Lod, Outputs, Sample, address, filter, lod};
use crate::Dimension;

#[inline]
pub(super) fn sample(
    level: Level,
    source: &Source<'_>,
    operands: &Sample<'_>,
    lanes: Lanes<'_>,
    out: &mut Outputs<'_>,
) {
    let shadow_lookup = source.direct3d9 && source.format.is_depth() && source.dimension == Dimension::D2;
    let reference = operands.reference.or(shadow_lookup.then_some(operands.coords[2]));
    if reference.is_none() {
        fill_missing(level, source.format, source.direct3d9, lanes, out);
    }
    dispatch!(level, s => {
        let mut sheet = Sheet::new(source, operands.coords, [operands.offset[0], operands.offset[1]], reference);
        let projection;
        if source.needs_projection() {
            projection = Projection::new(s, source, operands.coords, lanes);
            projection.apply(&mut sheet);
        }
        if source.anisotropy > 1 || source.dimension == Dimension::D3 || source.min_linear != source.mag_linear {
            outline!(s => sample_weighted(s, sheet, operands, lanes, out));
        } else if source.mips == 1 {
            sheet.sample(s, lanes, out);
        } else {
            sample_mips(s, &mut sheet, operands, lanes, out);
        }
    });
}

pub(super) fn gather(
    level: Level,
    source: &Source<'_>,
    operands: &Gather<'_>,
    lanes: Lanes<'_>,
    out: &mut Outputs<'_>,
) {
    let index = operands.channel % 4;
    let channel =
        if operands.reference.is_some() { source.format.compared_channel() } else { source.format.channel(index) };
    let Some(channel) = channel else {
        return fill(level, lanes, out, [Some(source.format.missing_channel(index, source.direct3d9)); 4]);
    };
    dispatch!(level, s => {
        let mut sheet = Sheet::new(source, operands.coords, operands.offset, operands.reference);
        sheet.lane_offsets = operands.lane_offsets.filter(|_| source.dimension == Dimension::D2);
        let projection;
        if source.needs_projection() {
            projection = Projection::new(s, source, operands.coords, lanes);
            projection.apply(&mut sheet);
        }
        sheet.gather(s, channel, lanes, out);
    });
}

impl Source<'_> {
    /// Whether the shader's first two coordinates are anything but a position in the image's first slice.
    #[inline]
    fn needs_projection(&self) -> bool {
        self.dimension == Dimension::D1 || self.first_layer + self.layers > 1
    }
}

/// Each lane's slice, and its position there from 0 to 1.
struct Projection {
    position: [Row; 2],
    slice: Row,
    face: Row,
}

impl Projection {
    #[inline(always)]
    fn new<S: Simd>(s: S, source: &Source<'_>, [u, v, w, cube]: [&Row; 4], lanes: Lanes<'_>) -> Self {
        outline!(s => {
            let mut rows = Self { position: [Row::ZERO; 2], slice: Row::ZERO, face: Row::ZERO };
            for (lane, _) in lanes.vectors(s) {
                let [u, v, w] = lod::vectors(s, [u, v, w], lane);
                let (position, slice) = match source.dimension {
                    Dimension::D1 => ([u, s.f32(0.5)], source.array_slice(v, 1)),
                    Dimension::D2 | Dimension::D3 => ([u, v], source.array_slice(w, 1)),
                    Dimension::Cube => {
                        let face = Face::of([u, v, w]);
                        let [right, down, outward] = face.local([u, v, w]);
                        rows.face.set(lane, face.index());
                        let slice = source.array_slice(cube.f32(s, lane), 6) + face.index();
                        ([right / outward * 0.5 + 0.5, down / outward * 0.5 + 0.5], slice)
                    }
                };
                rows.position[0].set(lane, position[0]);
                rows.position[1].set(lane, position[1]);
                rows.slice.set(lane, slice);
            }
            rows
        })
    }

    #[inline(always)]
    fn apply<'a>(&'a self, sheet: &mut Sheet<'a>) {
        sheet.position = self.position.each_ref();
        sheet.slice = Some(&self.slice);
        sheet.face = sheet.source.is_seamless().then_some(&self.face);
    }
}

/// One sheet, or two for trilinear filtering.
#[inline(always)]
fn sample_mips<S: Staged>(s: S, sheet: &mut Sheet<'_>, operands: &Sample<'_>, lanes: Lanes<'_>, out: &mut Outputs<'_>) {
    let (source, [u, v, w, _]) = (sheet.source, operands.coords);
    let limits = source.lod_limits();
    let mut mips;
    if source.dimension == Dimension::D2 && matches!(operands.lod, Lod::Implicit) {
        let mut groups = S::Stage::default();
        for lane in (0..lanes.end()).step_by(4 * S::LANES) {
            let squared = lod::squared_lengths(s, [u, v], [source.size(0), source.size(1)], lane);
            groups.push(limits.mip(limits.fixed(lod::from_squared_length(squared))));
        }
        if let Some(mip) = single_level(s, &groups) {
            // As a branch, the first level is predicted, and sampling need not wait for the level of detail.
            if mip != 0 {
                sheet.mips = Mips::One(std::hint::black_box(mip));
            }
            return sheet.sample(s, lanes, out);
        }
        mips = Row::ZERO;
        for (group, quads) in groups.iter().enumerate() {
            for (index, mip) in quads.quad_splats().into_iter().enumerate() {
                mips.set((4 * group + index) * S::LANES, mip);
            }
        }
    } else {
        mips = Row::ZERO;
        outline!(s => for (lane, _) in lanes.vectors(s) {
            mips.set(lane, limits.mip(limits.fixed(source.detail(s, [u, v, w], operands.lod, lane).lod)));
        });
    }

    let first = mips.0[lanes.first()] >> 8;
    let (mut others, mut blended) = (0, lanes.cleared());
    for (lane, needed) in lanes.vectors(s) {
        let mip = mips.i32(s, lane);
        others |= needed & !(mip >> 8).eq(s.u32(first)).to_bits();
        blended.insert(lane, needed & (mip & 255).gt(s.i32(0)).to_bits() != 0);
    }
    let mips_after = |next| if others == 0 { Mips::One(first + next) } else { Mips::Each(&mips, next) };
    let mut sheet = Sheet { mips: mips_after(0), ..*sheet };
    sheet.sample(s, lanes, out);
    if !blended.is_empty() {
        (sheet.mips, sheet.blend) = (mips_after(1), Blend::LowByte(&mips));
        sheet.sample(s, blended, out);
    }
}

/// The mip level that every lane of `mips` names, if they agree and give the next level no weight.
#[inline(always)]
fn single_level<S: Simd>(s: S, mips: &[I32<S>]) -> Option<u32> {
    let first = mips.first()?.to_array::<u32>()[0] >> 8;
    let mut differences = s.i32(0);
    for &mip in mips {
        differences |= mip ^ s.u32(first << 8);
    }
    differences.eq(s.i32(0)).all().then_some(first)
}

/// What the level of detail decides for each lane.
struct Detail {
    mips: Row,
    /// All ones where a lane interpolates.
    linear: Row,
    taps: Row,
    /// From the first anisotropic tap to the last, in the units of a position.
    span: [Row; 2],
    most_taps: u32,
    blends_mips: bool,
}

impl Detail {
    #[inline(always)]
    fn new<S: Simd>(s: S, source: &Source<'_>, operands: &Sample<'_>, lanes: Lanes<'_>) -> Self {
        let ([u, v, w, _], limits, zero) = (operands.coords, source.lod_limits(), Row::ZERO);
        let mut rows = Self { mips: zero, linear: zero, taps: zero, span: [zero; 2], most_taps: 1, blends_mips: false };
        let [min, mag] = [source.min_linear, source.mag_linear].map(|linear| if linear { u32::MAX } else { 0 });
        for (lane, needed) in lanes.vectors(s) {
            let detail = source.detail(s, [u, v, w], operands.lod, lane);
            let fixed = limits.fixed(detail.lod);
            let (minified, mip) = (fixed.gt(s.i32(0)), limits.mip(fixed));
            rows.linear.set(lane, minified.select(s.u32(min), s.u32(mag)));
            rows.mips.set(lane, mip);
            rows.blends_mips |= needed & (mip & 255).gt(s.i32(0)).to_bits() != 0;
            rows.taps.set(lane, detail.taps);
            while needed & detail.taps.gt(s.f32(rows.most_taps as f32)).to_bits() != 0 {
                rows.most_taps += 1;
            }
            for (axis, span) in rows.span.iter_mut().enumerate() {
                span.set(lane, detail.span[axis] * (1.0 / source.size(axis)));
            }
        }
        rows
    }
}

/// Any number of sheets, each with a weight for each lane.
#[inline(always)]
fn sample_weighted<S: Staged>(s: S, base: Sheet<'_>, operands: &Sample<'_>, lanes: Lanes<'_>, out: &mut Outputs<'_>) {
    let (source, zero, one) = (base.source, s.f32(0.0), s.f32(1.0));
    let detail = Detail::new(s, source, operands, lanes);
    let is_volume = source.dimension == Dimension::D3;
    let slices = 1 + i32::from(is_volume && (source.min_linear || source.mag_linear));
    let [mut total, mut share, mut slice, mut u, mut v] = [Row::ZERO; 5];
    let sheets = (0..detail.most_taps).flat_map(|tap| {
        (0..=u32::from(detail.blends_mips)).flat_map(move |next_mip| (0..slices).map(move |next| (tap, next_mip, next)))
    });
    for (number, (tap, next_mip, next_slice)) in sheets.enumerate() {
        let (tap, mut weighed) = (s.f32(tap as f32), lanes.cleared());
        for (lane, needed) in lanes.vectors(s) {
            let (mip, taps) = (detail.mips.i32(s, lane), detail.taps.f32(s, lane));
            let mut weight = lod::tap_weight(tap, taps, mip, next_mip);
            if is_volume {
                let depth = lookup(&source.table.size[2], (mip >> 8) + (source.first_mip + next_mip) as i32);
                let (mode, linear) = (source.sampler.address[2], detail.linear.i32(s, lane).is_negative());
                let z = address::to_fixed(operands.coords[2].f32(s, lane), depth, mode, linear);
                slice.set(lane, address::resolve((z >> 8) + (i32::from(operands.offset[2]) + next_slice), depth, mode));
                weight *= if next_slice == 1 { filter::fraction(z) } else { one - filter::fraction(z) };
            }
            let along = lod::tap_place(tap, taps);
            u.set(lane, base.position[0].f32(s, lane) + detail.span[0].f32(s, lane) * along);
            v.set(lane, base.position[1].f32(s, lane) + detail.span[1].f32(s, lane) * along);
            let sum = total.f32(s, lane) + weight;
            total.set(lane, sum);
            share.set(lane, weight / sum);
            weighed.insert(lane, needed & weight.gt(zero).to_bits() != 0);
        }
        let sheet = Sheet {
            position: [&u, &v],
            slice: if is_volume { Some(&slice) } else { base.slice },
            mips: Mips::Each(&detail.mips, next_mip),
            linear: (source.min_linear != source.mag_linear).then_some(&detail.linear),
            blend: if number == 0 { Blend::Replace } else { Blend::Share(&share) },
            ..base
        };
        sheet.sample(s, weighed, out);
    }
}
