//! A hard question is cut into parts: its goals, and under each a tree of cases. A part has a window
//! of its own, so parts run side by side, and a case starts with the best that its parent has learned.
//!
//! They run in rounds of a fixed amount of work, which makes the result the same on any threads.

use std::sync::Arc;

use eclor_check::logic::{ClauseId, ClauseName, Lit};
use rayon::prelude::*;

use super::{Failure, Outcome, Question, Window};
use crate::proof::fragment::Fragment;
use crate::sat::Lemmas;
use crate::sat::small::Legacy;

/// The most parts in a round.
const WIDTH: usize = 8;
/// The ticks that a part gets in a round. They rise with the work done, since each round ends in a wait.
const MIN_SLICE: u64 = 10_000;
const MAX_SLICE: u64 = 500_000;
/// The conflicts after which a part is split, and after which the only one is. Each split costs some of
/// what has been learned, and an early one does much harm to a proof that has a structure.
const CONFLICTS: usize = 10_000;
const CONFLICTS_ALONE: usize = 500;

/// Where the lemma of a part goes.
#[derive(Clone, Copy)]
enum Slot {
    Goal(usize),
    /// One of the two cases of this split.
    Case(usize),
}

struct Part {
    window: Window,
    /// The goal that it works on, and that with the negation of each case that it is in.
    goal: usize,
    clause: Vec<Lit>,
    slot: Slot,
    /// The lemmas of the clauses that it has inherited.
    given: Arc<[ClauseId]>,
}

/// A part that waits for its two cases.
struct Split {
    clause: Vec<Lit>,
    slot: Slot,
    first: Option<ClauseId>,
}

/// What a round has made of a part. The ids are those of its window's lemmas.
enum Progress {
    Unfinished,
    Proved(ClauseId),
    Split { legacy: Vec<ClauseId>, cases: Box<[(Window, Lit); 2]> },
    Failed(Failure),
}

pub(super) struct Parts<'a> {
    question: &'a Question<'a>,
    /// The last ones are worked on first.
    open: Vec<Part>,
    splits: Vec<Split>,
    proof: Lemmas,
    goals: Vec<Option<ClauseId>>,
    pub ticks: u64,
}

impl<'a> Parts<'a> {
    /// Takes over from a window that has `proved` the first goals, and is at work on the next.
    pub fn new(question: &'a Question<'a>, window: &mut Window, proved: &[ClauseId]) -> Parts<'a> {
        let proof = std::mem::replace(&mut window.lemmas, Lemmas::new(0));
        let mut goals: Vec<_> = proved.iter().copied().map(Some).collect();
        goals.resize(question.goals.len(), None);
        let mut parts = Parts { question, open: Vec::new(), splits: Vec::new(), proof, goals, ticks: 0 };
        for (goal, clause) in question.goals.iter().enumerate().skip(proved.len()).rev() {
            if clause.contains(&Lit::TRUE) {
                parts.goals[goal] = Some(parts.proof.add(clause, &[]));
                continue;
            }
            let window = if goal == proved.len() { window.take() } else { window.fork(clause, None) };
            parts.open.push(Part {
                window,
                goal,
                clause: clause.to_vec(),
                slot: Slot::Goal(goal),
                given: Arc::default(),
            });
        }
        parts
    }

    /// Works until every goal is derived, one has a counterexample, or the ticks reach `budget`.
    pub fn run(&mut self, budget: u64) -> Result<Fragment, Failure> {
        let question = self.question;
        while !self.open.is_empty() {
            if self.ticks >= budget || question.control.is_stopped() || self.proof.is_half_full() {
                return Err(Failure::OutOfBudget);
            }
            // An odd part would leave a core idle, so the parts take turns to sit out.
            let width = (self.open.len().min(WIDTH) & !1).max(1);
            if self.open.len() < WIDTH {
                self.open.rotate_left(1);
            }
            let mut round = self.open.split_off(self.open.len() - width);
            let (is_alone, left) = (width == 1, budget - self.ticks);
            let slice = (self.ticks / 16).clamp(MIN_SLICE, MAX_SLICE).min(left / width as u64 + 1000);
            let advance = |part: &mut Part| {
                let lock = || question.tables.lock().expect("nothing panics under the lock");
                let spare = lock().pop();
                part.window.attach(spare.unwrap_or_else(|| vec![0; question.graph.miter.variables()]));
                let progress = part.advance(question, left, slice, is_alone);
                let table = part.window.detach();
                lock().push(table);
                progress
            };
            let progress: Vec<Progress> = if question.is_parallel {
                round.par_iter_mut().with_max_len(1).map(advance).collect()
            } else {
                round.iter_mut().map(advance).collect()
            };
            self.ticks += round.iter_mut().map(|part| part.window.take_ticks()).sum::<u64>();
            for (part, progress) in round.into_iter().zip(progress) {
                self.take_over(part, progress)?;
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
        let ids = self.proof.append(&part.window.lemmas, |id, _| inherited(id));
        let imported = |id| part.window.lemmas.position(id).map_or_else(|| inherited(id), |at| ids[at]);
        match progress {
            Progress::Unfinished => self.open.push(part),
            Progress::Proved(id) => self.close(part.slot, imported(id)),
            Progress::Split { legacy, cases } => {
                let given: Arc<[ClauseId]> = legacy.into_iter().map(imported).collect();
                for (window, lit) in *cases {
                    let (clause, slot) = ([&part.clause[..], &[lit]].concat(), Slot::Case(self.splits.len()));
                    self.open.push(Part { window, goal: part.goal, clause, slot, given: given.clone() });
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
        let window = &mut self.window;
        let conflicts = if is_alone { CONFLICTS_ALONE } else { CONFLICTS };
        let (goal, start) = (&question.goals[self.goal], window.solver.ticks);
        match window.refute(question, goal, start + left, start + slice, conflicts) {
            Outcome::Refuted => {
                Progress::Proved(window.solver.export(&self.clause, &window.outer, &mut window.lemmas))
            }
            Outcome::Failed(failure) => Progress::Failed(failure),
            Outcome::Paused if window.solver.conflicts() < conflicts => Progress::Unfinished,
            Outcome::Paused => {
                let Some(var) = window.solver.split_variable() else { return Progress::Unfinished };
                let (legacy, lit) = (window.solver.legacy(), window.outer[var.index()].lit());
                let case = |lit: Lit| (window.fork(&[&self.clause[..], &[lit]].concat(), Some(&legacy)), lit);
                let cases = Box::new([case(lit), case(!lit)]);
                let legacy =
                    window.solver.export_legacy(&legacy, &self.clause, &window.outer, &mut window.lemmas);
                Progress::Split { legacy, cases }
            }
        }
    }
}

impl Window {
    /// The same window for the refutation of another clause. It has no table yet.
    fn fork(&self, clause: &[Lit], legacy: Option<&Legacy>) -> Window {
        let solver = self.solver.fork(&self.assumptions::<Vec<_>>(clause), legacy);
        Window {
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
    fn take(&mut self) -> Window {
        let inner = self.detach();
        std::mem::replace(self, Window { inner, ..Window::new(0) })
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
