//! Three-valued simulation of 64 runs, a step at a time.

use eclor_check::logic::Lit;

use super::question::{Cone, Question, Source, Target, Trace};
use crate::aig::simulate::{evaluate_all, value_of};
use crate::aig::ternary::Ternary;
use crate::tuning::Tuning;

pub struct Stepper {
    cone: Cone,
    values: Vec<Ternary>,
    inputs: Vec<Ternary>,
    /// The sources of the inputs after the reset, where they no longer change.
    settled: Vec<Source>,
    power_up: Vec<u64>,
    /// How many steps have been taken since power-up.
    pub steps: usize,
}

/// One value in all lanes.
pub fn spread(bit: bool) -> u64 {
    u64::from(bit).wrapping_neg()
}

impl Stepper {
    /// It computes only what these targets read.
    pub fn new(question: &Question, targets: &[usize]) -> Stepper {
        let (cone, values) = (question.cone(targets), vec![Ternary::ZERO; question.miter.variables()]);
        let settled = cone.inputs.iter().map(|&var| question.source(var, question.reset_steps + 1)).collect();
        Stepper { cone, values, inputs: Vec::new(), settled, power_up: Vec::new(), steps: 0 }
    }

    /// The ticks that one step takes.
    pub fn cost(&self) -> u64 {
        (self.cone.gates.len() + 4 * self.cone.inputs.len()) as u64 / Tuning::GATES_PER_TICK + 8
    }

    /// Starts anew, with a word for each register.
    pub fn power_up(&mut self, words: Vec<u64>) {
        (self.power_up, self.steps) = (words, 0);
    }

    /// Takes a step, with a word for each port.
    pub fn step(&mut self, question: &Question, ports: &[u64]) {
        let Stepper { cone, values, inputs, settled, power_up, steps } = self;
        inputs.clear();
        inputs.extend(cone.inputs.iter().zip(settled).map(|(&var, settled)| {
            match if *steps > question.reset_steps { *settled } else { question.source(var, *steps) } {
                Source::Constant(value) => Ternary::new(value, !0),
                Source::Unknown => Ternary::UNKNOWN,
                Source::Before(lit) => value_of(values, lit),
                Source::PowerUp(register) => Ternary::known(power_up[register]),
                Source::Port(place) => Ternary::known(ports[place]),
            }
        }));
        cone.inputs.iter().zip(inputs).for_each(|(var, value)| values[var.index()] = *value);
        evaluate_all(values, &cone.gates);
        *steps += 1;
    }

    /// Runs one trace in every lane, and returns the ticks.
    pub fn replay(&mut self, question: &Question, trace: &Trace) -> u64 {
        let words = |bits: &[bool]| bits.iter().map(|&bit| spread(bit)).collect::<Vec<_>>();
        self.power_up(words(&trace.power_up));
        trace.steps.iter().for_each(|bits| self.step(question, &words(bits)));
        self.cost() * trace.steps.len() as u64
    }

    pub fn value(&self, lit: Lit) -> Ternary {
        value_of(&self.values, lit)
    }

    /// The lanes in which the last step meets a target.
    pub fn meets(&self, question: &Question, target: usize) -> u64 {
        let [[a, b], [c, d]]: Target = question.targets[target];
        let lanes = self.value(a).ones & self.value(b).ones | self.value(c).ones & self.value(d).ones;
        if (question.first + 1..=question.end).contains(&self.steps) { lanes } else { 0 }
    }

    /// Whether each target could ever be met, if each signal could have each of its values at any time.
    /// So a target that it rules out is met on no run.
    pub fn could_meet(mut self, question: &Question) -> Vec<bool> {
        const EITHER: Ternary = Ternary { zeros: !0, ones: !0 };
        self.cone.inputs.iter().for_each(|var| self.values[var.index()] = Ternary::UNKNOWN);
        for round in 0.. {
            let mut has_grown = false;
            for &var in &self.cone.inputs {
                let old = self.values[var.index()];
                let new = match question.source(var, if round == 0 { 0 } else { question.reset_steps + 1 }) {
                    Source::Constant(value) => Ternary::new(value, !0),
                    Source::Unknown => old,
                    Source::Before(lit) => self.value(lit),
                    Source::PowerUp(_) | Source::Port(_) => EITHER,
                };
                self.values[var.index()] =
                    Ternary { zeros: old.zeros | new.zeros, ones: old.ones | new.ones };
                has_grown |= self.values[var.index()] != old;
            }
            evaluate_all(&mut self.values, &self.cone.gates);
            if round > 0 && !has_grown {
                break;
            }
        }
        self.steps = question.first + 1;
        (0..question.targets.len()).map(|target| self.meets(question, target) != 0).collect()
    }
}
