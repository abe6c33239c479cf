//! A small CDCL solver for the many small questions of a sweep.
//!
//! Setting up must cost next to nothing, so one solver is cleared and filled again for each subcircuit,
//! and keeps its memory. A subcircuit can grow between calls. The assumptions of a question stand at
//! level 0, which keeps learned clauses short; they come back into the lemmas when a refutation is
//! exported, and only then does a proof cost more than a list of reasons.

mod analyze;
mod export;
mod fork;
mod queue;

use eclor_check::logic::{ClauseId, Lit, Var};

use crate::control::Control;
use crate::tuning::Tuning;
pub use export::MAX_GENERAL;
pub use fork::{Inherited, Inherited as Legacy};
use queue::Queue;

/// The offset of a clause in the arena, where it stands as its length, its name and its literals.
type Clause = u32;

const HEADER: usize = 2;
/// The reason of a decision or an assumption.
const NO_REASON: Clause = u32::MAX;

#[derive(Clone, Copy)]
struct Watch {
    /// A literal of the clause. If it is true, the clause need not be looked at.
    blocker: Lit,
    /// The clause, shifted over the two flags.
    tagged: u32,
}

const BINARY: u32 = 1;
const LEARNED: u32 = 2;

#[derive(Clone, Copy)]
struct Assigned {
    level: u32,
    reason: Clause,
}

/// A learned clause, whose name in the arena is odd and holds its position among these.
struct Learned {
    clause: Clause,
    /// Where its chain ends. It starts where that of the one before ends.
    chain_end: usize,
    glue: u32,
    is_watched: bool,
}

/// A link of a resolution chain.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Link {
    Clause(Clause),
    /// A variable that was assigned at level 0.
    Root(Var),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

/// What restarts and reductions go by.
#[derive(Default)]
struct Pace {
    fast_glue: f32,
    slow_glue: f32,
    /// The conflicts at the last reduction.
    reduced: usize,
}

/// Variables count from 0 and are the solver's own. Clauses are named by even ids.
#[derive(Default)]
pub struct Solver {
    /// For each literal: 1 if true, -1 if false, 0 if open.
    values: Vec<i8>,
    assigned: Vec<Assigned>,
    phases: Vec<bool>,
    queue: Queue,
    watches: Vec<Vec<Watch>>,
    arena: Vec<Lit>,
    units: Vec<Clause>,
    trail: Vec<Lit>,
    /// Where each level above 0 starts on the trail.
    levels: Vec<usize>,
    propagated: usize,
    /// A clause that is false at level 0.
    refutation: Option<Clause>,
    learned: Vec<Learned>,
    /// How many of those came from the solver that this one is a fork of.
    inherited: usize,
    pace: Pace,
    chains: Vec<Link>,
    analysis: analyze::Scratch,
    exported: export::Scratch,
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
    fn insert(&mut self, name: u32, lits: &[Lit], flags: u32) -> Clause {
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

    /// Searches until it has an answer, `ticks` passes `limit`, or the question has had so many
    /// `conflicts`. After `Satisfiable` the model stands until [`Solver::rewind`] or the next question.
    /// After `Unknown` the solver is at level 0.
    pub fn solve(&mut self, limit: u64, conflicts: usize, control: &Control) -> Status {
        let (mut since_restart, mut is_over) = (0, false);
        while self.refutation.is_none() {
            if let Some(conflict) = self.propagate() {
                if self.levels.is_empty() {
                    self.refutation = Some(conflict);
                    break;
                }
                let glue = self.learn(conflict) as f32;
                self.pace.fast_glue += (glue - self.pace.fast_glue) / 16.0;
                self.pace.slow_glue += (glue - self.pace.slow_glue) / self.conflicts().min(1024) as f32;
                since_restart += 1;
                is_over = self.ticks > limit || self.conflicts() >= conflicts || control.is_stopped();
                if is_over {
                    self.rewind();
                }
            } else if is_over {
                return Status::Unknown;
            } else if since_restart >= Tuning::MIN_RESTART && self.pace.fast_glue > 1.1 * self.pace.slow_glue
                || since_restart >= Tuning::MAX_RESTART
            {
                since_restart = 0;
                self.rewind();
                if self.conflicts() >= self.pace.reduced + Tuning::REDUCTION_INTERVAL {
                    self.reduce();
                    self.pace.reduced = self.conflicts();
                }
            } else if let Some(var) = self.queue.next(|var| self.values[var.lit().index()] == 0) {
                self.levels.push(self.trail.len());
                self.assign(var.lit() ^ !self.phases[var.index()], NO_REASON);
            } else {
                return Status::Satisfiable;
            }
        }
        Status::Unsatisfiable
    }

    /// The conflicts of this question so far.
    pub fn conflicts(&self) -> usize {
        self.learned.len() - self.inherited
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

    fn backtrack(&mut self, level: usize) {
        if let Some(&start) = self.levels.get(level) {
            self.undo(start);
            self.levels.truncate(level);
        }
    }

    fn undo(&mut self, length: usize) {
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
    fn assign(&mut self, lit: Lit, reason: Clause) {
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.assigned[lit.var().index()] = Assigned { level: self.levels.len() as u32, reason };
        self.trail.push(lit);
    }

    fn imply_at_root(&mut self, lit: Lit, reason: Clause) {
        match self.values[lit.index()] {
            0 => self.assign(lit, reason),
            -1 => self.refutation = self.refutation.or(Some(reason)),
            _ => {}
        }
    }

    #[inline]
    fn allocate(&mut self, name: u32, lits: &[Lit]) -> Clause {
        let clause = self.arena.len() as Clause;
        self.arena.extend([Lit(lits.len() as u32), Lit(name)]);
        self.arena.extend_from_slice(lits);
        clause
    }

    #[inline]
    fn lits(&self, clause: Clause) -> &[Lit] {
        let start = clause as usize + HEADER;
        &self.arena[start..start + self.arena[clause as usize].index()]
    }

    #[inline]
    fn watch(&mut self, clause: Clause, flags: u32) {
        let lits = self.lits(clause);
        let (first, second) = (lits[0], lits[1]);
        let tagged = clause << 2 | flags | if lits.len() == 2 { BINARY } else { 0 };
        self.watches[first.index()].push(Watch { blocker: second, tagged });
        self.watches[second.index()].push(Watch { blocker: first, tagged });
    }

    /// Unit propagation with two watched literals. Returns a false clause, if it meets one.
    fn propagate(&mut self) -> Option<Clause> {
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

    /// Stops watching the worse half of the learned clauses. They stay in the arena for the proof.
    fn reduce(&mut self) {
        let mut weak: Vec<_> = self.learned.iter_mut().filter(|it| it.is_watched && it.glue > 3).collect();
        weak.sort_unstable_by_key(|it| (std::cmp::Reverse(it.glue), it.clause));
        let half = weak.len() / 2;
        weak[..half].iter_mut().for_each(|it| it.is_watched = false);
        for watches in &mut self.watches[..self.values.len()] {
            watches.retain(|watch| {
                watch.tagged & LEARNED == 0
                    || self.learned[self.arena[(watch.tagged >> 2) as usize + 1].index() >> 1].is_watched
            });
        }
    }
}
