use weft3d_simd::math::{exp2, log2};

use crate::{assert_same_bits, at_every_level, floats_around, floats_up_to};

/// D3D11.3 §22.10, for both functions.
const BOUND: f64 = 1.0 / (1 << 21) as f64;
const INF: f32 = f32::INFINITY;

#[test]
fn exp2_has_direct3d_precision() {
    let mut inputs = floats_up_to(126.0);
    inputs.extend(floats_around(128.0).filter(|x| (0.0..128.0).contains(x)));
    for (&x, actual) in inputs.iter().zip(at_every_level!(&inputs, x => exp2(x))) {
        assert!((f64::from(actual) / f64::from(x).exp2() - 1.0).abs() <= BOUND, "{x:e} gives {actual:e}");
    }
}

#[test]
fn log2_has_direct3d_precision_and_keeps_it_relative_near_one() {
    let inputs = floats_up_to(f32::MAX).into_iter().chain(floats_around(1.0));
    let inputs: Vec<f32> = inputs.filter(|&x| x >= f32::MIN_POSITIVE).collect();
    for (&x, actual) in inputs.iter().zip(at_every_level!(&inputs, x => log2(x))) {
        let exact = f64::from(x).log2();
        assert!((f64::from(actual) - exact).abs() <= BOUND * exact.abs(), "{x:e} gives {actual:e}");
    }
}

#[test]
fn powers_of_two_are_exact() {
    let (exponents, powers): (Vec<f32>, Vec<f32>) = (-126..=127).map(|n| (n as f32, 2f64.powi(n) as f32)).unzip();
    assert_same_bits(&exponents, &at_every_level!(&exponents, x => exp2(x)), &powers);
    assert_same_bits(&powers, &at_every_level!(&powers, x => log2(x)), &exponents);
}

#[test]
fn exp2_of_special_values_follows_the_direct3d_table() {
    let inputs = [-INF, -1e30, -126.01, -1e-40, -0.0, 0.0, 1e-40, 128.0, 1e30, INF, f32::NAN];
    let expected = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, INF, INF, INF, f32::NAN];
    assert_same_bits(&inputs, &at_every_level!(&inputs, x => exp2(x)), &expected);
}

#[test]
fn log2_of_special_values_follows_the_direct3d_table() {
    let inputs = [-INF, -1.0, -1e-40, -0.0, 0.0, 1e-40, INF, f32::NAN];
    let expected = [f32::NAN, f32::NAN, -INF, -INF, -INF, -INF, INF, f32::NAN];
    assert_same_bits(&inputs, &at_every_level!(&inputs, x => log2(x)), &expected);
}
