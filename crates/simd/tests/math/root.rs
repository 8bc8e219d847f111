//! Roots of a whole accumulator: correctly rounded in each of its vectors, whichever unit computes them.

use weft3d_simd::math::{reciprocal_roots, square_roots};
use weft3d_simd::tape::VECTORS;
use weft3d_simd::{Level, Simd, Vector, dispatch, float_mode};

use crate::{assert_same_bits, floats_around, floats_up_to};

/// Gives every vector of the accumulator the same inputs, and checks each of them.
#[inline(always)]
fn apply<S: Simd>(s: S, values: &mut [f32], reciprocal: bool) {
    for vector in values.chunks_exact_mut(S::LANES) {
        let mut x = [s.load_f32(vector); VECTORS];
        if reciprocal {
            reciprocal_roots(&mut x)
        } else {
            square_roots(&mut x)
        }
        for other in x {
            assert!(other.canonical_nan().bits().eq(x[0].canonical_nan().bits()).all(), "{vector:?}");
        }
        x[VECTORS - 1].store(vector);
    }
}

fn check(level: Level, mut inputs: Vec<f32>, reciprocal: bool) {
    inputs.resize(inputs.len().next_multiple_of(16), 1.0);
    // A double has room to spare for rounding a root or a quotient twice.
    let expect = |&x: &f32| {
        let root = f64::from(if x.is_subnormal() { 0f32.copysign(x) } else { x }).sqrt() as f32;
        if reciprocal { (1.0 / f64::from(root)) as f32 } else { root }
    };
    let (expected, mut actual): (Vec<_>, _) = (inputs.iter().map(expect).collect(), inputs.clone());
    float_mode::flushing(|| dispatch!(level, s => apply(s, &mut actual, reciprocal)));
    assert_same_bits(&inputs, &actual, &expected);
}

#[test]
fn every_mantissa_has_its_correctly_rounded_root() {
    check(Level::best(), (1f32.to_bits()..4f32.to_bits()).map(f32::from_bits).collect(), false);
}

#[test]
fn roots_are_right_at_every_magnitude_and_beside_any_neighbour() {
    let positive = floats_up_to(f32::MAX).into_iter().chain(floats_around(1e-22)).filter(|&x| x >= 0.0);
    let mut inputs: Vec<_> = positive.collect();
    for special in [0.0, -0.0, 1e-40, -1e-40, f32::MIN_POSITIVE, 3e-33, f32::MAX, f32::INFINITY, -1.0, f32::NAN] {
        inputs.extend((0..32).map(|lane| if lane == 16 { special } else { lane as f32 }));
    }
    for (level, reciprocal) in Level::available().flat_map(|level| [(level, false), (level, true)]) {
        check(level, inputs.clone(), reciprocal);
    }
}
