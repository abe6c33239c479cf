//! The values that some columns have taken together.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::samples::Sample;
use super::structure::Structure;

/// Bit k of a row is the value of column k.
pub type Row = u128;

#[derive(Clone, Debug)]
pub struct Table {
    pub columns: Vec<usize>,
    pub rows: BTreeSet<Row>,
}

/// Tables that are asked for again as samples come, each with how many of those it has taken in.
#[derive(Default)]
pub struct Tables(FxHashMap<Vec<usize>, (Table, usize)>);

impl Tables {
    /// As [`Table::of`]. `samples` must start with those of the earlier calls.
    pub fn of(
        &mut self,
        structure: &Structure,
        columns: Vec<usize>,
        samples: &[Sample],
        most: usize,
    ) -> Option<&Table> {
        let (table, taken) = self.0.entry(columns).or_insert_with_key(|key| (Table::new(key.clone()), 0));
        table.fill(structure, samples[*taken..].iter().inspect(|_| *taken += 1), most).then_some(table)
    }
}

/// Each row of a sample in which all `columns` are known, with the states that have it.
pub fn rows(structure: &Structure, columns: &[usize], sample: &Sample) -> Vec<(Row, u64)> {
    let mut rows = Vec::with_capacity(64);
    rows.push((0, u64::MAX));
    for (bit, &column) in columns.iter().enumerate() {
        let values = sample.get(structure, column);
        for at in 0..rows.len() {
            let (row, lanes) = rows[at];
            rows[at] = match (lanes & values.zeros, lanes & values.ones) {
                (0, ones) => (row | 1 << bit, ones),
                (zeros, ones) => {
                    rows.extend((ones != 0).then_some((row | 1 << bit, ones)));
                    (row, zeros)
                }
            };
        }
    }
    rows.retain(|&(_, lanes)| lanes != 0);
    rows
}

impl Table {
    fn new(columns: Vec<usize>) -> Table {
        Table { columns, rows: BTreeSet::new() }
    }

    /// The table of all `samples`, unless it has more than `most` rows.
    pub fn of(structure: &Structure, columns: Vec<usize>, samples: &[Sample], most: usize) -> Option<Table> {
        let mut table = Table::new(columns);
        table.fill(structure, samples.iter().rev(), most).then_some(table)
    }

    /// Takes in `samples` as long as it has at most `most` rows, and tells whether it still has.
    fn fill<'s>(
        &mut self,
        structure: &Structure,
        mut samples: impl Iterator<Item = &'s Sample>,
        most: usize,
    ) -> bool {
        let fits = |table: &Table| table.columns.len() <= Row::BITS as usize && table.rows.len() <= most;
        fits(self)
            && samples.all(|sample| {
                self.add(structure, sample);
                fits(self)
            })
    }

    /// The states of `sample` whose row is new.
    pub fn refuting(&self, structure: &Structure, sample: &Sample) -> u64 {
        let new =
            rows(structure, &self.columns, sample).into_iter().filter(|(row, _)| !self.rows.contains(row));
        new.fold(0, |all, (_, lanes)| all | lanes)
    }

    pub fn add(&mut self, structure: &Structure, sample: &Sample) {
        self.rows.extend(rows(structure, &self.columns, sample).into_iter().map(|(row, _)| row));
    }

    /// Whether the other columns decide the first.
    pub fn is_function(&self) -> bool {
        self.rows.iter().all(|row| row & 1 == 0 || !self.rows.contains(&(row ^ 1)))
    }

    /// Whether the other columns have taken every combination of values.
    pub fn is_full(&self) -> bool {
        self.rows.len() as Row == 1 << (self.columns.len() - 1)
    }
}
