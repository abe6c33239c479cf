//! Values that a variable and its relatives are known to take together, and the functions that fit.

use eclor_check::logic::{Lit, Var};

use super::signatures::Signatures;
use crate::tuning::Tuning;

/// A variable and its values. The last word starts as a copy, and takes the rows that are added.
struct Column(Var, [u64; Tuning::SIGNATURE_WORDS + 1]);

pub(super) struct Table {
    target: Column,
    relatives: Vec<Column>,
    added: u32,
}

impl Table {
    pub fn new(var: Var, relatives: &[Var], signatures: &Signatures) -> Table {
        let column = |var: Var| {
            let words = signatures.of(var.lit());
            Column(var, std::array::from_fn(|word| words[word % Tuning::SIGNATURE_WORDS]))
        };
        Table { target: column(var), relatives: relatives.iter().copied().map(column).collect(), added: 0 }
    }

    pub fn add(&mut self, value: impl Fn(Var) -> bool) {
        let bit = 1 << (self.added % 64);
        self.added += 1;
        for Column(var, words) in self.relatives.iter_mut().chain([&mut self.target]) {
            words[Tuning::SIGNATURE_WORDS] = if value(*var) {
                words[Tuning::SIGNATURE_WORDS] | bit
            } else {
                words[Tuning::SIGNATURE_WORDS] & !bit
            };
        }
    }

    /// The fewest relatives, the earliest among equals, of which the variable is a function so far.
    pub fn smallest_support(&self) -> Option<Vec<Var>> {
        let sets = 1u32 << self.relatives.len();
        let members = |set: u32| -> Vec<&Column> {
            self.relatives
                .iter()
                .enumerate()
                .filter(|(place, _)| set >> place & 1 == 1)
                .map(|(_, column)| column)
                .collect()
        };
        let fits =
            |columns: &Vec<&Column>| (0..1 << columns.len()).all(|row| self.seen(columns, row) != [true; 2]);
        let by_size = (0..=Tuning::SEED_SUPPORT as u32)
            .flat_map(|size| (0..sets).filter(move |set| set.count_ones() == size));
        Some(by_size.map(members).find(fits)?.into_iter().map(|column| column.0).collect())
    }

    /// Each value of a support, as its true literals, with the literal of the variable that goes with it.
    pub fn rows(&self, support: &[Var]) -> Vec<(Vec<Lit>, Lit)> {
        let columns: Vec<&Column> =
            self.relatives.iter().filter(|column| support.contains(&column.0)).collect();
        let row = |row: u32| {
            let lits =
                columns.iter().enumerate().map(|(place, column)| column.0.lit() ^ (row >> place & 1 == 0));
            (lits.collect(), self.target.0.lit() ^ !self.seen(&columns, row)[1])
        };
        (0..1 << columns.len()).map(row).collect()
    }

    /// Whether the variable is ever 0, and ever 1, where the columns have the bits of `row`.
    fn seen(&self, columns: &[&Column], row: u32) -> [bool; 2] {
        let mut seen = [false; 2];
        for (word, target) in self.target.1.iter().enumerate() {
            let signed = |(place, column): (usize, &&Column)| {
                if row >> place & 1 == 1 { column.1[word] } else { !column.1[word] }
            };
            let here = columns.iter().enumerate().map(signed).fold(u64::MAX, |all, one| all & one);
            seen = [seen[0] || here & !target != 0, seen[1] || here & target != 0];
            if seen == [true; 2] {
                break;
            }
        }
        seen
    }
}
