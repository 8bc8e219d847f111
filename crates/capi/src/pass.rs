//! Passes

use std::ffi::c_void;

use weft3d::{Counts, IndexFormat, Pass, Query, Rect, Stage, Viewport};

use crate::bindings::WeftBindings;
use crate::boundary::{Created, Desc, Report, bytes, create, destroy, need, values};
use crate::pipeline::WeftPipeline;
use crate::renderer::WeftRenderer;
use crate::resources::WeftBuffer;
use crate::status::{Failure, Result, WeftStatus, guard};
use crate::targets::WeftPassDesc;

/// Draws to one set of attachments. State stays set from one draw to the next, and each pass starts with none.
pub type WeftPass = Pass<'static>;

/// An occlusion query and a pipeline-statistics query in one.
pub type WeftQuery = Query;

enumeration! {
    /// The place of a shader in the pipeline.
    #[of(Stage)]
    enum WeftStage {
        Vertex = 1,
        Geometry = 2,
        Pixel = 3,
    }
}

/// Laid out as D3D11_VIEWPORT. It never grows.
#[repr(C)]
pub struct WeftViewport {
    x: f32,
    y: f32,
    width: f32,
    height: f32,
    min_depth: f32,
    max_depth: f32,
}

/// A rectangle of pixels. It never grows.
#[repr(C)]
pub struct WeftRect {
    x: i32,
    y: i32,
    width: u32,
    height: u32,
}

/// Direct3D's pipeline statistics and occlusion count. Set struct_size before asking for them.
#[repr(C)]
pub struct WeftCounts {
    struct_size: usize,
    input_vertices: u64,
    input_primitives: u64,
    vertex_invocations: u64,
    geometry_invocations: u64,
    geometry_primitives: u64,
    clipper_invocations: u64,
    clipper_primitives: u64,
    pixel_invocations: u64,
    samples_passed: u64,
}

growable!(WeftCounts);

impl From<Counts> for WeftCounts {
    fn from(counts: Counts) -> Self {
        Self {
            struct_size: size_of::<Self>(),
            input_vertices: counts.input_vertices,
            input_primitives: counts.input_primitives,
            vertex_invocations: counts.vertex_invocations,
            geometry_invocations: counts.geometry_invocations,
            geometry_primitives: counts.geometry_primitives,
            clipper_invocations: counts.clipper_invocations,
            clipper_primitives: counts.clipper_primitives,
            pixel_invocations: counts.pixel_invocations,
            samples_passed: counts.samples_passed,
        }
    }
}

/// Starts recording. End the pass with weft_pass_finish() or weft_pass_destroy().
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_begin(
    renderer: Option<&WeftRenderer>,
    desc: Desc<WeftPassDesc>,
    result: Created<WeftPass>,
) -> WeftStatus {
    create(result, || desc.get("desc")?.begin(need(renderer, "renderer")?))
}

/// Clears, draws, resolves and stores; when it returns, the pixels are there. It destroys the pass, also on failure.
/// `counts` may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_finish(pass: Option<Box<WeftPass>>, counts: Report<WeftCounts>) -> WeftStatus {
    guard(|| {
        let statistics = need(pass, "pass")?.finish()?;
        if counts.is_null() { Ok(()) } else { counts.fill(&statistics.counts.into(), "counts") }
    })
}

/// Abandons a pass, which then changes nothing.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_destroy(pass: Option<Box<WeftPass>>) {
    destroy(pass);
}

/// Sets the shaders and fixed-function state.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_set_pipeline(pass: Option<&mut WeftPass>, pipeline: Option<&WeftPipeline>) -> WeftStatus {
    change(pass, |pass| need(pipeline, "pipeline").map(|pipeline| pass.set_pipeline(pipeline)))
}

/// Gives one stage a copy of `bindings`. Call it again after changing them; that is cheap.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_set_bindings(
    pass: Option<&mut WeftPass>,
    stage: WeftStage,
    bindings: Option<&WeftBindings>,
) -> WeftStatus {
    change(pass, |pass| {
        let stage = stage.get()?.ok_or_else(|| Failure::argument("0 is no WeftStage"))?;
        need(bindings, "bindings").map(|bindings| pass.set_bindings(stage, bindings))
    })
}

/// Binds a vertex buffer whose vertex 0 is at the byte `offset`.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_set_vertex_buffer(
    pass: Option<&mut WeftPass>,
    slot: u32,
    buffer: Option<&WeftBuffer>,
    stride: u32,
    offset: usize,
) -> WeftStatus {
    change(pass, |pass| Ok(pass.set_vertex_buffer(slot, need(buffer, "buffer")?, stride, offset)?))
}

/// Binds a copy of `size` bytes of vertices, for data that is drawn once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_pass_set_vertices(
    pass: Option<&mut WeftPass>,
    slot: u32,
    data: *const c_void,
    size: usize,
    stride: u32,
) -> WeftStatus {
    // SAFETY: the header's rules for pointers.
    change(pass, |pass| Ok(pass.set_vertex_bytes(slot, unsafe { bytes(data, size, "data") }?, stride)?))
}

/// Binds an index buffer whose indices have `index_size` bytes, 2 or 4, and whose index 0 is at the byte `offset`.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_set_index_buffer(
    pass: Option<&mut WeftPass>,
    buffer: Option<&WeftBuffer>,
    index_size: u32,
    offset: usize,
) -> WeftStatus {
    change(pass, |pass| {
        let format = index_format(index_size)?;
        need(buffer, "buffer").map(|buffer| pass.set_index_buffer(buffer, format, offset))
    })
}

/// Binds a copy of `count` indices of `index_size` bytes, for data that is drawn once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_pass_set_indices(
    pass: Option<&mut WeftPass>,
    indices: *const c_void,
    count: usize,
    index_size: u32,
) -> WeftStatus {
    change(pass, |pass| {
        let format = index_format(index_size)?;
        // SAFETY: the header's rules for pointers.
        let data = unsafe { bytes(indices, count.saturating_mul(format.bytes()), "indices") }?;
        match format {
            IndexFormat::Uint16 => Ok(pass.set_indices(data.as_chunks::<2>().0)?),
            _ => Ok(pass.set_indices(data.as_chunks::<4>().0)?),
        }
    })
}

/// Sets the viewports. With none, as at the start, one covers the attachments.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_pass_set_viewports(
    pass: Option<&mut WeftPass>,
    viewports: *const WeftViewport,
    count: usize,
) -> WeftStatus {
    let convert = |&WeftViewport { x, y, width, height, min_depth, max_depth }: &WeftViewport| {
        Viewport::new(x, y, width, height).with_depth_range(min_depth, max_depth)
    };
    change(pass, |pass| {
        // SAFETY: the header's rules for pointers.
        let viewports = unsafe { values(viewports, count, "viewports") }?;
        Ok(pass.set_viewports(&viewports.iter().map(convert).collect::<Vec<_>>())?)
    })
}

/// Sets one scissor rectangle for each viewport. A viewport without one is not scissored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_pass_set_scissors(
    pass: Option<&mut WeftPass>,
    rects: *const WeftRect,
    count: usize,
) -> WeftStatus {
    let convert = |rect: &WeftRect| Rect::new(rect.x, rect.y, rect.width, rect.height);
    // SAFETY: the header's rules for pointers.
    let rects = || unsafe { values(rects, count, "rects") };
    change(pass, |pass| Ok(pass.set_scissors(&rects()?.iter().map(convert).collect::<Vec<_>>())?))
}

/// Sets `count` user clip planes of four floats each, which keep what has dot(plane, clip-space position) >= 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn weft_pass_set_clip_planes(
    pass: Option<&mut WeftPass>,
    planes: *const f32,
    count: usize,
) -> WeftStatus {
    // SAFETY: the header's rules for pointers.
    change(pass, |pass| Ok(pass.set_clip_planes(unsafe { values(planes.cast(), count, "planes") }?)?))
}

/// Sets the colour of WEFT_BLEND_CONSTANT.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_set_blend_constant(pass: Option<&mut WeftPass>, color: Option<&[f32; 4]>) -> WeftStatus {
    change(pass, |pass| need(color, "color").map(|color| pass.set_blend_constant(*color)))
}

/// Sets the reference value of the stencil test, from its low 8 bits.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_set_stencil_reference(pass: Option<&mut WeftPass>, reference: u32) -> WeftStatus {
    guard(|| need(pass, "pass").map(|pass| pass.set_stencil_reference(reference as u8)))
}

/// Records a draw, as DrawInstanced does. `instance_count` is 1 for a draw without instancing.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_draw(
    pass: Option<&mut WeftPass>,
    vertex_count: u32,
    instance_count: u32,
    first_vertex: u32,
    first_instance: u32,
) -> WeftStatus {
    change(pass, |pass| Ok(pass.draw(range(first_vertex, vertex_count)?, range(first_instance, instance_count)?)?))
}

/// Records a draw, as DrawIndexedInstanced does.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_draw_indexed(
    pass: Option<&mut WeftPass>,
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    base_vertex: i32,
    first_instance: u32,
) -> WeftStatus {
    change(pass, |pass| {
        Ok(pass.draw_indexed(range(first_index, index_count)?, base_vertex, range(first_instance, instance_count)?)?)
    })
}

/// Creates a query whose counts are all zero.
#[unsafe(no_mangle)]
pub extern "C" fn weft_query_create(result: Created<WeftQuery>) -> WeftStatus {
    create(result, || Ok(Query::new()))
}

/// Passes that count for it are not disturbed.
#[unsafe(no_mangle)]
pub extern "C" fn weft_query_destroy(query: Option<Box<WeftQuery>>) {
    destroy(query);
}

/// Makes a query count the draws from here to the matching weft_pass_end_query(). Queries may nest.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_begin_query(pass: Option<&mut WeftPass>, query: Option<&WeftQuery>) -> WeftStatus {
    change(pass, |pass| need(query, "query").map(|query| pass.begin_query(query)))
}

/// Ends the innermost open query.
#[unsafe(no_mangle)]
pub extern "C" fn weft_pass_end_query(pass: Option<&mut WeftPass>) -> WeftStatus {
    guard(|| need(pass, "pass").map(Pass::end_query))
}

/// Gives the query's counts from the last finished pass that used it.
#[unsafe(no_mangle)]
pub extern "C" fn weft_query_counts(query: Option<&WeftQuery>, counts: Report<WeftCounts>) -> WeftStatus {
    guard(|| counts.fill(&need(query, "query")?.counts().into(), "counts"))
}

fn change(pass: Option<&mut WeftPass>, change: impl FnOnce(&mut WeftPass) -> Result<()>) -> WeftStatus {
    guard(|| change(need(pass, "pass")?))
}

fn range(first: u32, count: u32) -> Result<std::ops::Range<u32>> {
    let end = first.checked_add(count).ok_or_else(|| Failure::argument(format!("{first} + {count} passes 32 bits")))?;
    Ok(first..end)
}

fn index_format(size: u32) -> Result<IndexFormat> {
    let format = [IndexFormat::Uint16, IndexFormat::Uint32].into_iter().find(|format| format.bytes() == size as usize);
    format.ok_or_else(|| Failure::argument(format!("`index_size` is {size}, but must be 2 or 4")))
}
