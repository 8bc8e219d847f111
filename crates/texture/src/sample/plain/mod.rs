//! The sample that most frames spend their time in: one 2D slice of four unsigned bytes, filtered linearly.
//!
//! It gives the bits of the general path, with far less to set up. [`levels`] chooses the mip levels. Each is then read
//! through [`windows`] where a vector's footprints lie close together, and through [`pairs`] elsewhere.

mod levels;
mod pairs;
mod windows;

use weft3d_simd::texel::has_window;
use weft3d_simd::{LaneMask, Level, Row, dispatch};

use super::lanes::{Staged, VectorSet};
use super::rgba8::{self, Target};
use super::sheet::{Blend, Mips};
use super::{Lod, Outputs, Sample};
use crate::image::MipTable;
use crate::{Address, Dimension, Filter, Format, Sampler, View};

pub(super) struct Plain<'a> {
    sampler: &'a Sampler,
    memory: &'a [u8],
    table: &'a MipTable,
    first_mip: u32,
    mips: u32,
    position: [&'a Row; 2],
    offset: [i8; 2],
    lod: Lod<'a>,
    /// In the order of the texels' bytes.
    rows: Outputs<'a>,
}

impl<'a> Plain<'a> {
    #[inline(always)]
    pub fn serves(view: &View, sampler: &Sampler, operands: &Sample<'_>) -> bool {
        let is_one_slice = view.dimension == Dimension::D2 && view.layers.end == 1;
        let is_linear = sampler.min_filter == Filter::Linear && sampler.mag_filter == Filter::Linear;
        let has_border = sampler.address[0] == Address::Border || sampler.address[1] == Address::Border;
        rgba8::serves(view.format)
            && is_one_slice
            && is_linear
            && !has_border
            && sampler.max_anisotropy <= 1
            && operands.reference.is_none()
            && !matches!(operands.lod, Lod::Gradients(..))
    }

    /// `out` has no channel that the format lacks.
    #[inline(always)]
    pub fn new(view: &'a View, sampler: &'a Sampler, operands: &Sample<'a>, out: Outputs<'a>) -> Self {
        let ((memory, table), [red, green, blue, alpha]) = (view.image().texels(), out);
        Self {
            sampler,
            memory,
            table,
            first_mip: view.mips.start,
            mips: view.mips.end - view.mips.start,
            position: [operands.coords[0], operands.coords[1]],
            offset: [operands.offset[0], operands.offset[1]],
            lod: operands.lod,
            rows: if view.format == Format::Rgba8Unorm { [red, green, blue, alpha] } else { [blue, green, red, alpha] },
        }
    }

    pub fn sample(&mut self, level: Level, lanes: LaneMask) {
        if lanes != 0 {
            dispatch!(level, s => self.sample_levels(s, VectorSet::new(lanes)));
        }
    }

    /// Reads one level. With a row of `shares`, it moves the results that many 256ths of the way to it.
    #[inline(always)]
    fn read<S: Staged>(&mut self, s: S, mips: Mips<'_>, shares: Option<&Row>, mut vectors: VectorSet<S>) {
        if const { has_window::<S>() }
            && let Mips::One(mip) = mips
        {
            vectors = self.read_windows(s, (self.first_mip + mip) as usize % 16, shares, vectors);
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

    #[inline(always)]
    fn modes(&self) -> [Address; 2] {
        [self.sampler.address[0], self.sampler.address[1]]
    }
}
