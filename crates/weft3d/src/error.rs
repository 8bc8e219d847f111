//! The one error type.

use weft3d_vm::Fault;

use crate::{Shader, Simd};

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. The text of each variant says what, where and why, and is fit to show to a user.
///
/// No error leaves a renderer or a resource unusable.
///
/// ```
/// use weft3d::{Error, Shader};
///
/// let error = Shader::new("water.asm", "ps_2_0\nmov oC0, q7").unwrap_err();
/// assert!(matches!(error, Error::InvalidShader { .. }));
/// assert!(error.to_string().starts_with("water.asm"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A shader is damaged, breaks a rule of its profile, or uses something that Weft does not run.
    #[error("{shader}: {reason}")]
    #[non_exhaustive]
    InvalidShader {
        /// The name given to [`Shader::new`](crate::Shader::new).
        shader: String,
        /// The place and the cause.
        reason: String,
    },
    /// The shaders, vertex layout and states of a pipeline do not fit together, or do not fit the attachments.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidPipeline {
        /// What does not fit.
        reason: String,
    },
    /// A shader has no constant, resource, input or output of that name.
    #[error("{shader} has no {kind} named `{}`{}", name.escape_debug(), list_known(known))]
    #[non_exhaustive]
    UnknownName {
        /// The shader or shaders that were searched.
        shader: String,
        /// What was looked for, such as "constant".
        kind: &'static str,
        /// The name that was asked for.
        name: String,
        /// The names that exist in its place.
        known: Vec<String>,
    },
    /// An argument makes no sense, alone or beside the others.
    #[error("{reason}")]
    #[non_exhaustive]
    InvalidArgument {
        /// Which argument, and what it should be.
        reason: String,
    },
    /// A size or a count is past a fixed limit, or past [`Limits::memory`](crate::Limits::memory).
    #[error("{limit} would be {requested}, past the limit of {maximum}")]
    #[non_exhaustive]
    LimitExceeded {
        /// What is limited.
        limit: String,
        /// What the call needed.
        requested: u64,
        /// The most that is allowed.
        maximum: u64,
    },
    /// The operating system refused memory.
    #[error("out of memory: the system refused {bytes} bytes")]
    #[non_exhaustive]
    OutOfMemory {
        /// The size of the allocation.
        bytes: u64,
    },
    /// One invocation of a shader passed [`Limits::invocation_work`](crate::Limits::invocation_work).
    #[error("{shader}: one invocation passed the invocation work limit of {limit}; does a loop never end?")]
    #[non_exhaustive]
    InvocationWorkExceeded {
        /// The shader that was stopped.
        shader: String,
        /// The limit in force.
        limit: u64,
    },
    /// A frame passed [`Limits::frame_work`](crate::Limits::frame_work).
    #[error("the frame passed the frame work limit of {limit}")]
    #[non_exhaustive]
    FrameWorkExceeded {
        /// The limit in force.
        limit: u64,
    },
    /// The work was stopped through a [`CancelHandle`](crate::CancelHandle).
    #[error("the frame was cancelled")]
    Cancelled,
    /// A thread of a rayon pool needed a texture while another pass was drawing to it.
    ///
    /// Other threads wait their turn. A pool's thread cannot: the pass may be waiting for that very thread.
    #[error("the texture is being drawn to by another pass")]
    TextureInUse,
    /// This CPU lacks the instructions of the SIMD level that was asked for.
    #[error("this CPU cannot run the SIMD level {0}; its best is {best}", best = Simd::best())]
    SimdUnavailable(Simd),
    /// The operating system refused to start the renderer's threads.
    #[error("cannot start threads: {reason}")]
    #[non_exhaustive]
    Threads {
        /// The system's answer.
        reason: String,
    },
}

impl Error {
    pub(crate) fn stopped(shader: &Shader, fault: Fault) -> Self {
        match fault {
            Fault::InvocationLimit { limit } => {
                Self::InvocationWorkExceeded { shader: shader.name().to_owned(), limit }
            }
            Fault::Cancelled => Self::Cancelled,
        }
    }

    pub(crate) fn argument(reason: impl ToString) -> Self {
        Self::InvalidArgument { reason: reason.to_string() }
    }
}

/// Refuses `requested` if it is past `maximum`.
pub(crate) fn check_limit(limit: &'static str, requested: u64, maximum: u64) -> Result<()> {
    if requested > maximum { Err(Error::LimitExceeded { limit: limit.into(), requested, maximum }) } else { Ok(()) }
}

fn list_known(known: &[String]) -> String {
    const SHOWN: usize = 12;
    if known.is_empty() {
        return String::new();
    }
    let names: Vec<String> = known.iter().take(SHOWN).map(|name| name.escape_debug().to_string()).collect();
    format!("; it has {}{}", names.join(", "), if known.len() > SHOWN { ", ..." } else { "" })
}
