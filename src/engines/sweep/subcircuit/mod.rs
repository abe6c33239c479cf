//! Proves clauses about a gate in a subcircuit: as little of the logic below as will do.
//!
//! The subcircuit starts where the two sides of the question meet again, and grows each time that the
//! solver finds a model. A model counts as a counterexample only once it rests on inputs alone.

mod growth;
mod justify;
mod parts;

use std::collections::BinaryHeap;
use std::sync::Mutex;

use eclor_check::logic::{Lit, Var};

use super::graph::Graph;
use crate::aig::patterns::InputCube;
use crate::aig::simulate::Simulation;
use crate::control::Control;
use crate::proof::cells::CellClause;
use crate::proof::fragment::Fragment;
use crate::sat::Lemmas;
use crate::sat::small::{Solver, Status};
use crate::tuning::Tuning;
use justify::Justified;
use parts::Parts;

/// How far the refutation of one clause has come.
enum Outcome {
    Refuted,
    Paused,
    Failed(Failure),
}

pub enum Failure {
    Counterexample(InputCube),
    OutOfBudget,
}

#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub graph: Graph<'a>,
    /// Patterns from which the solver takes its first candidates.
    pub sample: &'a Simulation<1>,
    pub control: &'a Control,
    pub gate: Var,
    /// The signals that the goals relate the gate to.
    pub others: &'a [Var],
    pub goals: &'a [CellClause],
    /// In ticks.
    pub budget: u64,
    /// Whether the search runs in a pool of several threads.
    pub is_parallel: bool,
    /// Spare tables with a 0 for each variable of the miter.
    pub tables: &'a Mutex<Vec<Vec<u32>>>,
}

const FROM_GATE: u8 = 1;
const FROM_OTHERS: u8 = 2;
const LOADED: u8 = 4;

pub struct Subcircuit {
    solver: Solver,
    /// For each variable of the miter, the solver's variable plus one, or 0.
    inner: Vec<u32>,
    outer: Vec<Var>,
    /// For each of the solver's variables, the sides that reach it and whether its logic is loaded.
    flags: Vec<u8>,
    loaded: usize,
    /// Every variable before this one is loaded, or an input.
    cursor: usize,
    lane: u32,
    /// The gates by position, among the first `queued` variables, that may be read by one side only.
    heap: BinaryHeap<(u32, u32)>,
    queued: usize,
    /// The merged gates whose own logic has been loaded too, and how far the search for more has come.
    revealed: Vec<Var>,
    inspected: usize,
    /// For each of the solver's variables, its value in the model that is being justified.
    model: Vec<Justified>,
    needed: Vec<Var>,
    lemmas: Lemmas,
}

impl Subcircuit {
    pub fn new(variables: usize) -> Subcircuit {
        Subcircuit {
            solver: Solver::default(),
            inner: vec![0; variables],
            outer: Vec::new(),
            flags: Vec::new(),
            loaded: 0,
            cursor: 0,
            lane: 0,
            heap: BinaryHeap::new(),
            queued: 0,
            revealed: Vec::new(),
            inspected: 0,
            model: Vec::new(),
            needed: Vec::new(),
            lemmas: Lemmas::new(0),
        }
    }

    /// The work done since the last call, in assignments and cells loaded.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.solver.ticks)
    }

    /// Whether the last question came to need a large subcircuit.
    fn is_large(&self) -> bool {
        self.loaded > Tuning::LARGE_SUBCIRCUIT
    }

    /// Derives every goal of the question.
    pub fn prove(&mut self, question: &Question) -> Result<Fragment, Failure> {
        let start = self.solver.ticks;
        self.open(question);
        let (limit, mut goals) = (start + question.budget, Vec::new());
        for goal in question.goals {
            if goal.contains(&Lit::TRUE) {
                goals.push(self.lemmas.add(goal, &[]));
                continue;
            }
            self.solver.assume(&self.assumptions::<CellClause>(goal));
            match self.refute(question, goal, limit, limit, Tuning::PLAIN_CONFLICTS) {
                Outcome::Refuted => goals.push(self.solver.export(goal, &self.outer, &mut self.lemmas)),
                Outcome::Failed(failure) => return Err(failure),
                Outcome::Paused if self.solver.ticks >= limit => return Err(Failure::OutOfBudget),
                Outcome::Paused => {
                    let spent = self.take_ticks();
                    let mut parts = Parts::new(question, self, &goals);
                    let answer = parts.run(limit - spent);
                    self.solver.ticks = spent + parts.ticks;
                    return answer;
                }
            }
        }
        Ok(Fragment { lemmas: self.lemmas.clone(), goals })
    }

    /// The negation of a clause, in the solver's variables.
    fn assumptions<T: FromIterator<Lit>>(&self, clause: &[Lit]) -> T {
        clause.iter().filter(|&&lit| lit != Lit::FALSE).map(|&lit| !self.inner(lit)).collect()
    }

    /// Refutes the solver's assumptions, which contradict `goal`, in a subcircuit that grows for as long as it has a
    /// model. The ticks may reach `limit`. It pauses at `pause`, or after so many `conflicts`.
    fn refute(
        &mut self,
        question: &Question,
        goal: &[Lit],
        limit: u64,
        pause: u64,
        conflicts: usize,
    ) -> Outcome {
        let assumptions: CellClause = self.assumptions(goal);
        loop {
            // A model of a large subcircuit can be much harder to find than the proof that lies a little further.
            let is_hurried = self.is_large()
                && (self.loaded as u64) * 32 < limit.saturating_sub(self.solver.ticks)
                && !self.is_whole(question.graph);
            let status = match is_hurried {
                true => self.solver.solve(
                    self.solver.ticks + 3 * self.loaded as u64,
                    usize::MAX,
                    question.control,
                ),
                false => self.solver.solve(pause, conflicts, question.control),
            };
            match status {
                Status::Unknown if is_hurried && !question.control.is_stopped() => {
                    self.grow(question, 3 * self.loaded);
                    continue;
                }
                Status::Unsatisfiable => return Outcome::Refuted,
                Status::Unknown => return Outcome::Paused,
                Status::Satisfiable => {}
            }
            let (before, affordable) =
                (self.loaded, (limit.saturating_sub(self.solver.ticks) / (Tuning::LOAD_TICKS + 2)) as usize);
            // A model mostly shows one gate that the proof lacks, so larger steps would load little of use.
            let (most, step) = (before + affordable, before / 12 + Tuning::MIN_GROWTH);
            if self.justify(question, &assumptions, (before + step).min(most)) {
                let value = |&var: &Var| {
                    Some((
                        question.graph.miter.input_index(self.outer[var.index()])? as u32,
                        self.model[var.index()].value,
                    ))
                };
                return Outcome::Failed(Failure::Counterexample(
                    self.needed.iter().filter_map(value).collect(),
                ));
            } else if affordable < before / 4 + 1 {
                return Outcome::Failed(Failure::OutOfBudget);
            }
            self.follow_implied(question, (self.loaded + 2 * before + Tuning::SMALL_SUBCIRCUIT).min(most));
            if self.solver.implied(0).is_none() {
                continue;
            }
            self.reveal(question);
            self.converge(question, step / 2, most);
            let size = if before < Tuning::SMALL_SUBCIRCUIT { 3 * before + 8 } else { before + before / 4 };
            self.grow(question, size.min(most));
        }
    }
}
