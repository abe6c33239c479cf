//! Evidence from simulation. All the registers of a class hold one value, so that partners, whichever
//! they are, must then have the same values on their pins.

use super::circuits::{Circuits, Pins, inverse};
use super::classes::Classes;
use super::witnesses::Witnesses;
use crate::aig::bits::Bits;
use crate::tuning::Tuning;

/// Splits classes on random patterns, or failing that on patterns that a solver finds.
pub(super) fn refine(circuits: &Circuits, classes: &mut Classes, inversions: bool) -> bool {
    let mut split = |witnesses: fn(&Circuits, &Classes) -> Witnesses| {
        let found = witnesses(circuits, classes);
        inversions && (split_on(circuits, classes, &found, true) || split_on_loading(circuits, classes))
            || split_on(circuits, classes, &found, false)
    };
    (0..Tuning::MATCH_RANDOM_ROUNDS).any(|_| split(|_, _| Witnesses::default())) || split(rare_patterns)
}

/// Splits on the patterns of the settled vertices in which a register may change at all, as the
/// words of a register file do in turn. That does not depend on the phase of any other register.
fn split_on_loading(circuits: &Circuits, classes: &mut Classes) -> bool {
    let seed = circuits.effort();
    let mut changes = vec![Bits::ZERO; circuits.registers()];
    for (side, filling) in
        (0..2).flat_map(|side| (1..=Tuning::MATCH_FILLINGS).map(move |filling| (side, filling)))
    {
        let values = circuits.simulate(side, |vertex| match classes.phase(vertex) {
            Some(inverted) => Bits::random(seed, classes.colour(vertex) as u64, 1) ^ inverted,
            None => Bits::random(seed + filling, !vertex as u64, 1),
        });
        for &at in classes.open().flat_map(|members| members[side]) {
            let register = circuits.register(at);
            changes[at] = changes[at] | values.of(register.next) ^ values.of(register.state.lit());
        }
    }
    classes.split(|register| changes[register].digest(0))
}

/// Patterns on which two golden registers of one class load different values: a wide address
/// decoder, for one, never opens at random.
fn rare_patterns(circuits: &Circuits, classes: &Classes) -> Witnesses {
    let seed = circuits.effort();
    let values = circuits.simulate(0, |vertex| Bits::random(seed, classes.colour(vertex) as u64, 1));
    // Only registers that random patterns leave alike need a solver.
    let mut goals = Vec::new();
    for [golden, _] in classes.open() {
        let mut nexts: Vec<_> = golden.iter().map(|&at| circuits.register(at).next).collect();
        nexts.sort_by_cached_key(|&next| values.of(next));
        let neighbours = nexts.windows(2).map(|two| [two[0], two[1]]);
        goals.extend(neighbours.filter(|&[a, b]| a != b && values.of(a) == values.of(b)));
    }
    Witnesses::find(circuits, &goals, |vertex| classes.colour(vertex), Tuning::MATCH_WITNESS_TICKS)
}

/// With `either_phase`, a register of unknown phase is simulated in both, and gets a key that its
/// inverse would get too.
fn split_on(circuits: &Circuits, classes: &mut Classes, witnesses: &Witnesses, either_phase: bool) -> bool {
    let seed = circuits.effort();
    let digest = |pins: [Pins<Bits>; 2]| pins.as_flattened().iter().fold(0, |hash, pin| pin.digest(hash));
    let mut keys = vec![0; circuits.registers()];
    for side in 0..2 {
        let simulate = |unknown_phase| {
            circuits.simulate(side, |vertex| {
                let colour = classes.colour(vertex);
                let random = circuits.stimulus(seed, colour, vertex < circuits.registers());
                witnesses.over(colour, random) ^ classes.phase(vertex).unwrap_or(unknown_phase)
            })
        };
        let (plain, flipped) = (simulate(false), either_phase.then(|| simulate(true)));
        for &register in classes.open().flat_map(|members| members[side]) {
            circuits.spend(64);
            let pins = circuits.observe(register, &plain);
            keys[register] = match flipped.as_ref().map(|values| circuits.observe(register, values)) {
                Some(other) => digest([pins, other]).min(digest([inverse(other), inverse(pins)])),
                None => digest([pins; 2]),
            };
        }
    }
    classes.split(|register| keys[register])
}
