use std::f32::consts::FRAC_PI_2;
use std::f64::consts::PI;

use weft3d_simd::Level;
use weft3d_simd::math::{Angle, ORDINARY_ANGLE, PRINCIPAL_ANGLE, scalar, sincos_slice};

use crate::{assert_same_bits, at_every_level, floats_around, floats_up_to};

fn sincos(angles: &[f32]) -> (Vec<f32>, Vec<f32>) {
    (at_every_level!(angles, x => Angle::new(x).sin()), at_every_level!(angles, x => Angle::new(x).cos()))
}

fn assert_accurate(angles: &[f32]) {
    let (sines, cosines) = sincos(angles);
    for (i, &angle) in angles.iter().enumerate() {
        let (sin, cos) = f64::from(angle).sin_cos();
        for (actual, exact) in [(sines[i], sin), (cosines[i], cos)] {
            assert!(
                (f64::from(actual) - exact).abs() <= 1e-6 && actual.abs() <= 1.0,
                "{angle:e}: {actual} for {exact}"
            );
        }
    }
}

#[test]
fn error_is_within_the_bound_over_100_pi() {
    assert_accurate(&(-500_000..=500_000).map(|i| (f64::from(i) * PI / 5000.0) as f32).collect::<Vec<_>>());
}

#[test]
fn error_is_within_the_bound_at_every_magnitude() {
    assert_accurate(&floats_up_to(f32::MAX));
}

#[test]
fn error_is_within_the_bound_around_multiples_of_half_pi_and_where_the_reductions_meet() {
    let multiples = (1..5300).map(|k| (f64::from(k) * PI / 2.0) as f32);
    assert_accurate(&multiples.chain([ORDINARY_ANGLE]).flat_map(floats_around).collect::<Vec<_>>());
}

#[test]
fn special_values_follow_the_direct3d_table() {
    let angles = [0.0, -0.0, 1e-40, -1e-40, f32::INFINITY, f32::NEG_INFINITY, f32::NAN];
    let (sines, cosines) = sincos(&angles);
    assert_same_bits(&angles, &sines, &[0.0, -0.0, 0.0, -0.0, f32::NAN, f32::NAN, f32::NAN]);
    assert_same_bits(&angles, &cosines, &[1.0, 1.0, 1.0, 1.0, f32::NAN, f32::NAN, f32::NAN]);
}

#[test]
fn a_huge_neighbour_changes_no_bit() {
    let angles = floats_up_to(ORDINARY_ANGLE);
    let mixed: Vec<f32> = angles.iter().flat_map(|&angle| [angle, 1e30]).collect();
    let (alone, beside) = (sincos(&angles), sincos(&mixed));
    for (alone, beside) in [(alone.0, beside.0), (alone.1, beside.1)] {
        assert_same_bits(&angles, &beside.into_iter().step_by(2).collect::<Vec<_>>(), &alone);
    }
}

#[test]
fn the_unchecked_reduction_gives_the_same_bits() {
    let angles = [floats_up_to(ORDINARY_ANGLE), vec![0.0, -0.0, f32::NAN]].concat();
    let (sines, cosines) = sincos(&angles);
    assert_same_bits(&angles, &at_every_level!(&angles, x => Angle::ordinary(x).sin()), &sines);
    assert_same_bits(&angles, &at_every_level!(&angles, x => Angle::ordinary(x).cos()), &cosines);
}

#[test]
fn reflection_gives_the_same_bits() {
    let mut angles = [floats_up_to(PRINCIPAL_ANGLE), vec![0.0, -0.0, f32::NAN]].concat();
    angles.extend([FRAC_PI_2, 2.0 * FRAC_PI_2, 3.140625].into_iter().flat_map(floats_around));
    let (sines, cosines) = sincos(&angles);
    assert_same_bits(&angles, &at_every_level!(&angles, x => Angle::principal(x).sin()), &sines);
    assert_same_bits(&angles, &at_every_level!(&angles, x => Angle::principal(x).cos()), &cosines);
}

#[test]
fn slices_of_any_length_match_the_one_value_form() {
    for level in Level::available() {
        for length in 0..40 {
            let angles: Vec<f32> = (0..length).map(|i| (-1.7f32).powi(i)).collect();
            let expected: (Vec<f32>, Vec<f32>) = angles.iter().map(|&angle| scalar::sincos(angle)).unzip();
            let mut actual = (vec![9.0; angles.len()], vec![9.0; angles.len()]);
            sincos_slice(level, &angles, &mut actual.0, &mut actual.1);
            assert_eq!(actual, expected);
        }
    }
}

#[test]
#[should_panic(expected = "3 angles, but room for 3 sines and 2 cosines")]
fn slices_of_different_lengths_are_refused() {
    sincos_slice(Level::PORTABLE, &[0.0; 3], &mut [0.0; 3], &mut [0.0; 2]);
}
