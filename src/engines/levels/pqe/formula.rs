//! The formula F of one elimination, over variables of its own that are numbered densely from 0.

use eclor_check::logic::{ClauseId, Lit, Var};
use rustc_hash::FxHashMap;

use super::Clause;

pub(super) struct Row {
    pub id: ClauseId,
    /// Without the constants, and without repeats.
    pub lits: Vec<Lit>,
    /// Whether it is always true. Such a clause never propagates, yet a witness can touch it.
    pub is_trivial: bool,
}

#[derive(Default)]
pub(super) struct Formula {
    inner: FxHashMap<Var, Var>,
    outer: Vec<Var>,
    pub rows: Vec<Row>,
    /// Whether each row is still in F.
    pub present: Vec<bool>,
    /// For each literal, the rows of F that have it.
    pub occurrences: Vec<Vec<usize>>,
    /// The rows of F with one literal or none.
    pub short: Vec<usize>,
}

impl Formula {
    pub fn variables(&self) -> usize {
        self.outer.len()
    }

    /// Adds a clause, and returns its row.
    pub fn add(&mut self, clause: &Clause) -> usize {
        let mut lits = Vec::with_capacity(clause.lits.len());
        for lit in clause.lits.iter().filter(|lit| lit.var() != Var::CONSTANT) {
            let var = *self.inner.entry(lit.var()).or_insert_with(|| {
                self.outer.push(lit.var());
                Var(self.outer.len() as u32 - 1)
            });
            lits.push(var.lit() ^ lit.is_negated());
        }
        lits.sort_unstable();
        lits.dedup();
        let is_trivial = clause.lits.contains(&Lit::TRUE) || lits.windows(2).any(|pair| pair[0] == !pair[1]);
        let row = self.rows.len();
        self.occurrences.resize(2 * self.outer.len(), Vec::new());
        lits.iter().for_each(|lit| self.occurrences[lit.index()].push(row));
        if lits.len() < 2 {
            self.short.push(row);
        }
        self.rows.push(Row { id: clause.id, lits, is_trivial });
        self.present.push(true);
        row
    }

    pub fn remove(&mut self, row: usize) {
        self.present[row] = false;
        if self.rows[row].lits.len() < 2 {
            self.short.retain(|&other| other != row);
        }
        for lit in &self.rows[row].lits {
            self.occurrences[lit.index()].retain(|&other| other != row);
        }
    }

    /// The caller's literal as one of F, if F has its variable.
    pub fn inner(&self, lit: Lit) -> Option<Lit> {
        self.inner.get(&lit.var()).map(|var| var.lit() ^ lit.is_negated())
    }

    /// A literal of F as the caller's.
    pub fn outer(&self, lit: Lit) -> Lit {
        self.outer[lit.var().index()].lit() ^ lit.is_negated()
    }

    pub fn outer_all(&self, lits: impl IntoIterator<Item = Lit>) -> Vec<Lit> {
        let mut lits: Vec<_> = lits.into_iter().map(|lit| self.outer(lit)).collect();
        lits.sort_unstable();
        lits
    }

    /// All variables, by their distance from a row. A path ends at a free variable, since no
    /// repair reaches past one.
    pub fn by_distance(&self, row: usize, free: &[bool]) -> Vec<Var> {
        let (mut found, mut seen) = (Vec::with_capacity(self.variables()), vec![false; self.variables()]);
        let mut visit = |found: &mut Vec<Var>, var: Var| {
            if !std::mem::replace(&mut seen[var.index()], true) {
                found.push(var);
            }
        };
        self.rows[row].lits.iter().for_each(|lit| visit(&mut found, lit.var()));
        let mut next = 0;
        while let Some(&var) = found.get(next) {
            next += 1;
            if !free[var.index()] {
                for &row in self.occurrences[var.lit().index()..][..2].iter().flatten() {
                    self.rows[row].lits.iter().for_each(|lit| visit(&mut found, lit.var()));
                }
            }
        }
        (0..self.variables() as u32).for_each(|var| visit(&mut found, Var(var)));
        found
    }
}
