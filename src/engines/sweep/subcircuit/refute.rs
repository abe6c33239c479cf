//! Refutes the negation of one goal, and grows the subcircuit at each model.

use eclor_check::logic::{Lit, Var};

use super::state::{Failure, Question, Subcircuit};
use crate::proof::cells::CellClause;
use crate::sat::small::Status;
use crate::tuning::Tuning;

/// How far the refutation of one clause has come.
pub(super) enum Outcome {
    Refuted,
    Paused,
    Failed(Failure),
}

impl Subcircuit {
    /// Whether the last question came to need a large subcircuit.
    fn is_large(&self) -> bool {
        self.loaded > Tuning::LARGE_SUBCIRCUIT
    }

    /// The negation of a clause, in the solver's variables.
    pub(super) fn assumptions<T: FromIterator<Lit>>(&self, clause: &[Lit]) -> T {
        clause.iter().filter(|&&lit| lit != Lit::FALSE).map(|&lit| !self.inner(lit)).collect()
    }

    /// Refutes the solver's assumptions, which contradict `goal`, in a subcircuit that grows for as long as it has a
    /// model. The ticks may reach `limit`. It pauses at `pause`, or after so many `conflicts`.
    pub(super) fn refute(
        &mut self,
        question: &Question,
        goal: &[Lit],
        limit: u64,
        pause: u64,
        conflicts: usize,
    ) -> Outcome {
        let assumptions: CellClause = self.assumptions(goal);
        loop {
            // A model of a large subcircuit can be much harder to find than the proof that lies a little further.
            let is_hurried = self.is_large()
                && (self.loaded as u64) * 32 < limit.saturating_sub(self.solver.ticks)
                && !self.is_whole(question.graph);
            let status = match is_hurried {
                true => self.solver.solve(
                    self.solver.ticks + 3 * self.loaded as u64,
                    usize::MAX,
                    question.control,
                ),
                false => self.solver.solve(pause, conflicts, question.control),
            };
            match status {
                Status::Unknown if is_hurried && !question.control.is_stopped() => {
                    self.grow(question, 3 * self.loaded);
                    continue;
                }
                Status::Unsatisfiable => return Outcome::Refuted,
                Status::Unknown => return Outcome::Paused,
                Status::Satisfiable => {}
            }
            let (before, affordable) =
                (self.loaded, (limit.saturating_sub(self.solver.ticks) / (Tuning::LOAD_TICKS + 2)) as usize);
            // A model mostly shows one gate that the proof lacks, so larger steps would load little of use.
            let (most, step) = (before + affordable, before / 12 + Tuning::MIN_GROWTH);
            if self.justify(question, &assumptions, (before + step).min(most)) {
                let value = |&var: &Var| {
                    Some((
                        question.graph.miter.input_index(self.outer[var.index()])? as u32,
                        self.model[var.index()].value,
                    ))
                };
                return Outcome::Failed(Failure::Counterexample(
                    self.needed.iter().filter_map(value).collect(),
                ));
            } else if affordable < before / 4 + 1 {
                return Outcome::Failed(Failure::OutOfBudget);
            }
            self.follow_implied(question, (self.loaded + 2 * before + Tuning::SMALL_SUBCIRCUIT).min(most));
            if self.solver.implied(0).is_none() {
                continue;
            }
            self.reveal(question);
            self.converge(question, step / 2, most);
            let size = if before < Tuning::SMALL_SUBCIRCUIT { 3 * before + 8 } else { before + before / 4 };
            self.grow(question, size.min(most));
        }
    }
}
