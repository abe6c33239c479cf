//! Offers runs and an invariant to the kernel, with a proof of every goal that has one.

use std::sync::Arc;

use eclor_check::format::{Invariant, Purpose, Runs, Step};
use eclor_check::kernel::obligations::{Obligations, Subject};
use eclor_check::kernel::{CircuitKernel, Fault, SequentialKernel, Verdict};
use eclor_check::miter::Miter;
use eclor_check::read::Pair;
use fastrand::Rng;

use super::solver;
use crate::kernel::observer::observe;

/// A certificate, but for the proofs of its goals.
#[derive(Clone, Debug, Default)]
pub struct Offer {
    pub runs: Vec<Runs>,
    pub invariant: Option<Invariant>,
    /// Those of every goal, in place of all that it may have.
    pub premises: Option<Vec<u32>>,
}

impl Offer {
    pub fn check(&self, pair: &Pair) -> Result<Vec<Verdict>, Fault> {
        self.check_noting(pair, &mut Vec::new())
    }

    /// Also lists the relations that have a goal which is not met.
    pub fn check_noting(&self, pair: &Pair, unmet: &mut Vec<usize>) -> Result<Vec<Verdict>, Fault> {
        let (miter, machine) = (&pair.miter, pair.machine.as_ref().unwrap());
        let mut kernel = SequentialKernel::new(miter, machine);
        let mut offered: Vec<Step> =
            self.runs.iter().map(|runs| Step::Simulate(Arc::new(runs.clone()))).collect();
        observe((miter, Some(machine)), 0, &offered);
        self.runs.iter().try_for_each(|runs| kernel.simulate(&Arc::new(runs.clone())))?;
        let Some(invariant) = &self.invariant else {
            return Ok(kernel
                .finish(CircuitKernel::new(&Miter::default(), 0).finish()?)?
                .verdicts()
                .to_vec());
        };
        let Obligations { goals, hypotheses, .. } =
            Obligations::new(miter, machine, invariant).unwrap_or_default();
        let all = |case: usize| (0..=hypotheses[case].len() as u32).collect();
        let premises: Vec<Vec<u32>> =
            goals.iter().map(|goal| self.premises.clone().unwrap_or_else(|| all(goal.case))).collect();
        offered.push(Step::Induct(Box::new(invariant.clone()), premises.clone()));
        let goal_miter = kernel
            .induct(invariant, &premises)
            .inspect_err(|_| observe((miter, Some(machine)), 0, &offered))?;
        let ((steps, proved), mut inner) = (solver::prove(&goal_miter), CircuitKernel::new(&goal_miter, 0));
        steps.iter().try_for_each(|step| inner.apply(step)).expect("the solver's steps are valid");
        offered.extend(steps);
        observe((miter, Some(machine)), 0, &offered);
        unmet.extend(goals.iter().zip(proved).filter_map(|(goal, is_proved)| match goal.subject {
            Subject::Start(relation) | Subject::Step(relation) if !is_proved => Some(relation),
            _ => None,
        }));
        Ok(kernel.finish(inner.finish()?)?.verdicts().to_vec())
    }
}

/// 64 runs in which every word is random.
pub fn random_runs(rng: &mut Rng, pair: &Pair, purpose: Purpose, steps: usize) -> Runs {
    let mut words = |count: usize| (0..count).map(|_| rng.u64(..)).collect::<Vec<u64>>();
    let power_up = words(pair.machine.as_ref().unwrap().registers.len());
    Runs { purpose, power_up, steps: (0..steps).map(|_| words(pair.miter.inputs())).collect() }
}

/// Random runs for both purposes that an invariant needs.
pub fn witnesses(rng: &mut Rng, pair: &Pair) -> Vec<Runs> {
    let steps = pair.machine.as_ref().unwrap().cycle_steps;
    vec![
        random_runs(rng, pair, Purpose::Resets, steps + 1),
        random_runs(rng, pair, Purpose::Known, steps + 8),
    ]
}
