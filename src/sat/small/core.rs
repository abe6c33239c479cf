//! The assumptions on which a refutation rests, for a caller that needs no proof.

use eclor_check::logic::Lit;

use super::clauses::{Clause, Link, NO_REASON};
use super::solver::Solver;

impl Solver {
    /// After `Unsatisfiable`, in a solver that is no fork.
    pub fn core(&self) -> Vec<Lit> {
        let whole = |clause: Clause| {
            self.lits(clause).iter().map(|lit| Link::Root(lit.var())).chain([Link::Clause(clause)])
        };
        let mut waiting = Vec::from_iter(whole(self.refutation.expect("the last answer was unsatisfiable")));
        let (mut has_root, mut has_learned) =
            (vec![false; self.assigned.len()], vec![false; self.learned.len()]);
        let mut core = Vec::new();
        while let Some(link) = waiting.pop() {
            match link {
                Link::Root(var) if std::mem::replace(&mut has_root[var.index()], true) => {}
                Link::Root(var) => match self.assigned[var.index()].reason {
                    NO_REASON => core.push(var.lit() ^ !self.value(var)),
                    reason => waiting.extend(whole(reason)),
                },
                Link::Clause(clause) => {
                    if let Err(at) = self.name(clause)
                        && !std::mem::replace(&mut has_learned[at], true)
                    {
                        let start = at.checked_sub(1).map_or(0, |before| self.learned[before].chain_end);
                        waiting.extend(&self.chains[start..self.learned[at].chain_end]);
                    }
                }
            }
        }
        core
    }
}
