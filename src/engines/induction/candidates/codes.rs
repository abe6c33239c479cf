//! State codes: the few values that the registers of a state machine take together, in both encodings.
//! Synthesis is free to do anything in the other states, so they must be ruled out.

use std::collections::BTreeMap;

use super::classes::Classes;
use super::samples::Sample;
use super::structure::Structure;
use super::table::Table;
use crate::tuning::Tuning;

/// Joins the definitions over registers that share one, as long as their table stays small. Each class
/// is in one table at most, by its golden member if it has one.
pub fn codes<'t>(
    structure: &Structure,
    classes: &Classes,
    samples: &[Sample],
    definitions: impl Iterator<Item = &'t Table>,
) -> Vec<Table> {
    let members = classes.golden_members();
    let column = |register: usize| {
        classes.representatives[register].register.map(|first| members[first].unwrap_or(first))
    };
    let (mut codes, mut owners) = (BTreeMap::<usize, Table>::new(), BTreeMap::<usize, usize>::new());
    let mut join =
        |codes: &mut BTreeMap<usize, Table>, mut columns: Vec<usize>, most: &dyn Fn(usize) -> usize| {
            let mut joined: Vec<usize> =
                columns.iter().filter_map(|column| owners.get(column).copied()).collect();
            joined.sort_unstable();
            joined.dedup();
            columns.extend(joined.iter().flat_map(|owner| &codes[owner].columns));
            columns.sort_unstable();
            columns.dedup();
            let before = joined.iter().map(|owner| codes[owner].rows.len()).max().unwrap_or(0);
            let is_new = joined.len() != 1 || codes[&joined[0]].columns.len() < columns.len();
            if is_new && let Some(table) = Table::of(structure, columns, samples, most(before)) {
                joined.iter().for_each(|owner| _ = codes.remove(owner));
                owners.extend(table.columns.iter().map(|&column| (column, table.columns[0])));
                codes.insert(table.columns[0], table);
            }
        };
    let mut over_registers: Vec<&Table> = definitions
        .filter(|table| table.columns.iter().all(|&column| column < structure.registers()))
        .collect();
    over_registers.sort_by_key(|table| table.rows.len());
    for table in over_registers {
        join(&mut codes, table.columns.iter().filter_map(|&register| column(register)).collect(), &|_| {
            Tuning::CODE_ROWS
        });
    }
    // A bit that has an equal in the other circuit has no definition, but belongs to its machine.
    for first in codes.keys().copied().collect::<Vec<_>>() {
        let Some(code) = codes.get(&first) else { continue };
        let mut sources: Vec<usize> =
            code.columns.iter().flat_map(|&bit| structure.sources(bit)).filter_map(column).collect();
        sources.sort_unstable();
        sources.dedup();
        sources.into_iter().for_each(|source| join(&mut codes, vec![first, source], &|before| before));
    }
    codes.into_values().collect()
}
