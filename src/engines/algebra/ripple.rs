//! Reads the adders of a word by its weights, where following its carry chains has failed.
//!
//! The final adder gets a defined ripple adder over its linear inputs, whose sums are the twins of the bits.
//! In the small blocks below, guesses are dropped: their gates reduce as they are, one block at a time.

use std::collections::{BTreeSet, VecDeque};

use eclor_check::logic::{Lit, Var};
use rustc_hash::FxHashSet;

use super::adders::{Adder, Adders};
use super::blocks;
use super::network::{BOTH, Network};
use super::weights::Weights;
use crate::aig::bits::Bits;
use crate::control::Control;
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// Changes the `adders` below the word of one circuit, and counts its `ticks`. Fails if its final adder does
/// not add up.
pub fn reread(
    network: &mut Network,
    adders: &mut Adders,
    word: &[Lit],
    lemmas: &mut Lemmas,
    ticks: &mut u64,
    control: &Control,
) -> Option<()> {
    let weights = Weights::new(network, word, control);
    let blocks = blocks::find(network, &weights, word);
    adders.linear.extend(weights.of.keys());
    let gates = blocks::final_adder(&blocks);
    let small =
        blocks.iter().filter(|block| block.gates.len() <= Tuning::SMALL_BLOCK).flat_map(|it| &it.gates);
    small.filter(|gate| !gates.contains(gate)).for_each(|&gate| adders.drop_twin(gate));
    *ticks += weights.work / Tuning::FLIPS_PER_TICK;
    tracing::debug!(linear = weights.of.len(), final_adder = gates.len(), work = weights.work, "weights");
    if gates.is_empty() {
        return Some(());
    }
    let columns = addends(network, &weights, &gates, word)?;
    define(network, adders, columns, word, lemmas)
}

/// For each column, the literals that these gates add there. It starts at their lowest bit.
fn addends(
    network: &Network,
    weights: &Weights,
    gates: &FxHashSet<Var>,
    word: &[Lit],
) -> Option<Vec<VecDeque<Lit>>> {
    let lowest = word.iter().position(|bit| gates.contains(&bit.var()))?;
    let mut columns = vec![VecDeque::new(); word.len()];
    let operands = gates.iter().flat_map(|&gate| network.operands(gate)).flatten().map(Lit::var);
    let bits = word.iter().map(|bit| bit.var());
    let inputs: BTreeSet<Var> = operands.chain(bits).filter(|var| !gates.contains(var)).collect();
    for var in inputs {
        for &(place, is_negative) in weights.of.get(&var).into_iter().flatten() {
            columns[place].push_back(var.lit() ^ is_negative);
        }
    }
    Some(columns.split_off(lowest)).filter(|all| all.iter().all(|it| it.len() <= Tuning::MAX_ADDENDS))
}

/// Adds up the top columns of a word, if that gives its bits on all patterns.
fn define(
    network: &mut Network,
    adders: &mut Adders,
    columns: Vec<VecDeque<Lit>>,
    word: &[Lit],
    lemmas: &mut Lemmas,
) -> Option<()> {
    let mut carries = Vec::new();
    for (&bit, mut column) in word[word.len() - columns.len()..].iter().zip(columns) {
        column.extend(carries.drain(..).filter(|&carry| carry != Lit::FALSE));
        let mut missing = column.iter().fold(network.values(bit), |rest, &lit| rest ^ network.values(lit));
        // Optimisation may have dissolved a partial product, which the other circuit still has.
        let rarer = missing ^ (2 * missing.ones() > Bits::LEN as u32);
        if rarer != Bits::ZERO
            && let Some(product) = network.with_values(rarer, BOTH).last()
        {
            column.push_front(product);
            missing = missing ^ rarer;
        }
        if missing == !Bits::ZERO {
            column.push_front(Lit::TRUE);
        } else if missing != Bits::ZERO || column.iter().any(|lit| lit.var() == bit.var()) {
            return None;
        }
        while column.len() < 3 || column.len() % 2 == 0 {
            column.push_front(Lit::FALSE);
        }
        loop {
            let inputs = [(); 3].map(|()| column.pop_front().unwrap_or(Lit::FALSE));
            let (first, partial) = (network.nodes.len(), network.xor(inputs[0], inputs[1], lemmas));
            let (twin, is_last) = (network.xor(partial, inputs[2], lemmas), column.is_empty());
            // A carry that is defined from the bit keeps the solver's next question to two columns.
            let is_varied = inputs.iter().filter(|lit| lit.var() != Var::CONSTANT).count() > 1;
            let third = if is_last && is_varied { network.xor(partial, bit, lemmas) } else { inputs[2] };
            let carry = network.majority([inputs[0], inputs[1], third], lemmas);
            let sum = if is_last { bit } else { twin };
            if is_last || twin.var().index() >= first {
                let adder = adders.add(Adder { inputs, sum, carry: Some(carry), is_whole: false });
                if carry.var().index() >= first {
                    adders.assign(carry.var(), adder);
                }
            }
            carries.push(carry);
            if is_last {
                adders.twins.insert(bit.var(), twin ^ bit.is_negated());
                break;
            }
            column.push_front(twin);
        }
    }
    Some(())
}
