//! Definitions over a golden state machine that has no reset.
//!
//! A bit of the new encoding may have had one value wherever the machine was known, so that no sample points to a
//! support. It is still no constant, because of its power-up. With no definition it would start at random in new
//! states, and the samples from those would refute the true one. So it is tied to the machine that reads what it
//! reads, and is first loaded when it is.

use std::collections::BTreeSet;

use super::classes::Classes;
use super::samples::Sample;
use super::structure::Structure;
use super::table::Table;
use crate::aig::bits::Bits;
use crate::tuning::Tuning;

pub struct WithoutReset<'a> {
    structure: &'a Structure<'a>,
    classes: &'a Classes,
    samples: &'a [Sample],
    /// Those of the runs from power-up, step after step.
    runs: &'a [Sample],
    golden_members: Vec<Option<usize>>,
    /// The registers of each machine, and the classes that they read.
    machines: Vec<(&'a [usize], BTreeSet<usize>)>,
}

impl<'a> WithoutReset<'a> {
    /// The first `reached` of `samples` are of the runs from power-up.
    pub fn new(
        structure: &'a Structure<'a>,
        classes: &'a Classes,
        (samples, reached): (&'a [Sample], usize),
        words: &'a [Vec<usize>],
    ) -> Self {
        let (runs, golden_members) = (&samples[..reached], classes.golden_members());
        let mut this =
            WithoutReset { structure, classes, samples, runs, golden_members, machines: Vec::new() };
        // Every revised register counts as known.
        let has_no_reset = |word: &&Vec<usize>| word.iter().all(|&bit| samples[0].known[bit] != u64::MAX);
        let machines =
            words.iter().filter(|word| word.len() <= Tuning::REGISTER_SUPPORT).filter(has_no_reset);
        this.machines = machines.map(|word| (&word[..], this.read(word))).collect();
        this
    }

    /// A revised register as a function of the machine that is most like it, if one fits.
    pub fn define(&self, target: usize) -> Option<Table> {
        if target < self.structure.machine.golden_registers || self.machines.is_empty() {
            return None;
        }
        let own = self.read(&[target]);
        let fitting = self.machines.iter().filter_map(|(word, read)| {
            let shared = own.intersection(read).count();
            (4 * shared >= 3 * own.len() && self.is_loaded_with(target, word)).then_some(())?;
            let columns = [&[target], *word].concat();
            let table = Table::of(self.structure, columns, self.samples, Tuning::CODE_ROWS)?;
            let unshared = own.len() + read.len() - 2 * shared;
            (table.is_function() && !table.rows.is_empty()).then_some((unshared, table))
        });
        fitting.min_by_key(|(unshared, _)| *unshared).map(|(_, table)| table)
    }

    /// The classes that `registers` read and that both circuits have, by their representatives.
    fn read(&self, registers: &[usize]) -> BTreeSet<usize> {
        let golden = self.structure.machine.golden_registers;
        let sources = registers.iter().flat_map(|&register| self.structure.sources(register));
        let firsts = sources.filter_map(|&source| self.classes.representatives[source].register);
        firsts.filter(|&first| first >= golden && self.golden_members[first].is_some()).collect()
    }

    /// Whether in most runs the word is known by the time that the target first changes.
    fn is_loaded_with(&self, target: usize, word: &[usize]) -> bool {
        let (mut changes, mut known_changes, words) = (0, 0, Bits::LEN / 64);
        for (index, start) in self.runs.iter().enumerate().take(words) {
            let mut unchanged = u64::MAX;
            for sample in self.runs[index..].iter().step_by(words) {
                let first = unchanged & (sample.values[target] ^ start.values[target]);
                unchanged ^= first;
                changes += first.count_ones();
                known_changes +=
                    word.iter().fold(first, |lanes, &bit| lanes & sample.known[bit]).count_ones();
            }
        }
        2 * known_changes >= changes
    }
}
