//! Fuzzes [`weft3d_fuzz::container`].
#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| weft3d_fuzz::container(input));
