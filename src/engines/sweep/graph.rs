//! Both circuits as one graph of representatives: what a question may read, from any thread.

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::Miter;

use super::mapping::Mapping;
use super::pass::Pass;
use crate::proof::cells::{CellClause, CellId, Cells, Leaves, gate_clause, row_clause};
use crate::proof::equalities::Equalities;
use crate::proof::facts::Facts;

/// For each gate that the pass has visited, every operand and leaf has its representative as its parent.
#[derive(Clone, Copy)]
pub struct Graph<'a> {
    pub miter: &'a Miter,
    pub equalities: &'a Equalities,
    pub cells: &'a Cells<'a>,
    pub facts: &'a Facts,
    pub mapping: &'a Mapping,
    /// Definitions over leader signals, which stand in for a gate's own logic. It may be empty.
    pub definitions: &'a [Option<CellId>],
    pub pass: &'a Pass,
    /// Not 0 for a gate that this pass has merged and whose own logic may still be worth loading: a
    /// merge for a distant reason hides what the gate is locally, which its readers' proofs may need.
    pub hidden: &'a [u8],
}

impl Graph<'_> {
    #[inline]
    pub fn definition(&self, var: Var) -> Option<CellId> {
        self.definitions.get(var.index()).copied().flatten()
    }

    /// The cell that describes a gate, unless that is a plain AND.
    #[inline]
    pub fn cell(&self, var: Var) -> Option<CellId> {
        self.definition(var).or(self.mapping.cells[var.index()])
    }

    /// The representatives of a gate's operands.
    #[inline]
    pub fn operands(&self, var: Var) -> Option<[Lit; 2]> {
        Some(self.miter.fanins(var)?.map(|lit| self.equalities.parent(lit)))
    }

    /// The operands of a gate in the usual case, which needs no simplifying: a plain AND of two variables.
    #[inline]
    pub fn plain_operands(&self, var: Var) -> Option<[Lit; 2]> {
        let [a, b] = self.operands(var).filter(|_| self.cell(var).is_none())?;
        (a.var() != b.var() && a.min(b).var() != Var::CONSTANT).then_some([a, b])
    }

    /// What the description of a gate reads, as it was before any merge.
    #[inline]
    pub fn own_leaves(&self, var: Var) -> Leaves {
        match self.cell(var) {
            Some(cell) => self.cells.get(cell).leaves,
            None => self.miter.fanins(var).into_iter().flatten().map(Lit::var).collect(),
        }
    }

    /// The representatives that the description of a gate reads.
    #[inline]
    pub fn leaves(&self, var: Var) -> Leaves {
        self.own_leaves(var).iter().map(|leaf| self.equalities.parent(leaf.lit()).var()).collect()
    }

    /// The clauses that describe a gate, over representatives as `rename` gives them, each with its even
    /// id. They have no constant and no variable twice.
    #[inline]
    pub fn clauses(&self, var: Var, rename: impl Fn(Lit) -> Lit, mut each: impl FnMut(ClauseId, &[Lit])) {
        let Some((cell, leaves)) =
            self.cell(var).and_then(|cell| Some((cell, self.distinct_leaves(var, cell)?)))
        else {
            return self.simplified_clauses(var, |id, lits| {
                each(id, &lits.iter().map(|&lit| rename(lit)).collect::<CellClause>())
            });
        };
        let (leaves, root) =
            (leaves.iter().map(|&lit| rename(lit)).collect::<CellClause>(), rename(var.lit()));
        for (id, cube, value) in self.cells.rows(cell) {
            let mut lits = CellClause::default();
            cube.literals().for_each(|(leaf, one)| lits.push(leaves[leaf] ^ one));
            lits.push(root ^ !value);
            each(id, &lits);
        }
    }

    /// The representatives of a cell's leaves in the usual case, in which its rows need no simplifying.
    #[inline]
    fn distinct_leaves(&self, root: Var, cell: CellId) -> Option<CellClause> {
        let mut leaves = CellClause::default();
        for leaf in self.cells.get(cell).leaves.iter().map(|leaf| self.equalities.parent(leaf.lit())) {
            if leaf.var() == Var::CONSTANT
                || leaf.var() == root
                || leaves.iter().any(|lit| lit.var() == leaf.var())
            {
                return None;
            }
            leaves.push(leaf);
        }
        (!self.equalities.is_merged(root)).then_some(leaves)
    }

    fn simplified_clauses(&self, var: Var, mut each: impl FnMut(ClauseId, &[Lit])) {
        let mut simplified = |id, clause: CellClause| {
            let mut lits = CellClause::default();
            for lit in clause.iter().map(|&lit| self.equalities.parent(lit)) {
                if lit == Lit::TRUE || lits.contains(&!lit) {
                    return;
                } else if lit != Lit::FALSE && !lits.contains(&lit) {
                    lits.push(lit);
                }
            }
            if !lits.is_empty() {
                each(id, &lits);
            }
        };
        match self.cell(var) {
            Some(cell) => {
                for (id, cube, value) in self.cells.rows(cell) {
                    simplified(id, row_clause(var, &self.cells.get(cell).leaves, cube, value));
                }
            }
            None => {
                for id in (0..3).map(|which| ClauseId::gate(var, which)) {
                    simplified(id, gate_clause(self.miter, id));
                }
            }
        }
    }
}
