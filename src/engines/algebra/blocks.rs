//! Divides the logic of a word into blocks that lie between its linear signals, and finds its final adder.
//!
//! The weighted inputs of a block add up to its weighted outputs. In a clean tree each block is one adder.
//! Optimisation merges a few, and a final adder is a large one.

use eclor_check::logic::{Lit, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::network::Network;
use super::weights::Weights;
use crate::tuning::Tuning;

#[derive(Default)]
pub struct Block {
    /// In rising order, with its outputs.
    pub gates: Vec<Var>,
    /// The blocks that read its outputs.
    readers: Vec<usize>,
    has_bit: bool,
}

/// The blocks, of the gates that read a linear signal or lie above one that does.
pub fn find(network: &Network, weights: &Weights, word: &[Lit]) -> Vec<Block> {
    // A linear signal has a second place, for its readers, which joins them and not its own gate.
    let count = network.copied();
    let (mut parents, mut is_inside): (Vec<usize>, _) = ((0..2 * count).collect(), vec![false; count]);
    let mut root = |mut place: usize, joined: Option<usize>| {
        while parents[place] != place {
            (parents[place], place) = (parents[parents[place]], parents[place]);
        }
        parents[place] = joined.unwrap_or(place);
        place
    };
    for &var in &weights.cone {
        for read in network.operands(var).into_iter().flatten().map(Lit::var) {
            let is_linear = weights.of.contains_key(&read);
            if is_linear || is_inside[read.index()] {
                is_inside[var.index()] = true;
                let other = root(read.index() + if is_linear { count } else { 0 }, None);
                root(var.index(), Some(other));
            }
        }
    }
    let (mut blocks, mut places) = (Vec::<Block>::new(), FxHashMap::default());
    let inside = || weights.cone.iter().filter(|var| is_inside[var.index()]);
    for &var in inside() {
        let place = *places.entry(root(var.index(), None)).or_insert(blocks.len());
        blocks.resize_with(blocks.len().max(place + 1), Block::default);
        blocks[place].gates.push(var);
    }
    let bits: FxHashSet<Var> = word.iter().map(|lit| lit.var()).collect();
    for var in inside() {
        let block = &mut blocks[places[&root(var.index(), None)]];
        block.readers.extend(places.get(&root(count + var.index(), None)));
        block.has_bit |= bits.contains(var);
    }
    blocks
}

/// The gates of the large blocks that have little above them but bits of the word, and of all those above.
pub fn final_adder(blocks: &[Block]) -> FxHashSet<Var> {
    let mut taken = FxHashSet::default();
    for seed in (0..blocks.len()).rev() {
        let size = blocks[seed].gates.len();
        if size < Tuning::LARGE_BLOCK || !blocks[seed].has_bit || taken.contains(&seed) {
            continue;
        }
        let (mut above, mut next, mut others) = (vec![seed], 0, 0);
        while let Some(&block) = above.get(next).filter(|_| others <= size) {
            others += if blocks[block].has_bit { 0 } else { blocks[block].gates.len() };
            for reader in &blocks[block].readers {
                above.extend((!taken.contains(reader) && !above.contains(reader)).then_some(reader));
            }
            next += 1;
        }
        taken.extend(above.into_iter().filter(|_| others <= size));
    }
    taken.into_iter().flat_map(|block| blocks[block].gates.iter().copied()).collect()
}
