//! Random simulation: batches of 64 runs, short and long ones with equal shares of the work.

use super::question::{Question, Trace};
use super::stepper::Stepper;
use super::stimulus::Stimulus;
use crate::control::Control;
use crate::tuning::Tuning;

pub struct RandomRuns {
    stepper: Stepper,
    /// How many targets the stepper was made for.
    watched: usize,
    stimulus: Stimulus,
    /// How many steps this batch is to have.
    length: usize,
    /// For each length of [`Tuning::RUN_CYCLES`], the batches begun.
    batches: [usize; Tuning::RUN_CYCLES.len()],
    pub ticks: u64,
}

impl RandomRuns {
    pub fn new(question: &Question, open: &[usize]) -> RandomRuns {
        let (stepper, stimulus) = (Stepper::new(question, open), Stimulus::new(question, 0, false));
        RandomRuns {
            stepper,
            watched: open.len(),
            stimulus,
            length: 0,
            batches: Default::default(),
            ticks: 0,
        }
    }

    /// The ticks that the first batch takes.
    pub fn first_batch(&self, question: &Question) -> u64 {
        self.cost(question) * length(question, Tuning::RUN_CYCLES[0]) as u64
    }

    fn cost(&self, question: &Question) -> u64 {
        self.stepper.cost() + question.ports.len() as u64 / 2
    }

    fn begin(&mut self, question: &Question, open: &[usize]) {
        let cycles = |kind: usize| (self.batches[kind] + 1) * Tuning::RUN_CYCLES[kind];
        let kind = (0..self.batches.len()).min_by_key(|&kind| cycles(kind)).unwrap_or(0);
        let is_free = !question.clocks.is_empty() && self.batches[kind] % 4 == 2;
        self.stimulus = Stimulus::new(question, (self.batches[kind] + (kind << 32)) as u64, is_free);
        self.batches[kind] += 1;
        self.length = length(question, Tuning::RUN_CYCLES[kind]);
        if open.len() < self.watched {
            (self.stepper, self.watched) = (Stepper::new(question, open), open.len());
        }
        self.stepper.power_up(self.stimulus.power_up.clone());
    }

    /// Goes on until a run meets one of the `open` targets, or `self.ticks` reaches `until`. Returns
    /// the run that meets the most at that step, and those targets. `open` may only shrink.
    pub fn search(
        &mut self,
        question: &Question,
        open: &[usize],
        until: u64,
        control: &Control,
    ) -> Option<(Trace, Vec<usize>)> {
        while !control.is_stopped() {
            let meets = |target: usize| self.stepper.meets(question, target);
            if open.iter().any(|&target| meets(target) != 0) {
                let met =
                    |lane: u32| open.iter().copied().filter(move |&target| meets(target) >> lane & 1 == 1);
                let lane = (0..64).rev().max_by_key(|&lane| met(lane).count())?;
                return Some((self.stimulus.trace(question, lane, self.stepper.steps), met(lane).collect()));
            } else if self.ticks >= until {
                break;
            } else if self.stepper.steps >= self.length {
                self.begin(question, open);
            }
            self.stepper.step(question, self.stimulus.next(question));
            self.ticks += self.cost(question);
        }
        None
    }
}

fn length(question: &Question, cycles: usize) -> usize {
    (question.first + cycles * question.cycle()).min(question.end)
}
