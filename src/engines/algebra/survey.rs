//! Tells whether the open logic looks like arithmetic, at little cost.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;

use super::network::{BOTH, only};
use crate::aig::graph::gates_of;
use crate::proof::relations::Relations;
use crate::tuning::Tuning;

/// The gates of the open logic, and whether much of it is XORs that the other engines have not matched.
pub fn survey(miter: &Miter, relations: &Relations) -> (u64, bool) {
    let is_live = relations.open_cone(miter);
    let live = || gates_of(miter).filter(|gate| is_live[gate.var.index()]);
    let class = |var: Var| relations.equalities.representative(var.lit()).var().index();
    let mut sides = vec![0; miter.variables()];
    live().for_each(|gate| sides[class(gate.var)] |= only(miter.side(gate.var)));
    let is_xor = |operands: [Lit; 2]| match operands.map(|lit| miter.fanins(lit.var())) {
        [Some([a, b]), Some(other)] => other == [!a, !b] || other == [!b, !a],
        _ => false,
    };
    let (mut xors, mut alone) = ([0; 2], [0; 2]);
    for gate in live().filter(|gate| is_xor(gate.operands)) {
        xors[miter.side(gate.var) as usize] += 1;
        alone[miter.side(gate.var) as usize] += u64::from(sides[class(gate.var)] != BOTH);
    }
    let gates = live().count() as u64;
    let is_arithmetic =
        (0..2).all(|side| 2 * alone[side] > xors[side] && Tuning::GATES_PER_XOR * alone[side] > gates);
    (gates, is_arithmetic)
}
