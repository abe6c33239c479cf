//! Runs from power-up, in three values (spec/sequential.md, "Runs").

use super::conclusion::Simulation;
use crate::format::{Purpose, Runs};
use crate::machine::{Machine, Role};
use crate::miter::{Miter, Side};

/// How many steps of a run with this purpose are those of the reset.
pub fn reset_steps(machine: &Machine, purpose: &Purpose) -> usize {
    if *purpose == Purpose::Known && !machine.ignore_unknown { machine.cycle_steps } else { machine.compared }
}

/// Simulates the runs, and shows `each` the values at each step.
pub fn simulate(miter: &Miter, machine: &Machine, runs: &Runs, mut each: impl FnMut(usize, &Simulation)) {
    let is_golden_given = match runs.purpose {
        Purpose::Resets => true,
        Purpose::Known => !machine.ignore_unknown,
        Purpose::Different(_) => false,
    };
    let given = |words: &[u64], index: usize| words.get(index).map_or([0, u64::MAX], |&word| [word, !word]);
    let constant = |value: bool| if value { [u64::MAX, 0] } else { [0, u64::MAX] };
    let mut last = None::<Simulation>;
    for (step, words) in runs.steps.iter().enumerate() {
        let is_in_reset = step < reset_steps(machine, &runs.purpose);
        let simulation = Simulation::new(miter, |side, input| {
            let (role, is_hidden) = (machine.roles[input], side == Side::Golden && !is_golden_given);
            match (role.in_reset(step).filter(|_| is_in_reset), role, &last) {
                (Some(value), ..) => constant(value),
                (_, Role::State { next, .. }, Some(last)) => last.lanes(next),
                (_, Role::State { register, .. }, None) => match machine.registers[register].initial {
                    Some(value) => constant(value),
                    None if is_hidden => [0, 0],
                    None => given(&runs.power_up, register),
                },
                (_, Role::Unknown, _) if runs.purpose == Purpose::Resets => given(words, input),
                (_, Role::Unknown | Role::Free, _) => [0, 0],
                _ if is_in_reset && is_hidden => [0, 0],
                _ => given(words, input),
            }
        });
        each(step, &simulation);
        last = Some(simulation);
    }
}
