//! Passes: record draws, then run them all at once.

mod attachment;
mod builder;
mod finish;
mod query;
mod recording;
mod targets;
mod workspace;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

pub use attachment::{ColorAttachment, DepthAttachment, Surface, Target};
pub use builder::PassBuilder;
use bytemuck::Pod;
pub use query::Query;
use recording::{Indices, Source, Vertices};
use targets::Targets;
use weft3d_raster::TargetFormats;
use weft3d_raster::limits::{MAX_CLIP_PLANES, MAX_STREAMS, MAX_VIEWPORTS};
use workspace::Loan;
pub(crate) use workspace::Workspaces;

use crate::bindings::{Named, check_slot};
use crate::error::check_limit;
use crate::limits::BUFFER_BYTES;
use crate::{
    Bindings, Buffer, Error, IndexFormat, Number, Pipeline, Rect, Renderer, Result, Sampler, Shader, Stage,
    TextureView, Viewport,
};

/// Draws to one set of attachments. It comes from [`Renderer::pass`].
///
/// State stays set from one draw to the next, as on a Direct3D context, and each pass starts with none. A draw only
/// takes a snapshot of that state; the work happens in [`finish`](Self::finish). A pass that is dropped unfinished
/// changes nothing. The [crate's first example](crate) shows one from start to end.
#[must_use = "a pass draws nothing until it is finished"]
pub struct Pass<'a> {
    targets: Targets<'a>,
    formats: TargetFormats,
    /// The work that its frame has done.
    frame: Option<Arc<AtomicU64>>,
    loan: Loan,
}

impl<'a> Pass<'a> {
    fn new(renderer: Renderer, frame: Option<Arc<AtomicU64>>, targets: Targets<'a>) -> Self {
        Self { formats: targets.formats(), targets, frame, loan: Loan::new(renderer) }
    }

    /// The width and height of its attachments.
    pub fn size(&self) -> [u32; 2] {
        self.targets.size()
    }

    /// Sets the shaders and fixed-function state.
    pub fn set_pipeline(&mut self, pipeline: &Pipeline) {
        if self.loan.recording.pipeline.as_ref() != Some(pipeline) {
            self.loan.recording.pipeline = Some(pipeline.clone());
        }
    }

    /// Binds a vertex buffer whose vertex 0 is at the byte `offset`, and whose vertices are `stride` bytes apart.
    pub fn set_vertex_buffer(&mut self, slot: u32, buffer: &Buffer, stride: u32, offset: usize) -> Result<()> {
        let source = Source::Buffer(buffer.clone(), None);
        self.set_stream(slot, Vertices { source, offset, stride })
    }

    /// Binds a copy of `vertices`, for data that is drawn once. The stride is the size of `T`.
    pub fn set_vertices<T: Pod>(&mut self, slot: u32, vertices: &[T]) -> Result<()> {
        self.set_vertex_bytes(slot, bytemuck::cast_slice(vertices), size_of::<T>() as u32)
    }

    /// Like [`set_vertices`](Self::set_vertices), for a stride that is known only at run time.
    pub fn set_vertex_bytes(&mut self, slot: u32, bytes: &[u8], stride: u32) -> Result<()> {
        let source = self.copy(bytes)?;
        self.set_stream(slot, Vertices { source, offset: 0, stride })
    }

    /// Binds an index buffer whose index 0 is at the byte `offset`.
    pub fn set_index_buffer(&mut self, buffer: &Buffer, format: IndexFormat, offset: usize) {
        match &mut self.loan.recording.indices {
            Some(indices) if matches!(&indices.source, Source::Buffer(bound, _) if bound == buffer) => {
                (indices.offset, indices.format) = (offset, format);
            }
            indices => *indices = Some(Indices { source: Source::Buffer(buffer.clone(), None), offset, format }),
        }
    }

    /// Binds a copy of `indices`, which are `u16` or `u32`, for data that is drawn once.
    pub fn set_indices<T: Pod>(&mut self, indices: &[T]) -> Result<()> {
        let format = match size_of::<T>() {
            2 => IndexFormat::Uint16,
            4 => IndexFormat::Uint32,
            size => return Err(Error::argument(format!("an index has 2 or 4 bytes, not {size}"))),
        };
        let source = self.copy(bytemuck::cast_slice(indices))?;
        self.loan.recording.indices = Some(Indices { source, offset: 0, format });
        Ok(())
    }

    /// The constants, textures and samplers of one stage, to be changed.
    pub fn bindings(&mut self, stage: Stage) -> &mut Bindings {
        self.loan.recording.bindings(stage)
    }

    /// Replaces all of one stage's bindings.
    pub fn set_bindings(&mut self, stage: Stage, bindings: &Bindings) {
        self.bindings(stage).assign(bindings);
    }

    /// [`Bindings::set_defaults`] for every stage of the current pipeline.
    pub fn set_defaults(&mut self) -> Result<()> {
        let (pipeline, bindings) = self.loan.recording.pipeline_and_bindings()?;
        let mut stages = Stage::ALL.into_iter().zip(bindings);
        stages.try_for_each(|(stage, own)| pipeline.shader(stage).map_or(Ok(()), |shader| own.set_defaults(shader)))
    }

    /// [`Bindings::set_named`] for every stage of the current pipeline that has the constant. At least one must.
    pub fn set_named<T: Number>(&mut self, path: &str, values: &[T]) -> Result<()> {
        let set =
            |shader: &Shader, own: &mut Bindings| shader.with_constant(path, |found| own.set_value(found, values));
        self.set_in_stages("constant", path, set, |shader| shader.constant_names().collect())
    }

    /// [`Bindings::set_named_texture`] for every stage of the current pipeline that has the texture.
    pub fn set_named_texture(&mut self, name: &str, view: impl Into<TextureView>) -> Result<()> {
        let view = view.into();
        self.set_slots(Named::Texture, name, |bindings, slot| bindings.set_texture(slot, &view))
    }

    /// [`Bindings::set_named_sampler`] for every stage of the current pipeline that has the sampler.
    pub fn set_named_sampler(&mut self, name: &str, sampler: Sampler) -> Result<()> {
        self.set_slots(Named::Sampler, name, |bindings, slot| bindings.set_sampler(slot, sampler))
    }

    /// Sets the viewport. Until then it covers the attachments.
    pub fn set_viewport(&mut self, viewport: Viewport) {
        [viewport][..].clone_into(&mut self.loan.recording.dynamic().viewports);
    }

    /// Sets the viewports that `SV_ViewportArrayIndex` chooses between. With none, one covers the attachments.
    pub fn set_viewports(&mut self, viewports: &[Viewport]) -> Result<()> {
        replace(&mut self.loan.recording.dynamic().viewports, viewports, "the number of viewports", MAX_VIEWPORTS)
    }

    /// Keeps draws inside a rectangle; `None` ends that.
    pub fn set_scissor(&mut self, rect: impl Into<Option<Rect>>) {
        rect.into().as_slice().clone_into(&mut self.loan.recording.dynamic().scissors);
    }

    /// Sets one scissor rectangle for each viewport. A viewport without one is not scissored.
    pub fn set_scissors(&mut self, rects: &[Rect]) -> Result<()> {
        replace(&mut self.loan.recording.dynamic().scissors, rects, "the number of scissor rectangles", MAX_VIEWPORTS)
    }

    /// Sets Direct3D 9's user clip planes, which keep what has `dot(plane, clip-space position) >= 0`.
    pub fn set_clip_planes(&mut self, planes: &[[f32; 4]]) -> Result<()> {
        replace(&mut self.loan.recording.dynamic().clip_planes, planes, "the number of clip planes", MAX_CLIP_PLANES)
    }

    /// Sets the colour of [`BlendFactor::Constant`](crate::BlendFactor::Constant). Until then it is zero.
    pub fn set_blend_constant(&mut self, color: [f32; 4]) {
        self.loan.recording.dynamic().blend_constant = color;
    }

    /// Sets the reference value of the stencil test. Until then it is zero.
    pub fn set_stencil_reference(&mut self, reference: u8) {
        self.loan.recording.dynamic().stencil_reference = reference;
    }

    /// Makes `query` count the draws from here to the matching [`end_query`](Self::end_query), or to the end of the
    /// pass. Queries may nest.
    pub fn begin_query(&mut self, query: &Query) {
        let recording = &mut self.loan.recording;
        recording.open_queries.push(recording.queries.len());
        recording.queries.push((query.clone(), recording.draws.len()..recording.draws.len()));
    }

    /// Ends the innermost open query, if there is one.
    pub fn end_query(&mut self) {
        let recording = &mut self.loan.recording;
        if let Some(index) = recording.open_queries.pop() {
            recording.queries[index].1.end = recording.draws.len();
        }
    }

    /// Draws `vertices` once for each of `instances`; `0..1` is a draw without instancing.
    ///
    /// As in Direct3D, `SV_InstanceID` counts from 0, and the first instance only offsets per-instance attributes.
    ///
    /// # Errors
    /// There is no pipeline, it does not fit together or fit the attachments, or a bound view is out of range.
    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) -> Result<()> {
        self.loan.charge(0)?;
        self.loan.recording.draw(self.formats, vertices, None, instances)
    }

    /// Like [`draw`](Self::draw), for the vertices that `indices` name once `base_vertex` is added to each.
    pub fn draw_indexed(&mut self, indices: Range<u32>, base_vertex: i32, instances: Range<u32>) -> Result<()> {
        self.loan.charge(0)?;
        self.loan.recording.draw(self.formats, indices, Some(base_vertex), instances)
    }

    fn set_stream(&mut self, slot: u32, vertices: Vertices) -> Result<()> {
        self.loan.recording.set_vertices(check_slot("vertex buffer ", slot, MAX_STREAMS)?, vertices);
        Ok(())
    }

    fn copy(&mut self, data: &[u8]) -> Result<Source> {
        check_limit("a buffer's size in bytes", data.len() as u64, BUFFER_BYTES)?;
        self.loan.charge(data.len())?;
        self.loan.recording.store.copy(data).map(Source::Copied)
    }

    fn set_slots(&mut self, named: Named, name: &str, set: impl Fn(&mut Bindings, u32) -> Result<()>) -> Result<()> {
        let set = |shader: &Shader, own: &mut Bindings| shader.find_slot(named, name).map(|slot| set(own, slot));
        self.set_in_stages(named.word(), name, set, |shader| shader.slot_names(named).collect())
    }

    /// Tries `set` on each stage, where `None` means that the shader lacks the name.
    fn set_in_stages(
        &mut self,
        kind: &'static str,
        name: &str,
        set: impl Fn(&Shader, &mut Bindings) -> Option<Result<()>>,
        names: impl Fn(&Shader) -> Vec<String>,
    ) -> Result<()> {
        let (pipeline, bindings) = self.loan.recording.pipeline_and_bindings()?;
        let mut found = false;
        for (stage, own) in Stage::ALL.into_iter().zip(bindings) {
            found |= pipeline.shader(stage).and_then(|shader| set(shader, own)).transpose()?.is_some();
        }
        if found {
            return Ok(());
        }
        let shaders = || Stage::ALL.into_iter().filter_map(|stage| pipeline.shader(stage));
        let shader = format!("the pipeline of {}", shaders().map(Shader::name).collect::<Vec<_>>().join(" and "));
        let mut known: Vec<String> = shaders().flat_map(names).collect();
        known.sort();
        known.dedup();
        Err(Error::UnknownName { shader, kind, name: name.to_owned(), known })
    }
}

impl fmt::Debug for Pass<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pass").field("size", &self.size()).field("draws", &self.loan.recording.draws.len()).finish()
    }
}

fn replace<T: Clone>(list: &mut Vec<T>, items: &[T], limit: &'static str, maximum: usize) -> Result<()> {
    check_limit(limit, items.len() as u64, maximum as u64)?;
    items.clone_into(list);
    Ok(())
}
