//! Sines and cosines of a whole slice.

use super::Angle;
use crate::{Level, Simd, Vector, dispatch, float_mode};

/// Writes the sine and the cosine of each angle, as a shader's `sincos` gives them; see [`Angle`].
///
/// # Panics
/// If the three slices differ in length.
pub fn sincos_slice(level: Level, angles: &[f32], sines: &mut [f32], cosines: &mut [f32]) {
    assert!(
        angles.len() == sines.len() && angles.len() == cosines.len(),
        "sincos got {} angles, but room for {} sines and {} cosines",
        angles.len(),
        sines.len(),
        cosines.len()
    );
    float_mode::flushing(|| dispatch!(level, s => fill(s, angles, sines, cosines)));
}

#[inline(always)]
fn fill<S: Simd>(s: S, angles: &[f32], sines: &mut [f32], cosines: &mut [f32]) {
    let outputs = sines.chunks_exact_mut(S::LANES).zip(cosines.chunks_exact_mut(S::LANES));
    for (angles, (sines, cosines)) in angles.chunks_exact(S::LANES).zip(outputs) {
        let angle = Angle::new(s.load_f32(angles));
        angle.sin().store(sines);
        angle.cos().store(cosines);
    }

    let rest = angles.len() % S::LANES;
    if rest > 0 {
        let start = angles.len() - rest;
        let mut padded = [0.0; 16];
        padded[..rest].copy_from_slice(&angles[start..]);
        let angle = Angle::new(s.load_f32(&padded));
        sines[start..].copy_from_slice(&angle.sin().to_array()[..rest]);
        cosines[start..].copy_from_slice(&angle.cos().to_array()[..rest]);
    }
}
