//! Scores a pairing by simulating both circuits under it.

use eclor_check::logic::Lit;

use super::circuits::{Circuits, Pins, inverse};
use super::classes::Pairing;
use super::witnesses::Witnesses;
use crate::aig::bits::{Bits, mix};
use crate::tuning::Tuning;

/// Less is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Score {
    /// Register pairs and sinks that differ in some pattern.
    differing: usize,
    /// Register pairs that do not feed the same things.
    misconnected: usize,
}

impl Score {
    pub fn agrees(self) -> bool {
        self.differing == 0
    }

    pub fn is_perfect(self) -> bool {
        self == Score { differing: 0, misconnected: 0 }
    }
}

/// Patterns, and how the golden circuit answers them.
struct Block {
    /// For each vertex below the sinks. A revised register that has a partner takes that one's.
    stimulus: Vec<Bits>,
    pins: Vec<Pins<Bits>>,
    sinks: Vec<Bits>,
}

pub(super) struct Judge<'a> {
    pub circuits: &'a Circuits<'a>,
    blocks: Vec<Block>,
}

impl<'a> Judge<'a> {
    pub fn new(circuits: &'a Circuits<'a>) -> Judge<'a> {
        let block = |seed, witnesses: &Witnesses| {
            let random = |vertex| circuits.stimulus(seed, vertex, vertex < circuits.registers());
            let stimulus: Vec<_> = (0..circuits.sink_vertices().start)
                .map(|vertex| witnesses.over(vertex, random(vertex)))
                .collect();
            let values = circuits.simulate(0, |vertex| stimulus[vertex]);
            let pins = circuits.registers_of(0).map(|register| circuits.observe(register, &values)).collect();
            let sinks = circuits.sinks.iter().map(|sink| values.of(sink[0])).collect();
            Block { stimulus, pins, sinks }
        };
        let mut blocks: Vec<_> =
            (0..Tuning::MATCH_SCORE_BLOCKS).map(|seed| block(seed, &Witnesses::default())).collect();
        let witnesses = Witnesses::find(
            circuits,
            &unseen_events(circuits, &blocks),
            |vertex| vertex,
            Tuning::MATCH_WITNESS_TICKS,
        );
        blocks.extend((witnesses.count > 0).then(|| block(Tuning::MATCH_SCORE_BLOCKS, &witnesses)));
        Judge { circuits, blocks }
    }

    pub fn score(&self, pairing: &Pairing) -> Score {
        let differing = self.differences(pairing).iter().filter(|&&bits| bits > 0).count();
        let golden_name = |vertex: usize| match pairing.get(vertex) {
            Some(Some(partner)) => vertex.min(partner.register),
            _ => vertex,
        };
        let fed = |register: usize| {
            let hashes =
                self.circuits.feeds[register].iter().map(|&to| mix(0, golden_name(to as usize) as u64));
            hashes.fold(0, u64::wrapping_add)
        };
        let is_misconnected =
            |&at: &usize| pairing[at].is_some_and(|partner| fed(at) != fed(partner.register));
        Score { differing, misconnected: self.circuits.registers_of(0).filter(is_misconnected).count() }
    }

    /// For each vertex, in how many bits it differs from its partner. A pair counts at its golden register.
    pub fn differences(&self, pairing: &Pairing) -> Vec<u32> {
        let circuits = self.circuits;
        let mut differences = vec![0; circuits.sink_vertices().end];
        let pairs = || circuits.registers_of(0).filter_map(|register| Some((register, pairing[register]?)));
        for block in &self.blocks {
            let values = circuits.simulate(1, |vertex| match pairing.get(vertex) {
                Some(Some(partner)) => block.stimulus[partner.register] ^ partner.inverted,
                _ => block.stimulus[vertex],
            });
            for (golden, partner) in pairs() {
                let pins = circuits.observe(partner.register, &values);
                let pins = if partner.inverted { inverse(pins) } else { pins };
                differences[golden] +=
                    (0..4).map(|pin| (pins[pin] ^ block.pins[golden][pin]).ones()).sum::<u32>();
            }
            for ((vertex, sink), &golden) in circuits.sink_vertices().zip(&circuits.sinks).zip(&block.sinks) {
                differences[vertex] += (values.of(sink[1]) ^ golden).ones();
            }
        }
        for (golden, partner) in pairs() {
            let [a, b] = [golden, partner.register].map(|at| circuits.register(at).initial);
            differences[golden] += u32::from(a.zip(b).is_some_and(|(a, b)| (a != b) != partner.inverted));
        }
        differences
    }
}

/// Pairs of golden signals that never differed: a register that never loaded, or a signal that never moved.
fn unseen_events(circuits: &Circuits, blocks: &[Block]) -> Vec<[Lit; 2]> {
    let mut goals = Vec::new();
    let mut unless_moved = |signal: Lit, value: &dyn Fn(&Block) -> Bits| {
        let first = value(&blocks[0]).get(0);
        if signal.var() != Lit::FALSE.var() && blocks.iter().all(|block| value(block) == Bits::all(first)) {
            goals.push([signal, Lit::FALSE ^ first]);
        }
    };
    for register in circuits.registers_of(0) {
        for (pin, signal) in circuits.pins(register).into_iter().enumerate() {
            unless_moved(signal, &|block| block.pins[register][pin]);
        }
    }
    for (sink, signals) in circuits.sinks.iter().enumerate() {
        unless_moved(signals[0], &|block| block.sinks[sink]);
    }
    let never_loaded = |&at: &usize| blocks.iter().all(|block| block.pins[at][0] == block.stimulus[at]);
    let idle = circuits.registers_of(0).filter(never_loaded).map(|at| circuits.register(at));
    goals.extend(idle.map(|register| [register.next, register.state.lit()]));
    goals
}
