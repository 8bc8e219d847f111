//! Fuzzes [`weft3d_fuzz::program`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| weft3d_fuzz::program(input));
