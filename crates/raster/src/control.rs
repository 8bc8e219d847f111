//! How a pass is run, and the caps on it.

use std::sync::atomic::AtomicBool;

use weft3d_bytecode::Stage;
use weft3d_simd::{LaneMask, Level};
use weft3d_vm::{Batch, DEFAULT_INVOCATION_LIMIT};

use crate::limits::GEOMETRY_BUDGET;
use crate::{Fault, Probe};

/// How a pass is run. None of it changes the picture.
#[derive(Clone, Copy)]
pub struct Control<'a> {
    /// The SIMD back end.
    pub level: Level,
    /// Workers on the current rayon pool. With 1, the calling thread does everything and rayon is never touched.
    pub threads: usize,
    /// The cap on one invocation's work.
    pub invocation_limit: u64,
    /// The cap on [`Statistics::work`](crate::Statistics::work) for this pass.
    pub work_limit: u64,
    /// Once set, the pass ends soon with [`Fault::Cancelled`].
    pub cancel: Option<&'a AtomicBool>,
    /// When shaded vertices and bins pass this many bytes, they are drawn before more geometry is processed.
    pub geometry_budget: usize,
    /// The most bytes for keeping transient targets from one such wave to the next.
    pub spill_limit: usize,
    /// Fills in [`Statistics::times`](crate::Statistics::times).
    pub timed: bool,
    /// Reports what happens to some pixels.
    pub probe: Option<Probe<'a>>,
}

impl Control<'_> {
    /// The calling thread alone, with the default caps.
    pub fn new(level: Level) -> Self {
        Self {
            level,
            threads: 1,
            invocation_limit: DEFAULT_INVOCATION_LIMIT,
            work_limit: u64::MAX,
            cancel: None,
            geometry_budget: GEOMETRY_BUDGET,
            spill_limit: usize::MAX,
            timed: false,
            probe: None,
        }
    }

    pub(crate) fn batch(&self, lanes: usize, live: LaneMask) -> Batch<'_> {
        Batch { lanes, live, invocation_limit: self.invocation_limit, cancel: self.cancel }
    }
}

/// Says which shader a fault of the VM came from.
pub(crate) fn blame(fault: weft3d_vm::Fault, draw: usize, stage: Stage) -> Fault {
    match fault {
        weft3d_vm::Fault::InvocationLimit { limit } => Fault::InvocationLimit { draw, stage, limit },
        weft3d_vm::Fault::Cancelled => Fault::Cancelled,
    }
}
