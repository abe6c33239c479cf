//! What CaDiCaL answers.

use eclor_check::logic::ClauseId;

/// The answer to a question under assumptions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Satisfiable,
    /// With a clause that is made of negated assumptions, not always all of them.
    Unsatisfiable(ClauseId),
    /// The budget ran out, or the search was stopped.
    Unknown,
}
