//! Changes to a circuit: some keep its function, and some need not.

use fastrand::Rng;

use super::Operator::{And, Or, Xor};
use super::{Circuit, OPERATORS, Operator, Signal};

impl Circuit {
    /// A copy in which `build` makes each signal anew, given the old one with its operands replaced.
    fn rebuilt(&self, mut build: impl FnMut(&mut Circuit, usize, Signal) -> usize) -> Circuit {
        let (mut copy, mut new) = (Circuit { signals: Vec::new(), ..self.clone() }, Vec::new());
        for (index, mut signal) in self.signals.iter().cloned().enumerate() {
            if let Signal::Gate { operands, .. } = &mut signal {
                operands.iter_mut().for_each(|operand| *operand = new[*operand]);
            }
            new.push(build(&mut copy, index, signal));
        }
        copy.latches.iter_mut().for_each(|latch| latch.next = new[latch.next]);
        copy.outputs.iter_mut().for_each(|output| output.1 = new[output.1]);
        copy
    }

    /// The same function, with about half of the gates built in another way.
    pub fn rewritten(&self, random: &mut Rng) -> Circuit {
        let mut copy = self.rebuilt(|copy, _, signal| match signal {
            Signal::Gate { operator, negated, mut operands } if random.bool() => {
                random.shuffle(&mut operands);
                let gate = copy.another_gate(random, operator, &operands);
                copy.gate(And, negated, &[gate])
            }
            signal => copy.add(signal),
        });
        random.shuffle(&mut copy.outputs);
        copy
    }

    fn another_gate(&mut self, random: &mut Rng, operator: Operator, operands: &[usize]) -> usize {
        let other = self.pick(random);
        match (random.u8(..4), operator, operands) {
            (0, _, [first, rest @ ..]) if !rest.is_empty() => {
                let rest = self.gate(operator, false, rest);
                self.gate(operator, false, &[*first, rest])
            }
            (1, Xor, &[a, b]) => {
                let parts = [self.gate(Or, false, &[a, b]), self.gate(And, true, &[a, b])];
                self.gate(And, false, &parts)
            }
            (1, And | Or, _) => {
                let negations: Vec<_> = operands.iter().map(|&operand| self.not(operand)).collect();
                self.gate(if operator == And { Or } else { And }, true, &negations)
            }
            (2, ..) => {
                let gate = self.gate(operator, false, operands);
                let wider = self.gate(Or, false, &[gate, other]);
                self.gate(And, false, &[gate, wider])
            }
            _ => {
                let halves = [other, self.not(other)].map(|case| {
                    let gated: Vec<_> =
                        operands.iter().map(|&operand| self.gate(And, false, &[operand, case])).collect();
                    self.gate(operator, false, &gated)
                });
                self.gate(Or, false, &halves)
            }
        }
    }

    /// The outputs are 0 unless the first input is 1. If `isolated`, the other inputs are gated too,
    /// which changes no output but leaves no inner signal as it was.
    pub fn enabled(&self, isolated: bool) -> Circuit {
        let mut copy = self.rebuilt(|copy, index, signal| {
            let gated = isolated && index > 0 && matches!(signal, Signal::Input(_));
            let signal = copy.add(signal);
            if gated { copy.gate(And, false, &[0, signal]) } else { signal }
        });
        for output in 0..copy.outputs.len() {
            copy.outputs[output].1 = copy.gate(And, false, &[0, copy.outputs[output].1]);
        }
        copy
    }

    /// One fault, which may or may not be seen at a compare point.
    pub fn mutated(&self, random: &mut Rng) -> Circuit {
        let victim = self.pick(random);
        let mut copy = self.rebuilt(|copy, index, signal| match signal {
            Signal::Gate { mut operator, mut negated, mut operands } if index == victim => {
                match random.u8(..4) {
                    0 => operator = OPERATORS[random.usize(..3)],
                    1 => negated = !negated,
                    2 => operands[0] = copy.pick(random),
                    _ => {
                        let trigger: Vec<_> =
                            (0..random.usize(3..9)).map(|_| random.usize(..index)).collect();
                        operands =
                            vec![copy.gate(operator, false, &operands), copy.gate(And, false, &trigger)];
                        operator = Xor;
                    }
                }
                copy.gate(operator, negated, &operands)
            }
            signal => copy.add(signal),
        });
        if let Some(latch) = copy.latches.first_mut().filter(|_| random.u8(..8) == 0) {
            latch.initial = latch.initial.map(|value| !value);
        }
        copy
    }

    /// The same machine, with the chosen latches holding the negation of their state.
    pub fn with_inverted(&self, inverted: &[bool]) -> Circuit {
        let mut copy = self.rebuilt(|copy, _, signal| {
            let is_inverted = matches!(signal, Signal::State(latch) if inverted[latch]);
            let signal = copy.add(signal);
            if is_inverted { copy.not(signal) } else { signal }
        });
        for latch in (0..inverted.len()).filter(|&latch| inverted[latch]) {
            copy.latches[latch].next = copy.not(copy.latches[latch].next);
            copy.latches[latch].initial = copy.latches[latch].initial.map(|value| !value);
        }
        copy
    }

    /// The same machine, with its latches in another order and their names dealt out anew.
    pub fn with_shuffled_latches(&self, random: &mut Rng) -> Circuit {
        let mut places: Vec<_> = (0..self.latches.len()).collect();
        random.shuffle(&mut places);
        let mut copy = self.rebuilt(|copy, _, signal| match signal {
            Signal::State(latch) => copy.add(Signal::State(places[latch])),
            signal => copy.add(signal),
        });
        for (latch, place) in copy.latches.clone().into_iter().zip(places) {
            (copy.latches[place].next, copy.latches[place].initial) = (latch.next, latch.initial);
        }
        copy
    }
}
