//! A bound view and its sampler, in the terms that the passes use.

use weft3d_simd::texel::lookup;
use weft3d_simd::{F32, I32, Level, Simd};

use super::Outputs;
use super::lanes::{Lanes, fill};
use crate::image::MipTable;
use crate::{Address, Dimension, Filter, Format, Sampler, View};

pub(super) struct Source<'a> {
    pub sampler: &'a Sampler,
    pub direct3d9: bool,
    pub format: Format,
    pub texel_bytes: usize,
    pub dimension: Dimension,
    /// Every mip level of the image, and spare bytes after them.
    pub memory: &'a [u8],
    pub table: &'a MipTable,
    pub first_mip: u32,
    pub mips: u32,
    pub first_layer: u32,
    pub layers: u32,
    pub samples: u32,
    /// The sampler's filters, but for integers, which cannot be filtered.
    pub min_linear: bool,
    pub mag_linear: bool,
    pub mip_linear: bool,
    /// The most anisotropic taps.
    pub anisotropy: u32,
    /// The address modes within a slice.
    pub modes: [Address; 2],
}

/// The layout of each lane's mip level.
#[derive(Clone, Copy)]
pub(super) struct Mip<S: Simd> {
    pub width: I32<S>,
    pub height: I32<S>,
    pub row_pitch: I32<S>,
    pub slice_pitch: I32<S>,
    pub offset: I32<S>,
}

impl MipTable {
    /// Levels count from the image's first.
    #[inline(always)]
    pub(super) fn one<S: Simd>(&self, s: S, mip: u32) -> Mip<S> {
        let mip = mip as usize % 16;
        Mip {
            width: s.u32(self.size[0][mip]),
            height: s.u32(self.size[1][mip]),
            row_pitch: s.u32(self.row_pitch[mip]),
            slice_pitch: s.u32(self.slice_pitch[mip]),
            offset: s.u32(self.offset[mip]),
        }
    }

    #[inline(always)]
    pub(super) fn each<S: Simd>(&self, mip: I32<S>) -> Mip<S> {
        Mip {
            width: lookup(&self.size[0], mip),
            height: lookup(&self.size[1], mip),
            row_pitch: lookup(&self.row_pitch, mip),
            slice_pitch: lookup(&self.slice_pitch, mip),
            offset: lookup(&self.offset, mip),
        }
    }
}

impl<'a> Source<'a> {
    #[inline(always)]
    pub fn new(view: &'a View, sampler: &'a Sampler, direct3d9: bool) -> Self {
        let (memory, table) = view.image().texels();
        let filters = !view.format.is_integer();
        let [u, v, _] = sampler.address;
        // Direct3D asks for anisotropy in 2D only; cubes get it too, for the sake of reflections at grazing angles.
        let (modes, anisotropic) = match view.dimension {
            Dimension::D1 => ([u, Address::Clamp], false),
            Dimension::D2 => ([u, v], filters),
            Dimension::D3 => ([u, v], false),
            Dimension::Cube => ([Address::Clamp; 2], filters),
        };
        Self {
            sampler,
            direct3d9,
            format: view.format,
            texel_bytes: view.format.bytes(),
            dimension: view.dimension,
            memory,
            table,
            first_mip: view.mips.start,
            mips: view.mips.end - view.mips.start,
            first_layer: view.layers.start,
            layers: view.layers.end - view.layers.start,
            samples: view.image().desc().samples,
            min_linear: filters && sampler.min_filter == Filter::Linear,
            mag_linear: filters && sampler.mag_filter == Filter::Linear,
            mip_linear: filters && sampler.mip_filter == Filter::Linear,
            anisotropy: if anisotropic { sampler.most_taps() } else { 1 },
            modes,
        }
    }

    /// The size of the view's first mip level along an axis.
    #[inline]
    pub fn size(&self, axis: usize) -> f32 {
        self.table.size[axis][self.first_mip as usize % 16] as f32
    }

    /// Whether footprints cross the edges of a cube.
    #[inline]
    pub fn is_seamless(&self) -> bool {
        self.dimension == Dimension::Cube && !self.direct3d9
    }

    /// The first slice of the nearest array element, of `layers_each` layers (D3D11.3 §22.4.15).
    #[inline(always)]
    pub fn array_slice<S: Simd>(&self, index: F32<S>, layers_each: u32) -> I32<S> {
        let element = index.clamp(0.0, (self.layers / layers_each - 1) as f32).round_to_i32();
        element * (layers_each * self.samples) as i32 + (self.first_layer * self.samples) as i32
    }
}

/// Writes the channels that the format lacks, and takes them out of `out`.
#[inline]
pub(super) fn fill_missing(level: Level, format: Format, direct3d9: bool, lanes: Lanes<'_>, out: &mut Outputs<'_>) {
    if !(format.has_channel(0) && format.has_channel(3)) {
        let missing = |index| (!format.has_channel(index)).then(|| format.missing_channel(index, direct3d9));
        fill(level, lanes, out, [missing(0), missing(1), missing(2), missing(3)]);
    }
}
