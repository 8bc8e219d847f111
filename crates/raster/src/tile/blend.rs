//! The blend equations (D3D11.3 §17.1, §17.5).

use std::ops::Range;

use weft3d_simd::{F32, Row, Simd};
use weft3d_texture::{ChannelKind, Format};

use super::group::Group;
use super::planes::{BLOCK, Plane};
use crate::pipeline::output::TargetPlan;
use crate::{BlendEquation, BlendFactor, BlendOp, TargetBlend};

/// Any blend on any format.
pub struct Blender<'a> {
    blend: TargetBlend,
    /// The shader's first and second colour.
    colors: [[&'a Row; 4]; 2],
    constant: [f32; 4],
    /// Values entering the blend are clamped from this to 1.
    least: Option<f32>,
}

impl<'a> Blender<'a> {
    pub fn new(blend: TargetBlend, format: Format, colors: [[&'a Row; 4]; 2], constant: [f32; 4]) -> Self {
        let least = match format.kind() {
            ChannelKind::Unorm => Some(0.0),
            ChannelKind::Snorm => Some(-1.0),
            _ => None,
        };
        Self { blend, colors, constant, least }
    }

    #[inline(always)]
    fn clamped<S: Simd>(&self, value: F32<S>) -> F32<S> {
        match self.least {
            Some(least) => (!value.is_nan()).keep(value.clamp(least, 1.0)),
            None => value,
        }
    }

    /// Replaces the target's channels by the blended ones. Alpha goes last, since the others may read it.
    #[inline(always)]
    pub fn run<S: Simd>(&self, s: S, target: &mut [Row; 4], lanes: Range<usize>) {
        for channel in 0..4 {
            let equation = if channel < 3 { self.blend.color } else { self.blend.alpha };
            for lane in lanes.clone().step_by(S::LANES) {
                let (source, stored) =
                    (self.clamped(self.colors[0][channel].f32(s, lane)), target[channel].f32(s, lane));
                let mut terms = [source, stored];
                for (term, factor) in terms.iter_mut().zip([equation.source, equation.destination]) {
                    *term *= self.factor(s, factor, target, channel, lane);
                }
                let blended = match equation.op {
                    BlendOp::Add => terms[0] + terms[1],
                    BlendOp::Subtract => terms[0] - terms[1],
                    BlendOp::ReverseSubtract => terms[1] - terms[0],
                    BlendOp::Min => stored.is_nan().select(source, source.min_or(stored)),
                    BlendOp::Max => stored.is_nan().select(source, source.max_or(stored)),
                };
                target[channel].set(lane, blended);
            }
        }
    }

    #[inline(always)]
    fn factor<S: Simd>(&self, s: S, factor: BlendFactor, target: &[Row; 4], channel: usize, lane: usize) -> F32<S> {
        use BlendFactor::*;
        let value = match factor {
            Zero => return s.f32(0.0),
            One => return s.f32(1.0),
            SrcAlphaSaturate if channel == 3 => return s.f32(1.0),
            SrcColor | InvSrcColor => self.colors[0][channel].f32(s, lane),
            SrcAlpha | InvSrcAlpha | SrcAlphaSaturate => self.colors[0][3].f32(s, lane),
            DestColor | InvDestColor => target[channel].f32(s, lane),
            DestAlpha | InvDestAlpha => target[3].f32(s, lane),
            Constant | InvConstant => s.f32(self.constant[channel]),
            Src1Color | InvSrc1Color => self.colors[1][channel].f32(s, lane),
            Src1Alpha | InvSrc1Alpha => self.colors[1][3].f32(s, lane),
        };
        let value = self.clamped(value);
        match factor {
            InvSrcColor | InvSrcAlpha | InvDestColor | InvDestAlpha | InvConstant | InvSrc1Color | InvSrc1Alpha => {
                s.f32(1.0) - value
            }
            SrcAlphaSaturate => value.min_or(s.f32(1.0) - target[3].f32(s, lane)),
            _ => value,
        }
    }
}

/// The usual blends on 8-bit RGBA and BGRA, in one pass: sums whose factors depend only on the shader's alpha.
pub struct ByteBlend {
    /// For colour and alpha, for source and destination: `k[0] + k[1] * alpha`. The source's is times 255.
    factors: [[[f32; 2]; 2]; 2],
    /// The channel in each byte.
    channels: [usize; 4],
    kept_bits: u32,
}

impl ByteBlend {
    #[inline]
    pub fn new(blend: &TargetBlend, target: &TargetPlan) -> Option<Self> {
        let channels = match target.format {
            Format::Rgba8Unorm => [0, 1, 2, 3],
            Format::Bgra8Unorm => [2, 1, 0, 3],
            _ => return None,
        };
        let factor = |factor, scale: f32| match factor {
            BlendFactor::Zero => Some([0.0, 0.0]),
            BlendFactor::One => Some([scale, 0.0]),
            BlendFactor::SrcAlpha => Some([0.0, scale]),
            BlendFactor::InvSrcAlpha => Some([scale, -scale]),
            _ => None,
        };
        let sum = |equation: BlendEquation| match equation.op {
            BlendOp::Add => Some([factor(equation.source, 255.0)?, factor(equation.destination, 1.0)?]),
            _ => None,
        };
        let kept_bits = target.kept_bits.map_or(0, |bits| bits[0]);
        Some(Self { factors: [sum(blend.color)?, sum(blend.alpha)?], channels, kept_bits })
    }

    /// `planes` has one for each sample.
    #[inline(always)]
    pub fn run<S: Simd>(&self, s: S, color: [&Row; 4], groups: &[Group], planes: &mut [Plane]) {
        let rows = self.channels.map(|channel| color[channel]);
        for (index, group) in groups.iter().enumerate() {
            for lane in (0..BLOCK).step_by(S::LANES) {
                let alpha = rows[3].f32(s, index * BLOCK + lane).saturate();
                let (mut sources, mut weights) = ([alpha; 4], [alpha; 4]);
                for byte in 0..4 {
                    let [source, destination] = self.factors[byte / 3];
                    let value = rows[byte].f32(s, index * BLOCK + lane).saturate();
                    sources[byte] = value * (alpha * source[1] + source[0]) + 0.5;
                    weights[byte] = alpha * destination[1] + destination[0];
                }
                for (sample, plane) in planes.iter_mut().enumerate() {
                    let (stored, mut words) = (group.load(s, lane, plane), s.i32(0));
                    for byte in 0..4 {
                        let sum = (stored.shr_unsigned(8 * byte as u32) & 255).to_f32() * weights[byte] + sources[byte];
                        words |= sum.min_or(s.f32(255.0)).trunc_to_i32() << (8 * byte as u32);
                    }
                    words ^= (words ^ stored) & s.u32(self.kept_bits);
                    group.store(s, lane, group.writes(s, lane, sample), words, plane);
                }
            }
        }
    }
}
