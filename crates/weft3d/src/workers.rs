//! The threads that a renderer works on.

use std::sync::Arc;
use std::thread::{self, JoinHandle};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::check_limit;
use crate::limits::THREADS;
use crate::{Error, Result};

/// An unoptimised build gives every vector of an inlined kernel a stack slot of its own.
const STACK_BYTES: usize = 8 << 20;

#[derive(Clone, Debug, Default)]
pub(crate) enum Workers {
    #[default]
    CurrentPool,
    CallingThread,
    Pool(Arc<ThreadPool>),
    Own(Arc<OwnPool>),
}

#[derive(Debug)]
pub(crate) struct OwnPool {
    /// Dropped first, which tells the threads to end.
    pool: ThreadPool,
    _threads: Threads,
}

/// rayon does not wait for its threads, but a host that unloads the library must know that they are gone.
#[derive(Debug, Default)]
struct Threads(Vec<JoinHandle<()>>);

impl Drop for Threads {
    fn drop(&mut self) {
        // The pool runs only work that borrows the renderer, so this is never one of its threads.
        self.0.drain(..).for_each(|handle| drop(handle.join()));
    }
}

impl Workers {
    /// 0 is one thread for each core.
    pub fn start(count: usize) -> Result<Self> {
        check_limit("the number of threads", count as u64, THREADS)?;
        let count = if count == 0 { thread::available_parallelism().map_or(1, usize::from) } else { count };
        if count == 1 {
            return Ok(Self::CallingThread);
        }
        let mut threads = Threads::default();
        let spawn = |worker: rayon::ThreadBuilder| {
            let builder = thread::Builder::new().name(format!("weft-{}", worker.index())).stack_size(STACK_BYTES);
            builder.spawn(|| worker.run()).map(|handle| threads.0.push(handle))
        };
        let pool = ThreadPoolBuilder::new().num_threads(count).spawn_handler(spawn).build();
        let pool = pool.map_err(|error| Error::Threads { reason: error.to_string() })?;
        Ok(Self::Own(Arc::new(OwnPool { pool, _threads: threads })))
    }

    pub fn threads(&self) -> usize {
        match self {
            Self::CallingThread => 1,
            _ => self.pool().map_or_else(rayon::current_num_threads, ThreadPool::current_num_threads),
        }
    }

    /// Runs `work` where the renderer's work belongs, and tells it how many threads it may use.
    pub fn install<R: Send>(&self, work: impl FnOnce(usize) -> R + Send) -> R {
        let threads = self.threads();
        match self.pool() {
            Some(pool) => pool.install(|| work(threads)),
            None => work(threads),
        }
    }

    fn pool(&self) -> Option<&ThreadPool> {
        match self {
            Self::CurrentPool | Self::CallingThread => None,
            Self::Pool(pool) => Some(pool),
            Self::Own(own) => Some(&own.pool),
        }
    }
}
