//! Finds the words that both circuits compute, with no help from names or from the order of ports.
//!
//! Simulation pairs a sum of one circuit with one of the other. The bit below it is the sum of the adder
//! whose carry it takes, and that also gives the polarity.

use eclor_check::kernel::MAX_WORD;
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Side;
use rustc_hash::FxHashMap;

use super::adders::{Adder, Adders, majority};
use super::network::{Network, hash, only};
use crate::proof::equalities::Equalities;
use crate::tuning::Tuning;

/// A golden and a revised signal for each bit, from the lowest.
pub type Bits = Vec<[Lit; 2]>;

struct Finder<'f, 'a> {
    network: &'f Network<'a>,
    adders: &'f Adders,
    depths: &'f [u32],
    /// How often the open points, through adders and gates, read each signal.
    readers: Vec<u32>,
    /// For each side and each signal, an adder that takes it.
    takers: [FxHashMap<Var, &'f Adder>; 2],
    /// The other signal of a point, for each side's.
    partners: [FxHashMap<Var, Var>; 2],
}

/// The words with a bit that is not yet proved, each after those that it reads.
pub fn find(network: &Network, adders: &Adders, depths: &[u32], equalities: &Equalities) -> Vec<Bits> {
    let readers = adders.count_readers(network, network.points.as_flattened());
    let mut finder =
        Finder { network, adders, depths, readers, takers: Default::default(), partners: Default::default() };
    for side in Side::BOTH {
        let current =
            (0..adders.all.len()).filter(|&adder| adders.is_current(adder)).map(|it| &adders.all[it]);
        let own = current.filter(|adder| network.sides(adder.sum.var()) & only(side) != 0);
        for adder in own {
            for lit in adder.inputs {
                finder.takers[side as usize].entry(lit.var()).or_insert(adder);
            }
        }
        let pair = |point: &[Lit; 2]| (point[side as usize].var(), point[side.other() as usize].var());
        finder.partners[side as usize] = network.points.iter().map(pair).collect();
    }
    let is_open = |bit: [Lit; 2]| {
        let [golden, revised] = bit.map(|lit| equalities.representative(network.origin(lit)));
        golden != revised
    };
    let mut tops: Vec<Var> =
        (0..network.copied() as u32).map(Var).filter(|&var| adders.owner(var).is_some()).collect();
    tops.retain(|var| finder.readers[var.index()] > 0);
    tops.sort_by_key(|var| std::cmp::Reverse(depths[var.index()]));
    let (mut words, mut is_used) = (Vec::new(), vec![false; network.nodes.len()]);
    for (top, side) in tops.into_iter().flat_map(|top| Side::BOTH.map(|side| (top, side))) {
        if is_used[top.index()] || network.sides(top) != only(side) {
            continue;
        }
        let Some(bit) = finder.paired(top.lit(), side).filter(|&bit| is_open(bit)) else { continue };
        let below = |&bit: &[Lit; 2]| finder.below(bit);
        let mut word: Bits = std::iter::successors(Some(bit), below).take(MAX_WORD).collect();
        if word.len() > 1 && word[0][side.other() as usize].var() == word[1][side.other() as usize].var() {
            word.remove(0);
        }
        word.as_flattened().iter().for_each(|lit| is_used[lit.var().index()] = true);
        word.reverse();
        words.push(word);
    }
    // Any XOR on top of a column passes for a bit, and ends a shorter word with the same low bits.
    words.sort_by_key(|word| std::cmp::Reverse(word.len()));
    let mut lengths = vec![0; network.nodes.len()];
    words.retain(|word| {
        let vars = || word.as_flattened().iter().map(|lit| lit.var().index());
        let is_longest = word.len() >= Tuning::MIN_WORD && vars().all(|var| lengths[var] <= word.len());
        vars().filter(|_| is_longest).for_each(|var| lengths[var] = word.len());
        is_longest
    });
    words.sort_by_key(|word| word[word.len() - 2].iter().map(|lit| depths[lit.var().index()]).sum::<u32>());
    words
}

/// The word with each bit replaced by the open point that has its values, if there is just one. An inner signal
/// may differ from the true bit on a long carry alone.
pub fn at_points(network: &Network, word: &[[Lit; 2]]) -> Bits {
    let at_point = |&bit: &[Lit; 2]| {
        let values = network.values(bit[0]);
        let aligned = network.points.iter().map(|point| point.map(|lit| network.aligned(lit.var(), values)));
        let mut equals = aligned.filter(|point| point.iter().all(|&lit| network.values(lit) == values));
        equals.next().filter(|_| equals.next().is_none()).unwrap_or(bit)
    };
    word.iter().map(at_point).collect()
}

impl Finder<'_, '_> {
    /// A signal of `side` with its likeliest equal in the other circuit.
    fn paired(&self, lit: Lit, side: Side) -> Option<[Lit; 2]> {
        let (values, partner) = (self.network.values(lit), self.partners[side as usize].get(&lit.var()));
        let others = self.network.with_values(values, only(side.other())).filter(|_| hash(values) != 0);
        let rank = |other: &Lit| {
            let var = other.var();
            (
                Some(&var) == partner,
                self.readers[var.index()] > 0,
                self.adders.owner(var).is_some(),
                self.depths[var.index()],
            )
        };
        let other = others.max_by_key(rank)?;
        Some(if side == Side::Golden { [lit, other] } else { [other, lit] })
    }

    /// The next lower bit of a word.
    fn below(&self, bit: [Lit; 2]) -> Option<[Lit; 2]> {
        let [(golden, is_golden_direct), (revised, is_revised_direct)] =
            Side::BOTH.map(|side| self.guesses(bit[side as usize], side));
        let (guesses, is_direct) = ([golden, revised], [is_golden_direct, is_revised_direct]);
        let agreed = guesses[0].iter().find_map(|&golden| {
            let values = self.network.values(golden);
            let aligned = guesses[1].iter().map(|lit| self.network.aligned(lit.var(), values));
            Some([golden, aligned.into_iter().find(|&lit| self.network.values(lit) == values)?])
        });
        // If the other circuit shows the bit below and this one lacks it, a deeper carry leads into another word.
        let alone = |side: Side| {
            let is_trusted = is_direct[side as usize] || !is_direct[side.other() as usize];
            guesses[side as usize].iter().filter(|_| is_trusted).find_map(|&lit| self.paired(lit, side))
        };
        agreed.or_else(|| alone(Side::Golden)).or_else(|| alone(Side::Revised))
    }

    /// The sums that may be the bit below `bit`, the likeliest first, and whether its own adder takes their carry.
    fn guesses(&self, bit: Lit, side: Side) -> (Vec<Lit>, bool) {
        let (mut column, mut carries, mut next) = (vec![bit], Vec::new(), 0);
        while let Some(&lit) = column.get(next).filter(|_| next < Tuning::COLUMN_REACH) {
            next += 1;
            match self.adders.owner(lit.var()) {
                Some(adder) if adder.sum.var() == lit.var() => {
                    column.extend(adder.inputs.map(|input| input ^ (adder.sum != lit)));
                }
                Some(adder) => carries.push((lit, adder)),
                None => {}
            }
        }
        // A deeper carry may belong to a word that is added to this one.
        let is_direct = |lit: &Lit| column.iter().take(4).any(|input| input == lit);
        let has_direct = carries.iter().any(|(lit, _)| is_direct(lit));
        if has_direct {
            carries.retain(|(lit, _)| is_direct(lit));
        }
        carries.sort_by_key(|(lit, _)| std::cmp::Reverse(self.depths[lit.var().index()]));
        let climb = |&(carry, adder): &(Lit, &Adder)| {
            let is_flipped = self.network.aligned(carry.var(), majority(self.network, adder.inputs)) != carry;
            let taken = |lit: &Lit| {
                let taker = self.takers[side as usize].get(&lit.var())?;
                Some(taker.sum ^ !taker.inputs.contains(lit))
            };
            std::iter::successors(Some(adder.sum ^ is_flipped), taken).take(Tuning::COLUMN_REACH)
        };
        let mut sums: Vec<Lit> = carries.iter().take(Tuning::CARRIES_TRIED).flat_map(climb).collect();
        sums.retain(|lit| lit.var() != bit.var());
        (sums, has_direct)
    }
}
