//! Short lemmas that one proof has found about the circuits themselves, kept for later subcircuits. Without
//! them, every question that rests on the same deep reason would have to find it again.

use eclor_check::logic::{ClauseId, Lit, Var};

use crate::aig::cover::Cube;
use crate::proof::cells::{CellClause, Cells, Leaves};
use crate::tuning::Tuning;

#[derive(Clone, Copy)]
pub struct Fact {
    pub lits: CellClause,
    /// Its even id.
    pub id: ClauseId,
}

#[derive(Default)]
pub struct Facts {
    /// For each variable, the position of its list plus one. It ends with the last one that has a fact.
    places: Vec<u32>,
    lists: Vec<Vec<Fact>>,
}

impl Facts {
    /// Keeps the lemma `proof`, as a cell of one row.
    pub fn add(&mut self, clause: &[Lit], proof: ClauseId, cells: &mut Cells) {
        let Some((root, rest)) = clause.split_last() else { return };
        let leaves: Leaves = rest.iter().map(|lit| lit.var()).collect();
        let cube =
            (0..).zip(rest).fold(Cube::default(), |cube, (leaf, lit)| cube.with(leaf, lit.is_negated()));
        let cell = cells.add(root.var(), leaves, &[(cube, !root.is_negated())], &[proof]);
        let Some((id, ..)) = cells.rows(cell).next() else { return };
        let fact = Fact { lits: clause.iter().copied().collect(), id };
        for lit in clause {
            self.places.resize(self.places.len().max(lit.var().index() + 1), 0);
            let place = &mut self.places[lit.var().index()];
            if *place == 0 {
                self.lists.push(Vec::new());
                *place = self.lists.len() as u32;
            }
            let list = &mut self.lists[*place as usize - 1];
            if list.len() == Tuning::FACTS_PER_VARIABLE {
                list.remove(0);
            }
            list.push(fact);
        }
    }

    #[inline]
    pub fn about(&self, var: Var) -> &[Fact] {
        let place = self.places.get(var.index()).and_then(|place| place.checked_sub(1));
        place.map_or(&[], |place| &self.lists[place as usize])
    }
}
