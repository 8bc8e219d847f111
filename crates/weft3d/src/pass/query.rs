//! Counting what some draws of a pass do.

use std::sync::{Arc, Mutex, PoisonError};

use crate::Counts;

/// An occlusion query and a pipeline-statistics query in one. A clone is a handle to the same query.
///
/// It counts the draws between [`Pass::begin_query`](crate::Pass::begin_query) and
/// [`Pass::end_query`](crate::Pass::end_query). The result replaces the last one when that pass finishes.
///
/// ```
/// let query = weft3d::Query::new();
/// let mut pass = weft3d::Renderer::new().pass().size(64, 64).begin()?;
/// pass.begin_query(&query);
/// // Draw a bounding box here.
/// pass.end_query();
/// pass.finish()?;
/// assert_eq!(query.samples(), 0);
/// # Ok::<(), weft3d::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Query(Arc<Mutex<Counts>>);

impl Query {
    /// A query whose counts are all zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// The samples that passed the depth and stencil tests and were not discarded.
    pub fn samples(&self) -> u64 {
        self.counts().samples_passed
    }

    /// Direct3D's pipeline statistics.
    pub fn counts(&self) -> Counts {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn publish(&self, draws: &[Counts]) {
        let mut total = Counts::default();
        draws.iter().for_each(|&counts| total += counts);
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = total;
    }
}
