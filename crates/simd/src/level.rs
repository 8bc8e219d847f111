//! Choosing a back end at run time.

use std::fmt;

use crate::Portable;
#[cfg(target_arch = "x86_64")]
use crate::{Avx2, Avx512};

/// A back end that this CPU can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level(Backend);

/// The token inside a [`Level`]; [`dispatch!`](crate::dispatch) matches on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// 128 bits.
    Portable(Portable),
    /// 256 bits.
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2),
    /// 512 bits.
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

impl Level {
    /// The level that runs everywhere.
    pub const PORTABLE: Self = Self(Backend::Portable(Portable));

    /// AVX2, if the CPU is x86-64-v3.
    pub fn avx2() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        return Avx2::detect().map(|token| Self(Backend::Avx2(token)));
        #[cfg(not(target_arch = "x86_64"))]
        None
    }

    /// AVX-512, if the CPU is x86-64-v4.
    pub fn avx512() -> Option<Self> {
        #[cfg(target_arch = "x86_64")]
        return Avx512::detect().map(|token| Self(Backend::Avx512(token)));
        #[cfg(not(target_arch = "x86_64"))]
        None
    }

    /// The widest level of this CPU.
    pub fn best() -> Self {
        Self::avx512().or_else(Self::avx2).unwrap_or(Self::PORTABLE)
    }

    /// Every level of this CPU, narrowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        [Some(Self::PORTABLE), Self::avx2(), Self::avx512()].into_iter().flatten()
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Backend::Portable(_) => "portable",
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512(_) => "avx512",
        }
    }

    /// The back end's token.
    #[inline(always)]
    pub fn backend(self) -> Backend {
        self.0
    }
}

impl From<Backend> for Level {
    #[inline(always)]
    fn from(backend: Backend) -> Self {
        Self(backend)
    }
}

impl fmt::Display for Level {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// Evaluates `body` with `s` bound to the level's [`Simd`](crate::Simd) token, in a function that is compiled with
/// that back end's CPU features.
#[macro_export]
macro_rules! dispatch {
    ($level:expr, $s:ident => $body:expr) => {
        $crate::with_token!($level, $s => $crate::outline!($s => $body))
    };
}

/// Evaluates `body` in place, with `s` bound to the level's token. It must go through [`outline!`](crate::outline)
/// to use vectors.
#[macro_export]
macro_rules! with_token {
    ($level:expr, $s:ident => $body:expr) => {
        match $crate::Level::backend($level) {
            $crate::Backend::Portable($s) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::Backend::Avx2($s) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::Backend::Avx512($s) => $body,
        }
    };
}

/// Evaluates `body` in a function of its own, compiled with the CPU features of the token `s`.
#[macro_export]
macro_rules! outline {
    ($s:expr => $body:expr) => {
        $crate::Simd::outline(
            $s,
            #[inline(always)]
            || $body,
        )
    };
}
