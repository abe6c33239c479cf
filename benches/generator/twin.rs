//! Builds the golden and the revised circuit together, so that they are equivalent by construction.
//!
//! The results of operators have partners on the other side. The gates inside a rewritten operator
//! mostly have none, as after logic synthesis.

use crate::aig::{Aig, Lit, Operator};

/// One value, as its golden and its revised literal.
pub type Signal = [Lit; 2];

pub const FALSE: Signal = [0, 0];

pub struct Twin {
    pub random: fastrand::Rng,
    circuits: [Aig; 2],
    rewritten_percent: u8,
}

impl Twin {
    pub fn new(seed: u64, rewritten_percent: u8) -> Twin {
        Twin { random: fastrand::Rng::with_seed(seed), circuits: Default::default(), rewritten_percent }
    }

    pub fn circuits(&self) -> &[Aig; 2] {
        &self.circuits
    }

    pub fn golden_gates(&self) -> usize {
        self.circuits[0].gates.len()
    }

    /// Makes the inputs and the registers, before any gate, and returns them in that order.
    pub fn declare(&mut self, inputs: usize, registers: usize) -> Vec<Signal> {
        for circuit in &mut self.circuits {
            *circuit = Aig { inputs, registers: vec![0; registers], ..Aig::default() };
        }
        (1..=inputs + registers).map(|variable| [2 * variable as Lit; 2]).collect()
    }

    pub fn apply(&mut self, operator: Operator, operands: &[Signal]) -> Signal {
        let choices = operator.structures();
        let golden = self.random.usize(..choices);
        let rewritten = self.random.u8(..100) < self.rewritten_percent;
        let revised = if rewritten { (golden + self.random.usize(1..choices)) % choices } else { golden };
        std::array::from_fn(|side| {
            let operands = std::array::from_fn(|place| operands.get(place).unwrap_or(&FALSE)[side]);
            self.circuits[side].apply(operator, [golden, revised][side], operands)
        })
    }

    pub fn add_output(&mut self, signal: Signal) {
        for (circuit, lit) in self.circuits.iter_mut().zip(signal) {
            circuit.outputs.push(lit);
        }
    }

    pub fn set_next_state(&mut self, register: usize, signal: Signal) {
        for (circuit, lit) in self.circuits.iter_mut().zip(signal) {
            circuit.registers[register] = lit;
        }
    }
}
