//! The sample that most frames spend their time in: one 2D slice of four unsigned bytes, filtered linearly.
//!
//! It gives the bits of the general path, with far less to set up. [`levels`] chooses the mip levels. Each is then read
//! through [`windows`] where a vector's footprints lie close together, and through [`pairs`] elsewhere.

mod levels;
mod pairs;
mod windows;

use weft3d_simd::texel::has_window;
use weft3d_simd::{BATCH, LaneMask, Level, Row, dispatch};

use super::lanes::{Staged, VectorSet};
use super::lod::Limits;
use super::rgba8::{self, Target};
use super::sheet::{Blend, Mips};
use super::{Outputs, Unit};
use crate::image::MipTable;
use crate::{Address, Dimension, Filter, Format, View};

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
    has_windows: bool,
    is_blue_first: bool,
    is_opaque: bool,
}

impl Unit<'_> {
    /// The short way to do a `sample` that compares nothing and is given no gradients, if this unit has one.
    pub fn plain_sample(&self, [x, y, _]: [i8; 3]) -> Option<PlainSample> {
        let (view, sampler) = (self.view?, self.sampler);
        let (modes, mips) = ([sampler.address[0], sampler.address[1]], view.mips.end - view.mips.start);
        let is_one_slice = view.dimension == Dimension::D2 && view.layers.end == 1;
        let is_linear = [sampler.min_filter, sampler.mag_filter] == [Filter::Linear; 2] && sampler.max_anisotropy <= 1;
        if !(rgba8::serves(view.format) && is_one_slice && is_linear) || modes.contains(&Address::Border) {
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
            // An offset could bring a lane from another period into a window, with other rounding than it has alone.
            has_windows: [x, y] == [0; 2] || !modes.iter().any(|mode| matches!(mode, Address::Wrap | Address::Mirror)),
            is_blue_first: view.format != Format::Rgba8Unorm,
            is_opaque: view.format == Format::Bgrx8Unorm,
        })
    }
}

impl PlainSample {
    /// [`Unit::sample`], for the `view` of the unit that this came from.
    #[inline(always)]
    pub fn run(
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
                let lanes = (BATCH - lanes.leading_zeros() as usize).next_multiple_of(16);
                alpha.floats_mut()[..lanes].fill(1.0);
            }
        }
        Plain { plan: self, memory, table, position, lod, rows: [red, green, blue, alpha] }.sample(level, lanes);
    }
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
            dispatch!(level, s => self.sample_levels(s, VectorSet::new(lanes)));
        }
    }

    /// Reads one level. With a row of `shares`, it moves the results that many 256ths of the way to it.
    #[inline(always)]
    fn read<S: Staged>(&mut self, s: S, mips: Mips<'_>, shares: Option<&Row>, mut vectors: VectorSet<S>) {
        if const { has_window::<S>() }
            && let (Mips::One(mip), true) = (mips, self.plan.has_windows)
        {
            vectors = self.read_windows(s, (self.plan.first_mip + mip) as usize % 16, shares, vectors);
        }
        if !vectors.is_empty() {
            self.read_pairs(s, mips, shares, vectors);
        }
    }

    #[inline(always)]
    fn target<'t>(&'t mut self, shares: Option<&'t Row>) -> Target<'t> {
        let [a, b, c, d] = &mut self.rows;
        Target {
            rows: [a.as_deref_mut(), b.as_deref_mut(), c.as_deref_mut(), d.as_deref_mut()],
            blend: shares.map_or(Blend::Replace, Blend::LowByte),
        }
    }
}
