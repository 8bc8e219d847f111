//! Clips one primitive, in doubles.

use weft3d_simd::{Portable, Simd, Vector};

use super::vertices::{Columns, plane_distance};
use super::window::{LEAST_W, Window};
use crate::Draw;
use crate::limits::MAX_CLIP_PLANES;

/// A vertex of a clipped primitive.
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub position: [f64; 4],
    /// How much of each of the primitive's own vertices it is.
    pub weights: [f64; 3],
    /// The edge to the next corner is part of one of the primitive's own.
    pub starts_original_edge: bool,
}

#[derive(Clone, Copy, Debug)]
enum Plane {
    Near,
    Far,
    /// Keeps `sign * (position[axis] - limit * w) >= 0`.
    Guard {
        axis: usize,
        limit: f32,
        sign: f64,
    },
    /// The distances at the primitive's own vertices.
    Distances([f64; 3]),
}

impl Plane {
    /// At one of the primitive's own vertices, the sign agrees with the vertex's outcode. Otherwise a neighbour that
    /// is not clipped could end elsewhere than this primitive.
    fn distance(self, corner: &Corner) -> f64 {
        let [_, _, z, w] = corner.position;
        match self {
            Self::Near => z,
            Self::Far => w - z,
            Self::Guard { axis, limit, sign } => {
                let rounded = f64::from(limit * w as f32);
                sign * (corner.position[axis] - if rounded.is_finite() { rounded } else { f64::from(limit) * w })
            }
            Self::Distances(at) => (0..3).map(|vertex| at[vertex] * corner.weights[vertex]).sum(),
        }
    }

    /// Always from the inside out, so that two triangles cut a shared edge at the same point.
    fn cut(self, inside: &Corner, outside: &Corner) -> Corner {
        let (near, far) = (self.distance(inside), -self.distance(outside));
        let (stay, go) = (far / (near + far), near / (near + far));
        let mix = |from: f64, to: f64| if from == to { from } else { from * stay + to * go };
        let mut position: [f64; 4] = std::array::from_fn(|i| mix(inside.position[i], outside.position[i]));
        match self {
            Self::Near => position[2] = 0.0,
            Self::Far => position[2] = position[3],
            Self::Guard { axis, limit, .. } => position[axis] = f64::from(limit) * position[3],
            Self::Distances(_) => {}
        }
        let weights = std::array::from_fn(|i| mix(inside.weights[i], outside.weights[i]));
        Corner { position, weights, starts_original_edge: true }
    }
}

#[derive(Debug, Default)]
pub struct Clipper {
    /// What is left of the last primitive.
    pub corners: Vec<Corner>,
    previous: Vec<Corner>,
    planes: Vec<Plane>,
}

/// Each plane adds at most one corner to a convex polygon; this leaves room for rounding.
const MAX_CORNERS: usize = 2 * (3 + 6 + 8 + MAX_CLIP_PLANES);

impl Clipper {
    /// Clips the point, line or triangle of `vertices`, and says whether anything is left.
    pub fn clip(&mut self, draw: &Draw, window: &Window, kept: &Columns, vertices: &[u32]) -> bool {
        let layout = &draw.pipeline.layout;
        let values = |output| vertices.iter().map(move |&vertex| kept.float(Some(output), vertex));
        // D3D11.3 §15.4.2: a NaN cull distance is outside.
        if layout.cull_distances.iter().any(|&output| !values(output).any(|distance| distance >= 0.0)) {
            return false;
        }
        let mut positions = [[0.0; 4]; 3];
        self.corners.clear();
        for (index, &vertex) in vertices.iter().enumerate() {
            positions[index] = layout.position.map(|output| kept.float(output, vertex));
            let weights = std::array::from_fn(|own| f64::from(own == index));
            self.corners.push(Corner {
                position: positions[index].map(f64::from),
                weights,
                starts_original_edge: true,
            });
        }
        if !positions.as_flattened().iter().all(|value| value.is_finite()) {
            return false;
        }

        self.planes.clear();
        if draw.pipeline.rasterizer.depth_clip {
            self.planes.extend([Plane::Near, Plane::Far]);
        }
        for &output in &layout.clip_distances {
            self.planes.push(distances(values(output)));
        }
        for plane in &draw.dynamic.clip_planes {
            let distance = |at: [f32; 4]| plane_distance(plane, at.map(|value| Portable.f32(value))).to_array()[0];
            self.planes.push(distances(positions.into_iter().take(vertices.len()).map(distance)));
        }
        if self.planes.iter().any(|plane| matches!(plane, Plane::Distances(at) if at.iter().any(|d| d.is_nan()))) {
            return false;
        }
        for (axis, [low, high]) in window.guard.into_iter().enumerate() {
            self.planes.extend([(low, 1.0), (high, -1.0)].map(|(limit, sign)| Plane::Guard { axis, limit, sign }));
        }

        for index in 0..self.planes.len() {
            self.clip_to(self.planes[index], vertices.len() == 3);
            if !(vertices.len()..=MAX_CORNERS).contains(&self.corners.len()) {
                return false;
            }
        }
        self.corners.iter().all(|corner| corner.position[3] > f64::from(LEAST_W))
    }

    fn clip_to(&mut self, plane: Plane, closed: bool) {
        let inside = |corner: &Corner| plane.distance(corner) >= 0.0;
        if self.corners.iter().all(inside) {
            return;
        }
        std::mem::swap(&mut self.corners, &mut self.previous);
        self.corners.clear();
        for (index, from) in self.previous.iter().enumerate() {
            if inside(from) {
                self.corners.push(*from);
            }
            let Some(to) = self.previous.get(index + 1).or(self.previous.first().filter(|_| closed)) else { break };
            match (inside(from), inside(to)) {
                (true, false) => self.corners.push(Corner { starts_original_edge: false, ..plane.cut(from, to) }),
                (false, true) => {
                    self.corners
                        .push(Corner { starts_original_edge: from.starts_original_edge, ..plane.cut(to, from) });
                }
                _ => {}
            }
        }
    }
}

/// An infinite distance counts as the largest finite one.
fn distances(values: impl Iterator<Item = f32>) -> Plane {
    let mut at = [0.0; 3];
    at.iter_mut().zip(values).for_each(|(at, value)| *at = value.clamp(f32::MIN, f32::MAX).into());
    Plane::Distances(at)
}
