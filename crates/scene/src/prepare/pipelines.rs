//! Shaders and pipelines, each made once however many draws use it.

use std::collections::HashMap;
use std::sync::Arc;

use weft3d::{Format, Pipeline, Shader, Stage, Topology, VertexAttribute};

use super::resources::vertex_layout;
use crate::error::Result;
use crate::limits::{BOOKKEEPING, Budget};
use crate::plan::{Draw, Pass, Plan, STAGES, Setting};
use crate::shader::{check_room_to_compile, companion, decode};

/// About the bytes that a compiled pipeline keeps: in any case, and for each instruction of its shaders.
const PIPELINE_BYTES: u64 = 8 * BOOKKEEPING;
const INSTRUCTION_BYTES: u64 = 256;

/// What draws that share a pipeline have in common: the shaders, the state and the vertex layout.
type Key = ([Option<usize>; 3], usize, usize);

/// A pipeline, and the constants of its vertex shader if that was generated.
pub(super) type Built = (Pipeline, Vec<Arc<Setting>>);

pub(super) struct Pipelines<'a> {
    plan: &'a Plan,
    shaders: Vec<Shader>,
    /// For each mesh, the first one with the same topology and attributes.
    layouts: Vec<usize>,
    built: HashMap<Key, Built>,
    budget: Budget,
}

impl<'a> Pipelines<'a> {
    pub fn new(plan: &'a Plan) -> Result<Self> {
        let shaders = plan.shaders.iter().map(|file| decode(&file.path, &file.bytes)).collect::<Result<_>>()?;
        let mut first_with: HashMap<(Topology, Vec<VertexAttribute>, bool), usize> = HashMap::new();
        let layouts = plan.meshes.iter().enumerate().map(|(index, mesh)| {
            *first_with.entry((mesh.topology, vertex_layout(mesh), mesh.in_clip_space)).or_insert(index)
        });
        Ok(Self { plan, shaders, layouts: layouts.collect(), built: HashMap::new(), budget: Budget::default() })
    }

    /// The pipelines of the pass's draws, compiled for its targets.
    pub fn for_pass(&mut self, pass: &Pass) -> Result<Vec<Built>> {
        let plan = self.plan;
        let desc = |image: usize| &plan.images[image].desc;
        let colors: Vec<Format> = pass.colors.iter().map(|(surface, _)| desc(surface.image).format).collect();
        let depth = pass.depth_target.as_ref().map(|surface| desc(surface.image).format).or(plan.own_depth(pass));
        let samples = pass.surfaces().next().map_or(1, |surface| desc(surface.image).samples);
        let for_draw = |draw: &Draw| {
            let key = (draw.shaders, draw.state, self.layouts[draw.mesh]);
            let built = match self.built.get(&key) {
                Some(built) => built.clone(),
                None => self.build(draw)?,
            };
            if plan.states[draw.state].depth_stencil.stencil.is_some() && !depth.is_some_and(Format::has_stencil) {
                return Err("`stencil` needs a depth format with stencil: d24s8 or d32f_s8".to_owned());
            }
            built.0.prepare(&colors, depth, samples).map_err(|error| error.to_string())?;
            Ok(self.built.entry(key).or_insert(built).clone())
        };
        pass.draws
            .iter()
            .map(for_draw)
            .zip(&pass.draws)
            .map(|(built, draw)| built.map_err(|cause| draw.origin.error(&plan.path, cause)))
            .collect()
    }

    fn build(&mut self, draw: &Draw) -> Result<Built, String> {
        let (mesh, state) = (&self.plan.meshes[draw.mesh], &self.plan.states[draw.state]);
        let shaders = draw.shaders.map(|index| index.map(|index| &self.shaders[index]));
        for (shader, stage) in shaders.into_iter().zip(STAGES) {
            if let Some(shader) = shader.filter(|shader| shader.stage() != stage) {
                let hint = if shaders[0].is_none() && stage == Stage::Pixel {
                    "; other stages are drawn from a scene file, as `vs` or `gs`"
                } else {
                    ""
                };
                return Err(format!(
                    "{} is a {} shader, where a {stage} shader is needed{hint}",
                    shader.name(),
                    shader.stage()
                ));
            }
        }
        // Each pipeline compiles its shaders anew.
        let instructions: usize = shaders.into_iter().flatten().map(Shader::instruction_count).sum();
        self.budget.spend(PIPELINE_BYTES + INSTRUCTION_BYTES * instructions as u64)?;
        check_room_to_compile(instructions)?;
        let [vertex, geometry, pixel] = shaders;
        let (vertex, settings) =
            vertex.map_or_else(|| companion(pixel, mesh), |shader| Ok((shader.clone(), Vec::new())))?;
        let mut builder = Pipeline::builder(&vertex)
            .vertex_layout(vertex_layout(mesh))
            .topology(mesh.topology)
            .rasterizer(state.rasterizer)
            .depth_stencil(state.depth_stencil)
            .blend(state.blend);
        builder = geometry.into_iter().fold(builder, |builder, shader| builder.geometry_shader(shader));
        builder = pixel.into_iter().fold(builder, |builder, shader| builder.pixel_shader(shader));
        builder = state.alpha_test.into_iter().fold(builder, |builder, test| builder.alpha_test(test));
        builder = state.fog.into_iter().fold(builder, |builder, fog| builder.fog(fog));
        Ok((builder.build().map_err(|error| error.to_string())?, settings))
    }
}
