//! Cells: a gate as a function of up to six signals further down, in clauses over those alone.
//!
//! An XOR, a multiplexer or a whole cover is many AND gates, and a solver does far better without
//! their inner variables. The clauses of such a cell are derived from the gates only when a proof
//! first uses them. A definition is a cell too, and comes with its clauses proved.

use std::ops::Range;

use eclor_check::logic::{ClauseId, ClauseName, Lit, Var};
use eclor_check::miter::Miter;

use crate::aig::cover::{Cube, MAX_LEAVES};
use crate::proof::equalities::Equalities;
use crate::sat::Lemmas;

/// At most `N` items, with no allocation.
#[derive(Clone, Copy, Debug)]
pub struct Few<T, const N: usize> {
    items: [T; N],
    len: u8,
}

impl<T: Copy + Default, const N: usize> Default for Few<T, N> {
    fn default() -> Self {
        Few { items: [T::default(); N], len: 0 }
    }
}

impl<T: Copy + Default, const N: usize> Few<T, N> {
    #[inline]
    pub fn push(&mut self, item: T) {
        self.items[self.len as usize] = item;
        self.len += 1;
    }
}

impl<T: Copy + Default, const N: usize> FromIterator<T> for Few<T, N> {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut few = Few::default();
        items.into_iter().for_each(|item| few.push(item));
        few
    }
}

impl<T, const N: usize> std::ops::Deref for Few<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items[..self.len as usize]
    }
}

pub type Leaves = Few<Var, MAX_LEAVES>;
pub type CellClause = Few<Lit, { MAX_LEAVES + 1 }>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellId(std::num::NonZeroU32);

pub struct Cell {
    pub root: Var,
    pub leaves: Leaves,
    rows: Range<u32>,
}

/// Where the leaves are as in `cube`, the root has `value`.
struct Row {
    cell: CellId,
    cube: Cube,
    value: bool,
    /// The id of its lemma, or 0.
    proof: u32,
}

impl Row {
    fn proof(&self) -> Option<ClauseId> {
        (self.proof != 0).then_some(ClauseId(self.proof))
    }
}

/// In a solver a clause goes by an even id: that of a gate clause, or one above all of those for a
/// row of a cell. The solver holds it with every variable replaced by its representative.
pub struct Cells<'a> {
    miter: &'a Miter,
    cells: Vec<Cell>,
    rows: Vec<Row>,
    /// By half a clause's even id, the last lemma that stated it over representatives, or 0.
    restated: Vec<u32>,
}

impl<'a> Cells<'a> {
    pub fn new(miter: &'a Miter) -> Cells<'a> {
        Cells {
            miter,
            cells: Vec::with_capacity(miter.variables() / 4),
            rows: Vec::with_capacity(miter.variables()),
            restated: Vec::new(),
        }
    }

    /// Adds a cell. `proofs` has a lemma for each cube, or none if the gates between give them.
    pub fn add(&mut self, root: Var, leaves: Leaves, cover: &[(Cube, bool)], proofs: &[ClauseId]) -> CellId {
        let cell = CellId(std::num::NonZeroU32::MIN.saturating_add(self.cells.len() as u32));
        debug_assert!(proofs.is_empty() || proofs.len() == cover.len());
        let first = self.rows.len() as u32;
        for (position, &(cube, value)) in cover.iter().enumerate() {
            self.rows.push(Row { cell, cube, value, proof: proofs.get(position).map_or(0, |id| id.0) });
        }
        self.cells.push(Cell { root, leaves, rows: first..self.rows.len() as u32 });
        cell
    }

    #[inline]
    pub fn get(&self, cell: CellId) -> &Cell {
        &self.cells[cell.0.get() as usize - 1]
    }

    fn first_row_id(&self) -> u32 {
        3 * self.miter.variables() as u32
    }

    /// The even id that the next row will get.
    pub fn next_id(&self) -> ClauseId {
        ClauseId((self.first_row_id() + self.rows.len() as u32) << 1)
    }

    /// Each row of a cell, with its even id.
    #[inline]
    pub fn rows(&self, cell: CellId) -> impl Iterator<Item = (ClauseId, Cube, bool)> {
        self.get(cell).rows.clone().map(|position| {
            let row = &self.rows[position as usize];
            (ClauseId((self.first_row_id() + position) << 1), row.cube, row.value)
        })
    }

    /// The lemmas of those rows of a cell that have one.
    pub fn proofs(&self, cell: CellId) -> impl Iterator<Item = ClauseId> {
        self.get(cell).rows.clone().filter_map(|position| self.rows[position as usize].proof())
    }

    /// The literals of the clause with an even id, and the id that the proof has for it.
    pub fn clause(&mut self, even: ClauseId, lemmas: &mut Lemmas) -> (CellClause, ClauseId) {
        let Some(position) = (even.0 >> 1).checked_sub(self.first_row_id()) else {
            return (gate_clause(self.miter, even), even);
        };
        let row @ &Row { cell, cube, value, .. } = &self.rows[position as usize];
        let cell = self.get(cell);
        let proof = row.proof().unwrap_or_else(|| derive_row(self.miter, cell, cube, value, lemmas));
        let clause = row_clause(cell.root, &cell.leaves, cube, value);
        self.rows[position as usize].proof = proof.0;
        (clause, proof)
    }

    /// The proof's id for the clause with an even id, as a solver holds it.
    pub fn restate(&mut self, even: ClauseId, equalities: &Equalities, lemmas: &mut Lemmas) -> ClauseId {
        let (lits, proof) = self.clause(even, lemmas);
        let restated: CellClause = lits.iter().map(|&lit| equalities.parent(lit)).collect();
        if *restated == *lits {
            return proof;
        }
        let slot = even.0 as usize >> 1;
        if self.restated.len() <= slot {
            self.restated.resize(self.first_row_id() as usize + self.rows.len(), 0);
        }
        let last = ClauseId(self.restated[slot]);
        if last.0 != 0 && lemmas.clause(last) == &*restated {
            return last;
        }
        let hints = lits.iter().filter_map(|&lit| equalities.upwards(lit)).chain([proof]);
        let id = lemmas.add(&restated, &hints.collect::<Few<_, { MAX_LEAVES + 2 }>>());
        self.restated[slot] = id.0;
        id
    }
}

/// The clause which says that `root` has `value` where the leaves are as in `cube`.
#[inline]
pub fn row_clause(root: Var, leaves: &[Var], cube: Cube, value: bool) -> CellClause {
    cube.literals().map(|(leaf, one)| leaves[leaf].lit() ^ one).chain([root.lit() ^ !value]).collect()
}

#[inline]
pub fn gate_clause(miter: &Miter, id: ClauseId) -> CellClause {
    let ClauseName::Gate(gate, which) = id.name() else { unreachable!("the id is even") };
    let [a, b] = miter.fanins(gate).expect("the id is of a gate");
    match which {
        0 => [!gate.lit(), a].into_iter().collect(),
        1 => [!gate.lit(), b].into_iter().collect(),
        _ => [gate.lit(), !a, !b].into_iter().collect(),
    }
}

/// Derives a row from the gates of its cell, and splits the cube where they leave the root open.
fn derive_row(miter: &Miter, cell: &Cell, cube: Cube, value: bool, lemmas: &mut Lemmas) -> ClauseId {
    let mut hints = Vec::new();
    if evaluate(miter, &cell.leaves, cube, cell.root.lit(), &mut hints).is_none() {
        let open = cube.cared.trailing_ones() as usize;
        hints =
            [false, true].map(|one| derive_row(miter, cell, cube.with(open, one), value, lemmas)).to_vec();
    }
    lemmas.add(&row_clause(cell.root, &cell.leaves, cube, value), &hints)
}

/// The value that `cube` propagates to `lit`, if any, with the gate clauses that do it. A cell is
/// small, and so is the depth of this recursion.
fn evaluate(miter: &Miter, leaves: &[Var], cube: Cube, lit: Lit, hints: &mut Vec<ClauseId>) -> Option<bool> {
    if let Some(leaf) = leaves.iter().position(|&leaf| leaf == lit.var()) {
        return (cube.cared >> leaf & 1 == 1).then(|| (cube.values >> leaf & 1 == 1) != lit.is_negated());
    }
    let Some(operands) = miter.fanins(lit.var()) else { return Some(lit == Lit::TRUE) };
    let (start, mut all_true) = (hints.len(), true);
    for (which, operand) in operands.into_iter().enumerate() {
        let before = hints.len();
        match evaluate(miter, leaves, cube, operand, hints) {
            Some(false) => {
                hints.drain(start..before);
                hints.push(ClauseId::gate(lit.var(), which as u32));
                return Some(lit.is_negated());
            }
            other => all_true &= other.is_some(),
        }
    }
    hints.push(ClauseId::gate(lit.var(), 2));
    if !all_true {
        hints.truncate(start);
    }
    all_true.then_some(!lit.is_negated())
}
