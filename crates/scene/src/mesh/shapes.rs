//! Built-in shapes. All but `fullscreen` fit in the cube from -1 to 1 and are clockwise from outside.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, dvec3};
use weft3d::Topology;

use super::{Column, Geometry};
use crate::limits::Budget;
use crate::text::Choices;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    Fullscreen,
    Quad,
    Plane,
    Cube,
    Sphere,
    Cylinder,
    Cone,
    Torus,
}

pub(crate) static SHAPES: Choices<Shape> = Choices(&[
    ("fullscreen", Shape::Fullscreen),
    ("quad", Shape::Quad),
    ("plane", Shape::Plane),
    ("cube", Shape::Cube),
    ("sphere", Shape::Sphere),
    ("cylinder", Shape::Cylinder),
    ("cone", Shape::Cone),
    ("torus", Shape::Torus),
]);

/// The radius of the torus's tube.
const TUBE: f64 = 0.3;

/// A point of a surface: its position, its normal, and the direction in which u grows.
type Point = [DVec3; 3];

/// A surface over u and v from 0 to 1. From outside, u runs to the right and v down.
type Patch = Box<dyn Fn(f64, f64) -> Point>;

impl Shape {
    /// `segments` are the divisions along u and v of each of the shape's faces.
    pub fn build(self, segments: Option<[u32; 2]>, budget: &mut Budget) -> Result<Geometry, String> {
        let (usual, patches): ([u32; 2], Vec<Patch>) = match self {
            Self::Fullscreen => return Ok(fullscreen()),
            Self::Quad => ([1, 1], vec![square(DVec3::NEG_Z, DVec3::X, 0.0)]),
            Self::Plane => ([1, 1], vec![square(DVec3::Y, DVec3::X, 0.0)]),
            Self::Cube => {
                let (x, y, z) = (DVec3::X, DVec3::Y, DVec3::Z);
                let faces = [(x, z), (-x, -z), (y, x), (-y, x), (z, -x), (-z, x)];
                ([1, 1], faces.map(|(normal, right)| square(normal, right, 1.0)).into())
            }
            Self::Sphere => {
                let profile = |v: f64| {
                    let (sin, cos) = if v == 1.0 { (0.0, -1.0) } else { libm::sincos(PI * v) };
                    [sin, cos, sin, cos]
                };
                ([64, 32], vec![lathe(profile)])
            }
            Self::Cylinder => {
                let side = lathe(|v| [1.0, 1.0 - 2.0 * v, 1.0, 0.0]);
                ([64, 1], vec![side, lathe(|v| [v, 1.0, 0.0, 1.0]), base()])
            }
            Self::Cone => ([64, 8], vec![lathe(|v| [v, 1.0 - 2.0 * v, 2.0, 1.0]), base()]),
            Self::Torus => {
                let profile = |v: f64| {
                    let (sin, cos) = libm::sincos(TAU * v.fract());
                    [1.0 - TUBE + TUBE * sin, TUBE * cos, sin, cos]
                };
                ([96, 48], vec![lathe(profile)])
            }
        };
        tessellate(&patches, segments.unwrap_or(usual), budget)
    }
}

fn fullscreen() -> Geometry {
    let columns = vec![
        Column::new("POSITION", 3, vec![-1.0, 1.0, 0.0, 3.0, 1.0, 0.0, -1.0, -3.0, 0.0]),
        Column::new("TEXCOORD", 2, vec![0.0, 0.0, 2.0, 0.0, 0.0, 2.0]),
    ];
    Geometry { topology: Topology::TriangleList, columns, indices: None }
}

fn square(normal: DVec3, right: DVec3, distance: f64) -> Patch {
    let down = normal.cross(right);
    Box::new(move |u, v| [normal * distance + right * (2.0 * u - 1.0) + down * (2.0 * v - 1.0), normal, right])
}

fn base() -> Patch {
    lathe(|v| [1.0 - v, -1.0, 0.0, -1.0])
}

/// Turns a profile of (radius, height, normal outwards, normal upwards) about the y axis. The seam faces +z.
fn lathe(profile: fn(f64) -> [f64; 4]) -> Patch {
    Box::new(move |u, v| {
        let [radius, height, outwards, upwards] = profile(v);
        // Both sides of the seam get the very same angle, so the surface is watertight.
        let (sin, cos) = libm::sincos(TAU * u.fract());
        let (away, right) = (dvec3(-sin, 0.0, cos), dvec3(-cos, 0.0, -sin));
        [away * radius + DVec3::Y * height, (away * outwards + DVec3::Y * upwards).normalize(), right]
    })
}

fn tessellate(patches: &[Patch], [across, down]: [u32; 2], budget: &mut Budget) -> Result<Geometry, String> {
    let vertices = patches.len() as u64 * u64::from(across + 1) * u64::from(down + 1);
    let mut columns = Vec::new();
    for (semantic, width) in [("POSITION", 3), ("NORMAL", 3), ("TANGENT", 4), ("TEXCOORD", 2)] {
        columns.push(Column::new(semantic, width, budget.reserve(vertices * width as u64)?));
    }
    let mut indices = budget.reserve(6 * vertices)?;
    let mut here = 0;
    for patch in patches {
        for (row, column) in (0..=down).flat_map(|row| (0..=across).map(move |column| (row, column))) {
            let (u, v) = (f64::from(column) / f64::from(across), f64::from(row) / f64::from(down));
            let [position, normal, tangent] = patch(u, v).map(|vector| vector.as_vec3());
            columns[0].values.extend(position.to_array());
            columns[1].values.extend(normal.to_array());
            columns[2].values.extend(tangent.extend(1.0).to_array());
            columns[3].values.extend([u as f32, v as f32]);
            if row < down && column < across {
                let below = here + across + 1;
                indices.extend([here, here + 1, below, below, here + 1, below + 1]);
            }
            here += 1;
        }
    }
    Ok(Geometry { topology: Topology::TriangleList, columns, indices: Some(indices) })
}
