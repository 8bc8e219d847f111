//! `sincos`, `exp2`, `log2` and roots against `f64`, at every SIMD level.

mod exponential;
mod root;
mod sincos;

/// Applies a vector expression to each of `inputs` at every level, checks that the levels agree, and gives the results.
macro_rules! at_every_level {
    ($inputs:expr, $x:ident => $body:expr) => {{
        use weft3d_simd::{F32, Level, Simd, Vector, dispatch, float_mode};

        #[inline(always)]
        fn apply<S: Simd>(s: S, values: &mut [f32]) {
            for vector in values.chunks_exact_mut(S::LANES) {
                let $x: F32<S> = s.load_f32(vector);
                $body.store(vector);
            }
        }
        let inputs: &[f32] = $inputs;
        let run = |level| {
            let mut values = inputs.to_vec();
            values.resize(inputs.len().next_multiple_of(16), 0.0);
            float_mode::flushing(|| dispatch!(level, s => apply(s, &mut values)));
            values.truncate(inputs.len());
            values
        };
        let portable = run(Level::PORTABLE);
        Level::available().skip(1).for_each(|level| crate::assert_same_bits(inputs, &run(level), &portable));
        portable
    }};
}
pub(crate) use at_every_level;

/// Any NaN equals any other.
#[track_caller]
fn assert_same_bits(inputs: &[f32], actual: &[f32], expected: &[f32]) {
    assert_eq!(actual.len(), expected.len());
    for ((input, a), b) in inputs.iter().zip(actual).zip(expected) {
        assert!(a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan()), "{input:e} gives {a:e}, not {b:e}");
    }
}

/// About a million floats of both signs, spread evenly over the bit patterns up to `limit`.
fn floats_up_to(limit: f32) -> Vec<f32> {
    (0..=limit.to_bits()).rev().step_by(4093).map(f32::from_bits).flat_map(|x| [x, -x]).collect()
}

/// The 64 floats on either side of `centre`, and their negatives.
fn floats_around(centre: f32) -> impl Iterator<Item = f32> {
    (centre.to_bits() - 64..=centre.to_bits() + 64).map(f32::from_bits).flat_map(|x| [x, -x])
}
