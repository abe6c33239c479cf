//! All that the engines have proved about a miter, which they share and add to.

use eclor_check::logic::{ClauseId, Var};
use eclor_check::miter::Miter;

use super::cells::{CellId, Cells};
use super::equalities::Equalities;
use super::facts::Facts;
use super::fragment::Fragment;
use super::points::Points;
use super::strash::Strash;
use crate::aig::cone::cone;
use crate::sat::Lemmas;
use crate::sat::small::MAX_GENERAL;
use crate::tuning::Tuning;

/// All that the search has proved.
pub struct Relations<'a> {
    pub lemmas: Lemmas,
    pub equalities: Equalities,
    pub cells: Cells<'a>,
    /// By leader, the definition of each gate that has one. A list is empty until a pass fills it.
    pub definitions: [Vec<Option<CellId>>; 2],
    pub points: Points,
    pub facts: Facts,
}

impl<'a> Relations<'a> {
    /// EQ, and the gates that it makes identical.
    pub fn new(miter: &'a Miter, wanted: &[bool]) -> Relations<'a> {
        let mut relations = Relations {
            lemmas: Lemmas::new(2 * miter.inputs()),
            equalities: Equalities::new(miter),
            cells: Cells::new(miter),
            definitions: Default::default(),
            points: Points::new(miter, wanted),
            facts: Facts::default(),
        };
        relations.lemmas.reserve(2 * miter.variables());
        relations.merge_identical_gates(miter);
        relations
    }

    /// Marks the gates that the open points read.
    pub fn open_cone(&self, miter: &Miter) -> Vec<bool> {
        cone(miter, self.points.open.iter().flat_map(|&(point, _)| miter.points()[point as usize]))
    }

    /// Structural hashing, which is all that much of a netlist needs after place and route.
    fn merge_identical_gates(&mut self, miter: &Miter) {
        let is_live = self.open_cone(miter);
        let mut strash = Strash::new(miter.variables());
        for gate in (miter.first_gate()..miter.variables()).filter(|&gate| is_live[gate]) {
            strash.visit(miter, &mut self.equalities, &mut self.lemmas, Var(gate as u32));
        }
        self.points.update(&self.equalities);
    }

    /// Adds the lemmas of a fragment to the proof, and returns the ids of its goals there. If it was
    /// `costly`, those that do not speak of `gate` become facts.
    pub fn import(&mut self, fragment: &Fragment, gate: Var, costly: bool) -> Vec<ClauseId> {
        // A long proof uses the same few clauses again and again.
        let mut recent =
            vec![None; if fragment.lemmas.len() < Tuning::LONG_PROOF { 0 } else { Tuning::IMPORT_CACHE }];
        let restate = |even: ClauseId, lemmas: &mut Lemmas| {
            let slot = recent.get_mut((even.0 as usize >> 1) % Tuning::IMPORT_CACHE);
            if let Some(&mut Some((known, id))) = slot
                && known == even
            {
                return id;
            }
            let id = self.cells.restate(even, &self.equalities, lemmas);
            slot.into_iter().for_each(|slot| *slot = Some((even, id)));
            id
        };
        let ids = self.lemmas.append(&fragment.lemmas, restate);
        for &id in ids.iter().filter(|_| costly) {
            let clause = self.lemmas.clause(id);
            if clause.len() <= MAX_GENERAL && clause.iter().all(|lit| lit.var() != gate) {
                self.facts.add(clause, id, &mut self.cells);
            }
        }
        fragment.goals.iter().filter_map(|&goal| Some(ids[fragment.lemmas.position(goal)?])).collect()
    }
}
