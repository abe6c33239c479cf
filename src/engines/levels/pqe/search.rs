//! The paper's Redund: proves the taken clauses redundant, one at a time, or finds a clause that H lacks.
//!
//! For a clause C it branches in search of a point that satisfies F∖C and falsifies C. Such a point
//! is either repaired, which gives a leaf, or its free values are impossible, which gives a clause
//! of H. Each excludes the point, so the search ends. The point satisfies all that stays under the
//! quantifier, so a clause that it falsifies is never noise.

use eclor_check::format::Step;
use eclor_check::logic::{Lit, Var};

use super::cdcl::{Cdcl, Found};
use super::formula::Formula;
use super::oracle::Oracle;
use super::probe::Probe;
use super::repair::{self, Point};
use super::tree::{Leaf, Tree};
use super::{Clause, Effort, Proof, Stopped};
use crate::control::Control;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameters {
    /// Whether A alone must imply H, as for an interpolant.
    pub from_taken_alone: bool,
    /// Whether a D-sequent is kept and used again. Without it, each is dropped once it is joined.
    pub reuse: bool,
}

/// Takes some clauses out of the scope of the quantifier in ∃W[taken ∧ kept].
pub(crate) struct Solver<'a> {
    formula: Formula,
    free: Vec<bool>,
    /// The taken rows that are still in F, the next one last.
    pending: Vec<usize>,
    search: Option<Search>,
    probe: Probe,
    oracle: Oracle,
    reuse: bool,
    control: &'a Control,
    pub effort: Effort,
}

/// The search for the join tree of one clause.
struct Search {
    subject: usize,
    cdcl: Cdcl,
    leaves: Vec<Leaf>,
    /// The free variables, the nearest to C first. Short clauses of H tend to be made of those.
    nearest: Vec<Var>,
}

impl Search {
    fn add(&mut self, clause: &[Lit], leaf: Leaf) {
        match leaf {
            Leaf::Repair(_) => self.cdcl.learn(clause, self.leaves.len()),
            _ => self.cdcl.add(clause, self.leaves.len()),
        }
        self.leaves.push(leaf);
    }
}

impl<'a> Solver<'a> {
    /// `kept` must be all the rest of the kernel's F, with the clauses that H has already.
    pub fn new<'b>(
        taken: &[Clause],
        kept: impl Iterator<Item = &'b Clause>,
        is_free: impl Fn(Var) -> bool,
        parameters: Parameters,
        control: &'a Control,
    ) -> Solver<'a> {
        let mut formula = Formula::default();
        let mut pending: Vec<usize> = taken.iter().map(|clause| formula.add(clause)).collect();
        pending.reverse();
        let rows = taken.len() + kept.map(|clause| formula.add(clause)).count();
        let variables = formula.variables();
        Solver {
            free: (0..variables as u32).map(|var| is_free(formula.outer(Var(var).lit()).var())).collect(),
            pending,
            search: None,
            probe: Probe::new(variables),
            oracle: Oracle::new(&formula, 0..if parameters.from_taken_alone { taken.len() } else { rows }),
            formula,
            reuse: parameters.reuse,
            control,
            effort: Effort::default(),
        }
    }

    /// Returns the next clause of H, which it has derived and bound, or `None` when every taken
    /// clause has been retired. The next call goes on where this one stopped.
    pub fn redund(&mut self, proof: &mut Proof) -> Result<Option<Clause>, Stopped> {
        loop {
            self.control.charge(self.probe.take_ticks());
            Stopped::check(self.control)?;
            if let Some(mut search) = self.search.take() {
                if let Some(clause) = self.branch(&mut search, proof)? {
                    self.search = self.formula.present[search.subject].then_some(search);
                    return Ok(Some(clause));
                }
            } else if let Some(subject) = self.pending.pop() {
                match self.without_branching(subject, proof) {
                    Some(root) => self.retire(subject, root, proof),
                    None => self.search = Some(self.begin(subject)),
                }
            } else {
                return Ok(None);
            }
        }
    }

    /// The paper's three trivial cases: C is satisfied, implied or blocked.
    fn without_branching(&mut self, subject: usize, proof: &mut Proof) -> Option<u32> {
        let formula = &self.formula;
        let mut tree = Tree { formula, subject, proof };
        let root = if formula.rows[subject].is_trivial {
            tree.satisfied(Vec::new())
        } else if let Some(hints) = self.probe.start(formula, subject) {
            tree.implied(Vec::new(), &hints)
        } else {
            let mut quantified =
                formula.rows[subject].lits.iter().filter(|lit| !self.free[lit.var().index()]);
            tree.repair(&quantified.find_map(|&lit| repair::blocked(formula, &mut self.probe, lit))?)
        };
        self.effort.leaves += 1;
        Some(root)
    }

    fn retire(&mut self, subject: usize, root: u32, proof: &mut Proof) {
        proof.push(Step::Retire { root });
        self.formula.remove(subject);
    }

    fn begin(&mut self, subject: usize) -> Search {
        let mut nearest = self.formula.by_distance(subject, &self.free);
        let mut cdcl = Cdcl::new(self.formula.variables());
        cdcl.reuse = self.reuse;
        cdcl.promote(nearest.iter().rev().copied());
        // The oracle settles the far variables first, at their old values, so it repairs nearby.
        self.oracle.cdcl.promote(nearest.iter().copied());
        nearest.retain(|var| self.free[var.index()]);
        let mut search = Search { subject, cdcl, leaves: Vec::new(), nearest };
        for &lit in &self.formula.rows[subject].lits {
            search.add(&[!lit], Leaf::Satisfied);
        }
        for (row, other) in self.formula.rows.iter().enumerate() {
            if row != subject && self.formula.present[row] && !other.is_trivial {
                search.add(&other.lits, Leaf::Falsified(row));
            }
        }
        search
    }

    /// Goes on until C is retired, or until H needs another clause.
    fn branch(&mut self, search: &mut Search, proof: &mut Proof) -> Result<Option<Clause>, Stopped> {
        let subject = search.subject;
        loop {
            self.control.charge(self.probe.take_ticks());
            if let Found::Refutation(root) = search.cdcl.solve(&[], u64::MAX, self.control)? {
                self.effort.conflicts += search.cdcl.conflicts;
                let root = Tree { formula: &self.formula, subject, proof }.joins(
                    &search.cdcl.store,
                    &search.leaves,
                    root,
                );
                self.retire(subject, root, proof);
                return Ok(None);
            }
            let values = search.cdcl.values();
            let flipped = self.flip_one(subject, values);
            if flipped.is_none() {
                let free: Vec<Lit> =
                    search.nearest.iter().map(|var| var.lit() ^ !values[var.lit().index()]).collect();
                self.oracle.cdcl.prefer(values);
                if let Found::Refutation(clause) = self.oracle.cdcl.solve(&free, u64::MAX, self.control)? {
                    let clause = self.oracle.shorten(clause, &free, self.control)?;
                    let clause = self.oracle.export(clause, &self.formula, &mut proof.lemmas);
                    proof.bound([clause.id]);
                    let row = self.formula.add(&clause);
                    search.add(&self.formula.rows[row].lits, Leaf::Falsified(row));
                    // With the new clause, C may well be blocked.
                    if let Some(root) = self.without_branching(subject, proof) {
                        self.effort.conflicts += search.cdcl.conflicts;
                        self.retire(subject, root, proof);
                    }
                    return Ok(Some(clause));
                }
            }
            let repaired = flipped.as_deref().unwrap_or(self.oracle.cdcl.values());
            let point = Point { formula: &self.formula, free: &self.free, subject, values, repaired };
            let (everywhere, branch) = search.cdcl.trail();
            for repair in point.leaves(&mut self.probe, everywhere, branch) {
                self.effort.leaves += 1;
                let clause: Vec<Lit> = repair.subspace.iter().map(|&lit| !lit).collect();
                search.add(&clause, Leaf::Repair(Box::new(repair)));
            }
        }
    }

    /// A model of F that differs from the point in one variable of C, if there is one.
    fn flip_one(&self, subject: usize, values: &[bool]) -> Option<Vec<bool>> {
        let Formula { rows, occurrences, .. } = &self.formula;
        let survives = |row: usize, lost: Lit| {
            rows[row].is_trivial || rows[row].lits.iter().any(|&lit| lit != lost && values[lit.index()])
        };
        let &lit = rows[subject].lits.iter().find(|&&lit| {
            !self.free[lit.var().index()]
                && occurrences[(!lit).index()].iter().all(|&row| survives(row, !lit))
        })?;
        let mut flipped = values.to_vec();
        flipped.swap(lit.index(), (!lit).index());
        Some(flipped)
    }
}
