//! CaDiCaL, with its resolution chains turned into [`Lemmas`]. It takes the questions about whole cones
//! and whole formulas. SAT sweeping has a solver of its own, in `small`.

use std::cell::RefCell;
use std::rc::Rc;

use cadical_sys::{CaDiCal, ProofTracer, Status, Terminator};
use eclor_check::logic::{ClauseId, Lit, Var};
use rustc_hash::FxHashMap;

use super::{Answer, Lemmas};
use crate::control::Control;
use crate::tuning::Tuning;

/// An incremental solver over the caller's own variables and clause ids. Every call of
/// [`Cadical::solve`] must get the same [`Lemmas`], which gains only the chains that an answer uses.
pub struct Cadical {
    solver: CaDiCal,
    trace: Rc<RefCell<Trace>>,
    /// The solver's variable for each of the caller's, and back.
    inner: FxHashMap<Var, i32>,
    outer: Vec<Var>,
    buffer: Vec<i32>,
}

impl Cadical {
    pub fn new(control: &Control) -> Cadical {
        let mut solver = CaDiCal::new();
        // These add clauses that are not implied, and an environment variable could turn them on.
        for (name, value) in [("factor", 0), ("factorcheck", 0), ("block", 0), ("cover", 0), ("condition", 0)]
        {
            solver.set(name, value);
        }
        let trace = Rc::new(RefCell::new(Trace::default()));
        solver.connect_proof_tracer1(Rc::clone(&trace), true, false);
        solver.connect_terminator(Stop(control.clone(), Rc::clone(&trace)));
        Cadical { solver, trace, inner: FxHashMap::default(), outer: vec![Var::CONSTANT], buffer: Vec::new() }
    }

    fn inner(&mut self, lit: Lit) -> i32 {
        let var = *self.inner.entry(lit.var()).or_insert_with(|| {
            self.outer.push(lit.var());
            self.outer.len() as i32 - 1
        });
        if lit.is_negated() { -var } else { var }
    }

    /// Adds the clause that the proof knows as `id`. It may hold constants.
    pub fn add_clause(&mut self, id: ClauseId, clause: &[Lit]) {
        if clause.contains(&Lit::TRUE) {
            return;
        }
        let mut lits = std::mem::take(&mut self.buffer);
        lits.clear();
        lits.extend(clause.iter().filter(|&&lit| lit != Lit::FALSE).map(|&lit| self.inner(lit)));
        self.trace.borrow_mut().adding = id;
        lits.iter().chain(&[0]).for_each(|&lit| self.solver.add(lit));
        self.buffer = lits;
    }

    /// Solves under `assumptions`, with no limit or with one on conflicts.
    pub fn solve(&mut self, assumptions: &[Lit], conflicts: Option<u32>, lemmas: &mut Lemmas) -> Answer {
        if assumptions.contains(&Lit::FALSE) {
            return Answer::Unsatisfiable(lemmas.add(&[Lit::TRUE], &[]));
        }
        for &lit in assumptions.iter().filter(|&&lit| lit != Lit::TRUE) {
            let lit = self.inner(lit);
            self.solver.assume(lit);
        }
        if let Some(conflicts) = conflicts {
            self.solver.limit("conflicts", conflicts.min(i32::MAX as u32) as i32);
        }
        match self.solver.solve() {
            Status::SATISFIABLE => Answer::Satisfiable,
            Status::UNSATISFIABLE => {
                self.solver.conclude();
                let mut trace = self.trace.borrow_mut();
                let conclusion = trace.conclusion;
                Answer::Unsatisfiable(trace.export(conclusion, &self.outer, lemmas))
            }
            Status::UNKNOWN => Answer::Unknown,
        }
    }

    /// The value of `lit` in the model just found. A variable that no clause has is false.
    pub fn value(&mut self, lit: Lit) -> bool {
        let known = self.inner.get(&lit.var()).copied().filter(|&var| var <= self.solver.vars());
        known.is_some_and(|var| self.solver.val(var) > 0) != lit.is_negated()
    }
}

struct Stop(Control, Rc<RefCell<Trace>>);

impl Terminator for Stop {
    fn terminated(&mut self) -> bool {
        self.0.is_stopped() || self.1.borrow().words.len() > Tuning::MAX_TRACE
    }
}

#[derive(Clone, Copy)]
enum Traced {
    /// The proof has it under this id.
    Known(ClauseId),
    /// At this offset of the words stand its two lengths, its literals and its antecedents.
    Derived(usize),
}

/// All that the solver has derived, by the solver's own clause ids.
#[derive(Default)]
struct Trace {
    clauses: Vec<Traced>,
    words: Vec<i32>,
    adding: ClauseId,
    conclusion: usize,
}

impl Trace {
    fn set(&mut self, id: i64, traced: Traced) {
        if self.clauses.len() <= id as usize {
            self.clauses.resize(id as usize + 1, Traced::Known(ClauseId::default()));
        }
        self.clauses[id as usize] = traced;
    }

    fn record(&mut self, id: i64, clause: &[i32], antecedents: &[i64]) {
        self.set(id, Traced::Derived(self.words.len()));
        self.words.extend([clause.len() as i32, antecedents.len() as i32]);
        self.words.extend_from_slice(clause);
        self.words.extend(antecedents.iter().map(|&antecedent| antecedent as i32));
    }

    /// Adds clause `root` to the lemmas, after what it rests on.
    fn export(&mut self, root: usize, outer: &[Var], lemmas: &mut Lemmas) -> ClauseId {
        let (mut waiting, mut clause, mut hints) = (vec![root], Vec::new(), Vec::new());
        loop {
            let id = waiting[waiting.len() - 1];
            let offset = match self.clauses[id] {
                Traced::Known(known) if waiting.len() == 1 => return known,
                Traced::Known(_) => {
                    waiting.pop();
                    continue;
                }
                Traced::Derived(offset) => offset,
            };
            let (lits, rest) = self.words[offset + 2..].split_at(self.words[offset] as usize);
            let depth = waiting.len();
            hints.clear();
            for &antecedent in &rest[..self.words[offset + 1] as usize] {
                match self.clauses[antecedent as usize] {
                    Traced::Known(known) => hints.push(known),
                    Traced::Derived(_) => waiting.push(antecedent as usize),
                }
            }
            if waiting.len() == depth {
                clause.clear();
                clause.extend(lits.iter().map(|&lit| outer[lit.unsigned_abs() as usize].lit() ^ (lit < 0)));
                self.clauses[id] = Traced::Known(lemmas.add(&clause, &hints));
            }
        }
    }
}

impl ProofTracer for Trace {
    fn add_original_clause(&mut self, id: i64, _redundant: bool, _clause: &[i32], restored: bool) {
        // A restored clause comes back under the id that it had.
        if !restored {
            self.set(id, Traced::Known(self.adding));
        }
    }

    fn add_derived_clause(
        &mut self,
        id: i64,
        _redundant: bool,
        _witness: i32,
        clause: &[i32],
        antecedents: &[i64],
    ) {
        self.record(id, clause, antecedents);
    }

    fn add_assumption_clause(&mut self, id: i64, clause: &[i32], antecedents: &[i64]) {
        self.record(id, clause, antecedents);
    }

    fn conclude_unsat(&mut self, _kind: i32, clause_ids: &[i64]) {
        self.conclusion = clause_ids[0] as usize;
    }

    fn delete_clause(&mut self, _id: i64, _redundant: bool, _clause: &[i32]) {}
    fn weaken_minus(&mut self, _id: i64, _clause: &[i32]) {}
    fn strengthen(&mut self, _id: i64) {}
    fn finalize_clause(&mut self, _id: i64, _clause: &[i32]) {}
    fn add_assumption(&mut self, _lit: i32) {}
    fn add_constraint(&mut self, _clause: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn conclude_sat(&mut self, _kind: i32, _model: &[i32]) {}
    fn conclude_unknown(&mut self, _trail: &[i32]) {}
}
