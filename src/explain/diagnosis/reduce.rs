//! Reduces a counterexample to inputs that show the difference whatever the others are.

use crate::aig::extract::Cone;
use crate::aig::simulate::value_of;
use crate::aig::ternary::Ternary;
use crate::tuning::Tuning;

/// `vector` has the value of each input of a cone of one point, or `None` for a free one. Returns it
/// with as many more unknown as leave both of the point's values known in three-valued simulation.
pub(super) fn reduce(cone: &Cone, vector: &[Option<bool>]) -> Vec<Option<bool>> {
    let mut kept = justify(cone, vector);
    let mut untried: Vec<usize> = (0..kept.len()).filter(|&input| kept[input].is_some()).collect();
    let mut passes = 0..Tuning::REDUCTION_EFFORT / cone.variables();
    while !untried.is_empty() && passes.next().is_some() {
        // First each input of a batch goes alone. Then those that could go do so together, lane k
        // dropping the first k + 1, and the one that fails there is needed after all.
        let batch = untried.split_off(untried.len().saturating_sub(64));
        let alone = still_differs(cone, &kept, &batch, |lane| 1 << lane);
        let spare: Vec<_> =
            (0..batch.len()).filter(|lane| alone >> lane & 1 == 1).map(|lane| batch[lane]).collect();
        if !spare.is_empty() {
            let together = still_differs(cone, &kept, &spare, |lane| !0 << lane).trailing_ones() as usize;
            spare.iter().take(together).for_each(|&input| kept[input] = None);
            untried.extend(spare.iter().skip(together + 1));
        }
    }
    kept
}

/// The lanes in which the point's values are still known, with input `dropped[k]` unknown in `lanes(k)`.
fn still_differs(cone: &Cone, vector: &[Option<bool>], dropped: &[usize], lanes: fn(usize) -> u64) -> u64 {
    let mut known = vec![!0; vector.len()];
    dropped.iter().enumerate().for_each(|(place, &input)| known[input] = !lanes(place));
    let values = cone.simulate(Ternary::ZERO, |input| {
        vector[input].map_or(Ternary::UNKNOWN, |v| Ternary::new(v, known[input]))
    });
    let [golden, revised] = cone.points[0].map(|lit| value_of(&values, lit));
    golden.differing(revised)
}

/// Keeps the inputs that a trace back from the point meets: one false operand explains a false gate.
fn justify(cone: &Cone, vector: &[Option<bool>]) -> Vec<Option<bool>> {
    let values = cone.simulate(Ternary::ZERO, |input| {
        vector[input].map_or(Ternary::UNKNOWN, |value| Ternary::new(value, !0))
    });
    let mut needed = vec![false; cone.variables()];
    cone.points[0].iter().for_each(|lit| needed[lit.var().index()] = true);
    for var in (0..cone.variables()).rev() {
        let Some(fanins) = cone.fanins(var).filter(|_| needed[var]) else { continue };
        let falses = fanins.into_iter().filter(|&lit| value_of(&values, lit).zeros != 0);
        let cause = falses.min_by_key(|lit| (!needed[lit.var().index()], lit.var()));
        cause.map_or(fanins, |lit| [lit; 2]).iter().for_each(|lit| needed[lit.var().index()] = true);
    }
    vector.iter().zip(&needed[1..]).map(|(value, &needed)| value.filter(|_| needed)).collect()
}
