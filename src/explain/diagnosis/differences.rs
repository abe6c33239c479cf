//! The points of a report that have a counterexample.

use eclor_check::Report;
use eclor_check::kernel::{Counterexample, Verdict};
use eclor_check::read::Pair;

use crate::aig::ternary::Ternary;

/// The most points that a waveform or a testbench shows: one for each lane of a word.
pub(super) const MAX_CASES: usize = 64;

/// The first points of a report that have a counterexample.
pub(crate) struct Differences<'a> {
    pub(super) pair: &'a Pair,
    pub(super) cases: Vec<Case<'a>>,
    /// How many such points there are in all.
    pub(super) count: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Case<'a> {
    pub(super) point: usize,
    pub(super) vector: &'a Counterexample,
}

impl<'a> Differences<'a> {
    /// `None` if no point has a counterexample.
    pub fn of(report: &'a Report) -> Option<Differences<'a>> {
        let mut all = report.verdicts().iter().enumerate().filter_map(|(point, verdict)| match verdict {
            Verdict::Different(vector) => Some(Case { point, vector }),
            _ => None,
        });
        let cases: Vec<_> = all.by_ref().take(MAX_CASES).collect();
        let count = cases.len() + all.count();
        (count > 0).then(|| Differences { pair: &report.circuits.pair, cases, count })
    }

    /// The value of an input of the miter, with a lane for each case.
    pub(super) fn input(&self, input: usize) -> Ternary {
        if self.pair.miter.is_free(input) {
            return Ternary::UNKNOWN;
        }
        let ones =
            self.cases.iter().rev().fold(0, |word, case| word << 1 | u64::from(case.vector.value(input)));
        Ternary::known(ones)
    }
}
