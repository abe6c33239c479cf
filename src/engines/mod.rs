//! The searches for relations, and the scheduler that shares the work among them.

mod algebra;
pub mod engine;
mod free_values;
pub mod induction;
pub mod levels;
pub mod schedule;
mod sweep;
