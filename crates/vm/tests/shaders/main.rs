//! Shaders written as assembly text, run on the scalar interpreter and on the VM at every SIMD level.

mod debugger;
mod harness;
mod joined_samples;
mod limits;
mod opcodes;
mod pitfalls;
mod random;
mod sincos;
mod wild_values;
