//! The quantified formula ∃W[F] and the boundary formula in it (spec/calculus.md, "The formula F").

use super::clauses::{Clauses, Role};
use super::{Fault, Result, require};
use crate::logic::{ClauseId, ClauseName, Lit, Var};
use crate::miter::Miter;

pub(super) struct Formula<'a> {
    pub clauses: Clauses<'a>,
    /// The variables outside W, the constant among them. For circuits this is the cut.
    pub free: Vec<bool>,
    /// The gates whose clauses are in F.
    gates: Vec<bool>,
    /// For each literal, its occurrences in F. With these, a witness needs no search to be checked.
    pub occurrences: Vec<u64>,
    /// For each variable, its occurrences in the boundary formula.
    pub mentions: Vec<u64>,
    pub boundary_size: u64,
    /// The clauses dropped at this cut, whether they have been retired yet or not.
    dropped: Vec<ClauseId>,
    pub is_open: bool,
}

impl<'a> Formula<'a> {
    pub fn new(miter: Option<&'a Miter>, free: Vec<bool>) -> Formula<'a> {
        let variables = free.len();
        Formula {
            clauses: Clauses::new(miter),
            free,
            gates: vec![false; variables],
            occurrences: vec![0; 2 * variables],
            mentions: vec![0; variables],
            boundary_size: 0,
            dropped: Vec::new(),
            is_open: false,
        }
    }

    /// Rule *bound*: a clause over free variables joins the boundary formula.
    pub fn bound(&mut self, id: ClauseId) -> Result<()> {
        let stored = self.clauses.get(id)?;
        require(!stored.role.is_in_formula(), Fault::AlreadyInFormula(id))?;
        for lit in &stored.lits {
            require(self.free.get(lit.var().index()) == Some(&true), Fault::BoundaryOffCut(lit.var()))?;
        }
        self.set_role(id, Role::Boundary)
    }

    /// Moves a clause from the boundary formula to the part of F that must be retired.
    pub fn drop(&mut self, id: ClauseId) -> Result<()> {
        let stored = self.clauses.get(id)?;
        require(stored.role == Role::Boundary, Fault::NotInBoundary(id))?;
        require(stored.leaves == 0, Fault::PinOutlivesClause(id))?;
        self.set_role(id, Role::Dropped)
    }

    /// Takes a dropped clause out of F. The caller has shown that it is redundant.
    pub fn retire(&mut self, id: ClauseId) -> Result<()> {
        require(self.clauses.get(id)?.role == Role::Dropped, Fault::NotDropped(id))?;
        self.set_role(id, Role::Retired)
    }

    /// The dropped clauses that are still in F.
    pub fn take_unretired(&mut self) -> Vec<ClauseId> {
        let mut dropped = std::mem::take(&mut self.dropped);
        dropped.retain(|&id| self.clauses.get(id).is_ok_and(|stored| stored.role == Role::Dropped));
        dropped
    }

    /// Changes a clause's role, and keeps the counts true.
    pub fn set_role(&mut self, id: ClauseId, role: Role) -> Result<()> {
        self.clauses.read(id)?;
        let stored = self.clauses.get_mut(id)?;
        let change = |test: fn(Role) -> bool| i64::from(test(role)) - i64::from(test(stored.role));
        let (in_formula, in_boundary) = (change(Role::is_in_formula), change(|role| role == Role::Boundary));
        for lit in &stored.lits {
            add(&mut self.occurrences[lit.index()], in_formula);
            add(&mut self.mentions[lit.var().index()], in_boundary);
        }
        add(&mut self.boundary_size, in_boundary);
        stored.role = role;
        if role == Role::Dropped {
            self.dropped.push(id);
        }
        Ok(())
    }

    /// Puts the three clauses of a gate into F, or takes them out.
    pub fn set_gate(&mut self, gate: Var, present: bool) -> Result<()> {
        self.gates[gate.index()] = present;
        let mut room = [Lit::FALSE; 3];
        for which in 0..3 {
            for lit in self.clauses.lits(ClauseId::gate(gate, which), &mut room)? {
                add(&mut self.occurrences[lit.index()], if present { 1 } else { -1 });
            }
        }
        Ok(())
    }

    /// Confirms that `id` is a clause of F other than `subject`.
    pub fn require_other(&self, subject: ClauseId, id: ClauseId) -> Result<()> {
        require(id != subject, Fault::LeafUsesOwnClause(id))?;
        match id.name() {
            ClauseName::Gate(gate, _) => {
                require(self.gates.get(gate.index()) == Some(&true), Fault::LeafUsesOutsideGate(id))
            }
            ClauseName::Stored(_) => {
                let role = self.clauses.get(id)?.role;
                require(role != Role::Retired, Fault::LeafUsesRetiredClause(id))?;
                require(role.is_in_formula(), Fault::LeafUsesLemma(id))
            }
        }
    }
}

fn add(count: &mut u64, change: i64) {
    *count = count.wrapping_add_signed(change);
}
