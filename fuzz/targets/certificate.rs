//! The bytes of a certificate.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| eclor_fuzz::certificates::decode(data));
