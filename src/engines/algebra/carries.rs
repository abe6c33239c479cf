//! Reads a signal as the carry of an adder, with no help from the adder's sum.
//!
//! Two addends fix a carry wherever they agree. Where they differ it is the carry from below, so that one is its
//! cofactor. In a prefix adder the cofactor is seldom a signal of the circuit, and is then defined.

use std::collections::BTreeSet;

use eclor_check::logic::{Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::network::{BOTH, Network, hash};
use crate::aig::bits::Bits;
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// A gate, and the logic below it in which its addends may be.
pub struct Carry {
    var: Var,
    /// The operands of the nearest gates, and of those that can decide it, as a generate signal does.
    operands: Vec<[Lit; 2]>,
}

/// Two addends of the carry's positive literal. The second of a half adder is a constant.
pub type Addends = [Lit; 2];

impl Carry {
    pub fn new(network: &Network, var: Var) -> Option<Carry> {
        let (own, mut operands, mut next) = (network.values(var.lit()), vec![network.operands(var)?], 0);
        let decides = |lit: Lit| [own, !own].iter().any(|&own| network.values(lit) & own == Bits::ZERO);
        let mut is_met = FxHashSet::default();
        while let Some(&pair) = operands.get(next).filter(|_| operands.len() < Tuning::CARRY_CONE) {
            let is_near = next < Tuning::NEAR_CARRY;
            let fresh = pair.into_iter().filter(|&lit| is_near || decides(lit) || decides(!lit));
            operands.extend(
                fresh.map(Lit::var).filter(|&var| is_met.insert(var)).flat_map(|it| network.operands(it)),
            );
            next += 1;
        }
        Some(Carry { var, operands })
    }

    /// The gates that it has looked at.
    pub fn size(&self) -> usize {
        self.operands.len()
    }

    /// The lowest addends of a full adder. Its propagate and generate signals would pass for addends too.
    pub fn of_full_adder(&self, network: &Network) -> Option<Addends> {
        let own = network.values(self.var.lit());
        let pairs = self.operands.iter().flat_map(|&[a, b]| [[a, b], [a, !b], [!a, b], [!a, !b]]);
        let fits = |addends: &Addends| {
            let [a, b] = addends.map(|lit| network.values(lit));
            let cases = [a & b, !a & !b, (a ^ b) & own, (a ^ b) & !own];
            is_fixed_by(own, [a, b]) && !cases.contains(&Bits::ZERO)
        };
        pairs.filter(fits).min_by_key(|[a, b]| a.var().max(b.var()))
    }

    /// Every way to read it as the carry of a half adder, the gate's own operands first.
    pub fn of_half_adders(&self, network: &Network) -> Vec<Addends> {
        let (own, signals) = (network.values(self.var.lit()), self.operands.as_flattened());
        let pairs = signals.iter().flat_map(|&a| [a, !a]).flat_map(|a| [[a, Lit::FALSE], [a, Lit::TRUE]]);
        let fits = |addends: &Addends| {
            let [a, b] = addends.map(|lit| network.values(lit));
            is_fixed_by(own, [a, b]) && a != b
        };
        let mut is_met = FxHashSet::default();
        pairs.filter(fits).filter(|&pair| is_met.insert(pair)).take(Tuning::HALF_ADDERS).collect()
    }

    /// Whether some signal is the sum that goes with these addends.
    pub fn has_sum(&self, network: &Network, addends: Addends) -> bool {
        let mut changed: FxHashMap<Var, Bits> =
            unequal(addends).map(|(var, value)| (var, Bits::all(value))).collect();
        for (var, operands) in self.gates_above(network, addends) {
            let new = |lit: Lit| changed.get(&lit.var()).map(|&values| values ^ lit.is_negated());
            if operands.iter().any(|&lit| new(lit).is_some()) {
                let [a, b] = operands.map(|lit| new(lit).unwrap_or_else(|| network.values(lit)));
                changed.entry(var).or_insert(a & b);
            }
        }
        let [a, b] = addends.map(|lit| network.values(lit));
        let Some(&third) = changed.get(&self.var) else { return false };
        network.with_values(a ^ b ^ third, BOTH).any(|lit| !changed.contains_key(&lit.var()))
    }

    /// The three inputs of its adder.
    pub fn inputs(&self, network: &mut Network, addends: Addends, lemmas: &mut Lemmas) -> Option<[Lit; 3]> {
        let mut changed: FxHashMap<Var, Lit> =
            unequal(addends).map(|(var, value)| (var, Lit::FALSE ^ value)).collect();
        for (var, operands) in self.gates_above(network, addends) {
            let new = operands.map(|lit| changed.get(&lit.var()).map_or(lit, |&it| it ^ lit.is_negated()));
            if new != operands {
                changed.entry(var).or_insert_with(|| network.and(new[0], new[1], lemmas));
            }
        }
        Some([addends[0], addends[1], *changed.get(&self.var)?])
    }

    /// The gates between the addends and it, in rising order. All defined gates of its cone are among them.
    fn gates_above(&self, network: &Network, addends: Addends) -> Vec<(Var, [Lit; 2])> {
        let mut reached: Vec<Var> = unequal(addends).map(|(var, _)| var).collect();
        let (mut is_above, mut next) = (FxHashSet::default(), 0);
        while let Some(&var) = reached.get(next).filter(|_| next < Tuning::COFACTOR_GATES) {
            // A half adder's sum may read its carry, and yet belongs to the column below.
            let operands = network.operands(var).filter(|_| !is_above.contains(&var));
            let sum = operands.map(|[a, b]| hash(network.values(a) ^ network.values(b)));
            let is_on_the_way = |it: &&Var| **it <= self.var && Some(hash(network.values(it.lit()))) != sum;
            reached
                .extend(network.readers(var).iter().filter(is_on_the_way).filter(|&&it| is_above.insert(it)));
            next += 1;
        }
        let (mut waiting, mut gates) = (BTreeSet::from([self.var]), Vec::new());
        while let Some(var) = waiting.pop_last() {
            let is_between = is_above.contains(&var) || var.index() >= network.copied();
            if let Some(operands) = network.operands(var).filter(|_| is_between) {
                gates.push((var, operands));
                waiting.extend(operands.map(Lit::var));
            }
        }
        gates.reverse();
        gates
    }
}

/// Whether a carry has the value of its two addends wherever those agree.
fn is_fixed_by(carry: Bits, [a, b]: [Bits; 2]) -> bool {
    Bits::majority(a, b, carry) == carry
}

/// Values for the variables of two addends at which those differ.
fn unequal([a, b]: Addends) -> impl Iterator<Item = (Var, bool)> {
    let values = [(a, b != Lit::TRUE), (b, false)].map(|(lit, value)| (lit.var(), value != lit.is_negated()));
    values.into_iter().filter(|&(var, _)| var != Var::CONSTANT)
}
