//! Wider cells for the leader, for the length of one pass.
//!
//! A gate with one reader, to which no other signal may be equal, is of no use to a proof. The reader's cell
//! takes it in if that makes no more clauses, as variable elimination would. Each conflict then costs fewer
//! assignments.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;
use rustc_hash::FxHashMap;

use super::classes::CandidateClasses;
use super::mapping::Mapping;
use super::pass::Pass;
use crate::aig::cover::{Cover, MAX_LEAVES, PROJECTIONS, cover};
use crate::proof::cells::{CellId, Cells, Leaves};
use crate::proof::relations::Relations;
use crate::tuning::Tuning;

#[derive(Default)]
pub struct WideCells {
    /// The latest one of each gate. Using it again saves deriving its rows.
    latest: FxHashMap<Var, CellId>,
    covers: FxHashMap<u64, Cover>,
    /// The gates that have one just now, each with the cell that it had.
    replaced: Vec<(Var, Option<CellId>)>,
}

impl WideCells {
    /// Puts them into the mapping.
    pub fn apply(
        &mut self,
        miter: &Miter,
        relations: &mut Relations,
        pass: &Pass,
        classes: &CandidateClasses,
        mapping: &mut Mapping,
    ) {
        let readers = count_readers(miter, relations, pass, mapping);
        let is_spare =
            |var: &&Var| readers[var.index()] == 1 && pass.position(**var) > 0 && classes.of(**var).is_none();
        let roots = pass.gates[..pass.leaders()].iter().map(|gate| gate.var);
        let cells = &mut relations.cells;
        for root in roots.filter(|var| readers[var.index()] > 0) {
            if mapping.is_inner[root.index()] {
                continue;
            }
            let (own, mut rows) = description(miter, cells, mapping, root);
            let (mut leaves, mut function) = (own, None);
            for &below in own.iter().filter(is_spare) {
                let (theirs, more) = description(miter, cells, mapping, below);
                let Some(wider) = replace(&leaves, below, &theirs) else { continue };
                let Some(truth) = truth(miter, root.lit(), &wider, &mut { Tuning::CELL_GATES }) else {
                    continue;
                };
                let count = self.covers.entry(truth).or_insert_with(|| cover(truth, !truth)).len();
                if count <= rows + more {
                    (leaves, rows, function) = (wider, count, Some(truth));
                }
            }
            let Some(truth) = function else { continue };
            let same = self.latest.get(&root).copied().filter(|&cell| *cells.get(cell).leaves == *leaves);
            let cell = same.unwrap_or_else(|| cells.add(root, leaves, &self.covers[&truth], &[]));
            self.latest.insert(root, cell);
            self.replaced.push((root, mapping.cells[root.index()].replace(cell)));
        }
    }

    /// Takes them out again, since the next pass may have another leader or other candidates.
    pub fn undo(&mut self, mapping: &mut Mapping) {
        self.replaced.drain(..).for_each(|(var, cell)| mapping.cells[var.index()] = cell);
    }
}

/// What a gate's cell reads, and how many clauses it has.
fn description(miter: &Miter, cells: &Cells, mapping: &Mapping, gate: Var) -> (Leaves, usize) {
    match mapping.cells[gate.index()] {
        Some(cell) => (cells.get(cell).leaves, cells.rows(cell).count()),
        None => (miter.fanins(gate).into_iter().flatten().map(Lit::var).collect(), 3),
    }
}

/// For each representative, how many cells of a subcircuit can read it. An open point counts as several.
fn count_readers(miter: &Miter, relations: &Relations, pass: &Pass, mapping: &Mapping) -> Vec<u8> {
    let place = |lit: Lit| relations.equalities.representative(lit).var().index();
    let mut readers = vec![0u8; miter.variables()];
    relations.points.open.iter().flat_map(|point| point.1).for_each(|lit| readers[place(lit)] = 2);
    for gate in pass.gates.iter().rev().map(|gate| gate.var) {
        if readers[gate.index()] > 0 {
            for leaf in description(miter, &relations.cells, mapping, gate).0.iter() {
                readers[place(leaf.lit())] = readers[place(leaf.lit())].saturating_add(1);
            }
        }
    }
    readers
}

/// `leaves` with `theirs` in the place of `gate`, if they are few enough and none is the constant.
fn replace(leaves: &[Var], gate: Var, theirs: &[Var]) -> Option<Leaves> {
    let mut wider = Leaves::default();
    for &leaf in leaves.iter().filter(|&&leaf| leaf != gate).chain(theirs) {
        if !wider.contains(&leaf) {
            (wider.len() < MAX_LEAVES && leaf != Var::CONSTANT).then(|| wider.push(leaf))?;
        }
    }
    Some(wider)
}

/// The function of `leaves` that a signal is, unless the tree between them has more than so many `gates`.
fn truth(miter: &Miter, lit: Lit, leaves: &[Var], gates: &mut u32) -> Option<u64> {
    let table = match leaves.iter().position(|&leaf| leaf == lit.var()) {
        Some(leaf) => PROJECTIONS[leaf],
        None => {
            *gates = gates.checked_sub(1)?;
            let [a, b] = miter.fanins(lit.var())?;
            truth(miter, a, leaves, gates)? & truth(miter, b, leaves, gates)?
        }
    };
    Some(if lit.is_negated() { !table } else { table })
}
