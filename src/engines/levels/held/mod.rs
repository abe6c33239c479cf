//! Exact levels where the inputs cannot be eliminated: the cuts hold them, with EQ.
//!
//! To repair a point below a minimal cut, a witness must give new inputs, and one constant witness
//! serves few points. So that work grows exponentially. Here the rest of F implies each dropped
//! clause, and its join tree is its derivation. `seeds` picks the clauses of the boundary formulas
//! from what the engines have proved, `plan` says which cuts have them, and `tree` retires one.

mod plan;
mod seeds;
mod tree;

use eclor_check::format::{CutChange, Step};
use eclor_check::logic::{ClauseId, Var};
use eclor_check::miter::{Miter, Side};

use crate::proof::cuts::Buckets;
use crate::proof::emit::Emitter;
use crate::proof::points::State;
use crate::proof::relations::Relations;
use crate::proof::sink::StepSink;
use plan::Plan;
use seeds::Seeds;
use tree::Trees;

/// Writes the steps of a whole certificate. A point that `relations` does not decide is undecided.
pub(super) fn write(miter: &Miter, whole: &[bool], mut relations: Relations, sink: &mut dyn StepSink) {
    let equal = relations.points.in_state(|state| state == State::Equal);
    let points: Vec<_> = equal.iter().map(|&point| (point, relations.exclusions(miter, point))).collect();
    let seeds = Seeds::new(miter, whole, &relations, &points);
    let Relations { lemmas, points: mut others, .. } = relations;
    let plan = Plan::new(miter, whole, &lemmas, &seeds, &points);
    if lemmas.has_arithmetic() && seeds.used().any(|position| lemmas.needs_format_2(position)) {
        sink.needs_format_2();
    }
    others.unequal().iter().for_each(|step| sink.step(step));

    let by_cut = |cuts: &[u32]| Buckets::new(plan.cuts, cuts.iter().copied());
    let (entering, leaving) = (by_cut(&plan.enters), by_cut(&plan.leaves));
    let (joining, dropping, concluding) =
        (by_cut(&plan.joins), by_cut(&plan.drops), by_cut(&seeds.concluded));
    let variables = |indices: &[u32]| indices.iter().map(|&index| Var(index)).collect();
    let lemma = |&position: &u32| lemmas.id(position as usize);
    let (mut emitter, mut trees) = (Emitter::new(&lemmas), Trees::new(miter, &lemmas));
    for cut in 1..=plan.cuts {
        sink.step(&Step::Cut(CutChange {
            leader: Side::Golden,
            enter: variables(entering.at(cut)),
            leave: variables(leaving.at(cut)),
            unpin: Vec::new(),
            drop: dropping.at(cut).iter().filter_map(|position| emitter.written(lemma(position))).collect(),
        }));
        let new = joining.at(cut).iter().map(lemma);
        let ids: Vec<ClauseId> = new.clone().map(|id| emitter.emit(&lemmas, id, sink)).collect();
        new.for_each(|id| trees.bind(id));
        if !ids.is_empty() {
            sink.step(&Step::Bound(ids));
        }
        // The latest goes first, while those that it rests on are still in F.
        dropping.at(cut).iter().rev().for_each(|position| trees.retire(lemma(position), &emitter, sink));
        sink.step(&Step::Close);
        for &(point, clauses) in concluding.at(cut).iter().map(|&place| &points[place as usize]) {
            sink.step(&Step::Equivalent { point, excluded: clauses.map(|id| emitter.written(id?)) });
        }
    }
}
