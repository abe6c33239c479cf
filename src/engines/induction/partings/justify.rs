//! Finds the registers whose values at one step suffice to give some signals theirs at the next.

use std::collections::BTreeSet;

use eclor_check::logic::{Lit, Var};
use eclor_check::machine::Role;
use eclor_check::miter::Side;
use rustc_hash::FxHashSet;

use super::super::candidates::Candidates;
use super::super::claim::Claim;
use super::super::stepper::state_bits;
use crate::aig::graph::gates_of;
use crate::aig::simulate::{evaluate, value_of};
use crate::aig::ternary::Ternary;

/// The value of each variable of the miter at two steps in a row.
type Steps = [Vec<Ternary>; 2];

pub struct Justifier<'a> {
    claim: Claim<'a>,
    /// For each variable of the miter, the register whose value it is.
    register_of: Vec<Option<usize>>,
    /// For each register, one of its bits of state, numbered as an input.
    bits: Vec<Lit>,
    pub work: u64,
}

/// One step of both circuits in three values, in which each `x` is unknown.
pub fn step(claim: Claim, inputs: &[Ternary]) -> Vec<Ternary> {
    let Claim { miter, machine, .. } = claim;
    let mut values = vec![Ternary::UNKNOWN; miter.variables()];
    values[0] = Ternary::ZERO;
    for (input, role) in machine.roles.iter().enumerate() {
        for side in Side::BOTH.into_iter().filter(|_| !matches!(role, Role::Unknown | Role::Free)) {
            values[miter.input(side, input).index()] = inputs[input];
        }
    }
    evaluate(&mut values, gates_of(miter));
    values
}

impl<'a> Justifier<'a> {
    pub fn new(claim: Claim<'a>) -> Justifier<'a> {
        let mut register_of = vec![None; claim.miter.variables()];
        for (index, register) in claim.machine.registers.iter().enumerate() {
            register_of[register.value.var().index()] = Some(index);
        }
        let mut bits = vec![Lit::FALSE; claim.machine.registers.len()];
        state_bits(claim.machine).for_each(|(input, register, _)| bits[register] = Var(input as u32).lit());
        Justifier { claim, register_of, bits, work: 0 }
    }

    /// The lanes of `inputs` in which a literal of a cube is true.
    pub fn holds(&self, inputs: &[Ternary], lit: Lit) -> u64 {
        value_of(inputs, self.bits[lit.var().index()] ^ lit.is_negated()).ones
    }

    /// The state of the second inputs is not read.
    pub fn simulate(&mut self, inputs: &[Vec<Ternary>; 2]) -> Steps {
        let (first, mut second) = (step(self.claim, &inputs[0]), inputs[1].clone());
        state_bits(self.claim.machine).for_each(|(input, _, next)| second[input] = value_of(&first, next));
        self.work += first.len() as u64 / 4;
        [first, step(self.claim, &second)]
    }

    /// The values of one side's registers at the first step that suffice to give `roots` theirs at the second,
    /// in one lane, and whether none that it takes is unknown.
    pub fn cube(
        &mut self,
        (steps, lane): (&Steps, usize),
        roots: Vec<Lit>,
        candidates: &Candidates,
        side: Side,
    ) -> (Vec<Lit>, bool) {
        let sources = candidates.sources(self.registers(steps, lane, roots), side);
        let literal = |register: usize| {
            let Ternary { zeros, ones } = value_of(&steps[0], self.claim.machine.registers[register].value);
            ((zeros | ones) >> lane & 1 == 1).then_some(Var(register as u32).lit() ^ (zeros >> lane & 1 == 1))
        };
        let literals = BTreeSet::from_iter(sources.into_iter().map(|source| literal(source?)));
        (literals.iter().flatten().copied().collect(), !literals.contains(&None))
    }

    fn registers(&mut self, steps: &Steps, lane: usize, roots: Vec<Lit>) -> Vec<usize> {
        let Claim { miter, machine, .. } = self.claim;
        let mut waiting: Vec<(usize, Var)> = roots.iter().map(|root| (1, root.var())).collect();
        let (mut seen, mut read) = (FxHashSet::default(), Vec::new());
        while let Some((step, var)) = waiting.pop() {
            if !seen.insert((step, var)) {
                continue;
            }
            let is_zero = |lit: &Lit| value_of(&steps[step], *lit).zeros >> lane & 1 == 1;
            match (self.register_of[var.index()], miter.fanins(var)) {
                (Some(register), _) if step == 0 => read.push(register),
                (_, Some(operands)) => {
                    let deciding = operands.into_iter().filter(is_zero);
                    match deciding.min_by_key(|lit| (!seen.contains(&(step, lit.var())), lit.var())) {
                        Some(lit) => waiting.push((step, lit.var())),
                        None => waiting.extend(operands.map(|lit| (step, lit.var()))),
                    }
                }
                _ => {
                    if let Some(Role::State { next, .. }) = miter.input_index(var).map(|at| machine.roles[at])
                    {
                        waiting.extend((step == 1).then_some((0, next.var())));
                    }
                }
            }
        }
        self.work += seen.len() as u64;
        read
    }
}
