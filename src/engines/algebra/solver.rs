//! Proves short clauses about a network by a solver, on as little of its logic as will do.

use std::collections::BinaryHeap;

use eclor_check::logic::{ClauseId, ClauseName, Lit, Var};
use rustc_hash::FxHashMap;

use super::network::Network;
use crate::control::Control;
use crate::proof::relations::Relations;
use crate::sat::Lemmas;
use crate::sat::small::{Solver, Status};
use crate::tuning::Tuning;

/// A solver with some gates of a network.
#[derive(Default)]
pub struct Subcircuit {
    pub solver: Solver,
    /// The solver's variable for each signal, and whether its gate is loaded.
    inner: FxHashMap<Var, (Var, bool)>,
    signals: Vec<Var>,
    /// Values of inputs, by their origins, that refute the last question.
    pub counterexample: Option<Vec<Lit>>,
    /// The lemma for each gate clause of the network that is not the miter's own.
    restated: FxHashMap<ClauseId, ClauseId>,
}

impl Subcircuit {
    fn clear(&mut self) {
        self.solver.clear();
        self.inner.clear();
        self.signals.clear();
    }

    /// The solver's literal, which is made if need be.
    fn lit(&mut self, network: &Network, lit: Lit) -> Lit {
        let (var, _) = *self.inner.entry(lit.var()).or_insert_with(|| {
            self.signals.push(lit.var());
            (self.solver.add_var(network.sample(lit.var()) & 1 == 1), false)
        });
        var.lit() ^ lit.is_negated()
    }

    /// Adds the clauses of a gate, unless the solver has them.
    fn load(&mut self, network: &Network, gate: Var) {
        let own = self.lit(network, gate.lit());
        let Some(operands) = network.operands(gate) else { return };
        if self.inner.insert(gate, (own.var(), true)).is_some_and(|(_, was_loaded)| was_loaded) {
            return;
        }
        let [a, b] = operands.map(|lit| self.lit(network, lit));
        self.solver.ticks += 3;
        self.solver.add_clause(ClauseId::gate(gate, 0), &[!own, a]);
        self.solver.add_clause(ClauseId::gate(gate, 1), &[!own, b]);
        self.solver.add_clause(ClauseId::gate(gate, 2), &[own, !a, !b]);
    }

    /// Loads the gates that only one of two signals reads, as far as is seen from `reach` gates. What both
    /// read is followed a few levels down, so that it can be met on a path around it.
    fn load_between(&mut self, network: &Network, signals: [Var; 2], reach: usize) {
        let mut marks = FxHashMap::from_iter([(signals[0], (1u8, 0)), (signals[1], (2, 0))]);
        let (mut waiting, mut apart, mut gates) = (BinaryHeap::from(signals), 2, Vec::new());
        while let Some(var) = waiting.pop().filter(|_| apart > 0 && gates.len() < reach) {
            let (mark, depth) = marks[&var];
            self.solver.ticks += 1;
            if mark != 3 || signals.contains(&var) {
                gates.push(var);
            }
            apart -= usize::from(mark != 3);
            let depth = if mark == 3 { depth + 1 } else { 0 };
            for lit in network.operands(var).filter(|_| depth <= Tuning::SHARED_DEPTH).into_iter().flatten() {
                let (theirs, least) = marks.entry(lit.var()).or_insert_with(|| {
                    waiting.push(lit.var());
                    (0, depth)
                });
                apart -= usize::from(*theirs % 3 != 0);
                (*theirs, *least) = (*theirs | mark, depth.min(*least));
                apart += usize::from(*theirs != 3);
            }
        }
        gates.into_iter().rev().for_each(|gate| self.load(network, gate));
    }

    /// Loads one more level below all that is loaded, and tells whether there was one.
    fn deepen(&mut self, network: &Network) -> bool {
        let is_edge = |&var: &Var| !self.inner[&var].1 && network.operands(var).is_some();
        let edge: Vec<Var> = self.signals.iter().copied().filter(is_edge).collect();
        edge.iter().for_each(|&gate| self.load(network, gate));
        !edge.is_empty()
    }

    /// The model's inputs, if it rests on nothing else.
    fn model(&self, network: &Network) -> Option<Vec<Lit>> {
        let edge = self.signals.iter().filter(|var| !self.inner[var].1);
        let value = |var: &Var| network.origin(var.lit() ^ !self.solver.value(self.inner[var].0));
        edge.map(|var| network.operands(*var).is_none().then(|| value(var))).collect()
    }

    /// Derives clauses over the same two signals, each with a budget of `ticks`.
    pub fn prove<const N: usize>(
        &mut self,
        network: &Network,
        clauses: [[Lit; 2]; N],
        (reach, ticks): (usize, u64),
        relations: &mut Relations,
        control: &Control,
    ) -> Option<[ClauseId; N]> {
        self.clear();
        self.counterexample = None;
        self.load_between(network, clauses[0].map(Lit::var), reach);
        let (mut proofs, mut levels) = ([ClauseId::default(); N], 1);
        for (clause, proof) in clauses.into_iter().zip(&mut proofs) {
            let assumptions = clause.map(|lit| !self.lit(network, lit));
            self.solver.assume(&assumptions);
            let limit = self.solver.ticks + ticks;
            loop {
                match self.solver.solve(limit, usize::MAX, control) {
                    Status::Unsatisfiable => break,
                    Status::Satisfiable if self.signals.len() < reach => {
                        self.counterexample = self.model(network);
                        self.solver.rewind();
                        (0..levels).filter(|_| self.deepen(network)).last()?;
                        levels *= 2;
                    }
                    _ => return None,
                }
            }
            *proof = self.export(network, clause, relations);
        }
        Some(proofs)
    }

    fn export(&mut self, network: &Network, clause: [Lit; 2], relations: &mut Relations) -> ClauseId {
        let origins: Vec<Var> = self.signals.iter().map(|var| network.origin(var.lit()).var()).collect();
        let mut own = Lemmas::new(0);
        let goal = self.solver.export(&clause.map(|lit| network.origin(lit)), &origins, &mut own);
        let Relations { lemmas, equalities, .. } = relations;
        let ids = lemmas.append(&own, |id, lemmas| {
            let ClauseName::Gate(gate, which) = id.name() else { unreachable!("only gates are loaded") };
            let origin = network.origin(gate.lit());
            let (given, named) = (network.miter.fanins(origin.var()), ClauseId::gate(origin.var(), which));
            let here = network.operands(gate).unwrap_or_default().map(|lit| network.origin(lit));
            let Some(given) = given.filter(|&given| given != here) else { return named };
            *self.restated.entry(id).or_insert_with(|| {
                let (own, others) = match which {
                    2 => (origin, vec![[!given[0], !here[0]], [!given[1], !here[1]]]),
                    _ => (!origin, vec![[given[which as usize], here[which as usize]]]),
                };
                let changed = others.iter().filter(|[from, to]| from != to);
                let mut hints: Vec<_> =
                    changed.map(|&[from, to]| equalities.implication(from, to, lemmas)).collect();
                hints.push(named);
                lemmas.add(&others.iter().map(|[_, to]| *to).chain([own]).collect::<Vec<_>>(), &hints)
            })
        });
        ids[own.position(goal).expect("the goal is a lemma")]
    }
}
