//! The paper's circuits: Mlp_k, its two gated forms, its first level as a formula, and its bugs.

use std::fmt::Write;

use fastrand::Rng;

/// How many signals must take one pattern for a bug to show.
const TRIGGER: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Operator {
    And,
    Or,
    Xor,
    Not,
}

/// Where an enable input acts, if there is one.
#[derive(Clone, Copy, PartialEq)]
pub enum Enable {
    Nowhere,
    Operands,
    Result,
}

/// Signals are numbered: the inputs, and then the gates, each after its operands.
#[derive(Clone)]
pub struct Circuit {
    inputs: usize,
    gates: Vec<(Operator, Vec<usize>)>,
    output: usize,
}

impl Circuit {
    /// Bit `bits - 1` of a product, from an array of ripple-carry adders.
    pub fn multiplier(bits: usize, enable: Enable) -> Circuit {
        let (inputs, h) = (2 * bits + usize::from(enable != Enable::Nowhere), 2 * bits);
        let mut circuit = Circuit { inputs, gates: Vec::new(), output: 0 };
        let mut gate = |operator, a, b| circuit.add(operator, vec![a, b]);
        let gated = |input| if enable == Enable::Operands { gate(Operator::And, input, h) } else { input };
        let operands: Vec<usize> = (0..2 * bits).map(gated).collect();
        let (a, b) = operands.split_at(bits);
        let mut sums: Vec<usize> = a[1..].iter().map(|&a| gate(Operator::And, a, b[0])).collect();
        for row in 1..bits {
            let mut carry = None;
            for column in row..bits {
                let (product, above) = (gate(Operator::And, a[column - row], b[row]), sums[column - 1]);
                let half = gate(Operator::Xor, product, above);
                sums[column - 1] = carry.map_or(half, |carry| gate(Operator::Xor, half, carry));
                if column + 1 < bits {
                    let generated = gate(Operator::And, product, above);
                    let passed = carry.map(|carry| gate(Operator::And, half, carry));
                    carry = Some(passed.map_or(generated, |passed| gate(Operator::Or, generated, passed)));
                }
            }
        }
        let middle = sums[bits - 2];
        circuit.output = if enable == Enable::Result { gate(Operator::And, middle, h) } else { middle };
        circuit
    }

    /// A copy in which one gate above level 4 flips when some lower signals take one pattern. The
    /// pattern comes from an input on which the flip reaches the output, so it is a true bug.
    /// Returns the level of that gate too: the circuits are the same below it.
    pub fn with_bug(&self, rng: &mut Rng) -> (Circuit, usize) {
        let levels = self.levels();
        let (victim, values) = loop {
            let victim = rng.usize(self.inputs..levels.len());
            let inputs: Vec<bool> = (0..self.inputs).map(|_| rng.bool()).collect();
            let values = self.simulate(&inputs, None);
            if levels[victim] > 4 && self.simulate(&inputs, Some(victim))[self.output] != values[self.output]
            {
                break (victim, values);
            }
        };
        let mut watched = rng.choose_multiple(
            (self.inputs..victim).filter(|&signal| levels[signal] < levels[victim]),
            TRIGGER,
        );
        watched.extend(&self.gates[victim - self.inputs].1);
        let (before, after) = self.gates.split_at(victim + 1 - self.inputs);
        let mut buggy = Circuit { inputs: self.inputs, gates: before.to_vec(), output: 0 };
        let pattern = watched
            .into_iter()
            .map(|signal| if values[signal] { signal } else { buggy.add(Operator::Not, vec![signal]) });
        let pattern = pattern.collect();
        let trigger = buggy.add(Operator::And, pattern);
        let shift = buggy.add(Operator::Xor, vec![victim, trigger]) - victim;
        let moved = |signal: usize| if signal < victim { signal } else { signal + shift };
        buggy.gates.extend(
            after
                .iter()
                .map(|(operator, operands)| (*operator, operands.iter().copied().map(moved).collect())),
        );
        buggy.output = moved(self.output);
        (buggy, levels[victim])
    }

    /// The circuit in the BENCH format.
    pub fn bench(&self) -> String {
        let mut text: String = (0..self.inputs).map(|input| format!("INPUT(n{input})\n")).collect();
        writeln!(text, "OUTPUT(z)\nz = BUF(n{})", self.output).unwrap();
        for ((operator, operands), signal) in self.gates.iter().zip(self.inputs..) {
            let operands: Vec<String> = operands.iter().map(|operand| format!("n{operand}")).collect();
            writeln!(text, "n{signal} = {}({})", format!("{operator:?}").to_uppercase(), operands.join(", "))
                .unwrap();
        }
        text
    }

    /// ∃W[EQ ∧ F_M] in QDIMACS, for the first level of two copies, which must have AND gates only.
    /// EQ comes first, and its size is returned. The variables and the gate clauses are shuffled.
    pub fn first_level(&self, rng: &mut Rng) -> (String, usize) {
        let levels = self.levels();
        let gates: Vec<_> =
            self.gates.iter().zip(self.inputs..).filter(|&(_, signal)| levels[signal] == 1).collect();
        let mut numbers: Vec<i32> = (1..=2 * (self.inputs + gates.len()) as i32).collect();
        rng.shuffle(&mut numbers);
        let (inputs, outputs) = numbers.split_at(2 * self.inputs);
        let (golden, revised) = inputs.split_at(self.inputs);
        let mut clauses: Vec<Vec<i32>> =
            golden.iter().zip(revised).flat_map(|(&a, &b)| [vec![-a, b], vec![a, -b]]).collect();
        for (inputs, outputs) in [golden, revised].into_iter().zip(outputs.chunks(gates.len())) {
            for (((_, operands), _), &z) in gates.iter().zip(outputs) {
                let (a, b) = (inputs[operands[0]], inputs[operands[1]]);
                clauses.extend([vec![-z, a], vec![-z, b], vec![z, -a, -b]]);
            }
        }
        rng.shuffle(&mut clauses[inputs.len()..]);
        let line =
            |numbers: &[i32]| numbers.iter().map(|number| format!("{number} ")).collect::<String>() + "0\n";
        let mut quantified = inputs.to_vec();
        quantified.sort_unstable();
        let header = format!("p cnf {} {}\ne {}", numbers.len(), clauses.len(), line(&quantified));
        (clauses.iter().fold(header, |text, clause| text + &line(clause)), inputs.len())
    }

    fn add(&mut self, operator: Operator, operands: Vec<usize>) -> usize {
        self.gates.push((operator, operands));
        self.inputs + self.gates.len() - 1
    }

    fn levels(&self) -> Vec<usize> {
        let mut levels = vec![0; self.inputs];
        for (_, operands) in &self.gates {
            levels.push(operands.iter().map(|&operand| levels[operand] + 1).max().unwrap());
        }
        levels
    }

    fn simulate(&self, inputs: &[bool], flipped: Option<usize>) -> Vec<bool> {
        let mut values = inputs.to_vec();
        for (operator, operands) in &self.gates {
            let ones = operands.iter().filter(|&&operand| values[operand]).count();
            let value = match operator {
                Operator::And => ones == operands.len(),
                Operator::Or => ones > 0,
                Operator::Xor => ones % 2 == 1,
                Operator::Not => ones == 0,
            };
            values.push(value != (flipped == Some(values.len())));
        }
        values
    }
}
