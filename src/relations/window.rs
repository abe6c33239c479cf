//! Proves clauses about a gate in a window: as little of the logic below as will do.
//!
//! The window starts where the two sides of the question meet again, and grows each time that the
//! solver finds a model. A model counts as a counterexample only once the window is the whole cone.

use std::collections::BinaryHeap;

use eclor_check::logic::{ClauseId, Lit, Var};

use super::cells::CellClause;
use super::graph::Graph;
use super::patterns::InputCube;
use super::simulate::Simulation;
use crate::control::Control;
use crate::sat::small::{Solver, Status};
use crate::sat::{Answer, Cadical, Lemmas};

/// What a question may cost.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// The most gates and cells in the window.
    pub window: usize,
    pub conflicts: u32,
}

/// Past this many conflicts a question goes to CaDiCaL.
const SMALL_CONFLICTS: u32 = 10_000;
/// The most leader gates that the first window takes in search of the meeting point.
const FIRST_WINDOW: usize = 40;

/// Lemmas of their own numbering, whose other hints are even ids. `goals` has one for each goal.
pub struct Fragment {
    pub lemmas: Lemmas,
    pub goals: Vec<ClauseId>,
}

pub enum Failure {
    Counterexample(InputCube),
    /// The largest window allowed has a model.
    NotLocal,
    OutOfConflicts,
}

pub struct Question<'a> {
    pub graph: Graph<'a>,
    /// Patterns from which the solver takes its first guesses.
    pub sample: &'a Simulation<1>,
    pub control: &'a Control,
    pub gate: Var,
    /// The signals that the goals relate the gate to.
    pub others: &'a [Var],
    pub goals: &'a [CellClause],
    pub budget: Budget,
}

const FROM_GATE: u8 = 1;
const FROM_OTHERS: u8 = 2;
const LOADED: u8 = 4;

pub struct Window {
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
    heap: BinaryHeap<(u32, u32)>,
    lemmas: Lemmas,
}

impl Window {
    pub fn new(variables: usize) -> Window {
        Window {
            solver: Solver::default(),
            inner: vec![0; variables],
            outer: Vec::new(),
            flags: Vec::new(),
            loaded: 0,
            cursor: 0,
            lane: 0,
            heap: BinaryHeap::new(),
            lemmas: Lemmas::new(0),
        }
    }

    /// The work done since the last call, in assignments and cells loaded.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.solver.ticks)
    }

    pub fn prove(&mut self, question: &Question) -> Result<Fragment, Failure> {
        self.open(question);
        let mut conflicts = question.budget.conflicts.min(SMALL_CONFLICTS);
        let mut hard = None;
        let goals = question.goals.iter().map(|goal| {
            if goal.contains(&Lit::TRUE) {
                return Ok(self.lemmas.add(goal, &[]));
            }
            let assumptions: CellClause =
                goal.iter().filter(|&&lit| lit != Lit::FALSE).map(|&lit| !lit).collect();
            if hard.is_none() {
                match self.refute(question, goal, &assumptions, &mut conflicts) {
                    Err(Failure::OutOfConflicts) if question.budget.conflicts > SMALL_CONFLICTS => {}
                    settled => return settled,
                }
            }
            let hard = hard.get_or_insert_with(|| self.hand_over(question));
            self.refute_hard(question, hard, goal, &assumptions)
        });
        let goals = goals.collect::<Result<_, _>>();
        self.solver.assume(&[]);
        Ok(Fragment { goals: goals?, lemmas: self.lemmas.clone() })
    }

    /// Loads the first window: latest gate first, the logic that only one side of the question reads.
    fn open(&mut self, question: &Question) {
        self.outer.drain(..).for_each(|var| self.inner[var.index()] = 0);
        self.solver.clear();
        self.flags.clear();
        self.heap.clear();
        self.lemmas.truncate(0);
        (self.loaded, self.cursor) = (0, 0);
        self.lane = question.gate.0 % 64;
        self.reach(question, question.gate, FROM_GATE);
        question.others.iter().for_each(|&var| _ = self.reach(question, var, FROM_OTHERS));
        let (mut queued, mut leaders) = (0, 0);
        while self.loaded < question.budget.window && leaders < FIRST_WINDOW {
            let positions = self.outer[queued..].iter().map(|&var| question.graph.walk.position(var));
            self.heap.extend(positions.zip(queued as u32..).filter(|&(position, _)| position > 0));
            queued = self.outer.len();
            let Some((_, index)) = self.heap.pop() else { break };
            let is_leader = question.graph.walk.is_leader(self.outer[index as usize]);
            if self.flags[index as usize] != FROM_GATE | FROM_OTHERS {
                leaders += usize::from(is_leader);
                self.load(question, index as usize);
            }
        }
    }

    /// The solver's literal for a variable, which `sides` reach. The constant has none.
    #[inline]
    fn reach(&mut self, question: &Question, var: Var, sides: u8) -> Option<Lit> {
        if var == Var::CONSTANT {
            return None;
        }
        if self.inner[var.index()] == 0 {
            self.solver.add_var(question.sample.get(var.lit())[0] >> self.lane & 1 == 1);
            self.outer.push(var);
            self.flags.push(0);
            self.inner[var.index()] = self.outer.len() as u32;
        }
        let inner = Var(self.inner[var.index()] - 1);
        self.flags[inner.index()] |= sides;
        Some(inner.lit())
    }

    #[inline]
    fn inner(&self, lit: Lit) -> Lit {
        Var(self.inner[lit.var().index()] - 1).lit() ^ lit.is_negated()
    }

    fn load(&mut self, question: &Question, index: usize) {
        let (var, sides) = (self.outer[index], self.flags[index]);
        self.flags[index] |= LOADED;
        self.loaded += 1;
        self.solver.ticks += 4;
        let (graph, root) = (question.graph, Var(index as u32).lit());
        // The usual case, a plain gate over two variables, needs no simplifying.
        if let (None, Some([a, b])) = (graph.cell(var), graph.operands(var))
            && a.var() != b.var()
            && let (Some(x), Some(y)) =
                (self.reach(question, a.var(), sides), self.reach(question, b.var(), sides))
        {
            let (a, b) = (x ^ a.is_negated(), y ^ b.is_negated());
            self.solver.add_clause(ClauseId::gate(var, 0), &[!root, a]);
            self.solver.add_clause(ClauseId::gate(var, 1), &[!root, b]);
            self.solver.add_clause(ClauseId::gate(var, 2), &[root, !a, !b]);
            return;
        }
        graph.leaves(var).iter().for_each(|&leaf| _ = self.reach(question, leaf, sides));
        graph.clauses(var, |id, lits| {
            let lits: CellClause = lits.iter().map(|&lit| self.inner(lit)).collect();
            self.solver.add_clause(id, &lits);
        });
    }

    /// Whether the window is the whole cone. If not, the cursor is at a gate that is not loaded.
    fn is_whole(&mut self, graph: Graph) -> bool {
        let is_open =
            |index: usize| self.flags[index] & LOADED == 0 && graph.walk.position(self.outer[index]) > 0;
        self.cursor =
            (self.cursor..self.outer.len()).find(|&index| is_open(index)).unwrap_or(self.outer.len());
        self.cursor == self.outer.len()
    }

    /// Loads gates, nearest first, until there are `size`.
    fn grow(&mut self, question: &Question, size: usize) {
        self.solver.rewind();
        while self.loaded < size && !self.is_whole(question.graph) {
            self.load(question, self.cursor);
        }
    }

    fn refute(
        &mut self,
        question: &Question,
        goal: &[Lit],
        assumptions: &[Lit],
        conflicts: &mut u32,
    ) -> Result<ClauseId, Failure> {
        let assumptions: CellClause = assumptions.iter().map(|&lit| self.inner(lit)).collect();
        self.solver.assume(&assumptions);
        loop {
            match self.solver.solve(conflicts, question.control) {
                Status::Unsatisfiable => return Ok(self.solver.export(goal, &self.outer, &mut self.lemmas)),
                Status::Unknown => return Err(Failure::OutOfConflicts),
                Status::Satisfiable if self.is_whole(question.graph) => {
                    return Err(self.counterexample(question.graph, |index, _| self.solver.value(index)));
                }
                Status::Satisfiable if self.loaded >= question.budget.window => {
                    return Err(Failure::NotLocal);
                }
                Status::Satisfiable => self.grow(question, (4 * self.loaded + 8).min(question.budget.window)),
            }
        }
    }

    fn counterexample(&self, graph: Graph, mut value: impl FnMut(Var, Var) -> bool) -> Failure {
        let inputs = self.outer.iter().zip(0..).filter_map(|(&var, index)| {
            graph.miter.input_index(var).map(|input| (input as u32, value(Var(index), var)))
        });
        Failure::Counterexample(inputs.collect())
    }

    /// CaDiCaL, with the whole cone.
    fn hand_over(&mut self, question: &Question) -> Cadical {
        self.grow(question, usize::MAX);
        let mut hard = Cadical::new(question.control);
        for &var in self.outer.iter().filter(|&&var| question.graph.walk.position(var) > 0) {
            question.graph.clauses(var, |id, lits| hard.add_clause(id, lits));
        }
        hard
    }

    fn refute_hard(
        &mut self,
        question: &Question,
        hard: &mut Cadical,
        goal: &[Lit],
        assumptions: &[Lit],
    ) -> Result<ClauseId, Failure> {
        match hard.solve(assumptions, Some(question.budget.conflicts), &mut self.lemmas) {
            Answer::Unsatisfiable(core) => Ok(self.lemmas.add(goal, &[core])),
            Answer::Satisfiable => Err(self.counterexample(question.graph, |_, var| hard.value(var.lit()))),
            Answer::Unknown => Err(Failure::OutOfConflicts),
        }
    }
}
