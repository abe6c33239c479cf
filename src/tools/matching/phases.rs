//! Finds which pairs are inverted.
//!
//! Let the sources and the pairs of known phase hold the same random values on both sides, and let
//! every other register hold values of its own. Then the next states of true partners agree at least
//! half the time, and those of inverted partners at most half. So phases spread from the inputs.

use super::circuits::{Circuits, inverse};
use super::classes::Classes;
use crate::aig::bits::Bits;
use crate::tuning::Tuning;

pub(super) fn align(circuits: &Circuits, classes: &mut Classes, limit: u64) {
    while circuits.effort() < limit {
        let pairs: Vec<_> = classes.pairs().filter(|pair| classes.phase(pair[0]).is_none()).collect();
        if pairs.is_empty() {
            return;
        }
        let mut surpluses = vec![0; pairs.len()];
        for _ in 0..Tuning::MATCH_PHASE_BLOCKS {
            let seed = circuits.effort();
            let values = [0, 1].map(|side| {
                circuits.simulate(side, |vertex| match classes.phase(vertex) {
                    Some(inverted) => Bits::random(seed, classes.colour(vertex) as u64, 1) ^ inverted,
                    None => Bits::random(!seed, vertex as u64, 1),
                })
            });
            for (pair, surplus) in pairs.iter().zip(&mut surpluses) {
                let [golden, revised] = [0, 1].map(|side| circuits.observe(pair[side], &values[side]));
                let distance =
                    |pins: [Bits; 4]| (0..4).map(|pin| (golden[pin] ^ pins[pin]).ones()).sum::<u32>();
                *surplus += i64::from(distance(inverse(revised))) - i64::from(distance(revised));
            }
        }
        if surpluses.iter().all(|surplus| surplus.abs() < Tuning::MATCH_PHASE_SURPLUS) {
            return;
        }
        for (&pair, surplus) in
            pairs.iter().zip(surpluses).filter(|(_, surplus)| surplus.abs() >= Tuning::MATCH_PHASE_SURPLUS)
        {
            classes.set_phase(pair, surplus < 0);
        }
    }
}
