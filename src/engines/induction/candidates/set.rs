//! All candidates, and how a sample refines them.

use std::collections::BTreeMap;

use eclor_check::format::View;
use eclor_check::logic::Lit;
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::Miter;

use super::classes::Classes;
use super::codes::codes;
use super::definitions::{Definitions, lone_registers};
use super::formula::{Fact, Formula, Retreat, Writer};
use super::samples::Sample;
use super::structure::Structure;
use super::table::Table;
use crate::tuning::Tuning;

pub struct Candidates<'a> {
    structure: Structure<'a>,
    samples: Vec<Sample>,
    classes: Classes,
    definitions: Definitions,
    codes: Vec<Table>,
    retreats: BTreeMap<Fact, Retreat>,
    never_known: Vec<usize>,
    /// Further constraints, each a disjunction of views.
    pub clauses: Vec<Vec<Lit>>,
    /// The registers that the latest samples have taken out of their classes.
    pub freed: Vec<usize>,
    /// How many of the samples the classes have been split by.
    settled: usize,
}

impl<'a> Candidates<'a> {
    /// `samples` are of runs from power-up. The latches of clock gates seldom need a relation, and take
    /// part only `with_clock_latches`.
    pub fn new(
        miter: &'a Miter,
        machine: &'a Machine,
        samples: Vec<Sample>,
        with_clock_latches: bool,
    ) -> Self {
        let structure = Structure::new(miter, machine);
        let is_left_out =
            if with_clock_latches { vec![false; structure.registers()] } else { structure.clock_latches() };
        let is_bare_x = |lit: Lit| {
            miter.input_index(lit.var()).is_some_and(|input| machine.roles[input] == Role::Unknown)
        };
        let dropped = miter.points().iter().filter(|point| machine.ignore_unknown && is_bare_x(point[1]));
        let mut never_known = structure.registers_below(dropped.map(|point| point[0]));
        never_known.retain(|&register| samples.iter().all(|sample| sample.known[register] == 0));
        let mut candidates = Candidates {
            classes: Classes::new(machine.golden_registers, is_left_out, &samples),
            structure,
            samples,
            definitions: Definitions::default(),
            codes: Vec::new(),
            retreats: BTreeMap::new(),
            never_known,
            clauses: Vec::new(),
            freed: Vec::new(),
            settled: 0,
        };
        candidates.settle();
        candidates
    }

    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    /// Words of columns that the search for definitions has looked at.
    pub fn work(&self) -> u64 {
        self.definitions.work
    }

    pub fn is_latch(&self, register: usize) -> bool {
        self.structure.is_latch(register)
    }

    /// Marks the registers that are in a state code.
    pub fn coded(&self) -> Vec<bool> {
        let mut is_coded = vec![false; self.structure.registers()];
        let columns = self.codes.iter().flat_map(|code| &code.columns);
        columns
            .filter_map(|&column| self.classes.representatives[column].register)
            .for_each(|first| is_coded[first] = true);
        is_coded
    }

    /// Whether some register is defined and in no state code, as after retiming.
    pub fn has_definitions(&self) -> bool {
        let is_coded = self.coded();
        self.definitions.tables.keys().any(|&register| !is_coded[register])
    }

    /// Keeps a sample if it refutes a candidate, and returns the states that do. [`Candidates::settle`]
    /// must follow before the next formula.
    pub fn refine(&mut self, sample: Sample) -> u64 {
        let tables = self.definitions.tables.values().chain(&self.codes);
        let lanes = tables.fold(self.classes.refuting(&sample), |lanes, table| {
            lanes | table.refuting(&self.structure, &sample)
        });
        if lanes != 0 {
            self.classes.sign(&sample);
            self.definitions.add(&self.structure, &sample);
            self.codes.iter_mut().for_each(|code| code.add(&self.structure, &sample));
            let has_split = self.classes.refuting(&sample) != 0;
            self.samples.push(sample);
            if has_split {
                self.freed.extend(self.classes.split(&self.samples));
            }
        }
        lanes
    }

    /// Seeks definitions and state codes for the classes as they now are. Tells whether a sample has been
    /// kept since the last time.
    pub fn settle(&mut self) -> bool {
        let is_new = std::mem::replace(&mut self.settled, self.samples.len()) < self.samples.len();
        if is_new {
            self.definitions.complete(&self.structure, &self.classes, &self.samples, Tuning::DEFINITION_WORK);
            self.join_codes();
        }
        is_new
    }

    fn join_codes(&mut self) {
        let tables = self.definitions.tables.values();
        self.codes = codes(&self.structure, &self.classes, &self.samples, tables);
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
        let kept = std::mem::take(&mut self.codes).into_iter();
        self.codes = kept
            .filter(|code| {
                !code.rows.is_empty() && is_sparse(code) && !code.columns.iter().any(has_retreated)
            })
            .collect();
    }

    /// Weakens facts that cannot be proved although no sample refutes them.
    pub fn retreat(&mut self, facts: &[Fact]) {
        let is_coded = self.coded();
        for &fact in facts {
            let may_weaken = matches!(fact, Fact::Register(register)
                if is_coded[register] || (self.structure.machine.ignore_unknown && register >= self.structure.machine.golden_registers));
            let is_first = may_weaken && !self.retreats.contains_key(&fact);
            self.retreats.insert(fact, if is_first { Retreat::Weak } else { Retreat::Dropped });
        }
        self.join_codes();
    }

    pub fn formula(&self) -> Formula {
        let mut writer = Writer::new(&self.structure, &self.classes, &self.retreats);
        writer.classes();
        self.codes.iter().for_each(|code| writer.code(code));
        self.definitions.tables.values().for_each(|table| writer.definition(table));
        for &register in &self.never_known {
            writer.require(Fact::NeverKnown(register), !View::Known.of(self.structure.signals[register]));
        }
        self.clauses.iter().enumerate().for_each(|(index, clause)| writer.clause(index, clause));
        writer.finish()
    }

    pub fn log(&self) {
        let [golden, revised] = lone_registers(&self.structure, &self.classes).map(|lone| {
            (
                lone.len(),
                lone.iter().filter(|register| self.definitions.tables.contains_key(register)).count(),
            )
        });
        let codes: Vec<_> = self.codes.iter().map(|code| (code.columns.len(), code.rows.len())).collect();
        let (samples, retreats) = (self.samples.len(), self.retreats.len());
        tracing::debug!(samples, ?golden, ?revised, ?codes, retreats, "lone and defined registers");
    }
}
