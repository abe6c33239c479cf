//! DIMACS and QDIMACS, as a problem and as a result.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| eclor_fuzz::readers::formulas(data));
