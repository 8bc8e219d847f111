//! Frames of a prepared scene.

mod inspect;
mod record;

use std::sync::Arc;
use std::time::Duration;

pub use inspect::{DrawInfo, ProbedPass};
use weft3d::{Counts, Format, Pass, Region, Renderer, Statistics};

use crate::error::{Origin, Result};
use crate::memory::room_for;
use crate::options::Time;
use crate::plan::{self, IMAGE, Plan, Step};
use crate::prepare::{Operation, PreparedDraw, Resources};

/// Rows start on a cache line wherever their length allows it.
const ALIGNMENT: usize = 64;

/// A scene that is ready to draw.
#[derive(Debug)]
pub struct Prepared {
    plan: Arc<Plan>,
    resources: Resources,
    operations: Vec<Operation>,
    /// For each of the plan's steps.
    draws: Vec<Vec<PreparedDraw>>,
    /// The picture, with room to align it.
    memory: Vec<u8>,
    compile_time: Duration,
}

/// A finished frame.
#[derive(Debug)]
pub struct Frame<'a> {
    /// The scene's image.
    pub picture: Picture<'a>,
    /// Of all its passes.
    pub statistics: Statistics,
    /// What the draws with each `query` name counted, in the order in which the scene first gives them.
    pub queries: Vec<(&'a str, Counts)>,
}

/// Pixels in rows from the top.
#[derive(Debug, Clone, Copy)]
pub struct Picture<'a> {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// Of each pixel.
    pub format: Format,
    /// Bytes from one row to the next.
    pub row_pitch: usize,
    /// All the rows.
    pub bytes: &'a [u8],
}

/// A pass with its draws recorded, for a caller that decides how to finish it.
struct Recorded<'a> {
    pass: Pass<'a>,
    /// Its position among the plan's steps, unless it only makes zeros.
    step: Option<usize>,
}

impl Prepared {
    pub(crate) fn new(
        plan: Arc<Plan>,
        resources: Resources,
        operations: Vec<Operation>,
        draws: Vec<Vec<PreparedDraw>>,
        compile_time: Duration,
    ) -> Result<Self> {
        let image = &plan.images[IMAGE];
        let length = plan.picture_bytes() as usize + ALIGNMENT;
        let mut memory = room_for(length).map_err(|cause| image.origin.error(&plan.path, cause))?;
        weft3d_simd::prefer_huge_pages(memory.spare_capacity_mut());
        memory.resize(length, 0);
        Ok(Self { plan, resources, operations, draws, memory, compile_time })
    }

    /// How long it took to decode the shaders and compile the pipelines. Reading files and uploading are not in it.
    pub fn compile_time(&self) -> Duration {
        self.compile_time
    }

    /// Draws the frame at `time`. Earlier frames have no effect on it.
    ///
    /// # Errors
    /// A limit of `renderer` is passed, or it is cancelled.
    pub fn render(&mut self, renderer: &Renderer, time: Time) -> Result<Frame<'_>> {
        let plan = self.plan.clone();
        let mut statistics = Statistics::default();
        self.run(renderer, time, |recorded| recorded.pass.finish().map(|of_pass| statistics += of_pass))?;
        let mut counts = vec![Counts::default(); plan.queries.len()];
        if !counts.is_empty() {
            let queries = self.draws.iter().flatten().filter_map(|draw| draw.query.as_ref());
            queries.for_each(|(name, query)| counts[*name] += query.counts());
        }

        let pixels = aligned(&mut self.memory);
        if let Some(texture) = &self.resources.images[IMAGE].plain {
            texture.read(Region::all(), pixels, 0).map_err(|error| Origin::File.error(&plan.path, error))?;
        }
        let weft3d::TextureDesc { width, height, format, .. } = plan.images[IMAGE].desc;
        let picture = Picture { width, height, format, row_pitch: format.row_bytes(width), bytes: pixels };
        Ok(Frame { picture, statistics, queries: self.plan.queries.iter().map(String::as_str).zip(counts).collect() })
    }

    /// Goes through a frame, and leaves it to `finish` to run each pass.
    fn run(
        &mut self,
        renderer: &Renderer,
        time: Time,
        mut finish: impl FnMut(Recorded) -> weft3d::Result<()>,
    ) -> Result<()> {
        let Self { plan, resources, operations, draws, memory, .. } = self;
        let frame = renderer.frame();
        for operation in operations.iter() {
            let at = |origin: Origin| origin.error_from(&plan.path);
            match operation {
                Operation::Pass(scheduled) => {
                    let mut pass = record::begin(frame.pass(), scheduled, plan, resources, aligned(memory))
                        .map_err(at(scheduled.origin))?;
                    if let Some((step, planned)) =
                        scheduled.step.and_then(|step| Some((step, plan.steps[step].as_pass()?)))
                    {
                        record::Recorder { plan, resources, time }.record(&mut pass, planned, &mut draws[step])?;
                    }
                    finish(Recorded { pass, step: scheduled.step }).map_err(at(scheduled.origin))?;
                }
                Operation::Copy(step) => {
                    if let Step::Copy(step) = &plan.steps[*step] {
                        copy(step, plan, resources)?;
                    }
                }
                Operation::GenerateMips(image) => {
                    let mut texture = resources.images[*image].plain.iter();
                    texture.try_for_each(|texture| texture.generate_mips()).map_err(at(plan.images[*image].origin))?;
                }
            }
        }
        Ok(())
    }
}

fn aligned(memory: &mut [u8]) -> &mut [u8] {
    let (start, length) = (memory.as_ptr().addr().wrapping_neg() % ALIGNMENT, memory.len() - ALIGNMENT);
    &mut memory[start..][..length]
}

fn copy(copy: &plan::Copy, plan: &Plan, resources: &Resources) -> Result<()> {
    let plan::Copy { origin, from, to, rect: [x, y, width, height], at: [left, top] } = copy;
    let region = |surface: &plan::Surface| {
        Region::all().mip(surface.mip).slices(surface.layers.start, surface.layers.len() as u32)
    };
    let Some((source, target)) =
        resources.images[from.image].plain.as_ref().zip(resources.images[to.image].plain.as_ref())
    else {
        return Err(origin.error(&plan.path, "multisampled depth cannot be copied"));
    };
    let copied = target.copy_from(
        region(to).rect(*left, *top, *width, *height),
        source,
        region(from).rect(*x, *y, *width, *height),
    );
    copied.map_err(origin.error_from(&plan.path))
}
