//! Input patterns that a SAT solver finds, for events that random ones never bring about.

use eclor_check::logic::Lit;
use rustc_hash::FxHashMap;

use super::circuits::Circuits;
use crate::aig::bits::Bits;
use crate::aig::graph::gates_of_design;
use crate::control::Control;
use crate::sat::circuit::CircuitSolver;
use crate::tuning::Tuning;

#[derive(Default)]
pub(super) struct Witnesses {
    /// How many of the patterns were found.
    pub count: usize,
    values: FxHashMap<usize, Bits>,
}

impl Witnesses {
    /// For as many goals as fit and `ticks` allow, a pattern on which its two golden signals differ.
    /// Vertices with the same `key` hold the same value.
    pub fn find(
        circuits: &Circuits,
        goals: &[[Lit; 2]],
        key: impl Fn(usize) -> usize,
        ticks: u64,
    ) -> Witnesses {
        let mut found = Witnesses::default();
        if goals.is_empty() {
            return found;
        }
        let (mut solver, mut inputs) = (CircuitSolver::new(&Control::default()), FxHashMap::default());
        let mut signals = vec![Lit::FALSE; circuits.design(0).nodes.len()];
        let signal = |signals: &[Lit], lit: Lit| signals[lit.var().index()] ^ lit.is_negated();
        circuits.pair.tied[0].iter().for_each(|&(var, value)| signals[var.index()] = Lit::FALSE ^ value);
        for &(vertex, leaf) in &circuits.leaves[0] {
            let input = *inputs.entry(key(vertex)).or_insert_with(|| solver.input());
            signals[leaf.var().index()] = input ^ leaf.is_negated();
        }
        for gate in gates_of_design(circuits.design(0)) {
            let [a, b] = gate.operands.map(|lit| signal(&signals, lit));
            signals[gate.var.index()] = solver.and(a, b);
        }

        let limit = solver.ticks() + ticks;
        for goal in goals.iter().step_by(goals.len().div_ceil(Bits::LEN)) {
            let [a, b] = goal.map(|lit| signal(&signals, lit));
            let differences = [solver.and(a, !b), solver.and(!a, b)];
            if solver.ticks() > limit {
                break;
            } else if solver.any(differences.into_iter(), Tuning::MATCH_GOAL_TICKS) == Some(true) {
                for (&key, &input) in &inputs {
                    if solver.has_read(input) {
                        found.values.entry(key).or_insert(Bits::ZERO).set(found.count, solver.value(input));
                    }
                }
                found.count += 1;
            }
        }
        circuits.spend(Tuning::MATCH_TICK * solver.ticks() as usize);
        found
    }

    /// The values of `key` in the patterns, with `others` where no goal depends on it.
    pub fn over(&self, key: usize, others: Bits) -> Bits {
        self.values.get(&key).copied().filter(|_| self.count > 0).unwrap_or(others)
    }
}
