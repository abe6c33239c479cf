//! The four rules that derive a D-sequent (spec/calculus.md, "D-sequents").
//!
//! `q → C` says that an assignment which extends q and satisfies F∖C can be changed, in W only,
//! into one that satisfies F.

use super::clauses::{Assignment, require_next};
use super::formula::Formula;
use super::work::{SUBSPACE_LITERAL, Work};
use super::{Fault, Result, SUBSPACE_LIMIT, require};
use crate::format::{Rule, Touched};
use crate::logic::{ClauseId, Lit, Var};

struct DSequent {
    subspace: Box<[Lit]>,
    clause: ClauseId,
}

/// The D-sequents that hold now. All of them lapse when a clause leaves F or a cut opens.
pub(super) struct Sequents {
    valid: Vec<DSequent>,
    /// The number of `valid[0]`.
    first_valid: usize,
    /// Those below this number had been derived when a clause last left F.
    before_retirement: usize,
    /// The number of literals in `valid`.
    literals: usize,
    /// Holds the witness of a repair.
    witness: Assignment,
}

impl Sequents {
    pub fn new(variables: usize) -> Sequents {
        Sequents {
            valid: Vec::new(),
            first_valid: 0,
            before_retirement: 0,
            literals: 0,
            witness: Assignment::new(variables),
        }
    }

    /// Derives a D-sequent, and returns the number of joins that it took.
    pub fn derive(
        &mut self,
        formula: &Formula,
        assignment: &mut Assignment,
        number: u32,
        clause: ClauseId,
        rule: &Rule,
    ) -> Result<u64> {
        require_next(number, self.first_valid + self.valid.len())?;
        require(formula.clauses.get(clause)?.role.is_in_formula(), Fault::SubjectOutsideFormula(clause))?;
        let (mut leaf, work) = (Leaf { formula, assignment, clause }, &formula.clauses.work);
        let (mut subspace, joins) = match rule {
            Rule::Satisfied { subspace } => (leaf.satisfied(subspace).map(|()| subspace.clone())?, 0),
            Rule::Implied { subspace, hints } => {
                (leaf.implied(subspace, hints).map(|()| subspace.clone())?, 0)
            }
            Rule::Repair { subspace, witness, touched } => {
                leaf.repair(subspace, witness, &mut self.witness, touched)?;
                (subspace.clone(), 0)
            }
            Rule::Join { first, others } => {
                (self.join(work, assignment, clause, *first, others)?, others.len())
            }
        };
        assignment.undo_to(0);
        self.witness.undo_to(0);
        work.spend(SUBSPACE_LITERAL * subspace.len())?;
        subspace.sort_unstable();
        subspace.dedup();
        self.literals += subspace.len();
        require(self.literals <= SUBSPACE_LIMIT, Fault::SubspacesTooLarge)?;
        self.valid.push(DSequent { subspace: subspace.into(), clause });
        Ok(joins as u64)
    }

    /// Rule *join*, once for each of `others`. `joined` holds the literals of the subspace so far.
    fn join(
        &self,
        work: &Work,
        joined: &mut Assignment,
        clause: ClauseId,
        first: u32,
        others: &[(Var, u32)],
    ) -> Result<Vec<Lit>> {
        let subspace_of = |number| {
            let sequent = self.get(number)?;
            work.spend(sequent.subspace.len())?;
            require(sequent.clause == clause, Fault::JoinOfOtherClause(number)).map(|()| &sequent.subspace)
        };
        let mut union = subspace_of(first)?.to_vec();
        joined.assume(&union)?;
        for &(pivot, number) in others {
            let other = subspace_of(number)?;
            let branch = other.iter().find(|&&lit| lit.var() == pivot && joined.is_false(lit));
            let &branch = branch.ok_or(Fault::JoinOnWrongVariable(pivot))?;
            joined.forget(branch);
            for &lit in other.iter().filter(|lit| lit.var() != pivot) {
                if !joined.is_true(lit) {
                    require(!joined.falsify(!lit), Fault::JoinDisagrees(lit.var()))?;
                    union.push(lit);
                }
            }
        }
        union.retain(|&lit| joined.is_true(lit));
        Ok(union)
    }

    /// Rule *retire*: returns the clause of a root, which is about to leave F.
    pub fn take_root(&mut self, root: u32) -> Result<ClauseId> {
        let DSequent { subspace, clause } = self.get(root)?;
        require(subspace.is_empty(), Fault::RootNotEmpty(root))?;
        let clause = *clause;
        self.lapse();
        self.before_retirement = self.first_valid;
        Ok(clause)
    }

    pub fn lapse(&mut self) {
        self.first_valid += self.valid.len();
        self.valid.clear();
        self.literals = 0;
    }

    fn get(&self, number: u32) -> Result<&DSequent> {
        require(number as usize >= self.before_retirement, Fault::SequentOutlivesClause(number))?;
        let position =
            (number as usize).checked_sub(self.first_valid).ok_or(Fault::SequentPredatesCut(number))?;
        self.valid.get(position).ok_or(Fault::UnknownSequent(number))
    }
}

/// The check of one leaf for `clause`, which is C.
struct Leaf<'a, 'b> {
    formula: &'a Formula<'b>,
    assignment: &'a mut Assignment,
    clause: ClauseId,
}

impl Leaf<'_, '_> {
    /// Assumes q and ¬C, and tells whether q satisfies C.
    fn enter(&mut self, subspace: &[Lit]) -> Result<bool> {
        self.assignment.assume(subspace)?;
        require(
            subspace.iter().all(|lit| lit.var() != Var::CONSTANT),
            Fault::UnknownVariable(Var::CONSTANT),
        )?;
        Ok(self.assignment.falsify_all(self.formula.clauses.read(self.clause)?.iter().copied()))
    }

    /// Propagates to a conflict, with clauses of F∖C only.
    fn refute(&mut self, hints: &[ClauseId]) -> Result<()> {
        self.formula
            .clauses
            .propagate(self.assignment, hints, |hint| self.formula.require_other(self.clause, hint))
    }

    /// Rule *satisfied*.
    fn satisfied(&mut self, subspace: &[Lit]) -> Result<()> {
        require(self.enter(subspace)?, Fault::NotSatisfied)
    }

    /// Rule *implied*.
    fn implied(&mut self, subspace: &[Lit], hints: &[ClauseId]) -> Result<()> {
        self.enter(subspace)?;
        self.refute(hints)
    }

    /// Rule *repair*. The occurrences that the witness falsifies are counted in F and again in the
    /// clauses listed: the two numbers are equal only if the list is whole.
    fn repair(
        &mut self,
        subspace: &[Lit],
        witness: &[Lit],
        omega: &mut Assignment,
        touched: &[Touched],
    ) -> Result<()> {
        self.enter(subspace)?;
        let Formula { clauses, free, occurrences, .. } = self.formula;
        omega.require_known(witness)?;
        let mut falsified_in_formula = 0;
        for &lit in witness {
            require(!free[lit.var().index()], Fault::WitnessSetsFreeVariable(lit.var()))?;
            require(!omega.is_true(lit) && !omega.falsify(!lit), Fault::Contradictory(lit.var()))?;
            falsified_in_formula += occurrences[(!lit).index()];
        }
        let sets = |lit: Lit| lit.var() != Var::CONSTANT && omega.is_true(lit);
        let falsified_in = |lits: &[Lit]| lits.iter().filter(|&&lit| sets(!lit)).count() as u64;

        let own = &clauses.get(self.clause)?.lits;
        require(own.iter().any(|&lit| sets(lit)), Fault::WitnessMissesClause)?;
        let mut examined = falsified_in(own);
        let (mut previous, mut room) = (None, [Lit::FALSE; 3]);
        for Touched { clause, hints } in touched {
            require(previous < Some(clause), Fault::TouchedOutOfOrder(*clause))?;
            previous = Some(clause);
            self.formula.require_other(self.clause, *clause)?;
            let lits = clauses.lits(*clause, &mut room)?;
            examined += falsified_in(lits);
            let depth = self.assignment.depth();
            let remainder = lits.iter().copied().filter(|&lit| !sets(!lit));
            if lits.iter().any(|&lit| sets(lit)) || self.assignment.falsify_all(remainder) {
                clauses.require_live(hints)?;
            } else {
                self.refute(hints)?;
            }
            self.assignment.undo_to(depth);
        }
        require(examined == falsified_in_formula, Fault::TouchedClauseUnexamined)
    }
}
