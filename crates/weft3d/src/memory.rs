//! Counts a renderer's memory against its limit, before it is allocated.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::{Error, Result};

#[derive(Debug)]
pub(crate) struct Budget {
    limit: u64,
    used: AtomicU64,
}

impl Budget {
    pub fn new(limit: u64) -> Arc<Self> {
        Arc::new(Self { limit, used: AtomicU64::new(0) })
    }

    pub fn used(&self) -> u64 {
        self.used.load(Relaxed)
    }

    pub fn left(&self) -> usize {
        usize::try_from(self.limit.saturating_sub(self.used())).unwrap_or(usize::MAX)
    }
}

/// Bytes taken from a budget, given back on drop.
#[derive(Debug)]
pub(crate) struct Charge {
    budget: Arc<Budget>,
    bytes: u64,
}

impl Charge {
    pub fn empty(budget: &Arc<Budget>) -> Self {
        Self { budget: budget.clone(), bytes: 0 }
    }

    pub fn new(budget: &Arc<Budget>, bytes: u64) -> Result<Self> {
        let mut charge = Self::empty(budget);
        charge.grow_to(bytes)?;
        Ok(charge)
    }

    /// A second charge of the same size, for a copy.
    pub fn again(&self) -> Result<Self> {
        Self::new(&self.budget, self.bytes)
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    pub fn grow_to(&mut self, bytes: u64) -> Result<()> {
        let more = bytes.saturating_sub(self.bytes);
        let Budget { limit, used } = &*self.budget;
        used.fetch_update(Relaxed, Relaxed, |used| used.checked_add(more).filter(|total| total <= limit))
            .map_err(|used| exceeded(used.saturating_add(more), *limit))?;
        self.bytes += more;
        Ok(())
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.budget.used.fetch_sub(self.bytes, Relaxed);
    }
}

pub(crate) fn exceeded(requested: u64, maximum: u64) -> Error {
    Error::LimitExceeded { limit: "the renderer's total memory in bytes".into(), requested, maximum }
}

/// Zero bytes, or an error where the system has no room for them.
pub(crate) fn zeros(len: usize) -> Result<Vec<u8>> {
    bytemuck::try_zeroed_vec(len).map_err(|()| Error::OutOfMemory { bytes: len as u64 })
}
