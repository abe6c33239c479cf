//! A file list, and the files that it and their includes ask for.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| eclor_fuzz::readers::project(data));
