//! Fuzzes [`weft3d_fuzz::tokens`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| weft3d_fuzz::tokens(input));
