//! Errors

use std::cell::RefCell;
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind};

use weft3d::Error;

/// The outcome of a call. Later versions may add failures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum WeftStatus {
    /// Success.
    Ok = 0,
    /// A pointer that is needed was NULL.
    NullPointer = 1,
    /// An argument makes no sense, alone or beside the others.
    InvalidArgument = 2,
    /// A shader is damaged, breaks a rule, or uses something that Weft does not run.
    InvalidShader = 3,
    /// The shaders, the vertex layout, the states and the targets do not fit together.
    InvalidPipeline = 4,
    /// A shader has nothing of that name.
    UnknownName = 5,
    /// A size or a count is past a limit.
    LimitExceeded = 6,
    /// The system refused memory or threads.
    OutOfResources = 7,
    /// One invocation of a shader passed its work limit, as an endless loop does.
    InvocationWorkExceeded = 8,
    /// A frame passed its work limit.
    FrameWorkExceeded = 9,
    /// weft_renderer_cancel() stopped the work.
    Cancelled = 10,
    /// This CPU lacks the SIMD level.
    SimdUnavailable = 11,
    /// A bug in Weft. Please report the message.
    InternalError = 12,
}

pub(crate) struct Failure {
    status: WeftStatus,
    message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    pub fn new(status: WeftStatus, message: String) -> Self {
        Self { status, message }
    }

    pub fn argument(message: impl Into<String>) -> Self {
        Self::new(WeftStatus::InvalidArgument, message.into())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::InvalidShader { .. } => WeftStatus::InvalidShader,
            Error::InvalidPipeline { .. } => WeftStatus::InvalidPipeline,
            Error::UnknownName { .. } => WeftStatus::UnknownName,
            Error::LimitExceeded { .. } => WeftStatus::LimitExceeded,
            Error::OutOfMemory { .. } | Error::Threads { .. } => WeftStatus::OutOfResources,
            Error::InvocationWorkExceeded { .. } => WeftStatus::InvocationWorkExceeded,
            Error::FrameWorkExceeded { .. } => WeftStatus::FrameWorkExceeded,
            Error::Cancelled => WeftStatus::Cancelled,
            Error::SimdUnavailable(_) => WeftStatus::SimdUnavailable,
            _ => WeftStatus::InvalidArgument,
        };
        Self::new(status, error.to_string())
    }
}

const MESSAGE_BYTES: usize = 2048;

thread_local! {
    // An array needs no destructor, which would keep the library from being unloaded.
    static MESSAGE: RefCell<[u8; MESSAGE_BYTES]> = const { RefCell::new([0; MESSAGE_BYTES]) };
}

/// Runs the body of an exported function, and turns its failure or panic into a status and a message.
pub(crate) fn guard(body: impl FnOnce() -> Result<()>) -> WeftStatus {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(Failure::new(WeftStatus::InternalError, format!("internal error: {}", text.unwrap_or("a panic"))))
    });
    outcome.map_or_else(record, |()| WeftStatus::Ok)
}

#[cold]
fn record(Failure { status, message }: Failure) -> WeftStatus {
    let length = (0..MESSAGE_BYTES).rfind(|&end| message.is_char_boundary(end)).unwrap_or(0);
    MESSAGE.with_borrow_mut(|buffer| {
        buffer[..length].copy_from_slice(&message.as_bytes()[..length]);
        buffer[length] = 0;
    });
    status
}

/// Why this thread's last failed call failed; empty if none has. The text stands until its next failure.
#[unsafe(no_mangle)]
pub extern "C" fn weft_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message() -> String {
        MESSAGE.with_borrow(|bytes| std::ffi::CStr::from_bytes_until_nul(bytes).unwrap().to_str().unwrap().to_owned())
    }

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guard(|| panic!("index {} is out of bounds", 7)), WeftStatus::InternalError);
        assert_eq!(message(), "internal error: index 7 is out of bounds");
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        guard(|| Err(Failure::argument("é".repeat(MESSAGE_BYTES))));
        assert_eq!(message(), "é".repeat(MESSAGE_BYTES / 2 - 1));
    }
}
