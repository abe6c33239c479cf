//! Searches for runs from power-up: two resets that differ, known outputs, and differences.

use eclor_check::format::{Purpose, Runs};
use eclor_check::kernel::runs::{reset_steps, simulate};
use eclor_check::machine::Role;
use fastrand::Rng;

use super::claim::Claim;

fn random(claim: Claim, purpose: Purpose, steps: usize, rng: &mut Rng) -> Runs {
    let mut word = |step: usize, role: &Role| match *role {
        Role::Clock => (step as u64 & 1).wrapping_neg(),
        Role::Reset(active) => {
            (0..6).fold(u64::MAX, |rare, _| rare & rng.u64(..)) ^ u64::from(!active).wrapping_neg()
        }
        Role::Shared | Role::Unknown => rng.u64(..),
        _ => 0,
    };
    let steps =
        (0..steps).map(|step| claim.machine.roles.iter().map(|role| word(step, role)).collect()).collect();
    Runs { purpose, power_up: claim.machine.registers.iter().map(|_| rng.u64(..)).collect(), steps }
}

/// Runs that leave golden registers at 0 and at 1, and for each such register whether they do.
pub fn resets(claim: Claim) -> (Vec<Runs>, Vec<bool>) {
    let Claim { miter, machine, .. } = claim;
    let runs = random(claim, Purpose::Resets, machine.start + 1, &mut Rng::with_seed(0));
    let mut is_undecided = Vec::new();
    simulate(miter, machine, &runs, |_, values| {
        let golden = machine.registers[..machine.golden_registers].iter();
        is_undecided = golden.map(|register| !values.lanes(register.held).contains(&0)).collect();
    });
    (vec![runs], is_undecided)
}

/// Runs on which the golden signals of `wanted` points are known, and for each point whether it is.
/// `budget` is in ticks.
pub fn known(claim: Claim, wanted: &[bool], _budget: u64) -> (Vec<Runs>, Vec<bool>) {
    let Claim { miter, machine, .. } = claim;
    let first = reset_steps(machine, &Purpose::Known);
    let mut runs = random(claim, Purpose::Known, first + 200, &mut Rng::with_seed(0));
    let (mut is_known, mut steps) = (vec![false; wanted.len()], 0);
    simulate(miter, machine, &runs, |step, values| {
        for (point, [golden, _]) in miter.points().iter().enumerate() {
            if step >= first && wanted[point] && !is_known[point] && values.lanes(*golden) != [0, 0] {
                (is_known[point], steps) = (true, step + 1);
            }
        }
    });
    runs.steps.truncate(steps);
    (vec![runs], is_known)
}

/// A search for differences, which goes on from round to round.
pub struct Differences<'a> {
    claim: Claim<'a>,
    rng: Rng,
}

impl<'a> Differences<'a> {
    pub fn new(claim: Claim<'a>) -> Differences<'a> {
        Differences { claim, rng: Rng::with_seed(0) }
    }

    /// Runs that show some of the `open` points to differ, each point once. `budget` is in ticks.
    pub fn round(&mut self, open: &[bool], budget: u64) -> Vec<Runs> {
        let Claim { miter, machine, .. } = self.claim;
        let steps = machine.compared + 2 + (10 * budget as usize / miter.variables()).min(2000);
        let runs = random(self.claim, Purpose::Different(Vec::new()), steps, &mut self.rng);
        let (mut open, mut found) = (open.to_vec(), Vec::new());
        simulate(miter, machine, &runs, |step, values| {
            let mut points = Vec::new();
            for (point, &[golden, revised]) in miter.points().iter().enumerate() {
                let ([one, zero], [other_one, other_zero]) = (values.lanes(golden), values.lanes(revised));
                let lanes = one & other_zero | zero & other_one;
                if step >= machine.compared && lanes != 0 && std::mem::take(&mut open[point]) {
                    points.push((point as u32, lanes.trailing_zeros() as u8));
                }
            }
            if !points.is_empty() {
                let (power_up, steps) = (runs.power_up.clone(), runs.steps[..=step].to_vec());
                found.push(Runs { purpose: Purpose::Different(points), power_up, steps });
            }
        });
        found
    }
}
