//! The kernel for a formula in CNF: ∃W[A ∧ B] ≡ H ∧ ∃W[B] (spec/calculus.md, "Elimination").
//!
//! The whole certificate is one cut, open from the start, at which A has been dropped.

use super::calculus::Calculus;
use super::clauses::Role;
use super::work::Work;
use super::{Fault, Result, Stats, require};
use crate::format::Step;
use crate::logic::{ClauseId, Lit};

/// Invariant: every literal is of a variable from 1 to `quantified.len() - 1`.
#[derive(Clone, Debug, Default)]
pub struct Problem {
    /// Whether each variable is in W. Entry 0, the constant, is not.
    pub quantified: Vec<bool>,
    /// The given clauses, which are stored under the numbers from 0.
    pub clauses: Vec<Vec<Lit>>,
    /// Whether each clause is in A, and so to be taken out.
    pub taken: Vec<bool>,
    /// Whether A alone must imply H, as for an interpolant.
    pub from_a_alone: bool,
}

pub struct EliminationKernel<'a> {
    problem: &'a Problem,
    calculus: Calculus<'a>,
    satisfiable: Option<bool>,
    /// The first fault. A step that fails may be half done, so nothing may follow it.
    status: Result<()>,
}

/// What a whole certificate proves. Only the kernel can make one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Eliminated {
    /// H, in the order of its clause numbers. It does not mention the constant.
    pub result: Vec<Vec<Lit>>,
    /// Whether A ∧ B is satisfiable, if the certificate shows that too.
    pub satisfiable: Option<bool>,
    pub stats: Stats,
}

impl<'a> EliminationKernel<'a> {
    pub fn new(problem: &'a Problem) -> EliminationKernel<'a> {
        assert!(
            problem.clauses.len() == problem.taken.len() && !problem.quantified[0],
            "a malformed problem"
        );
        let mut calculus =
            Calculus::new(None, problem.quantified.iter().map(|&quantified| !quantified).collect());
        for (clause, &taken) in problem.clauses.iter().zip(&problem.taken) {
            let id = calculus.formula.clauses.store(clause, problem.from_a_alone && !taken);
            let role = if taken { Role::Dropped } else { Role::Kept };
            calculus.formula.set_role(id, role).expect("the clause has just been stored");
        }
        calculus.formula.is_open = true;
        EliminationKernel { problem, calculus, satisfiable: None, status: Ok(()) }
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
        require(self.satisfiable.is_none(), Fault::MisplacedStep)?;
        let formula = &self.calculus.formula;
        match (step, formula.is_open) {
            (Step::Bound(ids), true) => {
                ids.iter().try_for_each(|&id| {
                    require(!formula.clauses.get(id)?.tainted, Fault::NotImpliedByA(id))
                })?;
                self.calculus.apply(step)
            }
            (Step::Close, true) => self.calculus.close(true),
            (&Step::Unsatisfiable(id), false) => {
                require(formula.clauses.get(id)?.lits.is_empty(), Fault::NotEmpty(id))?;
                self.satisfiable = Some(false);
                Ok(())
            }
            (Step::Satisfiable(values), false) => {
                require(values.len() + 1 == self.problem.quantified.len(), Fault::WrongValueCount)?;
                for (clause, number) in self.problem.clauses.iter().zip(0..) {
                    let holds = clause.iter().any(|lit| values[lit.var().index() - 1] != lit.is_negated());
                    require(holds, Fault::ModelFalsifies(ClauseId::stored(number)))?;
                }
                self.satisfiable = Some(true);
                Ok(())
            }
            _ => self.calculus.apply(step),
        }
    }

    pub fn finish(self) -> Result<Eliminated> {
        self.status?;
        require(!self.calculus.formula.is_open, Fault::CutNeverClosed)?;
        let boundary = self.calculus.formula.clauses.in_role(Role::Boundary).map(|(_, lits)| lits.to_vec());
        let result = boundary.filter(|lits| !lits.contains(&Lit::TRUE)).collect();
        Ok(Eliminated {
            result,
            satisfiable: self.satisfiable,
            stats: self.calculus.stats.with(self.calculus.steps),
        })
    }
}
