//! Pipelines

use weft3d::{AlphaTest, BlendState, Pipeline, Topology, VertexAttribute, VertexStep};

use crate::bindings::WeftCompare;
use crate::boundary::{Created, Desc, Text, check_reserved, create, destroy, need};
use crate::format::WeftFormat;
use crate::renderer::WeftShader;
use crate::states::{WeftBlendDesc, WeftDepthStencilDesc, WeftFogDesc, WeftRasterizerDesc};
use crate::status::{Failure, Result, WeftStatus};

/// Shaders and fixed-function state. It belongs to no renderer, and is compiled at its first draw.
pub type WeftPipeline = Pipeline;

enumeration! {
    /// How vertices form primitives. 0 is a list of triangles.
    #[of(Topology)]
    enum WeftTopology {
        PointList = 1,
        LineList = 2,
        LineStrip = 3,
        TriangleList = 4,
        TriangleStrip = 5,
        TriangleFan = 6,
        LineListAdjacency = 10,
        LineStripAdjacency = 11,
        TriangleListAdjacency = 12,
        TriangleStripAdjacency = 13,
    }
}

/// Where one input of a vertex shader comes from.
#[repr(C)]
pub struct WeftVertexAttribute {
    struct_size: usize,
    /// With its index, in any letter case: "POSITION", "TEXCOORD1".
    semantic: Text,
    format: WeftFormat,
    /// Bytes from the start of a vertex.
    offset: u32,
    /// The vertex buffer.
    slot: u32,
    /// Nonzero moves on by instance, not by vertex.
    per_instance: u32,
    /// The instances that share an element; with 0, all share the first.
    instance_step_rate: u32,
    /// Must be 0.
    reserved: u32,
}

/// A pipeline. The vertex shader's model selects the rules: Direct3D 9's up to model 3, then Direct3D 11's.
#[repr(C)]
pub struct WeftPipelineDesc<'a> {
    struct_size: usize,
    vertex_shader: Option<&'a WeftShader>,
    /// May be NULL, as may all the pointers below.
    geometry_shader: Option<&'a WeftShader>,
    pixel_shader: Option<&'a WeftShader>,
    attributes: Desc<WeftVertexAttribute>,
    attribute_count: usize,
    rasterizer: Desc<WeftRasterizerDesc>,
    depth_stencil: Desc<WeftDepthStencilDesc>,
    /// One for all targets, or one for each.
    blends: Desc<WeftBlendDesc>,
    blend_count: usize,
    fog: Desc<WeftFogDesc>,
    topology: WeftTopology,
    /// Nonzero turns the alpha for target 0 into coverage.
    alpha_to_coverage: u32,
    /// The complement of Direct3D's sample mask.
    disabled_samples: u32,
    /// Direct3D 9's alpha test; 0 for none.
    alpha_test: WeftCompare,
    /// From 0 to 1.
    alpha_reference: f32,
    /// Must be 0.
    reserved: u32,
}

growable!(WeftVertexAttribute, WeftPipelineDesc<'_>);

impl WeftVertexAttribute {
    fn attribute(&self) -> Result<VertexAttribute> {
        check_reserved(self.reserved)?;
        let step =
            if self.per_instance == 0 { VertexStep::Vertex } else { VertexStep::Instance(self.instance_step_rate) };
        let attribute = VertexAttribute::new(self.semantic.get("semantic")?, self.format.get()?, self.offset);
        Ok(attribute.with_slot(self.slot).with_step(step))
    }
}

impl WeftPipelineDesc<'_> {
    fn blend(&self) -> Result<BlendState> {
        let mut state = BlendState::default().with_alpha_to_coverage(self.alpha_to_coverage != 0);
        if self.blend_count > state.targets.len() {
            return Err(Failure::argument(format!("there are more blends than the {} targets", state.targets.len())));
        }
        // SAFETY: the header's rules for pointers.
        let blends = unsafe { self.blends.array(self.blend_count, "blends") }?;
        for (index, target) in state.targets.iter_mut().enumerate() {
            if let Some(blend) = blends.get(if blends.len() == 1 { 0 } else { index }) {
                *target = blend.state()?;
            }
        }
        Ok(state.with_sample_mask(!self.disabled_samples))
    }

    fn pipeline(&self) -> Result<Pipeline> {
        check_reserved(self.reserved)?;
        // SAFETY: the header's rules for pointers.
        let attributes = unsafe { self.attributes.array(self.attribute_count, "attributes") }?;
        let mut builder = Pipeline::builder(need(self.vertex_shader, "vertex_shader")?)
            .vertex_layout(attributes.iter().map(WeftVertexAttribute::attribute).collect::<Result<Vec<_>>>()?)
            .topology(self.topology.get()?.unwrap_or_default())
            .rasterizer(self.rasterizer.or_default("rasterizer")?.state()?)
            .depth_stencil(self.depth_stencil.or_default("depth_stencil")?.state()?)
            .blend(self.blend()?);
        if let Some(shader) = self.geometry_shader {
            builder = builder.geometry_shader(shader);
        }
        if let Some(shader) = self.pixel_shader {
            builder = builder.pixel_shader(shader);
        }
        if let Some(compare) = self.alpha_test.get()? {
            builder = builder.alpha_test(AlphaTest::new(compare, self.alpha_reference));
        }
        if let Some(fog) = self.fog.optional("fog")? {
            builder = builder.fog(fog.state()?);
        }
        Ok(builder.build()?)
    }
}

/// Creates a pipeline. Stages and states that do not fit together are refused at its first draw.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pipeline_create(desc: Desc<WeftPipelineDesc>, result: Created<WeftPipeline>) -> WeftStatus {
    create(result, || desc.get("desc")?.pipeline())
}

/// Draws that use it still happen.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pipeline_destroy(pipeline: Option<Box<WeftPipeline>>) {
    destroy(pipeline);
}
