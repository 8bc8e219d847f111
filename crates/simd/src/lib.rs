//! SIMD lanes, run-time dispatch and vector maths. **Internal to `weft3d`**: it may change in any release.
//!
//! A kernel is written once, generic over [`Simd`], in terms of [`F32`], [`I32`] and [`Mask`]. [`dispatch!`] compiles
//! it for each back end and picks one by [`Level`]. Every operation gives the same bits on every back end, apart from
//! the sign and payload of a NaN. This crate knows nothing of shaders or pixels.
//!
//! Whatever a kernel calls with vectors, closures included, must be `#[inline(always)]`: a function that is left out
//! of line is compiled without the CPU features, and each lane operation in it becomes a call. For a deliberate
//! function boundary, use [`Simd::outline`].
//!
//! ```
//! use weft3d_simd::{BATCH, Level, Row, Simd, dispatch};
//!
//! #[inline(always)]
//! fn double<S: Simd>(s: S, row: &mut Row) {
//!     for lane in (0..BATCH).step_by(S::LANES) {
//!         row.set(lane, row.f32(s, lane) * 2.0);
//!     }
//! }
//!
//! let mut row = Row::splat_f32(1.5);
//! dispatch!(Level::best(), s => double(s, &mut row));
//! assert_eq!(row.floats()[100], 3.0);
//! ```

#![allow(unsafe_code, reason = "this crate is the fence around intrinsics and the floating-point mode")]

mod backend;
mod float;
pub mod float_mode;
mod int;
mod level;
mod loan;
mod mask;
pub mod math;
mod memory;
mod row;
pub mod tape;
pub mod texel;

#[cfg(target_arch = "x86_64")]
pub use backend::{Avx2, Avx512};
pub use backend::{Portable, Simd, Vector, Word};
pub use float::F32;
pub use int::I32;
pub use level::{Backend, Level};
pub use loan::{Lent, Loan};
pub use mask::Mask;
pub use memory::{prefer_huge_pages, prefetch, prefetch_at, prefetch_for_later};
pub use row::{BATCH, LaneMask, Row, first_lanes, set_bits};

/// Tells the optimiser to keep registers and layout for the other branch.
#[cold]
#[inline(always)]
pub fn unlikely() {}
