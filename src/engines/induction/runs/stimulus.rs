//! Random inputs for 64 runs. Uniform values rarely get a design anywhere, so each lane gives each bus
//! habits of its own: small, sparse or dense values, held for a short or a long time.

use eclor_check::machine::Role;
use fastrand::Rng;

use super::question::{Question, Trace};
use super::stepper::spread;
use crate::tuning::Tuning;

/// Each of these masks selects lanes.
#[derive(Clone, Default)]
struct Habits {
    /// Where the bus takes a new value always, and with a chance of 1/4, 1/16 and 1/128.
    changes: [u64; 4],
    /// Where a bit is 1 with a chance of 1/8, and where with 1/64.
    sparse: [u64; 2],
    /// Where only the lowest 0, 1, 2, 3 or 4 bits can be 1.
    narrow: [u64; 5],
    /// Where all that holds of 0 in place of 1.
    inverted: u64,
}

/// The same seed gives the same values again, so no run needs to be stored.
#[derive(Clone)]
pub struct Stimulus {
    seed: u64,
    random: Rng,
    habits: Vec<Habits>,
    /// Whether clocks and inputs change at any step, and not cycle by cycle.
    is_free: bool,
    pub power_up: Vec<u64>,
    words: Vec<u64>,
    step: usize,
}

/// A word whose bits are 1 with a chance of 2^-`halvings`.
fn chance(random: &mut Rng, halvings: u32) -> u64 {
    (0..halvings).fold(!0, |word, _| word & random.u64(..))
}

impl Habits {
    fn draw(random: &mut Rng, width: usize, role: Role) -> Habits {
        let mut habits = Habits::default();
        for lane in (0..64).map(|lane| 1u64 << lane) {
            let is_plain = lane < 1 << Tuning::UNIFORM_LANES;
            let (mut change, shape) = (random.usize(..8).saturating_sub(3), random.usize(..12));
            match role {
                Role::Reset(active) => {
                    change = 0;
                    habits.inverted |= spread(!active) & lane;
                    *if is_plain || shape > 1 { &mut habits.narrow[0] } else { &mut habits.sparse[1] } |=
                        lane;
                }
                Role::Clock => change = change.saturating_sub(2),
                _ if is_plain => change = 0,
                _ if width == 1 => {
                    change = if shape < 8 { change.saturating_sub(1) } else { change };
                    habits.inverted |= random.u64(..) & lane;
                    if shape < 6 {
                        habits.sparse[shape / 4] |= lane;
                    }
                }
                _ => {
                    habits.inverted |= chance(random, 2) & lane;
                    match shape {
                        0..5 => habits.narrow[shape] |= lane,
                        5..7 => habits.sparse[shape - 5] |= lane,
                        _ => {}
                    }
                }
            }
            if let Some(changes) = habits.changes.get_mut(change) {
                *changes |= lane;
            }
        }
        habits
    }

    /// Gives the bus new values in the lanes where it is their time, or in `all`.
    fn apply(&self, random: &mut Rng, bus: &[usize], words: &mut [u64], all: bool) {
        let (quarter, [always, often, seldom, rarely]) = (chance(random, 2), self.changes);
        let due = always | quarter & (often | chance(random, 2) & (seldom | rarely & chance(random, 3)));
        let (due, mut zero) = (due | spread(all), 0);
        for (bit, &place) in bus.iter().enumerate() {
            zero |= self.narrow.get(bit).unwrap_or(&0);
            let thinned = chance(random, 2) & (!self.sparse[1] | chance(random, 3));
            let value = random.u64(..) & (thinned | !(self.sparse[0] | self.sparse[1])) & !zero;
            words[place] ^= (words[place] ^ value ^ self.inverted) & due;
        }
    }
}

impl Stimulus {
    pub fn new(question: &Question, seed: u64, is_free: bool) -> Stimulus {
        let mut random = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let habits = groups(question).map(|bus| draw(question, &mut random, bus)).collect();
        // Lane 0 powers up with all registers at 0, and lane 1 with all at 1.
        let power_up = question.machine.registers.iter().map(|_| random.u64(..) & !3 | 2).collect();
        Stimulus { seed, random, habits, is_free, power_up, words: vec![0; question.ports.len()], step: 0 }
    }

    /// A word for each port at the next step.
    pub fn next(&mut self, question: &Question) -> &[u64] {
        let Stimulus { seed, random, habits, is_free, words, step, .. } = self;
        let is_new_phase = *seed % 2 == 1 && step.div_ceil(2) % Tuning::PHASE_CYCLES == 0 && *step > 0;
        for (habits, bus) in habits.iter_mut().zip(groups(question)) {
            match question.clocked_reset(bus[0]).filter(|_| !*is_free) {
                Some(active) if *step <= question.reset_steps => words[bus[0]] = spread(active),
                Some(_) if *step % 2 == 1 => {}
                None if !*is_free && !question.starts_cycle(*step) => {}
                _ => {
                    let is_new = is_new_phase && random.usize(..4) == 0;
                    if is_new {
                        *habits = draw(question, random, bus);
                    }
                    habits.apply(random, bus, words, *step == 0 || is_new);
                }
            }
        }
        if !*is_free || *step < question.reset_steps {
            question.clocks.iter().for_each(|&clock| words[clock] = spread(*step % 2 == 1));
        }
        *step += 1;
        words
    }

    /// Goes on from a run of so many steps, whose ports have these values at its end.
    pub fn after(self, step: usize, ports: &[bool]) -> Stimulus {
        Stimulus { step, words: ports.iter().map(|&bit| spread(bit)).collect(), ..self }
    }

    /// Adds the next steps of one lane to `trace`, until that has `steps`.
    pub fn extend(mut self, question: &Question, trace: &mut Trace, lane: u32, steps: usize) {
        let bits = |words: &[u64]| words.iter().map(|word| word >> lane & 1 == 1).collect();
        if self.step == 0 {
            trace.power_up = bits(&self.power_up);
        }
        trace.steps.extend((self.step..steps).map(|_| bits(self.next(question))));
    }

    /// The first `steps` of one lane.
    pub fn trace(&self, question: &Question, lane: u32, steps: usize) -> Trace {
        let mut trace = Trace::default();
        Stimulus::new(question, self.seed, self.is_free).extend(question, &mut trace, lane, steps);
        trace
    }
}

/// The buses, and then each clock alone.
fn groups<'a>(question: &'a Question) -> impl Iterator<Item = &'a [usize]> {
    question.buses.iter().map(Vec::as_slice).chain(question.clocks.chunks(1))
}

fn draw(question: &Question, random: &mut Rng, bus: &[usize]) -> Habits {
    Habits::draw(random, bus.len(), question.machine.roles[question.ports[bus[0]]])
}
