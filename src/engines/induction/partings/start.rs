//! The cube in which every run starts.

use eclor_check::machine::Role;
use eclor_check::miter::Side;

use super::super::candidates::{Candidates, Sample};
use super::super::claim::Claim;
use super::justify::step;
use crate::aig::simulate::value_of;
use crate::aig::ternary::Ternary;

/// The value of each register at the start, if it has but one. Mapped logic may hide that from three-valued
/// simulation, so a revised register also has one if the golden ones that it follows do.
pub fn values(claim: Claim, candidates: &Candidates) -> Vec<Option<bool>> {
    let (machine, mut values) = (claim.machine, Vec::new());
    let given = |value: Option<bool>| value.map_or(Ternary::UNKNOWN, |value| Ternary::new(value, u64::MAX));
    for at in 0..=machine.start {
        let input = |role: &Role| match *role {
            Role::State { register, .. } if at == 0 => given(machine.registers[register].initial),
            Role::State { next, .. } => value_of(&values, next),
            _ => given(role.in_reset(at).filter(|_| at < machine.compared)),
        };
        values = step(claim, &Vec::from_iter(machine.roles.iter().map(input)));
    }
    let Sample { values: sampled, known, .. } = &candidates.samples()[0];
    let is_known = |source: &Option<usize>| source.is_some_and(|golden| known[golden] == u64::MAX);
    let start = |register: usize| {
        let Ternary { zeros, ones } = value_of(&values, machine.registers[register].value);
        let follows = matches!(sampled[register], 0 | u64::MAX)
            && candidates.sources(vec![register], Side::Golden).iter().all(is_known);
        (zeros | ones != 0).then_some(ones != 0).or(follows.then_some(sampled[register] != 0))
    };
    (0..machine.registers.len()).map(start).collect()
}
