//! The state of a pass, and the draws that it has captured.

use std::ops::Range;
use std::sync::Arc;

use weft3d_raster::{self as raster, Draw, DynamicState, IndexStream, TargetFormats, VertexStream};
use weft3d_vm::Bytes;

use crate::bindings::{Snapshot, Store};
use crate::pipeline::Variant;
use crate::{Bindings, Buffer, Error, IndexFormat, Pipeline, Query, Result, Stage};

/// Where vertices or indices come from.
pub(super) enum Source {
    /// A buffer, and its latest snapshot with the stamp that the buffer had then.
    Buffer(Buffer, Option<(u64, Bytes)>),
    Copied(Bytes),
}

impl Source {
    fn is_stale(&self) -> bool {
        match self {
            Self::Buffer(buffer, snapshot) => snapshot.as_ref().is_none_or(|old| old.0 != buffer.versions.stamp()),
            Self::Copied(_) => false,
        }
    }

    fn snapshot(&mut self, store: &mut Store) -> Result<Bytes> {
        let stale = self.is_stale();
        match self {
            Self::Copied(bytes) => Ok(bytes.clone()),
            Self::Buffer(_, Some((_, bytes))) if !stale => Ok(bytes.clone()),
            Self::Buffer(buffer, snapshot) => {
                let stamp = buffer.versions.stamp();
                Ok(snapshot.insert((stamp, store.keep(buffer.versions.read()?))).1.clone())
            }
        }
    }
}

pub(super) struct Vertices {
    pub source: Source,
    pub offset: usize,
    pub stride: u32,
}

pub(super) struct Indices {
    pub source: Source,
    pub offset: usize,
    pub format: IndexFormat,
}

#[derive(Default)]
struct StageState {
    bindings: Bindings,
    /// Whether the caller has had `bindings` since the last draw.
    lent: bool,
    snapshot: Snapshot,
}

/// Every snapshot is taken at the first draw that needs it, and shared by later ones until its source changes.
#[derive(Default)]
pub(super) struct Recording {
    pub draws: Vec<Draw>,
    pub store: Store,
    pub pipeline: Option<Pipeline>,
    pub indices: Option<Indices>,
    /// Each query and its draws; while it is open, the range is empty.
    pub queries: Vec<(Query, Range<usize>)>,
    pub open_queries: Vec<usize>,
    /// Each run of draws with one pipeline: its first draw, the pipeline, and its linked form.
    runs: Vec<(usize, Pipeline, Arc<raster::Pipeline>)>,
    stages: [StageState; 3],
    /// For a stage that a draw's pipeline lacks.
    no_bindings: Arc<weft3d_vm::Bindings>,
    dynamic: DynamicState,
    dynamic_snapshot: Option<Arc<DynamicState>>,
    vertices: Vec<Option<Vertices>>,
    vertices_snapshot: Option<Arc<Vec<Option<VertexStream>>>>,
}

impl Recording {
    pub fn bindings(&mut self, stage: Stage) -> &mut Bindings {
        let stage = &mut self.stages[stage as usize];
        stage.lent = true;
        &mut stage.bindings
    }

    /// The current pipeline, and beside it the bindings of each stage.
    pub fn pipeline_and_bindings(&mut self) -> Result<(&Pipeline, [&mut Bindings; 3])> {
        self.stages.iter_mut().for_each(|stage| stage.lent = true);
        let pipeline = self.pipeline.as_ref().ok_or_else(no_pipeline)?;
        Ok((pipeline, self.stages.each_mut().map(|stage| &mut stage.bindings)))
    }

    pub fn dynamic(&mut self) -> &mut DynamicState {
        self.dynamic_snapshot = None;
        &mut self.dynamic
    }

    pub fn set_vertices(&mut self, slot: usize, vertices: Vertices) {
        self.vertices.resize_with(self.vertices.len().max(slot + 1), || None);
        if let (Some(Vertices { source: Source::Buffer(old, _), offset, stride }), Source::Buffer(new, _)) =
            (&self.vertices[slot], &vertices.source)
            && (old, *offset, *stride) == (new, vertices.offset, vertices.stride)
        {
            return;
        }
        self.vertices[slot] = Some(vertices);
        self.vertices_snapshot = None;
    }

    /// `base_vertex` makes the draw indexed.
    pub fn draw(
        &mut self,
        formats: TargetFormats,
        elements: Range<u32>,
        base_vertex: Option<i32>,
        instances: Range<u32>,
    ) -> Result<()> {
        let pipeline = self.pipeline.as_ref().ok_or_else(no_pipeline)?;
        let linked = match self.runs.last() {
            Some((_, last, linked)) if last == pipeline => linked.clone(),
            _ => {
                let linked = pipeline.link(Variant { formats, probed: false })?;
                self.runs.push((self.draws.len(), pipeline.clone(), linked.clone()));
                linked
            }
        };
        let mut bindings = |stage| match pipeline.shader(stage) {
            Some(_) => self.stages[stage as usize].snapshot(&mut self.store),
            None => Ok(self.no_bindings.clone()),
        };
        let draw = Draw {
            pipeline: linked,
            vertex_bindings: bindings(Stage::Vertex)?,
            geometry_bindings: bindings(Stage::Geometry)?,
            pixel_bindings: bindings(Stage::Pixel)?,
            dynamic: self.snapshot_dynamic()?,
            streams: self.snapshot_vertices()?,
            indices: base_vertex.map(|_| self.snapshot_indices()).transpose()?,
            elements,
            base_vertex: base_vertex.unwrap_or(0),
            instances,
            counted: !self.open_queries.is_empty(),
        };
        let doubled = 2 * size_of_val(&self.draws[..]) as u64;
        self.draws.try_reserve(1).map_err(|_| Error::OutOfMemory { bytes: doubled })?;
        self.draws.push(draw);
        self.store.recorded += size_of::<Draw>();
        Ok(())
    }

    pub fn pipeline_of(&self, draw: usize) -> &Pipeline {
        &self.runs[self.runs.partition_point(|run| run.0 <= draw) - 1].1
    }

    /// Forgets everything but its allocations.
    pub fn clear(&mut self) {
        self.draws.clear();
        self.queries.clear();
        self.open_queries.clear();
        self.runs.clear();
        self.vertices.clear();
        (self.pipeline, self.indices, self.dynamic_snapshot, self.vertices_snapshot) = (None, None, None, None);
        for stage in &mut self.stages {
            stage.bindings.clear();
            stage.snapshot.clear();
        }
        copy_dynamic(&mut self.dynamic, &DynamicState::default());
        self.store.recycle();
    }

    fn snapshot_dynamic(&mut self) -> Result<Arc<DynamicState>> {
        if let Some(snapshot) = &self.dynamic_snapshot {
            return Ok(snapshot.clone());
        }
        let DynamicState { viewports, scissors, clip_planes, .. } = &self.dynamic;
        self.store.recorded += size_of::<DynamicState>() + size_of_val(&viewports[..]);
        self.store.recorded += size_of_val(&scissors[..]) + size_of_val(&clip_planes[..]);
        let snapshot = self.store.dynamic.share(|copy| {
            copy_dynamic(copy, &self.dynamic);
            Ok(())
        })?;
        Ok(self.dynamic_snapshot.insert(snapshot).clone())
    }

    fn snapshot_vertices(&mut self) -> Result<Arc<Vec<Option<VertexStream>>>> {
        if let Some(snapshot) = &self.vertices_snapshot
            && !self.vertices.iter().flatten().any(|vertices| vertices.source.is_stale())
        {
            return Ok(snapshot.clone());
        }
        self.store.recorded += self.vertices.len() * size_of::<VertexStream>();
        let mut pool = std::mem::take(&mut self.store.streams);
        let snapshot = pool.share(|streams| {
            for vertices in &mut self.vertices {
                let stream = |Vertices { source, offset, stride }: &mut Vertices| -> Result<_> {
                    Ok(VertexStream { bytes: source.snapshot(&mut self.store)?, offset: *offset, stride: *stride })
                };
                streams.push(vertices.as_mut().map(stream).transpose()?);
            }
            Ok(())
        });
        self.store.streams = pool;
        self.vertices_snapshot = snapshot.as_ref().ok().cloned();
        snapshot
    }

    fn snapshot_indices(&mut self) -> Result<IndexStream> {
        let indices = self.indices.as_mut().ok_or_else(|| Error::argument("an indexed draw needs an index buffer"))?;
        Ok(IndexStream {
            bytes: indices.source.snapshot(&mut self.store)?,
            offset: indices.offset,
            format: indices.format,
        })
    }
}

impl StageState {
    fn snapshot(&mut self, store: &mut Store) -> Result<Arc<weft3d_vm::Bindings>> {
        if std::mem::take(&mut self.lent) {
            self.snapshot.follow(&self.bindings);
        }
        self.snapshot.share(store)
    }
}

/// A derived `clone_from` would allocate.
fn copy_dynamic(to: &mut DynamicState, from: &DynamicState) {
    let DynamicState { viewports, scissors, clip_planes, blend_constant, stencil_reference } = from;
    to.viewports.clone_from(viewports);
    to.scissors.clone_from(scissors);
    to.clip_planes.clone_from(clip_planes);
    (to.blend_constant, to.stencil_reference) = (*blend_constant, *stencil_reference);
}

fn no_pipeline() -> Error {
    Error::argument("the pass has no pipeline yet")
}
