//! Gives each of the golden circuit's choices a signal of the revised one, so that the outputs agree on some
//! random runs and on every run that PDR has found.

use eclor_check::format::{Invariant, Runs, View};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::Role;
use eclor_check::miter::Side;
use fastrand::Rng;

use super::super::claim::Claim;
use crate::aig::graph::{Gate, gates_of};
use crate::aig::simulate::{evaluate, value_of};
use crate::tuning::Tuning;

/// 64 random runs, and 64 of which those that were found take the first lanes.
type Words = [u64; 2];

#[derive(Clone, Copy, PartialEq)]
enum Choice {
    /// The value after reset of this register.
    Start(usize),
    /// The value of the `x` that is this input.
    Unknown(usize),
}

pub struct Chooser<'a> {
    claim: Claim<'a>,
    points: Vec<[Lit; 2]>,
    gates: [Vec<Gate>; 2],
    choices: Vec<Choice>,
    /// For each choice its signal, and for each input of the miter the choice that sets it.
    signals: Vec<Lit>,
    setters: Vec<Option<usize>>,
    power_up: Vec<Words>,
    /// For each step, the inputs of the miter.
    inputs: Vec<Vec<Words>>,
    /// For each step, the variables of the miter. The revised ones do not depend on the choices.
    values: Vec<Vec<Words>>,
    found: usize,
    random: Rng,
}

impl<'a> Chooser<'a> {
    pub fn new(claim: Claim<'a>, wanted: &[bool], is_undecided: &[bool]) -> Chooser<'a> {
        let Claim { miter, machine, .. } = claim;
        let (mut choices, mut random) = (Vec::new(), Rng::with_seed(0));
        let setter = |(input, role): (usize, &Role)| {
            let choice = match *role {
                _ if machine.ignore_unknown => return None,
                Role::State { register, .. } if is_undecided.get(register) == Some(&true) => {
                    Choice::Start(register)
                }
                Role::Unknown if input < machine.golden_inputs => Choice::Unknown(input),
                _ => return None,
            };
            choices.extend((choices.last() != Some(&choice)).then_some(choice));
            Some(choices.len() - 1)
        };
        let setters = machine.roles.iter().enumerate().map(setter).collect();
        let power_up = machine.registers.iter().map(|register| match register.initial {
            Some(value) => [u64::from(value).wrapping_neg(); 2],
            None => [random.u64(..), random.u64(..)],
        });
        Chooser {
            claim,
            points: miter
                .points()
                .iter()
                .zip(wanted)
                .filter_map(|(&point, &wanted)| wanted.then_some(point))
                .collect(),
            gates: Side::BOTH
                .map(|side| gates_of(miter).filter(|gate| miter.side(gate.var) == side).collect()),
            signals: vec![Lit::FALSE; choices.len()],
            choices,
            setters,
            power_up: power_up.collect(),
            inputs: Vec::new(),
            values: Vec::new(),
            found: 0,
            random,
        }
    }

    pub fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    /// Choices that fit these runs too, as an invariant with no relation. It spends of the ticks `left`.
    pub fn fit(&mut self, runs: &[Runs], left: &mut u64) -> Option<Invariant> {
        if self.has_choices() {
            self.climb(runs, left)?;
        }
        let (miter, mut invariant) = (self.claim.miter, Invariant::default());
        for (&choice, signal) in self.choices.iter().zip(self.signals.iter().map(|&lit| View::Value.of(lit)))
        {
            match choice {
                Choice::Start(register) => invariant.starts.push((register as u32, signal)),
                Choice::Unknown(input) => invariant.unknowns.push((miter.input(Side::Golden, input), signal)),
            }
        }
        Some(invariant)
    }

    /// Gives one choice after another its best signal. Where that gains nothing, some get random ones.
    fn climb(&mut self, runs: &[Runs], left: &mut u64) -> Option<()> {
        let Claim { miter, machine, control, .. } = self.claim;
        let is_read = |input: &usize| self.claim.inputs[*input].signals[1].is_some();
        let inputs = (0..miter.inputs()).filter(is_read).map(|input| miter.input(Side::Revised, input));
        let vars = [Var::CONSTANT].into_iter().chain(inputs).chain(self.gates[1].iter().map(|gate| gate.var));
        let candidates: Vec<Lit> = vars.flat_map(|var| [var.lit(), !var.lit()]).collect();
        let steps = runs
            .iter()
            .map(|runs| runs.steps.len())
            .fold(machine.compared + Tuning::CHOICE_STEPS, usize::max);
        let cost = (steps.max(self.inputs.len()) * (miter.inputs() + self.gates[0].len())) as u64
            / Tuning::GATES_PER_TICK;
        let round = (cost + 1).saturating_mul((candidates.len() * self.choices.len()) as u64);
        left.checked_sub(round).filter(|_| self.found + runs.len() <= 64)?;
        self.add(runs, steps);
        let (mut least, mut setbacks) = (self.misses(u32::MAX), 0);
        while least > 0 {
            *left = left
                .checked_sub(round)
                .filter(|_| setbacks <= Tuning::CHOICE_SETBACKS && !control.is_stopped())?;
            control.charge(round);
            let before = least;
            for choice in 0..self.choices.len() {
                for &candidate in &candidates {
                    let old = std::mem::replace(&mut self.signals[choice], candidate);
                    match self.misses(least) {
                        fewer if fewer < least => least = fewer,
                        _ => self.signals[choice] = old,
                    }
                }
            }
            if least == before {
                let changed =
                    self.signals.iter_mut().map(|signal| (signal, self.random.usize(..2 * candidates.len())));
                changed.for_each(|(signal, pick)| *signal = candidates.get(pick).copied().unwrap_or(*signal));
                (least, setbacks) = (self.misses(u32::MAX), setbacks + 1);
            }
        }
        Some(())
    }

    /// Makes all runs so long, puts these in, and simulates the revised circuit.
    fn add(&mut self, runs: &[Runs], steps: usize) {
        let Claim { miter, machine, .. } = self.claim;
        for step in self.inputs.len()..steps {
            let mut word = |role: Role| match (role.in_reset(step).filter(|_| step < machine.compared), role)
            {
                (Some(value), _) => u64::from(value).wrapping_neg(),
                (None, Role::Reset(active)) => {
                    (0..3).fold(!0, |rare, _| rare & self.random.u64(..)) ^ u64::from(!active).wrapping_neg()
                }
                _ => self.random.u64(..),
            };
            let words = machine.roles.iter().map(|&role| [word(role), word(role)]).collect();
            self.inputs.push(words);
        }
        for Runs { power_up, steps, .. } in runs {
            for (own, given) in
                [(&mut self.power_up, power_up)].into_iter().chain(self.inputs.iter_mut().zip(steps))
            {
                own.iter_mut()
                    .zip(given)
                    .for_each(|(own, bit)| own[1] = own[1] & !(1 << self.found) | bit << self.found);
            }
            self.found += 1;
        }
        self.values = vec![vec![[0; 2]; miter.variables()]; self.inputs.len()];
        (0..self.inputs.len()).for_each(|step| self.simulate(Side::Revised, step));
    }

    fn simulate(&mut self, side: Side, step: usize) {
        let Claim { miter, machine, .. } = self.claim;
        for (input, &role) in machine.roles.iter().enumerate() {
            let is_chosen = match role {
                Role::State { .. } => step == machine.start,
                _ => step >= machine.start,
            };
            let words = match (self.setters[input].filter(|_| is_chosen && side == Side::Golden), role) {
                (Some(choice), _) => value_of(&self.values[step], self.signals[choice]),
                (None, Role::State { register, .. }) if step == 0 => self.power_up[register],
                (None, Role::State { next, .. }) => value_of(&self.values[step - 1], next),
                _ => self.inputs[step][input],
            };
            self.values[step][miter.input(side, input).index()] = words;
        }
        evaluate(&mut self.values[step], self.gates[side as usize].iter().copied());
    }

    /// How often an output differs under the present choices. It stops counting at `most`.
    fn misses(&mut self, most: u32) -> u32 {
        let mut misses = 0u32;
        for step in 0..self.inputs.len() {
            if misses >= most {
                break;
            }
            self.simulate(Side::Golden, step);
            // The checker compares the outputs at the start too.
            for signals in self.points.iter().filter(|_| step >= self.claim.machine.start) {
                let [golden, revised] = signals.map(|lit| value_of(&self.values[step], lit));
                misses = misses.saturating_add(
                    (golden[0] ^ revised[0]).count_ones() + (golden[1] ^ revised[1]).count_ones(),
                );
            }
        }
        misses
    }
}
