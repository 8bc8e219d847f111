//! What a pass did, and how long each stage took.

use std::ops::AddAssign;
use std::time::{Duration, Instant};

/// Declares a struct of tallies that add up field by field.
macro_rules! tallies {
    ($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $type,)*
        }

        impl AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                $(self.$field += other.$field;)*
            }
        }
    };
}

tallies! {
    /// Direct3D's pipeline statistics and occlusion count. They are the same at every SIMD level and thread count.
    Counts {
        /// Vertices or indices that the draws asked for.
        input_vertices: u64,
        /// Whole primitives that those formed.
        input_primitives: u64,
        /// Runs of the vertex shader.
        vertex_invocations: u64,
        /// Runs of the geometry shader.
        geometry_invocations: u64,
        /// Primitives that the geometry shader emitted.
        geometry_primitives: u64,
        /// Primitives that reached the clipper.
        clipper_invocations: u64,
        /// Primitives that were left after clipping and culling, and may cover a sample.
        clipper_primitives: u64,
        /// Runs of the pixel shader, without helper lanes. Outside a query, hidden pixels of opaque draws never run.
        pixel_invocations: u64,
        /// Samples that passed the depth and stencil tests and were not discarded.
        samples_passed: u64,
    }
}

impl Counts {
    /// What the tile phase has added since `earlier`.
    pub(crate) fn pixel_stage_since(self, earlier: Self) -> Self {
        Self {
            pixel_invocations: self.pixel_invocations - earlier.pixel_invocations,
            samples_passed: self.samples_passed - earlier.samples_passed,
            ..Self::default()
        }
    }
}

tallies! {
    /// The time in each stage, summed over all threads.
    StageTimes {
        /// Fetching vertices, and the vertex and geometry shaders.
        vertex: Duration,
        /// Clipping, culling and binning.
        binning: Duration,
        /// Finding the visible samples of opaque and depth-only draws.
        coverage: Duration,
        /// Interpolation, the pixel shader and blending; for other draws, their coverage too.
        pixel: Duration,
        /// Clearing, loading, resolving and storing tiles.
        transfer: Duration,
    }
}

tallies! {
    /// What one or more passes did.
    Statistics {
        /// Draw calls.
        draws: u64,
        /// Direct3D's counters.
        counts: Counts,
        /// SIMD lanes given to the vertex shader; the share of them that were invocations is its occupancy.
        vertex_lanes: u64,
        /// SIMD lanes given to the pixel shader, with helper and idle ones.
        pixel_lanes: u64,
        /// What counts toward the cap on a frame's work.
        work: u64,
        /// All zero unless timing was asked for.
        times: StageTimes,
    }
}

/// Charges the time between laps to stages. When it is off it never reads the clock, which some platforms lack.
#[derive(Debug, Default)]
pub(crate) struct Stopwatch(Option<Instant>);

impl Stopwatch {
    pub fn start(on: bool) -> Self {
        Self(on.then(Instant::now))
    }

    #[inline]
    pub fn lap(&mut self, stage: &mut Duration) {
        if let Some(last) = &mut self.0 {
            let now = Instant::now();
            *stage += now - *last;
            *last = now;
        }
    }
}
