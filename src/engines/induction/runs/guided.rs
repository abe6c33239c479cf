//! Simulation that is guided by coverage, as a fuzzer is. A run that gives some signal a value for the
//! first time is kept, and later batches go on from its end. So rare steps add up, as the instructions
//! of a program do, where a random run would have to take them all at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use eclor_check::logic::Lit;
use fastrand::Rng;

use super::question::{Question, Trace};
use super::stepper::Stepper;
use super::stimulus::Stimulus;
use crate::aig::simulate::value_of;
use crate::aig::ternary::Ternary;
use crate::control::Control;
use crate::tuning::Tuning;

/// One lane of a batch, up to a step.
#[derive(Clone, Copy)]
struct Stretch {
    /// The kept run at whose end it starts, unless that is power-up.
    parent: Option<usize>,
    seed: u64,
    lane: u32,
    /// Its end, in steps from power-up.
    end: usize,
}

struct Kept {
    stretch: Stretch,
    /// Two bits for each input of the cone: whether it is surely 0, and surely 1.
    state: Vec<u8>,
    /// The ports at its last step.
    ports: Vec<bool>,
}

pub struct GuidedRuns {
    stepper: Stepper,
    /// For each program of the stepper, the literals that no run has made true.
    uncovered: [Option<Vec<Lit>>; 3],
    kept: Vec<Kept>,
    /// Each kept run by how many batches have started from it, and then the newest first.
    queue: BinaryHeap<(Reverse<u32>, usize)>,
    random: Rng,
}

impl GuidedRuns {
    pub fn new(question: &Question, open: &[usize]) -> GuidedRuns {
        let (uncovered, kept, queue) = Default::default();
        GuidedRuns {
            stepper: Stepper::new(question, open),
            uncovered,
            kept,
            queue,
            random: Rng::with_seed(0),
        }
    }

    pub fn ticks(&self) -> u64 {
        self.stepper.ticks
    }

    /// Runs batches until one meets an `open` target, or its ticks reach `until`. `open` may only shrink.
    pub fn search(
        &mut self,
        question: &Question,
        open: &[usize],
        until: u64,
        control: &Control,
    ) -> Option<(Trace, Vec<usize>)> {
        while self.ticks() < until && !control.is_stopped() {
            let parent = self.queue.pop().map(|(Reverse(visits), parent)| {
                self.queue.push((Reverse(visits + 1), parent));
                parent
            });
            if let Some((stretch, met)) = self.batch(question, open, parent) {
                return Some((self.trace(question, stretch), met));
            }
        }
        None
    }

    /// The end of a kept run, for another search to go on from.
    pub fn sample(&mut self, question: &Question) -> Option<Trace> {
        let count = self.kept.len();
        let newer = (count > 0).then(|| self.random.usize(..count).max(self.random.usize(..count)))?;
        Some(self.trace(question, self.kept[newer].stretch))
    }

    fn stimulus(&self, question: &Question, parent: Option<usize>, seed: u64) -> Stimulus {
        let stimulus = Stimulus::new(question, seed, false);
        match parent.map(|parent| &self.kept[parent]) {
            Some(kept) => stimulus.after(kept.stretch.end, &kept.ports),
            None => stimulus,
        }
    }

    fn batch(
        &mut self,
        question: &Question,
        open: &[usize],
        parent: Option<usize>,
    ) -> Option<(Stretch, Vec<usize>)> {
        let seed = self.random.u64(..);
        let mut stimulus = self.stimulus(question, parent, seed);
        match parent.map(|parent| &self.kept[parent]) {
            Some(Kept { stretch, state, .. }) => {
                let value = |bits: &u8| Ternary {
                    zeros: u64::from(bits & 1).wrapping_neg(),
                    ones: u64::from(bits >> 1).wrapping_neg(),
                };
                self.stepper.resume(state.iter().map(value), stretch.end);
            }
            None => self.stepper.power_up(stimulus.power_up.clone()),
        }
        // Most batches are short, and every eighth is four times as long.
        let cycles = Tuning::GUIDED_CYCLES << (2 * (self.random.u32(..).trailing_zeros() / 3).min(3));
        let (mut end, mut is_new) =
            (self.stepper.steps.max(question.first) + cycles * question.cycle(), 0u64);
        self.stepper.ticks += 64 * question.buses.len() as u64 + question.machine.registers.len() as u64 / 8;
        while self.stepper.steps < end {
            let ports = stimulus.next(question);
            self.stepper.step(question, ports);
            self.stepper.ticks += ports.len() as u64 / 2;
            let steps = self.stepper.steps;
            if let Some((lane, met)) = self.stepper.best_lane(question, open) {
                return Some((Stretch { parent, seed, lane, end: steps }, met));
            } else if steps <= question.first {
                continue;
            }
            is_new = self.cover(is_new);
            if question.starts_cycle(steps) && is_new != 0 {
                (0..64)
                    .filter(|lane| is_new >> lane & 1 == 1)
                    .for_each(|lane| self.keep(Stretch { parent, seed, lane, end: steps }, ports));
                (end, is_new) = (end.max(steps + Tuning::GUIDED_CYCLES * question.cycle()), 0);
            }
        }
        None
    }

    /// Adds to `lanes` a few that have all that is new in the last step.
    fn cover(&mut self, mut lanes: u64) -> u64 {
        let Stepper { values, program, .. } = &self.stepper;
        let uncovered = self.uncovered[*program]
            .get_or_insert_with(|| (2..2 * self.stepper.signals() as u32).map(Lit).collect());
        uncovered.retain(|&lit| {
            let ones = value_of(values, lit).ones;
            if ones & lanes == 0 {
                lanes |= ones & ones.wrapping_neg();
            }
            ones == 0
        });
        self.stepper.ticks += uncovered.len() as u64 / Tuning::GATES_PER_TICK / 2;
        lanes
    }

    fn keep(&mut self, stretch: Stretch, ports: &[u64]) {
        let (state, bit) = (self.stepper.state(), |word: u64| (word >> stretch.lane & 1) as u8);
        if self.kept.len() * (state.len() + ports.len()) < Tuning::KEPT_BYTES {
            let state: Vec<u8> = state.iter().map(|value| bit(value.zeros) | bit(value.ones) << 1).collect();
            self.stepper.ticks += state.len() as u64 / Tuning::GATES_PER_TICK;
            self.queue.push((Reverse(0), self.kept.len()));
            self.kept.push(Kept {
                stretch,
                state,
                ports: ports.iter().map(|&word| bit(word) == 1).collect(),
            });
        }
    }

    /// Draws the inputs of each stretch again.
    fn trace(&self, question: &Question, last: Stretch) -> Trace {
        let stretches: Vec<_> =
            std::iter::successors(Some(last), |stretch| Some(self.kept[stretch.parent?].stretch)).collect();
        let mut trace = Trace::default();
        for &Stretch { parent, seed, lane, end } in stretches.iter().rev() {
            self.stimulus(question, parent, seed).extend(question, &mut trace, lane, end);
        }
        trace
    }
}
