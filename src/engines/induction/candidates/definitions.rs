//! Definitions of the registers that have no equal in the other circuit, over that circuit's signals.
//! Re-encoding leaves one over a few registers, and retiming one over a few gates.

use std::collections::BTreeMap;

use eclor_check::miter::Side;

use super::classes::Classes;
use super::samples::Sample;
use super::structure::Structure;
use super::support::Support;
use super::table::Table;
use crate::tuning::Tuning;

#[derive(Default)]
pub struct Definitions {
    /// By register, a table whose first column is that register.
    pub tables: BTreeMap<usize, Table>,
    /// By register, how often a definition has been sought, and how many lone registers the other
    /// circuit had when none was found.
    searches: BTreeMap<usize, (u32, Option<usize>)>,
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
    /// Takes a sample in, and drops the definitions that it refutes.
    pub fn add(&mut self, structure: &Structure, sample: &Sample) {
        self.tables.retain(|_, table| {
            table.add(structure, sample);
            table.is_function()
        });
    }

    /// Seeks a definition for each lone register that has none.
    pub fn complete(&mut self, structure: &Structure, classes: &Classes, samples: &[Sample], budget: u64) {
        let (lone, members) = (lone_registers(structure, classes), classes.golden_members());
        self.tables.retain(|register, _| lone.iter().any(|lone| lone.binary_search(register).is_ok()));
        for side in Side::BOTH {
            let other = &lone[side.other() as usize];
            let mut gates = None;
            for &target in &lone[side as usize] {
                let (count, failed) = self.searches.entry(target).or_default();
                let is_futile = *count >= Tuning::DEFINITION_SEARCHES
                    || failed.is_some_and(|then| 4 * other.len() <= 5 * then);
                if self.tables.contains_key(&target) || is_futile || self.work > budget {
                    continue;
                }
                let partner = |register: usize| match (classes.representatives[register].register?, side) {
                    (first, Side::Golden) => {
                        Some(first).filter(|&first| structure.side(first) == Side::Revised)
                    }
                    (first, Side::Revised) => members[first],
                };
                let mut near: Vec<usize> =
                    structure.sources(target).into_iter().filter_map(partner).collect();
                near.sort_unstable();
                near.dedup();
                let near = [&other[..], &near].concat();
                let mut support = Support { structure, samples, target, work: 0 };
                let found = support.function(other).or_else(|| support.function(&near));
                // A full table leaves nothing to guess. Other states of a small one are best ruled out.
                let is_safe = |table: &Table| table.is_full() || table.rows.len() <= Tuning::CODE_ROWS / 2;
                let found = found.filter(is_safe).or_else(|| {
                    let is_other = |&column: &usize| structure.side(column) != side;
                    let gates: &Vec<usize> =
                        gates.get_or_insert_with(|| (0..structure.signals.len()).filter(is_other).collect());
                    support.equal(gates).or_else(|| support.function(gates))
                });
                self.work += support.work;
                (*count, *failed) = (*count + 1, found.is_none().then_some(other.len()));
                let shape = found.as_ref().map(|table| (&table.columns[1..], table.rows.len()));
                tracing::debug!(target, ?side, ?shape, work = support.work, "definition");
                self.tables.extend(found.map(|table| (target, table)));
            }
        }
    }
}
