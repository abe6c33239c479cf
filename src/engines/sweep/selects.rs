//! Finds select signals: those under one value of which many gates gain a counterpart.
//!
//! A select is read by many gates that have none. Simulation with each such signal held shows what it gains.

use std::cmp::Reverse;

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::{Miter, Side};
use rustc_hash::FxHashSet;

use super::mapping::Mapping;
use super::pass::Pass;
use crate::aig::bits::mix;
use crate::aig::simulate::{Value, evaluate};
use crate::proof::cases::implied;
use crate::proof::conditional::MAX_CONDITIONS;
use crate::proof::relations::Relations;
use crate::tuning::Tuning;

/// One signal, or a few that select together.
pub type Selects = Vec<Var>;

type Words = [u64; Tuning::SIMULATION_BLOCK];

/// The selects that gain enough, those nearest the inputs first: a later block needs the earlier ones merged.
/// With more `patience`, less is enough.
pub fn find_selects(
    miter: &Miter,
    relations: &Relations,
    pass: &Pass,
    mapping: &Mapping,
    patience: u32,
) -> Vec<Selects> {
    let mut probe = Probe::new(miter, relations, pass, mapping);
    let plain = probe.observe(&[]);
    let (alone, candidates) = probe.candidates();
    let enough = (alone >> (2 + patience).min(Tuning::SELECT_SHARE_BITS)).max(Tuning::MIN_ALONE);
    tracing::debug!(alone, enough, ?candidates, "look for selects");
    if alone < enough {
        return Vec::new();
    }
    let mut found = Vec::new();
    for size in 1..=if patience == 0 { 1 } else { MAX_CONDITIONS } {
        let mut sets: Vec<Selects> = candidates.iter().flat_map(|side| subsets(side, size)).collect();
        sets.sort();
        sets.dedup();
        for set in sets {
            let values =
                |row: usize| Vec::from_iter((0..size).map(|at| set[at].lit() ^ (row >> at & 1 == 1)));
            let counts: Vec<Counts> = (0..1 << size).map(|row| probe.observe(&values(row))).collect();
            let Some(best) = counts.iter().max_by_key(|counts| counts.matched) else { continue };
            let gain = best.matched.saturating_sub(plain.matched);
            // An isolated block is constant while it is idle. Definitions relate that, on narrower cuts.
            let is_isolation = counts.iter().any(|counts| counts.constant > plain.constant + gain / 2);
            tracing::debug!(?set, gain, is_isolation);
            if gain < enough {
                continue;
            } else if is_isolation && patience < Tuning::ISOLATION_PATIENCE {
                return Vec::new();
            }
            // A signal that only implies an earlier select gains as much, but its other case is no easier.
            let implies = |earlier: &Selects| {
                let mut held = set.iter().flat_map(|var| implied(miter, &relations.equalities, var.lit()));
                size == 1 && held.any(|(lit, ..)| lit.var() == earlier[0])
            };
            if !found.iter().any(|(_, most, earlier)| 8 * most > 7 * gain && implies(earlier)) {
                found.push((best.positions.saturating_sub(plain.positions) / gain, gain, set));
            }
        }
        if !found.is_empty() {
            break;
        }
    }
    found.sort();
    found.into_iter().map(|(.., set)| set).collect()
}

fn subsets(vars: &[Var], size: usize) -> impl Iterator<Item = Selects> {
    let members =
        |set: u32| Vec::from_iter((0..vars.len()).filter(|at| set >> at & 1 == 1).map(|at| vars[at]));
    (0..1u32 << vars.len()).filter(move |set| set.count_ones() as usize == size).map(members)
}

struct Counts {
    /// The follower gates that change, and as some leader signal does.
    matched: usize,
    /// The sum of their positions in the pass.
    positions: usize,
    /// The gates of either side that never change.
    constant: usize,
}

/// Simulates the gates of a pass on fixed random inputs, with some signals held.
struct Probe<'a> {
    miter: &'a Miter,
    relations: &'a Relations<'a>,
    pass: &'a Pass,
    /// The inputs and gates of the leader, and the gates of the follower, that a relation may be about.
    signals: [Vec<Var>; 2],
    values: Vec<Words>,
    is_held: Vec<bool>,
    seen: FxHashSet<u64>,
}

impl<'a> Probe<'a> {
    fn new(miter: &'a Miter, relations: &'a Relations<'a>, pass: &'a Pass, mapping: &Mapping) -> Probe<'a> {
        let inputs = (0..miter.inputs()).map(|input| miter.input(Side::Golden, input));
        let gates = pass.gates.iter().map(|gate| gate.var).filter(|var| !mapping.is_inner[var.index()]);
        let (leaders, followers) = inputs.chain(gates).partition(|&var| pass.is_leader(var));
        let (values, is_held) = (vec![Words::default(); miter.variables()], vec![false; miter.variables()]);
        Probe {
            miter,
            relations,
            pass,
            signals: [leaders, followers],
            values,
            is_held,
            seen: FxHashSet::default(),
        }
    }

    fn observe(&mut self, conditions: &[Lit]) -> Counts {
        let mut rng = fastrand::Rng::with_seed(0);
        self.values[1..=self.miter.inputs()].fill_with(|| std::array::from_fn(|_| rng.u64(..)));
        let held: Vec<_> =
            conditions.iter().flat_map(|&lit| implied(self.miter, &self.relations.equalities, lit)).collect();
        for (lit, ..) in &held {
            self.values[lit.var().index()] = Words::default().negated_if(!lit.is_negated());
            self.is_held[lit.var().index()] = true;
        }
        evaluate(
            &mut self.values,
            self.pass.gates.iter().copied().filter(|gate| !self.is_held[gate.var.index()]),
        );
        held.iter().for_each(|(lit, ..)| self.is_held[lit.var().index()] = false);

        let mut counts = Counts { matched: 0, positions: 0, constant: 0 };
        self.seen.clear();
        // A signal is in the sample by its values, so its counterpart is too.
        let bits = (self.pass.gates.len() / Tuning::SELECT_SAMPLE).max(1).ilog2().min(4);
        for (side, &var) in (0..2).flat_map(|side| self.signals[side].iter().map(move |var| (side, var))) {
            match key(self.values[var.index()]) {
                None => counts.constant += 1,
                Some(key) if key.leading_zeros() < bits => {}
                Some(key) if side == 0 => _ = self.seen.insert(key),
                Some(key) if self.seen.contains(&key) => {
                    counts.matched += 1 << bits;
                    counts.positions += (self.pass.position(var) as usize) << bits;
                }
                Some(_) => {}
            }
        }
        counts
    }

    /// After a plain observation: how many follower gates have no counterpart; and for each side, the
    /// other signals that most such gates read.
    fn candidates(&self) -> (usize, [Vec<Var>; 2]) {
        let (gates, variables) = (&self.pass.gates, self.miter.variables());
        let mut is_matched = vec![false; variables];
        for var in self.miter.gates(Side::Revised) {
            is_matched[self.relations.equalities.representative(Var(var as u32).lit()).var().index()] = true;
        }
        let key_of = |var: &Var| key(self.values[var.index()]);
        let keys =
            self.signals.each_ref().map(|signals| FxHashSet::from_iter(signals.iter().filter_map(key_of)));
        let (mut is_alone, mut alone) = (vec![false; variables], 0);
        for (side, others) in keys.iter().rev().enumerate() {
            for var in self.signals[side].iter().filter(|var| var.index() >= self.miter.first_gate()) {
                let is_shared = side == 0 && is_matched[var.index()];
                is_alone[var.index()] = !is_shared && key_of(var).is_some_and(|key| !others.contains(&key));
                alone += usize::from(side == 1 && is_alone[var.index()]);
            }
        }
        let (leaders, followers) = gates.split_at(self.pass.leaders());
        let candidates = [leaders, followers].map(|gates| {
            let mut readers = vec![0; variables];
            for gate in gates.iter().filter(|gate| is_alone[gate.var.index()]) {
                gate.operands.iter().for_each(|lit| readers[lit.var().index()] += 1);
            }
            let is_candidate = |var: &Var| {
                readers[var.index()] >= Tuning::SELECT_READERS
                    && !is_alone[var.index()]
                    && key_of(var).is_some()
            };
            let mut busiest: Vec<Var> = self.signals.iter().flatten().copied().filter(is_candidate).collect();
            busiest.sort_by_key(|var| Reverse(readers[var.index()]));
            busiest.truncate(Tuning::SELECT_CANDIDATES);
            busiest.sort_unstable();
            busiest
        });
        (alone, candidates)
    }
}

/// The same for a signal and its negation. A constant has none.
fn key(words: Words) -> Option<u64> {
    let words = words.negated_if(words[0] & 1 == 1);
    (words != Words::default())
        .then(|| mix(words.into_iter().fold(0, |hash: u64, word| hash.rotate_left(23).wrapping_add(word)), 0))
}
