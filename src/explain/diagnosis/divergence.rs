//! Finds the first gates at which two circuits diverge.
//!
//! Simulation, on patterns near the counterexample and far from it, shows which signals have an
//! equal on the other side. The *stray* gates have none, and reach the point through stray gates
//! only, which leaves out logic that was merely rewritten. The first gates are the earliest stray
//! ones whose inversion would mend the point in the most patterns.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Side;
use eclor_check::read::Pair;
use rustc_hash::FxHashSet;

use super::namesakes::Namesakes;
use crate::aig::bits::Bits;
use crate::aig::extract::Cone;
use crate::aig::simulate::{evaluate_all, value_of};
use crate::tuning::Tuning;

/// A variable of the miter, and its value under the counterexample.
pub(super) type Gate = (Var, bool);

#[derive(Default)]
pub(super) struct Divergence {
    /// The first gates of each side.
    pub gates: [Vec<Gate>; 2],
    /// Nets on the way whose namesake is their negation: the number of each side's, and the revised value.
    pub opposite_nets: Vec<([u32; 2], bool)>,
}

/// `cone` is that of one point, with its counterexample whole and reduced.
pub(super) fn divergence(pair: &Pair, cone: &Cone, whole: &[bool], reduced: &[Option<bool>]) -> Divergence {
    let values = cone.simulate(Bits::ZERO, |input| stimulus(input, whole[input], reduced[input].is_some()));
    let points = cone.points[0];
    let failing = value_of(&values, points[0]) ^ value_of(&values, points[1]);
    let members = points.map(|point| cone.reach([point], |_| false));
    let namesakes = Namesakes::new(pair, cone, &members, &values);

    // A signal and its negation count as equal, since an inverter is no gate of the miter.
    let key = |var: usize| (values[var] ^ values[var].get(0)).digest(0);
    let mut divergence = Divergence::default();
    for side in Side::BOTH {
        let is_other = |&var: &usize| var < cone.first_gate() || members[side.other() as usize][var];
        let equals: FxHashSet<u64> = (0..cone.variables()).filter(is_other).map(key).collect();
        let has_equal = |var| {
            var < cone.first_gate() || (equals.contains(&key(var)) && !namesakes.unequal.contains(&var))
        };
        let point = points[side as usize];
        let reached = cone.reach([point], has_equal);
        let strays: Vec<_> = (0..cone.variables()).filter(|&var| reached[var] && !has_equal(var)).collect();
        let mut first = earliest_remedies(cone, &values, &strays, point, failing);
        if first.is_empty() {
            first.push(point.var().index());
        }
        divergence.gates[side as usize] =
            first.iter().map(|&var| (cone.in_miter(&pair.miter, side, var), values[var].get(0))).collect();
        if side == Side::Revised {
            let mut is_met = vec![false; cone.variables()];
            namesakes
                .opposite
                .iter()
                .map(|(_, lit)| lit.var().index())
                .for_each(|var| is_met[var] = reached[var]);
            let is_first = earliest(cone, &strays, |var| is_met[var]);
            let met = namesakes.opposite.iter().filter(|(_, lit)| is_first[lit.var().index()]);
            divergence.opposite_nets =
                met.map(|&(nets, lit)| (nets, value_of(&values, lit).get(0))).collect();
        }
    }
    divergence
}

/// Pattern 0 is the counterexample. The next ones change what does not matter, then a little of
/// what does, then more; and the second half is random.
fn stimulus(input: usize, value: bool, matters: bool) -> Bits {
    let flips = |rarity| Bits::random(rarity, input as u64, rarity);
    let mut changes = flips(1);
    changes.0[0] = if matters { 0 } else { changes.0[0] & !1 };
    for (lane, rarity) in [(1, 7), (2, 5), (3, 3)] {
        changes.0[lane] = flips(rarity).0[lane];
    }
    changes ^ value
}

/// Of the `strays` whose inversion mends pattern 0, those that mend the most `failing` patterns and
/// read no other such gate.
fn earliest_remedies(
    cone: &Cone,
    values: &[Bits],
    strays: &[usize],
    point: Lit,
    failing: Bits,
) -> Vec<usize> {
    let mut depths = vec![0; cone.variables()];
    for &var in strays {
        depths[var] = 1 + operands(cone, var).map(|operand| depths[operand]).max().unwrap_or(0);
    }
    let mut candidates = strays.to_vec();
    candidates.sort_by_key(|&var| depths[var]);
    candidates.truncate((Tuning::DIVERGENCE_EFFORT / strays.len().max(1)).max(8));

    // From the last on, so that each trial overwrites all that the one before has changed.
    let mut places: Vec<_> = candidates.iter().map(|&it| strays.partition_point(|&var| var < it)).collect();
    places.sort_unstable();
    let gates: Vec<_> = strays.iter().map(|&var| cone.gate(var)).collect();
    let (mut trial, mut mended) = (values.to_vec(), vec![0; cone.variables()]);
    for &place in places.iter().rev() {
        let candidate = strays[place];
        trial[candidate] = !values[candidate];
        evaluate_all(&mut trial, &gates[place + 1..]);
        let changed = value_of(&trial, point) ^ value_of(values, point);
        mended[candidate] = if changed.get(0) { (changed & failing).ones() } else { 0 };
    }

    let most = mended.iter().copied().max().unwrap_or(0).max(1);
    let is_first = earliest(cone, strays, |var| mended[var] == most);
    candidates.retain(|&var| is_first[var]);
    candidates
}

/// Marks the `chosen` variables that read no other chosen one by way of `strays`.
fn earliest(cone: &Cone, strays: &[usize], chosen: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut follows_one = vec![false; cone.variables()];
    for &var in strays {
        follows_one[var] = operands(cone, var).any(|operand| follows_one[operand] || chosen(operand));
    }
    (0..cone.variables()).map(|var| chosen(var) && !follows_one[var]).collect()
}

fn operands(cone: &Cone, var: usize) -> impl Iterator<Item = usize> {
    cone.fanins(var).into_iter().flatten().map(|lit| lit.var().index())
}
