//! The first pass: from a shader's coordinates to a position in a slice, and a level of detail.

use weft3d_simd::{F32, I32, Mask, Row, Simd, Vector};

use super::Lod;
use super::cube::Face;
use super::lod::{self, Anisotropy};
use super::source::Source;
use crate::Dimension;

/// Where one vector of lanes samples.
#[derive(Clone, Copy)]
pub(super) struct Probe<S: Simd> {
    pub lane: usize,
    pub needed: Mask<S>,
    /// From 0 to 1 across the texture or the face.
    pub position: [F32<S>; 3],
    /// The slice of an array element; of a cube, that of its first face.
    pub slice: I32<S>,
    /// Meaningful for a cube only.
    pub face: Face<S>,
    /// Which lanes filter between texels.
    pub linear: Mask<S>,
    pub mip: I32<S>,
    /// The 256ths that go to the next mip level.
    pub mip_blend: I32<S>,
    /// The number of anisotropic taps, and the step from the first to the last in `position`'s units.
    pub taps: F32<S>,
    pub span: [F32<S>; 2],
}

impl Source<'_> {
    /// A probe of the first mip level, with one linear tap.
    #[inline(always)]
    pub fn locate<S: Simd>(&self, s: S, coords: [&Row; 4], lane: usize, needed: u32) -> Probe<S> {
        let (zero, half) = (s.f32(0.0), s.f32(0.5));
        let [u, v, w] = load(s, [coords[0], coords[1], coords[2]], lane);
        let mut face = Face::of([zero; 3]);
        let (position, slice) = match self.dimension {
            Dimension::D1 => ([u, half, half], self.array_slice(v, 1)),
            Dimension::D2 if !self.is_sliced() => ([u, v, half], s.i32(0)),
            Dimension::D2 => ([u, v, half], self.array_slice(w, 1)),
            Dimension::D3 => ([u, v, w], s.i32(0)),
            Dimension::Cube => {
                face = Face::of([u, v, w]);
                let [right, down, outward] = face.local([u, v, w]);
                let position = [right / outward * 0.5 + 0.5, down / outward * 0.5 + 0.5, half];
                (position, self.array_slice(coords[3].f32(s, lane), 6))
            }
        };
        let (needed, linear, mip, taps) = (s.mask(needed), s.mask(u32::MAX), s.i32(0), s.f32(1.0));
        Probe { lane, needed, position, slice, face, linear, mip, mip_blend: mip, taps, span: [zero; 2] }
    }

    /// Whether the level of detail can make any difference.
    #[inline]
    pub fn needs_lod(&self) -> bool {
        self.mips > 1 || self.sampler.min_filter != self.sampler.mag_filter || self.max_anisotropy() > 1
    }

    /// Sets a probe's mip level, filter and anisotropic taps.
    #[inline(always)]
    pub fn choose_detail<S: Simd>(&self, s: S, probe: &mut Probe<S>, coords: [&Row; 3], lod: Lod<'_>) {
        let all_if = |filter| if self.is_linear(filter) { u32::MAX } else { 0 };
        let (min, mag) = (s.mask(all_if(self.sampler.min_filter)), s.mask(all_if(self.sampler.mag_filter)));
        probe.linear = mag;
        if self.needs_lod() {
            let detail = self.detail(s, coords, lod, probe.lane);
            let lod = self.fixed_lod(detail.lod);
            let minified = lod.gt(s.i32(0));
            probe.linear = minified & min | !minified & mag;
            (probe.mip, probe.mip_blend) = self.choose_mip(lod);
            probe.taps = detail.taps;
            probe.span = [detail.span[0] * (1.0 / self.size(0)), detail.span[1] * (1.0 / self.size(1))];
        }
    }

    /// The level of detail before the sampler's bias and clamps.
    #[inline(always)]
    pub fn detail<S: Simd>(&self, s: S, coords: [&Row; 3], lod: Lod<'_>, lane: usize) -> Anisotropy<S> {
        let zero = s.f32(0.0);
        let round = Anisotropy { lod: zero, taps: s.f32(1.0), span: [zero; 2] };
        let at = load(s, coords, lane);
        let (mut dx, mut dy) = (at, at);
        match lod {
            Lod::Zero => return round,
            Lod::Explicit(row) => return Anisotropy { lod: row.f32(s, lane), ..round },
            Lod::Gradients(x, y) => (dx, dy) = (load(s, x, lane), load(s, y, lane)),
            Lod::Implicit | Lod::Bias(_) => {
                for axis in 0..3 {
                    let [top_left, top_right, bottom_left, _] = at[axis].quad_splats();
                    (dx[axis], dy[axis]) = (top_right - top_left, bottom_left - top_left);
                }
            }
        }
        let ([xu, xv, xw], [yu, yv, yw]) = (self.in_texels(dx, at), self.in_texels(dy, at));
        let mut detail = if self.max_anisotropy() > 1 {
            lod::anisotropic([xu, xv], [yu, yv], self.max_anisotropy())
        } else if self.dimension == Dimension::D3 {
            let longer = (xu * xu + xv * xv + xw * xw).max_or(yu * yu + yv * yv + yw * yw);
            Anisotropy { lod: lod::from_squared_length(longer), ..round }
        } else {
            Anisotropy { lod: lod::isotropic([xu, xv], [yu, yv]), ..round }
        };
        if let Lod::Bias(bias) = lod {
            detail.lod += bias.f32(s, lane);
        }
        detail
    }

    /// A derivative of the coordinates `at`, in texels of the first mip level.
    #[inline(always)]
    fn in_texels<S: Simd>(&self, [u, v, w]: [F32<S>; 3], at: [F32<S>; 3]) -> [F32<S>; 3] {
        let zero = u.simd().f32(0.0);
        match self.dimension {
            Dimension::D1 => [u * self.size(0), zero, zero],
            Dimension::D2 => [u * self.size(0), v * self.size(1), zero],
            Dimension::D3 => [u * self.size(0), v * self.size(1), w * self.size(2)],
            Dimension::Cube => {
                let face = Face::of(at);
                let ([right, down, outward], step) = (face.local(at), face.local([u, v, w]));
                let inverse = u.simd().f32(1.0) / outward;
                let (slope, scale) = (step[2] * inverse, inverse * (0.5 * self.size(0)));
                [(step[0] - right * slope) * scale, (step[1] - down * slope) * scale, zero]
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(s: S, [u, v, w]: [&Row; 3], lane: usize) -> [F32<S>; 3] {
    [u.f32(s, lane), v.f32(s, lane), w.f32(s, lane)]
}
