//! Step 1: the same gate over equal operands, by a fixed few resolutions and no search.

use std::collections::hash_map::Entry;

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::Miter;
use rustc_hash::FxHashMap;

use super::equalities::Equalities;
use crate::sat::Lemmas;

/// The gates met so far on one walk, by their operands' representatives.
pub struct Strash {
    gates: FxHashMap<[Lit; 2], Var>,
    hints: Vec<ClauseId>,
}

impl Strash {
    pub fn with_capacity(gates: usize) -> Strash {
        Strash { gates: FxHashMap::with_capacity_and_hasher(gates, Default::default()), hints: Vec::new() }
    }

    /// Merges `gate` into a constant, an operand or an earlier gate if its operands alone say so,
    /// and tells whether it did. The operands must keep their representatives for the whole walk.
    pub fn visit(
        &mut self,
        miter: &Miter,
        equalities: &mut Equalities,
        lemmas: &mut Lemmas,
        gate: Var,
    ) -> bool {
        let operands = miter.fanins(gate).expect("only gates are visited");
        let [a, b] = operands.map(|lit| equalities.find(lit, lemmas));
        let (low, high) = (a.min(b), a.max(b));
        let (target, twin) = if low == Lit::FALSE || low == !high {
            (Lit::FALSE, None)
        } else if low == Lit::TRUE || low == high {
            (high, None)
        } else {
            match self.gates.entry([low, high]) {
                Entry::Occupied(entry) => (entry.get().lit(), Some(*entry.get())),
                Entry::Vacant(entry) => {
                    entry.insert(gate);
                    return false;
                }
            }
        };
        let mut derive = |clause: [Lit; 2], from: Option<Var>, to: Option<Var>| {
            self.hints.clear();
            // A true gate makes its operands true, and they their representatives.
            for (which, &operand) in from.and_then(|from| miter.fanins(from)).iter().flatten().enumerate() {
                self.hints.push(ClauseId::gate(from.unwrap_or_default(), which as u32));
                self.hints.extend(equalities.upwards(operand));
            }
            // True representatives make the operands true, and they the gate.
            if let Some(to) = to {
                self.hints
                    .extend(miter.fanins(to).iter().flatten().filter_map(|&lit| equalities.downwards(lit)));
                self.hints.push(ClauseId::gate(to, 2));
            }
            lemmas.add(&clause, &self.hints)
        };
        let forth = derive([!gate.lit(), target], Some(gate), twin);
        let back = derive([gate.lit(), !target], twin, Some(gate).filter(|_| target != Lit::FALSE));
        equalities.merge(gate, target, [forth, back]);
        true
    }
}
