//! The two Direct3D 9 stages between the pixel shader and blending.

use weft3d_texture::Compare;

/// Drops pixels by their alpha for target 0. Both sides are rounded to 8 bits first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AlphaTest {
    /// A pixel stays if its alpha passes against the reference.
    pub compare: Compare,
    /// From 0 to 1.
    pub reference: f32,
}

impl AlphaTest {
    /// Keeps pixels whose alpha passes `compare` against `reference`.
    pub fn new(compare: Compare, reference: f32) -> Self {
        Self { compare, reference }
    }
}

/// Where the fog factor comes from. A factor of 1 is no fog, and 0 is all fog.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FogMode {
    /// The vertex shader's `oFog`; without it, there is no fog.
    Vertex,
    /// `(end - d) / (end - start)`.
    Linear {
        /// The distance at which fog begins.
        start: f32,
        /// The distance from which it hides everything.
        end: f32,
    },
    /// `exp(-d * density)`.
    Exp {
        /// How fast fog thickens.
        density: f32,
    },
    /// `exp(-(d * density)^2)`.
    Exp2 {
        /// How fast fog thickens.
        density: f32,
    },
}

/// Mixes a colour into target 0 by distance. As in Direct3D 9, it applies only to pixel shaders below model 3.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fog {
    /// Where the factor comes from.
    pub mode: FogMode,
    /// The fog's red, green and blue.
    pub color: [f32; 3],
    /// Takes the distance `d` from the clip-space w, not from the pixel's depth.
    pub eye_relative: bool,
}

impl Fog {
    /// Fog by the pixel's depth.
    pub fn new(mode: FogMode, color: [f32; 3]) -> Self {
        Self { mode, color, eye_relative: false }
    }
}

setters!(Fog {
    with_eye_relative(eye_relative: bool);
});
