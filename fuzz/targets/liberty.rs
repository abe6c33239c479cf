//! Liberty, under a fixed netlist.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| eclor_fuzz::readers::library(data));
