//! One recorded draw call.

use std::ops::Range;
use std::sync::Arc;

use weft3d_vm::{Bindings, Bytes};

use crate::{IndexFormat, Pipeline, Rect, Viewport};

/// The buffer in one vertex-buffer slot.
#[derive(Clone, Debug)]
pub struct VertexStream {
    /// The whole buffer.
    pub bytes: Bytes,
    /// Where vertex 0 starts.
    pub offset: usize,
    /// Bytes from one vertex to the next.
    pub stride: u32,
}

/// An index buffer. Indices past its end read as 0 (D3D11.3 §8.19.2).
#[derive(Clone, Debug)]
pub struct IndexStream {
    /// The whole buffer.
    pub bytes: Bytes,
    /// Where index 0 starts.
    pub offset: usize,
    /// The width of an index.
    pub format: IndexFormat,
}

/// The state that is not part of a pipeline. Draws that share one `Arc` of it can be shaded together.
#[derive(Clone, Debug, Default)]
pub struct DynamicState {
    /// With none, the viewport is the whole target.
    pub viewports: Vec<Viewport>,
    /// One for each viewport; a viewport without one is not scissored.
    pub scissors: Vec<Rect>,
    /// Keeps what has `dot(plane, clip-space position) >= 0`.
    pub clip_planes: Vec<[f32; 4]>,
    /// For [`BlendFactor::Constant`](crate::BlendFactor::Constant).
    pub blend_constant: [f32; 4],
    /// For the stencil test.
    pub stencil_reference: u8,
}

/// Everything that one draw call needs, as snapshots.
#[derive(Clone, Debug)]
pub struct Draw {
    /// Linked for the formats and sample count of the pass.
    pub pipeline: Arc<Pipeline>,
    /// Viewports and the like.
    pub dynamic: Arc<DynamicState>,
    /// The vertex shader's constants and resources.
    pub vertex_bindings: Arc<Bindings>,
    /// The geometry shader's.
    pub geometry_bindings: Arc<Bindings>,
    /// The pixel shader's.
    pub pixel_bindings: Arc<Bindings>,
    /// By slot. An empty slot reads as zeros.
    pub streams: Arc<Vec<Option<VertexStream>>>,
    /// Makes the draw indexed.
    pub indices: Option<IndexStream>,
    /// The indices to draw, or without indices the vertices.
    pub elements: Range<u32>,
    /// Added to each index.
    pub base_vertex: i32,
    /// The start offsets per-instance attributes; `SV_InstanceID` counts from 0.
    pub instances: Range<u32>,
    /// Keeps this draw's own [`Counts`](crate::Counts), for queries.
    pub counted: bool,
}

impl Draw {
    pub(crate) fn element_count(&self) -> u32 {
        self.elements.end.saturating_sub(self.elements.start)
    }

    pub(crate) fn instance_count(&self) -> u32 {
        self.instances.end.saturating_sub(self.instances.start)
    }

    /// Whether the pixels of both draws can share batches.
    pub(crate) fn shades_like(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.pixel_bindings, &other.pixel_bindings);
        let same_bindings = || {
            Arc::ptr_eq(ours, theirs)
                || (ours.slots.as_ref().map(Arc::as_ptr) == theirs.slots.as_ref().map(Arc::as_ptr)
                    && ours.floats == theirs.floats
                    && ours.constant_buffers == theirs.constant_buffers)
        };
        Arc::ptr_eq(&self.pipeline, &other.pipeline)
            && Arc::ptr_eq(&self.dynamic, &other.dynamic)
            && !(self.counted || other.counted)
            && self.pipeline.pixel_program().is_none_or(|program| !program.facts().reads_bindings || same_bindings())
    }
}
