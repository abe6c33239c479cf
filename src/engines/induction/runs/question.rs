//! What a search for runs is after, and where each input of a step gets its value.
//!
//! This mirrors the kernel's rule *simulate*, so that what a search finds, the kernel confirms.

use eclor_check::format::{Purpose, Runs};
use eclor_check::kernel::runs::reset_steps;
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::{Miter, Side};
use rustc_hash::FxHashMap;

use super::super::claim::Claim;
use crate::aig::graph::{Gate, gates_of};

/// Something to be seen on a run: it is met where both literals of either pair are surely true.
pub type Target = [[Lit; 2]; 2];

/// Where an input of one side gets its value at one step.
#[derive(Clone, Copy)]
pub enum Source {
    Constant(bool),
    Unknown,
    /// From this signal at the step before.
    Before(Lit),
    /// From the run's power-up value for this register.
    PowerUp(usize),
    /// From the run's value for the port at this place of [`Question::ports`].
    Port(usize),
}

/// One run from power-up.
#[derive(Clone, Default, PartialEq)]
pub struct Trace {
    /// A value for each register of the machine.
    pub power_up: Vec<bool>,
    /// For each step, a value for each of [`Question::ports`].
    pub steps: Vec<Vec<bool>>,
}

pub struct Question<'a> {
    pub miter: &'a Miter,
    pub machine: &'a Machine,
    purpose: Purpose,
    pub targets: Vec<Target>,
    /// How many steps the reset takes.
    pub reset_steps: usize,
    /// The first step at which a target counts, and the step after the last.
    pub first: usize,
    pub end: usize,
    /// The inputs of the miter to which a run gives values.
    pub ports: Vec<usize>,
    places: Vec<usize>,
    /// The places in `ports` of each bus, from its lowest bit. A clock is in none.
    pub buses: Vec<Vec<usize>>,
    pub clocks: Vec<usize>,
}

/// The inputs and the gates that some targets read, over any number of steps.
pub struct Cone {
    pub inputs: Vec<Var>,
    pub gates: Vec<Gate>,
}

impl<'a> Question<'a> {
    pub fn new(claim: Claim<'a>, purpose: Purpose, targets: Vec<Target>) -> Question<'a> {
        let Claim { miter, machine, inputs, .. } = claim;
        let is_port = |&input: &usize| match machine.roles[input] {
            Role::Shared | Role::Clock | Role::Reset(_) => true,
            Role::Unknown => purpose == Purpose::Resets && inputs[input].signals[0].is_some(),
            _ => false,
        };
        let ports: Vec<usize> = (0..miter.inputs()).filter(is_port).collect();
        let mut places = vec![usize::MAX; miter.inputs()];
        ports.iter().enumerate().for_each(|(place, &input)| places[input] = place);
        let (clocks, others): (Vec<usize>, Vec<usize>) =
            (0..ports.len()).partition(|&place| machine.roles[ports[place]] == Role::Clock);
        let buses = buses(others.into_iter().map(|place| {
            let input = ports[place];
            (place, Some(&*inputs[input].name).filter(|_| machine.roles[input] == Role::Shared))
        }));
        let reset_steps = reset_steps(machine, &purpose);
        let (first, end) = if purpose == Purpose::Resets {
            (machine.start, machine.start + 1)
        } else {
            (reset_steps, usize::MAX)
        };
        Question { miter, machine, purpose, targets, reset_steps, first, end, ports, places, buses, clocks }
    }

    pub fn source(&self, var: Var, step: usize) -> Source {
        let input = self.miter.input_index(var).expect("a cone lists inputs");
        let is_given = match self.purpose {
            Purpose::Resets => true,
            Purpose::Known => !self.machine.ignore_unknown,
            Purpose::Different(_) => false,
        };
        let (role, is_hidden) =
            (self.machine.roles[input], !is_given && self.miter.side(var) == Side::Golden);
        let is_in_reset = step < self.reset_steps;
        match (role.in_reset(step).filter(|_| is_in_reset), role) {
            (Some(value), _) => Source::Constant(value),
            (_, Role::State { next, .. }) if step > 0 => Source::Before(next),
            (_, Role::State { register, .. }) => match self.machine.registers[register].initial {
                Some(value) => Source::Constant(value),
                None if is_hidden => Source::Unknown,
                None => Source::PowerUp(register),
            },
            _ if self.places[input] == usize::MAX || (is_in_reset && is_hidden) => Source::Unknown,
            _ => Source::Port(self.places[input]),
        }
    }

    pub fn cone(&self, targets: &[usize]) -> Cone {
        let mut is_in = vec![false; self.miter.variables()];
        let mut waiting: Vec<Lit> =
            targets.iter().flat_map(|&target| self.targets[target].concat()).collect();
        while let Some(var) = waiting.pop().map(Lit::var) {
            if !std::mem::replace(&mut is_in[var.index()], true) {
                waiting.extend(self.miter.fanins(var).into_iter().flatten());
                if let Some(Role::State { next, .. }) =
                    self.miter.input_index(var).map(|i| self.machine.roles[i])
                {
                    waiting.push(next);
                }
            }
        }
        Cone {
            inputs: (1..self.miter.first_gate() as u32).map(Var).filter(|var| is_in[var.index()]).collect(),
            gates: gates_of(self.miter).filter(|gate| is_in[gate.var.index()]).collect(),
        }
    }

    /// How many steps a cycle has. With clocks it starts at an odd step, where they all rise.
    pub fn cycle(&self) -> usize {
        if self.clocks.is_empty() { 1 } else { 2 }
    }

    /// Whether a run that goes cycle by cycle may change its inputs at `step`.
    pub fn starts_cycle(&self, step: usize) -> bool {
        self.clocks.is_empty() || step % 2 == 1 || step == 0 || step == self.reset_steps
    }

    /// The active value of a port that is a reset, if there are clocks. In a run that goes cycle by
    /// cycle it changes as they fall, so that a simulator sees no race with their rise.
    pub fn clocked_reset(&self, place: usize) -> Option<bool> {
        match self.machine.roles[self.ports[place]] {
            Role::Reset(active) if !self.clocks.is_empty() => Some(active),
            _ => None,
        }
    }

    /// The value of a port at rest: 0, unless that would be a reset.
    pub fn rest(&self, place: usize) -> bool {
        self.machine.roles[self.ports[place]] == Role::Reset(false)
    }

    /// Up to 64 traces as runs of the kernel. A short one goes on with every port at 0.
    pub fn runs(&self, traces: &[Trace], purpose: Purpose) -> Runs {
        let length = traces.iter().map(|trace| trace.steps.len()).max().unwrap_or(0);
        let mut power_up = vec![0; self.machine.registers.len()];
        let mut steps = vec![vec![0; self.ports.last().map_or(0, |last| last + 1)]; length];
        for (lane, trace) in traces.iter().enumerate() {
            power_up.iter_mut().zip(&trace.power_up).for_each(|(word, &bit)| *word |= u64::from(bit) << lane);
            for (words, bits) in steps.iter_mut().zip(&trace.steps) {
                self.ports.iter().zip(bits).for_each(|(&input, &bit)| words[input] |= u64::from(bit) << lane);
            }
        }
        for words in steps.iter_mut().chain([&mut power_up]) {
            words.truncate(words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1));
        }
        Runs { purpose, power_up, steps }
    }
}

/// Gathers ports such as `a[0]` and `a[1]`. This only shapes random values, so no verdict rests on it.
fn buses<'a>(ports: impl Iterator<Item = (usize, Option<&'a str>)>) -> Vec<Vec<usize>> {
    let (mut buses, mut numbers) = (Vec::<Vec<(i64, usize)>>::new(), FxHashMap::default());
    for (place, name) in ports {
        let split = name.and_then(|name| name.strip_suffix(']')?.rsplit_once('['));
        let bit = split.and_then(|(bus, index)| Some((bus, index.parse().ok()?)));
        let number = bit.map_or(buses.len(), |(bus, _)| *numbers.entry(bus).or_insert(buses.len()));
        buses.resize(buses.len().max(number + 1), Vec::new());
        buses[number].push((bit.map_or(0, |bit| bit.1), place));
    }
    buses.iter_mut().for_each(|bus| bus.sort_unstable());
    buses.into_iter().map(|bus| bus.into_iter().map(|bit| bit.1).collect()).collect()
}
