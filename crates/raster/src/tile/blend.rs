//! The blend equations (D3D11.3 §17.1, §17.5).

use std::ops::Range;

use weft3d_simd::{F32, Row, Simd};
use weft3d_texture::{ChannelKind, Format};

use crate::{BlendFactor, BlendOp, TargetBlend};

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
