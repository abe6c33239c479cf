//! Input patterns that a SAT solver finds, for events that random ones never bring about.

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::read::Node;
use rustc_hash::FxHashMap;

use super::circuits::Circuits;
use crate::aig::bits::Bits;
use crate::control::Control;
use crate::sat::{Answer, Cadical, Lemmas};
use crate::tuning::Tuning;

#[derive(Default)]
pub(super) struct Witnesses {
    /// How many of the patterns were found.
    pub count: usize,
    values: FxHashMap<usize, Bits>,
}

impl Witnesses {
    /// For as many goals as fit, a pattern on which its two golden signals differ. Vertices with the
    /// same `key` hold the same value.
    pub fn find(circuits: &Circuits, goals: &[[Lit; 2]], key: impl Fn(usize) -> usize) -> Witnesses {
        let nodes = &circuits.design(0).nodes;
        let goals: Vec<_> = goals.iter().step_by(goals.len().div_ceil(Bits::LEN).max(1)).collect();
        let key_lit = |key: usize| Var((nodes.len() + key) as u32).lit();
        let mut leaves = vec![Lit::FALSE; nodes.len()];
        circuits.pair.tied[0].iter().for_each(|&(var, value)| leaves[var.index()] = Lit::FALSE ^ value);
        for &(vertex, signal) in &circuits.leaves[0] {
            leaves[signal.var().index()] = key_lit(key(vertex)) ^ signal.is_negated();
        }

        let mut solver = Cadical::new(&Control::default());
        let mut found = Witnesses::default();
        let (mut is_loaded, mut loaded) = (vec![false; nodes.len()], 0);
        let mut waiting: Vec<Lit> = goals.iter().copied().flatten().copied().collect();
        while let Some(var) = waiting.pop().map(Lit::var) {
            if var == Var::CONSTANT || std::mem::replace(&mut is_loaded[var.index()], true) {
                continue;
            }
            let (out, leaf) = (var.lit(), leaves[var.index()]);
            let [a, b] = if let Node::And(a, b) = nodes[var.index()] { [a, b] } else { [leaf, Lit::TRUE] };
            for clause in [&[!out, a][..], &[!out, b], &[out, !a, !b]] {
                solver.add_clause(ClauseId::default(), clause);
            }
            match a.var().index().checked_sub(nodes.len()) {
                Some(key) => drop(found.values.insert(key, Bits::ZERO)),
                None => waiting.extend([a, b]),
            }
            loaded += 1;
        }

        let (mut lemmas, limit) = (Lemmas::new(0), circuits.effort() + Tuning::MATCH_WITNESS_EFFORT);
        for &[a, b] in goals.into_iter().take_while(|_| circuits.effort() < limit) {
            let mut holds = |both: [Lit; 2]| {
                circuits.spend(1000 + 16 * loaded);
                solver.solve(&both, Some(Tuning::MATCH_CONFLICTS), &mut lemmas) == Answer::Satisfiable
            };
            if holds([a, !b]) || holds([!a, b]) {
                found
                    .values
                    .iter_mut()
                    .for_each(|(&key, bits)| bits.set(found.count, solver.value(key_lit(key))));
                found.count += 1;
            }
        }
        found
    }

    /// The values of `key` in the patterns, with `others` where no goal depends on it.
    pub fn over(&self, key: usize, others: Bits) -> Bits {
        self.values.get(&key).copied().filter(|_| self.count > 0).unwrap_or(others)
    }
}
