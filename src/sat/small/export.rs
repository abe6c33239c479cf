//! Turns a refutation into lemmas: only the learned clauses that it uses, each with the negated
//! assumptions put back. A short one that rests on few literals of level 0 gets those instead, as its
//! *conditions*. It is then *general*: it speaks of the circuits, and not of the question.

use std::ops::Range;

use eclor_check::logic::{ClauseId, Lit, Var};

use super::clauses::{Clause, Exported, Inherited, Link, NO_REASON};
use super::solver::Solver;
use crate::sat::Lemmas;

/// The most literals of a general lemma.
pub const MAX_GENERAL: usize = 7;

struct Export<'a> {
    solver: &'a Solver,
    scratch: Exported,
    goal: &'a [Lit],
    outer: &'a [Var],
    lemmas: &'a mut Lemmas,
}

impl Solver {
    /// After `Unsatisfiable`, derives `goal`, which is the negation of the assumptions. It and the
    /// lemmas are in the caller's variables, and `outer` has one of those for each of the solver's.
    pub fn export(&mut self, goal: &[Lit], outer: &[Var], lemmas: &mut Lemmas) -> ClauseId {
        let mut export = Export { scratch: self.start_export(), solver: self, goal, outer, lemmas };
        let chain = export.final_chain();
        let id = export.conclude(&[], &chain);
        self.exported = export.scratch;
        id
    }

    /// As [`Solver::export`], for each inherited clause with `goal` added.
    pub fn export_inherited(
        &mut self,
        passed_on: &Inherited,
        goal: &[Lit],
        outer: &[Var],
        lemmas: &mut Lemmas,
    ) -> Vec<ClauseId> {
        let mut export = Export { scratch: self.start_export(), solver: self, goal, outer, lemmas };
        let lemma = |&clause: &Clause| {
            let id = export.derive(Link::Clause(clause));
            match export.conditions(clause).is_empty() {
                true => id,
                false => export.conclude(self.lits(clause), &[Link::Clause(clause)]),
            }
        };
        passed_on.0.iter().map(lemma).collect()
    }

    #[deprecated = "use `export_inherited`"]
    pub fn export_legacy(
        &mut self,
        clauses: &Inherited,
        goal: &[Lit],
        outer: &[Var],
        lemmas: &mut Lemmas,
    ) -> Vec<ClauseId> {
        self.export_inherited(clauses, goal, outer, lemmas)
    }

    fn start_export(&mut self) -> Exported {
        let mut scratch = std::mem::take(&mut self.exported);
        scratch.learned.clear();
        scratch.learned.extend((0..self.inherited as u32).map(|number| Some(ClauseId::stored(number))));
        scratch.learned.resize(self.learned.len(), None);
        scratch.general.clear();
        scratch.general.resize(self.learned.len(), None);
        scratch.conditions.clear();
        scratch.roots.clear();
        scratch.roots.resize(self.assigned.len(), None);
        scratch.is_marked.resize(self.assigned.len(), false);
        scratch
    }
}

impl Export<'_> {
    /// The reasons at level 0 that lead to the false clause, and then that.
    fn final_chain(&mut self) -> Vec<Link> {
        let (solver, is_needed, mut chain) = (self.solver, &mut self.scratch.is_marked, Vec::new());
        let mut take = |clause, is_needed: &mut [bool]| {
            chain.push(Link::Clause(clause));
            solver.lits(clause).iter().for_each(|lit| is_needed[lit.var().index()] = true);
        };
        take(solver.refutation.expect("the last answer was unsatisfiable"), is_needed);
        for lit in solver.trail.iter().rev() {
            let reason = solver.assigned[lit.var().index()].reason;
            if is_needed[lit.var().index()] && reason != NO_REASON {
                take(reason, is_needed);
            }
        }
        is_needed.fill(false);
        chain.reverse();
        chain
    }

    /// The lemma of `lits` and the goal, by a chain.
    fn conclude(&mut self, lits: &[Lit], chain: &[Link]) -> ClauseId {
        loop {
            if self.gather(chain).is_some() && self.hint_roots() {
                return self.add(lits, self.goal);
            }
            while let Some(link) = self.scratch.waiting.pop() {
                self.derive(link);
            }
        }
    }

    fn known(&self, link: Link) -> Option<ClauseId> {
        match link {
            Link::Clause(clause) => self.solver.name(clause).map_or_else(|at| self.scratch.learned[at], Some),
            Link::Root(var) => self.scratch.roots[var.index()],
        }
    }

    fn conditions(&self, clause: Clause) -> Range<u32> {
        self.solver.name(clause).err().and_then(|at| self.scratch.general[at].clone()).unwrap_or_default()
    }

    fn derive(&mut self, wanted: Link) -> ClauseId {
        let base = self.scratch.waiting.len();
        self.scratch.waiting.push(wanted);
        loop {
            let link = self.scratch.waiting[self.scratch.waiting.len() - 1];
            match (self.known(link), link) {
                (Some(id), _) => {
                    self.scratch.waiting.pop();
                    if self.scratch.waiting.len() == base {
                        return id;
                    }
                }
                (None, Link::Clause(clause)) => self.attempt_learned(clause),
                (None, Link::Root(var)) => self.attempt_root(var),
            }
        }
    }

    /// Makes the lemma of a learned clause, or else sets what it lacks waiting.
    fn attempt_learned(&mut self, clause: Clause) {
        let solver = self.solver;
        let position = solver.name(clause).expect_err("only learned clauses lack a lemma");
        let start = position.checked_sub(1).map_or(0, |before| solver.learned[before].chain_end);
        let Some(is_general) = self.gather(&solver.chains[start..solver.learned[position].chain_end]) else {
            return;
        };
        let (lits, Exported { rests_on, conditions, general, .. }) = (solver.lits(clause), &mut self.scratch);
        if is_general && lits.len() + rests_on.len() <= MAX_GENERAL {
            let first = conditions.len() as u32;
            conditions.extend_from_slice(rests_on);
            general[position] = Some(first..conditions.len() as u32);
            let false_lit = |var: &Var| self.outer[var.index()].lit() ^ solver.value(*var);
            let conditions: Vec<Lit> = rests_on.iter().map(false_lit).collect();
            self.scratch.learned[position] = Some(self.add(lits, &conditions));
        } else if self.hint_roots() {
            self.scratch.learned[position] = Some(self.add(lits, self.goal));
        }
    }

    /// The same for a variable of level 0.
    fn attempt_root(&mut self, var: Var) {
        let reason = self.solver.assigned[var.index()].reason;
        let others = self.solver.lits(reason).iter().map(|lit| lit.var()).filter(|&other| other != var);
        let chain: Vec<Link> = others.map(Link::Root).chain([Link::Clause(reason)]).collect();
        if self.gather(&chain).is_some() && self.hint_roots() {
            self.scratch.roots[var.index()] = Some(match self.scratch.hints[..] {
                [unit] if chain.len() == 1 => unit,
                _ => self.add(&[var.lit() ^ !self.solver.value(var)], self.goal),
            });
        }
    }

    /// Takes the clauses of a chain as hints, and notes the variables of level 0 that they rest on.
    /// Tells whether all of them are general, unless it has to set one waiting.
    fn gather(&mut self, chain: &[Link]) -> Option<bool> {
        let Exported { learned, general, conditions, rests_on, is_marked, waiting, hints, .. } =
            &mut self.scratch;
        let (depth, mut is_general) = (waiting.len(), true);
        hints.clear();
        rests_on.clear();
        let mut rest_on = |var: Var| {
            if !std::mem::replace(&mut is_marked[var.index()], true) {
                rests_on.push(var);
            }
        };
        for &link in chain {
            match link {
                Link::Root(var) => rest_on(var),
                Link::Clause(clause) => match self.solver.name(clause) {
                    Ok(id) => hints.push(id),
                    Err(at) => {
                        learned[at].map_or_else(|| waiting.push(link), |id| hints.push(id));
                        is_general &= general[at].is_some();
                        general[at]
                            .clone()
                            .into_iter()
                            .flatten()
                            .for_each(|at| rest_on(conditions[at as usize]));
                    }
                },
            }
        }
        rests_on.iter().for_each(|var| is_marked[var.index()] = false);
        (waiting.len() == depth).then_some(is_general)
    }

    /// Puts the lemmas of those variables before the hints, unless it has to set one waiting.
    fn hint_roots(&mut self) -> bool {
        let Exported { roots, rests_on, waiting, hints, .. } = &mut self.scratch;
        let (depth, clauses) = (waiting.len(), hints.len());
        for &var in rests_on.iter().filter(|var| self.solver.assigned[var.index()].reason != NO_REASON) {
            roots[var.index()].map_or_else(|| waiting.push(Link::Root(var)), |id| hints.push(id));
        }
        hints.rotate_left(clauses);
        waiting.len() == depth
    }

    /// Adds the lemma of `lits` and the caller's literals `more`, with the hints at hand.
    fn add(&mut self, lits: &[Lit], more: &[Lit]) -> ClauseId {
        let Exported { clause, hints, .. } = &mut self.scratch;
        clause.clear();
        clause.extend(lits.iter().map(|lit| self.outer[lit.var().index()].lit() ^ lit.is_negated()));
        clause.extend_from_slice(more);
        self.lemmas.add(clause, hints)
    }
}
