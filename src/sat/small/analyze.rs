//! Conflict analysis: the first-UIP clause, minimised, with its resolution chain.

use eclor_check::logic::{Lit, Var};

use super::clauses::{Analysis, Clause, LEARNED, Learned, Link, Mark, NO_REASON};
use super::solver::Solver;
use crate::tuning::Tuning;

impl Solver {
    /// Learns from a conflict above level 0, jumps back, and returns the clause's glue.
    pub(super) fn learn(&mut self, conflict: Clause) -> u32 {
        let mut scratch = std::mem::take(&mut self.analysis);
        scratch.marks.resize(scratch.marks.len().max(self.assigned.len()), Mark::None);
        self.resolve_to_uip(conflict, &mut scratch);

        self.queue.bump(&scratch.marked);
        let glue = self.minimise(&mut scratch);
        self.chains.extend(scratch.resolved.drain(..).rev().map(Link::Clause));
        for var in scratch.marked.drain(..) {
            scratch.marks[var.index()] = Mark::None;
        }

        let lits = &mut scratch.clause;
        let highest = (1..lits.len()).max_by_key(|&position| self.level(lits[position]));
        highest.inspect(|&position| lits.swap(1, position));
        self.backtrack(highest.map_or(0, |_| self.level(lits[1]) as usize));
        let clause = self.allocate((self.learned.len() as u32) << 1 | 1, lits);
        let is_watched = lits.len() > 1;
        self.learned.push(Learned { clause, chain_end: self.chains.len(), glue, is_watched, is_used: true });
        if is_watched {
            self.watch(clause, LEARNED);
        }
        self.assign(lits[0], clause);
        self.analysis = scratch;
        glue
    }

    #[inline]
    fn level(&self, lit: Lit) -> u32 {
        self.assigned[lit.var().index()].level
    }

    /// Leaves the clause in `scratch`, its asserting literal first, and starts the chain with the
    /// level-0 variables that it met.
    fn resolve_to_uip(&mut self, conflict: Clause, scratch: &mut Analysis) {
        let current = self.levels.len() as u32;
        scratch.clause.clear();
        scratch.clause.push(Lit::FALSE);
        let (mut reason, mut open, mut position) = (conflict, 0, self.trail.len());
        loop {
            scratch.resolved.push(reason);
            if let Err(learned) = self.name(reason) {
                self.learned[learned].is_used = true;
            }
            for offset in 0..self.lits(reason).len() {
                let lit = self.lits(reason)[offset];
                if scratch.marks[lit.var().index()] != Mark::None {
                    continue;
                }
                match self.level(lit) {
                    0 => self.chain_root(lit.var(), scratch),
                    level => {
                        scratch.mark(lit.var(), Mark::Seen);
                        if level == current {
                            open += 1;
                        } else {
                            scratch.clause.push(lit);
                        }
                    }
                }
            }
            let is_seen = |lit: &Lit| scratch.marks[lit.var().index()] == Mark::Seen;
            position = self.trail[..position].iter().rposition(is_seen).expect("a literal is open");
            open -= 1;
            if open == 0 {
                scratch.clause[0] = !self.trail[position];
                return;
            }
            reason = self.assigned[self.trail[position].var().index()].reason;
        }
    }

    fn chain_root(&mut self, var: Var, scratch: &mut Analysis) {
        scratch.mark(var, Mark::Chained);
        self.chains.push(Link::Root(var));
    }

    /// Drops the literals that the others imply, chains their reasons, and returns the glue.
    fn minimise(&mut self, scratch: &mut Analysis) -> u32 {
        let levels = scratch.clause[1..].iter().fold(0u64, |set, &lit| set | 1 << (self.level(lit) % 64));
        let mut kept = 1;
        for position in 1..scratch.clause.len() {
            let lit = scratch.clause[position];
            if self.follows(lit.var(), levels, 0, scratch) {
                scratch.marks[lit.var().index()] = Mark::Removable;
                scratch.removed.push(lit);
            } else {
                scratch.clause[kept] = lit;
                kept += 1;
            }
        }
        scratch.clause.truncate(kept);
        while let Some(lit) = scratch.removed.pop() {
            self.chain_removed(lit.var(), scratch);
        }
        levels.count_ones() + 1
    }

    /// Whether the reason of `var` rests on the clause's literals alone. `levels` has their levels.
    fn follows(&self, var: Var, levels: u64, depth: u32, scratch: &mut Analysis) -> bool {
        let reason = self.assigned[var.index()].reason;
        if reason == NO_REASON || depth > Tuning::MINIMISATION_DEPTH {
            return false;
        }
        self.lits(reason).iter().all(|&lit| match scratch.marks[lit.var().index()] {
            _ if lit.var() == var || self.level(lit) == 0 => true,
            Mark::NotRemovable => false,
            Mark::None => {
                let level_is_there = levels >> (self.level(lit) % 64) & 1 == 1;
                let removable = level_is_there && self.follows(lit.var(), levels, depth + 1, scratch);
                scratch.mark(lit.var(), if removable { Mark::Removable } else { Mark::NotRemovable });
                removable
            }
            _ => true,
        })
    }

    /// Chains the reason of a removable variable, after those that it needs.
    fn chain_removed(&mut self, start: Var, scratch: &mut Analysis) {
        let base = scratch.removed.len();
        scratch.removed.push(start.lit());
        // A negated entry stands for a variable whose needs have been pushed.
        while scratch.removed.len() > base {
            let entry = scratch.removed.pop().expect("the stack is not empty");
            let (var, reason) = (entry.var(), self.assigned[entry.var().index()].reason);
            if entry.is_negated() {
                self.chains.push(Link::Clause(reason));
            } else if scratch.marks[var.index()] == Mark::Removable {
                scratch.marks[var.index()] = Mark::Chained;
                scratch.removed.push(!entry);
                for offset in 0..self.lits(reason).len() {
                    let needed = self.lits(reason)[offset].var();
                    match scratch.marks[needed.index()] {
                        Mark::Removable => scratch.removed.push(needed.lit()),
                        Mark::None => self.chain_root(needed, scratch),
                        _ => {}
                    }
                }
            }
        }
    }
}
