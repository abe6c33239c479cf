//! The proof of one question, apart from the whole proof so that any thread can make it.

use eclor_check::logic::ClauseId;

use crate::sat::Lemmas;

/// Lemmas of their own numbering, whose other hints are even ids. `goals` has one for each goal.
pub struct Fragment {
    pub lemmas: Lemmas,
    pub goals: Vec<ClauseId>,
}

impl Fragment {
    /// Adds the lemmas to `target`, with `resolve` giving the id there of each even id, and returns
    /// the ids of the goals.
    pub fn add_to(
        &self,
        target: &mut Lemmas,
        mut resolve: impl FnMut(ClauseId, &mut Lemmas) -> ClauseId,
    ) -> Vec<ClauseId> {
        let (mut ids, mut hints) = (Vec::with_capacity(self.lemmas.len()), Vec::new());
        for own in (0..self.lemmas.len()).map(|position| self.lemmas.id(position)) {
            hints.clear();
            hints.extend(self.lemmas.hints(own).iter().map(|&hint| match self.lemmas.position(hint) {
                Some(position) => ids[position],
                None => resolve(hint, target),
            }));
            ids.push(target.add(self.lemmas.clause(own), &hints));
        }
        self.goals.iter().filter_map(|&goal| Some(ids[self.lemmas.position(goal)?])).collect()
    }

    /// This proof and one of further goals.
    pub fn join(mut self, other: &Fragment) -> Fragment {
        self.goals.extend(other.add_to(&mut self.lemmas, |even, _| even));
        self
    }
}
