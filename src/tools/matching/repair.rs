//! Mends a pairing that is nearly right, by inverting a pair or exchanging two partners at a time.

use std::cmp::Reverse;

use super::classes::{Classes, Pairing, join};
use super::judge::Judge;
use crate::tuning::Tuning;

/// Makes each change that leaves less difference, until none does or the effort reaches `limit`.
/// Registers stay within their classes of `start`, and those with a phase there stay as they are.
pub(super) fn repair(judge: &Judge, start: &Classes, pairing: Pairing, limit: u64) -> Pairing {
    let mut search = Search { judge, start, limit, pairing, cost: UNKNOWN };
    search.offer(&[]);
    while search.invert_each(None) || search.exchange_each() || search.force_each() {}
    search.pairing
}

const UNKNOWN: (usize, u64) = (usize::MAX, 0);

#[derive(Clone)]
struct Search<'a> {
    judge: &'a Judge<'a>,
    start: &'a Classes,
    limit: u64,
    pairing: Pairing,
    /// The vertices that differ, and the bits.
    cost: (usize, u64),
}

/// The methods that return a `bool` say whether they made the pairing better.
impl Search<'_> {
    fn invert_each(&mut self, except: Option<usize>) -> bool {
        let before = self.cost;
        self.suspects().into_iter().filter(|&at| Some(at) != except).for_each(|at| self.invert(at));
        self.cost < before
    }

    fn exchange_each(&mut self) -> bool {
        let (before, suspects, start) = (self.cost, self.suspects(), self.start);
        for (place, &one) in suspects.iter().enumerate().take(Tuning::MATCH_SUSPECTS) {
            let others = suspects[..place].iter().filter(|&&other| start.colour(other) == start.colour(one));
            others.for_each(|&other| self.exchange([one, other]));
        }
        self.cost < before
    }

    /// Behind an XOR, two wrong phases hide each other. So this inverts a pair even if that is worse,
    /// and sees whether inverting others then makes up for it.
    fn force_each(&mut self) -> bool {
        let better = self.suspects().into_iter().take(Tuning::MATCH_SUSPECTS).find_map(|register| {
            let mut trial = Search { cost: UNKNOWN, ..self.clone() };
            trial.invert(register);
            while trial.invert_each(Some(register)) {}
            (trial.cost < self.cost).then_some(trial)
        });
        better.map(|better| *self = better).is_some()
    }

    fn is_over(&self) -> bool {
        self.cost.0 == 0 || self.judge.circuits.effort() > self.limit
    }

    /// Revised registers that differ or feed something that does, those with the largest share first.
    fn suspects(&self) -> Vec<usize> {
        if self.is_over() {
            return Vec::new();
        }
        let differences = self.judge.differences(&self.pairing);
        let differs = |vertex: usize| match self.pairing.get(vertex) {
            Some(partner) => partner.is_none_or(|partner| differences[partner.register] > 0),
            None => differences[vertex] > 0,
        };
        let suspicion = |register: usize| {
            let fed = &self.judge.circuits.feeds[register];
            let harmed = fed.iter().filter(|&&vertex| differs(vertex as usize)).count();
            1000 * usize::from(differs(register)) + (1000 * harmed).div_ceil(fed.len().max(1))
        };
        let mut suspects: Vec<_> = self
            .judge
            .circuits
            .registers_of(1)
            .filter(|&at| self.start.phase(at).is_none() && suspicion(at) > 0)
            .collect();
        suspects.sort_by_cached_key(|&register| Reverse(suspicion(register)));
        suspects
    }

    fn invert(&mut self, revised: usize) {
        if let Some(partner) = self.pairing[revised] {
            self.offer(&[([partner.register, revised], !partner.inverted)]);
        }
    }

    /// Gives each of two revised registers the other's partner, in any phase.
    fn exchange(&mut self, revised: [usize; 2]) {
        let goldens = [revised[1], revised[0]].map(|at| self.pairing[at].map(|partner| partner.register));
        for phases in [[false, false], [false, true], [true, false], [true, true]] {
            let pairs = (0..2).filter_map(|at| Some(([goldens[at]?, revised[at]], phases[at])));
            self.offer(&pairs.collect::<Vec<_>>());
        }
    }

    /// Takes new pairs in place of those that they touch, if that is better.
    fn offer(&mut self, pairs: &[([usize; 2], bool)]) {
        if self.is_over() {
            return;
        }
        let mut pairing = self.pairing.clone();
        for &(pair, inverted) in pairs {
            pair.map(|at| pairing[at]).into_iter().flatten().for_each(|old| pairing[old.register] = None);
            join(&mut pairing, pair, inverted);
        }
        let differences = self.judge.differences(&pairing);
        let differing = differences.iter().filter(|&&bits| bits > 0).count();
        let cost = (differing, differences.iter().map(|&bits| u64::from(bits)).sum());
        if cost < self.cost {
            (self.pairing, self.cost) = (pairing, cost);
        }
    }
}
