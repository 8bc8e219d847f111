//! A bound view and its sampler, in the terms that the kernels use.

use weft3d_simd::texel::lookup;
use weft3d_simd::{F32, I32, LaneMask, Level, Simd};

use super::{Outputs, lanes};
use crate::image::MipTable;
use crate::{Address, Dimension, Filter, Format, Sampler, View};

pub(super) struct Source<'a> {
    pub sampler: &'a Sampler,
    pub direct3d9: bool,
    pub format: Format,
    pub dimension: Dimension,
    /// Every mip level of the image, and spare bytes after them.
    pub memory: &'a [u8],
    pub table: &'a MipTable,
    pub first_mip: u32,
    pub mips: u32,
    pub first_layer: u32,
    pub layers: u32,
    pub samples: u32,
}

/// The layout of each lane's mip level.
#[derive(Clone, Copy)]
pub(super) struct Mip<S: Simd> {
    pub width: I32<S>,
    pub height: I32<S>,
    pub row_pitch: I32<S>,
    pub offset: I32<S>,
}

impl<'a> Source<'a> {
    #[inline]
    pub fn new(view: &'a View, sampler: &'a Sampler, direct3d9: bool) -> Self {
        let (memory, table) = view.image().texels();
        Self {
            sampler,
            direct3d9,
            format: view.format,
            dimension: view.dimension,
            memory,
            table,
            first_mip: view.mips.start,
            mips: view.mips.end - view.mips.start,
            first_layer: view.layers.start,
            layers: view.layers.end - view.layers.start,
            samples: view.image().desc().samples,
        }
    }

    /// Integers cannot be filtered, whatever the sampler says.
    #[inline]
    pub fn is_linear(&self, filter: Filter) -> bool {
        filter == Filter::Linear && !self.format.is_integer()
    }

    /// Direct3D asks for anisotropy in 2D only; cubes get it too, for the sake of reflections at grazing angles.
    #[inline]
    pub fn max_anisotropy(&self) -> u32 {
        let applies = matches!(self.dimension, Dimension::D2 | Dimension::Cube) && !self.format.is_integer();
        if applies { self.sampler.max_anisotropy.clamp(1, 16) } else { 1 }
    }

    #[inline]
    pub fn address_modes(&self) -> [Address; 3] {
        let [u, v, _] = self.sampler.address;
        match self.dimension {
            Dimension::D1 => [u, Address::Clamp, Address::Clamp],
            Dimension::D2 => [u, v, Address::Clamp],
            Dimension::D3 => self.sampler.address,
            Dimension::Cube => [Address::Clamp; 3],
        }
    }

    /// The size of the view's first mip level along an axis.
    #[inline]
    pub fn size(&self, axis: usize) -> f32 {
        self.table.size[axis][self.first_mip as usize % 16] as f32
    }

    /// Writes the channels that the format lacks, and takes them out of `out`.
    #[inline]
    pub fn fill_missing(&self, level: Level, lanes: LaneMask, out: &mut Outputs<'_>) {
        fill_missing(level, self.format, self.direct3d9, lanes, out);
    }

    /// One column of the table for each lane's mip level, which counts from the view's first.
    #[inline(always)]
    pub fn per_mip<S: Simd>(&self, column: &[u32; 16], mip: I32<S>) -> I32<S> {
        if self.mips == 1 {
            mip.simd().u32(column[self.first_mip as usize % 16])
        } else {
            lookup(column, mip + self.first_mip as i32)
        }
    }

    /// The layout of each lane's mip level, with the offset of its `slice`.
    #[inline(always)]
    pub fn mip<S: Simd>(&self, mip: I32<S>, slice: Option<I32<S>>) -> Mip<S> {
        let mut offset = self.per_mip(&self.table.offset, mip);
        if let Some(slice) = slice {
            offset += self.per_mip(&self.table.slice_pitch, mip) * slice;
        }
        Mip {
            width: self.per_mip(&self.table.size[0], mip),
            height: self.per_mip(&self.table.size[1], mip),
            row_pitch: self.per_mip(&self.table.row_pitch, mip),
            offset,
        }
    }

    /// Whether the view can reach a slice other than the image's first.
    #[inline]
    pub fn is_sliced(&self) -> bool {
        self.first_layer + self.layers > 1 || self.dimension == Dimension::D3
    }

    /// The first slice of the nearest array element, of `layers_each` layers (D3D11.3 §22.4.15).
    #[inline(always)]
    pub fn array_slice<S: Simd>(&self, index: F32<S>, layers_each: u32) -> I32<S> {
        let element = index.clamp(0.0, (self.layers / layers_each - 1) as f32).round_to_i32();
        element * (layers_each * self.samples) as i32 + (self.first_layer * self.samples) as i32
    }
}

#[inline]
pub(super) fn fill_missing(level: Level, format: Format, direct3d9: bool, lanes: LaneMask, out: &mut Outputs<'_>) {
    let missing = |index| (!format.has_channel(index)).then(|| format.missing_channel(index, direct3d9));
    lanes::fill(level, lanes, out, [missing(0), missing(1), missing(2), missing(3)]);
}
