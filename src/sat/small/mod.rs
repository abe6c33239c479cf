//! A small CDCL solver for the many small questions of a sweep.
//!
//! Setting up must cost next to nothing, so one solver is cleared and filled again for each subcircuit,
//! and keeps its memory. A subcircuit can grow between calls. The assumptions of a question stand at
//! level 0, which keeps learned clauses short; they come back into the lemmas when a refutation is
//! exported, and only then does a proof cost more than a list of reasons.

mod analyze;
mod clauses;
mod core;
mod export;
mod fork;
mod queue;
mod search;
mod solver;

pub use clauses::{Inherited, Inherited as Legacy};
pub use export::MAX_GENERAL;
pub use search::Status;
pub use solver::Solver;
