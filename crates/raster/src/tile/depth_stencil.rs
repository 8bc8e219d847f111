//! The depth and stencil tests on a vector of samples.

use weft3d_simd::{F32, I32, Mask, Simd, Vector};
use weft3d_texture::{Compare, Format};

use crate::{DepthStencilState, StencilFace, StencilOp, StencilState};

/// Any [`Compare`] of two integers that are not negative, as one range test on their difference.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    shift: i32,
    last: i32,
}

impl Comparison {
    pub fn new(compare: Compare) -> Self {
        // The differences that pass, from the first upward with wrapping. No difference is `i32::MIN`.
        let (first, last) = match compare {
            Compare::Never => (i32::MIN, i32::MIN),
            Compare::Less => (i32::MIN, -1),
            Compare::Equal => (0, 0),
            Compare::LessEqual => (i32::MIN, 0),
            Compare::Greater => (1, i32::MAX),
            Compare::NotEqual => (1, -1),
            Compare::GreaterEqual => (0, i32::MAX),
            _ => (i32::MIN, i32::MAX),
        };
        let shift = i32::MIN.wrapping_sub(first);
        Self { shift, last: last.wrapping_add(shift) }
    }

    #[inline(always)]
    pub fn passes<S: Simd>(self, new: I32<S>, stored: I32<S>) -> Mask<S> {
        (new + self.shift - stored).le(new.simd().i32(self.last))
    }
}

/// How a depth format stores a depth from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DepthEncoding {
    Float,
    Unorm16,
    Unorm24,
}

impl DepthEncoding {
    pub fn of(format: Option<Format>) -> Self {
        match format {
            Some(Format::D16Unorm) => Self::Unorm16,
            Some(Format::D24UnormS8Uint) | None => Self::Unorm24,
            Some(_) => Self::Float,
        }
    }

    /// The largest stored value, unless it is a float.
    pub fn steps(self) -> Option<f32> {
        match self {
            Self::Float => None,
            Self::Unorm16 => Some(65_535.0),
            Self::Unorm24 => Some(16_777_215.0),
        }
    }

    /// Rounds as `weft3d_texture` does, so that a comparison sampler sees equal depths as equal.
    #[inline(always)]
    pub fn encode<S: Simd>(self, depth: F32<S>) -> I32<S> {
        match self {
            Self::Float => depth.bits(),
            Self::Unorm16 => (depth * 65_535.0 + 0.5).trunc_to_i32(),
            Self::Unorm24 => (depth * 16_777_215.0).round_to_i32(),
        }
    }
}

/// The tests of one draw in one viewport.
#[derive(Clone, Copy, Debug)]
pub struct Tests {
    pub depth: Option<Comparison>,
    pub depth_write: bool,
    pub stencil: Option<StencilState>,
    pub reference: u8,
    pub encoding: DepthEncoding,
    pub range: [f32; 2],
}

impl Tests {
    pub fn new(state: &DepthStencilState, format: Option<Format>, reference: u8, range: [f32; 2]) -> Self {
        Self {
            depth: state.depth_test.map(Comparison::new),
            depth_write: state.depth_write,
            stencil: state.stencil,
            reference,
            encoding: DepthEncoding::of(format),
            range,
        }
    }

    /// The same, but everything passes.
    pub fn off(self) -> Self {
        Self { depth: None, depth_write: false, stencil: None, ..self }
    }

    pub fn is_off(&self) -> bool {
        self.depth.is_none() && self.stencil.is_none()
    }

    /// Clamps to the viewport's range and rounds to the format (D3D11.3 §17.10, §17.11).
    #[inline(always)]
    pub fn encode<S: Simd>(&self, depth: F32<S>) -> I32<S> {
        self.encoding.encode(depth.clamp(self.range[0], self.range[1]))
    }

    /// Runs the stencil test on the `covered` samples of one side. Returns those that pass it, and the new values.
    #[inline(always)]
    pub fn stencil<S: Simd>(
        &self,
        state: &StencilState,
        front: bool,
        covered: Mask<S>,
        depth_passes: Mask<S>,
        stored: I32<S>,
    ) -> (Mask<S>, I32<S>) {
        let s = stored.simd();
        let StencilFace { compare, fail, depth_fail, pass } = if front { state.front } else { state.back };
        let (reference, read) = (s.i32(self.reference.into()), i32::from(state.read_mask));
        let passes = covered & Comparison::new(compare).passes(reference & read, stored & read);
        let mut new = stored;
        for (op, samples) in
            [(fail, covered ^ passes), (depth_fail, passes & !depth_passes), (pass, passes & depth_passes)]
        {
            let value = match op {
                StencilOp::Keep => continue,
                StencilOp::Zero => s.i32(0),
                StencilOp::Replace => reference,
                StencilOp::IncrementClamp => (stored + 1).min(s.i32(255)),
                StencilOp::DecrementClamp => (stored - 1).max(s.i32(0)),
                StencilOp::Invert => !stored,
                StencilOp::IncrementWrap => stored + 1,
                StencilOp::DecrementWrap => stored - 1,
            };
            new = samples.select(value, new);
        }
        (passes, stored ^ ((stored ^ new) & i32::from(state.write_mask)))
    }
}
