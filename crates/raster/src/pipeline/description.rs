//! What a pipeline is linked from.

use weft3d_bytecode::Validated;

use crate::{AlphaTest, BlendState, DepthStencilState, Fog, RasterizerState, Topology, VertexAttribute};

/// A pipeline's shaders. The vertex shader's model selects Direct3D 9's or Direct3D 11's rules.
#[derive(Clone, Copy, Debug)]
pub struct Shaders<'a> {
    /// Always present.
    pub vertex: &'a Validated,
    /// Needs a vertex shader of model 4 or later.
    pub geometry: Option<&'a Validated>,
    /// Without it, only depth and stencil are drawn.
    pub pixel: Option<&'a Validated>,
}

/// A pipeline's fixed-function state.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct States {
    /// The vertex layout. Attributes that the shader does not read are allowed.
    pub attributes: Vec<VertexAttribute>,
    /// How vertices form primitives.
    pub topology: Topology,
    /// Culling, filling and bias.
    pub rasterizer: RasterizerState,
    /// The depth and stencil tests.
    pub depth_stencil: DepthStencilState,
    /// Blending and masks.
    pub blend: BlendState,
    /// Direct3D 9's alpha test.
    pub alpha_test: Option<AlphaTest>,
    /// Direct3D 9's fog.
    pub fog: Option<Fog>,
}
