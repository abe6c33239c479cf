//! Partial quantifier elimination: finds an H with ∃W[A ∧ B] ≡ H ∧ ∃W[B], and the proof of it.
//!
//! `search` is the algorithm. It stands on `cdcl` (branching and joins), `repair` and `probe` (the
//! leaves), `oracle` (the clauses of H) and `tree` (the steps). `cnf` runs it on a problem in CNF.

mod cdcl;
pub mod cnf;
mod formula;
mod oracle;
mod order;
mod probe;
mod proof;
mod repair;
mod search;
mod store;
mod tree;

use eclor_check::logic::{ClauseId, Lit};
pub(crate) use oracle::{Consequence, Consequences};
pub(crate) use proof::Proof;
pub(crate) use search::Solver;

use crate::control::Control;
use crate::sat::Lemmas;

/// A clause, under its id among the lemmas of a [`Proof`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Clause {
    pub id: ClauseId,
    pub lits: Vec<Lit>,
}

impl Clause {
    /// A new lemma with these literals, which include those of the clause `id`.
    pub fn implied_by(id: ClauseId, lits: Vec<Lit>, lemmas: &mut Lemmas) -> Clause {
        Clause { id: lemmas.add(&lits, &[id]), lits }
    }

    /// This clause with some literals more, in rising order.
    pub fn with(self, more: &[Lit], lemmas: &mut Lemmas) -> Clause {
        let mut lits = [&self.lits, more].concat();
        lits.sort_unstable();
        lits.dedup();
        if lits == self.lits { self } else { Clause::implied_by(self.id, lits, lemmas) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameters {
    /// Whether A alone must imply H, as for an interpolant.
    pub from_taken_alone: bool,
    /// Whether a D-sequent is kept and used again. Without it, each is dropped once it is joined.
    pub reuse: bool,
}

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
