//! Shares work out between threads.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Fault;

/// Calls `work` for each worker at once, with its index. One worker runs on the calling thread without touching rayon.
pub fn on_each<W: Send>(
    workers: &mut [W],
    first: usize,
    work: &(dyn Fn(usize, &mut W) -> Result<(), Fault> + Sync),
) -> Result<(), Fault> {
    if let [worker] = workers {
        return work(first, worker);
    }
    let half = workers.len() / 2;
    let (left, right) = workers.split_at_mut(half);
    match rayon::join(|| on_each(left, first, work), || on_each(right, first + half, work)) {
        // A worker that stops because another has failed says that it was cancelled.
        (Err(Fault::Cancelled), Err(cause)) => Err(cause),
        (left, right) => left.and(right),
    }
}

#[derive(Debug)]
#[repr(align(128))]
struct Share {
    next: AtomicUsize,
    end: usize,
}

/// A range of tasks, cut into one share for each worker. Neighbouring tiles use the same pages of the targets and of
/// textures, so a worker keeps to its own share, and helps with the others only when that is done.
#[derive(Debug, Default)]
pub struct Shares(Vec<Share>);

impl Shares {
    pub fn cut(&mut self, tasks: usize, workers: usize) {
        let start = |worker: usize| (tasks as u64 * worker as u64 / workers as u64) as usize;
        self.0.clear();
        self.0.extend((0..workers).map(|worker| Share { next: start(worker).into(), end: start(worker + 1) }));
    }

    /// Each task goes to exactly one worker.
    pub fn tasks(&self, worker: usize) -> impl Iterator<Item = usize> {
        let order: [Range<usize>; 2] = [worker..self.0.len(), 0..worker];
        order.into_iter().flatten().flat_map(|index| {
            let share = &self.0[index];
            std::iter::from_fn(|| Some(share.next.fetch_add(1, Ordering::Relaxed)).filter(|&task| task < share.end))
        })
    }
}
