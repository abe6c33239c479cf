//! The prover's integration tests, as one binary.

mod arithmetic;
mod certificates;
mod cli;
mod corpus;
mod cost;
mod docs;
mod layout;
mod model;
mod paper;
mod programs;
mod random_pairs;
mod release;
mod rtl;
mod scale;
mod selects;
mod sequential;
mod solvers;
mod tapeout;
