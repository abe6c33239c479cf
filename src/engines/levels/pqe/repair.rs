//! Leaves by the rule *repair*: a witness that satisfies C, and a subspace in which it does no harm.
//!
//! The search hands over a point that satisfies F∖C and falsifies C, with a model of F that has
//! the same free values. The work here is to make that one point into as large a subspace as may be.

use std::collections::{BTreeMap, BinaryHeap};

use eclor_check::logic::Lit;

use super::formula::Formula;
use super::probe::{Evidence, Probe};

pub(super) struct Repair {
    pub subspace: Vec<Lit>,
    pub witness: Vec<Lit>,
    /// The touched rows that need hints, in rising order, with those.
    pub hints: Vec<(usize, Vec<usize>)>,
}

impl Repair {
    fn new(witness: Vec<Lit>, evidence: impl IntoIterator<Item = (usize, Evidence)>) -> Repair {
        let (mut subspace, mut hints) = (Vec::new(), Vec::new());
        for (row, evidence) in evidence {
            subspace.extend(evidence.subspace);
            if !evidence.hints.is_empty() {
                hints.push((row, evidence.hints));
            }
        }
        subspace.sort_unstable();
        subspace.dedup();
        hints.sort_unstable();
        Repair { subspace, witness, hints }
    }
}

/// The paper's blocked clause, in the whole space: setting `lit` harms no clause.
pub(super) fn blocked(formula: &Formula, probe: &mut Probe, lit: Lit) -> Option<Repair> {
    let touched = formula.occurrences[(!lit).index()].iter().filter(|&&row| !formula.rows[row].is_trivial);
    let evidence = touched.map(|&row| {
        let remainder: Vec<Lit> =
            formula.rows[row].lits.iter().copied().filter(|&other| other != !lit).collect();
        Some((row, probe.imply(formula, &remainder)?))
    });
    Some(Repair::new(vec![lit], evidence.collect::<Option<Vec<_>>>()?))
}

/// A point at which C is false, and the model that repairs it. Both have a value for each literal.
pub(super) struct Point<'a> {
    pub formula: &'a Formula,
    pub free: &'a [bool],
    pub subject: usize,
    pub values: &'a [bool],
    pub repaired: &'a [bool],
}

/// How far a witness reaches.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    /// It sets only what has to change. Few clauses are touched, but the subspace may speak of W.
    Narrow,
    /// It sets all that the change leans on, so that the subspace has only free variables. There
    /// can be no more such leaves than there are free values.
    Wide,
}

/// A witness, and for each touched row that it does not satisfy, the remainder and what implies it.
struct Draft {
    witness: Vec<Lit>,
    remainders: Vec<(usize, Vec<Lit>, Option<Evidence>)>,
}

impl Point<'_> {
    /// One or two leaves that hold at the point. Neither reach is the better one on all formulas.
    /// `everywhere` are the literals of the point that hold in all that is left to search, and
    /// `branch` the others, in the order in which they were set.
    pub fn leaves(&self, probe: &mut Probe, everywhere: &[Lit], branch: &[Lit]) -> Vec<Repair> {
        probe.backtrack(0);
        probe.assume(self.formula, everywhere);
        let narrow = self.draft(probe, Reach::Narrow);
        let is_final = narrow.remainders.iter().all(|(_, _, evidence)| evidence.is_some());
        let wide = (!is_final).then(|| self.finish(self.draft(probe, Reach::Wide)));
        let narrow = self.finish(self.generalize(narrow, probe, branch));
        let wide =
            wide.filter(|wide| !narrow.subspace.iter().all(|lit| wide.subspace.binary_search(lit).is_ok()));
        [Some(narrow), wide].into_iter().flatten().collect()
    }

    /// Grows a witness from a literal of C, until each touched row is safe.
    fn draft(&self, probe: &mut Probe, reach: Reach) -> Draft {
        let formula = self.formula;
        let in_model = |lit: &Lit| self.repaired[lit.index()];
        let at_point = |lit: &Lit| self.values[lit.index()];
        let mut witness: Vec<Lit> =
            formula.rows[self.subject].lits.iter().copied().filter(in_model).take(1).collect();
        let mut sets = vec![false; self.values.len()];
        sets[witness[0].index()] = true;
        // A row is looked at again whenever its remainder shrinks, so its last entry is the true one.
        let mut remainders = BTreeMap::new();
        let mut next = 0;
        while let Some(&set) = witness.get(next) {
            next += 1;
            for &row in &formula.occurrences[(!set).index()] {
                let lits = &formula.rows[row].lits;
                if formula.rows[row].is_trivial || lits.iter().any(|lit| sets[lit.index()]) {
                    continue;
                }
                let remainder: Vec<Lit> = lits.iter().copied().filter(|&lit| !sets[(!lit).index()]).collect();
                let may_stay = |lit: &Lit| reach == Reach::Narrow || self.free[lit.var().index()];
                let evidence =
                    remainder.iter().any(at_point).then(|| probe.imply(formula, &remainder)).flatten();
                if evidence.is_some() || remainder.iter().any(|lit| at_point(lit) && may_stay(lit)) {
                    remainders.insert(row, (remainder, evidence));
                } else {
                    let lit = remainder.iter().copied().filter(in_model).max_by_key(at_point);
                    let lit = lit.expect("the model satisfies the row");
                    sets[lit.index()] = true;
                    witness.push(lit);
                }
            }
        }
        remainders.retain(|&row, _| !formula.rows[row].lits.iter().any(|lit| sets[lit.index()]));
        let remainders =
            remainders.into_iter().map(|(row, (lits, evidence))| (row, lits, evidence)).collect();
        Draft { witness, remainders }
    }

    /// Finds for each remainder the shortest start of the branch that implies it.
    fn generalize(&self, mut draft: Draft, probe: &mut Probe, branch: &[Lit]) -> Draft {
        let level =
            |probe: &Probe, evidence: &Evidence| evidence.subspace.iter().map(|&lit| probe.level(lit)).max();
        let mut branch = branch.iter();
        let mut highest = BinaryHeap::new();
        for (index, (_, remainder, evidence)) in draft.remainders.iter_mut().enumerate() {
            if evidence.is_none() {
                while !remainder.iter().any(|&lit| probe.is_true(lit)) {
                    let &lit = branch.next().expect("the point satisfies the remainder");
                    if !probe.is_true(lit) {
                        probe.assume(self.formula, &[lit]);
                    }
                }
                *evidence = probe.imply(self.formula, remainder);
                highest
                    .extend(evidence.as_ref().and_then(|found| level(probe, found)).map(|top| (top, index)));
            }
        }
        // Level 1 has been tried, and is not enough.
        while let Some((top @ 3.., index)) = highest.pop() {
            probe.backtrack(top - 1);
            let (_, remainder, evidence) = &mut draft.remainders[index];
            if let Some(found) = probe.imply(self.formula, remainder) {
                highest.extend(level(probe, &found).map(|top| (top, index)));
                *evidence = Some(found);
            }
        }
        draft
    }

    /// A remainder that nothing implies puts one of its free literals into the subspace.
    fn finish(&self, draft: Draft) -> Repair {
        let evidence = draft.remainders.into_iter().map(|(row, remainder, evidence)| {
            let holds = |lit: &Lit| self.values[lit.index()] && self.free[lit.var().index()];
            let subspace = remainder.into_iter().find(holds).into_iter().collect();
            (row, evidence.unwrap_or(Evidence { subspace, hints: Vec::new() }))
        });
        Repair::new(draft.witness, evidence)
    }
}
