//! A window that is too hard for the small solver goes to CaDiCaL.

use eclor_check::logic::{ClauseId, Lit, Var};

use super::{Failure, LOADED, Question, Window};
use crate::sat::{Answer, Cadical};

/// CaDiCaL counts conflicts, each of which stands for this much work.
const CONFLICT_TICKS: u64 = 150;

impl Window {
    /// As [`Window::refute`], by CaDiCaL, which gets the window as it is and more when it finds a model.
    pub(super) fn refute_hard(
        &mut self,
        question: &Question,
        hard: &mut Hard,
        goal: &[Lit],
        assumptions: &[Lit],
    ) -> Result<ClauseId, Failure> {
        loop {
            hard.has.resize(self.outer.len(), false);
            for index in (0..self.outer.len()).filter(|&index| self.flags[index] & LOADED != 0) {
                if !std::mem::replace(&mut hard.has[index], true) {
                    question.graph.clauses(self.outer[index], |id, lits| hard.solver.add_clause(id, lits));
                }
            }
            let before = hard.solver.conflicts();
            let conflicts = u32::try_from((question.budget / CONFLICT_TICKS).saturating_sub(before)).ok();
            let answer = hard.solver.solve(assumptions, conflicts, &mut self.lemmas);
            self.solver.ticks += (hard.solver.conflicts() - before) * CONFLICT_TICKS;
            match answer {
                Answer::Unsatisfiable(core) => return Ok(self.lemmas.add(goal, &[core])),
                Answer::Unknown => return Err(Failure::OutOfBudget),
                Answer::Satisfiable if self.is_whole(question.graph) => {
                    let value = |&var: &Var| {
                        Some((question.graph.miter.input_index(var)? as u32, hard.solver.value(var.lit())))
                    };
                    return Err(Failure::Counterexample(self.outer.iter().filter_map(value).collect()));
                }
                Answer::Satisfiable => self.grow(question, 4 * self.loaded),
            }
        }
    }
}

pub(super) struct Hard {
    solver: Cadical,
    /// For each of the window's variables, whether the solver has its clauses.
    has: Vec<bool>,
}

impl Hard {
    pub fn new(question: &Question) -> Hard {
        Hard { solver: Cadical::new(question.control), has: Vec::new() }
    }
}
