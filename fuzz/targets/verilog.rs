//! Structural Verilog, over a fixed library.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| eclor_fuzz::readers::netlists(data, b"// Verilog\n"));
