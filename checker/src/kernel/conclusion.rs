//! The three ways to decide a compare point (spec/calculus.md, "Conclusions").

use std::sync::Arc;

use super::clauses::{Assignment, Role};
use super::formula::Formula;
use super::{Fault, Result, require};
use crate::format::Runs;
use crate::logic::{ClauseId, Lit, Var};
use crate::miter::{Miter, Side};

/// What is known of one compare point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Equivalent,
    /// Different on this input vector, whatever the free values are.
    Different(Counterexample),
    /// Different, by a model of β over the exact boundary formula of this cut.
    DifferentByBeta {
        cut: u64,
    },
    /// Different at the last step of one of these runs.
    DifferentOnRun {
        runs: Arc<Runs>,
        lane: u8,
    },
    Undecided,
}

/// One input vector among the 64 of a step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    pub words: Arc<[u64]>,
    pub lane: u8,
}

impl Counterexample {
    /// The value of an input that is not a free value.
    pub fn value(&self, input: usize) -> bool {
        self.words[input] >> self.lane & 1 == 1
    }
}

/// Rule *equivalent*: H(1,0) = H(0,1) = 0, or the gates alone exclude those values.
pub(super) fn equivalent(
    formula: &Formula,
    assignment: &mut Assignment,
    point: u32,
    [golden, revised]: [Lit; 2],
    excluded: [Option<ClauseId>; 2],
) -> Result<()> {
    for var in [golden.var(), revised.var()] {
        require(formula.free[var.index()], Fault::NotOnCut(var))?;
    }
    for (false_lits, clause) in [[!golden, revised], [golden, !revised]].into_iter().zip(excluded) {
        let named = clause.map(|id| formula.clauses.get(id).map(|stored| (id, stored))).transpose()?;
        if !assignment.falsify_all(false_lits) {
            let (id, stored) = named.ok_or(Fault::DifferenceNotExcluded(point))?;
            require(stored.role == Role::Boundary || !stored.tainted, Fault::ExclusionOutsideBoundary(id))?;
            require(
                stored.lits.iter().all(|&lit| assignment.is_false(lit)),
                Fault::DifferenceNotExcluded(point),
            )?;
        }
        assignment.undo_to(0);
    }
    Ok(())
}

/// Both circuits, run on 64 vectors in three values. For each literal it holds the vectors on
/// which that is surely true.
pub struct Simulation(Vec<u64>);

impl Simulation {
    /// `input` gives the lanes in which an input of one side is surely 1, and surely 0.
    pub(super) fn new(miter: &Miter, input: impl Fn(Side, usize) -> [u64; 2]) -> Simulation {
        let mut sure = vec![0, u64::MAX];
        for side in Side::BOTH {
            sure.extend((0..miter.inputs()).flat_map(|i| input(side, i)));
        }
        for gate in miter.first_gate()..miter.variables() {
            let [a, b] = miter.fanins(Var(gate as u32)).unwrap_or_default();
            sure.extend([sure[a.index()] & sure[b.index()], sure[(!a).index()] | sure[(!b).index()]]);
        }
        Simulation(sure)
    }

    /// Both circuits on the same inputs, with every free value unknown.
    pub(super) fn under_eq(miter: &Miter, inputs: &[u64]) -> Result<Simulation> {
        require(inputs.len() == miter.inputs(), Fault::WrongValueCount)?;
        Ok(Simulation::new(miter, |_, i| if miter.is_free(i) { [0, 0] } else { [inputs[i], !inputs[i]] }))
    }

    /// The lanes in which a signal is surely 1, and surely 0.
    pub fn lanes(&self, lit: Lit) -> [u64; 2] {
        [self.0[lit.index()], self.0[(!lit).index()]]
    }

    fn is_true(&self, lit: Lit, lane: u8) -> bool {
        self.0[lit.index()].checked_shr(lane.into()).is_some_and(|word| word & 1 == 1)
    }

    /// Rule *different*.
    pub(super) fn different(&self, point: u32, [golden, revised]: [Lit; 2], lane: u8) -> Result<()> {
        let only = |one: Lit, other: Lit| self.is_true(one, lane) && self.is_true(!other, lane);
        require(only(golden, revised) || only(revised, golden), Fault::NoDifference(point))
    }
}

/// Rule *beta*: each circuit, on inputs of its own, satisfies an exact H, and the signals differ.
pub(super) fn beta(
    miter: &Miter,
    formula: &Formula,
    point: u32,
    signals: [Lit; 2],
    inputs: &[bool],
) -> Result<()> {
    require(inputs.len() == 2 * miter.inputs(), Fault::WrongValueCount)?;
    formula.clauses.work.spend(2 * miter.variables() + formula.clauses.stored.len())?;
    let mut reads_free = Vec::with_capacity(miter.variables());
    for var in (0..miter.variables() as u32).map(Var) {
        reads_free.push(match miter.fanins(var) {
            Some(fanins) => fanins.iter().any(|lit| reads_free[lit.var().index()]),
            None => miter.input_index(var).is_some_and(|i| miter.is_free(i)),
        });
    }
    require(!signals.iter().any(|lit| reads_free[lit.var().index()]), Fault::BetaOverFreeValue(point))?;
    let model = Simulation::new(miter, |side, i| {
        [true, false].map(|one| (inputs[side as usize * miter.inputs() + i] == one).into())
    });
    for (id, lits) in formula.clauses.in_role(Role::Boundary) {
        formula.clauses.work.spend(lits.len())?;
        require(lits.iter().any(|&lit| model.is_true(lit, 0)), Fault::ModelFalsifies(id))?;
    }
    model.different(point, signals, 0)
}
