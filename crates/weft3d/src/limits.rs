//! The limits that a host can set, and the fixed ones that this crate checks itself.

/// Bytes in a buffer.
pub(crate) const BUFFER_BYTES: u64 = 1 << 31;
/// Threads in a renderer's own pool.
pub(crate) const THREADS: u64 = 1024;

/// Fragments in the histories of one pass.
pub(crate) const HISTORY_FRAGMENTS: usize = 1 << 16;
/// Steps in all their traces together. Later traces keep their results, but no steps.
pub(crate) const HISTORY_STEPS: usize = 1 << 20;

/// Caps on what a renderer may spend. Work is counted, never timed, so a verdict is the same on every machine.
///
/// The unit of work is one scalar operation of one shader invocation; primitives and pixels add a few each. Copies and
/// generated mip levels are outside passes, and do not count.
///
/// ```
/// use weft3d::{Limits, Renderer};
///
/// let for_strangers = Limits::default().with_frame_work(20_000_000_000).with_memory(512 << 20);
/// let renderer = Renderer::builder().limits(for_strangers).build()?;
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The most work of one invocation of a shader. This is what ends an endless loop.
    pub invocation_work: u64,
    /// The most work of one [`Frame`](crate::Frame), or of one [`run_shader`](crate::Renderer::run_shader).
    pub frame_work: u64,
    /// The most bytes in buffers, textures and recorded draws together.
    pub memory: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self { invocation_work: weft3d_vm::DEFAULT_INVOCATION_LIMIT, frame_work: 1 << 40, memory: 8 << 30 }
    }
}

impl Limits {
    /// Sets [`invocation_work`](Self::invocation_work).
    #[must_use]
    pub const fn with_invocation_work(self, invocation_work: u64) -> Self {
        Self { invocation_work, ..self }
    }

    /// Sets [`frame_work`](Self::frame_work).
    #[must_use]
    pub const fn with_frame_work(self, frame_work: u64) -> Self {
        Self { frame_work, ..self }
    }

    /// Sets [`memory`](Self::memory).
    #[must_use]
    pub const fn with_memory(self, memory: u64) -> Self {
        Self { memory, ..self }
    }
}
