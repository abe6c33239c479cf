//! The states seen so far, 64 to a word.

use std::cell::OnceCell;

use super::structure::{FIRST_COLUMN, Structure};
use crate::aig::simulate::evaluate;
use crate::aig::ternary::Ternary;

/// The registers in 64 states.
pub struct Sample {
    /// With every choice made, and a guess for what powers up unknown.
    pub values: Vec<u64>,
    /// The states in which a value rests on no choice and no guess.
    pub known: Vec<u64>,
    inner: OnceCell<Vec<Ternary>>,
}

impl Sample {
    pub fn new(values: Vec<u64>, known: Vec<u64>) -> Sample {
        Sample { values, known, inner: OnceCell::new() }
    }

    /// The values of a column, as far as they are known.
    #[inline]
    pub(super) fn get(&self, structure: &Structure, column: usize) -> Ternary {
        match self.values.get(column) {
            Some(&value) => Ternary { zeros: !value & self.known[column], ones: value & self.known[column] },
            None => self.columns(structure)[column],
        }
    }

    /// All columns. The gates are simulated when first asked for.
    pub(super) fn columns(&self, structure: &Structure) -> &[Ternary] {
        let values = self.inner.get_or_init(|| {
            let mut values = vec![Ternary::ZERO, Ternary::UNKNOWN];
            values.extend((0..self.values.len()).map(|register| self.get(structure, register)));
            values.resize(FIRST_COLUMN + structure.signals.len(), Ternary::UNKNOWN);
            evaluate(&mut values, structure.gates.iter().copied());
            values
        });
        &values[FIRST_COLUMN..]
    }
}
