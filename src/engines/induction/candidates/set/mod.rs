//! All candidates, and how a sample refines them.

mod causes;
mod machines;
mod rematch;
mod retreats;
mod states;

use std::collections::{BTreeMap, BTreeSet};

use eclor_check::logic::Lit;

use super::classes::Classes;
use super::definitions::{Definitions, lone_registers};
use super::formula::{Fact, Retreat};
use super::partners::Doubts;
use super::samples::Sample;
use super::structure::Structure;
use super::table::{Table, Tables};
use super::words::state_words;
use crate::control::Control;
use crate::engines::induction::claim::Claim;
use crate::tuning::Tuning;

pub struct Candidates<'a> {
    structure: Structure<'a>,
    control: &'a Control,
    samples: Vec<Sample>,
    classes: Classes,
    doubts: Doubts,
    /// Whether a register whose partner was singled out can come into doubt again.
    renews_doubts: bool,
    /// The golden registers that have had their second try at a partner, or were alone from the first.
    rematched: BTreeSet<usize>,
    with_pdr: bool,
    definitions: Definitions,
    /// The columns of those that the runs from power-up gave.
    first_definitions: Vec<Vec<usize>>,
    /// The words that may be state machines.
    words: Vec<Vec<usize>>,
    tables: Tables,
    codes: Vec<Table>,
    /// Those with a bit that other signals define. They can only be constraints.
    open_codes: Vec<Table>,
    retreats: BTreeMap<Fact, Retreat>,
    never_known: Vec<usize>,
    /// Cubes that no run enters, in which variable i is register i.
    pub unreachable: Vec<Vec<Lit>>,
    /// The registers that the latest samples have taken out of their classes.
    pub freed: Vec<usize>,
    /// How many of the samples the classes have been split by.
    settled: usize,
}

impl<'a> Candidates<'a> {
    /// `samples` are of runs from power-up. The latches of clock gates seldom need a relation, and take
    /// part only `with_clock_latches`.
    pub fn new(claim: Claim<'a>, samples: Vec<Sample>, with_clock_latches: bool, with_pdr: bool) -> Self {
        let Claim { miter, machine, control, .. } = claim;
        let structure = Structure::new(miter, machine);
        let mut is_left_out = structure.unobserved();
        for (is_left_out, is_idle) in is_left_out.iter_mut().zip(structure.clock_latches()) {
            *is_left_out |= is_idle && !with_clock_latches;
        }
        let classes = Classes::new(machine.golden_registers, is_left_out, &samples);
        let dropped =
            (0..miter.points().len()).filter(|&point| machine.ignore_unknown && claim.is_bare_x(point));
        let mut never_known = structure.registers_below(dropped.map(|point| miter.points()[point][0]));
        never_known.retain(|&register| samples.iter().all(|sample| sample.known[register] == 0));
        let mut candidates = Candidates {
            doubts: Doubts::new(machine.golden_registers, &classes, &samples),
            renews_doubts: with_pdr,
            rematched: BTreeSet::new(),
            with_pdr,
            classes,
            words: state_words(&structure),
            control,
            structure,
            definitions: Definitions::new(samples.len()),
            samples,
            first_definitions: Vec::new(),
            tables: Tables::default(),
            codes: Vec::new(),
            open_codes: Vec::new(),
            retreats: BTreeMap::new(),
            never_known,
            unreachable: Vec::new(),
            freed: Vec::new(),
            settled: 0,
        };
        candidates.rematched.extend(lone_registers(&candidates.structure, &candidates.classes)[0].iter());
        candidates.settle();
        candidates.first_definitions =
            candidates.definitions.tables.values().map(|table| table.columns.clone()).collect();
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

    pub fn doubts(&self) -> &Doubts {
        &self.doubts
    }

    /// Takes the likeliest partner for each register that is in doubt, or at first for those that are so a second
    /// time. Tells whether there were any.
    pub fn drop_doubts(&mut self) -> bool {
        if self.end_rematches() {
            return true;
        }
        let doubtful: Vec<usize> = std::mem::take(&mut self.doubts).registers().collect();
        if !doubtful.is_empty() {
            self.renews_doubts = false;
            self.classes.split(&self.samples, |register| doubtful.binary_search(&register).is_ok());
            self.settled = 0;
            self.definitions.retry();
            self.settle();
        }
        !doubtful.is_empty()
    }

    /// Whether the samples take as much memory as they may.
    pub fn is_full(&self) -> bool {
        self.samples.len() * self.structure.signals.len() > Tuning::SAMPLE_WORDS
    }

    pub fn classes(&self) -> &Classes {
        &self.classes
    }

    /// How many golden registers equal no revised register or gate, and are in no state code.
    pub fn unequalled(&self) -> usize {
        let (is_coded, [golden, _]) = (self.coded(), lone_registers(&self.structure, &self.classes));
        let is_gate = |register: &usize| {
            self.definitions.tables.get(register).is_some_and(|table| table.columns.len() == 2)
        };
        golden.into_iter().filter(|register| !is_coded[*register] && !is_gate(register)).count()
    }

    pub fn is_defined(&self, register: usize) -> bool {
        self.definitions.tables.contains_key(&register)
    }

    /// How many registers are defined and in no state code, as after retiming.
    pub fn retimed(&self) -> usize {
        let is_coded = self.coded();
        self.definitions.tables.keys().filter(|&&register| !is_coded[register]).count()
    }

    /// Keeps a sample if it refutes a candidate, and returns the states that do. [`Candidates::settle`]
    /// must follow before the next formula.
    pub fn refine(&mut self, sample: Sample) -> u64 {
        let tables = self.definitions.tables.values().chain(&self.codes).chain(&self.open_codes);
        let lanes = tables.fold(self.classes.refuting(&sample), |lanes, table| {
            lanes | table.refuting(&self.structure, &sample)
        });
        if self.renews_doubts {
            self.doubts.renew(self.structure.machine.golden_registers, &self.classes, &sample);
        }
        let lanes = lanes | self.doubts.narrow(self.structure.machine.golden_registers, &sample);
        if lanes != 0 {
            self.classes.sign(&sample);
            self.definitions.add(&self.structure, &sample);
            self.codes
                .iter_mut()
                .chain(&mut self.open_codes)
                .for_each(|code| code.add(&self.structure, &sample));
            self.samples.push(sample);
            self.freed.extend(self.classes.split(&self.samples, |_| false));
            self.place_rematched();
        }
        lanes
    }

    /// As [`Candidates::refine`], for the `valid` states alone.
    pub fn refine_where(&mut self, mut sample: Sample, valid: u64) -> u64 {
        let other = &self.samples[0];
        for (own, other) in [(&mut sample.values, &other.values), (&mut sample.known, &other.known)] {
            own.iter_mut().zip(other).for_each(|(own, other)| *own = *own & valid | other & !valid);
        }
        self.refine(sample) & valid
    }

    /// Seeks definitions and state codes for the classes as they now are. Tells whether a sample has been
    /// kept since the last time.
    pub fn settle(&mut self) -> bool {
        let is_new = std::mem::replace(&mut self.settled, self.samples.len()) < self.samples.len();
        if is_new {
            // A word that has taken many values will not take fewer.
            self.words.retain(|word| {
                let few = self.tables.of(&self.structure, word.clone(), &self.samples, Tuning::CODE_ROWS / 2);
                few.is_some_and(|table| word.len() > 7 || table.rows.len() < 1 << word.len())
            });
            self.doubts.settle(&self.classes);
            if self.renews_doubts {
                self.rematch();
            }
            let doubts = self.doubts.registers().collect::<Vec<_>>();
            self.definitions.complete(
                &self.structure,
                &self.classes,
                &self.samples,
                (&self.words, &doubts),
                self.control,
            );
            self.join_codes();
        }
        is_new
    }

    pub fn log(&self, claim: Claim) {
        if !tracing::enabled!(tracing::Level::DEBUG) {
            return;
        }
        let lone = lone_registers(&self.structure, &self.classes).concat();
        let (defined, undefined): (Vec<usize>, _) =
            lone.into_iter().partition(|&register| self.is_defined(register));
        let [codes, open_codes] = [&self.codes, &self.open_codes]
            .map(|codes| Vec::from_iter(codes.iter().map(|code| (code.columns.len(), code.rows.len()))));
        let (samples, retreats) = (self.samples.len(), self.retreats.len());
        tracing::debug!(
            samples,
            defined = defined.len(),
            unrelated = undefined.len(),
            doubtful = self.doubts.registers().count(),
            ?codes,
            ?open_codes,
            retreats,
            "candidates"
        );
        let [defined, undefined] = [defined, undefined]
            .map(|registers| Vec::from_iter(registers.into_iter().take(24).map(|r| claim.name(r))).join(" "));
        tracing::debug!(%defined, %undefined);
    }
}
