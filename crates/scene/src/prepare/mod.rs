//! From a plan to what a frame needs: pipelines, uploaded resources, packed constants and a schedule.

mod binder;
mod constants;
mod pipelines;
mod resources;
mod schedule;
mod slots;

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

pub(crate) use binder::StageBindings;
pub(crate) use resources::Resources;
pub(crate) use schedule::{Attachment, Operation, ScheduledPass};
use weft3d::{Bindings, Pipeline, Query, Renderer, Shader};

use self::binder::Binder;
use self::pipelines::Pipelines;
use crate::error::{Origin, Result};
use crate::options::Time;
use crate::plan::{Draw, IMAGE, Plan, STAGES, Step};
use crate::render::Prepared;

/// What a frame needs of one draw, beside the plan's.
#[derive(Debug)]
pub(crate) struct PreparedDraw {
    pub pipeline: Pipeline,
    pub stages: Vec<StageBindings>,
    pub elements: Range<u32>,
    pub instances: Range<u32>,
    /// The position of its name in the plan, and a query of its own.
    pub query: Option<(usize, Query)>,
}

pub(crate) fn prepare(plan: Arc<Plan>, renderer: &Renderer) -> Result<Prepared> {
    let at = |(origin, cause): (Origin, String)| origin.error(&plan.path, cause);
    let resources = Resources::upload(&plan, renderer)?;
    let (needed, limit) = (renderer.memory_in_use() + plan.picture_bytes(), renderer.limits().memory);
    if needed > limit {
        let cause =
            format!("with the image, the renderer's total memory would be {needed} bytes, past the limit of {limit}");
        return Err(at((plan.images[IMAGE].origin, cause)));
    }

    let started = Instant::now();
    let mut pipelines = Pipelines::new(&plan)?;
    let built = plan.steps.iter().map(|step| step.as_pass().map_or(Ok(Vec::new()), |pass| pipelines.for_pass(pass)));
    let built = built.collect::<Result<Vec<_>>>()?;
    let compile_time = started.elapsed();

    let mut binder = Binder::new(&plan, &resources);
    let (mut draws, mut reads) = (Vec::new(), Vec::new());
    for (step, built) in plan.steps.iter().zip(built) {
        let mut prepared = Vec::with_capacity(built.len());
        let planned = step.as_pass().into_iter().flat_map(|pass| pass.draws.iter().map(move |draw| (pass, draw)));
        for ((pass, draw), (pipeline, generated)) in planned.zip(built) {
            let shaders = STAGES
                .into_iter()
                .zip(draw.shaders)
                .filter_map(|(stage, index)| Some((index, pipeline.shader(stage)?)));
            let around = plan.surroundings(pass, draw, Time::default());
            let stages = binder.bind(draw, &shaders.collect::<Vec<_>>(), &generated, &around).map_err(at)?;
            let (elements, instances) = ranges(draw, &plan).map_err(|cause| at((draw.origin, cause)))?;
            let query = draw.query.map(|name| (name, Query::new()));
            prepared.push(PreparedDraw { pipeline, stages, elements, instances, query });
        }
        draws.push(prepared);
        reads.push(std::mem::take(&mut binder.reads));
    }
    binder.finish().map_err(at)?;
    let operations = schedule::schedule(&plan, reads);
    let moved: u64 = operations.iter().map(|operation| schedule::texels_moved(operation, &plan)).sum();
    let limit = renderer.limits().frame_work;
    if moved > limit {
        let cause =
            format!("a frame's copies and mip levels take {moved} texels, past the frame work limit of {limit}");
        return Err(at((Origin::File, cause)));
    }
    Prepared::new(plan.clone(), resources, operations, draws, compile_time)
}

/// The bindings of `shader` in the place of the one shader of the plan's one draw.
pub(crate) fn lone_bindings(plan: &Plan, shader: &Shader, renderer: &Renderer, time: Time) -> Result<Bindings> {
    let at = |(origin, cause): (Origin, String)| origin.error(&plan.path, cause);
    let resources = Resources::upload(plan, renderer)?;
    let mut binder = Binder::new(plan, &resources);
    let mut stages = Vec::new();
    for pass in plan.steps.iter().filter_map(Step::as_pass) {
        for draw in &pass.draws {
            stages.extend(
                binder.bind(draw, &[(Some(0), shader)], &[], &plan.surroundings(pass, draw, time)).map_err(at)?,
            );
        }
    }
    binder.finish().map_err(at)?;
    Ok(stages.pop().map(|stage| stage.bindings).unwrap_or_default())
}

/// The indices or vertices, and the instances.
fn ranges(draw: &Draw, plan: &Plan) -> Result<(Range<u32>, Range<u32>), String> {
    let mesh = &plan.meshes[draw.mesh];
    if draw.base_vertex != 0 && mesh.indices.is_none() {
        return Err(format!("`base_vertex` needs indices, and `{}` has none; use `first`", mesh.name));
    }
    let range = |first: u32, count: u32| {
        first.checked_add(count).map(|end| first..end).ok_or("the draw runs past element 4294967295")
    };
    let count = draw.count.unwrap_or(mesh.count.saturating_sub(draw.first));
    Ok((range(draw.first, count)?, range(draw.first_instance, draw.instances)?))
}
