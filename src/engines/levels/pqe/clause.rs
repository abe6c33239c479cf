//! A clause with its place in the proof.

use eclor_check::logic::{ClauseId, Lit};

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
