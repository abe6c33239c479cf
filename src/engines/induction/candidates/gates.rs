//! Builds the gates that an invariant defines.

use eclor_check::format::View;
use eclor_check::logic::{Lit, Var};
use rustc_hash::FxHashMap;

use super::table::Row;

pub struct Gates {
    first: usize,
    pub list: Vec<[Lit; 2]>,
    shared: FxHashMap<[Lit; 2], Lit>,
}

impl Gates {
    pub fn new(variables: usize) -> Gates {
        Gates { first: variables, list: Vec::new(), shared: FxHashMap::default() }
    }

    /// A gate that nothing else reads, so that a relation may be about it.
    pub fn fresh(&mut self, a: Lit, b: Lit) -> Var {
        self.list.push([a, b]);
        Var((self.first + self.list.len() - 1) as u32)
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match [a.min(b), a.max(b)] {
            [low, high] if low == Lit::FALSE || low == !high => Lit::FALSE,
            [low, high] if low == Lit::TRUE || low == high => high,
            operands => self.shared.get(&operands).copied().unwrap_or_else(|| {
                let gate = View::Value.of(self.fresh(a, b).lit());
                self.shared.insert(operands, gate);
                gate
            }),
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    /// A balanced tree, so that a solver that loads one operand loads little else.
    pub fn all(&mut self, lits: &[Lit]) -> Lit {
        if let [] | [_] = lits {
            return lits.first().copied().unwrap_or(Lit::TRUE);
        }
        let (low, high) = lits.split_at(lits.len() / 2);
        let (low, high) = (self.all(low), self.all(high));
        self.and(low, high)
    }

    pub fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        } else if [then, otherwise].contains(&Lit::TRUE) && then != !otherwise {
            return !self.mux(select, !then, !otherwise);
        }
        let [then, otherwise] = [(select, then), (!select, otherwise)].map(|(a, b)| self.and(a, b));
        self.or(then, otherwise)
    }

    /// Whether bit 0 is surely `value` in the row that `bits` select. Each of those is given as when it
    /// is surely 0 and surely 1, and stands for the bits from 1. A row that is absent counts as `absent`,
    /// or else as its neighbours do.
    pub fn lookup(
        &mut self,
        rows: &[Row],
        bits: &[[Lit; 2]],
        leaf: &impl Fn(Row) -> bool,
        absent: Option<bool>,
    ) -> Option<Lit> {
        let (Some(&row), Some((&[is_zero, is_one], rest))) = (rows.first(), bits.split_last()) else {
            return rows.first().map(|&row| leaf(row)).or(absent).map(|value| Lit::FALSE ^ value);
        };
        if absent.is_none() && rows.iter().all(|&other| leaf(other) == leaf(row)) {
            return Some(Lit::FALSE ^ leaf(row));
        }
        let (zeros, ones) = rows.split_at(rows.partition_point(|row| row >> bits.len() & 1 == 0));
        match [zeros, ones].map(|rows| self.lookup(rows, rest, leaf, absent)) {
            [Some(low), Some(high)] if is_zero == !is_one => Some(self.mux(is_one, high, low)),
            [Some(low), Some(high)] if low != high => {
                let terms = [(is_zero, low), (is_one, high), (low, high)].map(|(a, b)| self.and(a, b));
                terms.into_iter().reduce(|a, b| self.or(a, b))
            }
            [low, high] => low.or(high),
        }
    }

    /// Maps any values of `bits` to one of `rows`, and each row to itself. Returns the bits of that row.
    /// The bits that are `preferred` are asked first.
    pub fn nearest_row(&mut self, rows: &[Row], bits: &[Lit], preferred: Row) -> Vec<Lit> {
        let (mut result, mut waiting) = (vec![Lit::FALSE; bits.len()], vec![(Lit::TRUE, rows.to_vec())]);
        while let Some((path, rows)) = waiting.pop() {
            let balance = |bit: usize| {
                let ones = rows.iter().filter(|&&row| row >> bit & 1 == 1).count();
                Some(ones.min(rows.len() - ones))
                    .filter(|&fewer| fewer > 0)
                    .map(|fewer| (preferred >> bit & 1, fewer, bit))
            };
            if let Some((_, _, bit)) = (0..bits.len()).filter_map(balance).max() {
                let (ones, zeros) = rows.iter().partition(|&&row| row >> bit & 1 == 1);
                waiting.extend([(self.and(path, bits[bit]), ones), (self.and(path, !bits[bit]), zeros)]);
            } else {
                for (_, lit) in result.iter_mut().enumerate().filter(|(bit, _)| rows[0] >> bit & 1 == 1) {
                    *lit = self.or(*lit, path);
                }
            }
        }
        result
    }
}
