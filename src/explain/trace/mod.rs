//! Explains a sequential difference by its run from power-up (docs/sequential.md). None of it is part of
//! a proof.

mod registers;
mod run;
mod signals;
mod svg;
mod testbench;
mod text;
mod vcd;

pub(crate) use run::Trace;
