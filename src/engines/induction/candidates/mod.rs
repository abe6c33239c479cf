//! Candidates for the boundary formula at the register cut: the strongest relations that no sample refutes.
//!
//! A sample is a state that is reachable, or that follows one in which all candidates hold. Either kind
//! satisfies every inductive formula that the candidates imply, so none of those is lost.

mod classes;
mod codes;
mod definitions;
mod formula;
mod gates;
mod partners;
mod samples;
mod set;
mod structure;
mod support;
mod table;
mod without_reset;
mod words;

pub use formula::{Fact, Formula};
pub use samples::Sample;
pub use set::Candidates;
