//! The prover's integration tests, as one binary.

mod cli;
mod programs;
