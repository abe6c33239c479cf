//! The clauses that the given formula implies, and their derivations (spec/calculus.md, "Derivations").

use super::work::Work;
use super::{Fault, Result, require};
use crate::logic::{ClauseId, ClauseName, Lit, Var};
use crate::miter::Miter;

/// Where a stored clause stands. F is made of the last three kinds, and of gate clauses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// Never part of F so far.
    Lemma,
    /// Once part of F.
    Retired,
    /// In the current boundary formula.
    Boundary,
    /// In the previous boundary formula, and waiting to be retired.
    Dropped,
    /// In the part of a CNF formula that stays under the quantifier.
    Kept,
}

impl Role {
    pub fn is_in_formula(self) -> bool {
        matches!(self, Role::Boundary | Role::Dropped | Role::Kept)
    }
}

pub(super) struct Stored {
    pub lits: Box<[Lit]>,
    pub role: Role,
    /// Whether it may rest on EQ or, for an interpolant, on B.
    pub tainted: bool,
    /// How many leaves of standing pins it is.
    pub leaves: u64,
}

/// Literals taken to be false. Between steps that is only the constant.
pub(super) struct Assignment {
    is_false: Vec<bool>,
    trail: Vec<Lit>,
}

impl Assignment {
    pub fn new(variables: usize) -> Assignment {
        let mut is_false = vec![false; 2 * variables];
        is_false[Lit::FALSE.index()] = true;
        Assignment { is_false, trail: Vec::new() }
    }

    pub fn variables(&self) -> usize {
        self.is_false.len() / 2
    }

    pub fn add_variable(&mut self) {
        self.is_false.extend([false, false]);
    }

    /// The literals that have been made false, in order and without the constant.
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.is_false[lit.index()]
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_false(!lit)
    }

    /// Makes `lit` false, and tells whether that is a conflict.
    #[inline]
    pub fn falsify(&mut self, lit: Lit) -> bool {
        if !self.is_false(lit) {
            self.is_false[lit.index()] = true;
            self.trail.push(lit);
        }
        self.is_true(lit)
    }

    /// Makes all of `lits` false, and tells whether that is a conflict.
    pub fn falsify_all(&mut self, lits: impl IntoIterator<Item = Lit>) -> bool {
        lits.into_iter().fold(false, |conflict, lit| self.falsify(lit) | conflict)
    }

    /// Makes all of `lits`, which come from the certificate, true. They must agree.
    pub fn assume(&mut self, lits: &[Lit]) -> Result<()> {
        self.require_known(lits)?;
        lits.iter().try_for_each(|&lit| require(!self.falsify(!lit), Fault::Contradictory(lit.var())))
    }

    pub fn require_known(&self, lits: &[Lit]) -> Result<()> {
        lits.iter()
            .try_for_each(|lit| require(lit.index() < self.is_false.len(), Fault::UnknownVariable(lit.var())))
    }

    /// Takes back that `lit`, which is not the constant, is false.
    pub fn forget(&mut self, lit: Lit) {
        self.is_false[lit.index()] = false;
    }

    pub fn depth(&self) -> usize {
        self.trail.len()
    }

    pub fn undo_to(&mut self, depth: usize) {
        for lit in self.trail.drain(depth..) {
            self.is_false[lit.index()] = false;
        }
    }
}

const DELETED: u32 = u32::MAX;

/// Every clause here is implied by the given formula: G for circuits, A ∧ B in CNF.
#[derive(Default)]
pub(super) struct Clauses<'a> {
    miter: Option<&'a Miter>,
    /// The operands of the defined gates, whose variables follow the miter's.
    pub defined: Vec<[Lit; 2]>,
    /// For each number, its clause's place in `slots`, or `DELETED`. No two numbers have the same place.
    pub stored: Vec<u32>,
    slots: Vec<Stored>,
    /// The places that no number has.
    vacant: Vec<u32>,
    pub work: Work,
}

impl<'a> Clauses<'a> {
    pub fn new(miter: Option<&'a Miter>) -> Clauses<'a> {
        Clauses { miter, ..Clauses::default() }
    }

    /// The operands of `var`, if it is a gate of the miter or a defined one.
    #[inline]
    pub fn fanins(&self, var: Var) -> Option<[Lit; 2]> {
        let miter = self.miter?;
        miter.fanins(var).or_else(|| self.defined.get(var.index().checked_sub(miter.variables())?).copied())
    }

    pub fn store(&mut self, lits: &[Lit], tainted: bool) -> ClauseId {
        let stored = Stored { lits: lits.into(), role: Role::Lemma, tainted, leaves: 0 };
        let place = self.vacant.pop().unwrap_or(self.slots.len() as u32);
        match self.slots.get_mut(place as usize) {
            Some(slot) => *slot = stored,
            None => self.slots.push(stored),
        }
        self.stored.push(place);
        ClauseId::stored(self.stored.len() as u32 - 1)
    }

    #[inline]
    fn place(&self, id: ClauseId) -> Result<usize> {
        let ClauseName::Stored(number) = id.name() else { return Err(Fault::NotStored(id)) };
        let &place = self.stored.get(number as usize).ok_or(Fault::LaterClause(id))?;
        require(place != DELETED, Fault::DeletedClause(id))?;
        Ok(place as usize)
    }

    #[inline]
    pub fn get(&self, id: ClauseId) -> Result<&Stored> {
        Ok(&self.slots[self.place(id)?])
    }

    pub fn get_mut(&mut self, id: ClauseId) -> Result<&mut Stored> {
        let place = self.place(id)?;
        Ok(&mut self.slots[place])
    }

    /// Pays for reading a stored clause, and gives its literals.
    #[inline]
    pub fn read(&self, id: ClauseId) -> Result<&[Lit]> {
        let lits = &self.get(id)?.lits;
        self.work.spend(lits.len()).map(|()| &**lits)
    }

    /// The literals of a clause. Those of a gate clause are put into `room`.
    #[inline]
    pub fn lits<'b>(&'b self, id: ClauseId, room: &'b mut [Lit; 3]) -> Result<&'b [Lit]> {
        let ClauseName::Gate(gate, which) = id.name() else { return self.read(id) };
        let [a, b] = self.fanins(gate).ok_or(Fault::UnknownClause(id))?;
        *room = match which {
            0 => [!gate.lit(), a, a],
            1 => [!gate.lit(), b, b],
            _ => [gate.lit(), !a, !b],
        };
        Ok(if which == 2 { &room[..] } else { &room[..2] })
    }

    /// Unit propagation along `hints`, each of which `admit` must pass, as far as a conflict.
    #[inline]
    pub fn propagate(
        &self,
        assignment: &mut Assignment,
        hints: &[ClauseId],
        mut admit: impl FnMut(ClauseId) -> Result<()>,
    ) -> Result<()> {
        require(!hints.is_empty(), Fault::NoHints)?;
        let mut room = [Lit::FALSE; 3];
        for (position, &hint) in hints.iter().enumerate() {
            let lits = self.lits(hint, &mut room)?;
            admit(hint)?;
            let mut open = lits.iter().filter(|&&lit| !assignment.is_false(lit));
            let Some(&unit) = open.next() else { return self.require_live(&hints[position + 1..]) };
            require(open.all(|&lit| lit == unit), Fault::HintNotUnit(hint))?;
            assignment.falsify(!unit);
        }
        Err(Fault::NoConflict)
    }

    /// Hints that a proof turns out not to need must still name clauses.
    #[inline]
    pub fn require_live(&self, hints: &[ClauseId]) -> Result<()> {
        hints.iter().try_for_each(|&hint| self.lits(hint, &mut [Lit::FALSE; 3]).map(drop))
    }

    /// Rule *derive*. The clause is stored as the trail has it: without repeats or the constant
    /// false, so that no clause is longer than the variables allow.
    pub fn derive(
        &mut self,
        assignment: &mut Assignment,
        number: u32,
        clause: &[Lit],
        hints: &[ClauseId],
    ) -> Result<()> {
        require_next(number, self.stored.len())?;
        assignment.require_known(clause)?;
        let mut tainted = false;
        let is_tautology = assignment.falsify_all(clause.iter().copied());
        let length = assignment.depth();
        if is_tautology {
            self.require_live(hints)?;
        } else {
            self.propagate(assignment, hints, |hint| {
                tainted = tainted || self.get(hint).is_ok_and(|stored| stored.tainted);
                Ok(())
            })?;
        }
        self.store(&assignment.trail[..length], tainted);
        assignment.undo_to(0);
        Ok(())
    }

    /// Rule *delete*.
    pub fn delete(&mut self, id: ClauseId) -> Result<()> {
        let stored = self.get_mut(id)?;
        require(!stored.role.is_in_formula(), Fault::AlreadyInFormula(id))?;
        stored.lits = Box::default();
        let ClauseName::Stored(number) = id.name() else { return Err(Fault::NotStored(id)) };
        self.vacant.push(std::mem::replace(&mut self.stored[number as usize], DELETED));
        Ok(())
    }

    /// The stored clauses in one role.
    pub fn in_role(&self, role: Role) -> impl Iterator<Item = (ClauseId, &[Lit])> {
        let ids = (0..self.stored.len() as u32).map(ClauseId::stored);
        ids.filter_map(move |id| Some((id, &*self.get(id).ok().filter(|stored| stored.role == role)?.lits)))
    }
}

/// Numbers are given out in order, from 0, and stay below 2^31.
pub(super) fn require_next(number: u32, next: usize) -> Result<()> {
    require(number as usize >= next, Fault::NumberUsedTwice(number))?;
    require(number as usize == next && number < 1 << 31, Fault::NumberSkipped(number))
}

/// The entry of `var`, which comes from the certificate, in a table of variables.
#[inline]
pub(super) fn entry<T: Copy>(table: &[T], var: Var) -> Result<T> {
    table.get(var.index()).copied().ok_or(Fault::UnknownVariable(var))
}
