//! The miter and its refutation in the formats of SAT solvers, and a sequential claim in that of model
//! checkers, for tools that others wrote.

pub mod aiger;
pub mod cnf;
mod refutation;
pub mod safety;

pub use refutation::Refutation;
