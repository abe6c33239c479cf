//! Sequential claims through the prover and the checker together.

mod claims;
#[allow(dead_code, reason = "the checker's tests use the rest")]
#[path = "../../../checker/tests/suite/kernel/sequential/model/mod.rs"]
mod model;
mod parallel_case;
mod random_pairs;
mod without_reset;
