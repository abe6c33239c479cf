//! Definitions of the registers that have no equal in the other circuit, over that circuit's signals.
//! Re-encoding leaves one over a few registers, and retiming one over a few gates.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use eclor_check::miter::Side;

use super::classes::Classes;
use super::samples::Sample;
use super::structure::Structure;
use super::support::{Support, distinct};
use super::table::Table;
use super::without_reset::WithoutReset;
use crate::control::Control;
use crate::tuning::Tuning;

pub struct Definitions {
    /// By register, a table whose first column is that register.
    pub tables: BTreeMap<usize, Table>,
    /// By register, how often a definition has been sought, and how many lone registers the other
    /// circuit had when none was found.
    searches: BTreeMap<usize, (u32, Option<usize>)>,
    /// How many of the samples, from the first, are of the runs from power-up.
    pub reached: usize,
    pub work: u64,
}

/// For each side, the representatives whose class has no register of the other side.
pub fn lone_registers(structure: &Structure, classes: &Classes) -> [Vec<usize>; 2] {
    let (members, golden) = (classes.golden_members(), structure.machine.golden_registers);
    let is_lone = |&register: &usize| {
        classes.is_representative(register)
            && !classes.is_left_out[register]
            && (register < golden || members[register].is_none())
    };
    [0..golden, golden..structure.registers()].map(|registers| registers.filter(is_lone).collect())
}

impl Definitions {
    pub fn new(reached: usize) -> Definitions {
        Definitions { tables: BTreeMap::new(), searches: BTreeMap::new(), reached, work: 0 }
    }

    /// Takes a sample in, and drops the definitions that it refutes.
    pub fn add(&mut self, structure: &Structure, sample: &Sample) {
        self.tables.retain(|_, table| {
            table.add(structure, sample);
            table.is_function()
        });
    }

    /// Forgets the searches that have failed.
    pub fn retry(&mut self) {
        self.searches.clear();
    }

    /// Seeks a definition for each lone register that has none: first where that is cheap, and then over
    /// gates, for the registers that no definition reads.
    pub fn complete(
        &mut self,
        structure: &Structure,
        classes: &Classes,
        samples: &[Sample],
        (words, doubtful): (&[Vec<usize>], &[usize]),
        control: &Control,
    ) {
        let (lone, members) = (lone_registers(structure, classes), classes.golden_members());
        self.tables.retain(|register, _| lone.iter().any(|lone| lone.binary_search(register).is_ok()));
        let (mut sought, is_first) = (Vec::new(), self.searches.is_empty() && self.work == 0);
        for side in [Side::Revised, Side::Golden] {
            let others = lone[side.other() as usize].len();
            for &target in lone[side as usize].iter().filter(|target| !self.tables.contains_key(target)) {
                let (count, failed) = self.searches.entry(target).or_default();
                if *count < Tuning::DEFINITION_SEARCHES && failed.is_none_or(|then| 4 * others > 5 * then) {
                    (*count, *failed) = (*count + 1, Some(others));
                    sought.push((side, target));
                }
            }
        }
        let partner = |side: Side, register: usize| match (classes.representatives[register].register?, side)
        {
            (first, Side::Golden) => Some(first).filter(|&first| structure.side(first) == Side::Revised),
            (first, Side::Revised) => members[first].filter(|golden| doubtful.binary_search(golden).is_err()),
        };
        let of_side =
            |side| (0..structure.signals.len()).filter(move |&column| structure.side(column) == side);
        let sure = |side| {
            let unsure = [doubtful, &structure.readers(doubtful)].concat();
            of_side(side).filter(|column| unsure.binary_search(column).is_err()).collect::<Vec<_>>()
        };
        let all = Side::BOTH.map(|side| LazyCell::new(move || sure(side)));
        let gates = Side::BOTH.map(|side| {
            let (lone, all) = (&lone[side as usize], &all[side as usize]);
            LazyCell::new(move || {
                let registers = all.iter().copied().take_while(|&column| column < structure.registers());
                let gates = if lone.is_empty() { all.to_vec() } else { structure.readers(lone) };
                distinct(structure, samples, registers.chain(gates).collect())
            })
        });
        let machines_without_reset =
            LazyCell::new(|| WithoutReset::new(structure, classes, (samples, self.reached), words));
        let mut read = BTreeSet::new();
        // Runs alone have many samples of each register, so a table that they fill is no accident.
        let has_few = is_first && sought.len() <= Tuning::FEW_LONE_REGISTERS;
        for stage in [Stage::FullTable, Stage::OneGate, Stage::Registers, Stage::Gates]
            .into_iter()
            .skip(usize::from(!has_few))
        {
            // While partners are in doubt, a lone register may just be one of them.
            if stage == Stage::Gates && !doubtful.is_empty() {
                return;
            }
            if stage > Stage::OneGate && sought.iter().any(|(_, target)| !self.tables.contains_key(target)) {
                // The bits of a state machine define each other, and both ways are needed.
                let is_final =
                    |table: &&Table| stage == Stage::Gates || table.columns[1] >= structure.registers();
                let supports = self.tables.values().filter(is_final).flat_map(|table| &table.columns[1..]);
                read.extend(structure.registers_below(supports.map(|&column| structure.signals[column])));
            }
            for &(side, target) in &sought {
                if self.tables.contains_key(&target) || read.contains(&target) {
                    continue;
                } else if self.work > Tuning::DEFINITION_WORK || control.is_stopped() {
                    return;
                }
                let (other, mut support) =
                    (side.other() as usize, Support { structure, samples, target, work: 0 });
                let found = match stage {
                    Stage::OneGate => {
                        // A new state of a machine has been seen once, and much else fits that by chance.
                        let sources = structure.sources(target);
                        let known = sources
                            .iter()
                            .filter_map(|source| self.tables.get(source))
                            .map(|table| &table.columns[1..]);
                        let machines =
                            BTreeSet::from_iter(known.filter(|word| words.iter().any(|other| other == word)));
                        let of_machine =
                            machines.into_iter().find_map(|word| over_word(structure, samples, target, word));
                        of_machine.or_else(|| machines_without_reset.define(target)).or_else(|| {
                            Some(over_registers(structure, samples, words, support.equal(&all[other])?))
                        })
                    }
                    Stage::FullTable | Stage::Registers => {
                        let near =
                            structure.sources(target).iter().filter_map(|&source| partner(side, source));
                        let near =
                            Vec::from_iter(lone[other].iter().copied().chain(BTreeSet::from_iter(near)));
                        let found = support.function(&lone[other]).or_else(|| support.function(&near));
                        found.filter(|table| stage == Stage::Registers || table.is_full())
                    }
                    Stage::Gates => support.function(&gates[other]),
                };
                self.work += support.work;
                let shape = found.as_ref().map(|table| (&table.columns[1..], table.rows.len()));
                tracing::debug!(target, ?side, ?stage, ?shape, work = support.work, "definition");
                if let Some(table) = found {
                    let support = table.columns[1..].iter().map(|&column| structure.signals[column]);
                    read.extend(
                        (stage == Stage::Gates)
                            .then(|| structure.registers_below(support))
                            .into_iter()
                            .flatten(),
                    );
                    self.searches.entry(target).or_default().1 = None;
                    self.tables.insert(target, table);
                }
            }
        }
    }
}

/// What a definition is sought over, cheapest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
enum Stage {
    FullTable,
    OneGate,
    Registers,
    Gates,
}

/// A definition by a gate that reads one state machine becomes one by all its bits, and so joins its code.
fn over_registers(structure: &Structure, samples: &[Sample], words: &[Vec<usize>], equal: Table) -> Table {
    let below = structure.registers_below([structure.signals[equal.columns[1]]]);
    let word = words.iter().find(|word| below.iter().all(|register| word.contains(register)));
    word.and_then(|word| over_word(structure, samples, equal.columns[0], word)).unwrap_or(equal)
}

fn over_word(structure: &Structure, samples: &[Sample], target: usize, word: &[usize]) -> Option<Table> {
    let table = Table::of(structure, [&[target], word].concat(), samples, Tuning::CODE_ROWS)?;
    let has = |value| table.rows.iter().any(|row| row & 1 == value);
    (table.is_function() && has(0) && has(1) && word.len() < 64).then_some(table)
}
