//! Which lemmas become clauses of the boundary formulas, and at which level each is first needed.
//!
//! A relation has the level of the highest gate that its derivation reads. It is a seed if a
//! higher level uses it. So is a costly lemma that several relations share.

use eclor_check::logic::{ClauseId, ClauseName, Lit, Var};
use eclor_check::miter::Miter;

use crate::proof::relations::Relations;
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// A proved point, with the clauses that exclude (1, 0) and (0, 1).
pub(super) type Equal = (u32, [Option<ClauseId>; 2]);

pub(super) const NEVER: u32 = u32::MAX;

/// The lists of lemmas go by position.
pub(super) struct Seeds {
    pub is_seed: Vec<bool>,
    /// The level at which each lemma is derived, or `NEVER`.
    pub first: Vec<u32>,
    /// The last cut that uses each lemma. For a point, that is the one after its own.
    pub last: Vec<u32>,
    /// The level of each proved point.
    pub concluded: Vec<u32>,
}

impl Seeds {
    pub fn new(miter: &Miter, whole: &[bool], relations: &Relations, points: &[Equal]) -> Seeds {
        let lemmas = &relations.lemmas;
        let gate_levels = gate_levels(miter, whole);
        let mut levels: Vec<u32> = Vec::with_capacity(lemmas.len());
        for position in 0..lemmas.len() {
            let gates = variables(miter, lemmas, position).map(|var| gate_levels[var.index()]);
            levels.push(gates.chain(cited(lemmas, position).map(|hint| levels[hint])).fold(1, u32::max));
        }

        let (mut first, mut last) = (vec![NEVER; lemmas.len()], vec![0; lemmas.len()]);
        let (mut is_relation, mut concluded) = (relation_lemmas(miter, relations), Vec::new());
        for &(point, clauses) in points {
            let clauses = clauses.into_iter().filter_map(|id| lemmas.position(id?));
            let signals = miter.points()[point as usize].map(|lit| gate_levels[lit.var().index()]);
            let level = clauses.clone().map(|position| levels[position]).chain(signals).fold(1, u32::max);
            concluded.push(level);
            for position in clauses {
                (is_relation[position], last[position]) = (true, last[position].max(level + 1));
            }
        }

        // The owner of a lemma is the one seed or shared lemma above it, or else it is shared.
        let mut is_seed = vec![false; lemmas.len()];
        let (mut owners, mut is_shared) = (vec![NEVER; lemmas.len()], vec![false; lemmas.len()]);
        for position in (0..lemmas.len()).rev() {
            if last[position] == 0 {
                continue;
            }
            is_seed[position] = is_relation[position] && last[position] > levels[position];
            if is_seed[position] {
                first[position] = levels[position];
            }
            let owner =
                if is_seed[position] || is_shared[position] { position as u32 } else { owners[position] };
            let until = if is_seed[position] { first[position] } else { last[position] };
            for hint in cited(lemmas, position) {
                (first[hint], last[hint]) = (first[hint].min(first[position]), last[hint].max(until));
                is_shared[hint] |= owners[hint] != NEVER && owners[hint] != owner;
                owners[hint] = owner;
            }
        }

        let mut seeds = Seeds { is_seed, first, last, concluded };
        let mut weights = vec![0u32; lemmas.len()];
        for position in seeds.used().collect::<Vec<_>>() {
            let own = lemmas.hints(lemmas.id(position)).len() as u32;
            let weight = cited(lemmas, position).map(|hint| weights[hint]).fold(own, u32::saturating_add);
            let is_of_miter = |lit: &Lit| lit.var().index() < miter.variables();
            seeds.is_seed[position] |= is_shared[position]
                && weight > Tuning::SHARED_HINTS
                && lemmas.clause(lemmas.id(position)).iter().all(is_of_miter);
            weights[position] = if seeds.is_seed[position] { 0 } else { weight };
        }
        seeds
    }

    /// The lemmas that the proved points rest on.
    pub fn used(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.first.len()).filter(|&position| self.first[position] != NEVER)
    }
}

/// The lemmas among the hints of a lemma.
pub(super) fn cited(lemmas: &Lemmas, position: usize) -> impl Iterator<Item = usize> {
    lemmas.hints(lemmas.id(position)).iter().filter_map(|&hint| lemmas.position(hint))
}

/// The variables of a lemma and the gates among its hints, without defined gates.
pub(super) fn variables(miter: &Miter, lemmas: &Lemmas, position: usize) -> impl Iterator<Item = Var> {
    let gates = lemmas.hints(lemmas.id(position)).iter().filter_map(|hint| match hint.name() {
        ClauseName::Gate(gate, _) => Some(gate),
        ClauseName::Stored(_) => None,
    });
    let own = lemmas.clause(lemmas.id(position)).iter().map(|lit| lit.var());
    own.chain(gates).filter(|var| var.index() < miter.variables())
}

/// The levels between an operand and its reader: none if it is only a part of a gate of the files.
pub(super) fn distance(miter: &Miter, whole: &[bool], operand: Var) -> u32 {
    u32::from(operand.index() < miter.first_gate() || whole[operand.index()])
}

/// The lowest level at which each gate can stand.
fn gate_levels(miter: &Miter, whole: &[bool]) -> Vec<u32> {
    let mut levels: Vec<u32> = Vec::with_capacity(miter.variables());
    for var in (0..miter.variables() as u32).map(Var) {
        let above = |lit: Lit| levels[lit.var().index()] + distance(miter, whole, lit.var());
        levels.push(miter.fanins(var).map_or(0, |[a, b]| above(a).max(above(b))));
    }
    levels
}

/// Marks the clauses of the equalities, the definitions and the equalities under a condition.
fn relation_lemmas(miter: &Miter, relations: &Relations) -> Vec<bool> {
    let Relations { lemmas, equalities, cells, definitions, conditionals, .. } = relations;
    let lits = (0..miter.variables() as u32).flat_map(|var| [Var(var).lit(), !Var(var).lit()]);
    let ids = lits
        .filter_map(|lit| equalities.upwards(lit))
        .chain(definitions.iter().flatten().flatten().flat_map(|&cell| cells.proofs(cell)))
        .chain(conditionals.iter().flat_map(|conditional| conditional.proofs));
    let mut is_relation = vec![false; lemmas.len()];
    ids.filter_map(|id| lemmas.position(id)).for_each(|position| is_relation[position] = true);
    is_relation
}
