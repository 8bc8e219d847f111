//! From lowered nodes with variables to single assignment, and what the scheduler must know about each value.

mod interval;
mod liveness;
mod promote;
mod simplify;
mod uniformity;

pub use interval::Interval;
pub use uniformity::Rate;

use crate::CompileError;
use crate::ir::{Graph, Op};

/// A graph in single assignment, with its analyses. All but `divergent` have an entry for each value.
pub struct Optimised {
    /// Dead nodes are `Nop`s, and there are no moves into dead phis.
    pub graph: Graph,
    pub intervals: Vec<Interval>,
    pub rates: Vec<Rate>,
    /// For each label, whether the lanes that enter its block together may reach its end apart.
    pub divergent: Vec<bool>,
    /// How many operands read the value.
    pub uses: Vec<u32>,
    /// What must follow the operation because something sees the bits of its result.
    pub canonicalisers: Vec<Option<Op>>,
}

/// The caller has entered `float_mode::flushing`, so that folding rounds as running does.
/// `any_nan` tells for each output whether its NaNs may have any bits.
pub fn optimise(lowered: Graph, any_nan: &[bool]) -> Result<Optimised, CompileError> {
    let (mut graph, intervals) = promote::promote(lowered)?;
    let (rates, divergent) = uniformity::classify(&mut graph);
    let uses = liveness::remove_dead_code(&mut graph);
    let canonicalisers = liveness::canonicalisers(&graph, &intervals, any_nan);
    Ok(Optimised { graph, intervals, rates, divergent, uses, canonicalisers })
}
