//! Explains the points that differ (docs/diagnosis.md). None of it is part of a proof.

mod buses;
mod differences;
mod divergence;
mod namesakes;
mod reduce;
mod testbench;
mod text;
mod vcd;

pub(crate) use differences::Differences;
