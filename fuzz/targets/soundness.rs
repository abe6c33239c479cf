//! Steps, offered for a small problem or for one that differs from it.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| eclor_fuzz::soundness::offer(data));
