//! From bytes to modules: a reader for each format (spec/circuits.md). None merges or simplifies gates.

mod aiger;
mod bench;
mod blif;
pub mod dimacs;
pub mod gates;
mod liberty;
pub mod library;
pub mod limits;
pub mod map;
pub mod module;
pub mod names;
pub mod netlist;
pub mod source;
pub mod verilog;
pub mod yosys;
