//! Circuits and a simulator of the tests' own, which share no code with eclor.

mod formats;
mod rewrite;

use fastrand::Rng;

pub use formats::{Format, LIBRARY};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    And,
    Or,
    Xor,
}

pub const OPERATORS: [Operator; 3] = [Operator::And, Operator::Or, Operator::Xor];

/// A gate has at least one operand, and reads only earlier signals.
#[derive(Clone, Debug)]
pub enum Signal {
    Input(String),
    State(usize),
    Undriven,
    Gate { operator: Operator, negated: bool, operands: Vec<usize> },
}

#[derive(Clone, Debug)]
pub struct Latch {
    pub name: String,
    pub next: usize,
    pub initial: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub struct Circuit {
    pub signals: Vec<Signal>,
    pub latches: Vec<Latch>,
    pub outputs: Vec<(String, usize)>,
}

/// 64 values: where each is surely 0, and where surely 1.
pub type Values = [u64; 2];

pub fn known(word: u64) -> Values {
    [!word, word]
}

impl Circuit {
    pub fn random(random: &mut Rng, [inputs, latches, undriven, gates, outputs]: [usize; 5]) -> Circuit {
        let mut circuit = Circuit::default();
        circuit.signals.extend((0..inputs).map(|index| Signal::Input(format!("a{index}"))));
        circuit
            .signals
            .extend((0..latches).map(Signal::State).chain((0..undriven).map(|_| Signal::Undriven)));
        for _ in 0..gates {
            let operands: Vec<_> =
                (0..[1, 2, 2, 2, 3, 4][random.usize(..6)]).map(|_| circuit.pick(random)).collect();
            circuit.gate(OPERATORS[random.usize(..3)], random.bool(), &operands);
        }
        for index in 0..latches {
            let initial = random.bool().then(|| random.bool());
            circuit.latches.push(Latch { name: format!("r{index}"), next: circuit.pick(random), initial });
        }
        circuit.outputs = (0..outputs).map(|index| (format!("z{index}"), circuit.pick(random))).collect();
        circuit
    }

    /// A signal, half the time a recent one, which makes for depth.
    pub fn pick(&self, random: &mut Rng) -> usize {
        let count = self.signals.len();
        let first = if random.bool() { count.saturating_sub(6) } else { 0 };
        random.usize(first..count)
    }

    pub fn add(&mut self, signal: Signal) -> usize {
        self.signals.push(signal);
        self.signals.len() - 1
    }

    pub fn gate(&mut self, operator: Operator, negated: bool, operands: &[usize]) -> usize {
        self.add(Signal::Gate { operator, negated, operands: operands.into() })
    }

    pub fn not(&mut self, signal: usize) -> usize {
        self.gate(Operator::And, true, &[signal])
    }

    /// The name of an input or of a register.
    pub fn source_name(&self, signal: usize) -> Option<&str> {
        match &self.signals[signal] {
            Signal::Input(name) => Some(name),
            Signal::State(latch) => Some(&self.latches[*latch].name),
            _ => None,
        }
    }

    /// The signal of the output or the next state that eclor calls `name`.
    pub fn point(&self, name: &str) -> usize {
        let latch = self.latches.iter().find(|latch| name.strip_suffix("/next") == Some(&latch.name));
        let output = self.outputs.iter().find(|output| output.0 == name);
        latch.map(|latch| latch.next).or(output.map(|output| output.1)).expect("the point exists")
    }

    /// The values of every signal, in three-valued logic. `leaf` gives those that are no gate.
    pub fn simulate(&self, mut leaf: impl FnMut(usize) -> Values) -> Vec<Values> {
        let mut values: Vec<Values> = Vec::with_capacity(self.signals.len());
        for (index, signal) in self.signals.iter().enumerate() {
            let Signal::Gate { operator, negated, operands } = signal else {
                values.push(leaf(index));
                continue;
            };
            let join = |[a0, a1]: Values, [b0, b1]: Values| match operator {
                Operator::And => [a0 | b0, a1 & b1],
                Operator::Or => [a0 & b0, a1 | b1],
                Operator::Xor => [a0 & b0 | a1 & b1, a0 & b1 | a1 & b0],
            };
            let [zeros, ones] = operands.iter().map(|&operand| values[operand]).reduce(join).unwrap();
            values.push(if *negated { [ones, zeros] } else { [zeros, ones] });
        }
        values
    }
}
