//! The kernel for a sequential claim: the rules *simulate* and *induct*, and the verdicts that they give
//! (spec/sequential.md).

use std::sync::Arc;

use super::circuits::Outcome;
use super::conclusion::Verdict;
use super::fault::{Fault, Result, require};
use super::obligations::{Obligations, Subject};
use super::runs::{reset_steps, simulate};
use super::work::Work;
use crate::format::{Invariant, Purpose, Runs};
use crate::machine::{Machine, Role};
use crate::miter::Miter;

pub struct SequentialKernel<'a> {
    miter: &'a Miter,
    machine: &'a Machine,
    /// For each golden register, whether some reset has left it at 1, and at 0.
    left_at: Vec<[bool; 2]>,
    /// For each point, whether its golden signal has been known.
    was_known: Vec<bool>,
    verdicts: Vec<Verdict>,
    /// The invariant, and what each point of its miter is about.
    induction: Option<(Invariant, Vec<Subject>)>,
    work: Work,
}

impl<'a> SequentialKernel<'a> {
    pub fn new(miter: &'a Miter, machine: &'a Machine) -> SequentialKernel<'a> {
        let (left_at, points) = (vec![[false; 2]; machine.golden_registers], miter.points().len());
        let (was_known, verdicts) = (vec![false; points], vec![Verdict::Undecided; points]);
        SequentialKernel {
            miter,
            machine,
            left_at,
            was_known,
            verdicts,
            induction: None,
            work: Work::default(),
        }
    }

    pub(super) fn within(self, work: &Work) -> Self {
        SequentialKernel { work: work.clone(), ..self }
    }

    /// Rule *simulate*.
    pub fn simulate(&mut self, runs: &Arc<Runs>) -> Result<()> {
        let (miter, machine, first) = (self.miter, self.machine, reset_steps(self.machine, &runs.purpose));
        self.work.spend(runs.steps.len().saturating_mul(miter.variables() + miter.points().len()))?;
        let mut status =
            if let Purpose::Different(_) = runs.purpose { Err(Fault::EndsInReset) } else { Ok(()) };
        simulate(miter, machine, runs, |step, values| match &runs.purpose {
            Purpose::Resets if step == machine.start => {
                for (left_at, register) in self.left_at.iter_mut().zip(&machine.registers) {
                    (0..2).for_each(|value| left_at[value] |= values.lanes(register.held)[value] != 0);
                }
            }
            Purpose::Known if step >= first => {
                for (was_known, [golden, _]) in self.was_known.iter_mut().zip(miter.points()) {
                    *was_known |= values.lanes(*golden) != [0, 0];
                }
            }
            Purpose::Different(points) if step >= first && step + 1 == runs.steps.len() => {
                status = points.iter().try_for_each(|&(point, lane)| {
                    let signals = miter.points().get(point as usize).ok_or(Fault::UnknownPoint(point))?;
                    self.verdicts[point as usize] = Verdict::DifferentOnRun { runs: Arc::clone(runs), lane };
                    values.different(point, *signals, lane)
                });
            }
            _ => {}
        });
        status
    }

    /// Rule *induct*. Returns the miter that the rest of the certificate is about.
    pub fn induct(&mut self, invariant: &Invariant, premises: &[Vec<u32>]) -> Result<Miter> {
        require(invariant.starts.is_empty() || !self.machine.ignore_unknown, Fault::StartWithoutChoice)?;
        for &(register, _) in &invariant.starts {
            require(
                self.left_at.get(register as usize) == Some(&[true; 2]),
                Fault::DecidedByReset(register),
            )?;
        }
        let mut obligations = Obligations::within(&self.work, self.miter, self.machine, invariant)?;
        self.induction =
            Some((invariant.clone(), obligations.goals.iter().map(|goal| goal.subject).collect()));
        obligations.miter(premises)
    }

    /// The verdicts, given what the rest of the certificate has proved of that miter.
    pub fn finish(mut self, mut outcome: Outcome) -> Result<Outcome> {
        let (invariant, subjects) = self.induction.unzip();
        let mut is_proved = vec![invariant.is_some(); self.verdicts.len()];
        for (goal, subject) in subjects.into_iter().flatten().enumerate() {
            let is_met = outcome.verdicts.get(goal) == Some(&Verdict::Equivalent);
            match subject {
                Subject::Point(point) => is_proved[point] &= is_met,
                Subject::Start(relation) => require(is_met, Fault::NotAfterReset(relation))?,
                Subject::Step(relation) => require(is_met, Fault::NotInductive(relation))?,
            }
        }
        // Where the revised circuit writes a bare x, the goal says that the golden signal is never known.
        let may_be_unknown = self.machine.ignore_unknown && self.was_known.contains(&true);
        for (point, [_, revised]) in self.miter.points().iter().enumerate() {
            let role = self.miter.input_index(revised.var()).map(|input| self.machine.roles[input]);
            let is_meant = self.was_known[point] || (may_be_unknown && role == Some(Role::Unknown));
            if is_proved[point] && is_meant && self.verdicts[point] == Verdict::Undecided {
                self.verdicts[point] = Verdict::Equivalent;
            }
        }
        let never_known = (0..).zip(self.was_known).filter(|&(point, known)| is_proved[point] && !known);
        outcome.induction =
            invariant.map(|invariant| Arc::new((invariant, never_known.map(|(point, _)| point).collect())));
        Ok(Outcome { verdicts: self.verdicts, ..outcome })
    }
}
