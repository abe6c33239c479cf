//! A question, and the part of the graph that its solver has loaded.

use std::collections::BinaryHeap;
use std::sync::Mutex;

use eclor_check::logic::Var;

use crate::aig::patterns::InputCube;
use crate::aig::simulate::Simulation;
use crate::control::Control;
use crate::engines::sweep::graph::Graph;
use crate::proof::cells::CellClause;
use crate::sat::Lemmas;
use crate::sat::small::Solver;

#[derive(Clone, Copy)]
pub(super) struct Justified {
    pub value: bool,
    /// Whether it came into the subcircuit after the model, so that its value is only a guess.
    pub(super) is_new: bool,
    pub(super) is_needed: bool,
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

pub(super) const FROM_GATE: u8 = 1;
pub(super) const FROM_OTHERS: u8 = 2;
pub(super) const LOADED: u8 = 4;

pub struct Subcircuit {
    pub(super) solver: Solver,
    /// For each variable of the miter, the solver's variable plus one, or 0.
    pub(super) inner: Vec<u32>,
    pub(super) outer: Vec<Var>,
    /// For each of the solver's variables, the sides that reach it and whether its logic is loaded.
    pub(super) flags: Vec<u8>,
    pub(super) loaded: usize,
    /// Every variable before this one is loaded, or an input.
    pub(super) cursor: usize,
    pub(super) lane: u32,
    /// The gates by position, among the first `queued` variables, that may be read by one side only.
    pub(super) heap: BinaryHeap<(u32, u32)>,
    pub(super) queued: usize,
    /// The merged gates whose own logic has been loaded too, and how far the search for more has come.
    pub(super) revealed: Vec<Var>,
    pub(super) inspected: usize,
    /// For each of the solver's variables, its value in the model that is being justified.
    pub(super) model: Vec<Justified>,
    pub(super) needed: Vec<Var>,
    pub(super) lemmas: Lemmas,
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
}
