//! Partial quantifier elimination: finds an H with ∃W[A ∧ B] ≡ H ∧ ∃W[B], and the proof of it.
//!
//! `search` is the algorithm. It stands on `cdcl` (branching and joins), `repair` and `probe` (the
//! leaves), `oracle` (the clauses of H) and `tree` (the steps). `cnf` runs it on a problem in CNF.

mod cdcl;
mod clause;
pub mod cnf;
mod effort;
mod formula;
mod oracle;
mod order;
mod probe;
mod proof;
mod repair;
mod search;
mod store;
mod tree;

pub(crate) use clause::Clause;
pub use effort::{Effort, Stopped};
pub(crate) use oracle::{Consequence, Consequences};
pub(crate) use proof::Proof;
pub(crate) use search::{Parameters, Solver};
