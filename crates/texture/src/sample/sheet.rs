//! One footprint for each lane, and the choice of the passes that read it.

use weft3d_simd::{F32, Row, Simd, outline};

use super::fetch::Texels;
use super::lanes::{Lanes, Staged};
use super::source::{Mip, Source};
use super::{Outputs, filter, rgba8};
use crate::Dimension;
use crate::format::Channel;
use crate::image::MipTable;

/// The mip level of each lane, counted from the view's first.
#[derive(Clone, Copy)]
pub(super) enum Mips<'a> {
    One(u32),
    /// Levels with 8 fraction bits, and a number to add to them.
    Each(&'a Row, u32),
}

impl Mips<'_> {
    #[inline(always)]
    pub fn layout<S: Simd>(self, s: S, table: &MipTable, first: u32, lane: usize) -> Mip<S> {
        match self {
            Self::One(mip) => table.one(s, first + mip),
            Self::Each(row, next) => table.each((row.i32(s, lane) >> 8) + (first + next) as i32),
        }
    }
}

/// How a sheet's colour joins those of the sheets before it.
#[derive(Clone, Copy)]
pub(super) enum Blend<'a> {
    Replace,
    /// The result moves this many 256ths of the way to the colour.
    LowByte(&'a Row),
    /// The result moves this fraction of the way.
    Share(&'a Row),
}

impl Blend<'_> {
    #[inline(always)]
    pub fn share<S: Simd>(self, s: S, lane: usize) -> Option<F32<S>> {
        match self {
            Self::Replace => None,
            Self::LowByte(row) => Some(filter::fraction(row.i32(s, lane))),
            Self::Share(row) => Some(row.f32(s, lane)),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sheet<'a> {
    pub source: &'a Source<'a>,
    /// From 0 to 1 across the slice.
    pub position: [&'a Row; 2],
    /// `None` is the image's first. A negative slice lies in the border.
    pub slice: Option<&'a Row>,
    /// For a seamless cube: which face the slice is.
    pub face: Option<&'a Row>,
    pub mips: Mips<'a>,
    /// If the min and mag filters differ: all ones where a lane interpolates.
    pub linear: Option<&'a Row>,
    pub offset: [i32; 2],
    pub lane_offsets: Option<[&'a Row; 2]>,
    pub reference: Option<&'a Row>,
    pub blend: Blend<'a>,
}

impl<'a> Sheet<'a> {
    /// The first mip level and slice, at the shader's first two coordinates.
    #[inline(always)]
    pub fn new(source: &'a Source<'a>, coords: [&'a Row; 4], [x, y]: [i8; 2], reference: Option<&'a Row>) -> Self {
        let offset = match source.dimension {
            Dimension::D1 => [x.into(), 0],
            Dimension::D2 | Dimension::D3 => [x.into(), y.into()],
            Dimension::Cube => [0; 2],
        };
        Self {
            source,
            position: [coords[0], coords[1]],
            slice: None,
            face: None,
            mips: Mips::One(0),
            linear: None,
            offset,
            lane_offsets: None,
            reference,
            blend: Blend::Replace,
        }
    }

    #[inline(always)]
    pub fn mip<S: Simd>(&self, s: S, lane: usize) -> Mip<S> {
        self.mips.layout(s, self.source.table, self.source.first_mip, lane)
    }

    /// Filters the sheet into `out`, which has no channel that the format lacks, unless this is a comparison.
    #[inline(always)]
    pub fn sample<S: Staged>(&self, s: S, lanes: Lanes<'_>, out: &mut Outputs<'_>) {
        let source = self.source;
        if !source.min_linear && !source.mag_linear {
            outline!(s => {
                let mut texels = Texels::default();
                self.fetch_nearest(s, lanes, &mut texels);
                filter::nearest(s, self, &texels, out);
            });
        } else if self.reference.is_none() && rgba8::serves(source.format) {
            let rest = rgba8::sample(s, self, lanes, out);
            if !rest.is_empty() {
                self.sample_linear(s, rest, out);
            }
        } else {
            self.sample_linear(s, lanes, out);
        }
    }

    #[inline(always)]
    fn sample_linear<S: Staged>(&self, s: S, lanes: Lanes<'_>, out: &mut Outputs<'_>) {
        outline!(s => {
            let mut texels = Texels::default();
            self.fetch_footprints(s, lanes, &mut texels);
            if self.reference.is_none() && self.face.is_none() && rgba8::serves(self.source.format) {
                rgba8::filter_texels(s, self, &texels, out);
            } else {
                filter::linear(s, self, &texels, out);
            }
        });
    }

    /// Writes one channel of each of the footprint's texels, in the order of `gather4`.
    #[inline(always)]
    pub fn gather<S: Staged>(&self, s: S, channel: Channel, lanes: Lanes<'_>, out: &mut Outputs<'_>) {
        let mut texels = Texels::default();
        self.fetch_footprints(s, lanes, &mut texels);
        filter::gather(s, self, channel, &texels, out);
    }
}
