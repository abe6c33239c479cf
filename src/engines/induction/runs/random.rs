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
}

impl RandomRuns {
    pub fn new(question: &Question, open: &[usize]) -> RandomRuns {
        let (stepper, stimulus) = (Stepper::new(question, open), Stimulus::new(question, 0, false));
        RandomRuns { stepper, watched: open.len(), stimulus, length: 0, batches: Default::default() }
    }

    pub fn ticks(&self) -> u64 {
        self.stepper.ticks
    }

    fn begin(&mut self, question: &Question, open: &[usize]) {
        let cycles = |kind: usize| (self.batches[kind] + 1) * Tuning::RUN_CYCLES[kind];
        let fairest = (0..self.batches.len()).min_by_key(|&kind| cycles(kind)).unwrap_or(0);
        // The second batch is a long one, which shows most faults before a proof is tried.
        let kind = if self.batches.iter().sum::<usize>() == 1 { Tuning::SECOND_BATCH } else { fairest };
        let is_free = !question.clocks.is_empty() && self.batches[kind] % 4 == 2;
        self.stimulus = Stimulus::new(question, (self.batches[kind] + (kind << 32)) as u64, is_free);
        self.batches[kind] += 1;
        self.length = (question.first + Tuning::RUN_CYCLES[kind] * question.cycle()).min(question.end);
        if 2 * open.len() <= self.watched {
            let ticks = self.ticks();
            (self.stepper, self.watched) = (Stepper::new(question, open), open.len());
            self.stepper.ticks += ticks;
        }
        self.stepper.power_up(self.stimulus.power_up.clone());
    }

    /// Goes on until a run meets one of the `open` targets, or its ticks reach `until` and `least`
    /// batches are over. Returns the run that meets the most at that step, and those targets. `open` may
    /// only shrink.
    pub fn search(
        &mut self,
        question: &Question,
        open: &[usize],
        (until, least): (u64, usize),
        control: &Control,
    ) -> Option<(Trace, Vec<usize>)> {
        while !control.is_stopped() {
            let (is_over, batches) = (self.stepper.steps >= self.length, self.batches.iter().sum::<usize>());
            if let Some((lane, met)) = self.stepper.best_lane(question, open) {
                return Some((self.stimulus.trace(question, lane, self.stepper.steps), met));
            } else if self.ticks() >= until && batches + usize::from(is_over) > least {
                break;
            } else if is_over {
                self.begin(question, open);
            }
            self.stepper.step(question, self.stimulus.next(question));
            self.stepper.ticks += question.ports.len() as u64 / 2;
        }
        None
    }
}
