//! Makes a trace short and quiet, so that what is left of it is what causes the difference.
//!
//! Each lane of a simulation tries one edit. An edit stays if the trace still meets a target.

use std::ops::Range;

use super::question::{Question, Trace};
use super::stepper::{Stepper, spread};
use crate::control::Control;

/// A change that keeps the length of a trace.
#[derive(Clone)]
enum Edit<'a> {
    /// These registers power up at 0.
    Clear(Range<usize>),
    /// These ports are at rest during these steps.
    Rest(&'a [usize], Range<usize>),
    /// During these steps they have the values that they have at that one.
    Hold(&'a [usize], Range<usize>, usize),
    /// Every clock runs cycle by cycle.
    Tick,
}

struct Shrinker<'a> {
    question: &'a Question<'a>,
    targets: &'a [usize],
    stepper: Stepper,
    control: &'a Control,
    trace: Trace,
    ticks: u64,
    budget: u64,
}

/// A trace with a word in place of each value.
struct Lanes {
    power_up: Vec<u64>,
    steps: Vec<Vec<u64>>,
}

impl Lanes {
    fn trace(&self, lane: usize, steps: usize) -> Trace {
        let bits = |words: &Vec<u64>| words.iter().map(|word| word >> lane & 1 == 1).collect();
        Trace { power_up: bits(&self.power_up), steps: self.steps[..steps].iter().map(bits).collect() }
    }
}

/// Returns a trace that meets one of `targets` at its last step, as `trace` does, and the ticks spent.
pub fn shrink(
    question: &Question,
    targets: &[usize],
    trace: Trace,
    budget: u64,
    control: &Control,
) -> (Trace, u64) {
    let stepper = Stepper::new(question, targets);
    let mut shrinker = Shrinker { question, targets, stepper, control, trace, ticks: 0, budget };
    loop {
        let before = shrinker.trace.clone();
        shrinker.shorten();
        shrinker.quieten();
        if shrinker.trace == before || !shrinker.may_go_on() {
            return (shrinker.trace, shrinker.ticks);
        }
    }
}

impl<'a> Shrinker<'a> {
    fn may_go_on(&self) -> bool {
        self.ticks < self.budget && !self.control.is_stopped()
    }

    fn lanes(&self) -> Lanes {
        let words = |bits: &Vec<bool>| bits.iter().map(|&bit| spread(bit)).collect();
        Lanes { power_up: words(&self.trace.power_up), steps: self.trace.steps.iter().map(words).collect() }
    }

    /// For each lane, after how many steps it first meets a target.
    fn lengths(&mut self, lanes: &Lanes) -> [Option<usize>; 64] {
        let mut lengths = [None; 64];
        self.stepper.power_up(lanes.power_up.clone());
        for words in &lanes.steps {
            self.stepper.step(self.question, words);
            self.ticks += self.stepper.cost() + words.len() as u64 / 4;
            let met =
                self.targets.iter().fold(0, |met, &target| met | self.stepper.meets(self.question, target));
            for lane in (0..64).filter(|lane| met >> lane & 1 == 1) {
                lengths[lane].get_or_insert(self.stepper.steps);
            }
        }
        lengths
    }

    /// Cuts out stretches of cycles, from long ones to single steps.
    fn shorten(&mut self) {
        let (first, cycle) = (self.question.first, self.question.cycle());
        let mut width = (self.trace.steps.len() - first).next_power_of_two();
        // Cutting half a cycle would put regular clocks out of step.
        while width >= cycle || (width == 1 && !self.has_regular_clocks()) {
            let (mut from, stride) = (first, (width / 8).max(cycle).min(width));
            while from + width < self.trace.steps.len() && self.may_go_on() {
                let (mut lanes, length) = (self.lanes(), self.trace.steps.len());
                let mut later = 0;
                for step in from..length - width {
                    later |= 1u64.checked_shl(((step - from) / stride) as u32).unwrap_or(0);
                    let bits = &self.trace.steps[step + width];
                    (lanes.steps[step].iter_mut().zip(bits))
                        .for_each(|(word, &bit)| *word ^= (*word ^ spread(bit)) & later);
                }
                lanes.steps.truncate(length - width);
                let lengths = self.lengths(&lanes);
                match (0..64).filter_map(|lane| Some((lengths[lane]?, lane))).min() {
                    Some((length, lane)) => self.trace = lanes.trace(lane, length),
                    None => from += 64 * stride,
                }
            }
            width /= 2;
        }
    }

    fn has_regular_clocks(&self) -> bool {
        let mut steps = self.trace.steps.iter().enumerate().skip(self.question.first);
        steps.all(|(step, bits)| self.question.clocks.iter().all(|&clock| bits[clock] == (step % 2 == 1)))
    }

    /// Tries ever finer edits: whole buses for the whole run, and at last one bit for one cycle.
    fn quieten(&mut self) {
        let (question, registers) = (self.question, self.trace.power_up.len());
        let buses = || question.buses.iter().map(Vec::as_slice);
        let (first, all) = (question.first, 0..self.trace.steps.len());
        let mut edits = vec![Edit::Tick, Edit::Clear(0..registers)];
        edits.extend(buses().map(|bus| Edit::Rest(bus, 0..first)));
        edits.extend(buses().map(|bus| Edit::Rest(bus, all.clone())));
        self.attempt(edits);
        let cycles = self.cycles();
        let moments = || cycles.iter().step_by(cycles.len().div_ceil(8).max(1)).chain(cycles.last());
        self.attempt(
            moments().flat_map(|at| buses().map(|bus| Edit::Hold(bus, first..all.end, at.start))).collect(),
        );
        self.attempt(
            buses().flat_map(|bus| bus.rchunks(1)).map(|bit| Edit::Rest(bit, all.clone())).collect(),
        );
        for stretch in [64, 8, 1] {
            let cycles = self.cycles();
            let stretches = || cycles.chunks(stretch).map(|chunk| chunk[0].start..chunk[chunk.len() - 1].end);
            self.attempt(
                stretches()
                    .flat_map(|steps| buses().map(move |bus| Edit::Rest(bus, steps.clone())))
                    .collect(),
            );
            let hold = |bus, steps: Range<usize>| Edit::Hold(bus, steps.clone(), steps.start - 1);
            self.attempt(
                stretches()
                    .skip(1)
                    .flat_map(|steps| buses().map(move |bus| hold(bus, steps.clone())))
                    .collect(),
            );
        }
        // Each stretch over which a bus keeps its value, a bit at a time.
        let mut edits = Vec::new();
        for bus in buses().filter(|bus| bus.len() > 1) {
            let (mut start, steps) = (0, &self.trace.steps);
            for same in steps.chunk_by(|one, other| bus.iter().all(|&place| one[place] == other[place])) {
                edits.extend(bus.rchunks(1).map(|bit| Edit::Rest(bit, start..start + same.len())));
                start += same.len();
            }
        }
        self.attempt(edits);
        self.attempt((0..registers).map(|register| Edit::Clear(register..register + 1)).collect());
    }

    fn cycles(&self) -> Vec<Range<usize>> {
        let steps: Vec<usize> = (self.question.first..self.trace.steps.len()).collect();
        let cycles = steps.chunk_by(|_, &next| !self.question.starts_cycle(next));
        cycles.map(|cycle| cycle[0]..cycle[0] + cycle.len()).collect()
    }

    /// Whether an edit makes the trace plainer. So edits cannot undo each other for ever.
    fn is_useful(&self, edit: &Edit) -> bool {
        let Trace { power_up, steps } = &self.trace;
        let within = |range: &Range<usize>| &steps[range.start.min(steps.len())..range.end.min(steps.len())];
        let is_at_rest =
            |ports: &[usize], bits: &[bool]| ports.iter().all(|&at| bits[at] == self.question.rest(at));
        match edit {
            Edit::Clear(registers) => power_up[registers.clone()].contains(&true),
            Edit::Rest(ports, range) => within(range).iter().any(|bits| !is_at_rest(ports, bits)),
            Edit::Hold(ports, range, at) => steps.get(*at).is_some_and(|held| {
                let changed =
                    within(range).iter().filter(|bits| ports.iter().any(|&at| bits[at] != held[at]));
                let [resting, active] = [true, false].map(|rests| {
                    changed.clone().filter(move |bits| is_at_rest(ports, bits) == rests).count()
                });
                active > resting
            }),
            Edit::Tick => !self.has_regular_clocks(),
        }
    }

    fn apply(&self, edit: &Edit, lanes: &mut Lanes, mask: u64) {
        let set = |word: &mut u64, bit: bool| *word ^= (*word ^ spread(bit)) & mask;
        let mut fill = |ports: &[usize], range: &Range<usize>, value: &dyn Fn(usize, usize) -> bool| {
            for (step, words) in lanes.steps.iter_mut().enumerate().take(range.end).skip(range.start) {
                ports.iter().for_each(|&place| set(&mut words[place], value(step, place)));
            }
        };
        match edit {
            Edit::Clear(registers) => {
                lanes.power_up[registers.clone()].iter_mut().for_each(|word| set(word, false))
            }
            Edit::Rest(ports, range) => fill(ports, range, &|_, place| self.question.rest(place)),
            Edit::Hold(ports, range, at) => fill(ports, range, &|_, place| self.trace.steps[*at][place]),
            Edit::Tick => fill(&self.question.clocks, &(0..usize::MAX), &|step, _| step % 2 == 1),
        }
    }

    /// Tries each edit alone, and then keeps as many of the good ones as go together.
    fn attempt(&mut self, mut edits: Vec<Edit<'a>>) {
        edits.reverse();
        while self.may_go_on() {
            let useful = std::iter::from_fn(|| edits.pop()).filter(|edit| self.is_useful(edit));
            let (batch, mut lanes): (Vec<Edit>, _) = (useful.take(64).collect(), self.lanes());
            if batch.is_empty() {
                return;
            }
            batch.iter().enumerate().for_each(|(lane, edit)| self.apply(edit, &mut lanes, 1 << lane));
            let lengths = self.lengths(&lanes);
            let good: Vec<Edit> =
                batch.into_iter().zip(lengths).filter_map(|(edit, length)| length.map(|_| edit)).collect();
            if good.is_empty() {
                continue;
            }
            let mut lanes = self.lanes();
            good.iter().enumerate().for_each(|(lane, edit)| self.apply(edit, &mut lanes, !0 << lane));
            let lengths = self.lengths(&lanes);
            if let Some((lane, length)) = (0..good.len()).rev().find_map(|lane| Some((lane, lengths[lane]?)))
            {
                self.trace = lanes.trace(lane, length);
                edits.extend(good.into_iter().skip(lane + 2).rev());
            }
        }
    }
}
