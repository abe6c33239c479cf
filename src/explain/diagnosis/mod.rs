//! Explains the points that differ (docs/diagnosis.md). None of it is part of a proof.

mod buses;
mod cone;
mod divergence;
mod namesakes;
mod reduce;
mod testbench;
mod text;
mod vcd;

use eclor_check::Report;
use eclor_check::kernel::{Counterexample, Verdict};
use eclor_check::logic::Lit;
use eclor_check::read::Pair;

/// The most points that a waveform or a testbench shows: one for each lane of a word.
const MAX_CASES: usize = 64;

/// The first points of a report that have a counterexample.
pub(crate) struct Differences<'a> {
    pair: &'a Pair,
    cases: Vec<Case<'a>>,
    /// How many such points there are in all.
    count: usize,
}

#[derive(Clone, Copy)]
struct Case<'a> {
    point: usize,
    vector: &'a Counterexample,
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
    fn input(&self, input: usize) -> Ternary {
        if self.pair.miter.is_free(input) {
            return Ternary::UNKNOWN;
        }
        let ones =
            self.cases.iter().rev().fold(0, |word, case| word << 1 | u64::from(case.vector.value(input)));
        Ternary { zeros: !ones, ones }
    }
}

/// 64 values, each 0, 1 or unknown.
#[derive(Clone, Copy)]
struct Ternary {
    zeros: u64,
    ones: u64,
}

impl Ternary {
    const UNKNOWN: Ternary = Ternary { zeros: 0, ones: 0 };

    /// `value` in the `known` lanes.
    fn new(value: bool, known: u64) -> Ternary {
        Ternary { zeros: known, ones: 0 }.negated_if(value)
    }

    fn of(values: &[Ternary], lit: Lit) -> Ternary {
        values[lit.var().index()].negated_if(lit.is_negated())
    }

    fn gate(values: &[Ternary], fanins: [Lit; 2]) -> Ternary {
        let [a, b] = fanins.map(|lit| Ternary::of(values, lit));
        Ternary { zeros: a.zeros | b.zeros, ones: a.ones & b.ones }
    }

    fn negated_if(self, negate: bool) -> Ternary {
        if negate { Ternary { zeros: self.ones, ones: self.zeros } } else { self }
    }

    /// As Verilog writes it.
    fn digit(self, lane: usize) -> char {
        ['x', '0', '1'][(self.zeros >> lane & 1 | (self.ones >> lane & 1) << 1) as usize]
    }
}
