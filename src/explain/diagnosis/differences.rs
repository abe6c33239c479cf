//! The points of a report that have a counterexample.

use eclor_check::Report;
use eclor_check::kernel::{Counterexample, Verdict};
use eclor_check::read::Pair;

use crate::aig::ternary::Ternary;

/// The most points that a waveform or a testbench shows: one for each lane of a word.
pub(super) const MAX_CASES: usize = 64;

/// The points of a report that have a counterexample.
pub(crate) struct Differences<'a> {
    pub(super) pair: &'a Pair,
    pub(super) all: Vec<Case<'a>>,
    /// The first of them.
    pub(super) cases: Vec<Case<'a>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Case<'a> {
    pub point: usize,
    pub vector: &'a Counterexample,
}

impl<'a> Case<'a> {
    pub fn all(report: &'a Report) -> impl Iterator<Item = Case<'a>> {
        report.verdicts().iter().enumerate().filter_map(|(point, verdict)| match verdict {
            Verdict::Different(vector) => Some(Case { point, vector }),
            _ => None,
        })
    }

    /// The value of an input of the miter, with a lane for each of at most 64 cases.
    pub(super) fn lanes(cases: &[Case], input: usize) -> u64 {
        cases.iter().rev().fold(0, |word, case| word << 1 | u64::from(case.vector.value(input)))
    }
}

impl<'a> Differences<'a> {
    /// `None` if no point has a counterexample.
    pub fn of(report: &'a Report) -> Option<Differences<'a>> {
        let all: Vec<_> = Case::all(report).collect();
        let cases = all[..all.len().min(MAX_CASES)].to_vec();
        (!all.is_empty()).then(|| Differences { pair: &report.circuits.pair, all, cases })
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// The value of an input of the miter, with a lane for each of the first cases.
    pub(super) fn input(&self, input: usize) -> Ternary {
        let is_free = self.pair.miter.is_free(input);
        if is_free { Ternary::UNKNOWN } else { Ternary::known(Case::lanes(&self.cases, input)) }
    }
}
