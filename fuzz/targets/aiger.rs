//! AIGER, text and binary.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| eclor_fuzz::readers::netlists(data, b""));
