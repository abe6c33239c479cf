//! The steps that mean the same for circuits and for problems in CNF.

use super::clauses::Assignment;
use super::formula::Formula;
use super::sequents::Sequents;
use super::{Fault, Result, Stats, StepCounts, require};
use crate::format::Step;
use crate::miter::Miter;

/// A formula, with the D-sequents about it and the statistics.
pub(super) struct Calculus<'a> {
    pub formula: Formula<'a>,
    pub sequents: Sequents,
    pub assignment: Assignment,
    pub stats: Stats,
    pub steps: StepCounts,
}

impl<'a> Calculus<'a> {
    pub fn new(miter: Option<&'a Miter>, free: Vec<bool>) -> Calculus<'a> {
        let variables = free.len();
        let formula = Formula::new(miter, free);
        let (sequents, assignment) = (Sequents::new(variables), Assignment::new(variables));
        Calculus { formula, sequents, assignment, stats: Stats::default(), steps: StepCounts::default() }
    }

    pub fn apply(&mut self, step: &Step) -> Result<()> {
        let Calculus { formula, sequents, assignment, stats, steps } = self;
        match step {
            Step::Derive { number, clause, hints } => {
                stats.derivations += 1;
                formula.clauses.derive(assignment, *number, clause, hints)
            }
            Step::Delete(ids) => ids.iter().try_for_each(|&id| formula.clauses.delete(id)),
            Step::Bound(ids) if formula.is_open => ids.iter().try_for_each(|&id| formula.bound(id)),
            Step::DSequent { number, clause, rule } if formula.is_open => {
                steps.d_sequents += 1;
                steps.joins += sequents.derive(formula, assignment, *number, *clause, rule)?;
                Ok(())
            }
            Step::Retire { root } if formula.is_open => formula.retire(sequents.take_root(*root)?),
            _ => Err(Fault::MisplacedStep),
        }
    }

    /// Rule *close*: nothing of the previous formula is left in F.
    pub fn close(&mut self, exact: bool) -> Result<()> {
        require(self.formula.is_open, Fault::MisplacedStep)?;
        let left = self.formula.take_unretired().len();
        require(left == 0, Fault::NeverRetired(left))?;
        self.formula.is_open = false;
        self.stats.cuts += 1;
        self.stats.exact_cuts += u64::from(exact);
        self.stats.largest_boundary = self.stats.largest_boundary.max(self.formula.boundary_size);
        Ok(())
    }
}
