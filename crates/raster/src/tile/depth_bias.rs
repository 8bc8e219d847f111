//! Depth bias (D3D11.3 §15.10).

use weft3d_simd::{F32, Portable, Simd, Vector};

use super::depth_stencil::DepthEncoding;
use crate::Pipeline;
use crate::edge::signed_area;
use crate::geometry::bins::Record;
use crate::screen::PIXEL;

pub fn is_on(pipeline: &Pipeline) -> bool {
    pipeline.rasterizer.depth_bias != 0.0 || pipeline.rasterizer.slope_scaled_depth_bias != 0.0
}

/// The bias of triangles with these depths at their corners, and these slopes for each subpixel.
#[inline(always)]
pub fn of_plane<S: Simd>(s: S, pipeline: &Pipeline, depths: [F32<S>; 3], slopes: [F32<S>; 2]) -> F32<S> {
    let state = &pipeline.rasterizer;
    let step = match DepthEncoding::of(pipeline.formats.depth).steps() {
        _ if pipeline.direct3d9 => s.f32(1.0),
        Some(steps) => s.f32(1.0 / steps),
        None => {
            let largest = depths[0].abs().max_or(depths[1].abs()).max_or(depths[2].abs());
            (largest.bits() & 0x7f80_0000).as_f32() * f32::EPSILON
        }
    };
    let mut bias = step * state.depth_bias;
    if state.slope_scaled_depth_bias != 0.0 {
        bias += slopes[0].abs().max_or(slopes[1].abs()) * PIXEL as f32 * state.slope_scaled_depth_bias;
    }
    match state.depth_bias_clamp {
        clamp if clamp > 0.0 => bias.min_or(s.f32(clamp)),
        clamp if clamp < 0.0 => bias.max_or(s.f32(clamp)),
        _ => bias,
    }
}

/// The bias of one triangle, from its position records.
pub fn of_triangle(pipeline: &Pipeline, corners: [Record; 3]) -> Option<f32> {
    if !is_on(pipeline) {
        return None;
    }
    let points = corners.map(|[x, y, ..]| [x as i32, y as i32]);
    let depths = corners.map(|corner| f32::from_bits(corner[2]));
    let slopes = [1, 0].map(|axis| {
        let term = |a: usize, b: usize| (depths[a] - depths[0]) * (points[b][axis] - points[0][axis]) as f32;
        Portable.f32((term(1, 2) - term(2, 1)) / signed_area(points) as f32)
    });
    Some(of_plane(Portable, pipeline, depths.map(|depth| Portable.f32(depth)), slopes).to_array()[0])
}
