//! All that the engines have proved about a miter, which they share and add to.

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::Miter;

use super::cells::{CellId, Cells};
use super::conditional::Conditional;
use super::equalities::Equalities;
use super::facts::Facts;
use super::fragment::Fragment;
use super::points::{Points, State};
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
    /// The signals that [`Relations::merge_all`] has merged. When it grows, any order of the gates is void.
    pub anchors: Vec<Var>,
    pub conditionals: Vec<Conditional>,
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
            anchors: Vec::new(),
            conditionals: Vec::new(),
        };
        relations.lemmas.reserve(2 * miter.variables());
        relations.merge_identical_gates(miter);
        relations
    }

    /// The same equalities and open points, for a search whose results may not be mixed with these. It
    /// borrows the lemmas, which the caller must put back.
    pub fn fork(&mut self, miter: &'a Miter) -> Relations<'a> {
        let wanted: Vec<bool> = self.points.states.iter().map(|&state| state == State::Open).collect();
        Relations {
            lemmas: std::mem::replace(&mut self.lemmas, Lemmas::new(0)),
            equalities: self.equalities.clone(),
            cells: Cells::new(miter),
            definitions: Default::default(),
            points: Points::new(miter, &wanted),
            facts: Facts::default(),
            anchors: self.anchors.clone(),
            conditionals: Vec::new(),
        }
    }

    /// For a point that is proved equal, the clauses that exclude (1, 0) and (0, 1), unless a constant does.
    pub fn exclusions(&mut self, miter: &Miter, point: u32) -> [Option<ClauseId>; 2] {
        let [golden, revised] = miter.points()[point as usize];
        [(golden, revised), (revised, golden)].map(|(from, to)| {
            (from != Lit::FALSE && to != Lit::TRUE)
                .then(|| self.equalities.implication(from, to, &mut self.lemmas))
        })
    }

    /// Marks the gates that the open points read.
    pub fn open_cone(&self, miter: &Miter) -> Vec<bool> {
        cone(miter, self.points.open.iter().flat_map(|&(point, _)| miter.points()[point as usize]))
    }

    /// The representative gates below `roots`, each after its operands and after the signals that it `also` reads.
    pub fn order<I: IntoIterator<Item = Var>>(
        &self,
        miter: &Miter,
        roots: impl DoubleEndedIterator<Item = Lit>,
        also: impl Fn(Var) -> I,
    ) -> Vec<Var> {
        let unvisited = |var: Var| (self.equalities.representative(var.lit()).var(), false);
        let mut waiting: Vec<(Var, bool)> = roots.rev().map(|lit| unvisited(lit.var())).collect();
        let (mut order, mut is_met) = (Vec::new(), vec![false; miter.variables()]);
        while let Some((var, is_due)) = waiting.pop() {
            if is_due {
                order.push(var);
            } else if let Some(operands) = miter.fanins(var)
                && !std::mem::replace(&mut is_met[var.index()], true)
            {
                waiting.push((var, true));
                waiting.extend(operands.into_iter().map(Lit::var).chain(also(var)).map(unvisited));
            }
        }
        order
    }

    /// Merges pairs of signals from anywhere in the miter, each by its clauses ¬a ∨ b and a ∨ ¬b. The golden
    /// signal becomes the representative, unless it reads the other. Returns how many were not merged before.
    pub fn merge_all(&mut self, miter: &Miter, pairs: &[([Lit; 2], [ClauseId; 2])]) -> usize {
        let signals = [0, 1].into_iter().flat_map(|side| pairs.iter().map(move |(pair, _)| pair[side]));
        let mut ranks = vec![0; miter.variables()];
        self.order(miter, signals, |_| None)
            .into_iter()
            .zip(1..)
            .for_each(|(var, rank)| ranks[var.index()] = rank);
        let (Relations { equalities, lemmas, anchors, .. }, mut merged) = (self, 0);
        for &([a, b], [forth, back]) in pairs {
            let [root_a, root_b] = [a, b].map(|lit| equalities.find(lit, lemmas));
            if root_a == root_b {
                continue;
            }
            let mut lift = |from: Lit, to: Lit, clause: ClauseId| {
                let hints =
                    equalities.downwards(from).into_iter().chain([clause]).chain(equalities.upwards(to));
                lemmas.add(&[!equalities.parent(from), equalities.parent(to)], &hints.collect::<Vec<_>>())
            };
            let (forth, back) = (lift(a, b, forth), lift(b, a, back));
            let rank = |lit: Lit| (ranks[lit.var().index()], lit.var());
            let (own, target, mut proofs) = if rank(root_b) > rank(root_a) {
                (root_b, root_a, [back, forth])
            } else {
                (root_a, root_b, [forth, back])
            };
            proofs.rotate_left(usize::from(own.is_negated()));
            equalities.merge(own.var(), target ^ own.is_negated(), proofs);
            anchors.extend([a, b, own, target].map(Lit::var));
            merged += 1;
        }
        merged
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
