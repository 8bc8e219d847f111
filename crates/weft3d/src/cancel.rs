//! Stopping a renderer from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops a renderer's work from any thread. It comes from [`Renderer::cancel_handle`](crate::Renderer::cancel_handle).
///
/// A cancellation stands until it is [`reset`](Self::reset), so it cannot slip through between two passes of a frame.
/// The attachments of a cancelled pass hold a mix of old and new pixels.
///
/// ```
/// let renderer = weft3d::Renderer::new();
/// let handle = renderer.cancel_handle();
/// std::thread::spawn(move || handle.cancel()).join().unwrap();
/// assert!(renderer.cancel_handle().is_cancelled());
/// ```
#[derive(Clone, Debug)]
pub struct CancelHandle(pub(crate) Arc<AtomicBool>);

impl CancelHandle {
    /// Makes running and later passes and shader runs end with [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets the renderer work again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether a cancellation stands.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
