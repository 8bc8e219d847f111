//! Transcendental functions with the same bits on every back end.
//!
//! They use separate multiplies and adds, and a lane's result never depends on its neighbours. Denormals follow the
//! caller's [float mode](crate::float_mode), which Direct3D's rules need to be the flushing one.

mod angle;
mod coefficients;
mod exponential;
mod floats;
mod root;
pub mod scalar;
mod slice;

pub use angle::{Angle, ORDINARY_ANGLE, PRINCIPAL_ANGLE};
pub use exponential::{exp2, log2};
pub use floats::{Floats, InStep};
pub use root::{reciprocal_roots, square_roots};
pub use slice::sincos_slice;

/// Horner's rule, on coefficients with the lowest power first.
#[inline(always)]
fn polynomial<F: Floats, const N: usize>(x: F, coefficients: [f32; N]) -> F {
    let mut sum = x.splat(coefficients[N - 1]);
    // Not a loop: the VM inlines this hundreds of times, and unrolling each copy is slow to build.
    macro_rules! terms {
        ($($power:literal)*) => {$(
            if const { $power + 1 < N } {
                sum = sum * x + x.splat(coefficients.as_slice()[$power]);
            }
        )*};
    }
    const { assert!(N <= 12) };
    terms!(10 9 8 7 6 5 4 3 2 1 0);
    sum
}
