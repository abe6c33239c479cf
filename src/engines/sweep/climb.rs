//! Looks for inputs that make a wide AND true, by simulation that climbs towards them.
//!
//! Each step simulates 256 neighbours of the current inputs and moves to the one on which most of
//! the AND's operands hold. Deep in arithmetic this is far quicker than a solver, and when it fails
//! it has shown nothing.

use eclor_check::logic::{Lit, Var};
use fastrand::Rng;

use super::graph::Graph;
use crate::aig::patterns::InputCube;
use crate::aig::simulate::{Gate, evaluate_all};
use crate::tuning::Tuning;

type Lanes = [u64; Tuning::CLIMB_WORDS];

/// The cone of one goal, numbered from 1: first its inputs, and then its gates.
pub struct Climber {
    numbers: Vec<u32>,
    vars: Vec<Var>,
    pub ticks: u64,
}

impl Climber {
    pub fn new(variables: usize) -> Climber {
        Climber { numbers: vec![0; variables], vars: Vec::new(), ticks: 0 }
    }

    pub fn satisfy(&mut self, graph: Graph, goal: Lit, budget: u64) -> Option<InputCube> {
        let operands = operands(graph, goal);
        if operands.len() < Tuning::CLIMB_MIN_OPERANDS || !self.number_cone(graph, &operands, budget as usize)
        {
            return None;
        }
        let renumber = |lit: Lit| Var(self.numbers[lit.var().index()]).lit() ^ lit.is_negated();
        let inputs: Vec<usize> = self.vars.iter().map_while(|&var| graph.miter.input_index(var)).collect();
        let gate = |&var: &Var| {
            Some(Gate { var: renumber(var.lit()).var(), operands: graph.operands(var)?.map(renumber) })
        };
        let gates: Vec<Gate> = self.vars.iter().filter_map(gate).collect();
        let operands: Vec<Lit> = operands.into_iter().map(renumber).collect();

        let mut rng = Rng::with_seed(budget ^ u64::from(goal.0));
        let mut values = vec![[0; Tuning::CLIMB_WORDS]; self.vars.len() + 1];
        let step_ticks = (gates.len() + 8 * inputs.len()) as u64 / Tuning::CLIMBED_PER_TICK + 16;
        let (mut current, mut best, mut idle) = (vec![false; inputs.len()], 0, Tuning::CLIMB_PATIENCE);
        for _ in 0..budget / step_ticks {
            self.ticks += step_ticks;
            if idle >= Tuning::CLIMB_PATIENCE {
                current.iter_mut().for_each(|value| *value = rng.bool());
                (best, idle) = (0, 0);
            }
            scatter(&mut rng, &current, &mut values[1..=inputs.len()]);
            evaluate_all(&mut values, &gates);
            let (score, lane) = best_lane(&values, &operands, rng.u32(..));
            idle = if score > best { 0 } else { idle + 1 };
            if score + usize::from(idle % 8 == 7) >= best {
                best = best.max(score);
                current
                    .iter_mut()
                    .zip(&values[1..])
                    .for_each(|(value, lanes)| *value = lanes[lane / 64] >> (lane % 64) & 1 == 1);
            }
            if score == operands.len() {
                return Some(inputs.iter().map(|&input| input as u32).zip(current).collect());
            }
        }
        None
    }

    /// Returns false if the cone has more than `most` signals.
    fn number_cone(&mut self, graph: Graph, roots: &[Lit], most: usize) -> bool {
        self.vars.drain(..).for_each(|var| self.numbers[var.index()] = 0);
        let mut waiting = roots.to_vec();
        while let Some(var) = waiting.pop().map(Lit::var).filter(|_| self.vars.len() <= most) {
            if var != Var::CONSTANT && std::mem::replace(&mut self.numbers[var.index()], 1) == 0 {
                self.vars.push(var);
                waiting.extend(graph.operands(var).into_iter().flatten());
            }
        }
        self.ticks += self.vars.len() as u64 / 2;
        self.vars.sort_by_cached_key(|&var| graph.pass.position(var));
        self.vars.iter().zip(1..).for_each(|(var, number)| self.numbers[var.index()] = number);
        self.vars.len() <= most
    }
}

/// The literals whose conjunction `goal` is.
fn operands(graph: Graph, goal: Lit) -> Vec<Lit> {
    let (mut lits, mut next) = (vec![goal], 0);
    while next < lits.len() && lits.len() < Tuning::CLIMB_MAX_OPERANDS {
        match graph.operands(lits[next].var()).filter(|_| !lits[next].is_negated()) {
            Some(both) => {
                lits.swap_remove(next);
                both.into_iter().for_each(|lit| lits.extend(Some(lit).filter(|lit| !lits.contains(lit))));
            }
            None => next += 1,
        }
    }
    lits
}

/// Gives each lane the current inputs with a few flipped: one in the first word, and more in the others.
fn scatter(rng: &mut Rng, current: &[bool], inputs: &mut [Lanes]) {
    inputs
        .iter_mut()
        .zip(current)
        .for_each(|(lanes, &value)| *lanes = [u64::from(value).wrapping_neg(); Tuning::CLIMB_WORDS]);
    for lane in (0..64 * Tuning::CLIMB_WORDS).filter(|_| !current.is_empty()) {
        for _ in 0..=lane / 64 {
            inputs[rng.usize(..current.len())][lane / 64] ^= 1 << (lane % 64);
        }
    }
}

/// The most operands that hold in one lane, and such a lane. The counts are kept a bit at a time.
fn best_lane(values: &[Lanes], operands: &[Lit], turn: u32) -> (usize, usize) {
    let best_of = |word: usize| {
        let mut counts = [0u64; 8];
        for lit in operands {
            let mut carry = values[lit.var().index()][word] ^ u64::from(lit.is_negated()).wrapping_neg();
            counts.iter_mut().for_each(|bit| (*bit, carry) = (*bit ^ carry, *bit & carry));
        }
        let (score, lanes) =
            counts.iter().rev().fold((0, u64::MAX), |(score, lanes), bit| match lanes & bit {
                0 => (2 * score, lanes),
                higher => (2 * score + 1, higher),
            });
        (score, 64 * word + ((lanes.rotate_right(turn).trailing_zeros() + turn % 64) % 64) as usize)
    };
    (0..Tuning::CLIMB_WORDS)
        .map(|word| best_of((word + (turn >> 8) as usize) % Tuning::CLIMB_WORDS))
        .max_by_key(|&(score, _)| score)
        .unwrap_or_default()
}
