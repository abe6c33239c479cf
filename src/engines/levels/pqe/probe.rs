//! Unit propagation as a leaf may use it: from ¬C, with the clauses of F∖C and nothing learned.

use eclor_check::logic::Lit;

use super::formula::Formula;
use crate::tuning::Tuning;

/// Why some literals cannot all be false: in this subspace, these rows propagate to a conflict.
#[derive(Clone, Debug, Default)]
pub(super) struct Evidence {
    pub subspace: Vec<Lit>,
    pub hints: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
struct Assigned {
    level: usize,
    position: usize,
    reason: Option<usize>,
}

/// Level 0 holds ¬C and what follows from it. The literals of higher levels are a subspace.
pub(super) struct Probe {
    subject: usize,
    is_true: Vec<bool>,
    assigned: Vec<Assigned>,
    trail: Vec<Lit>,
    /// Where each level above 0 starts on the trail.
    levels: Vec<usize>,
    seen: Vec<bool>,
    /// The rows looked at since [`Probe::take_ticks`].
    visits: u64,
}

impl Probe {
    pub fn new(variables: usize) -> Probe {
        Probe {
            subject: 0,
            is_true: vec![false; 2 * variables],
            assigned: vec![Assigned::default(); variables],
            trail: Vec::new(),
            levels: Vec::new(),
            seen: vec![false; variables],
            visits: 0,
        }
    }

    /// Starts afresh with the row `subject` as C. Returns the hints, if F∖C implies C outright.
    pub fn start(&mut self, formula: &Formula, subject: usize) -> Option<Vec<usize>> {
        self.levels.clear();
        self.trail.drain(..).for_each(|lit| self.is_true[lit.index()] = false);
        self.subject = subject;
        formula.rows[subject].lits.iter().for_each(|&lit| self.assign(!lit, None));
        let conflict = formula.short.iter().copied().find(|&row| self.visit(formula, row));
        let conflict = conflict.or_else(|| self.propagate(formula, 0))?;
        Some(self.trace(formula, conflict, 0).hints)
    }

    /// The work since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.visits) / Tuning::PQE_VISITS_PER_TICK
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    /// The level of a literal that is true.
    pub fn level(&self, lit: Lit) -> usize {
        self.assigned[lit.var().index()].level
    }

    /// Opens a level with these literals. With the lower levels, they extend to a model of F∖C.
    pub fn assume(&mut self, formula: &Formula, lits: &[Lit]) {
        let conflict = self.open(formula, lits.iter().copied());
        debug_assert!(conflict.is_none(), "a model has no conflict");
    }

    /// Keeps the levels up to this one.
    pub fn backtrack(&mut self, level: usize) {
        if let Some(&length) = self.levels.get(level) {
            self.trail.drain(length..).for_each(|lit| self.is_true[lit.index()] = false);
            self.levels.truncate(level);
        }
    }

    /// Tries to show that `clause` is implied at the present level.
    pub fn imply(&mut self, formula: &Formula, clause: &[Lit]) -> Option<Evidence> {
        let level = self.levels.len();
        let satisfied = clause.iter().copied().filter(|&lit| self.is_true(lit));
        if let Some(lit) = satisfied.min_by_key(|&lit| self.level(lit)) {
            return Some(match self.assigned[lit.var().index()] {
                Assigned { level: 0, reason: Some(row), .. } => self.trace(formula, row, 0),
                Assigned { level: 0, reason: None, .. } => Evidence::default(),
                _ => Evidence { subspace: vec![lit], hints: Vec::new() },
            });
        }
        let conflict = self.open(formula, clause.iter().map(|&lit| !lit));
        let mut evidence = conflict.map(|conflict| self.trace(formula, conflict, level));
        if let Some(evidence) = &mut evidence {
            evidence.subspace.retain(|&lit| !clause.contains(&!lit));
        }
        self.backtrack(level);
        evidence
    }

    fn open(&mut self, formula: &Formula, lits: impl Iterator<Item = Lit>) -> Option<usize> {
        let start = self.trail.len();
        self.levels.push(start);
        for lit in lits {
            if !self.is_true(lit) {
                self.assign(lit, None);
            }
        }
        self.propagate(formula, start)
    }

    fn assign(&mut self, lit: Lit, reason: Option<usize>) {
        self.is_true[lit.index()] = true;
        self.assigned[lit.var().index()] =
            Assigned { level: self.levels.len(), position: self.trail.len(), reason };
        self.trail.push(lit);
    }

    fn propagate(&mut self, formula: &Formula, mut next: usize) -> Option<usize> {
        while let Some(&lit) = self.trail.get(next) {
            next += 1;
            let mut rows = formula.occurrences[(!lit).index()].iter().copied();
            if let Some(conflict) = rows.find(|&row| self.visit(formula, row)) {
                return Some(conflict);
            }
        }
        None
    }

    /// Propagates a row if it is unit, and tells whether it is false.
    #[inline]
    fn visit(&mut self, formula: &Formula, row: usize) -> bool {
        self.visits += 1;
        if row == self.subject || formula.rows[row].is_trivial {
            return false;
        }
        let mut open = formula.rows[row].lits.iter().copied().filter(|&lit| !self.is_true(!lit));
        let Some(first) = open.next() else { return true };
        if !self.is_true(first) && open.next().is_none() {
            self.assign(first, Some(row));
        }
        false
    }

    /// The rows that lead to `last`, and the literals of levels 1 to `top` that they start from.
    fn trace(&mut self, formula: &Formula, last: usize, top: usize) -> Evidence {
        let (mut waiting, mut met) = (vec![last], Vec::new());
        let (mut subspace, mut reasons) = (Vec::new(), Vec::new());
        while let Some(row) = waiting.pop() {
            for &lit in &formula.rows[row].lits {
                if self.is_true(lit) || std::mem::replace(&mut self.seen[lit.var().index()], true) {
                    continue;
                }
                met.push(lit.var());
                let Assigned { level, position, reason } = self.assigned[lit.var().index()];
                if (1..=top).contains(&level) {
                    subspace.push(!lit);
                } else if let Some(reason) = reason {
                    reasons.push((position, reason));
                    waiting.push(reason);
                }
            }
        }
        met.iter().for_each(|var| self.seen[var.index()] = false);
        reasons.sort_unstable();
        Evidence { subspace, hints: reasons.into_iter().map(|(_, row)| row).chain([last]).collect() }
    }
}
