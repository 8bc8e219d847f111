//! The samples that most frames spend their time in, on one 2D slice of four-byte texels: unsigned bytes that are
//! filtered linearly, and depths that are compared first.
//!
//! They give the bits of the general path, with far less to set up. [`levels`] chooses the mip levels. Each is then read
//! through [`windows`] where a vector's footprints lie close together, and through [`pairs`] elsewhere, into a [`sink`].

mod levels;
mod pairs;
mod sink;
mod windows;

use weft3d_simd::texel::has_window;
use weft3d_simd::{BATCH, LaneMask, Level, Row, dispatch, outline, with_token};

use self::sink::Purpose;
use super::fetch::border_texel;
use super::lanes::{Staged, VectorSet};
use super::lod::Limits;
use super::rgba8;
use super::sheet::Mips;
use super::{Outputs, Unit};
use crate::format::{Channel, Coding};
use crate::image::MipTable;
use crate::{Address, Compare, Dimension, Filter, Format, View};

/// What a plain sample needs to know of its view, its sampler and its instruction. It is worked out once for a draw.
#[derive(Clone, Copy, Debug)]
pub struct PlainSample {
    first_mip: u32,
    mips: u32,
    modes: [Address; 2],
    offset: [i32; 2],
    limits: Limits,
    /// The size of the first level.
    size: [f32; 2],
    /// A quad whose longer derivative, in texels and squared, is no more than this reads only the first level.
    magnified: f32,
    /// The texel outside, if an axis has a border.
    border: Option<u32>,
    comparison: Option<(Compare, Channel)>,
    has_windows: bool,
    is_blue_first: bool,
    is_opaque: bool,
}

impl Unit<'_> {
    /// The short way to do a `sample` that is given no gradients, if this unit has one.
    pub fn plain_sample(&self, [x, y, _]: [i8; 3], has_reference: bool) -> Option<PlainSample> {
        let (view, sampler) = (self.view?, self.sampler);
        let (modes, mips) = ([sampler.address[0], sampler.address[1]], view.mips.end - view.mips.start);
        let is_one_slice = view.dimension == Dimension::D2 && view.layers.end == 1;
        let is_linear = [sampler.min_filter, sampler.mag_filter] == [Filter::Linear; 2] && sampler.max_anisotropy <= 1;
        let compares = has_reference || (self.direct3d9 && view.format.is_depth());
        let depth =
            view.format.compared_channel().filter(|channel| matches!(channel.coding, Coding::Float32 | Coding::Unorm));
        let comparison =
            depth.filter(|_| compares && mips == 1 && view.format.bytes() == 4).map(|it| (sampler.compare, it));
        if !(is_one_slice && is_linear && if compares { comparison.is_some() } else { rgba8::serves(view.format) }) {
            return None;
        }
        let ([width, height, _], limits) =
            (view.image().desc().mip_size(view.mips.start), Limits::new(sampler, mips, true));
        Some(PlainSample {
            first_mip: view.mips.start,
            mips,
            modes,
            offset: [x.into(), y.into()],
            limits,
            size: [width as f32, height as f32],
            magnified: limits.magnified(),
            border: modes.contains(&Address::Border).then(|| border_texel(view.format, sampler)[0]),
            comparison,
            // An offset could bring a lane from another period into a window, with other rounding than it has alone.
            has_windows: [x, y] == [0; 2] || !modes.iter().any(|mode| matches!(mode, Address::Wrap | Address::Mirror)),
            is_blue_first: view.format != Format::Rgba8Unorm,
            is_opaque: view.format == Format::Bgrx8Unorm,
        })
    }
}

impl PlainSample {
    /// Whether it is for [`Self::compare`], and not for [`Self::filter`].
    #[inline(always)]
    pub fn compares(&self) -> bool {
        self.comparison.is_some()
    }

    /// [`Unit::sample`] with a comparison, for the `view` of the unit that this came from.
    pub fn compare(
        &self,
        level: Level,
        view: &View,
        position: [&Row; 2],
        reference: &Row,
        lanes: LaneMask,
        out: Outputs<'_>,
    ) {
        let ((memory, table), mut out) = (view.image().texels(), out.into_iter().flatten());
        let Some(first) = out.next().filter(|_| lanes != 0) else { return };
        let (lod, rows) = (PlainLod::Implicit, [Some(&mut *first), None, None, None]);
        let mut plain = Plain { plan: self, memory, table, position, lod, rows };
        dispatch!(level, s => plain.read(s, Mips::One(0), Purpose::Compare(reference), VectorSet::new(lanes)));
        out.for_each(|row| row.0[..end_of(lanes)].copy_from_slice(&first.0[..end_of(lanes)]));
    }

    /// [`Unit::sample`] without one.
    #[inline(always)]
    pub fn filter(
        &self,
        level: Level,
        view: &View,
        position: [&Row; 2],
        lod: PlainLod<'_>,
        lanes: LaneMask,
        out: Outputs<'_>,
    ) {
        let ((memory, table), [mut red, green, mut blue, mut alpha]) = (view.image().texels(), out);
        if self.is_blue_first {
            std::mem::swap(&mut red, &mut blue);
            if let Some(alpha) = alpha.take_if(|_| self.is_opaque) {
                fill_with_ones(alpha, lanes);
            }
        }
        Plain { plan: self, memory, table, position, lod, rows: [red, green, blue, alpha] }.sample(level, lanes);
    }
}

/// The end of the last group of 16 that has one of `lanes`.
fn end_of(lanes: LaneMask) -> usize {
    (BATCH - lanes.leading_zeros() as usize).next_multiple_of(16)
}

#[inline(never)]
fn fill_with_ones(row: &mut Row, lanes: LaneMask) {
    row.floats_mut()[..end_of(lanes)].fill(1.0);
}

/// The sources of the level of detail that a plain sample has: as in [`Lod`](super::Lod).
#[derive(Clone, Copy)]
pub enum PlainLod<'a> {
    /// From the differences within each quad.
    Implicit,
    /// The same, plus a bias.
    Bias(&'a Row),
    /// Given for each lane.
    Explicit(&'a Row),
}

/// One run.
struct Plain<'a> {
    plan: &'a PlainSample,
    memory: &'a [u8],
    table: &'a MipTable,
    position: [&'a Row; 2],
    lod: PlainLod<'a>,
    /// In the order of the texels' bytes.
    rows: Outputs<'a>,
}

impl Plain<'_> {
    fn sample(&mut self, level: Level, lanes: LaneMask) {
        if lanes != 0 {
            with_token!(level, s => {
                // A mask that crossed in memory would be read back whole, and wait for all the stores before it.
                let vectors = VectorSet::new(lanes);
                outline!(s => self.sample_levels(s, vectors));
            });
        }
    }

    /// Reads one level.
    #[inline(always)]
    fn read<S: Staged>(&mut self, s: S, mips: Mips<'_>, purpose: Purpose<'_>, mut vectors: VectorSet<S>) {
        if const { has_window::<S>() }
            && let (Mips::One(mip), true) = (mips, self.plan.has_windows)
        {
            vectors = self.read_windows(s, (self.plan.first_mip + mip) as usize % 16, purpose, vectors);
        }
        if !vectors.is_empty() {
            self.read_pairs(s, mips, purpose, vectors);
        }
    }
}
