//! One viewport with its scissor rectangle: from clip space to the screen.

use weft3d_simd::{F32, I32, Simd, Vector};

use crate::screen::{Bounds, GUARD_BAND, PIXEL};
use crate::{Draw, Viewport};

/// A vertex with a smaller w is at the eye, as far as 32-bit floats can tell.
pub const LEAST_W: f32 = 1e-30;

#[derive(Clone, Copy, Debug)]
pub struct Window {
    viewport: Viewport,
    /// What the rules' own pixel centres are offset by, in subpixels.
    centre: i32,
    /// For x and for y, the least and greatest value over w within the guard band.
    pub guard: [[f32; 2]; 2],
    /// The pixels of the viewport that are on the target.
    pub unscissored: Bounds,
    /// Those that are also in the scissor rectangle.
    pub bounds: Bounds,
}

impl Window {
    /// A viewport index out of range stands for 0 (D3D11.3 §15.8.1).
    pub fn new(draw: &Draw, index: usize, target: Bounds) -> Self {
        let dynamic = &*draw.dynamic;
        let index = if index < dynamic.viewports.len() { index } else { 0 };
        let [width, height] = target.size().map(|size| size as f32);
        let viewport = dynamic.viewports.get(index).copied().unwrap_or(Viewport::new(0.0, 0.0, width, height));
        let Viewport { x, y, width, height, .. } = viewport;
        // D3D11.3 §15.6.1.
        let pixels = Bounds {
            min: [x, y].map(|low| low.floor() as i32),
            max: [x + width, y + height].map(|high| high.floor() as i32 - 1),
        };
        let unscissored = pixels.intersection(target);
        let [low, high] = GUARD_BAND;
        Self {
            viewport,
            centre: if draw.pipeline.direct3d9 { 0 } else { PIXEL / 2 },
            guard: [
                [low, high].map(|edge| (edge - x) / (width * 0.5) - 1.0),
                [high, low].map(|edge| 1.0 - (edge - y) / (height * 0.5)),
            ],
            unscissored,
            bounds: dynamic.scissors.get(index).map_or(unscissored, |&rect| unscissored.intersection(rect.into())),
        }
    }

    /// What depth is clamped to.
    pub fn depth_range(&self) -> [f32; 2] {
        let Viewport { min_depth, max_depth, .. } = self.viewport;
        [min_depth.min(max_depth).abs(), min_depth.max(max_depth).abs()]
    }

    /// The position record of a vertex: x and y in subpixels, depth, and 1/w (D3D11.3 §15.6).
    #[inline(always)]
    pub fn project<S: Simd>(&self, s: S, [x, y, z, w]: [F32<S>; 4]) -> [I32<S>; 4] {
        let (view, scale) = (&self.viewport, PIXEL as f32);
        let inverse_w = s.f32(1.0) / w;
        let x = (x * inverse_w + 1.0) * (view.width * (scale * 0.5)) + view.x * scale;
        let y = (s.f32(1.0) - y * inverse_w) * (view.height * (scale * 0.5)) + view.y * scale;
        // A true division, so that z = w lands on the far plane exactly.
        let depth = z / w * (view.max_depth - view.min_depth) + view.min_depth;
        [x.round_to_i32() - self.centre, y.round_to_i32() - self.centre, depth.bits(), inverse_w.bits()]
    }
}
