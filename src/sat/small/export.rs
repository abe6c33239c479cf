//! Turns a refutation into lemmas: only the learned clauses that it uses, each with the negated
//! assumptions put back.

use eclor_check::logic::{ClauseId, Lit, Var};

use super::{Clause, Link, NO_REASON, Solver};
use crate::sat::Lemmas;

#[derive(Default)]
pub(super) struct Scratch {
    /// The lemma of each learned clause, and of each variable of level 0, once it has one.
    learned: Vec<Option<ClauseId>>,
    roots: Vec<Option<ClauseId>>,
    is_needed: Vec<bool>,
    reasons: Vec<Clause>,
    waiting: Vec<Link>,
    clause: Vec<Lit>,
    hints: Vec<ClauseId>,
    conclusion: Vec<ClauseId>,
}

struct Export<'a> {
    solver: &'a Solver,
    scratch: &'a mut Scratch,
    goal: &'a [Lit],
    outer: &'a [Var],
    lemmas: &'a mut Lemmas,
}

impl Solver {
    /// After `Unsatisfiable`, derives `goal`, which is the negation of the assumptions. It and the
    /// lemmas are in the caller's variables, and `outer` has one of those for each of the solver's.
    pub fn export(&mut self, goal: &[Lit], outer: &[Var], lemmas: &mut Lemmas) -> ClauseId {
        let mut scratch = std::mem::take(&mut self.exported);
        for (table, length) in [(&mut scratch.learned, self.learned.len()), (&mut scratch.roots, outer.len())]
        {
            table.clear();
            table.resize(length, None);
        }
        self.collect_reasons(&mut scratch);
        let mut export = Export { solver: self, scratch: &mut scratch, goal, outer, lemmas };
        while let Some(reason) = export.scratch.reasons.pop() {
            let id = export.derive(Link::Clause(reason));
            export.scratch.conclusion.push(id);
        }
        let id = lemmas.add(goal, &scratch.conclusion);
        scratch.conclusion.clear();
        self.exported = scratch;
        id
    }

    /// The false clause and the reasons at level 0 that lead to it, last first.
    fn collect_reasons(&self, scratch: &mut Scratch) {
        let Scratch { is_needed, reasons, .. } = scratch;
        is_needed.clear();
        is_needed.resize(self.assigned.len(), false);
        let conflict = self.refutation.expect("the last answer was unsatisfiable");
        let mut take = |clause, is_needed: &mut [bool]| {
            reasons.push(clause);
            self.lits(clause).iter().for_each(|lit| is_needed[lit.var().index()] = true);
        };
        take(conflict, is_needed);
        for lit in self.trail.iter().rev() {
            let reason = self.assigned[lit.var().index()].reason;
            if is_needed[lit.var().index()] && reason != NO_REASON {
                take(reason, is_needed);
            }
        }
    }

    /// The name that a clause was added under, or else its position among the learned ones.
    fn name(&self, clause: Clause) -> Result<ClauseId, usize> {
        let name = self.arena[clause as usize + 1].0;
        if name & 1 == 0 { Ok(ClauseId(name)) } else { Err(name as usize >> 1) }
    }
}

impl Export<'_> {
    fn known(&self, link: Link) -> Option<ClauseId> {
        match link {
            Link::Clause(clause) => self.solver.name(clause).map_or_else(|at| self.scratch.learned[at], Some),
            Link::Root(var) => {
                let reason = self.solver.assigned[var.index()].reason;
                let is_unit = self.solver.lits(reason).len() == 1;
                self.scratch.roots[var.index()]
                    .or_else(|| self.known(Link::Clause(reason)).filter(|_| is_unit))
            }
        }
    }

    fn derive(&mut self, wanted: Link) -> ClauseId {
        loop {
            let link = self.scratch.waiting.last().copied().unwrap_or(wanted);
            match self.known(link) {
                Some(id) if self.scratch.waiting.pop().is_none() => return id,
                Some(_) => {}
                None => self.attempt(link),
            }
        }
    }

    /// Makes the lemma of `link`, or else sets what it lacks waiting.
    fn attempt(&mut self, link: Link) {
        let (solver, depth) = (self.solver, self.scratch.waiting.len());
        self.scratch.hints.clear();
        let unit;
        let lits = match link {
            Link::Clause(clause) => {
                let position = solver.name(clause).expect_err("only learned clauses lack a lemma");
                let start = position.checked_sub(1).map_or(0, |before| solver.learned[before].chain_end);
                solver.chains[start..solver.learned[position].chain_end]
                    .iter()
                    .for_each(|&link| self.hint(link));
                solver.lits(clause)
            }
            Link::Root(var) => {
                let reason = solver.assigned[var.index()].reason;
                for other in solver.lits(reason).iter().map(|lit| lit.var()) {
                    if other != var && solver.assigned[other.index()].reason != NO_REASON {
                        self.hint(Link::Root(other));
                    }
                }
                self.hint(Link::Clause(reason));
                unit = [var.lit() ^ !solver.value(var)];
                &unit
            }
        };
        if self.scratch.waiting.len() > depth {
            return;
        }
        let Scratch { clause, hints, learned, roots, .. } = &mut *self.scratch;
        clause.clear();
        clause.extend(lits.iter().map(|lit| self.outer[lit.var().index()].lit() ^ lit.is_negated()));
        clause.extend_from_slice(self.goal);
        let id = Some(self.lemmas.add(clause, hints));
        match link {
            Link::Clause(clause) => learned[solver.name(clause).err().unwrap_or_default()] = id,
            Link::Root(var) => roots[var.index()] = id,
        }
    }

    fn hint(&mut self, link: Link) {
        match self.known(link) {
            Some(id) => self.scratch.hints.push(id),
            None => self.scratch.waiting.push(link),
        }
    }
}
