//! One planned draw and its state.

use std::sync::Arc;

use weft3d::{AlphaTest, BlendState, DepthStencilState, Fog, RasterizerState, Rect, Viewport};

use super::{Binding, Setting, Slot};
use crate::camera::{Camera, Transform};
use crate::error::Origin;

/// The fixed-function state that goes into a pipeline.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct State {
    pub rasterizer: RasterizerState,
    pub depth_stencil: DepthStencilState,
    pub blend: BlendState,
    pub alpha_test: Option<AlphaTest>,
    pub fog: Option<Fog>,
}

/// The state that is set on a pass between draws.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Dynamic {
    pub viewports: Vec<Viewport>,
    pub scissors: Vec<Rect>,
    pub clip_planes: Vec<[f32; 4]>,
    pub blend_constant: [f32; 4],
    pub stencil_reference: u8,
}

impl Default for Dynamic {
    fn default() -> Self {
        Self {
            viewports: vec![],
            scissors: vec![],
            clip_planes: vec![],
            blend_constant: [1.0; 4],
            stencil_reference: 0,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Draw {
    pub origin: Origin,
    pub mesh: usize,
    /// Without a vertex shader, one is generated.
    pub shaders: [Option<usize>; 3],
    pub state: usize,
    pub dynamic: Dynamic,
    pub first: u32,
    /// The default is the rest of the mesh.
    pub count: Option<u32>,
    pub base_vertex: i32,
    pub first_instance: u32,
    pub instances: u32,
    pub camera: Arc<Camera>,
    pub transform: Vec<Transform>,
    /// Later ones win.
    pub settings: Vec<Arc<Setting>>,
    /// Whether constants start at the initial values of the source, not at zero.
    pub initial_values: bool,
    pub bindings: Vec<Binding>,
    pub query: Option<usize>,
}

impl Draw {
    pub fn new(origin: Origin, camera: Arc<Camera>) -> Self {
        Self {
            origin,
            mesh: 0,
            shaders: [None; 3],
            state: 0,
            dynamic: Dynamic::default(),
            first: 0,
            count: None,
            base_vertex: 0,
            first_instance: 0,
            instances: 1,
            camera,
            transform: Vec::new(),
            settings: Vec::new(),
            initial_values: false,
            bindings: Vec::new(),
            query: None,
        }
    }

    /// The bytes of its lists, without so many of the first settings and bindings.
    pub fn bytes_after(&self, settings: usize, bindings: usize) -> u64 {
        let (Dynamic { viewports, scissors, clip_planes, .. }, bindings) = (&self.dynamic, &self.bindings[bindings..]);
        let slots = bindings.iter().flat_map(|binding| binding.sampler_slot.iter().chain([&binding.slot]));
        let names: usize = slots.map(|slot| if let Slot::Name(name) = slot { name.len() } else { 0 }).sum();
        let dynamic = size_of_val(&viewports[..]) + size_of_val(&scissors[..]) + size_of_val(&clip_planes[..]);
        let lists = size_of_val(&self.settings[settings..]) + size_of_val(bindings) + size_of_val(&self.transform[..]);
        (names + dynamic + lists) as u64
    }
}
