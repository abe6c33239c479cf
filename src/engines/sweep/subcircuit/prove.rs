//! Answers a question: goal by goal while that is easy, and then in parts.

use eclor_check::logic::Lit;

use super::parts::Parts;
use super::refute::Outcome;
use super::state::{Failure, Question, Subcircuit};
use super::suspended::Suspended;
use crate::proof::cells::CellClause;
use crate::proof::fragment::Fragment;
use crate::tuning::Tuning;

impl Subcircuit {
    /// Derives every goal of the question.
    pub fn prove(&mut self, question: &Question, suspended: &Suspended) -> Result<Fragment, Failure> {
        if let Some(parts) = suspended.take(question) {
            return self.run(question, parts, question.budget, suspended);
        }
        let start = self.solver.ticks;
        self.open(question);
        let (limit, mut goals) = (start + question.budget, Vec::new());
        for goal in question.goals {
            if goal.contains(&Lit::TRUE) {
                goals.push(self.lemmas.add(goal, &[]));
                continue;
            }
            self.solver.assume(&self.assumptions::<CellClause>(goal));
            match self.refute(question, goal, limit, limit, Tuning::PLAIN_CONFLICTS) {
                Outcome::Refuted => goals.push(self.solver.export(goal, &self.outer, &mut self.lemmas)),
                Outcome::Failed(failure) => return Err(failure),
                Outcome::Paused if self.solver.ticks >= limit => return Err(Failure::OutOfBudget),
                Outcome::Paused => {
                    let spent = self.take_ticks();
                    let parts = Parts::new(question, self, &goals);
                    self.solver.ticks = spent;
                    return self.run(question, parts, limit - spent, suspended);
                }
            }
        }
        Ok(Fragment { lemmas: self.lemmas.clone(), goals })
    }

    /// Gives the parts of a question `budget` more ticks.
    fn run(
        &mut self,
        question: &Question,
        mut parts: Parts,
        budget: u64,
        suspended: &Suspended,
    ) -> Result<Fragment, Failure> {
        let before = parts.ticks;
        let answer = parts.run(question, before + budget);
        self.solver.ticks += parts.ticks - before;
        if matches!(answer, Err(Failure::OutOfBudget)) {
            suspended.keep(question, parts);
        }
        answer
    }
}
