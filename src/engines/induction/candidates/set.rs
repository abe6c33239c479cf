//! All candidates, and how a sample refines them.

use std::collections::{BTreeMap, BTreeSet};

use eclor_check::format::View;
use eclor_check::logic::Lit;
use eclor_check::miter::Side;
use fastrand::Rng;

use super::classes::{Classes, Member};
use super::codes::codes;
use super::definitions::{Definitions, lone_registers};
use super::formula::{Fact, Formula, Retreat, Writer};
use super::partners::Doubts;
use super::samples::Sample;
use super::structure::Structure;
use super::table::{Row, Table, Tables};
use super::words::state_words;
use crate::aig::bits::Bits;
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

    /// Takes the likeliest partner for each register that is in doubt. Tells whether there were any.
    pub fn drop_doubts(&mut self) -> bool {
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

    /// Gives the registers of each state machine a random one of its codes in each of 64 states.
    pub fn draw_codes(&self, random: &mut Rng, mut set: impl FnMut(usize, u64)) {
        for code in &self.codes {
            let rows = Vec::from_iter(&code.rows);
            let drawn: Vec<Row> = (0..64).map(|_| *rows[random.usize(..rows.len())]).collect();
            for (bit, &column) in code.columns.iter().enumerate() {
                let word = drawn.iter().fold(0, |word, row| word << 1 | (row >> bit & 1) as u64);
                let member = self.classes.representatives[column];
                member
                    .register
                    .into_iter()
                    .for_each(|first| set(first, word ^ u64::from(member.is_negated).wrapping_neg()));
            }
        }
    }

    /// Moves states out of the unreachable cubes, as far as a few inversions towards the `usual` values do.
    pub fn avoid_unreachable(&self, state: &mut [Bits], usual: &[Bits], random: &mut Rng) {
        let member = |lit: Lit| self.classes.representatives[lit.var().index()];
        let holds = |state: &[Bits], lit: Lit| {
            let Member { register, is_negated } = member(lit);
            register.map_or(Bits::ZERO, |first| state[first]) ^ (is_negated != lit.is_negated())
        };
        for cube in (0..Tuning::AVOIDING_PASSES).flat_map(|_| &self.unreachable) {
            let mut lanes = cube.iter().fold(!Bits::ZERO, |lanes, &lit| lanes & holds(state, lit));
            let first = random.usize(..cube.len());
            for &lit in cube[first..].iter().chain(&cube[..first]) {
                if let Some(register) = member(lit).register {
                    let inverted = lanes & !holds(usual, lit);
                    (state[register], lanes) = (state[register] ^ inverted, lanes ^ inverted);
                }
            }
        }
    }

    /// Whether the samples take as much memory as they may.
    pub fn is_full(&self) -> bool {
        self.samples.len() * self.structure.signals.len() > Tuning::SAMPLE_WORDS
    }

    pub fn representatives(&self) -> &[Member] {
        &self.classes.representatives
    }

    /// The registers that may have been given a wrong value if the `marked` ones part: the golden and the
    /// defined ones that those read. The defined ones come first.
    pub fn suspects(&self, marked: &[bool]) -> Vec<usize> {
        let mut is_read = vec![!marked.contains(&true); marked.len()];
        for register in (0..marked.len()).filter(|&register| marked[register]) {
            let support = self.definitions.tables.get(&register).into_iter().flat_map(|table| &table.columns);
            let mut parted =
                self.structure.registers_below(support.map(|&column| self.structure.signals[column]));
            parted.extend([register].into_iter().chain(self.classes.representatives[register].register));
            parted
                .into_iter()
                .flat_map(|parted| self.structure.sources(parted))
                .for_each(|&source| is_read[source] = true);
        }
        let is_suspect = |&register: &usize| {
            is_read[register]
                && (register < self.structure.machine.golden_registers || self.is_defined(register))
        };
        let mut suspects: Vec<usize> = (0..marked.len()).filter(is_suspect).collect();
        suspects.sort_by_key(|&register| !self.is_defined(register));
        suspects
    }

    /// Each golden register that a sample would leave with no partner, and the states in which it would. The
    /// same for the registers that have had their definitions since the runs from power-up.
    pub fn parted(&self, sample: &Sample) -> Vec<(usize, u64)> {
        let (members, golden) = (&self.classes.representatives, self.structure.machine.golden_registers);
        let strays = |register: usize| sample.values[register] ^ members[register].value(sample);
        let (class, excused) = (|register| self.classes.index(register), self.classes.revised_strays(sample));
        let lanes = |register: usize| {
            let alone = || strays(register) & sample.known[register] & !excused[class(register)];
            self.doubts.deserted(register, sample).unwrap_or_else(alone)
        };
        let partnered = (0..golden).filter(|&register| class(register) >= golden);
        let defined = self.first_definitions.iter().filter_map(|columns| {
            let table = self.definitions.tables.get(&columns[0]).filter(|table| table.columns == *columns)?;
            Some((columns[0], table.refuting(&self.structure, sample)))
        });
        partnered
            .map(|register| (register, lanes(register)))
            .chain(defined)
            .filter(|parted| parted.1 != 0)
            .collect()
    }

    /// The signals of the relation that gives a register its value, its own among them.
    pub fn related_signals(&self, register: usize) -> Vec<Lit> {
        let class =
            Vec::from_iter([register].into_iter().chain(self.classes.representatives[register].register));
        let columns = self.definitions.tables.get(&register).map_or(&class, |table| &table.columns);
        columns.iter().map(|&column| self.structure.signals[column]).collect()
    }

    /// The registers of one side that give `registers` their values, and `None` for each that has no such source.
    pub fn sources(&self, registers: Vec<usize>, side: Side) -> Vec<Option<usize>> {
        let (members, mut sources) = (self.classes.golden_members(), Vec::new());
        for register in registers {
            let first = self.classes.representatives[register].register;
            let table = first.and_then(|first| self.definitions.tables.get(&first));
            let partner =
                first.and_then(|first| if side == Side::Golden { members[first] } else { Some(first) });
            match (
                [Some(register), partner].into_iter().flatten().find(|&one| self.structure.side(one) == side),
                table,
            ) {
                (Some(source), _) => sources.push(Some(source)),
                (None, Some(table)) => sources.extend(
                    self.structure
                        .registers_below(table.columns[1..].iter().map(|&at| self.structure.signals[at]))
                        .into_iter()
                        .map(Some),
                ),
                (None, None) => sources.extend(first.map(|_| None)),
            }
        }
        sources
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

    /// Marks the registers that are in a state code.
    fn coded(&self) -> Vec<bool> {
        let mut is_coded = vec![false; self.structure.registers()];
        let columns = self.codes.iter().flat_map(|code| &code.columns);
        columns
            .filter_map(|&column| self.classes.representatives[column].register)
            .for_each(|first| is_coded[first] = true);
        is_coded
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

    fn join_codes(&mut self) {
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

    /// Takes the gated registers out of each word that has others too, since those may gate them, and its code would
    /// then read itself. Tells whether there were any.
    pub fn drop_gated(&mut self) -> bool {
        let is_gated = |&register: &usize| {
            self.classes.representatives[register]
                .register
                .is_some_and(|first| self.structure.is_gated(first))
        };
        let mut has_dropped = false;
        for word in
            self.words.iter_mut().filter(|word| word.iter().any(is_gated) && !word.iter().all(is_gated))
        {
            self.definitions.tables.retain(|_, table| table.columns[1..] != word[..]);
            word.retain(|register| !is_gated(register));
            has_dropped = true;
        }
        if has_dropped {
            self.settled = 0;
            self.definitions.retry();
            self.settle();
        }
        has_dropped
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

    /// The formula to prove, or else one that gives every register a value, from which to make states.
    pub fn formula(&self, is_for_proof: bool) -> Formula {
        let mut retreats = self.retreats.clone();
        if self.structure.machine.ignore_unknown && is_for_proof {
            let is_coded = self.coded();
            for (&target, table) in self.definitions.tables.range(self.structure.machine.golden_registers..) {
                let is_unknown = |&column: &usize| {
                    let at_start = self.samples[0].get(&self.structure, column);
                    at_start.zeros | at_start.ones != u64::MAX
                };
                if !is_coded[target] && table.columns.iter().any(is_unknown) {
                    retreats.entry(Fact::Register(target)).or_insert(Retreat::Weak);
                }
            }
            let members = self.classes.golden_members();
            for (register, member) in
                self.classes.representatives.iter().enumerate().skip(self.structure.machine.golden_registers)
            {
                let golden =
                    member.register.filter(|&first| first != register).and_then(|first| members[first]);
                if golden.is_some_and(|golden| self.samples[0].known[golden] != u64::MAX) {
                    retreats.entry(Fact::Register(register)).or_insert(Retreat::Weak);
                }
            }
        } else if !is_for_proof {
            retreats.retain(|_, retreat| *retreat == Retreat::Dropped);
        }
        let mut writer = Writer::new(&self.structure, &self.classes, &retreats);
        writer.classes();
        self.codes.iter().for_each(|code| writer.code(code));
        self.definitions.tables.values().for_each(|table| writer.definition(table));
        self.open_codes.iter().for_each(|code| writer.open_code(code));
        for &register in &self.never_known {
            writer.require(Fact::NeverKnown(register), !View::Known.of(self.structure.signals[register]));
        }
        writer.exclude(&self.unreachable);
        writer.finish()
    }

    pub fn log(&self, claim: Claim) {
        if !tracing::enabled!(tracing::Level::DEBUG) {
            return;
        }
        let lone = lone_registers(&self.structure, &self.classes).concat();
        let (defined, undefined): (Vec<usize>, _) =
            lone.into_iter().partition(|&register| self.is_defined(register));
        let codes: Vec<_> = self.codes.iter().map(|code| (code.columns.len(), code.rows.len())).collect();
        let (samples, retreats) = (self.samples.len(), self.retreats.len());
        tracing::debug!(
            samples,
            defined = defined.len(),
            unrelated = undefined.len(),
            doubtful = self.doubts.registers().count(),
            ?codes,
            retreats,
            "candidates"
        );
        let [defined, undefined] = [defined, undefined]
            .map(|registers| Vec::from_iter(registers.into_iter().take(24).map(|r| claim.name(r))).join(" "));
        tracing::debug!(%defined, %undefined);
    }
}
