//! Proof by cases. A search runs as if one signal were constant, and its lemmas then get that
//! condition. What is equal in both cases is equal.

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::{Miter, Side};

use super::conditional::Conditional;
use super::equalities::Equalities;
use super::points::Witnesses;
use super::relations::Relations;
use super::strash::Strash;
use crate::aig::graph::gates_of;
use crate::aig::simulate::Simulation;
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// The equalities that hold where `condition` does. Each variable's parent is its representative.
pub struct Case {
    condition: Lit,
    equalities: Equalities,
}

/// `condition`, and the literals that are true with it because it is their AND. Each comes after the
/// place of the gate that reads it, and which operand it is.
pub fn implied(miter: &Miter, equalities: &Equalities, condition: Lit) -> Vec<(Lit, usize, usize)> {
    let (mut found, mut next) = (vec![(condition, 0, 0)], 0);
    while let Some(&(lit, ..)) = found.get(next) {
        for (which, operand) in
            miter.fanins(lit.var()).filter(|_| !lit.is_negated()).into_iter().flatten().enumerate()
        {
            let operand = equalities.representative(operand);
            let is_new =
                operand.var() != Var::CONSTANT && found.iter().all(|(lit, ..)| lit.var() != operand.var());
            found.extend((is_new && found.len() < Tuning::CASE_IMPLIED).then_some((operand, next, which)));
        }
        next += 1;
    }
    found
}

impl Case {
    /// Runs `search` on the open points with `condition`, a representative, taken to be true. `order` has
    /// the gates that they read, each after its operands.
    pub fn new<'a>(
        miter: &'a Miter,
        relations: &mut Relations<'a>,
        order: &[Var],
        condition: Lit,
        search: impl FnOnce(&mut Relations<'a>),
    ) -> Case {
        let mut case = relations.fork(miter);
        let Relations { equalities, lemmas, .. } = &mut case;
        let assumption = lemmas.add(&[condition], &[]);
        let assumed = assume(miter, equalities, lemmas, condition, assumption);
        let mut strash = Strash::new(miter.variables());
        for &gate in order {
            _ = equalities.is_merged(gate) || strash.visit(miter, equalities, lemmas, gate);
        }
        case.points.update(&case.equalities);
        search(&mut case);

        let Relations { mut lemmas, mut equalities, mut conditionals, points, .. } = case;
        conditionals.iter_mut().for_each(|inner| inner.conditions.push(condition));
        for &var in order.iter().filter(|&&var| !relations.equalities.is_merged(var)) {
            if let [Some(forth), Some(back)] = [var.lit(), !var.lit()].map(|lit| equalities.upwards(lit)) {
                let (conditions, target) = ([condition].into_iter().collect(), equalities.parent(var.lit()));
                conditionals.push(Conditional { conditions, var, target, proofs: [forth, back] });
            }
        }
        let inputs = (1..=miter.inputs() as u32).map(Var);
        inputs.chain(order.iter().copied()).for_each(|var| _ = equalities.find(var.lit(), &mut lemmas));
        lemmas.weaken(assumption, !condition);
        relations.lemmas = lemmas;
        relations.conditionals.extend(conditionals);
        points.witnesses.into_iter().for_each(|found| confirm(miter, relations, &assumed, found));
        Case { condition, equalities }
    }

    pub fn representative(&self, lit: Lit) -> Lit {
        self.equalities.parent(lit)
    }

    fn hints(&self, from: Lit, to: Lit) -> impl Iterator<Item = ClauseId> {
        debug_assert_eq!(self.representative(from), self.representative(to));
        self.equalities.upwards(from).into_iter().chain(self.equalities.downwards(to))
    }
}

/// Merges `var` into `target`, which it equals in two opposite cases.
pub fn merge_by_cases(relations: &mut Relations, [one, other]: &[Case; 2], var: Var, target: Lit) {
    debug_assert_eq!(one.condition, !other.condition);
    let proofs = [(var.lit(), target), (!var.lit(), !target)].map(|(from, to)| {
        let first = relations.lemmas.add(&[!from, to, !one.condition], &Vec::from_iter(one.hints(from, to)));
        relations.lemmas.add(&[!from, to], &Vec::from_iter([first].into_iter().chain(other.hints(from, to))))
    });
    relations.equalities.merge(var, target, proofs);
}

/// Merges `condition` and what it implies into constants, and returns those literals.
fn assume(
    miter: &Miter,
    equalities: &mut Equalities,
    lemmas: &mut Lemmas,
    condition: Lit,
    assumption: ClauseId,
) -> Vec<Lit> {
    let (implied, mut units) = (implied(miter, equalities, condition), vec![assumption]);
    for &(lit, reader, which) in &implied[1..] {
        let gate = implied[reader].0.var();
        let operand = miter.fanins(gate).unwrap_or_default()[which];
        equalities.find(operand, lemmas);
        let hints = [units[reader], ClauseId::gate(gate, which as u32)]
            .into_iter()
            .chain(equalities.upwards(operand));
        units.push(lemmas.add(&[lit], &Vec::from_iter(hints)));
    }
    for (&(lit, ..), unit) in implied.iter().zip(units) {
        let mut proofs = [lemmas.add(&[!lit, Lit::TRUE], &[]), lemmas.add(&[lit, Lit::FALSE], &[unit])];
        proofs.rotate_left(usize::from(lit.is_negated()));
        equalities.merge(lit.var(), Lit::TRUE ^ lit.is_negated(), proofs);
    }
    implied.into_iter().map(|(lit, ..)| lit).collect()
}

/// A case does not read the logic of what it has assumed, so its differences are only candidates.
fn confirm(miter: &Miter, relations: &mut Relations, assumed: &[Lit], found: Witnesses) {
    let mut inputs: Vec<[u64; 1]> = found.inputs.into_iter().map(|word| [word]).collect();
    for (input, lit) in assumed.iter().filter_map(|lit| Some((miter.input_index(lit.var())?, lit))) {
        inputs[input] = [if lit.is_negated() { 0 } else { !0 }];
    }
    // In an outer case, some inputs are constants too.
    for (input, word) in inputs.iter_mut().enumerate() {
        let value = relations.equalities.representative(miter.input(Side::Golden, input).lit());
        if value.var() == Var::CONSTANT {
            *word = [if value == Lit::TRUE { !0 } else { 0 }];
        }
    }
    let mut simulation = Simulation::new(miter);
    simulation.run(miter, &inputs, &Vec::from_iter(gates_of(miter)));
    relations.points.compare(miter, &inputs, &simulation);
}
