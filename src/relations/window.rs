//! Proves clauses about a gate in a window: as little of the logic below as will do.
//!
//! The window starts where the two sides of the question meet again, and grows each time that the
//! solver finds a model. A model counts as a counterexample only once the window is the whole cone.

use std::collections::BinaryHeap;

use eclor_check::logic::{ClauseId, Lit, Var};

use super::cells::CellClause;
use super::fragment::Fragment;
use super::graph::Graph;
use super::patterns::InputCube;
use super::simulate::Simulation;
use crate::control::Control;
use crate::sat::small::{Solver, Status};
use crate::sat::{Answer, Cadical, Lemmas};

/// Work is counted in ticks: a tick is one assignment, and loading a gate takes this many.
const LOAD_TICKS: u64 = 4;
/// Past this much work a question goes to CaDiCaL.
const SMALL_TICKS: u64 = 3_000_000;
/// CaDiCaL counts conflicts, each of which stands for this much work.
const CONFLICT_TICKS: u64 = 150;
/// A window below this size grows in all directions, and a larger one mainly along its model.
const ROUND_WINDOW: usize = 100;
/// Past this size a window that gives no quick answer grows without one.
const LARGE_WINDOW: usize = 2500;
/// How many hidden gates get their own logic loaded each time that a window grows, and in all.
const REVEALED_AT_ONCE: usize = 8;
const MAX_REVEALED: usize = 64;
/// The most leader gates that the first window takes in search of the meeting point.
const FIRST_WINDOW: usize = 40;

pub enum Failure {
    Counterexample(InputCube),
    OutOfBudget,
}

#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub graph: Graph<'a>,
    /// Patterns from which the solver takes its first guesses.
    pub sample: &'a Simulation<1>,
    pub control: &'a Control,
    pub gate: Var,
    /// The signals that the goals relate the gate to.
    pub others: &'a [Var],
    pub goals: &'a [CellClause],
    /// In ticks.
    pub budget: u64,
}

const FROM_GATE: u8 = 1;
const FROM_OTHERS: u8 = 2;
const LOADED: u8 = 4;

#[derive(Clone, Copy)]
struct Justified {
    value: bool,
    /// Whether it came into the window after the model, so that its value is only a guess.
    is_new: bool,
    is_needed: bool,
}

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

    /// Whether the last question came to need a large window.
    pub fn is_large(&self) -> bool {
        self.loaded > LARGE_WINDOW
    }

    pub fn prove(&mut self, question: &Question) -> Result<Fragment, Failure> {
        let start = self.solver.ticks;
        self.open(question);
        let limit = start + question.budget.min(SMALL_TICKS);
        let mut hard = None;
        let goals = question.goals.iter().map(|goal| {
            if goal.contains(&Lit::TRUE) {
                return Ok(self.lemmas.add(goal, &[]));
            }
            let assumptions: CellClause =
                goal.iter().filter(|&&lit| lit != Lit::FALSE).map(|&lit| !lit).collect();
            if hard.is_none() {
                match self.refute(question, goal, &assumptions, limit) {
                    Err(Failure::OutOfBudget) if question.budget > SMALL_TICKS => {}
                    settled => return settled,
                }
            }
            let hard =
                hard.get_or_insert_with(|| Hard { solver: Cadical::new(question.control), has: Vec::new() });
            self.refute_hard(question, hard, goal, &assumptions)
        });
        let goals = goals.collect::<Result<_, _>>();
        self.solver.assume(&[]);
        Ok(Fragment { goals: goals?, lemmas: self.lemmas.clone() })
    }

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
        (self.queued, self.inspected) = (0, 0);
        self.revealed.clear();
        self.converge(question, FIRST_WINDOW, (question.budget / LOAD_TICKS) as usize);
    }

    /// Loads, latest gate first, logic that only one side of the question reads: `leaders` gates of
    /// the leader at most, and no further than to `size`.
    fn converge(&mut self, question: &Question, mut leaders: usize, size: usize) {
        while self.loaded < size && leaders > 0 {
            let positions = self.outer[self.queued..].iter().map(|&var| question.graph.walk.position(var));
            self.heap.extend(positions.zip(self.queued as u32..).filter(|&(position, _)| position > 0));
            self.queued = self.outer.len();
            let Some((_, index)) = self.heap.pop() else { break };
            if matches!(self.flags[index as usize], FROM_GATE | FROM_OTHERS) {
                leaders -= usize::from(question.graph.walk.is_leader(self.outer[index as usize]));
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
        self.solver.ticks += LOAD_TICKS;
        let (graph, root) = (question.graph, Var(index as u32).lit());
        if let Some([a, b]) = graph.plain_operands(var)
            && let [Some(x), Some(y)] = [a, b].map(|lit| self.reach(question, lit.var(), sides))
        {
            let (a, b) = (x ^ a.is_negated(), y ^ b.is_negated());
            self.solver.add_clause(ClauseId::gate(var, 0), &[!root, a]);
            self.solver.add_clause(ClauseId::gate(var, 1), &[!root, b]);
            self.solver.add_clause(ClauseId::gate(var, 2), &[root, !a, !b]);
            return;
        }
        self.load_clauses(question, var, sides);
    }

    fn load_clauses(&mut self, question: &Question, var: Var, sides: u8) {
        question.graph.leaves(var).iter().for_each(|&leaf| _ = self.reach(question, leaf, sides));
        question.graph.clauses(var, |id, lits| {
            let lits: CellClause = lits.iter().map(|&lit| self.inner(lit)).collect();
            self.solver.add_clause(id, &lits);
        });
    }

    /// Loads, up to `size`, the gates whose values follow from the assumptions, and what follows from
    /// those. A refutation by propagation alone may run far down one thin path.
    fn follow_implied(&mut self, question: &Question, size: usize) {
        let mut place = 0;
        while let Some(index) =
            self.solver.implied(place).map(|lit| lit.var().index()).filter(|_| self.loaded < size)
        {
            if self.flags[index] & LOADED == 0 && question.graph.walk.position(self.outer[index]) > 0 {
                self.load(question, index);
            }
            place += 1;
        }
    }

    /// Loads the own logic of a few hidden gates that the top of the window reads.
    fn reveal(&mut self, question: &Question) {
        let graph = Graph { definitions: &[], ..question.graph };
        let question = &Question { graph, ..*question };
        let (mut next, most) =
            (self.revealed.len(), (self.revealed.len() + REVEALED_AT_ONCE).min(MAX_REVEALED));
        while self.revealed.len() < most {
            let (reader, sides) = if let Some(&hidden) = self.revealed.get(next) {
                next += 1;
                (hidden, FROM_GATE)
            } else if self.inspected < self.outer.len().min(ROUND_WINDOW) {
                self.inspected += 1;
                (self.outer[self.inspected - 1], self.flags[self.inspected - 1] & !LOADED)
            } else {
                return;
            };
            for &leaf in graph.own_leaves(reader).iter() {
                if graph.hidden[leaf.index()] > 0 && !self.revealed.contains(&leaf) {
                    self.revealed.push(leaf);
                    self.reach(question, graph.equalities.parent(leaf.lit()).var(), sides);
                    self.load_clauses(question, leaf, sides);
                }
            }
        }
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
        limit: u64,
    ) -> Result<ClauseId, Failure> {
        let assumptions: CellClause = assumptions.iter().map(|&lit| self.inner(lit)).collect();
        self.solver.assume(&assumptions);
        loop {
            // A model of a large window can be much harder to find than the proof that lies a little further.
            let is_hurried = self.is_large()
                && (self.loaded as u64) * 32 < limit.saturating_sub(self.solver.ticks)
                && !self.is_whole(question.graph);
            let patience = if is_hurried { self.solver.ticks + 3 * self.loaded as u64 } else { limit };
            match self.solver.solve(patience, question.control) {
                Status::Unknown if is_hurried && !question.control.is_stopped() => {
                    self.grow(question, 3 * self.loaded);
                    continue;
                }
                Status::Unsatisfiable => return Ok(self.solver.export(goal, &self.outer, &mut self.lemmas)),
                Status::Unknown => return Err(Failure::OutOfBudget),
                Status::Satisfiable => {}
            }
            let (before, affordable) =
                (self.loaded, (limit.saturating_sub(self.solver.ticks) / (LOAD_TICKS + 2)) as usize);
            let most = before + affordable;
            if self.justify(question, &assumptions, (2 * before + 8).min(most)) {
                let value = |&var: &Var| {
                    Some((
                        question.graph.miter.input_index(self.outer[var.index()])? as u32,
                        self.model[var.index()].value,
                    ))
                };
                return Err(Failure::Counterexample(self.needed.iter().filter_map(value).collect()));
            } else if affordable < before / 4 + 1 {
                return Err(Failure::OutOfBudget);
            }
            self.follow_implied(question, (self.loaded + 2 * before + ROUND_WINDOW).min(most));
            if self.solver.implied(0).is_none() {
                continue;
            }
            self.reveal(question);
            self.converge(question, before, most);
            let size = if before < ROUND_WINDOW { 3 * before + 8 } else { before + before / 4 };
            self.grow(question, size.min(most));
        }
    }

    /// Follows what makes `assumptions` true in the model down from them, and tells whether it ends
    /// at inputs alone: then those are a counterexample. Otherwise it goes on into logic that is not
    /// loaded, loads that up to `size`, and sets the phases that would keep the model.
    fn justify(&mut self, question: &Question, assumptions: &[Lit], size: usize) -> bool {
        self.model.clear();
        let values = (0..self.outer.len() as u32).map(|var| self.solver.value(Var(var)));
        self.model.extend(values.map(|value| Justified { value, is_new: false, is_needed: false }));
        self.solver.rewind();
        self.needed.clear();
        assumptions.iter().for_each(|&lit| self.need(lit));
        let (mut next, mut is_closed) = (0, true);
        while let Some(&inner) = self.needed.get(next) {
            next += 1;
            let var = self.outer[inner.index()];
            if question.graph.walk.position(var) == 0 {
                continue;
            }
            if self.flags[inner.index()] & LOADED == 0 {
                is_closed = false;
                if self.loaded >= size {
                    continue;
                }
                self.load(question, inner.index());
                let values = self.outer[self.model.len()..]
                    .iter()
                    .map(|&var| question.sample.get(var.lit())[0] >> self.lane & 1 == 1);
                self.model.extend(values.map(|value| Justified { value, is_new: true, is_needed: false }));
            }
            let root = var.lit() ^ !self.model[inner.index()].value;
            self.cheapest_reason(question.graph, root).iter().for_each(|&lit| self.need(lit));
        }
        self.solver.ticks += next as u64;
        is_closed
    }

    /// The solver's literals that make `root` true, and depart least from the model and from what is needed anyway.
    fn cheapest_reason(&self, graph: Graph, root: Lit) -> CellClause {
        let cost = |lit: &Lit| {
            let Justified { value, is_new, is_needed } = self.model[lit.var().index()];
            match (value != lit.is_negated(), is_new && !is_needed) {
                (true, _) => u32::from(!is_needed),
                (false, true) => 8,
                (false, false) => 100,
            }
        };
        if let Some([a, b]) = graph.plain_operands(root.var()) {
            let [a, b] = [self.inner(a), self.inner(b)];
            return if root.is_negated() {
                [!a, !b].into_iter().min_by_key(cost).into_iter().collect()
            } else {
                [a, b].into_iter().collect()
            };
        }
        let mut best = (u32::MAX, CellClause::default());
        graph.clauses(root.var(), |_, lits| {
            if lits.contains(&root) {
                let reason: CellClause =
                    lits.iter().filter(|&&lit| lit != root).map(|&lit| !self.inner(lit)).collect();
                let cost = reason.iter().map(cost).sum();
                best = if cost < best.0 { (cost, reason) } else { best };
            }
        });
        best.1
    }

    fn need(&mut self, lit: Lit) {
        let entry = &mut self.model[lit.var().index()];
        if !std::mem::replace(&mut entry.is_needed, true) {
            if entry.is_new {
                entry.value = !lit.is_negated();
                self.solver.set_phase(lit.var(), entry.value);
            }
            self.needed.push(lit.var());
        }
    }

    /// As [`Window::refute`], by CaDiCaL, which gets the window as it is and more when it finds a model.
    fn refute_hard(
        &mut self,
        question: &Question,
        hard: &mut Hard,
        goal: &[Lit],
        assumptions: &[Lit],
    ) -> Result<ClauseId, Failure> {
        loop {
            hard.has.resize(self.outer.len(), false);
            for index in (0..self.outer.len()).filter(|&index| self.flags[index] & LOADED != 0) {
                if !std::mem::replace(&mut hard.has[index], true) {
                    question.graph.clauses(self.outer[index], |id, lits| hard.solver.add_clause(id, lits));
                }
            }
            let before = hard.solver.conflicts();
            let conflicts = u32::try_from((question.budget / CONFLICT_TICKS).saturating_sub(before)).ok();
            let answer = hard.solver.solve(assumptions, conflicts, &mut self.lemmas);
            self.solver.ticks += (hard.solver.conflicts() - before) * CONFLICT_TICKS;
            match answer {
                Answer::Unsatisfiable(core) => return Ok(self.lemmas.add(goal, &[core])),
                Answer::Unknown => return Err(Failure::OutOfBudget),
                Answer::Satisfiable if self.is_whole(question.graph) => {
                    let value = |&var: &Var| {
                        Some((question.graph.miter.input_index(var)? as u32, hard.solver.value(var.lit())))
                    };
                    return Err(Failure::Counterexample(self.outer.iter().filter_map(value).collect()));
                }
                Answer::Satisfiable => self.grow(question, 4 * self.loaded),
            }
        }
    }
}

struct Hard {
    solver: Cadical,
    /// For each of the window's variables, whether the solver has its clauses.
    has: Vec<bool>,
}
