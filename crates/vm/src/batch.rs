//! What goes into one run of a program, and what comes out.

use std::sync::atomic::AtomicBool;

use weft3d_simd::{LaneMask, Row, first_lanes};

/// The default cap on the work of one invocation, in scalar operations.
pub const DEFAULT_INVOCATION_LIMIT: u64 = 1 << 25;

/// The invocations of one run.
#[derive(Clone, Copy, Debug)]
pub struct Batch<'a> {
    /// How many lanes of the input rows are filled: a multiple of 16.
    pub lanes: usize,
    /// The lanes whose results are wanted. The others may hold anything.
    pub live: LaneMask,
    /// The most work that one invocation may do in loops and anisotropic samples.
    pub invocation_limit: u64,
    /// Polled in loops; once it is set, the run ends with [`Fault::Cancelled`].
    pub cancel: Option<&'a AtomicBool>,
}

impl Batch<'_> {
    /// The first `count` lanes, with the default limit and no way to cancel.
    pub fn first(count: usize) -> Self {
        Self::new(count.next_multiple_of(16), first_lanes(count))
    }

    /// The `live` ones of the first `lanes` lanes, with the default limit and no way to cancel.
    pub fn new(lanes: usize, live: LaneMask) -> Self {
        Self { lanes, live, invocation_limit: DEFAULT_INVOCATION_LIMIT, cancel: None }
    }
}

/// The result of a run that finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The live lanes that were not discarded.
    pub survivors: LaneMask,
    /// Scalar operations, summed over the live lanes. The sum over a draw does not depend on how it was batched.
    pub work: u64,
}

/// Why a run stopped early.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// One invocation passed [`Batch::invocation_limit`].
    #[error("one invocation did more than {limit} operations; a loop may be endless")]
    InvocationLimit {
        /// The limit that was in force.
        limit: u64,
    },
    /// [`Batch::cancel`] was set.
    #[error("the run was cancelled")]
    Cancelled,
}

/// Receives what a geometry shader sends to stream 0.
pub trait Emitter {
    /// Each of `lanes` emits a vertex. `outputs` holds one row for each of the program's output ports.
    ///
    /// The receiver drops what a lane emits beyond the program's declared maximum.
    fn emit(&mut self, lanes: LaneMask, outputs: &[Row]);

    /// Each of `lanes` ends its strip.
    fn cut(&mut self, lanes: LaneMask);
}
