//! Writes the candidates as an invariant.
//!
//! Wherever it can, a relation gives a register as a function of others, which the checker puts in its
//! place. Then both circuits read the same signals, and SAT sweeping finds what they share.

use std::collections::{BTreeMap, BTreeSet};

use eclor_check::format::{Invariant, View};
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Side;

use super::classes::Classes;
use super::gates::Gates;
use super::structure::Structure;
use super::table::{Row, Table};

/// What a relation says. It stays the same from one invariant to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Fact {
    /// This register has the value that others give it.
    Register(usize),
    /// A golden gate equals the revised register that retiming has put there.
    Gate(Var),
    /// The support of this register's definition takes only values that have been seen.
    Seen(usize),
    /// The state machine with this first register has one of its codes.
    Code(usize),
    /// This golden register is never known.
    NeverKnown(usize),
    /// The clause of this index holds.
    Clause(usize),
    /// The registers are in none of the cubes that PDR has shown unreachable.
    Excluded,
}

impl Fact {
    /// Whether it gives no signal a value, and so only helps the goals that cite it.
    pub fn is_constraint(self) -> bool {
        !matches!(self, Fact::Register(_) | Fact::Gate(_))
    }
}

/// How far a fact has had to give way. One that has not is not listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Retreat {
    /// It is in no state code, and under `--ignore-unknown` holds only where the golden side is known.
    Weak,
    Dropped,
}

#[derive(Default)]
pub struct Formula {
    pub invariant: Invariant,
    /// One for each relation.
    pub facts: Vec<Fact>,
}

pub(super) struct Writer<'a> {
    structure: &'a Structure<'a>,
    classes: &'a Classes,
    retreats: &'a BTreeMap<Fact, Retreat>,
    gates: Gates,
    formula: Formula,
    /// By representative, those that its definition reads.
    reads: BTreeMap<usize, Vec<usize>>,
    /// The golden gates that stand for a revised register.
    replaced: BTreeSet<Var>,
}

impl<'a> Writer<'a> {
    pub fn new(
        structure: &'a Structure,
        classes: &'a Classes,
        retreats: &'a BTreeMap<Fact, Retreat>,
    ) -> Self {
        let (gates, (formula, reads, replaced)) =
            (Gates::new(structure.miter.variables()), Default::default());
        Writer { structure, classes, retreats, gates, formula, reads, replaced }
    }

    pub fn finish(mut self) -> Formula {
        self.formula.invariant.gates = self.gates.list;
        self.formula
    }

    fn view(&self, view: View, column: usize) -> Lit {
        view.of(self.structure.signals[column])
    }

    fn relate(&mut self, fact: Fact, var: Var, value: Lit) {
        if self.retreats.get(&fact) != Some(&Retreat::Dropped) {
            self.formula.invariant.relations.push((var, value));
            self.formula.facts.push(fact);
        }
    }

    fn define(&mut self, register: usize, value: Lit) {
        self.relate(Fact::Register(register), self.structure.signals[register].var(), value);
    }

    /// States that a signal is true. A goal must cite that as a premise.
    pub fn require(&mut self, fact: Fact, signal: Lit) {
        if signal != Lit::TRUE {
            let gate = self.gates.fresh(signal, signal);
            self.relate(fact, gate, Lit::TRUE);
        }
    }

    /// States that the registers are in none of `cubes`. Each needs many others, so they are one fact.
    pub fn exclude(&mut self, cubes: &[Vec<Lit>]) {
        let mut cubes = Vec::from_iter(cubes);
        cubes.sort_by_key(|cube| cube.len());
        let mut clauses = Vec::new();
        for cube in cubes {
            let lits = Vec::from_iter(
                cube.iter().map(|lit| self.view(View::Value, lit.var().index()) ^ lit.is_negated()),
            );
            clauses.push(!self.gates.all(&lits));
        }
        let none = self.gates.all(&clauses);
        self.require(Fact::Excluded, none);
    }

    /// Whether a revised register need only agree with the golden circuit where that is known.
    fn is_weak(&self, register: usize) -> bool {
        self.structure.machine.ignore_unknown
            && self.structure.side(register) == Side::Revised
            && self.retreats.contains_key(&Fact::Register(register))
    }

    /// Each register equals the representative of its class.
    pub fn classes(&mut self) {
        let golden = &self.classes.representatives[..self.structure.machine.golden_registers];
        let mut members = BTreeMap::<usize, Vec<usize>>::new();
        for (register, member) in golden.iter().enumerate() {
            member.register.into_iter().for_each(|first| members.entry(first).or_default().push(register));
        }
        let mut is_known = BTreeMap::<usize, Lit>::new();
        for (register, member) in self.classes.representatives.iter().enumerate() {
            let mut value =
                member.register.map_or(Lit::FALSE, |first| self.view(View::Value, first)) ^ member.is_negated;
            if self.is_weak(register) {
                let Some((&first, golden)) = member.register.and_then(|first| members.get_key_value(&first))
                else {
                    continue;
                };
                let any =
                    |any, &golden: &usize| self.gates.or(any, View::Known.of(self.structure.signals[golden]));
                let known = *is_known.entry(first).or_insert_with(|| golden.iter().fold(Lit::FALSE, any));
                value = self.gates.mux(known, value, self.view(View::Own, register));
            }
            if member.register != Some(register) {
                self.define(register, value);
            }
        }
    }

    /// The registers of a state machine have one of its codes.
    pub fn code(&mut self, code: &Table) {
        let members: Vec<_> =
            code.columns.iter().map(|&column| self.classes.representatives[column]).collect();
        let firsts: Vec<usize> = members.iter().filter_map(|member| member.register).collect();
        let own = firsts
            .iter()
            .zip(&members)
            .map(|(&first, member)| self.view(View::Own, first) ^ member.is_negated);
        let revised = (0..firsts.len()).filter(|&bit| self.structure.side(firsts[bit]) == Side::Revised);
        let (own, revised) = (own.collect::<Vec<_>>(), revised.fold(0, |bits: Row, bit| bits | 1 << bit));
        let values = self.gates.nearest_row(&Vec::from_iter(code.rows.iter().copied()), &own, revised);
        for ((first, member), value) in firsts.into_iter().zip(members).zip(values) {
            self.reads.insert(first, Vec::new());
            self.define(first, value ^ member.is_negated);
        }
    }

    /// The same as a constraint, which says nothing while a bit is unknown.
    pub fn open_code(&mut self, code: &Table) {
        let rows: Vec<Row> = code.rows.iter().map(|row| row << 1).collect();
        self.require_seen(Fact::Code(code.columns[0]), &rows, &code.columns, true);
    }

    /// States that `columns` are as bits 1 and up of one of `rows`, or if `is_weak` that one is unknown.
    fn require_seen(&mut self, fact: Fact, rows: &[Row], columns: &[usize], is_weak: bool) {
        let bits: Vec<[Lit; 2]> = columns
            .iter()
            .map(|&column| self.view(View::Value, column))
            .map(|value| [!value, value])
            .collect();
        let mut holds = self.gates.lookup(rows, &bits, &|_| true, Some(false)).unwrap_or(Lit::TRUE);
        for known in if is_weak { self.known(columns) } else { Vec::new() } {
            holds = self.gates.or(holds, !known);
        }
        self.require(fact, holds);
    }

    /// Whether each of `columns` has a meaningful value. Golden registers that all have revised partners take
    /// their values from those, so one that is known speaks for the word.
    fn known(&mut self, columns: &[usize]) -> Vec<Lit> {
        let golden = self.structure.machine.golden_registers;
        let each = columns.iter().map(|&column| View::Known.of(self.structure.signals[column]));
        if columns.iter().all(|&column| column < golden && self.classes.index(column) >= golden) {
            return vec![each.fold(Lit::FALSE, |any, known| self.gates.or(any, known)); columns.len()];
        }
        each.collect()
    }

    /// A register is a function of the other circuit's signals, or where it would then read itself, is
    /// constrained to be.
    pub fn definition(&mut self, table: &Table) {
        let (target, support) = (table.columns[0], &table.columns[1..]);
        let below =
            self.structure.registers_below(support.iter().map(|&column| self.structure.signals[column]));
        let reads: Vec<usize> =
            below.into_iter().filter_map(|read| self.classes.representatives[read].register).collect();
        let is_dropped = self.retreats.get(&Fact::Register(target)) == Some(&Retreat::Dropped);
        if is_dropped || self.reads.contains_key(&target) {
            return;
        } else if self.reaches(&reads, target) {
            let rows: Vec<Row> = table.rows.iter().map(|row| row << 1).collect();
            return self.require_seen(Fact::Seen(target), &rows, &table.columns, true);
        }
        let (rows, is_weak) = (Vec::from_iter(table.rows.iter().copied()), self.is_weak(target));
        let own = self.view(View::Own, target);
        if let (true, &[gate], 2) = (is_weak, support, rows.len())
            && gate >= self.structure.registers()
            && self.replaced.insert(self.structure.signals[gate].var())
        {
            let (is_negated, var) = (rows[0] & 1 == 1, self.structure.signals[gate].var());
            return self.relate(Fact::Gate(var), var, self.view(View::Value, target) ^ is_negated);
        }
        self.reads.insert(target, reads);
        let known = if is_weak { self.known(support) } else { vec![Lit::TRUE; support.len()] };
        let values: Vec<Lit> = support.iter().map(|&column| self.view(View::Value, column)).collect();
        let sure: Vec<[Lit; 2]> = known
            .iter()
            .zip(&values)
            .map(|(&known, &value)| [!value, value].map(|lit| self.gates.and(known, lit)))
            .collect();
        let [Some(is_zero), Some(is_one)] =
            [0, 1].map(|value| self.gates.lookup(&rows, &sure, &|row| row & 1 == value, None))
        else {
            return;
        };
        // A table with one value is looked up without its support.
        let needed = if is_zero.var() == Var::CONSTANT { self.gates.all(&known) } else { Lit::TRUE };
        let [is_zero, is_one] = [is_zero, is_one].map(|lit| self.gates.and(needed, lit));
        let kept = if is_weak { self.gates.and(!is_zero, own) } else { Lit::FALSE };
        let value = self.gates.or(is_one, kept);
        self.define(target, value);
        if !table.is_full() {
            self.require_seen(Fact::Seen(target), &rows, support, is_weak);
        }
    }

    fn reaches(&self, from: &[usize], target: usize) -> bool {
        let (mut waiting, mut seen) = (from.to_vec(), BTreeSet::new());
        while let Some(register) = waiting.pop() {
            if register == target {
                return true;
            } else if let Some(reads) = self.reads.get(&register).filter(|_| seen.insert(register)) {
                waiting.extend(reads);
            }
        }
        false
    }
}
