//! The level of detail (D3D11.3 §7.18.10 and §7.18.11).

use weft3d_simd::{F32, I32, Simd, Vector};

use super::source::Source;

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

/// The isotropic level of detail of two derivatives in texels.
#[inline(always)]
pub(super) fn isotropic<S: Simd>([xu, xv]: [F32<S>; 2], [yu, yv]: [F32<S>; 2]) -> F32<S> {
    from_squared_length((xu * xu + xv * xv).max_or(yu * yu + yv * yv))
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

impl Source<'_> {
    /// Applies the sampler's bias and clamps. The lower clamp wins over the upper, and NaN gives the upper.
    #[inline(always)]
    pub fn clamp_lod<S: Simd>(&self, lod: F32<S>) -> F32<S> {
        let (s, sampler) = (lod.simd(), self.sampler);
        (lod + sampler.lod_bias)
            .min_or(s.f32(sampler.max_lod.min(16.0)))
            .max_or(s.f32(sampler.min_lod.clamp(0.0, 16.0).max(0.0)))
    }

    /// The clamped level of detail with 8 fraction bits; 0 means magnification.
    #[inline(always)]
    pub fn fixed_lod<S: Simd>(&self, lod: F32<S>) -> I32<S> {
        (self.clamp_lod(lod) * 256.0).round_to_i32()
    }

    /// The mip level to read, and the 256ths that go to the next one.
    #[inline(always)]
    pub fn choose_mip<S: Simd>(&self, fixed_lod: I32<S>) -> (I32<S>, I32<S>) {
        let s = fixed_lod.simd();
        let lod = fixed_lod.min(s.u32((self.mips - 1) << 8));
        if self.is_linear(self.sampler.mip_filter) { (lod >> 8, lod & 255) } else { ((lod + 128) >> 8, s.i32(0)) }
    }
}
