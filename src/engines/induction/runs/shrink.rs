//! Makes a trace short and quiet, so that what is left of it is what causes the difference.
//!
//! Each lane of a simulation tries one edit. An edit stays if the trace still meets a target.

use std::ops::Range;

use super::question::{Question, Trace};
use super::stepper::{Stepper, spread};
use crate::control::Control;
use crate::tuning::Tuning;

/// A change that keeps the length of a trace.
#[derive(Clone)]
enum Edit<'a> {
    /// These registers power up at 0.
    Clear(Range<usize>),
    /// These ports are at rest during these steps.
    Rest(&'a [usize], Range<usize>),
    /// During these steps they have the values that they have at that one.
    Hold(&'a [usize], Range<usize>, usize),
    /// The trace goes cycle by cycle.
    Regulate,
}

struct Shrinker<'a> {
    question: &'a Question<'a>,
    targets: &'a [usize],
    stepper: Stepper,
    control: &'a Control,
    trace: Trace,
    /// Whether it goes cycle by cycle. It then stays so.
    is_regular: bool,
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
    let mut shrinker =
        Shrinker { question, targets, stepper, control, trace: Trace::default(), is_regular: false, budget };
    shrinker.take(trace);
    shrinker.attempt(vec![Edit::Regulate]);
    for _ in 0..Tuning::SHRINK_PASSES {
        let before = shrinker.trace.clone();
        shrinker.shorten();
        shrinker.quieten();
        if shrinker.trace == before || !shrinker.may_go_on() {
            break;
        }
    }
    (shrinker.trace, shrinker.stepper.ticks)
}

impl<'a> Shrinker<'a> {
    fn may_go_on(&self) -> bool {
        self.stepper.ticks < self.budget && !self.control.is_stopped()
    }

    fn lanes(&self) -> Lanes {
        let words = |bits: &Vec<bool>| bits.iter().map(|&bit| spread(bit)).collect();
        Lanes { power_up: words(&self.trace.power_up), steps: self.trace.steps.iter().map(words).collect() }
    }

    /// For each lane, after how many steps it first meets a target.
    fn lengths(&mut self, lanes: &mut Lanes) -> [Option<usize>; 64] {
        if self.is_regular {
            self.regulate(lanes, !0);
        }
        let mut lengths = [None; 64];
        self.stepper.power_up(lanes.power_up.clone());
        for words in &lanes.steps {
            self.stepper.step(self.question, words);
            self.stepper.ticks += words.len() as u64 / 4;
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
        while width >= cycle || (width == 1 && !self.is_regular) {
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
                let lengths = self.lengths(&mut lanes);
                match (0..64).filter_map(|lane| Some((lengths[lane]?, lane))).min() {
                    Some((length, lane)) => self.take(lanes.trace(lane, length)),
                    None => from += 64 * stride,
                }
            }
            width /= 2;
        }
    }

    /// Makes some lanes go cycle by cycle.
    fn regulate(&self, lanes: &mut Lanes, mask: u64) {
        let (question, steps) = (self.question, &mut lanes.steps);
        for step in (question.first..steps.len()).filter(|_| !question.clocks.is_empty()) {
            #[expect(clippy::needless_range_loop, reason = "it indexes several steps")]
            for place in 0..question.ports.len() {
                let value = match question.clocked_reset(place) {
                    _ if question.clocks.contains(&place) => spread(step % 2 == 1),
                    _ if step % 2 == 0 => continue,
                    Some(active) if step == question.first => spread(active),
                    Some(_) => steps[step - 1][place],
                    None => steps[(step + 1).min(steps.len() - 1)][place],
                };
                steps[step][place] ^= (steps[step][place] ^ value) & mask;
            }
        }
    }

    fn take(&mut self, trace: Trace) {
        self.trace = trace;
        let mut lanes = self.lanes();
        self.regulate(&mut lanes, !0);
        self.is_regular = lanes.trace(0, lanes.steps.len()) == self.trace;
    }

    /// Tries ever finer edits: whole buses for the whole run, and at last one bit for one cycle.
    fn quieten(&mut self) {
        let (question, registers) = (self.question, self.trace.power_up.len());
        let buses = || question.buses.iter().map(Vec::as_slice);
        let (first, all) = (question.first, 0..self.trace.steps.len());
        let mut edits = vec![Edit::Regulate, Edit::Clear(0..registers)];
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
        // Each stretch over which a bus keeps its value: as before it, at rest, or a bit at a time.
        let mut edits = Vec::new();
        for bus in buses() {
            let (mut start, steps) = (0, &self.trace.steps);
            for same in steps.chunk_by(|one, other| bus.iter().all(|&place| one[place] == other[place])) {
                let stretch = start..start + same.len();
                edits.extend(start.checked_sub(1).map(|before| Edit::Hold(bus, stretch.clone(), before)));
                edits.push(Edit::Rest(bus, stretch.clone()));
                edits.extend(
                    bus.rchunks(1).filter(|_| bus.len() > 1).map(|bit| Edit::Rest(bit, stretch.clone())),
                );
                start = stretch.end;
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

    /// Whether an edit makes the trace plainer: fewer changes, or as many and more bits at rest.
    fn is_useful(&self, edit: &Edit) -> bool {
        let Trace { power_up, steps } = &self.trace;
        let (ports, range, held) = match edit {
            Edit::Clear(registers) => return power_up[registers.clone()].contains(&true),
            Edit::Regulate => return !self.is_regular,
            Edit::Rest(ports, range) => (ports, range, None),
            Edit::Hold(_, _, at) if *at >= steps.len() => return false,
            Edit::Hold(ports, range, at) => (ports, range, Some(&steps[*at])),
        };
        let [before, after] = [false, true].map(|is_edited| {
            let (mut changes, mut active) = (0, 0);
            for &place in *ports {
                let rest = self.question.rest(place);
                let mut last = range
                    .start
                    .checked_sub(1)
                    .and_then(|step| steps.get(step))
                    .map_or(rest, |bits| bits[place]);
                for (step, bits) in steps.iter().enumerate().take(range.end + 1).skip(range.start) {
                    let is_new = is_edited && step < range.end;
                    let value = if is_new { held.map_or(rest, |bits| bits[place]) } else { bits[place] };
                    changes += usize::from(std::mem::replace(&mut last, value) != value);
                    active += usize::from(value != rest);
                }
            }
            (changes, active)
        });
        after < before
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
            Edit::Regulate => self.regulate(lanes, mask),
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
            let lengths = self.lengths(&mut lanes);
            let good: Vec<Edit> =
                batch.into_iter().zip(lengths).filter_map(|(edit, length)| length.map(|_| edit)).collect();
            if good.is_empty() {
                continue;
            }
            let mut lanes = self.lanes();
            good.iter().enumerate().for_each(|(lane, edit)| self.apply(edit, &mut lanes, !0 << lane));
            let lengths = self.lengths(&mut lanes);
            if let Some((lane, length)) = (0..good.len()).rev().find_map(|lane| Some((lane, lengths[lane]?)))
            {
                self.take(lanes.trace(lane, length));
                edits.extend(good.into_iter().skip(lane + 2).rev());
            }
        }
    }
}
