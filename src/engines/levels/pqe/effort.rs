//! What a search has done, and that it was stopped.

use crate::control::Control;

/// What the search did, whether or not the certificate came to need it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effort {
    /// The trivial cases and the repairs.
    pub leaves: u64,
    /// The branches that ended, each in a chain of joins.
    pub conflicts: u64,
}

impl std::ops::AddAssign for Effort {
    fn add_assign(&mut self, other: Effort) {
        self.leaves += other.leaves;
        self.conflicts += other.conflicts;
    }
}

/// The search was told to stop before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

impl Stopped {
    pub(crate) fn check(control: &Control) -> Result<(), Stopped> {
        if control.is_stopped() { Err(Stopped) } else { Ok(()) }
    }
}
