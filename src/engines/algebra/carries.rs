//! Reads a signal as the carry of an adder, with no help from the adder's sum.
//!
//! Two addends fix a carry wherever they agree. Where they differ it is the carry from below, so that one is its
//! cofactor. In a prefix adder the cofactor is seldom a signal of the circuit, and is then defined.

use eclor_check::logic::{Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::network::{BOTH, Network};
use crate::aig::bits::Bits;
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// A gate and the logic just below it.
pub struct Carry {
    var: Var,
    /// In rising order, so the gate is the last.
    gates: Vec<(Var, [Lit; 2])>,
}

/// Two addends of the carry's positive literal. The second of a half adder is a constant.
pub type Addends = [Lit; 2];

impl Carry {
    pub fn new(network: &Network, var: Var) -> Option<Carry> {
        let (mut gates, mut next) = (vec![(var, network.operands(var)?)], 0);
        let mut is_met = FxHashSet::default();
        while let Some(&(_, operands)) = gates.get(next).filter(|_| gates.len() < Tuning::CARRY_CONE) {
            let fresh = operands.map(Lit::var).into_iter().filter(|&var| is_met.insert(var));
            gates.extend(fresh.filter_map(|var| Some((var, network.operands(var)?))));
            next += 1;
        }
        gates.sort_unstable();
        Some(Carry { var, gates })
    }

    /// The gates that it has looked at.
    pub fn size(&self) -> usize {
        self.gates.len()
    }

    /// The lowest addends of a full adder. Its propagate and generate signals would pass for addends too.
    pub fn of_full_adder(&self, network: &Network) -> Option<Addends> {
        let own = network.values(self.var.lit());
        let pairs = self.gates.iter().flat_map(|&(_, [a, b])| [[a, b], [a, !b], [!a, b], [!a, !b]]);
        let fits = |addends: &Addends| {
            let [a, b] = addends.map(|lit| network.values(lit));
            let cases = [a & b, !a & !b, (a ^ b) & own, (a ^ b) & !own];
            (a ^ own) & !(a ^ b) == Bits::ZERO && !cases.contains(&Bits::ZERO)
        };
        pairs.filter(fits).min_by_key(|[a, b]| a.var().max(b.var()))
    }

    /// Every way to read it as the carry of a half adder, the gate's own operands first.
    pub fn of_half_adders(&self, network: &Network) -> Vec<Addends> {
        let own = network.values(self.var.lit());
        let operands = self.gates.iter().rev().flat_map(|&(_, operands)| operands);
        let pairs = operands.flat_map(|a| [a, !a]).flat_map(|a| [[a, Lit::FALSE], [a, Lit::TRUE]]);
        let fits = |addends: &Addends| {
            let [a, b] = addends.map(|lit| network.values(lit));
            (a ^ own) & !(a ^ b) == Bits::ZERO && a != b
        };
        let mut is_met = FxHashSet::default();
        pairs.filter(fits).filter(|&pair| is_met.insert(pair)).take(Tuning::HALF_ADDERS).collect()
    }

    /// Whether some signal is the sum that goes with these addends.
    pub fn has_sum(&self, network: &Network, addends: Addends) -> bool {
        let mut changed: FxHashMap<Var, Bits> =
            unequal(addends).map(|(var, value)| (var, Bits::all(value))).collect();
        for &(var, operands) in &self.gates {
            let new = |lit: Lit| changed.get(&lit.var()).map(|&values| values ^ lit.is_negated());
            if operands.iter().any(|&lit| new(lit).is_some()) {
                let [a, b] = operands.map(|lit| new(lit).unwrap_or_else(|| network.values(lit)));
                changed.entry(var).or_insert(a & b);
            }
        }
        let sum = network.values(addends[0]) ^ network.values(addends[1]) ^ changed[&self.var];
        network.with_values(sum, BOTH).any(|lit| self.gates.iter().all(|&(var, _)| var != lit.var()))
    }

    /// The three inputs of its adder.
    pub fn inputs(&self, network: &mut Network, addends: Addends, lemmas: &mut Lemmas) -> [Lit; 3] {
        let mut changed: FxHashMap<Var, Lit> =
            unequal(addends).map(|(var, value)| (var, Lit::FALSE ^ value)).collect();
        for &(var, operands) in &self.gates {
            let new = operands.map(|lit| changed.get(&lit.var()).map_or(lit, |&it| it ^ lit.is_negated()));
            if new != operands {
                changed.entry(var).or_insert_with(|| network.and(new[0], new[1], lemmas));
            }
        }
        [addends[0], addends[1], changed[&self.var]]
    }
}

/// Values for the variables of two addends at which those differ.
fn unequal([a, b]: Addends) -> impl Iterator<Item = (Var, bool)> {
    let values = [(a, b != Lit::TRUE), (b, false)].map(|(lit, value)| (lit.var(), value != lit.is_negated()));
    values.into_iter().filter(|&(var, _)| var != Var::CONSTANT)
}
