//! The memory that a renderer keeps from one pass for the next.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, PoisonError};

use weft3d_raster::Rasterizer;

use super::recording::Recording;
use crate::memory::Charge;
use crate::{Renderer, Result};

/// The most that stays allocated of one pass's recorded draws.
const KEPT_BYTES: usize = 32 << 20;
/// The most workspaces that a renderer keeps while they are idle.
const KEPT_WORKSPACES: usize = 16;
/// Recorded draws are charged in steps of this size, so that threads seldom share the counter.
const CHARGE_STEP: usize = 16 << 10;

#[derive(Default)]
pub(super) struct Workspace {
    pub recording: Recording,
    pub rasterizer: Rasterizer,
}

/// The workspaces that no pass is using.
#[derive(Default)]
pub(crate) struct Workspaces(Mutex<Vec<Box<Workspace>>>);

/// A workspace on loan from its renderer.
pub(super) struct Loan {
    pub renderer: Renderer,
    workspace: Option<Box<Workspace>>,
    charge: Charge,
}

impl Loan {
    pub fn new(renderer: Renderer) -> Self {
        let idle = renderer.shared.workspaces.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        Self { workspace: Some(idle.unwrap_or_default()), charge: Charge::empty(&renderer.shared.budget), renderer }
    }

    /// Counts what has been recorded, and `more` that is about to be, against the memory limit.
    pub fn charge(&mut self, more: usize) -> Result<()> {
        let bytes = self.recording.store.recorded.saturating_add(more) as u64;
        if bytes > self.charge.bytes() {
            self.charge.grow_to(bytes.next_multiple_of(CHARGE_STEP as u64))
        } else {
            Ok(())
        }
    }
}

impl Deref for Loan {
    type Target = Workspace;

    fn deref(&self) -> &Workspace {
        self.workspace.as_ref().expect("present until the loan is dropped")
    }
}

impl DerefMut for Loan {
    fn deref_mut(&mut self) -> &mut Workspace {
        self.workspace.as_mut().expect("present until the loan is dropped")
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        let Some(mut workspace) = self.workspace.take().filter(|_| !std::thread::panicking()) else { return };
        if workspace.recording.store.recorded > KEPT_BYTES {
            workspace.recording = Recording::default();
        }
        workspace.recording.clear();
        let mut idle = self.renderer.shared.workspaces.0.lock().unwrap_or_else(PoisonError::into_inner);
        if idle.len() < KEPT_WORKSPACES {
            idle.push(workspace);
        }
    }
}
