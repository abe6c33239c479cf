//! The solver's state: its variables, its clauses, the trail and unit propagation.

use eclor_check::logic::{ClauseId, Lit, Var};

use super::clauses::{Analysis, BINARY, Clause, Exported, HEADER, LEARNED, Learned, Link, NO_REASON, Watch};
use super::queue::Queue;

#[derive(Clone, Copy)]
pub(super) struct Assigned {
    pub(super) level: u32,
    pub(super) reason: Clause,
}

/// What restarts and reductions go by.
#[derive(Default)]
pub(super) struct Pace {
    pub(super) fast_glue: f32,
    pub(super) slow_glue: f32,
    /// The conflicts at the last reduction.
    pub(super) reduced: usize,
}

/// Variables count from 0 and are the solver's own. Clauses are named by even ids.
#[derive(Default)]
pub struct Solver {
    /// For each literal: 1 if true, -1 if false, 0 if open.
    pub(super) values: Vec<i8>,
    pub(super) assigned: Vec<Assigned>,
    pub(super) phases: Vec<bool>,
    pub(super) queue: Queue,
    pub(super) watches: Vec<Vec<Watch>>,
    pub(super) arena: Vec<Lit>,
    pub(super) units: Vec<Clause>,
    pub(super) trail: Vec<Lit>,
    /// Where each level above 0 starts on the trail.
    pub(super) levels: Vec<usize>,
    pub(super) propagated: usize,
    /// A clause that is false at level 0.
    pub(super) refutation: Option<Clause>,
    pub(super) learned: Vec<Learned>,
    /// How many of those came from the solver that this one is a fork of.
    pub(super) inherited: usize,
    pub(super) pace: Pace,
    pub(super) chains: Vec<Link>,
    pub(super) analysis: Analysis,
    pub(super) exported: Exported,
    /// Assignments made so far: a measure of work that does not depend on the clock.
    pub ticks: u64,
}

impl Solver {
    /// Forgets every variable and clause.
    pub fn clear(&mut self) {
        self.watches[..self.values.len()].iter_mut().for_each(Vec::clear);
        self.values.clear();
        self.assigned.clear();
        self.phases.clear();
        self.queue.clear();
        self.arena.clear();
        self.units.clear();
        self.trail.clear();
        self.levels.clear();
        self.propagated = 0;
        self.refutation = None;
        self.learned.clear();
        self.chains.clear();
    }

    /// A new variable, which is tried at `phase` first.
    #[inline]
    pub fn add_var(&mut self, phase: bool) -> Var {
        let var = Var(self.assigned.len() as u32);
        self.values.extend([0, 0]);
        self.assigned.push(Assigned { level: 0, reason: NO_REASON });
        self.phases.push(phase);
        self.queue.add();
        if self.watches.len() < self.values.len() {
            self.watches.resize_with(2 * self.values.len(), Vec::new);
        }
        var
    }

    /// Adds a clause of one literal or more, with no variable twice. The solver is at level 0.
    #[inline]
    pub fn add_clause(&mut self, name: ClauseId, lits: &[Lit]) {
        debug_assert!(self.levels.is_empty() && name.0 & 1 == 0);
        self.insert(name.0, lits, 0);
    }

    #[inline]
    pub(super) fn insert(&mut self, name: u32, lits: &[Lit], flags: u32) -> Clause {
        let clause = self.allocate(name, lits);
        let stored = &mut self.arena[clause as usize + HEADER..];
        let mut open = 0;
        for position in 0..stored.len() {
            if self.values[stored[position].index()] >= 0 {
                stored.swap(open, position);
                open += 1;
            }
        }
        let first = stored[0];
        if lits.len() == 1 {
            self.units.push(clause);
        } else {
            self.watch(clause, flags);
        }
        if open <= 1 {
            self.imply_at_root(first, clause);
        }
        clause
    }

    /// Starts a question: drops what was learned under the last assumptions, and takes new ones,
    /// which are of distinct variables.
    pub fn assume(&mut self, assumptions: &[Lit]) {
        self.undo(0);
        self.levels.clear();
        for learned in self.learned.drain(..).filter(|learned| learned.is_watched) {
            let start = learned.clause as usize + HEADER;
            for lit in &self.arena[start..start + 2] {
                self.watches[lit.index()].retain(|watch| watch.tagged & LEARNED == 0);
            }
        }
        self.chains.clear();
        (self.refutation, self.pace) = (None, Pace::default());
        for &lit in assumptions {
            self.assign(lit, NO_REASON);
        }
        for position in 0..self.units.len() {
            let unit = self.units[position];
            self.imply_at_root(self.lits(unit)[0], unit);
        }
    }

    /// The name that a clause was added under, or else its position among the learned ones.
    pub(super) fn name(&self, clause: Clause) -> Result<ClauseId, usize> {
        let name = self.arena[clause as usize + 1].0;
        if name & 1 == 0 { Ok(ClauseId(name)) } else { Err(name as usize >> 1) }
    }

    /// The conflicts of this question so far.
    pub fn conflicts(&self) -> usize {
        self.learned.len() - self.inherited
    }

    /// About the memory that it takes. Watches take as much as their clauses do.
    pub(crate) fn bytes(&self) -> usize {
        2 * size_of_val(&self.arena[..]) + size_of_val(&self.chains[..]) + 128 * self.assigned.len()
    }

    /// How many given clauses its lemmas have.
    pub fn inherited(&self) -> usize {
        self.inherited
    }

    /// The literal at a place among those that follow at level 0, unless those are refuted.
    pub fn implied(&mut self, place: usize) -> Option<Lit> {
        if place == self.trail.len() && self.refutation.is_none() {
            self.refutation = self.propagate();
        }
        self.trail.get(place).copied().filter(|_| self.refutation.is_none())
    }

    /// The value of a variable in the model.
    pub fn value(&self, var: Var) -> bool {
        self.values[var.lit().index()] > 0
    }

    pub fn set_phase(&mut self, var: Var, phase: bool) {
        self.phases[var.index()] = phase;
    }

    /// Goes back to level 0.
    pub fn rewind(&mut self) {
        self.backtrack(0);
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        if let Some(&start) = self.levels.get(level) {
            self.undo(start);
            self.levels.truncate(level);
        }
    }

    pub(super) fn undo(&mut self, length: usize) {
        self.ticks += (self.trail.len() - length) as u64;
        for lit in self.trail.drain(length..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
            self.phases[lit.var().index()] = !lit.is_negated();
            self.queue.reopen(lit.var());
        }
        self.propagated = self.propagated.min(length);
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Clause) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.assigned[lit.var().index()] = Assigned { level: self.levels.len() as u32, reason };
        self.trail.push(lit);
    }

    pub(super) fn imply_at_root(&mut self, lit: Lit, reason: Clause) {
        match self.values[lit.index()] {
            0 => self.assign(lit, reason),
            -1 => self.refutation = self.refutation.or(Some(reason)),
            _ => {}
        }
    }

    #[inline]
    pub(super) fn allocate(&mut self, name: u32, lits: &[Lit]) -> Clause {
        let clause = self.arena.len() as Clause;
        self.arena.extend([Lit(lits.len() as u32), Lit(name)]);
        self.arena.extend_from_slice(lits);
        clause
    }

    #[inline]
    pub(super) fn lits(&self, clause: Clause) -> &[Lit] {
        let start = clause as usize + HEADER;
        &self.arena[start..start + self.arena[clause as usize].index()]
    }

    #[inline]
    pub(super) fn watch(&mut self, clause: Clause, flags: u32) {
        let lits = self.lits(clause);
        let (first, second) = (lits[0], lits[1]);
        let tagged = clause << 2 | flags | if lits.len() == 2 { BINARY } else { 0 };
        self.watches[first.index()].push(Watch { blocker: second, tagged });
        self.watches[second.index()].push(Watch { blocker: first, tagged });
    }

    /// Unit propagation with two watched literals. Returns a false clause, if it meets one.
    pub(super) fn propagate(&mut self) -> Option<Clause> {
        let mut conflict = None;
        while conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = !self.trail[self.propagated];
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
            let (mut kept, mut next) = (0, 0);
            while next < watches.len() {
                let mut watch = watches[next];
                next += 1;
                let mut value = self.values[watch.blocker.index()];
                let clause = watch.tagged >> 2;
                if value <= 0 && watch.tagged & BINARY == 0 {
                    let start = clause as usize + HEADER;
                    let length = self.arena[clause as usize].index();
                    let lits = &mut self.arena[start..start + length];
                    watch.blocker = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
                    value = self.values[watch.blocker.index()];
                    if value <= 0
                        && let Some(offset) = lits[2..].iter().position(|lit| self.values[lit.index()] >= 0)
                    {
                        let replacement = std::mem::replace(&mut lits[2 + offset], falsified);
                        (lits[0], lits[1]) = (watch.blocker, replacement);
                        self.watches[replacement.index()].push(watch);
                        continue;
                    }
                }
                watches[kept] = watch;
                kept += 1;
                if value == 0 {
                    self.assign(watch.blocker, clause);
                } else if value < 0 {
                    conflict = Some(clause);
                    break;
                }
            }
            if kept < next {
                watches.drain(kept..next);
            }
            self.watches[falsified.index()] = watches;
        }
        conflict
    }
}
