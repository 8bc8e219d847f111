//! Textures, samplers and resources through the public API, with values worked out from the Direct3D 11.3 functional
//! specification and Direct3D 9's reference. Every picture is drawn at every SIMD level.

mod direct3d9;
mod instructions;
mod resources;
mod samplers;
mod screen;
mod textures;
