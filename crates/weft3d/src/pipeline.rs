//! Pipelines: shaders and fixed-function state.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use weft3d_raster::limits::MAX_TARGETS;
use weft3d_raster::{self as raster, LinkError, Shaders, States, TargetFormats};
use weft3d_simd::float_mode;

use crate::error::check_limit;
use crate::{
    AlphaTest, BlendState, DepthStencilState, Error, Fog, Format, RasterizerState, Result, Shader, Stage, Topology,
    VertexAttribute,
};

/// Shaders and all the state that seldom changes between draws. A clone is a handle to the same pipeline.
///
/// The vertex shader's model selects the rules: Direct3D 9's up to model 3, Direct3D 11's from model 4. A pipeline is
/// compiled for each combination of target formats when it first draws to one, or in [`prepare`](Self::prepare); that
/// is also when stages and states that do not fit together are refused.
///
/// ```
/// use weft3d::{Compare, DepthStencilState, Format, Pipeline, Shader, TargetBlend, VertexAttribute};
///
/// let vs = Shader::new("vs", "vs_2_0\ndcl_position v0\nm4x4 oPos, v0, c0")?;
/// let ps = Shader::new("ps", "ps_2_0\nmov oC0, c0")?;
/// let glass = Pipeline::builder(&vs)
///     .pixel_shader(&ps)
///     .vertex_layout([VertexAttribute::new("POSITION", Format::Rgb32Float, 0)])
///     .depth_stencil(DepthStencilState::default().with_depth_test(Compare::Less).with_depth_write(false))
///     .blend(TargetBlend::ALPHA)
///     .build()?;
/// glass.prepare(&[Format::Bgra8Unorm], Some(Format::D32Float), 1)?;
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone)]
pub struct Pipeline(Arc<Inner>);

struct Inner {
    description: PipelineBuilder,
    variants: Mutex<Vec<(Variant, Arc<raster::Pipeline>)>>,
}

/// What a pipeline is linked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Variant {
    pub formats: TargetFormats,
    /// The debugger needs every input of the pixel shader.
    pub probed: bool,
}

impl Pipeline {
    /// Starts a pipeline that draws triangle lists, with no culling, depth test or blending.
    pub fn builder(vertex_shader: &Shader) -> PipelineBuilder {
        PipelineBuilder { vertex: vertex_shader.clone(), geometry: None, pixel: None, states: States::default() }
    }

    /// Starts another pipeline from this one's shaders and states.
    pub fn to_builder(&self) -> PipelineBuilder {
        self.0.description.clone()
    }

    /// The shader of a stage.
    pub fn shader(&self, stage: Stage) -> Option<&Shader> {
        self.0.description.shader(stage)
    }

    /// Compiles the pipeline now for passes with these attachments, so that the first draw need not.
    pub fn prepare(&self, colors: &[Format], depth: Option<Format>, samples: u32) -> Result<()> {
        check_limit("the number of colour attachments", colors.len() as u64, MAX_TARGETS as u64)?;
        let colors = std::array::from_fn(|index| colors.get(index).copied());
        self.link(Variant { formats: TargetFormats { colors, depth, samples }, probed: false }).map(drop)
    }

    pub(crate) fn attributes(&self) -> &[VertexAttribute] {
        &self.0.description.states.attributes
    }

    pub(crate) fn link(&self, variant: Variant) -> Result<Arc<raster::Pipeline>> {
        let mut variants = self.0.variants.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, linked)) = variants.iter().find(|(known, _)| *known == variant) {
            return Ok(linked.clone());
        }
        let PipelineBuilder { vertex, geometry, pixel, states } = &self.0.description;
        let shaders = Shaders {
            vertex: vertex.validated(),
            geometry: geometry.as_ref().map(Shader::validated),
            pixel: pixel.as_ref().map(Shader::validated),
        };
        let linked = float_mode::ieee(|| raster::Pipeline::link(shaders, states, variant.formats, variant.probed));
        let linked = Arc::new(linked.map_err(|error| self.explain(error))?);
        variants.push((variant, linked.clone()));
        Ok(linked)
    }

    pub(crate) fn shader_name(&self, stage: weft3d_bytecode::Stage) -> String {
        self.shader(Stage::from_bytecode(stage)).map_or("", Shader::name).to_owned()
    }

    fn explain(&self, error: LinkError) -> Error {
        match error {
            LinkError::Compile { stage, source } => {
                Error::InvalidShader { shader: self.shader_name(stage), reason: source.to_string() }
            }
            LinkError::Shader { stage, reason } => {
                Error::InvalidPipeline { reason: format!("{}: {reason}", self.shader_name(stage)) }
            }
            LinkError::State(reason) => Error::InvalidPipeline { reason },
        }
    }
}

/// Handles are equal if they refer to the same pipeline.
impl PartialEq for Pipeline {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Pipeline {}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Pipeline").field(&self.0.description).finish()
    }
}

/// The shaders and states for a [`Pipeline`].
#[derive(Clone, Debug)]
#[must_use]
pub struct PipelineBuilder {
    vertex: Shader,
    geometry: Option<Shader>,
    pixel: Option<Shader>,
    states: States,
}

impl PipelineBuilder {
    /// Adds a geometry shader.
    pub fn geometry_shader(self, shader: &Shader) -> Self {
        Self { geometry: Some(shader.clone()), ..self }
    }

    /// Adds a pixel shader. Without one, only depth and stencil are drawn.
    pub fn pixel_shader(self, shader: &Shader) -> Self {
        Self { pixel: Some(shader.clone()), ..self }
    }

    /// Says where the vertex shader's inputs come from. An input without an attribute reads (0, 0, 0, 1).
    pub fn vertex_layout(mut self, attributes: impl IntoIterator<Item = VertexAttribute>) -> Self {
        self.states.attributes = attributes.into_iter().collect();
        self
    }

    /// Says how vertices form primitives.
    pub fn topology(mut self, topology: Topology) -> Self {
        self.states.topology = topology;
        self
    }

    /// Sets culling, filling, depth bias and clipping.
    pub fn rasterizer(mut self, state: RasterizerState) -> Self {
        self.states.rasterizer = state;
        self
    }

    /// Sets the depth and stencil tests.
    pub fn depth_stencil(mut self, state: DepthStencilState) -> Self {
        self.states.depth_stencil = state;
        self
    }

    /// Sets blending: a [`BlendState`], or one [`TargetBlend`](crate::TargetBlend) for all targets.
    pub fn blend(mut self, state: impl Into<BlendState>) -> Self {
        self.states.blend = state.into();
        self
    }

    /// Adds Direct3D 9's alpha test.
    pub fn alpha_test(mut self, test: AlphaTest) -> Self {
        self.states.alpha_test = Some(test);
        self
    }

    /// Adds Direct3D 9's fog.
    pub fn fog(mut self, fog: Fog) -> Self {
        self.states.fog = Some(fog);
        self
    }

    /// Creates the pipeline.
    ///
    /// # Errors
    /// A shader was given for a stage other than its own.
    pub fn build(self) -> Result<Pipeline> {
        for stage in Stage::ALL {
            if let Some(shader) = self.shader(stage).filter(|shader| shader.stage() != stage) {
                let reason = format!("{} is a {} shader, not a {stage} shader", shader.name(), shader.stage());
                return Err(Error::InvalidPipeline { reason });
            }
        }
        Ok(Pipeline(Arc::new(Inner { description: self, variants: Mutex::default() })))
    }

    fn shader(&self, stage: Stage) -> Option<&Shader> {
        match stage {
            Stage::Vertex => Some(&self.vertex),
            Stage::Geometry => self.geometry.as_ref(),
            Stage::Pixel => self.pixel.as_ref(),
        }
    }
}
