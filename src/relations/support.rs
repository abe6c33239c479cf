//! Finds a few signals whose simulated values determine those of a gate: a guess at S(v).
//!
//! Take two patterns on which the gate differs. Some signal of a support must differ on them too,
//! so a support is a set that covers all such pairs, and a branch on one pair finds it quickly.

use super::cover::{Cover, MAX_LEAVES, PROJECTIONS, cover};
use super::relatives::{Signature, WORDS};

/// The pairs are the same lane of two words: each word with the next, and with the one after that.
const PAIRS: usize = 2 * WORDS;
type Pairs = [u64; PAIRS];

/// The most sets that one search completes.
const MAX_TRIES: u32 = 20_000;

fn differences(signature: &Signature) -> Pairs {
    std::array::from_fn(|pair| signature[pair % WORDS] ^ signature[(pair + 1 + pair / WORDS) % WORDS])
}

#[derive(Default)]
pub struct SupportSearch {
    target: Signature,
    signatures: Vec<Signature>,
    /// For each word of pairs, on which of them each candidate differs.
    covered: [Vec<u64>; PAIRS],
    chosen: Vec<usize>,
    tries: u32,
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
        self.covered.iter_mut().for_each(Vec::clear);
        for signature in &self.signatures {
            self.covered.iter_mut().zip(differences(signature)).for_each(|(column, word)| column.push(word));
        }
        self.chosen.clear();
        self.tries = 0;
        let cover = (2..=most.min(MAX_LEAVES)).find_map(|size| self.extend(&differences(target), size))?;
        Some((&self.chosen, cover))
    }

    /// Covers `open` with `more` further candidates.
    fn extend(&mut self, open: &Pairs, more: usize) -> Option<Cover> {
        let word = (0..PAIRS).max_by_key(|&word| open[word].count_ones())?;
        // The last candidate must cover a whole word, and any other its lowest pair.
        let needed = if more == 1 { open[word] } else { open[word] & open[word].wrapping_neg() };
        self.tries += u32::from(more == 1);
        if needed == 0 || self.tries > MAX_TRIES {
            return None;
        }
        let mut end = self.signatures.len();
        while let Some(candidate) =
            self.covered[word][..end].iter().rposition(|&covered| needed & !covered == 0)
        {
            end = candidate;
            let rest: Pairs = std::array::from_fn(|word| open[word] & !self.covered[word][candidate]);
            self.chosen.push(candidate);
            let found = match more {
                1 => (rest == [0; PAIRS]).then(|| self.function()).flatten(),
                _ => self.extend(&rest, more - 1),
            };
            if found.is_some() {
                return found;
            }
            self.chosen.pop();
        }
        None
    }

    /// The function of the chosen candidates that gives the target on every pattern, if there is one.
    fn function(&self) -> Option<Cover> {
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
        }
        (sets[0] & sets[1] == 0).then(|| cover(sets[1], sets[0]))
    }
}
