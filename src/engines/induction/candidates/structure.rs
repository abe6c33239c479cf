//! What the candidates need to know of the gates: which signals the state alone decides, and which
//! registers read which.

use std::cell::OnceCell;

use eclor_check::kernel::graph::Graph;
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::{Miter, Side};

use crate::aig::graph::{Gate, gates_of};

/// A *column* is a signal of which samples are kept: the registers, and then the gates that read
/// nothing but registers and `x`.
pub struct Structure<'a> {
    pub miter: &'a Miter,
    pub machine: &'a Machine,
    /// The signal of each column.
    pub signals: Vec<Lit>,
    /// The gates among the columns. Column c is variable c + 2; 0 is false and 1 is unknown.
    pub gates: Vec<Gate>,
    /// For each variable of the miter, its signal in `gates`, where constants are folded.
    locals: Vec<Option<Lit>>,
    /// For each register, the next signals of its state.
    pub nexts: Vec<Vec<Lit>>,
    sources: Vec<OnceCell<Vec<usize>>>,
}

pub const FIRST_COLUMN: usize = 2;

impl<'a> Structure<'a> {
    pub fn new(miter: &'a Miter, machine: &'a Machine) -> Structure<'a> {
        let mut signals: Vec<Lit> = machine.registers.iter().map(|register| register.value).collect();
        let (mut locals, mut nexts) = (vec![None; miter.variables()], vec![Vec::new(); signals.len()]);
        locals[0] = Some(Lit::FALSE);
        for (input, role) in machine.roles.iter().enumerate() {
            match *role {
                Role::Unknown => locals[miter.input(Side::Golden, input).index()] = Some(Var(1).lit()),
                Role::State { register, next } => nexts[register].push(next),
                _ => {}
            }
        }
        for (column, signal) in signals.iter().enumerate() {
            locals[signal.var().index()] = Some(Var((column + FIRST_COLUMN) as u32).lit());
        }
        let (mut gates, mut graph) = (Vec::new(), Graph::default());
        (0..=signals.len()).for_each(|_| _ = graph.leaf());
        for Gate { var, operands } in gates_of(miter) {
            let operands = operands.map(|lit| Some(locals[lit.var().index()]? ^ lit.is_negated()));
            if let (None, [Some(a), Some(b)]) = (locals[var.index()], operands) {
                let local =
                    if a.var() == Var(1) && b.var() == Var(1) { Var(1).lit() } else { graph.and(a, b) };
                locals[var.index()] = Some(local);
                if local.var().index() == FIRST_COLUMN + signals.len() {
                    signals.push(var.lit());
                    gates.push(Gate { var: local.var(), operands: [a, b] });
                }
            }
        }
        let sources = vec![OnceCell::new(); nexts.len()];
        Structure { miter, machine, signals, gates, locals, nexts, sources }
    }

    pub fn registers(&self) -> usize {
        self.machine.registers.len()
    }

    pub fn side(&self, column: usize) -> Side {
        self.miter.side(self.signals[column].var())
    }

    /// Whether a register is a latch with an enable, which keeps one bit and is not implicit.
    pub fn is_latch(&self, register: usize) -> bool {
        self.nexts[register] == [self.signals[register]]
    }

    /// The registers that `roots` read through gates.
    pub fn registers_below(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<usize> {
        let (mut waiting, mut found) = (Vec::from_iter(roots), Vec::new());
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(var) = waiting.pop().map(Lit::var) {
            let column =
                self.locals[var.index()].and_then(|local| local.var().index().checked_sub(FIRST_COLUMN));
            match column.filter(|&column| column < self.registers()) {
                _ if !seen.insert(var)
                    || self.locals[var.index()].is_some_and(|local| local.var() == Var::CONSTANT) => {}
                Some(register) => found.push(register),
                None => waiting.extend(self.miter.fanins(var).into_iter().flatten()),
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The gates among the columns that read one of `registers`.
    pub fn readers(&self, registers: &[usize]) -> Vec<usize> {
        let mut reads = vec![false; FIRST_COLUMN + self.signals.len()];
        registers.iter().for_each(|&register| reads[FIRST_COLUMN + register] = true);
        for Gate { var, operands } in &self.gates {
            reads[var.index()] = operands.iter().any(|lit| reads[lit.var().index()]);
        }
        (self.registers()..self.signals.len()).filter(|&column| reads[FIRST_COLUMN + column]).collect()
    }

    /// Whether a register reads another at the same step, as it does through a clock gate.
    pub fn is_gated(&self, register: usize) -> bool {
        !self
            .registers_below(self.miter.fanins(self.signals[register].var()).into_iter().flatten())
            .is_empty()
    }

    /// The registers on which the next value of a register depends.
    pub fn sources(&self, register: usize) -> &[usize] {
        self.sources[register].get_or_init(|| {
            let own = self.miter.fanins(self.signals[register].var()).into_iter().flatten();
            self.registers_below(self.nexts[register].iter().copied().chain(own))
        })
    }

    /// Marks the registers on which no compare point ever depends.
    pub fn unobserved(&self) -> Vec<bool> {
        let (mut is_read, mut waiting) = (vec![false; self.miter.variables()], self.miter.points().concat());
        while let Some(var) = waiting.pop().map(Lit::var) {
            if !std::mem::replace(&mut is_read[var.index()], true) {
                waiting.extend(self.miter.fanins(var).into_iter().flatten());
                if let Some(Role::State { next, .. }) =
                    self.miter.input_index(var).map(|input| self.machine.roles[input])
                {
                    waiting.push(next);
                }
            }
        }
        self.machine.registers.iter().map(|register| !is_read[register.value.var().index()]).collect()
    }

    /// Marks the latches that only clock pins read, as those of clock gates are.
    pub fn clock_latches(&self) -> Vec<bool> {
        let data = self.machine.registers.iter().zip(&self.nexts).filter_map(|(register, nexts)| {
            let own = self.miter.fanins(register.value.var())?[0];
            match nexts[..] {
                // The second bit of a flip-flop is a multiplexer, whose last operand is the data.
                [_, loaded] => Some(self.miter.fanins(self.miter.fanins(loaded.var())?[1].var())?[1]),
                [next] => Some(if next == register.value { own } else { next }),
                _ => None,
            }
        });
        let mut is_idle: Vec<bool> = (0..self.registers()).map(|register| self.is_latch(register)).collect();
        if is_idle.contains(&true) {
            let roots = data.chain(self.miter.points().as_flattened().iter().copied());
            self.registers_below(roots).into_iter().for_each(|register| is_idle[register] = false);
        }
        is_idle
    }
}
