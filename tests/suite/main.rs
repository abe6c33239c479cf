//! The prover's integration tests, as one binary.

mod certificates;
mod cli;
mod paper;
mod programs;
