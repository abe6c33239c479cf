//! What a model of a subcircuit rests on: inputs alone, or logic that is still to be loaded.

use eclor_check::logic::{Lit, Var};

use super::state::{Justified, LOADED, Question, Subcircuit};
use crate::engines::sweep::graph::Graph;
use crate::proof::cells::CellClause;

impl Subcircuit {
    /// Follows what makes `assumptions` true in the model down from them, and tells whether it ends
    /// at inputs alone: then those are a counterexample. Otherwise it goes on into logic that is not
    /// loaded, loads that up to `size`, and sets the phases that would keep the model.
    pub(super) fn justify(&mut self, question: &Question, assumptions: &[Lit], size: usize) -> bool {
        self.model.clear();
        let values = (0..self.outer.len() as u32).map(|var| self.solver.value(Var(var)));
        self.model.extend(values.map(|value| Justified { value, is_new: false, is_needed: false }));
        self.solver.rewind();
        self.needed.clear();
        assumptions.iter().for_each(|&lit| self.need(lit));
        let (mut next, mut is_closed) = (0, true);
        while let Some(&inner) = self.needed.get(next) {
            next += 1;
            let var = self.outer[inner.index()];
            if question.graph.pass.position(var) == 0 {
                continue;
            }
            if self.flags[inner.index()] & LOADED == 0 {
                is_closed = false;
                if self.loaded >= size {
                    continue;
                }
                self.load(question, inner.index());
                let values = self.outer[self.model.len()..]
                    .iter()
                    .map(|&var| question.sample.get(var.lit())[0] >> self.lane & 1 == 1);
                self.model.extend(values.map(|value| Justified { value, is_new: true, is_needed: false }));
            }
            let root = var.lit() ^ !self.model[inner.index()].value;
            self.cheapest_reason(question.graph, root).iter().for_each(|&lit| self.need(lit));
        }
        self.solver.ticks += next as u64;
        is_closed
    }

    /// The solver's literals that make `root` true, and depart least from the model and from what is needed anyway.
    fn cheapest_reason(&self, graph: Graph, root: Lit) -> CellClause {
        let cost = |lit: &Lit| {
            let Justified { value, is_new, is_needed } = self.model[lit.var().index()];
            match (value != lit.is_negated(), is_new && !is_needed) {
                (true, _) => u32::from(!is_needed),
                (false, true) => 8,
                (false, false) => 100,
            }
        };
        if let Some([a, b]) = graph.plain_operands(root.var()) {
            let [a, b] = [self.inner(a), self.inner(b)];
            return if root.is_negated() {
                [!a, !b].into_iter().min_by_key(cost).into_iter().collect()
            } else {
                [a, b].into_iter().collect()
            };
        }
        let mut best = (u32::MAX, CellClause::default());
        let own = self.inner(root);
        graph.clauses(
            root.var(),
            |lit| self.inner(lit),
            |_, lits| {
                if lits.contains(&own) {
                    let reason: CellClause =
                        lits.iter().filter(|&&lit| lit != own).map(|&lit| !lit).collect();
                    let cost = reason.iter().map(cost).sum();
                    best = if cost < best.0 { (cost, reason) } else { best };
                }
            },
        );
        best.1
    }

    fn need(&mut self, lit: Lit) {
        let entry = &mut self.model[lit.var().index()];
        if !std::mem::replace(&mut entry.is_needed, true) {
            if entry.is_new {
                entry.value = !lit.is_negated();
                self.solver.set_phase(lit.var(), entry.value);
            }
            self.needed.push(lit.var());
        }
    }
}
