//! The kernel for two circuits: which rule each step calls, and when it may (spec/calculus.md,
//! "The order of steps").

use std::sync::Arc;

use super::arithmetic;
use super::calculus::Calculus;
use super::conclusion::{self, Counterexample, Simulation, Verdict};
use super::cuts::Cut;
use super::pins::Pins;
use super::work::Work;
use super::{Fault, Result, Stats, StepCounts, require};
use crate::format::{CutChange, Invariant, Step};
use crate::logic::Lit;
use crate::miter::{Miter, Side};

pub struct CircuitKernel<'a> {
    miter: &'a Miter,
    calculus: Calculus<'a>,
    cut: Cut<'a>,
    pins: Pins<'a>,
    /// Whether the boundary formula of the last closed cut is exact.
    exact: bool,
    verdicts: Vec<Option<Verdict>>,
    /// The first fault. A step that fails may be half done, so nothing may follow it.
    status: Result<()>,
}

/// What a whole certificate proves. Only the kernel can make one.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) verdicts: Vec<Verdict>,
    pub(super) stats: Stats,
    /// Of a sequential proof: its invariant, and the points that this covers but no run knows.
    pub(super) induction: Option<Arc<(Invariant, Vec<usize>)>>,
    pub(super) steps: StepCounts,
}

impl Outcome {
    /// A verdict for each compare point of the miter.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    pub fn induction(&self) -> Option<&Arc<(Invariant, Vec<usize>)>> {
        self.induction.as_ref()
    }

    pub fn stats(&self) -> Stats {
        self.stats.with(self.steps)
    }

    pub fn steps(&self) -> StepCounts {
        self.steps
    }
}

impl<'a> CircuitKernel<'a> {
    /// Starts at cut 0, with H_0 = EQ. Clause 2i is ¬x'_i ∨ x''_i, and clause 2i + 1 is x'_i ∨ ¬x''_i.
    pub fn new(miter: &'a Miter, window: u32) -> CircuitKernel<'a> {
        let inputs = (0..miter.variables()).map(|var| var < miter.first_gate()).collect();
        let mut calculus = Calculus::new(Some(miter), inputs);
        for input in 0..miter.inputs() {
            let [golden, revised] = Side::BOTH.map(|side| miter.input(side, input).lit());
            for clause in [[!golden, revised], [golden, !revised]] {
                let id = calculus.formula.clauses.store(&clause, true);
                calculus.formula.bound(id).expect("the inputs are on cut 0");
            }
        }
        let verdicts = vec![None; miter.points().len()];
        CircuitKernel {
            miter,
            calculus,
            cut: Cut::new(miter, window),
            pins: Pins::new(miter),
            exact: true,
            verdicts,
            status: Ok(()),
        }
    }

    pub(super) fn within(mut self, work: &Work) -> Self {
        self.calculus.formula.clauses.work = work.clone();
        self
    }

    pub fn apply(&mut self, step: &Step) -> Result<()> {
        self.status = self.status.and_then(|()| self.dispatch(step));
        self.status
    }

    fn dispatch(&mut self, step: &Step) -> Result<()> {
        let Calculus { formula, assignment, stats, steps, .. } = &mut self.calculus;
        match (step, formula.is_open) {
            (Step::Cut(change), false) => self.open(change),
            (Step::Pin { var, tree }, true) => {
                steps.pins += 1;
                steps.pin_nodes += self.pins.pin(formula, assignment, *var, tree)?;
                Ok(())
            }
            (Step::Close, true) => {
                self.exact = self.exact && self.cut.window == 0;
                self.calculus.close(self.exact)
            }
            (Step::Replay, true) => self.replay(),
            (&Step::Equivalent { point, excluded }, false) => {
                let signals = self.conclude(point, Verdict::Equivalent)?;
                let Calculus { formula, assignment, .. } = &mut self.calculus;
                conclusion::equivalent(formula, assignment, point, signals, excluded)
            }
            (Step::Different { inputs, points }, false) => {
                require(!points.is_empty(), Fault::NoPoints)?;
                formula.clauses.work.spend(self.miter.variables())?;
                let simulation = Simulation::under_eq(self.miter, inputs)?;
                let words: Arc<[u64]> = inputs.as_slice().into();
                points.iter().try_for_each(|&(point, lane)| {
                    let verdict = Verdict::Different(Counterexample { words: Arc::clone(&words), lane });
                    simulation.different(point, self.conclude(point, verdict)?, lane)
                })
            }
            (Step::Beta { point, inputs }, false) => {
                require(self.exact, Fault::BetaOverInexactFormula)?;
                let cut = stats.cuts;
                let signals = self.conclude(*point, Verdict::DifferentByBeta { cut })?;
                conclusion::beta(self.miter, &self.calculus.formula, *point, signals, inputs)
            }
            (Step::Undecided(points), false) => {
                points.iter().try_for_each(|&point| self.conclude(point, Verdict::Undecided).map(drop))
            }
            (&Step::Define(operands), _) => arithmetic::define(&mut formula.clauses, assignment, operands),
            (Step::Word(word), _) => arithmetic::word(&mut formula.clauses, assignment, word),
            _ => self.calculus.apply(step),
        }
    }

    /// Rule *cut*.
    fn open(&mut self, change: &CutChange) -> Result<()> {
        let Calculus { formula, sequents, .. } = &mut self.calculus;
        formula.is_open = true;
        sequents.lapse();
        self.cut.enter(formula, &change.enter)?;
        change.unpin.iter().try_for_each(|&var| self.pins.unpin(formula, var))?;
        for &var in &change.leave {
            if self.pins.is_pinned(var) {
                self.pins.unpin(formula, var)?;
            }
        }
        change.unpin.iter().chain(&change.leave).try_for_each(|&var| self.pins.require_unused(var))?;
        require(change.leader == self.pins.leader || self.pins.count == 0, Fault::LeaderChangesUnderPins)?;
        self.pins.leader = change.leader;
        change.drop.iter().try_for_each(|&id| formula.drop(id))?;
        change.leave.iter().try_for_each(|&var| self.cut.leave(formula, var))
    }

    /// Rule *replay*: with every follower variable pinned, H is exact and needs no previous formula.
    fn replay(&mut self) -> Result<()> {
        let unpinned = self.cut.width[self.pins.leader.other() as usize] - self.pins.count;
        require(unpinned == 0, Fault::FollowerNotPinned(unpinned))?;
        for id in self.calculus.formula.take_unretired() {
            self.calculus.formula.retire(id)?;
            self.calculus.steps.retired_by_replay += 1;
        }
        self.calculus.steps.replays += 1;
        self.exact = true;
        self.calculus.close(true)
    }

    /// Records the verdict of an open point, and returns its signals. The caller must justify it.
    fn conclude(&mut self, point: u32, verdict: Verdict) -> Result<[Lit; 2]> {
        let slot = self.verdicts.get_mut(point as usize).ok_or(Fault::UnknownPoint(point))?;
        require(slot.replace(verdict).is_none(), Fault::PointConcludedTwice(point))?;
        let signals = self.miter.points()[point as usize];
        self.cut.release(signals);
        Ok(signals)
    }

    /// Ends the certificate: no cut is open, and every point has its verdict.
    pub fn finish(self) -> Result<Outcome> {
        self.status?;
        require(!self.calculus.formula.is_open, Fault::CutNeverClosed)?;
        let numbered = self.verdicts.into_iter().zip(0..);
        let verdicts = numbered.map(|(verdict, point)| verdict.ok_or(Fault::PointLeftOut(point)));
        Ok(Outcome {
            verdicts: verdicts.collect::<Result<_>>()?,
            stats: self.calculus.stats,
            steps: self.calculus.steps,
            induction: None,
        })
    }
}
