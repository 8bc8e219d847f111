//! Writes to 8-bit RGBA and BGRA targets in one pass, without blending or with the usual blends. The general way
//! through rows of texels takes about three times as long.

use weft3d_simd::texel::pack_bytes;
use weft3d_simd::{F32, I32, Row, Simd, outline};
use weft3d_texture::Format;

use super::group::Group;
use super::planes::{BLOCK, Plane};
use crate::{BlendEquation, BlendFactor, BlendOp, TargetBlend};

/// For colour and alpha, for source and destination: `k[0] + k[1] * alpha`. The source's is times 255.
type Factors = [[[f32; 2]; 2]; 2];

/// Straight alpha, laid over the target.
const OVER: Factors = [[[0.0, 255.0], [1.0, -1.0]], [[255.0, 0.0], [1.0, -1.0]]];

#[derive(Debug)]
pub struct ByteWriter {
    factors: Option<Factors>,
    is_over: bool,
    is_bgra: bool,
    kept_bits: u32,
}

/// The shader's colour in the order of the bytes.
#[derive(Clone, Copy)]
struct Color<'a>([&'a Row; 4]);

impl Color<'_> {
    /// One channel from 0.5 to 255.5, but it may also be lower or NaN, which [`pack`] sees to.
    #[inline(always)]
    fn scaled<S: Simd>(self, s: S, byte: usize, lane: usize) -> F32<S> {
        s.f32(1.0).min_or(self.0[byte].f32(s, lane)) * 255.0 + 0.5
    }

    #[inline(always)]
    fn at<S: Simd>(self, s: S, lane: usize) -> [F32<S>; 4] {
        let [a, b, c, d] = self.0;
        [a.f32(s, lane).saturate(), b.f32(s, lane).saturate(), c.f32(s, lane).saturate(), d.f32(s, lane).saturate()]
    }
}

/// `None` unless the equation is a sum whose factors depend only on the shader's alpha.
fn factors(equation: BlendEquation) -> Option<[[f32; 2]; 2]> {
    let factor = |factor, scale: f32| match factor {
        BlendFactor::Zero => Some([0.0, 0.0]),
        BlendFactor::One => Some([scale, 0.0]),
        BlendFactor::SrcAlpha => Some([0.0, scale]),
        BlendFactor::InvSrcAlpha => Some([scale, -scale]),
        _ => None,
    };
    let is_sum = equation.op == BlendOp::Add;
    is_sum.then_some([factor(equation.source, 255.0)?, factor(equation.destination, 1.0)?])
}

#[inline(always)]
fn unpack<S: Simd>(words: I32<S>, byte: usize) -> F32<S> {
    (words.shr_unsigned(8 * byte as u32) & 255).to_f32()
}

/// Each value is below 2^31. Those below 0, and NaN, give 0; those above 255 give that.
#[inline(always)]
fn pack<S: Simd>([a, b, c, d]: [F32<S>; 4]) -> I32<S> {
    pack_bytes([a.trunc_to_i32(), b.trunc_to_i32(), c.trunc_to_i32(), d.trunc_to_i32()])
}

#[inline(always)]
fn blended<S: Simd>(stored: I32<S>, weights: [F32<S>; 4], mut sums: [F32<S>; 4]) -> I32<S> {
    for (byte, sum) in sums.iter_mut().enumerate() {
        *sum = unpack(stored, byte) * weights[byte] + *sum;
    }
    pack(sums)
}

impl ByteWriter {
    pub fn new(format: Format, blend: Option<TargetBlend>, kept_bits: u32) -> Option<Self> {
        let factors = match blend {
            Some(blend) => Some([factors(blend.color)?, factors(blend.alpha)?]),
            None => None,
        };
        let (is_over, is_bgra) = (factors == Some(OVER) && kept_bits == 0, format == Format::Bgra8Unorm);
        (is_bgra || format == Format::Rgba8Unorm).then_some(Self { factors, is_over, is_bgra, kept_bits })
    }

    /// `planes` has one for each sample.
    #[inline(always)]
    pub(super) fn run<S: Simd>(
        &self,
        s: S,
        [red, green, blue, alpha]: [&Row; 4],
        groups: &[Group],
        planes: &mut [Plane],
    ) {
        let color = Color(if self.is_bgra { [blue, green, red, alpha] } else { [red, green, blue, alpha] });
        match (&self.factors, planes) {
            (None, [plane]) if self.kept_bits == 0 => Self::replace(s, color, groups, std::array::from_mut(plane), 0),
            (None, planes) => outline!(s => Self::replace(s, color, groups, planes, self.kept_bits)),
            (Some(_), [plane]) if self.is_over => Self::over(s, color, groups, plane),
            (Some(factors), planes) => outline!(s => self.blend(s, *factors, color, groups, planes)),
        }
    }

    #[inline(always)]
    fn replace<S: Simd>(s: S, color: Color<'_>, groups: &[Group], planes: &mut [Plane], kept_bits: u32) {
        for (index, group) in groups.iter().enumerate() {
            for lane in (0..BLOCK).step_by(S::LANES) {
                let at = index * BLOCK + lane;
                let words = pack([
                    color.scaled(s, 0, at),
                    color.scaled(s, 1, at),
                    color.scaled(s, 2, at),
                    color.scaled(s, 3, at),
                ]);
                for (sample, plane) in planes.iter_mut().enumerate() {
                    group.write(s, lane, sample, words, kept_bits, plane);
                }
            }
        }
    }

    /// [`Self::blend`] for [`OVER`], without the steps that change nothing there.
    #[inline(always)]
    fn over<S: Simd>(s: S, color: Color<'_>, groups: &[Group], plane: &mut Plane) {
        for (index, group) in groups.iter().enumerate() {
            for lane in (0..BLOCK).step_by(S::LANES) {
                let (mut sums, stored) = (color.at(s, index * BLOCK + lane), group.load(s, lane, plane));
                let (cover, rest) = (sums[3] * 255.0, s.f32(1.0) - sums[3]);
                for (byte, sum) in sums.iter_mut().enumerate() {
                    *sum = unpack(stored, byte) * rest + (if byte < 3 { *sum * cover } else { cover } + 0.5);
                }
                group.write(s, lane, 0, pack(sums), 0, plane);
            }
        }
    }

    #[inline(always)]
    fn blend<S: Simd>(&self, s: S, factors: Factors, color: Color<'_>, groups: &[Group], planes: &mut [Plane]) {
        for (index, group) in groups.iter().enumerate() {
            for lane in (0..BLOCK).step_by(S::LANES) {
                let mut sources = color.at(s, index * BLOCK + lane);
                let (alpha, mut weights) = (sources[3], sources);
                for byte in 0..4 {
                    let [source, destination] = factors[byte / 3];
                    sources[byte] = sources[byte] * (alpha * source[1] + source[0]) + 0.5;
                    weights[byte] = alpha * destination[1] + destination[0];
                }
                let Some((first, others)) = planes.split_first_mut() else { return };
                let stored = group.load(s, lane, first);
                let (words, mut differences) = (blended(stored, weights, sources), s.i32(0));
                group.write(s, lane, 0, words, self.kept_bits, first);
                for plane in others.iter() {
                    differences |= group.load(s, lane, plane) ^ stored;
                }
                // Away from edges a pixel's samples are equal, and so are their blends.
                let is_even = differences.eq(s.i32(0)).all();
                for (sample, plane) in (1..).zip(others) {
                    let words = if is_even { words } else { blended(group.load(s, lane, plane), weights, sources) };
                    group.write(s, lane, sample, words, self.kept_bits, plane);
                }
            }
        }
    }
}
