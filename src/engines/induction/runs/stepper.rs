//! Three-valued simulation of 64 runs, a step at a time.

use eclor_check::logic::Lit;
use eclor_check::machine::Role;

use super::program::Program;
use super::question::{Cone, Question, Source, Trace};
use crate::aig::simulate::{evaluate_all, value_of};
use crate::aig::ternary::Ternary;
use crate::tuning::Tuning;

/// The programs are for all clocks at 0, for all at 1, and for any.
const ANY_CLOCKS: usize = 2;

pub struct Stepper {
    pub cone: Cone,
    /// The signal that each input of the cone takes next, if it is state, and then those of the targets.
    roots: Vec<Lit>,
    /// For each target that is watched, the place of its four signals among the roots.
    places: Vec<usize>,
    programs: [Option<Program>; 3],
    /// The values in the program of the last step, and which that was.
    pub values: Vec<Ternary>,
    pub program: usize,
    /// The value of each root at the last step.
    results: Vec<Ternary>,
    /// The sources of the inputs after the reset, where they no longer change.
    settled: Vec<Source>,
    power_up: Vec<u64>,
    /// How many steps have been taken since power-up.
    pub steps: usize,
    pub ticks: u64,
}

/// One value in all lanes.
pub fn spread(bit: bool) -> u64 {
    u64::from(bit).wrapping_neg()
}

impl Stepper {
    /// It computes only what these targets read.
    pub fn new(question: &Question, targets: &[usize]) -> Stepper {
        let cone = question.cone(targets);
        let settled: Vec<_> =
            cone.inputs.iter().map(|&var| question.source(var, question.reset_steps + 1)).collect();
        let next = |source: &Source| if let Source::Before(lit) = *source { lit } else { Lit::FALSE };
        let (mut roots, mut places) =
            (settled.iter().map(next).collect::<Vec<_>>(), vec![usize::MAX; question.targets.len()]);
        for &target in targets {
            places[target] = roots.len();
            roots.extend(question.targets[target].as_flattened());
        }
        let (ticks, results) = (question.miter.variables() as u64 / 2, vec![Ternary::UNKNOWN; roots.len()]);
        let (programs, values, program, power_up, steps) = Default::default();
        Stepper { cone, roots, places, programs, values, program, results, settled, power_up, steps, ticks }
    }

    /// Starts anew, with a word for each register.
    pub fn power_up(&mut self, words: Vec<u64>) {
        (self.power_up, self.steps) = (words, 0);
    }

    /// For each input of the cone that is state, its value at the next step.
    pub fn state(&self) -> &[Ternary] {
        &self.results[..self.cone.inputs.len()]
    }

    /// Goes on from a state that was reached after so many steps, which must be more than none.
    pub fn resume(&mut self, state: impl Iterator<Item = Ternary>, steps: usize) {
        self.results.fill(Ternary::UNKNOWN);
        self.results.iter_mut().zip(state).for_each(|(result, value)| *result = value);
        self.steps = steps;
    }

    /// Takes a step, with a word for each port.
    pub fn step(&mut self, question: &Question, ports: &[u64]) {
        let is_in_reset = self.steps < question.reset_steps;
        let clock = |place: usize| if is_in_reset { spread(self.steps % 2 == 1) } else { ports[place] };
        let is_level =
            |level: &usize| question.clocks.iter().all(|&place| clock(place) == spread(*level == 1));
        let (program, step) = ((0..2).find(is_level).unwrap_or(ANY_CLOCKS), self.steps);
        self.evaluate(question, program, |this, input| {
            let source = if step > question.reset_steps {
                this.settled[input]
            } else {
                question.source(this.cone.inputs[input], step)
            };
            match source {
                Source::Constant(value) => Ternary::new(value, !0),
                Source::Unknown => Ternary::UNKNOWN,
                Source::Before(_) => this.results[input],
                Source::PowerUp(register) => Ternary::known(this.power_up[register]),
                Source::Port(place) => Ternary::known(ports[place]),
            }
        });
        self.steps += 1;
    }

    fn evaluate(&mut self, question: &Question, kind: usize, input: impl Fn(&Stepper, usize) -> Ternary) {
        let inputs = self.cone.inputs.len();
        let program = self.programs[kind].take().unwrap_or_else(|| {
            let is_clock = |var| {
                question.miter.input_index(var).is_some_and(|at| question.machine.roles[at] == Role::Clock)
            };
            let fixed = |var| (kind != ANY_CLOCKS && is_clock(var)).then_some(kind == 1);
            self.ticks += self.cone.gates.len() as u64;
            Program::new(&self.cone, question.miter.variables(), &self.roots, fixed)
        });
        self.values.resize(self.values.len().max(1 + inputs + program.gates.len()), Ternary::ZERO);
        for place in 0..inputs {
            self.values[1 + place] = input(self, place);
        }
        evaluate_all(&mut self.values, &program.gates);
        self.results
            .iter_mut()
            .zip(&program.roots)
            .for_each(|(result, &root)| *result = value_of(&self.values, root));
        self.ticks += (program.gates.len() + 2 * self.roots.len()) as u64 / Tuning::GATES_PER_TICK + 8;
        (self.programs[kind], self.program) = (Some(program), kind);
    }

    /// How many of `values` belong to the last step.
    pub fn signals(&self) -> usize {
        self.programs[self.program]
            .as_ref()
            .map_or(0, |program| 1 + self.cone.inputs.len() + program.gates.len())
    }

    /// Runs one trace in every lane.
    pub fn replay(&mut self, question: &Question, trace: &Trace) {
        let words = |bits: &[bool]| bits.iter().map(|&bit| spread(bit)).collect::<Vec<_>>();
        self.power_up(words(&trace.power_up));
        trace.steps.iter().for_each(|bits| self.step(question, &words(bits)));
    }

    /// The lanes in which the last step meets a target that is watched.
    pub fn meets(&self, question: &Question, target: usize) -> u64 {
        let signals = &self.results[self.places[target]..][..4];
        let lanes = signals[0].ones & signals[1].ones | signals[2].ones & signals[3].ones;
        if (question.first + 1..=question.end).contains(&self.steps) { lanes } else { 0 }
    }

    /// The lane that meets the most of `targets` at the last step, and those; or `None` if no lane meets any.
    pub fn best_lane(&self, question: &Question, targets: &[usize]) -> Option<(u32, Vec<usize>)> {
        let met = |lane: u32| {
            targets.iter().copied().filter(move |&target| self.meets(question, target) >> lane & 1 == 1)
        };
        targets.iter().find(|&&target| self.meets(question, target) != 0)?;
        (0..64).rev().max_by_key(|&lane| met(lane).count()).map(|lane| (lane, met(lane).collect()))
    }

    /// Those of `targets` that could be met if each signal could have any of its values whatever the
    /// others have, and after the reset at any time. So the others are met on no run.
    pub fn could_meet(mut self, question: &Question, targets: &[usize]) -> Vec<usize> {
        for step in 0..question.end {
            let before = self.results.clone();
            self.evaluate(question, ANY_CLOCKS, |this, input| {
                match question.source(this.cone.inputs[input], step) {
                    Source::Constant(value) => Ternary::new(value, !0),
                    Source::Unknown => Ternary::UNKNOWN,
                    Source::Before(_) => this.results[input],
                    Source::PowerUp(_) | Source::Port(_) => Ternary { zeros: !0, ones: !0 },
                }
            });
            if step > question.first {
                for (result, before) in self.results.iter_mut().zip(&before) {
                    *result = Ternary { zeros: result.zeros | before.zeros, ones: result.ones | before.ones };
                }
                if self.results == before {
                    break;
                }
            }
        }
        self.steps = question.first + 1;
        targets.iter().copied().filter(|&target| self.meets(question, target) != 0).collect()
    }
}
