//! Tools for a graph of AND gates: simulation, patterns, cones and truth tables.

pub mod bits;
pub mod cone;
pub mod cover;
pub mod extract;
pub mod graph;
pub mod patterns;
pub mod simulate;
pub mod ternary;
