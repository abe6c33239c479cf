//! Finds a few signals whose simulated values determine those of a gate: a guess at S(v).
//!
//! Take two patterns on which the gate differs. Some signal of a support must differ on them too,
//! so a support is a set that covers all such pairs, and a branch on one pair finds it quickly.

use super::relatives::{Signature, WORDS};
use crate::aig::cover::{Cover, MAX_LEAVES, PROJECTIONS, cover};
use crate::tuning::Tuning;

/// A pair is one lane of two words, which are half a signature apart.
const PAIR_WORDS: usize = WORDS / 2;
type Pairs = [u64; PAIR_WORDS];

fn differences(signature: &Signature) -> Pairs {
    std::array::from_fn(|word| signature[word] ^ signature[word + PAIR_WORDS])
}

#[derive(Default)]
pub struct SupportSearch {
    target: Signature,
    signatures: Vec<Signature>,
    /// For each block of 64 candidates, and each pair, those of them that cover it.
    covering: Vec<[[u64; 64]; PAIR_WORDS]>,
    /// By block, the candidates with which every set has been tried.
    spent: Vec<u64>,
    chosen: Vec<usize>,
    limit: u64,
    /// The work done, in quarters of a tick.
    quarters: u64,
}

impl SupportSearch {
    /// The smallest support of `most` candidates or fewer, as their positions, with the function.
    /// Later candidates are preferred.
    pub fn find(
        &mut self,
        target: &Signature,
        candidates: impl Iterator<Item = Signature>,
        most: usize,
    ) -> Option<(&[usize], Cover)> {
        self.target = *target;
        self.signatures.clear();
        self.signatures.extend(candidates);
        self.covering.clear();
        for block in self.signatures.chunks(64) {
            let mut matrices = [[0; 64]; PAIR_WORDS];
            for (candidate, signature) in block.iter().enumerate() {
                matrices
                    .iter_mut()
                    .zip(differences(signature))
                    .for_each(|(matrix, word)| matrix[candidate] = word);
            }
            matrices.iter_mut().for_each(transpose);
            self.covering.push(matrices);
        }
        self.chosen.clear();
        self.quarters += 2 * self.signatures.len() as u64;
        self.limit = self.quarters + 4 * Tuning::SUPPORT_TICKS;
        let cover = (2..=most.min(MAX_LEAVES)).find_map(|size| {
            self.spent.clear();
            self.spent.resize(self.covering.len(), 0);
            self.extend(differences(target), size)
        })?;
        Some((&self.chosen, cover))
    }

    /// The work done since the last call.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.quarters) / 4
    }

    /// Covers `open` with `more` further candidates: the last covers every pair, any other the first.
    fn extend(&mut self, open: Pairs, more: usize) -> Option<Cover> {
        let first = open.iter().position(|&word| word != 0)?;
        self.quarters += 1 + self.covering.len() as u64 / 2;
        for block in (0..self.covering.len()).rev() {
            let mut candidates =
                self.covering[block][first][open[first].trailing_zeros() as usize] & !self.spent[block];
            if more == 1 {
                candidates = covering_all(&self.covering[block], open, candidates);
            }
            while candidates != 0 && self.quarters < self.limit {
                let bit = candidates.ilog2();
                candidates ^= 1 << bit;
                let candidate = 64 * block + bit as usize;
                self.chosen.push(candidate);
                let found = if more == 1 {
                    self.function()
                } else {
                    let covered = differences(&self.signatures[candidate]);
                    self.extend(std::array::from_fn(|word| open[word] & !covered[word]), more - 1)
                };
                if found.is_some() {
                    return found;
                }
                self.chosen.pop();
                self.spent[block] |= u64::from(self.chosen.is_empty()) << bit;
            }
        }
        None
    }

    /// The function of the chosen candidates that gives the target on every pattern, if there is one.
    fn function(&mut self) -> Option<Cover> {
        self.quarters += 4 * Tuning::SUPPORT_CHECK_TICKS;
        let mut sets = [0u64; 2];
        for minterm in 0..1usize << self.chosen.len() {
            let (mut lanes, mut rows) = ([u64::MAX; WORDS], u64::MAX);
            for (leaf, &candidate) in self.chosen.iter().enumerate() {
                let flip = (minterm as u64 >> leaf & 1).wrapping_sub(1);
                lanes = std::array::from_fn(|word| lanes[word] & (self.signatures[candidate][word] ^ flip));
                rows &= PROJECTIONS[leaf] ^ flip;
            }
            for (set, flip) in sets.iter_mut().zip([u64::MAX, 0]) {
                if (0..WORDS).any(|word| lanes[word] & (self.target[word] ^ flip) != 0) {
                    *set |= rows;
                }
            }
            if sets[0] & sets[1] != 0 {
                return None;
            }
        }
        Some(cover(sets[1], sets[0]))
    }
}

/// Those of `candidates` that cover every open pair.
#[inline]
fn covering_all(covering: &[[u64; 64]; PAIR_WORDS], open: Pairs, mut candidates: u64) -> u64 {
    for (rows, mut pairs) in covering.iter().zip(open) {
        while pairs != 0 && candidates != 0 {
            candidates &= rows[pairs.trailing_zeros() as usize % 64];
            pairs &= pairs - 1;
        }
    }
    candidates
}

/// Mirrors a square of bits in its diagonal, by swapping ever smaller corners.
fn transpose(matrix: &mut [u64; 64]) {
    for (level, upper) in PROJECTIONS.into_iter().enumerate() {
        let half = 1 << level;
        for square in matrix.chunks_exact_mut(2 * half) {
            let (low, high) = square.split_at_mut(half);
            for (low, high) in low.iter_mut().zip(high) {
                let swapped = (*low ^ *high << half) & upper;
                *low ^= swapped;
                *high ^= swapped >> half;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_planted_support_and_no_other() {
        let mut rng = fastrand::Rng::with_seed(3);
        let candidates: Vec<Signature> = (0..150).map(|_| std::array::from_fn(|_| rng.u64(..))).collect();
        let target =
            std::array::from_fn(|word| candidates[7][word] ^ candidates[70][word] & !candidates[140][word]);
        let mut search = SupportSearch::default();
        assert!(search.find(&target, candidates.iter().copied(), 2).is_none());
        let mut support = search.find(&target, candidates.iter().copied(), 3).unwrap().0.to_vec();
        support.sort_unstable();
        assert_eq!(support, [7, 70, 140]);
    }
}
