//! Why a pipeline cannot be linked, and why a pass stops.

use weft3d_bytecode::Stage;
use weft3d_vm::CompileError;

/// Why shaders and states do not form a pipeline.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LinkError {
    /// One shader is too large.
    #[error("{source}")]
    Compile {
        /// Which one.
        stage: Stage,
        /// Why.
        source: CompileError,
    },
    /// One shader does not fit the others or the vertex layout.
    #[error("{reason}")]
    Shader {
        /// Which one.
        stage: Stage,
        /// Why, and how to mend it.
        reason: String,
    },
    /// A state is out of range or does not fit the targets.
    #[error("{0}")]
    State(String),
}

/// Why a pass stopped. Its targets may be partly drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// One invocation of a shader passed [`Control::invocation_limit`](crate::Control::invocation_limit).
    #[error("one invocation did more than {limit} operations; a loop may be endless")]
    InvocationLimit {
        /// The index of the draw in its pass.
        draw: usize,
        /// Which of its shaders.
        stage: Stage,
        /// The limit that was in force.
        limit: u64,
    },
    /// The pass did more than [`Control::work_limit`](crate::Control::work_limit).
    #[error("the frame needs more work than its limit allows")]
    WorkLimit,
    /// [`Control::cancel`](crate::Control::cancel) was set.
    #[error("the frame was cancelled")]
    Cancelled,
    /// A target without memory of its own had to be kept between two waves of geometry, and that was not possible.
    #[error("{bytes} bytes for a transient target pass the memory limit or cannot be allocated")]
    OutOfMemory {
        /// What was needed.
        bytes: usize,
    },
    /// The targets or a draw are out of range or do not fit together. Nothing was drawn.
    #[error("{0}")]
    Invalid(String),
}
