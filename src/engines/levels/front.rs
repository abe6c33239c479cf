//! The present cut and its boundary formula, kept just as the kernel will have them.

use std::collections::{BTreeMap, BTreeSet};

use eclor_check::format::{CutChange, PinNode, Step};
use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::{Miter, Side};

use super::relatives::Definition;
use super::seeds::Definitions;
use crate::engines::levels::pqe::{Clause, Proof};

pub(super) struct Front<'a> {
    miter: &'a Miter,
    pub proof: Proof,
    /// In rising order.
    pub cut: Vec<Var>,
    /// The clauses of H by their literals, which are in rising order.
    boundary: BTreeMap<Vec<Lit>, ClauseId>,
    pub definitions: Definitions,
    pinned: BTreeSet<Var>,
    /// The pinned variables whose definitions have ended since the last cut.
    unpinned: Vec<Var>,
}

/// The clauses of EQ for one input.
pub(super) fn equal_inputs(miter: &Miter, input: usize) -> [Clause; 2] {
    let [golden, revised] = Side::BOTH.map(|side| miter.input(side, input).lit());
    let clause = |which: usize, lits: [Lit; 2]| Clause {
        id: ClauseId::stored((2 * input + which) as u32),
        lits: lits.into(),
    };
    [clause(0, [!golden, revised]), clause(1, [golden, !revised])]
}

pub(super) fn gate_clauses(
    miter: &Miter,
    gates: impl IntoIterator<Item = Var>,
) -> impl Iterator<Item = Clause> {
    gates.into_iter().filter_map(|gate| Some((gate, miter.fanins(gate)?))).flat_map(|(gate, [a, b])| {
        let clauses = [vec![!gate.lit(), a], vec![!gate.lit(), b], vec![gate.lit(), !a, !b]];
        clauses
            .into_iter()
            .zip(0..)
            .map(move |(lits, which)| Clause { id: ClauseId::gate(gate, which), lits })
    })
}

impl<'a> Front<'a> {
    /// Cut 0, with H_0 = EQ.
    pub fn new(miter: &'a Miter) -> Front<'a> {
        let (mut boundary, mut by_variable) = (BTreeMap::new(), BTreeMap::new());
        for input in 0..miter.inputs() {
            let clauses = equal_inputs(miter, input);
            boundary.extend(clauses.clone().map(|clause| (clause.lits, clause.id)));
            for side in Side::BOTH {
                let definition =
                    Definition { support: vec![miter.input(side.other(), input)], clauses: clauses.to_vec() };
                by_variable.insert(miter.input(side, input), definition);
            }
        }
        Front {
            miter,
            proof: Proof::new(2 * miter.inputs()),
            cut: (1..miter.first_gate() as u32).map(Var).collect(),
            boundary,
            definitions: Definitions { leader: Side::Golden, by_variable },
            pinned: BTreeSet::new(),
            unpinned: Vec::new(),
        }
    }

    pub fn boundary(&self) -> Vec<Clause> {
        self.boundary.iter().map(|(lits, &id)| Clause { id, lits: lits.clone() }).collect()
    }

    /// A clause of H that is false when these literals, two at most and in rising order, are.
    pub fn clause_within(&self, lits: &[Lit]) -> Option<Clause> {
        let mut parts = lits.chunks(1).chain([lits]);
        parts.find_map(|part| Some(Clause { id: *self.boundary.get(part)?, lits: part.to_vec() }))
    }

    /// Ends the definitions that mention a variable which `stays` does not pass.
    pub fn forget(&mut self, stays: impl Fn(Var) -> bool) {
        self.definitions.by_variable.retain(|&var, definition| {
            let stands = stays(var) && definition.support.iter().all(|&var| stays(var));
            if !stands && self.pinned.remove(&var) {
                self.unpinned.push(var);
            }
            stands
        });
    }

    /// Opens a cut past `slice`, with the `needed` variables and the supports of the definitions.
    /// Returns the clauses that H drops.
    pub fn open(&mut self, slice: &[Var], needed: &[Var]) -> Vec<Clause> {
        let Definitions { leader, by_variable } = &self.definitions;
        let supports = by_variable.values().flat_map(|definition| &definition.support);
        let cut: BTreeSet<Var> = needed.iter().chain(supports).copied().collect();
        if self.pinned.first().is_some_and(|&var| self.miter.side(var) == *leader) {
            self.unpinned.extend(std::mem::take(&mut self.pinned));
        }
        let mut dropped = Vec::new();
        self.boundary.retain(|lits, &mut id| {
            let stays = lits.iter().all(|lit| cut.contains(&lit.var()));
            dropped.extend((!stays).then(|| Clause { id, lits: lits.clone() }));
            stays
        });
        let change = CutChange {
            leader: *leader,
            enter: slice.to_vec(),
            leave: self.cut.iter().chain(slice).copied().filter(|var| !cut.contains(var)).collect(),
            unpin: self.unpinned.drain(..).filter(|var| cut.contains(var)).collect(),
            drop: dropped.iter().map(|clause| self.proof.id(clause.id)).collect(),
        };
        self.proof.push(Step::Cut(change));
        self.cut = cut.into_iter().collect();
        dropped
    }

    /// Puts lemmas into H, unless it has their literals already.
    pub fn bound(&mut self, clauses: impl IntoIterator<Item = Clause>) {
        let ids: Vec<_> = clauses.into_iter().filter_map(|clause| self.note(clause)).collect();
        self.proof.bound(ids);
    }

    /// Notes a clause of H, and returns its id if it is new.
    pub fn note(&mut self, Clause { id, lits }: Clause) -> Option<ClauseId> {
        (!self.boundary.contains_key(&lits)).then(|| *self.boundary.entry(lits).or_insert(id))
    }

    /// Pins every follower variable, if each has a definition. Then the cut can close by replay.
    pub fn pin(&mut self) -> bool {
        let Definitions { leader, by_variable } = &self.definitions;
        let is_unpinned = |var: &Var| self.miter.side(*var) != *leader && !self.pinned.contains(var);
        let unpinned = self.cut.iter().copied().filter(is_unpinned);
        let definitions = unpinned.map(|var| Some((var, by_variable.get(&var)?.clone())));
        let Some(definitions) = definitions.collect::<Option<Vec<_>>>() else { return false };
        for (var, definition) in definitions {
            let mut tree = Vec::new();
            self.pin_tree(var, &definition, &[], &mut tree);
            self.proof.push(Step::Pin { var, tree });
            self.pinned.insert(var);
        }
        true
    }

    /// `path` has the false literal of each of the first variables of the support.
    fn pin_tree(&mut self, var: Var, definition: &Definition, path: &[Lit], tree: &mut Vec<PinNode>) {
        let is_unit = |clause: &&Clause| clause.lits.iter().all(|lit| lit.var() == var || path.contains(lit));
        if let Some(clause) = definition.clauses.iter().find(is_unit) {
            return tree.push(PinNode::Leaf(self.proof.id(self.boundary[&clause.lits])));
        }
        let support = definition.support[path.len()];
        tree.push(PinNode::Join(support));
        for lit in [support.lit(), !support.lit()] {
            self.pin_tree(var, definition, &[path, &[lit]].concat(), tree);
        }
    }
}
