//! Which state codes are candidates, and which of those can give their registers values.

use std::collections::BTreeSet;

use eclor_check::miter::Side;

use super::super::codes::codes;
use super::super::formula::Fact;
use super::super::table::{Row, Table};
use super::Candidates;
use crate::tuning::Tuning;

impl Candidates<'_> {
    /// Forms the codes anew, from the words and the definitions.
    pub(super) fn join_codes(&mut self) {
        let is_small = |table: &&Table| {
            table.rows.len() <= Tuning::CODE_ROWS
                && table.columns.iter().all(|&column| column < self.structure.registers())
        };
        let mut tables: Vec<&Table> = self.definitions.tables.values().filter(is_small).collect();
        tables.sort_by_key(|table| table.rows.len());
        let groups =
            self.words.iter().map(Vec::as_slice).chain(tables.into_iter().map(|table| &table.columns[..]));
        let is_defined = |bit| self.definitions.tables.contains_key(&bit);
        let joined =
            codes(&self.structure, &self.classes, (&self.samples, &mut self.tables), groups, is_defined);
        // PDR finds what is needed of the others, and its clauses also hold while a bit is unknown.
        let starts_known = |code: &Table| {
            !(self.with_pdr && self.structure.machine.ignore_unknown)
                || code.columns.iter().all(|&bit| self.samples[0].known[bit] == u64::MAX)
        };
        let is_wanted = |code: &Table| starts_known(code) || code.columns.iter().any(|&bit| is_defined(bit));
        let has_retreated = |&column: &usize| {
            let first = self.classes.representatives[column].register;
            first.is_none_or(|first| self.retreats.contains_key(&Fact::Register(first)))
        };
        let is_sparse = |code: &Table| {
            let defined =
                code.columns.iter().filter(|column| self.definitions.tables.contains_key(column)).count();
            let free = (code.columns.len() - defined).min(64);
            (code.rows.len() as u128) < 1 << free || code.rows.len() > 1 << free
        };
        let is_kept = |code: &Table| !code.rows.is_empty() && !code.columns.iter().any(has_retreated);
        let class = |column: usize| self.classes.representatives.get(column).map(|member| member.register);
        let is_closed = |code: &Table| {
            let is_revised = |bit: &usize| {
                class(code.columns[*bit]).flatten() >= Some(self.structure.machine.golden_registers)
            };
            let revised =
                (0..code.columns.len()).filter(is_revised).fold(0, |bits: Row, bit| bits | 1 << bit);
            let has_both_encodings = Side::BOTH
                .iter()
                .all(|&side| code.columns.iter().any(|&bit| self.structure.side(bit) == side));
            if has_both_encodings
                && BTreeSet::from_iter(code.rows.iter().map(|row| row & revised)).len() == code.rows.len()
            {
                return true;
            }
            let is_inside = |&column: &usize| {
                class(column) == Some(None) || code.columns.iter().any(|&bit| class(bit) == class(column))
            };
            code.columns
                .iter()
                .filter_map(|bit| self.definitions.tables.get(bit))
                .all(|table| table.columns.iter().all(is_inside))
        };
        let (mut closed, mut open): (Vec<Table>, Vec<Table>) = joined
            .into_iter()
            .filter(is_kept)
            .filter(is_wanted)
            .partition(|code| is_closed(code) && starts_known(code));
        closed.retain(is_sparse);
        open.retain(|code| code.columns.len() < 64 && code.rows.len() < 1 << code.columns.len());
        (self.codes, self.open_codes) = (closed, open);
    }

    /// Marks the registers that are in a state code.
    pub(super) fn coded(&self) -> Vec<bool> {
        let mut is_coded = vec![false; self.structure.registers()];
        let columns = self.codes.iter().flat_map(|code| &code.columns);
        columns
            .filter_map(|&column| self.classes.representatives[column].register)
            .for_each(|first| is_coded[first] = true);
        is_coded
    }
}
