//! Whether what a step claims is true, by trying every assignment.
//!
//! An assignment is a word, with variable v in bit v.

use std::collections::{BTreeMap, BTreeSet};

use eclor_check::format::Step;
use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::{Miter, Side};

use super::proofs::Subject;
use super::reference::{Reference, gate_clauses};

pub fn holds(assignment: u32, lit: Lit) -> bool {
    (assignment >> lit.var().0 & 1 == 1) != lit.is_negated()
}

pub fn mask(vars: impl IntoIterator<Item = Var>) -> u32 {
    vars.into_iter().fold(0, |mask, var| mask | 1 << var.0)
}

fn models_of(variables: u32, clauses: impl IntoIterator<Item = impl IntoIterator<Item = Lit>>) -> Vec<u32> {
    let mut models: Vec<u32> = (0..1 << variables).step_by(2).collect();
    for clause in clauses {
        let mut signs = [0, 0];
        clause.into_iter().for_each(|lit| signs[usize::from(lit.is_negated())] |= 1 << lit.var().0);
        models.retain(|&model| model & signs[0] | !model & signs[1] != 0);
    }
    models
}

pub fn models<'i>(state: &Reference, ids: impl IntoIterator<Item = &'i ClauseId>) -> Vec<u32> {
    models_of(state.variables, ids.into_iter().map(|&id| state.clause(id).unwrap()))
}

/// Each circuit on its own inputs, which are in the low bits of `assignment`.
fn run(miter: &Miter, mut assignment: u32) -> u32 {
    for gate in miter.first_gate() as u32..miter.variables() as u32 {
        let value = miter.fanins(Var(gate)).unwrap().iter().all(|&lit| holds(assignment, lit));
        assignment |= u32::from(value) << gate;
    }
    assignment
}

/// The models of G, or of A ∧ B. Those of G are in the order of their input vectors.
pub fn given(subject: &Subject) -> Vec<u32> {
    match subject {
        Subject::Circuits { miter, .. } => {
            (0..1 << miter.inputs()).map(|x| run(miter, x << 1 | x << (1 + miter.inputs()))).collect()
        }
        Subject::Cnf(problem) => models_of(problem.quantified.len() as u32, problem.clauses.clone()),
    }
}

/// The models of G^rlx, or of what must imply H.
pub fn relaxed(subject: &Subject) -> Vec<u32> {
    match subject {
        Subject::Circuits { miter, .. } => {
            (0..1 << (2 * miter.inputs())).map(|x| run(miter, x << 1)).collect()
        }
        Subject::Cnf(problem) => {
            let untainted =
                problem.clauses.iter().zip(&problem.taken).filter(|(_, a)| **a || !problem.from_a_alone);
            models_of(problem.quantified.len() as u32, untainted.map(|(clause, _)| clause.clone()))
        }
    }
}

/// ∃W of a set of models.
fn on_cut(state: &Reference, models: Vec<u32>) -> BTreeSet<u32> {
    let cut = mask(state.cut.iter().copied());
    models.into_iter().map(|model| model & cut).collect()
}

/// Whether the bits of `known` decide those that `value` gives.
fn decides(models: &[u32], known: u32, value: impl Fn(u32) -> u32) -> bool {
    let mut seen = BTreeMap::new();
    models.iter().all(|&model| *seen.entry(model & known).or_insert(value(model)) == value(model))
}

/// Whether `step`, which has led from `before` to `after`, tells the truth.
pub fn is_true(before: &Reference, step: &Step, after: &Reference) -> bool {
    let given = given(after.subject);
    let signals = |point: u32| after.miter().unwrap().points()[point as usize];
    let differs = |model, point| holds(model, signals(point)[0]) != holds(model, signals(point)[1]);
    let differs_whatever_is_free = |vector: usize, point| {
        let miter = after.miter().unwrap();
        let fixed: usize = (0..miter.inputs()).filter(|&i| !miter.is_free(i)).map(|i| 1 << i).sum();
        given.iter().enumerate().all(|(other, &model)| (other ^ vector) & fixed != 0 || differs(model, point))
    };
    match step {
        Step::Derive { number, clause, .. } => {
            let tainted = after.tainted.contains(&ClauseId::stored(*number));
            let premises = if tainted { given } else { relaxed(after.subject) };
            premises.iter().all(|&model| clause.iter().any(|&lit| holds(model, lit)))
        }
        Step::DSequent { number, clause, .. } => {
            let (f, q) = (after.f(), &after.valid[number].0);
            let mut without = models(after, f.iter().filter(|&id| id != clause));
            without.retain(|&model| q.iter().all(|&lit| holds(model, lit)));
            on_cut(after, without).is_subset(&on_cut(after, models(after, &f)))
        }
        Step::Retire { .. } => {
            on_cut(after, models(before, &before.f())) == on_cut(after, models(after, &after.f()))
        }
        Step::Cut(_) => {
            let (runs, cut) = (relaxed(after.subject), mask(after.cut.iter().copied()));
            let mut open = (0..).zip(&after.verdicts).filter(|(_, verdict)| verdict.is_none());
            open.all(|(point, _)| decides(&runs, cut, |run| run & mask(signals(point).map(Lit::var))))
                && pins_hold(after)
        }
        Step::Pin { .. } => pins_hold(after),
        Step::Close | Step::Replay => {
            let entered: Vec<_> =
                after.slices.iter().flatten().flat_map(|&gate| gate_clauses(gate)).collect();
            let allowed = on_cut(after, models(after, after.h.iter().chain(&after.m).chain(&entered)));
            let real = on_cut(after, given);
            real.is_subset(&allowed) && (!after.exact || real == allowed)
        }
        Step::Equivalent { point, .. } => !given.iter().any(|&model| differs(model, *point)),
        Step::Different { inputs, points } => points.iter().all(|&(point, lane)| {
            let vector = inputs.iter().rev().fold(0, |vector, word| vector << 1 | word >> lane & 1);
            differs_whatever_is_free(vector as usize, point)
        }),
        Step::Beta { point, .. } => (0..given.len()).any(|vector| differs_whatever_is_free(vector, *point)),
        Step::Unsatisfiable(_) => given.is_empty(),
        Step::Satisfiable(_) => !given.is_empty(),
        Step::Bound(_) | Step::Delete(_) | Step::Undecided(_) => {
            let mut h = after.h.iter().map(|&id| after.clause(id).unwrap());
            h.all(|clause| clause.iter().all(|lit| after.is_free(lit.var())))
        }
        _ => unreachable!("only steps of format 1 are tried here"),
    }
}

/// Under H, the leader's variables decide every pinned one.
fn pins_hold(state: &Reference) -> bool {
    let leads = |var: &Var| state.miter().map_or(Side::Golden, |miter| miter.side(*var)) == state.leader;
    let pinned = mask(state.pins.keys().copied());
    decides(&models(state, &state.h), mask(state.cut.iter().copied().filter(leads)), |model| model & pinned)
}
