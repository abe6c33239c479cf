//! Splits a question in two: the variable to split on, and a solver for each part.

use eclor_check::logic::{ClauseId, Lit, Var};

use super::clauses::{Clause, HEADER, Inherited, LEARNED, Learned, NO_REASON};
use super::solver::Solver;
use crate::tuning::Tuning;

impl Solver {
    #[deprecated = "use `inheritable`"]
    pub fn legacy(&self) -> Inherited {
        self.inheritable()
    }

    /// An open variable that many conflicts have met, and that implies much with either value. The
    /// solver is at level 0 and has propagated.
    pub fn split_variable(&mut self) -> Option<Var> {
        let mut open: Vec<Var> = (0..self.assigned.len() as u32)
            .map(Var)
            .filter(|var| self.values[var.lit().index()] == 0)
            .collect();
        open.sort_by_key(|&var| std::cmp::Reverse(self.queue.conflicts(var)));
        open.truncate(Tuning::SPLIT_CANDIDATES);
        let phases = self.phases.clone();
        let best = open.into_iter().rev().max_by_key(|&var| {
            let [one, zero] = [var.lit(), !var.lit()].map(|lit| self.look_ahead(lit));
            (u64::from(self.queue.conflicts(var)) + 1) * one * zero
        });
        self.phases = phases;
        best
    }

    /// How many assignments follow from one.
    fn look_ahead(&mut self, lit: Lit) -> u64 {
        let before = self.trail.len();
        self.levels.push(before);
        self.assign(lit, NO_REASON);
        let count = if self.propagate().is_some() { self.assigned.len() } else { self.trail.len() - before };
        self.rewind();
        count.min(1 << 14) as u64
    }

    /// The reasons of level 0, and the good clauses that are still open.
    pub fn inheritable(&self) -> Inherited {
        let reasons = self.trail.iter().map(|lit| self.assigned[lit.var().index()].reason);
        let reasons = reasons.filter(|&reason| reason != NO_REASON && self.name(reason).is_err());
        let good = self.learned.iter().filter(|it| it.is_watched && it.glue <= Tuning::INHERITED_GLUE);
        let open = good.map(|it| it.clause).filter(|&clause| !self.is_satisfied(self.lits(clause)));
        Inherited(reasons.chain(open).collect())
    }

    /// A solver for one question only, with the same variables and the clauses that `assumptions` leave
    /// open. With inherited clauses they must include this solver's. Its lemmas take that as their given clauses.
    pub fn fork(&self, assumptions: &[Lit], passed_on: Option<&Inherited>) -> Solver {
        let passed_on = passed_on.map_or(&[][..], |passed_on| &passed_on.0);
        let mut part = Solver {
            values: vec![0; self.values.len()],
            assigned: self.assigned.clone(),
            phases: self.phases.clone(),
            queue: self.queue.fork(),
            watches: self.watches[..self.values.len()]
                .iter()
                .map(|it| Vec::with_capacity(it.len()))
                .collect(),
            inherited: passed_on.len(),
            ticks: self.assigned.len() as u64,
            ..Solver::default()
        };
        assumptions.iter().for_each(|&lit| part.assign(lit, NO_REASON));
        for (position, &from) in (0..).zip(passed_on) {
            let (lits, glue) = (self.lits(from), self.name(from).err().map_or(0, |at| self.learned[at].glue));
            let clause = part.insert(position << 1 | 1, lits, LEARNED);
            part.learned.push(Learned {
                clause,
                chain_end: 0,
                glue,
                is_watched: lits.len() > 1,
                is_used: false,
            });
        }
        for (name, lits) in self.added() {
            if !part.is_satisfied(lits) {
                part.add_clause(name, lits);
                part.refutation = part.refutation.or_else(|| part.propagate());
            }
        }
        part
    }

    fn is_satisfied(&self, lits: &[Lit]) -> bool {
        lits.iter().any(|lit| self.values[lit.index()] > 0)
    }

    /// The clauses that are not learned.
    fn added(&self) -> impl Iterator<Item = (ClauseId, &[Lit])> {
        let next = |&clause: &Clause| Some(clause + (HEADER + self.lits(clause).len()) as u32);
        std::iter::successors(Some(0), move |clause| {
            next(clause).filter(|&at| (at as usize) < self.arena.len())
        })
        .take(self.arena.len())
        .filter_map(|clause| Some((self.name(clause).ok()?, self.lits(clause))))
    }
}
