//! The proof of one question, apart from the whole proof so that any thread can make it.

use eclor_check::logic::ClauseId;

use crate::sat::Lemmas;

/// Lemmas of their own numbering, whose other hints are even ids. `goals` has one for each goal.
pub struct Fragment {
    pub lemmas: Lemmas,
    pub goals: Vec<ClauseId>,
}
