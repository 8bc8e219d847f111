//! The level of detail (D3D11.3 §7.18.10 and §7.18.11).

use weft3d_simd::{F32, I32, Row, Simd, Vector, outline};

use super::Lod;
use super::cube::Face;
use super::filter::fraction;
use super::source::Source;
use crate::{Dimension, Filter, Sampler};

/// `log2(sqrt(squared))` within 0.0006, which is finer than the 8 fraction bits that are kept, and exact at powers of
/// two. Zero gives -63.5, and NaN as much as infinity.
#[inline(always)]
pub(super) fn from_squared_length<S: Simd>(squared: F32<S>) -> F32<S> {
    const ONE: i32 = 1 << 23;
    let bits = squared.abs().min_or(squared.simd().f32(f32::INFINITY)).bits();
    let fraction = (bits & (ONE - 1) | (127 * ONE)).as_f32() - 1.0;
    let bow = (fraction - fraction * fraction) * (fraction * -0.078_193_05 + 0.210_432_27);
    (bits - 127 * ONE).to_f32() * (0.5 / ONE as f32) + bow
}

/// The squared length of the longer of two derivatives.
#[inline(always)]
fn longer<S: Simd>([xu, xv]: [F32<S>; 2], [yu, yv]: [F32<S>; 2]) -> F32<S> {
    (xu * xu + xv * xv).max_or(yu * yu + yv * yv)
}

/// The line of taps that covers a pixel's footprint.
#[derive(Clone, Copy)]
pub(super) struct Anisotropy<S: Simd> {
    pub lod: F32<S>,
    pub taps: F32<S>,
    /// From the first tap to the last, in texels.
    pub span: [F32<S>; 2],
}

/// Finds the true axes of the ellipse that two derivatives span. Taps are as wide as its minor axis.
#[inline(always)]
pub(super) fn anisotropic<S: Simd>([xu, xv]: [F32<S>; 2], [yu, yv]: [F32<S>; 2], most: u32) -> Anisotropy<S> {
    let s = xu.simd();
    let (uu, vv, uv) = (xu * xu + yu * yu, xv * xv + yv * yv, xu * xv + yu * yv);
    let major_squared = (uu + vv + ((uu - vv) * (uu - vv) + uv * uv * 4.0).sqrt()) * 0.5;
    let major = major_squared.sqrt();
    let ratio = (major_squared / (xu * yv - xv * yu).abs()).clamp(1.0, most as f32);
    let minor = major / ratio;
    // Taps that are less than a texel apart add nothing.
    let ratio = ratio.min_or(major.max_or(s.f32(1.0)));

    let along_u = uu.ge(vv);
    let (u, v) = (along_u.select(major_squared - vv, uv), along_u.select(uv, major_squared - uu));
    let scale = (major - major / ratio) / (u * u + v * v).sqrt();
    // The slack keeps rounding noise in a ratio of exactly n from costing another tap.
    let taps = (ratio - 1.0 / 64.0).ceil();
    let is_line = taps.gt(s.f32(1.0)) & scale.lt(s.f32(f32::INFINITY));
    let span = [is_line.keep(u * scale), is_line.keep(v * scale)];
    Anisotropy { lod: from_squared_length(minor * minor), taps: is_line.select(taps, s.f32(1.0)), span }
}

/// Where the tap of this number lies on its line, from -0.5 to 0.5.
#[inline(always)]
pub(super) fn tap_place<S: Simd>(tap: F32<S>, taps: F32<S>) -> F32<S> {
    tap / (taps - 1.0).max_or(tap.simd().f32(1.0)) - 0.5
}

/// The weight of a tap in the level that [`Limits::mip`] gave, or in the next if `next_mip` is 1.
#[inline(always)]
pub(super) fn tap_weight<S: Simd>(tap: F32<S>, taps: F32<S>, mip: I32<S>, next_mip: u32) -> F32<S> {
    tap.lt(taps).keep(if next_mip == 1 { fraction(mip) } else { tap.simd().f32(1.0) - fraction(mip) })
}

/// The sampler's bias and clamps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Limits {
    bias: f32,
    lowest: f32,
    highest: f32,
    /// The view's last mip level in fixed point.
    last_mip: i32,
    /// What rounds to the nearest mip level: 255, or 0 to keep the fraction.
    dropped: i32,
}

impl Limits {
    /// For a view of so many `mips`, which are blended only if the sampler asks for it and they `may_blend`.
    #[inline(always)]
    pub fn new(sampler: &Sampler, mips: u32, may_blend: bool) -> Self {
        Self {
            bias: sampler.lod_bias,
            lowest: if sampler.min_lod > 0.0 { sampler.min_lod.min(16.0) } else { 0.0 },
            highest: sampler.max_lod.min(16.0),
            last_mip: (mips as i32 - 1) << 8,
            dropped: if may_blend && sampler.mip_filter == Filter::Linear { 0 } else { 255 },
        }
    }

    /// A squared length up to which [`mip`](Self::mip) is sure to give 0; negative if none is known.
    pub fn magnified(self) -> f32 {
        match (self.bias <= 0.0 && self.lowest == 0.0, self.dropped) {
            (false, _) => -1.0,
            (true, 0) => 1.0,
            // Rounding to the nearest level turns at 2.
            (true, _) => 1.9,
        }
    }

    /// With 8 fraction bits; 0 means magnification. The lower clamp wins over the upper, and NaN gives the upper.
    #[inline(always)]
    pub fn fixed<S: Simd>(self, lod: F32<S>) -> I32<S> {
        let s = lod.simd();
        ((lod + self.bias).min_or(s.f32(self.highest)).max_or(s.f32(self.lowest)) * 256.0).round_to_i32()
    }

    /// From [`fixed`](Self::fixed) to a mip level of the view, and in the low byte the 256ths that go to the next.
    #[inline(always)]
    pub fn mip<S: Simd>(self, fixed: I32<S>) -> I32<S> {
        let within = fixed.min(fixed.simd().i32(self.last_mip));
        (within + (self.dropped & 128)) & !self.dropped
    }
}

impl Source<'_> {
    #[inline]
    pub fn lod_limits(&self) -> Limits {
        Limits::new(self.sampler, self.mips, self.mip_linear)
    }

    /// The level of detail before the sampler's bias and clamps.
    #[inline(always)]
    pub fn detail<S: Simd>(&self, s: S, coords: [&Row; 3], lod: Lod<'_>, lane: usize) -> Anisotropy<S> {
        let zero = s.f32(0.0);
        let round = Anisotropy { lod: zero, taps: s.f32(1.0), span: [zero; 2] };
        match lod {
            Lod::Zero => round,
            Lod::Explicit(row) => Anisotropy { lod: row.f32(s, lane), ..round },
            _ => outline!(s => self.detail_of_derivatives(s, coords, lod, lane)),
        }
    }

    #[inline(always)]
    fn detail_of_derivatives<S: Simd>(&self, s: S, coords: [&Row; 3], lod: Lod<'_>, lane: usize) -> Anisotropy<S> {
        let zero = s.f32(0.0);
        let round = Anisotropy { lod: zero, taps: s.f32(1.0), span: [zero; 2] };
        let at = vectors(s, coords, lane);
        let (mut dx, mut dy) = (at, at);
        if let Lod::Gradients(x, y) = lod {
            (dx, dy) = (vectors(s, x, lane), vectors(s, y, lane));
        } else {
            for axis in 0..3 {
                let [top_left, top_right, bottom_left, _] = at[axis].quad_splats();
                (dx[axis], dy[axis]) = (top_right - top_left, bottom_left - top_left);
            }
        }
        let ([xu, xv, xw], [yu, yv, yw]) = (self.in_texels(dx, at), self.in_texels(dy, at));
        let mut detail = if self.anisotropy > 1 {
            anisotropic([xu, xv], [yu, yv], self.anisotropy)
        } else if self.dimension == Dimension::D3 {
            let squared = (xu * xu + xv * xv + xw * xw).max_or(yu * yu + yv * yv + yw * yw);
            Anisotropy { lod: from_squared_length(squared), ..round }
        } else {
            Anisotropy { lod: from_squared_length(longer([xu, xv], [yu, yv])), ..round }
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

/// What gives a 2D texture of this size its implicit level of detail, for the four vectors from `lane` on, at a
/// quarter of the cost: lane `4 * q + i` of the result belongs to quad `q` of vector `i`.
#[inline(always)]
pub(super) fn squared_lengths<S: Simd>(s: S, position: [&Row; 2], size: [f32; 2], lane: usize) -> F32<S> {
    let [along_x, along_y] = derivatives(s, position, size, lane);
    longer(along_x, along_y)
}

/// The derivatives along x and along y, in texels, with the lanes of [`squared_lengths`].
#[inline(always)]
pub(super) fn derivatives<S: Simd>(s: S, [u, v]: [&Row; 2], size: [f32; 2], lane: usize) -> [[F32<S>; 2]; 2] {
    let ([xu, yu], [xv, yv]) = (differences(s, u, lane, size[0]), differences(s, v, lane, size[1]));
    [[xu, xv], [yu, yv]]
}

#[inline(always)]
pub(super) fn vectors<S: Simd>(s: S, [u, v, w]: [&Row; 3], lane: usize) -> [F32<S>; 3] {
    [u.f32(s, lane), v.f32(s, lane), w.f32(s, lane)]
}

/// The differences along x and y, times `scale`, of the quads of the four vectors from `lane` on.
#[inline(always)]
fn differences<S: Simd>(s: S, row: &Row, lane: usize, scale: f32) -> [F32<S>; 2] {
    let step = S::LANES;
    let vectors = [row.f32(s, lane), row.f32(s, lane + step), row.f32(s, lane + 2 * step), row.f32(s, lane + 3 * step)];
    let [top_left, top_right, bottom_left, _] = F32::quad_transpose(vectors);
    [(top_right - top_left) * scale, (bottom_left - top_left) * scale]
}
