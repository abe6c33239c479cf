//! What the nets of a cone say that have the same name on both sides, as after place and route.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Side;
use eclor_check::read::{NetName, Pair};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::aig::bits::Bits;
use crate::aig::extract::Cone;
use crate::aig::simulate::value_of;

#[derive(Default)]
pub(super) struct Namesakes {
    /// The variables behind namesakes that differ, though some other signal may happen to equal them.
    pub unequal: FxHashSet<usize>,
    /// Namesakes that are each other's negation, from the inputs on: the number of each side's net,
    /// and the revised one's signal in the cone.
    pub opposite: Vec<([u32; 2], Lit)>,
}

impl Namesakes {
    /// `members` marks each side's variables, and `values` simulates them.
    pub fn new(pair: &Pair, cone: &Cone, members: &[Vec<bool>; 2], values: &[Bits]) -> Namesakes {
        let [golden, revised] = Side::BOTH.map(|side| nets(pair, cone, side, &members[side as usize]));
        let instance = |side, lit: Lit| {
            Some(pair.origin(cone.in_miter(&pair.miter, side, lit.var().index()))?.instance?.0)
        };
        let mut namesakes = Namesakes::default();
        for (name, &(golden_net, a)) in &golden {
            let Some(&(revised_net, b)) = revised.get(name) else { continue };
            let difference = value_of(values, a) ^ value_of(values, b);
            // Two runs of a tool give the same made-up name to unrelated nets, so a name alone is not enough.
            let same_instance =
                || instance(Side::Golden, a).is_some_and(|own| Some(own) == instance(Side::Revised, b));
            if difference == Bits::all(true) {
                namesakes.opposite.push(([golden_net, revised_net], b));
            } else if difference == Bits::ZERO || !same_instance() {
                continue;
            }
            namesakes.unequal.extend([a, b].map(|lit| lit.var().index()));
        }
        namesakes.opposite.sort_unstable_by_key(|&(nets, lit)| (lit.var(), nets));
        namesakes
    }
}

/// The number of each net that carries a member, and its signal in the cone.
fn nets(pair: &Pair, cone: &Cone, side: Side, members: &[bool]) -> FxHashMap<NetName, (u32, Lit)> {
    let design = &pair.designs[side as usize];
    let signals: FxHashMap<Var, Lit> =
        cone.design_signals(pair, side).filter(|(_, lit)| members[lit.var().index()]).collect();
    let named = design.nets().filter_map(|(net, signal)| {
        let lit = *signals.get(&signal.var())? ^ signal.is_negated();
        Some((design.net_name(net), (net, lit)))
    });
    named.collect()
}
