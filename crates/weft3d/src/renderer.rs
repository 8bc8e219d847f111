//! The renderer: where work runs, and what it may spend.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use rayon::ThreadPool;
use weft3d_simd::Level;

use crate::memory::Budget;
use crate::pass::Workspaces;
use crate::workers::Workers;
use crate::{CancelHandle, Error, Limits, PassBuilder, Result, Simd};

/// Creates resources and runs passes. A clone is a handle to the same renderer.
///
/// Any number of threads may use one renderer at once, and renderers share nothing with each other. Shaders and
/// pipelines belong to none. Buffers and textures work with any, and count against the one that created them.
///
/// ```
/// use weft3d::{Renderer, Simd};
///
/// let on_the_current_pool = Renderer::new();
/// let without_threads = Renderer::builder().threads(1).simd(Simd::Portable).build()?;
/// assert_eq!(without_threads.threads(), 1);
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone)]
pub struct Renderer {
    pub(crate) shared: Arc<Shared>,
}

pub(crate) struct Shared {
    simd: Simd,
    pub workers: Workers,
    pub level: Level,
    pub limits: Limits,
    pub stage_times: bool,
    pub cancel: CancelHandle,
    pub budget: Arc<Budget>,
    pub workspaces: Workspaces,
}

impl Renderer {
    /// A renderer with the best SIMD level and the default limits, which works on the caller's rayon pool: the one
    /// that each call is made from, or else the global one.
    pub fn new() -> Self {
        Self::builder().assemble(Simd::best(), Level::best())
    }

    /// Starts a renderer with other choices.
    pub fn builder() -> RendererBuilder {
        RendererBuilder::default()
    }

    /// The SIMD level that it uses.
    pub fn simd(&self) -> Simd {
        self.shared.simd
    }

    /// How many threads share its work.
    pub fn threads(&self) -> usize {
        self.shared.workers.threads()
    }

    /// The limits in force.
    pub fn limits(&self) -> &Limits {
        &self.shared.limits
    }

    /// The bytes that count against [`Limits::memory`] now.
    pub fn memory_in_use(&self) -> u64 {
        self.shared.budget.used()
    }

    /// A handle that stops this renderer's work from another thread.
    pub fn cancel_handle(&self) -> CancelHandle {
        self.shared.cancel.clone()
    }

    /// Starts a pass that is a frame of its own.
    pub fn pass<'a>(&self) -> PassBuilder<'a> {
        PassBuilder::new(self, None)
    }

    /// Starts a frame of several passes.
    pub fn frame(&self) -> Frame {
        Frame { renderer: self.clone(), spent: Arc::default() }
    }
}

impl Default for Renderer {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Renderer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Shared { simd, workers, limits, .. } = &*self.shared;
        f.debug_struct("Renderer").field("simd", simd).field("workers", workers).field("limits", limits).finish()
    }
}

/// The choices for a [`Renderer`]. None of them changes a picture.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct RendererBuilder {
    simd: Option<Simd>,
    workers: Workers,
    own_threads: Option<usize>,
    limits: Limits,
    stage_times: bool,
}

impl RendererBuilder {
    /// Forces a SIMD level.
    pub fn simd(self, simd: Simd) -> Self {
        Self { simd: Some(simd), ..self }
    }

    /// Gives the renderer a pool of its own; 0 means one thread for each core. With 1, the calling thread does all the
    /// work and no thread is ever started. The threads have ended once the renderer and its textures are dropped.
    pub fn threads(self, count: usize) -> Self {
        Self { own_threads: Some(count), ..self }
    }

    /// Makes the renderer work on this pool.
    pub fn thread_pool(self, pool: Arc<ThreadPool>) -> Self {
        Self { workers: Workers::Pool(pool), own_threads: None, ..self }
    }

    /// Replaces the default limits.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Fills in [`Statistics::times`](crate::Statistics::times), which costs a little speed.
    pub fn stage_times(self, stage_times: bool) -> Self {
        Self { stage_times, ..self }
    }

    /// Creates the renderer.
    ///
    /// # Errors
    /// The CPU lacks the SIMD level, or the threads cannot be started.
    pub fn build(mut self) -> Result<Renderer> {
        let simd = self.simd.unwrap_or_else(Simd::best);
        let level = simd.level().ok_or(Error::SimdUnavailable(simd))?;
        if let Some(count) = self.own_threads {
            self.workers = Workers::start(count)?;
        }
        Ok(self.assemble(simd, level))
    }

    fn assemble(self, simd: Simd, level: Level) -> Renderer {
        let Self { workers, limits, stage_times, .. } = self;
        let (cancel, budget) = (CancelHandle(Arc::default()), Budget::new(limits.memory));
        let workspaces = Workspaces::default();
        Renderer { shared: Arc::new(Shared { simd, workers, level, limits, stage_times, cancel, budget, workspaces }) }
    }
}

/// Passes that share one allowance of [`Limits::frame_work`].
///
/// ```
/// use weft3d::{ColorAttachment, Format, Renderer, TextureDesc};
///
/// let renderer = Renderer::new();
/// let target = renderer.create_texture(&TextureDesc::d2(64, 64, Format::Rgba8Unorm))?;
/// let frame = renderer.frame();
/// frame.pass().color(ColorAttachment::new(&target).clear([1.0; 4])).begin()?.finish()?;
/// frame.pass().color(ColorAttachment::new(&target)).begin()?.finish()?;
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Frame {
    renderer: Renderer,
    spent: Arc<AtomicU64>,
}

impl Frame {
    /// Starts a pass of this frame.
    pub fn pass<'a>(&self) -> PassBuilder<'a> {
        PassBuilder::new(&self.renderer, Some(self.spent.clone()))
    }
}
