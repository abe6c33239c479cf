//! The map of registers, between two fixed netlists.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| eclor_fuzz::readers::map(data));
