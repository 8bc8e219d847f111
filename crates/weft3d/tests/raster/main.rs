//! The rasterizer through the public API, against values worked out from the Direct3D 11.3 functional specification.
//! A `§` names one of its sections.

mod blending;
mod canvas;
mod clipping;
mod depth_stencil;
mod direct3d9;
mod geometry_shaders;
mod input;
mod interpolation;
mod lines;
mod multisampling;
mod properties;
mod queries;
mod shaders;
mod triangles;
mod wild_values;
