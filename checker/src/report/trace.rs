//! A run that shows a difference, by the names of its inputs.

use crate::format::Runs;
use crate::machine::Role;
use crate::read::Pair;

/// A run from power-up. Whatever it does not list is 0.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Trace<'a> {
    /// The revised registers that have no initial value and power up at 1.
    pub power_up: Vec<&'a str>,
    /// How many of the steps are the reset.
    pub reset_steps: usize,
    /// For each step, the inputs that are 1, the clocks included.
    pub steps: Vec<Vec<&'a str>>,
}

impl<'a> Trace<'a> {
    pub(super) fn new(pair: &'a Pair, runs: &Runs, lane: u8) -> Option<Trace<'a>> {
        let machine = pair.machine.as_ref()?;
        let bit = |words: &[u64], index: usize| words.get(index).is_some_and(|word| word >> lane & 1 == 1);
        let revised = (machine.golden_registers..).zip(&pair.designs[1].registers);
        let power_up =
            revised.filter(|(index, register)| register.initial.is_none() && bit(&runs.power_up, *index));
        let ports = machine
            .roles
            .iter()
            .take_while(|role| matches!(role, Role::Shared | Role::Clock | Role::Reset(_)));
        let ones = |(step, words): (usize, &Vec<u64>)| {
            let fixed = |role: &Role| role.in_reset(step).filter(|_| step < machine.compared);
            let ones =
                ports.clone().enumerate().filter(|(input, role)| fixed(role).unwrap_or(bit(words, *input)));
            ones.map(|(input, _)| &*pair.inputs[input].name).collect()
        };
        let (power_up, steps) =
            (power_up.map(|(_, register)| &*register.name).collect(), runs.steps.iter().enumerate());
        Some(Trace { power_up, reset_steps: machine.compared, steps: steps.map(ones).collect() })
    }
}
