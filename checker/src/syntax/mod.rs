//! From bytes to modules: a reader for each format (spec/circuits.md). None merges or simplifies gates.

mod aiger;
mod bench;
mod blif;
pub mod constant;
pub mod dimacs;
pub mod gates;
mod liberty;
pub mod library;
pub mod limits;
mod list;
pub mod map;
pub mod module;
pub mod names;
pub mod netlist;
mod opener;
pub mod source;
pub mod verilog;
pub mod yosys;
