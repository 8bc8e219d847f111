//! The choice of instruction set.

use std::fmt;
use std::str::FromStr;

use weft3d_simd::Level;

use crate::{Error, Result};

/// An instruction set for the kernels. Every level gives the same bits; only the speed differs.
///
/// ```
/// use weft3d::Simd;
///
/// assert_eq!("avx2".parse(), Ok(Simd::Avx2));
/// assert!(Simd::best().is_available());
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Simd {
    /// 128 bits: SSE2, NEON, or whatever else the target has.
    Portable,
    /// 256 bits, on x86-64-v3.
    Avx2,
    /// 512 bits, on x86-64-v4.
    Avx512,
}

impl Simd {
    const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];

    /// The fastest level that this CPU runs.
    pub fn best() -> Self {
        Self::ALL.into_iter().rfind(|simd| simd.is_available()).unwrap_or(Self::Portable)
    }

    /// Every level that this CPU runs, slowest first.
    pub fn available() -> Vec<Self> {
        Self::ALL.into_iter().filter(|simd| simd.is_available()).collect()
    }

    /// Whether this CPU runs the level.
    pub fn is_available(self) -> bool {
        self.level().is_some()
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        }
    }

    pub(crate) fn level(self) -> Option<Level> {
        match self {
            Self::Portable => Some(Level::PORTABLE),
            Self::Avx2 => Level::avx2(),
            Self::Avx512 => Level::avx512(),
        }
    }
}

impl fmt::Display for Simd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Simd {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.into_iter().find(|simd| simd.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
            Error::argument(format!("{name:?} is no SIMD level; there are {}", Self::ALL.map(Self::name).join(", ")))
        })
    }
}

/// Computes the sine and the cosine of each angle, with the kernel that shaders use, at the best SIMD level.
///
/// The absolute error is at most 1e-6 for every finite float. Infinities and NaN give NaN.
///
/// # Errors
/// The three slices must have the same length.
///
/// ```
/// let (mut sines, mut cosines) = ([0.0; 2], [0.0; 2]);
/// weft3d::sincos(&[0.0, 1e30], &mut sines, &mut cosines)?;
/// assert_eq!((sines[0], cosines[0]), (0.0, 1.0));
/// assert!((f64::from(sines[1]) - f64::from(1e30f32).sin()).abs() <= 1e-6);
/// # Ok::<(), weft3d::Error>(())
/// ```
pub fn sincos(angles: &[f32], sines: &mut [f32], cosines: &mut [f32]) -> Result<()> {
    if angles.len() != sines.len() || angles.len() != cosines.len() {
        let (angles, sines, cosines) = (angles.len(), sines.len(), cosines.len());
        return Err(Error::argument(format!("{angles} angles do not match {sines} sines and {cosines} cosines")));
    }
    weft3d_simd::math::sincos_slice(Level::best(), angles, sines, cosines);
    Ok(())
}
