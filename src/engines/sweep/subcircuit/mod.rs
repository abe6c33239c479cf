//! Proves clauses about a gate in a subcircuit: as little of the logic below as will do.
//!
//! The subcircuit starts where the two sides of the question meet again, and grows each time that the
//! solver finds a model. A model counts as a counterexample only once it rests on inputs alone.

mod growth;
mod justify;
mod parts;
mod prove;
mod refute;
mod state;
mod suspended;

pub use state::{Failure, Question, Subcircuit};
pub use suspended::Suspended;
