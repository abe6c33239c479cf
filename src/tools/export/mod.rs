//! The miter and its refutation in the formats of SAT solvers, for checkers that others wrote.

pub mod cnf;
mod refutation;

pub use refutation::Refutation;
