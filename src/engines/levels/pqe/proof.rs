//! The steps of a certificate in the making, and the numbers that they take.

use eclor_check::format::{Rule, Step};
use eclor_check::logic::ClauseId;

use crate::proof::emit::Emitter;
use crate::proof::sink::StepSink;
use crate::sat::Lemmas;

/// Steps wait here until [`Proof::flush`], so that a cut which is never finished leaves no trace.
/// The search knows a clause by its id among the lemmas, and [`Proof::id`] gives the certificate's.
pub(crate) struct Proof {
    pub lemmas: Lemmas,
    emitter: Emitter,
    steps: Vec<Step>,
    sequents: u32,
}

impl Proof {
    /// `given` is the number of stored clauses that the certificate starts with.
    pub fn new(given: usize) -> Proof {
        let lemmas = Lemmas::new(given);
        Proof { emitter: Emitter::new(&lemmas), lemmas, steps: Vec::new(), sequents: 0 }
    }

    /// The certificate's id for a clause, which is derived now if it has not been yet.
    pub fn id(&mut self, clause: ClauseId) -> ClauseId {
        self.emitter.emit(&self.lemmas, clause, &mut self.steps)
    }

    pub fn push(&mut self, step: Step) {
        self.steps.push(step);
    }

    /// Puts lemmas into the boundary formula.
    pub fn bound(&mut self, clauses: impl IntoIterator<Item = ClauseId>) {
        let ids: Vec<_> = clauses.into_iter().map(|clause| self.id(clause)).collect();
        if !ids.is_empty() {
            self.push(Step::Bound(ids));
        }
    }

    /// Derives a D-sequent, and returns its number.
    pub(super) fn sequent(&mut self, clause: ClauseId, rule: Rule) -> u32 {
        let (number, clause) = (self.sequents, self.id(clause));
        self.sequents += 1;
        self.push(Step::DSequent { number, clause, rule });
        number
    }

    pub fn flush(&mut self, sink: &mut dyn StepSink) {
        self.steps.drain(..).for_each(|step| sink.step(&step));
    }
}
