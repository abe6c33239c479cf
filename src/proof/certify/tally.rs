//! The verdicts and sizes of a certificate, taken on trust from its steps.

use std::sync::Arc;

use eclor_check::format::{Rule, Step};
use eclor_check::kernel::{Counterexample, Stats, StepCounts, Verdict};
use eclor_check::logic::Lit;
use eclor_check::miter::Miter;

use crate::proof::sink::StepSink;

/// Counts as the kernel does (spec/calculus.md, "Statistics").
pub struct Tally {
    pub verdicts: Vec<Verdict>,
    /// Its D-sequents and joins are in `steps`.
    pub stats: Stats,
    pub steps: StepCounts,
    /// The size of the boundary formula at each closed cut, from cut 0.
    pub boundaries: Vec<u64>,
    /// The bits of each word step.
    pub words: Vec<Vec<[Lit; 2]>>,
    windowed: bool,
    exact: bool,
    boundary: u64,
    unretired: u64,
}

impl Tally {
    pub fn new(miter: &Miter, window: u32) -> Tally {
        Tally {
            verdicts: vec![Verdict::Undecided; miter.points().len()],
            stats: Stats::default(),
            steps: StepCounts::default(),
            boundaries: vec![2 * miter.inputs() as u64],
            words: Vec::new(),
            windowed: window > 0,
            exact: true,
            boundary: 2 * miter.inputs() as u64,
            unretired: 0,
        }
    }

    fn close(&mut self, exact: bool) {
        self.exact = exact;
        self.boundaries.push(self.boundary);
        self.stats.cuts += 1;
        self.stats.exact_cuts += u64::from(exact);
        self.stats.largest_boundary = self.stats.largest_boundary.max(self.boundary);
    }
}

impl StepSink for Tally {
    fn goals(&mut self, miter: &Miter) {
        *self = Tally::new(miter, self.windowed.into());
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Cut(change) => {
                self.unretired = change.drop.len() as u64;
                self.boundary -= self.unretired;
            }
            Step::Derive { .. } => self.stats.derivations += 1,
            Step::Bound(clauses) => self.boundary += clauses.len() as u64,
            Step::DSequent { rule, .. } => {
                self.steps.d_sequents += 1;
                if let Rule::Join { others, .. } = rule {
                    self.steps.joins += others.len() as u64;
                }
            }
            Step::Retire { .. } => self.unretired -= 1,
            Step::Pin { tree, .. } => {
                self.steps.pins += 1;
                self.steps.pin_nodes += tree.len() as u64 / 2;
            }
            Step::Close => self.close(self.exact && !self.windowed),
            Step::Replay => {
                self.steps.replays += 1;
                self.steps.retired_by_replay += self.unretired;
                self.close(true);
            }
            Step::Equivalent { point, .. } => self.verdicts[*point as usize] = Verdict::Equivalent,
            Step::Different { inputs, points } => {
                let words: Arc<[u64]> = inputs.as_slice().into();
                for &(point, lane) in points {
                    let vector = Counterexample { words: Arc::clone(&words), lane };
                    self.verdicts[point as usize] = Verdict::Different(vector);
                }
            }
            Step::Beta { point, .. } => {
                self.verdicts[*point as usize] = Verdict::DifferentByBeta { cut: self.stats.cuts };
            }
            Step::Word(word) => self.words.push(word.bits.clone()),
            Step::Define(_) => {}
            Step::Simulate(_)
            | Step::Induct(..)
            | Step::Delete(_)
            | Step::Undecided(_)
            | Step::Unsatisfiable(_)
            | Step::Satisfiable(_) => {}
        }
    }
}

/// Gives each step to two sinks.
pub struct Both<'a>(pub &'a mut dyn StepSink, pub &'a mut dyn StepSink);

impl StepSink for Both<'_> {
    fn step(&mut self, step: &Step) {
        self.0.step(step);
        self.1.step(step);
    }

    fn needs_format_2(&mut self) {
        self.0.needs_format_2();
        self.1.needs_format_2();
    }

    fn goals(&mut self, miter: &Miter) {
        self.0.goals(miter);
        self.1.goals(miter);
    }
}
