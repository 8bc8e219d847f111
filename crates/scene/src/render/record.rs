//! The API calls of one pass.

use weft3d::{ColorAttachment, DepthAttachment, Pass, PassBuilder, Surface, Target, Texture};

use crate::error::Result;
use crate::options::Time;
use crate::plan::{self, Draw, Dynamic, Plan};
use crate::prepare::{Attachment, PreparedDraw, Resources, ScheduledPass};

const DRAWS_AHEAD: usize = 3;

/// `pixels` is the picture's memory, which stands in for the texture that the picture usually lacks.
pub(super) fn begin<'a>(
    mut builder: PassBuilder<'a>,
    scheduled: &ScheduledPass,
    plan: &Plan,
    resources: &Resources,
    pixels: &'a mut [u8],
) -> weft3d::Result<Pass<'a>> {
    let mut pixels = Some(pixels);
    for &Attachment { ref surface, clear, store, resolve } in &scheduled.attachments {
        let (desc, textures) = (&plan.images[surface.image].desc, &resources.images[surface.image]);
        let view = |texture: &Texture| {
            Target::from(texture.view().mips(surface.mip..surface.mip + 1).layers(surface.layers.clone()))
        };
        let mut plain = || {
            let picture =
                || Surface::new(pixels.take().unwrap_or_default(), desc.width, desc.height, desc.format).into();
            textures.plain.as_ref().map_or_else(picture, view)
        };
        let target = textures.multisampled.as_ref().map_or_else(&mut plain, view);
        if desc.format.is_depth() {
            let mut depth = DepthAttachment::new(target);
            depth = clear[0].into_iter().fold(depth, |depth, value| depth.clear(value as f32));
            depth = clear[1].into_iter().fold(depth, |depth, value| depth.clear_stencil(value as u8));
            builder = builder.depth(if store { depth } else { depth.discard() });
            continue;
        }
        let mut color = ColorAttachment::new(target);
        color = match clear.map(|channel| channel.unwrap_or_default()) {
            _ if clear.contains(&None) => color,
            values if desc.format.is_integer() => color.clear_bits(values.map(|value| value as i64 as u32)),
            values => color.clear(values.map(|value| value as f32)),
        };
        color = if resolve { color.resolve(plain()) } else { color };
        builder = builder.color(if store { color } else { color.discard() });
    }
    if let Some((format, depth, stencil)) = scheduled.own_depth {
        builder = builder.depth(DepthAttachment::transient(format).clear(depth).clear_stencil(stencil));
    }
    builder.begin()
}

pub(super) struct Recorder<'a> {
    pub plan: &'a Plan,
    pub resources: &'a Resources,
    pub time: Time,
}

impl Recorder<'_> {
    pub fn record(&self, pass: &mut Pass, planned: &plan::Pass, draws: &mut [PreparedDraw]) -> Result<()> {
        let mut previous = None;
        for (index, draw) in planned.draws.iter().enumerate() {
            // The last frame has pushed these out of the cache, and no other thread works meanwhile.
            if let Some(later) = draws.get(index + DRAWS_AHEAD) {
                weft3d_simd::prefetch(&later.stages);
            }
            let prepared = &mut draws[index];
            for stage in &mut prepared.stages {
                if let Some(constants) = &stage.moving {
                    let packed = constants.pack(&self.plan.surroundings(planned, draw, self.time), &mut stage.bindings);
                    packed.map_err(|(origin, cause)| origin.error(&self.plan.path, cause))?;
                }
            }
            self.draw(pass, draw, prepared, previous).map_err(draw.origin.error_from(&self.plan.path))?;
            previous = Some(draw);
        }
        Ok(())
    }

    fn draw(
        &self,
        pass: &mut Pass,
        draw: &Draw,
        prepared: &PreparedDraw,
        previous: Option<&Draw>,
    ) -> weft3d::Result<()> {
        let buffers = &self.resources.meshes[draw.mesh];
        pass.set_pipeline(&prepared.pipeline);
        if previous.is_none_or(|previous| previous.mesh != draw.mesh) {
            for (slot, (buffer, stride, offset)) in (0..).zip(&buffers.streams) {
                pass.set_vertex_buffer(slot, buffer, *stride, *offset)?;
            }
            buffers.indices.iter().for_each(|(buffer, format)| pass.set_index_buffer(buffer, *format, 0));
        }
        if previous.is_none_or(|previous| previous.dynamic != draw.dynamic) {
            let Dynamic { viewports, scissors, clip_planes, blend_constant, stencil_reference } = &draw.dynamic;
            pass.set_viewports(viewports)?;
            pass.set_scissors(scissors)?;
            pass.set_clip_planes(clip_planes)?;
            pass.set_blend_constant(*blend_constant);
            pass.set_stencil_reference(*stencil_reference);
        }
        prepared.stages.iter().for_each(|stage| pass.set_bindings(stage.stage, &stage.bindings));

        prepared.query.iter().for_each(|(_, query)| pass.begin_query(query));
        let (elements, instances) = (prepared.elements.clone(), prepared.instances.clone());
        match buffers.indices {
            Some(_) => pass.draw_indexed(elements, draw.base_vertex, instances)?,
            None => pass.draw(elements, instances)?,
        }
        prepared.query.iter().for_each(|_| pass.end_query());
        Ok(())
    }
}
