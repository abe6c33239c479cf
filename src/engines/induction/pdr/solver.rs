//! A solver for questions about one step of the system, from any state or from the start.

use eclor_check::logic::{Lit, Var};

use super::system::{Cube, System};
use crate::control::Control;
use crate::sat::circuit::CircuitSolver;

pub struct StepSolver {
    pub solver: CircuitSolver,
    /// The solver's signal for each variable of the graph.
    signals: Vec<Lit>,
    /// For each variable, the last call of `lift` that needed it.
    needed: Vec<u32>,
    lifts: u32,
    lifted: u64,
}

impl StepSolver {
    /// With `is_start`, each bit is what the reset makes it.
    pub fn new(system: &System, is_start: bool, control: &Control) -> StepSolver {
        let (mut solver, mut signals) = (CircuitSolver::new(control), vec![Lit::FALSE]);
        for (node, bit) in system.graph.nodes.iter().zip(&system.bit_of).skip(1) {
            let signal = |lit: Lit| signals[lit.var().index()] ^ lit.is_negated();
            signals.push(match (*node, bit.map(|bit| system.bits[bit as usize])) {
                (Some([a, b]), _) => solver.and(signal(a), signal(b)),
                (None, Some(bit)) if is_start => signal(bit.start) ^ bit.now.is_negated(),
                _ => solver.input(),
            });
        }
        StepSolver { solver, needed: vec![0; signals.len()], signals, lifts: 0, lifted: 0 }
    }

    pub fn ticks(&self) -> u64 {
        self.solver.ticks() + self.lifted
    }

    pub fn signal(&self, lit: Lit) -> Lit {
        self.signals[lit.var().index()] ^ lit.is_negated()
    }

    /// The value of a signal of the graph in the model just found.
    pub fn value(&mut self, lit: Lit) -> bool {
        self.solver.value(self.signal(lit))
    }

    /// The bits of the model just found that suffice to give `roots` their values.
    pub fn lift(&mut self, system: &System, roots: impl Iterator<Item = Lit>) -> Cube {
        let (mut cube, mut waiting) = (Cube::new(), Vec::from_iter(roots));
        self.lifts += 1;
        while let Some(var) = waiting.pop().map(Lit::var) {
            if std::mem::replace(&mut self.needed[var.index()], self.lifts) == self.lifts {
                continue;
            }
            self.lifted += 2;
            match (system.graph.nodes[var.index()], system.bit_of[var.index()]) {
                (Some([a, b]), _) => match [self.value(a), self.value(b)] {
                    [true, true] => waiting.extend([a, b]),
                    [false, false] if self.needed[b.var().index()] == self.lifts => {}
                    [a_is_true, _] => waiting.push(if a_is_true { b } else { a }),
                },
                (None, Some(bit)) => cube.push(Var(bit).lit() ^ !self.value(system.bits[bit as usize].now)),
                _ => {}
            }
        }
        cube.sort_unstable();
        cube
    }
}
