//! Makes samples: by runs from power-up, and by steps from states in which all candidates hold.

use eclor_check::format::{Purpose, View};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::Role;
use fastrand::Rng;

use super::candidates::{Candidates, Fact, Formula, Sample};
use super::claim::Claim;
use super::correct::Corrector;
use super::partings::{Parting, Partings};
use super::runs::{Question, Stimulus};
use super::stepper::{Inputs, Stepper, state_bits};
use crate::aig::bits::Bits;
use crate::aig::ternary::Ternary;
use crate::tuning::Tuning;

/// A guess at how the registers that the reset does not decide go together.
#[derive(Clone, Copy, Debug)]
pub enum PowerUp {
    /// All are 0 in some runs, and all are 1 in the others.
    Alike,
    Zeros,
    /// As `Alike`, but each revised register is the opposite with a chance of so many in 4.
    Inverted(u32),
}

/// The inputs of the miter at two steps in a row. The state of the second is not read.
#[derive(Clone)]
pub struct Pattern(pub [Vec<Bits>; 2]);

pub struct Explorer<'a> {
    claim: Claim<'a>,
    plain: Stepper,
    random: Rng,
    /// The latest single pattern that has refuted a candidate.
    fruitful: Option<[Vec<bool>; 2]>,
    /// How many of the samples, from the first, are of runs from power-up.
    reached: usize,
    /// Where the runs from power-up have got to.
    running: Inputs,
    /// Where a state after which the circuits part is to wait, if it is not to refute at once.
    pub partings: Option<Partings<'a>>,
    pub ticks: u64,
}

impl<'a> Explorer<'a> {
    pub fn new(claim: Claim<'a>, unknowns: &[(Var, Lit)], seed: u64) -> Option<Explorer<'a>> {
        let plain = Stepper::plain(claim, unknowns)?;
        Some(Explorer {
            claim,
            plain,
            random: Rng::with_seed(seed),
            fruitful: None,
            reached: 0,
            running: Vec::new(),
            partings: None,
            ticks: 0,
        })
    }

    /// Goes on with other choices for `x`, unless they rest on each other without an invariant.
    pub fn choose(&mut self, unknowns: &[(Var, Lit)]) {
        if let Some(plain) = Stepper::plain(self.claim, unknowns) {
            self.plain = plain;
        }
    }

    /// A word whose bits are 1 with a chance of 2^-`halvings`.
    fn rare(&mut self, halvings: usize) -> u64 {
        (0..halvings).fold(!0, |word, _| word & self.random.u64(..))
    }

    fn bits(&mut self, mut word: impl FnMut(&mut Self, usize) -> u64) -> Bits {
        Bits(std::array::from_fn(|index| word(self, index)))
    }

    /// The next value of an input that is no state. Some words favour 0, 1 or the last value.
    fn input(&mut self, role: Role, last: Bits) -> Bits {
        self.bits(|this, word| match (role, word) {
            (Role::Clock, 0..6) => !last.0[word],
            (Role::Clock, _) => last.0[word] ^ !this.rare(2),
            (Role::Reset(active), _) => this.rare(4 + word) ^ u64::from(!active).wrapping_neg(),
            (Role::Shared, 2) => this.rare(3),
            (Role::Shared, 3) => !this.rare(3),
            (Role::Shared, 4 | 5) => last.0[word] ^ this.rare(word),
            _ => this.rare(1),
        })
    }

    /// Moves `inputs` on to the step after the one just simulated.
    fn advance(&mut self, inputs: &mut Inputs) {
        self.plain.carry(self.claim.machine, inputs);
        for (&role, input) in self.claim.machine.roles.iter().zip(inputs) {
            if !matches!(role, Role::State { .. }) {
                *input = [self.input(role, input[0]), !Bits::ZERO];
            }
        }
    }

    /// States of random runs, from the start on.
    pub fn runs(&mut self, guess: PowerUp, steps: usize) -> Vec<Sample> {
        let machine = self.claim.machine;
        let mut inputs: Inputs =
            machine.roles.iter().map(|_| [self.bits(|this, _| this.rare(1)), !Bits::ZERO]).collect();
        let power_up = machine.registers.iter().enumerate().map(|(index, register)| {
            let half = Bits([0xaaaa_aaaa_aaaa_aaaa; Bits::LEN / 64]);
            match (register.initial, guess) {
                (Some(value), _) => [Bits::all(value), !Bits::ZERO],
                (None, PowerUp::Zeros) => [Bits::ZERO; 2],
                (None, PowerUp::Inverted(chance)) if index >= machine.golden_registers => {
                    [half ^ (self.random.u32(..4) < chance), Bits::ZERO]
                }
                (None, _) => [half, Bits::ZERO],
            }
        });
        let power_up: Inputs = power_up.collect();
        state_bits(machine).for_each(|(input, register, _)| inputs[input] = power_up[register]);
        let (mut samples, stride) = (Vec::new(), (steps / Tuning::RUN_SAMPLES) | 1);
        for step in 0..machine.start + steps {
            for (role, input) in machine.roles.iter().zip(&mut inputs).filter(|_| step < machine.compared) {
                match (role.in_reset(step), role) {
                    (Some(value), _) => input[0] = Bits::all(value),
                    (None, Role::Shared) => input[1] = Bits::ZERO,
                    _ => {}
                }
            }
            self.ticks += self.plain.run(&inputs);
            if step.checked_sub(machine.start).is_some_and(|since| since % stride == 0) {
                samples.extend(self.plain.samples(machine));
            }
            self.advance(&mut inputs);
        }
        (self.running, self.reached) = (inputs, samples.len());
        samples
    }

    /// Goes on with those runs, on inputs that get further, until they have refuted nothing for `patience` steps.
    pub fn run_on(&mut self, candidates: &mut Candidates, patience: usize) {
        let (mut inputs, mut quiet) = (std::mem::take(&mut self.running), 0);
        let question = Question::new(self.claim, Purpose::Different(Vec::new()), Vec::new());
        let mut stimuli: Vec<Stimulus> =
            (1..Bits::LEN / 64).map(|_| Stimulus::new(&question, self.random.u64(..), false)).collect();
        for step in 0..8 * patience {
            for (word, stimulus) in stimuli.iter_mut().enumerate() {
                question
                    .ports
                    .iter()
                    .zip(stimulus.next(&question))
                    .for_each(|(&port, &value)| inputs[port][0].0[word] = value);
            }
            self.ticks += self.plain.run(&inputs);
            let samples = if step % 2 == 1 { self.plain.samples(self.claim.machine) } else { Vec::new() };
            samples.into_iter().for_each(|sample| _ = candidates.refine(sample));
            quiet = if step % 64 == 63 && candidates.settle() { 0 } else { quiet + 1 };
            self.advance(&mut inputs);
            if quiet > patience || candidates.is_full() || self.claim.control.is_stopped() {
                break;
            }
        }
        candidates.settle();
    }

    /// Random states, and states near those that have been seen or have been fruitful.
    pub fn pattern(&mut self, candidates: &mut Candidates) -> Pattern {
        let machine = self.claim.machine;
        let mut is_freed = vec![false; machine.registers.len()];
        std::mem::take(&mut candidates.freed).into_iter().for_each(|register| is_freed[register] = true);
        let samples = candidates.samples();
        let recent = samples.len().saturating_sub(Tuning::RECENT_SAMPLES);
        let seen: [&Sample; 8] =
            std::array::from_fn(|word| &samples[self.random.usize([0, recent][word % 2]..samples.len())]);
        let state = (0..is_freed.len()).map(|register| {
            let ones: u32 = seen.iter().step_by(2).map(|sample| sample.values[register].count_ones()).sum();
            let usual = if ones < 32 { Some(0) } else { (ones > 224).then_some(u64::MAX) };
            self.bits(|this, word| match (word, usual) {
                (0, _) | (1 | 3, None) => this.rare(1),
                (1 | 3, Some(usual)) => usual ^ this.rare(3 + word / 2 * 2),
                (2, _) => !this.rare(5),
                _ => seen[word].values[register] ^ this.rare(if is_freed[register] { 1 } else { word - 1 }),
            })
        });
        let mut state: Vec<Bits> = state.collect();
        (0..5).for_each(|word| {
            candidates.draw_codes(&mut self.random, |register, value| state[register].0[word] = value)
        });
        if !candidates.unreachable.is_empty() {
            let reached: [&Sample; 8] = std::array::from_fn(|_| &samples[self.random.usize(..self.reached)]);
            let usual = (0..state.len()).map(|register| Bits(reached.map(|sample| sample.values[register])));
            candidates.avoid_unreachable(&mut state, &Vec::from_iter(usual), &mut self.random);
        }
        let mut pattern = Pattern(Default::default());
        for (input, &role) in machine.roles.iter().enumerate() {
            let mut first = match role {
                Role::State { register, .. } => state[register],
                Role::Clock => self.bits(|this, _| this.rare(2)),
                _ => self.bits(|this, _| this.rare(1)),
            };
            first = if let Role::Reset(_) = role { self.input(role, first) } else { first };
            let mut second = if let Role::State { .. } = role { first } else { self.input(role, first) };
            if let Some(fruitful) = &self.fruitful {
                let values = fruitful.each_ref().map(|step| u64::from(step[input]).wrapping_neg());
                let is_freed = matches!(role, Role::State { register, .. } if is_freed[register]);
                first.0[7] = values[0] ^ if is_freed { self.rare(1) } else { self.rare(4) & !0xffff_ffff };
                second.0[7] = values[1];
            }
            pattern.0[0].push(first);
            pattern.0[1].push(second);
        }
        pattern
    }

    /// Makes the states of a pattern satisfy the formula, and refines the candidates by the states that
    /// follow them. If it `is_careful`, all clocks rise, and a state after which the circuits part
    /// only corrects definitions.
    pub fn follow(
        &mut self,
        pattern: &Pattern,
        related: &mut Stepper,
        formula: &Formula,
        candidates: &mut Candidates,
        is_careful: bool,
    ) {
        let machine = self.claim.machine;
        let mut inputs: Inputs = pattern.0[0].iter().map(|&value| [value, !Bits::ZERO]).collect();
        let clocks =
            || (0..machine.roles.len()).filter(|&input| is_careful && machine.roles[input] == Role::Clock);
        clocks().for_each(|clock| inputs[clock][0] = Bits::ZERO);
        self.ticks += related.run(&inputs);
        let values: Vec<Bits> =
            machine.registers.iter().map(|register| related.get(View::Value, register.value)).collect();
        state_bits(machine).for_each(|(input, register, _)| inputs[input][0] = values[register]);
        let known = candidates.doubts().known(&values);
        state_bits(machine).for_each(|(input, register, _)| inputs[input][1] = known[register]);
        self.ticks += self.plain.run(&inputs);
        // A clear or an open latch may overrule a relation, and a constraint may be false.
        let mut valid = !Bits::ZERO;
        for (&(var, _), fact) in formula.invariant.relations.iter().zip(&formula.facts) {
            valid = match *fact {
                Fact::Register(register) => {
                    valid & !(values[register] ^ self.plain.get(View::Value, var.lit()))
                }
                Fact::Seen(_) | Fact::Code(_) | Fact::Clause(_) | Fact::Excluded => {
                    valid & related.get(View::Own, var.lit())
                }
                Fact::Gate(_) | Fact::NeverKnown(_) => valid,
            };
        }
        if is_careful {
            let mut corrector =
                Corrector { claim: self.claim, plain: &mut self.plain, related, formula, ticks: 0 };
            valid = valid & !corrector.correct(&inputs, valid, candidates, self.random.u64(..));
            self.ticks += corrector.ticks + self.plain.run(&inputs);
        }
        let first = self.partings.is_some().then(|| inputs.clone());
        for step in 0..Tuning::FOLLOWED_STEPS {
            self.advance(&mut inputs);
            for (input, role) in machine.roles.iter().enumerate().filter(|_| step == 0) {
                if !matches!(role, Role::State { .. }) {
                    inputs[input][0] = pattern.0[1][input];
                }
            }
            clocks().filter(|_| step == 0).for_each(|clock| inputs[clock][0] = !Bits::ZERO);
            self.ticks += self.plain.run(&inputs);
            for (word, sample) in self.plain.samples(machine).into_iter().enumerate() {
                if let (Some(partings), Some(first)) = (&mut self.partings, &first) {
                    let parted =
                        candidates.parted(&sample).iter().fold(0, |all, one| all | one.1) & valid.0[word];
                    valid.0[word] &= !parted;
                    if parted != 0 && step == 0 {
                        let lane = |&[value, known]: &[Bits; 2]| Ternary {
                            zeros: !value.0[word] & known.0[word],
                            ones: value.0[word] & known.0[word],
                        };
                        partings.waiting.push(Parting {
                            inputs: [first, &inputs].map(|inputs| inputs.iter().map(lane).collect()),
                            sample: Sample::new(sample.values.clone(), sample.known.clone()),
                            valid: parted,
                        });
                    }
                }
                let lanes = candidates.refine_where(sample, valid.0[word]);
                if lanes != 0 && step == 0 {
                    let lane = 64 * word + lanes.trailing_zeros() as usize;
                    let mut fruitful = pattern
                        .0
                        .each_ref()
                        .map(|step| step.iter().map(|bits| bits.get(lane)).collect::<Vec<_>>());
                    state_bits(machine)
                        .for_each(|(input, register, _)| fruitful[0][input] = values[register].get(lane));
                    self.fruitful = Some(fruitful);
                }
            }
        }
    }
}
