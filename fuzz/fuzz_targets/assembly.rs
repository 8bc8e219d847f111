//! Fuzzes [`weft3d_fuzz::assembly`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| weft3d_fuzz::assembly(input));
