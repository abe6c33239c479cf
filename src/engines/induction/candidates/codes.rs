//! State codes: the few values that the registers of a state machine take together, in both encodings.
//! Synthesis is free to do anything in the other states, so they must be ruled out.

use std::collections::{BTreeMap, BTreeSet};

use super::classes::Classes;
use super::samples::Sample;
use super::structure::Structure;
use super::table::{Table, Tables};
use crate::tuning::Tuning;

/// Joins the `groups` of registers that share one, as long as their table stays small. Each class is in
/// one table at most, by its golden member if it has one.
pub fn codes<'g>(
    structure: &Structure,
    classes: &Classes,
    (samples, tables): (&[Sample], &mut Tables),
    groups: impl Iterator<Item = &'g [usize]>,
    is_defined: impl Fn(usize) -> bool,
) -> Vec<Table> {
    let members = classes.golden_members();
    let column = |register: usize| {
        let first = classes.representatives[register].register;
        first
            .filter(|&first| !classes.is_left_out[first] && !structure.is_latch(first))
            .map(|first| members[first].unwrap_or(first))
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
            if is_new
                && let Some(table) = tables.of(structure, columns, samples, most(before))
                && table.rows.len() >= before.max(1)
            {
                joined.iter().for_each(|owner| _ = codes.remove(owner));
                owners.extend(table.columns.iter().map(|&column| (column, table.columns[0])));
                codes.insert(table.columns[0], table.clone());
            }
        };
    for group in groups {
        let columns: Vec<usize> = group.iter().filter_map(|&register| column(register)).collect();
        if columns.iter().any(|&other| other != columns[0]) {
            join(&mut codes, columns, &|_| Tuning::CODE_ROWS);
        }
    }
    // A bit that has an equal in the other circuit has no definition, but belongs to its machine.
    for first in codes.keys().copied().collect::<Vec<_>>() {
        let Some(code) = codes.get(&first).filter(|code| code.columns.iter().any(|&bit| is_defined(bit)))
        else {
            continue;
        };
        let least_known = code.columns.iter().map(|&bit| classes.times_known[bit]).min().unwrap_or(0);
        let is_in_code =
            |register: usize| column(register).is_some_and(|column| code.columns.contains(&column));
        let is_tied_in = |&source: &usize| {
            classes.times_known[source] >= least_known
                && structure.sources(source).iter().any(|&read| is_in_code(read))
        };
        let sources = code.columns.iter().flat_map(|&bit| structure.sources(bit)).copied().filter_map(column);
        let sources = BTreeSet::from_iter(sources).into_iter().filter(is_tied_in).collect::<Vec<_>>();
        sources.into_iter().for_each(|source| join(&mut codes, vec![first, source], &|before| before));
    }
    codes.into_values().collect()
}
