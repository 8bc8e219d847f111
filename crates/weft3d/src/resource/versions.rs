//! Copy-on-write contents, which is how updates are ordered with draws.
//!
//! A draw keeps the version of each resource that was current when it was recorded. An update changes the contents in
//! place if no draw holds them, and otherwise makes a new version.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use crate::memory::Charge;
use crate::{Error, Result};

/// Contents that can be copied without aborting when memory is short.
pub(crate) trait Contents: Sized {
    fn try_copy(&self) -> Result<Self>;
}

/// One state of a resource. The charge goes wherever the data goes, so that old versions stay counted.
#[derive(Debug)]
pub(crate) struct Version<T> {
    pub data: Arc<T>,
    pub charge: Arc<Charge>,
}

impl<T> Clone for Version<T> {
    fn clone(&self) -> Self {
        Self { data: self.data.clone(), charge: self.charge.clone() }
    }
}

#[derive(Debug)]
struct State<T> {
    /// Absent while a [`Writer`] has it.
    current: Option<Version<T>>,
    /// Whether that writer may run work on a thread pool.
    is_drawn_to: bool,
    /// Waking nobody still costs a system call, which is too much for an update before each draw.
    waiting: usize,
}

#[derive(Debug)]
pub(crate) struct Versions<T> {
    state: Mutex<State<T>>,
    returned: Condvar,
    writes: AtomicU64,
}

impl<T: Contents> Versions<T> {
    pub fn new(data: T, charge: Charge) -> Self {
        let current = Some(Version { data: Arc::new(data), charge: Arc::new(charge) });
        Self {
            state: Mutex::new(State { current, is_drawn_to: false, waiting: 0 }),
            returned: Condvar::new(),
            writes: AtomicU64::new(0),
        }
    }

    /// A number that changes with every write. Read it before [`read`](Self::read) to know when that is stale.
    pub fn stamp(&self) -> u64 {
        self.writes.load(Ordering::Acquire)
    }

    pub fn read(&self) -> Result<Version<T>> {
        self.when_present(|state| state.current.clone())
    }

    /// Takes the contents for writing, until the writer is dropped.
    pub fn write(&self) -> Result<Writer<'_, T>> {
        self.take(false)
    }

    /// Like [`write`](Self::write), for a writer that waits for a thread pool, as a pass does.
    pub fn draw_to(&self) -> Result<Writer<'_, T>> {
        self.take(true)
    }

    fn take(&self, is_drawn_to: bool) -> Result<Writer<'_, T>> {
        let mut version =
            self.when_present(|state| state.current.take().inspect(|_| state.is_drawn_to = is_drawn_to))?;
        let unshared = unshare(&mut version);
        let writer = Writer { owner: self, version: Some(version) };
        unshared.map(|()| writer)
    }

    fn when_present(&self, get: impl Fn(&mut State<T>) -> Option<Version<T>>) -> Result<Version<T>> {
        let mut state = self.lock();
        loop {
            if let Some(version) = get(&mut state) {
                return Ok(version);
            }
            // Work stealing can put this call on top of the very job that the writer waits for.
            if state.is_drawn_to && rayon::current_thread_index().is_some() {
                return Err(Error::TextureInUse);
            }
            state.waiting += 1;
            state = self.returned.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.waiting -= 1;
        }
    }
}

impl<T> Versions<T> {
    fn lock(&self) -> MutexGuard<'_, State<T>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn unshare<T: Contents>(version: &mut Version<T>) -> Result<()> {
    if Arc::get_mut(&mut version.data).is_none() {
        let charge = Arc::new(version.charge.again()?);
        *version = Version { data: Arc::new(version.data.try_copy()?), charge };
    }
    Ok(())
}

/// Sole access to a resource's contents.
pub(crate) struct Writer<'a, T> {
    owner: &'a Versions<T>,
    version: Option<Version<T>>,
}

impl<T> Writer<'_, T> {
    pub fn contents(&mut self) -> &mut T {
        self.version.as_mut().and_then(|version| Arc::get_mut(&mut version.data)).expect("`write` unshared the data")
    }
}

impl<T> Drop for Writer<'_, T> {
    fn drop(&mut self) {
        let mut state = self.owner.lock();
        state.current = self.version.take();
        self.owner.writes.fetch_add(1, Ordering::Release);
        if state.waiting > 0 {
            self.owner.returned.notify_all();
        }
    }
}
