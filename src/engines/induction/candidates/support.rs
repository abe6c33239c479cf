//! Finds a few columns whose values decide those of a register in every sample.

use rustc_hash::{FxHashMap, FxHashSet};

use super::samples::Sample;
use super::structure::Structure;
use super::table::{Row, Table, rows};
use crate::aig::bits::mix;
use crate::aig::ternary::Ternary;
use crate::tuning::Tuning;

/// A sample, and a state in it.
type Place = (usize, u32);

pub struct Support<'a> {
    pub structure: &'a Structure<'a>,
    pub samples: &'a [Sample],
    pub target: usize,
    /// Words of columns that have been looked at.
    pub work: u64,
}

impl Support<'_> {
    /// The one of `candidates` that equals the target, or its negation, and is known most often.
    pub fn equal(&mut self, candidates: &[usize]) -> Option<Table> {
        let mut left: Vec<(usize, [bool; 2], [u32; 2])> =
            candidates.iter().map(|&c| (c, [true; 2], [0; 2])).collect();
        for sample in self.samples.iter().rev() {
            if left.is_empty() {
                return None;
            }
            let (target, columns) = (sample.get(self.structure, self.target), sample.columns(self.structure));
            self.work += left.len() as u64;
            left.retain_mut(|(column, fits, counts)| {
                let Ternary { zeros, ones } = columns[*column];
                fits[0] &= target.differing(columns[*column]) == 0;
                fits[1] &= target.differing(Ternary { zeros: ones, ones: zeros }) == 0;
                counts[0] += ((zeros | ones) & target.zeros).count_ones();
                counts[1] += ((zeros | ones) & target.ones).count_ones();
                fits[0] || fits[1]
            });
        }
        // A gate that is known only where the target has one value says nothing.
        left.retain(|(_, _, counts)| !counts.contains(&0));
        let (column, ..) = left.into_iter().rev().max_by_key(|(_, _, counts)| counts[0] + counts[1])?;
        Table::of(self.structure, vec![self.target, column], self.samples, 2)
    }

    /// Adds the candidate that tells most conflicting states apart until none is left, and then drops
    /// what has become needless. Earlier candidates win a tie.
    pub fn function(&mut self, candidates: &[usize]) -> Option<Table> {
        let (mut columns, mut words) = (vec![self.target], self.first_words());
        let all: Vec<usize> = (0..self.samples.len()).rev().collect();
        for _ in 0..Tuning::SUPPORT_ROUNDS {
            while let conflicts @ [_, ..] = &self.conflicts(&columns, &words, Tuning::SUPPORT_PAIRS)[..] {
                columns.push(
                    self.best(candidates, conflicts).filter(|_| columns.len() <= Tuning::SUPPORT_GROWTH)?,
                );
            }
            for at in (1..columns.len()).rev() {
                let without = [&columns[..at], &columns[at + 1..]].concat();
                if self.conflicts(&without, &words, 1).is_empty() {
                    columns = without;
                }
            }
            match &self.conflicts(&columns, &all, Tuning::SUPPORT_NEW_WORDS)[..] {
                [] if (2..=Tuning::REGISTER_SUPPORT + 1).contains(&columns.len()) => {
                    return Table::of(self.structure, columns, self.samples, usize::MAX);
                }
                [] => return None,
                conflicts => words.extend(conflicts.iter().flatten().map(|place| place.0)),
            }
            words.sort_unstable();
            words.dedup();
        }
        None
    }

    /// The samples to start with: spread over those in which the target has both values.
    fn first_words(&self) -> Vec<usize> {
        let is_mixed = |&word: &usize| {
            let Ternary { zeros, ones } = self.samples[word].get(self.structure, self.target);
            zeros != 0 && ones != 0
        };
        let mixed: Vec<usize> = (0..self.samples.len()).rev().filter(is_mixed).collect();
        mixed.iter().copied().step_by(mixed.len() / Tuning::SUPPORT_WORDS + 1).collect()
    }

    /// At most `most` pairs of states that agree on all `columns` but the first.
    fn conflicts(&mut self, columns: &[usize], words: &[usize], most: usize) -> Vec<[Place; 2]> {
        let (mut latest, mut conflicts) = (FxHashMap::<Row, Place>::default(), Vec::new());
        let each = most.div_ceil(words.len().max(1));
        for &word in words {
            let found = rows(self.structure, columns, &self.samples[word]);
            self.work += (found.len() * columns.len()) as u64;
            let (room, few) = (most.min(conflicts.len() + 2 * each), each.div_ceil(found.len().max(1)));
            for (row, mut lanes) in found {
                for _ in 0..few.min(lanes.count_ones() as usize) {
                    let place = (word, (lanes.rotate_right(word as u32).trailing_zeros() + word as u32) % 64);
                    lanes &= !(1 << place.1);
                    let other = latest.get(&(row ^ 1)).filter(|_| conflicts.len() < room);
                    conflicts.extend(other.map(|&other| [place, other]));
                    latest.insert(row, place);
                }
            }
            if conflicts.len() == most {
                break;
            }
        }
        conflicts
    }

    /// The candidate that tells most `conflicts` apart. The weaker ones drop out as the count goes on.
    fn best(&mut self, candidates: &[usize], conflicts: &[[Place; 2]]) -> Option<usize> {
        let mut scores: Vec<(u32, usize)> = candidates.iter().map(|&column| (0, column)).collect();
        let has_gates = candidates.iter().any(|&column| column >= self.structure.registers());
        let stride = conflicts.len().div_ceil(Tuning::SUPPORT_HEAT);
        for heat in 0..stride {
            for &[(a, a_lane), (b, b_lane)] in conflicts.iter().skip(heat).step_by(stride) {
                self.work += scores.len() as u64;
                let differ = |a: Ternary, b: Ternary| {
                    ((a.zeros >> a_lane & b.ones >> b_lane | a.ones >> a_lane & b.zeros >> b_lane) & 1) as u32
                };
                let [a, b] = [a, b].map(|word| &self.samples[word]);
                if has_gates {
                    let [a, b] = [a, b].map(|sample| sample.columns(self.structure));
                    scores.iter_mut().for_each(|(score, column)| *score += differ(a[*column], b[*column]));
                } else {
                    for (score, column) in &mut scores {
                        *score += differ(a.get(self.structure, *column), b.get(self.structure, *column));
                    }
                }
            }
            scores.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
            scores.truncate((scores.len() / 4).max(Tuning::SUPPORT_PAIRS));
        }
        scores.first().filter(|(score, _)| *score > 0).map(|&(_, column)| column)
    }
}

/// Those of `columns` that are not constant, and do not repeat an earlier one.
pub fn distinct(structure: &Structure, samples: &[Sample], columns: Vec<usize>) -> Vec<usize> {
    let mut signatures = vec![[0u64; 2]; columns.len()];
    for (sample, word) in samples.iter().zip(0..) {
        let (values, factor) = (sample.columns(structure), mix(word, 0) | 1);
        let hash = |lanes: u64| (lanes ^ lanes >> 32).wrapping_mul(factor).rotate_left(word as u32);
        for (signature, &column) in signatures.iter_mut().zip(&columns) {
            signature[0] = signature[0].wrapping_add(hash(values[column].zeros));
            signature[1] = signature[1].wrapping_add(hash(values[column].ones));
        }
    }
    let mut seen = FxHashSet::default();
    let is_new = |&(_, [a, b]): &(usize, [u64; 2])| a != 0 && b != 0 && seen.insert([a.min(b), a.max(b)]);
    columns.into_iter().zip(signatures).filter(is_new).map(|(column, _)| column).collect()
}
