//! Lane operations that only texture filtering needs.

use crate::backend::Registers;

/// The part of a back end that works on packed texels.
pub trait TexelOps: Registers {}

impl TexelOps for crate::Portable {}
#[cfg(target_arch = "x86_64")]
impl TexelOps for crate::Avx2 {}
#[cfg(target_arch = "x86_64")]
impl TexelOps for crate::Avx512 {}
