//! A hard question is cut into parts: its goals, and under each a tree of cases. A part has a subcircuit
//! of its own, so parts run side by side, and a case starts with the best that its parent has learned.
//!
//! They run in rounds of a fixed amount of work, which makes the result the same on any threads.

use std::sync::Arc;

use eclor_check::logic::{ClauseId, ClauseName, Lit, Var};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::refute::Outcome;
use super::state::{Failure, Question, Subcircuit};
use crate::proof::fragment::Fragment;
use crate::sat::Lemmas;
use crate::sat::small::Inherited;
use crate::tuning::Tuning;

/// Where the lemma of a part goes.
#[derive(Clone, Copy)]
enum Slot {
    Goal(usize),
    /// One of the two cases of this split.
    Case(usize),
}

struct Part {
    subcircuit: Subcircuit,
    /// The goal that it works on, and that with the negation of each case that it is in.
    goal: usize,
    clause: Vec<Lit>,
    slot: Slot,
    /// The lemmas of the clauses that it has inherited.
    given: Arc<[ClauseId]>,
    /// If it has been set aside, the first id that a fact found since can have.
    missed: Option<ClauseId>,
}

/// A part that waits for its two cases.
struct Split {
    clause: Vec<Lit>,
    slot: Slot,
    first: Option<ClauseId>,
}

/// What a round has made of a part. The ids are those of its subcircuit's lemmas.
enum Progress {
    Unfinished,
    Proved(ClauseId),
    Split { passed_on: Vec<ClauseId>, cases: Box<[(Subcircuit, Lit); 2]> },
    Failed(Failure),
}

pub(super) struct Parts {
    /// The last ones are worked on first.
    open: Vec<Part>,
    splits: Vec<Split>,
    proof: Lemmas,
    goals: Vec<Option<ClauseId>>,
    /// The variables of the subcircuits that are done with.
    closed: FxHashSet<Var>,
    pub ticks: u64,
}

impl Parts {
    /// Takes over from a subcircuit that has `proved` the first goals, and is at work on the next.
    pub fn new(question: &Question, subcircuit: &mut Subcircuit, proved: &[ClauseId]) -> Parts {
        let proof = std::mem::replace(&mut subcircuit.lemmas, Lemmas::new(0));
        let mut goals: Vec<_> = proved.iter().copied().map(Some).collect();
        goals.resize(question.goals.len(), None);
        let mut parts = Parts {
            open: Vec::new(),
            splits: Vec::new(),
            proof,
            goals,
            closed: FxHashSet::default(),
            ticks: 0,
        };
        for (goal, clause) in question.goals.iter().enumerate().skip(proved.len()).rev() {
            if clause.contains(&Lit::TRUE) {
                parts.goals[goal] = Some(parts.proof.add(clause, &[]));
                continue;
            }
            let subcircuit =
                if goal == proved.len() { subcircuit.take() } else { subcircuit.fork(clause, None) };
            parts.open.push(Part {
                subcircuit,
                goal,
                clause: clause.to_vec(),
                slot: Slot::Goal(goal),
                given: Arc::default(),
                missed: None,
            });
        }
        parts
    }

    /// Every variable that its solvers or its lemmas speak of.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        let mut all = self.closed.clone();
        self.open.iter().for_each(|part| all.extend(&part.subcircuit.outer));
        all.into_iter()
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.proof.bytes() + self.open.iter().map(|part| part.subcircuit.solver.bytes()).sum::<usize>()
    }

    /// Has each part take in the facts from `next` on, when it goes on.
    pub fn suspend(&mut self, next: ClauseId) {
        self.open.iter_mut().for_each(|part| _ = part.missed.get_or_insert(next));
    }

    /// Works until every goal is derived, one has a counterexample, or the ticks reach `budget`. In the
    /// last case it can be run again.
    pub fn run(&mut self, question: &Question, budget: u64) -> Result<Fragment, Failure> {
        while !self.open.is_empty() {
            if self.ticks >= budget || question.control.is_stopped() || self.proof.is_half_full() {
                return Err(Failure::OutOfBudget);
            }
            // An odd part would leave a core idle, so the parts take turns to sit out.
            let width = (self.open.len().min(Tuning::PARTS_AT_ONCE) & !1).max(1);
            if self.open.len() < Tuning::PARTS_AT_ONCE {
                self.open.rotate_left(1);
            }
            let mut round = self.open.split_off(self.open.len() - width);
            let (is_alone, left) = (width == 1, budget - self.ticks);
            let slice = (self.ticks / 16)
                .clamp(Tuning::MIN_PART_TICKS, Tuning::MAX_PART_TICKS)
                .min(left / width as u64 + 1000);
            let advance = |part: &mut Part| {
                let lock = || question.tables.lock().expect("nothing panics under the lock");
                let spare = lock().pop();
                part.subcircuit.attach(spare.unwrap_or_else(|| vec![0; question.graph.miter.variables()]));
                let progress = part.advance(question, left, slice, is_alone);
                let table = part.subcircuit.detach();
                lock().push(table);
                progress
            };
            let progress: Vec<Progress> = if question.is_parallel {
                round.par_iter_mut().with_max_len(1).map(advance).collect()
            } else {
                round.iter_mut().map(advance).collect()
            };
            self.ticks += round.iter_mut().map(|part| part.subcircuit.take_ticks()).sum::<u64>();
            let is_stuck = progress.iter().any(|it| matches!(it, Progress::Failed(Failure::OutOfBudget)));
            for (part, progress) in round.into_iter().zip(progress) {
                self.take_over(part, progress)?;
            }
            if is_stuck {
                return Err(Failure::OutOfBudget);
            }
        }
        let lemmas = std::mem::replace(&mut self.proof, Lemmas::new(0));
        Ok(Fragment { lemmas, goals: self.goals.iter().flatten().copied().collect() })
    }

    fn take_over(&mut self, part: Part, progress: Progress) -> Result<(), Failure> {
        let inherited = |id: ClauseId| match id.name() {
            ClauseName::Stored(number) => part.given[number as usize],
            ClauseName::Gate(..) => id,
        };
        // A part has lemmas only once it is done with.
        let ids = self.proof.append(&part.subcircuit.lemmas, |id, _| inherited(id));
        let imported = |id| part.subcircuit.lemmas.position(id).map_or_else(|| inherited(id), |at| ids[at]);
        match progress {
            Progress::Unfinished | Progress::Failed(Failure::OutOfBudget) => self.open.push(part),
            Progress::Proved(id) => {
                self.closed.extend(&part.subcircuit.outer);
                self.close(part.slot, imported(id));
            }
            Progress::Split { passed_on, cases } => {
                let given: Arc<[ClauseId]> = passed_on.into_iter().map(imported).collect();
                for (subcircuit, lit) in *cases {
                    let (clause, slot) = ([&part.clause[..], &[lit]].concat(), Slot::Case(self.splits.len()));
                    self.open.push(Part {
                        subcircuit,
                        goal: part.goal,
                        clause,
                        slot,
                        given: given.clone(),
                        missed: None,
                    });
                }
                self.splits.push(Split { clause: part.clause, slot: part.slot, first: None });
            }
            Progress::Failed(failure) => return Err(failure),
        }
        Ok(())
    }

    /// Records a lemma, and resolves the cases of every split that it completes.
    fn close(&mut self, mut slot: Slot, mut id: ClauseId) {
        loop {
            match slot {
                Slot::Goal(goal) => return self.goals[goal] = Some(id),
                Slot::Case(split) => {
                    let split = &mut self.splits[split];
                    let Some(first) = split.first.replace(id) else { return };
                    (slot, id) = (split.slot, self.proof.add(&split.clause, &[first, id]));
                }
            }
        }
    }
}

impl Part {
    fn advance(&mut self, question: &Question, left: u64, slice: u64, is_alone: bool) -> Progress {
        let subcircuit = &mut self.subcircuit;
        self.missed.take().inspect(|&first| subcircuit.recall_since(question.graph, first));
        let conflicts = if is_alone { Tuning::SPLIT_CONFLICTS_ALONE } else { Tuning::SPLIT_CONFLICTS };
        let (goal, start) = (&question.goals[self.goal], subcircuit.solver.ticks);
        match subcircuit.refute(question, goal, start + left, start + slice, conflicts) {
            Outcome::Refuted => Progress::Proved(subcircuit.solver.export(
                &self.clause,
                &subcircuit.outer,
                &mut subcircuit.lemmas,
            )),
            Outcome::Failed(failure) => Progress::Failed(failure),
            Outcome::Paused if subcircuit.solver.conflicts() < conflicts => Progress::Unfinished,
            Outcome::Paused => {
                let Some(var) = subcircuit.solver.split_variable() else { return Progress::Unfinished };
                let (passed_on, lit) = (subcircuit.solver.inheritable(), subcircuit.outer[var.index()].lit());
                let case =
                    |lit: Lit| (subcircuit.fork(&[&self.clause[..], &[lit]].concat(), Some(&passed_on)), lit);
                let cases = Box::new([case(lit), case(!lit)]);
                let passed_on = subcircuit.solver.export_inherited(
                    &passed_on,
                    &self.clause,
                    &subcircuit.outer,
                    &mut subcircuit.lemmas,
                );
                Progress::Split { passed_on, cases }
            }
        }
    }
}

impl Subcircuit {
    /// The same subcircuit for the refutation of another clause. It has no table yet.
    fn fork(&self, clause: &[Lit], passed_on: Option<&Inherited>) -> Subcircuit {
        let solver = self.solver.fork(&self.assumptions::<Vec<_>>(clause), passed_on);
        Subcircuit {
            lemmas: Lemmas::new(solver.inherited()),
            solver,
            inner: Vec::new(),
            outer: self.outer.clone(),
            flags: self.flags.clone(),
            heap: self.heap.clone(),
            revealed: self.revealed.clone(),
            model: Vec::new(),
            needed: Vec::new(),
            ..*self
        }
    }

    /// Moves the question's state out, and leaves the table.
    fn take(&mut self) -> Subcircuit {
        let inner = self.detach();
        std::mem::replace(self, Subcircuit { inner, ..Subcircuit::new(0) })
    }

    fn attach(&mut self, table: Vec<u32>) {
        self.inner = table;
        self.outer.iter().zip(1..).for_each(|(var, number)| self.inner[var.index()] = number);
    }

    fn detach(&mut self) -> Vec<u32> {
        self.outer.iter().for_each(|var| self.inner[var.index()] = 0);
        std::mem::take(&mut self.inner)
    }
}
