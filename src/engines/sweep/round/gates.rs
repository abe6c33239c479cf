//! Visits the gates level by level, and decides what to try for each.

use eclor_check::logic::Var;

use super::state::{Below, Leftovers, Sweep};
use crate::engines::sweep::task::Task;
use crate::proof::relations::Relations;
use crate::tuning::Tuning;

impl Sweep<'_, '_> {
    /// Makes the pass, and returns its work and the number of definitions found.
    pub fn run(mut self) -> (u64, usize) {
        for level in &self.pass.levels {
            if self.search.control.is_stopped() || self.relations.points.open.is_empty() {
                return (self.work, self.defined);
            }
            self.search.control.set_progress(level.start, self.pass.gates.len());
            let gates = self.pass.gates[level.clone()].iter().map(|gate| gate.var);
            let unmerged = gates.clone().filter(|&gate| self.visit(gate)).collect();
            self.settle(unmerged);
            for gate in gates {
                if self.pass.is_leader(gate) && !self.relations.equalities.is_merged(gate) {
                    let operands = self.graph().operands(gate).unwrap_or_default();
                    self.readers.add(gate, operands);
                }
            }
        }
        self.ask_points();
        self.simulate_counterexamples();
        (self.work, self.defined)
    }

    /// Does step 1 for a gate, and tells whether the other steps may be worth trying.
    fn visit(&mut self, gate: Var) -> bool {
        let (miter, mapping) = (self.search.miter, &self.search.mapping);
        let definition = self.graph().definition(gate);
        let Relations { equalities, lemmas, cells, .. } = &mut *self.relations;
        if mapping.is_inner[gate.index()] {
            miter.fanins(gate).into_iter().flatten().for_each(|lit| _ = equalities.find(lit, lemmas));
            return false;
        }
        for cell in [mapping.cells[gate.index()], definition].into_iter().flatten() {
            cells.get(cell).leaves.iter().for_each(|leaf| _ = equalities.find(leaf.lit(), lemmas));
        }
        if self.strash.visit(miter, equalities, lemmas, gate) {
            let hidden =
                miter.fanins(gate).into_iter().flatten().map(|lit| self.hidden[lit.var().index()]).max();
            self.hidden[gate.index()] = hidden.unwrap_or(0).saturating_sub(1);
            return false;
        }
        if self.pass.is_leader(gate) {
            return self.accounts.can_try_leader();
        } else if definition.is_some() {
            self.hidden[gate.index()] = Tuning::HIDDEN_LEVELS;
        } else {
            let below = self.graph().leaves(gate).iter().fold(Below::default(), |most, leaf| {
                let Below { gap, doubt } = self.below[leaf.index()];
                Below { gap: most.gap.max(gap), doubt: most.doubt.max(doubt) }
            });
            self.below[gate.index()] = Below { gap: below.gap.saturating_add(1), ..below };
        }
        !mapping.is_covered[gate.index()]
    }

    /// What the accounts allow for a gate just now.
    fn task(&self, gate: Var) -> Option<Task> {
        let below @ Below { gap, doubt } = self.below[gate.index()];
        let is_lost = doubt > Tuning::MAX_DOUBT || below.is_doubtful() && !self.accounts.can_try_in_doubt();
        let long_shot = if is_lost { 0 } else { self.accounts.long_shot() };
        let budget = if self.pass.is_leader(gate) {
            long_shot
        } else if is_lost {
            0
        } else {
            self.accounts.first_try()
        };
        // A gate with one reader is seldom where the two circuits meet.
        let may_search = gap > 1
            && self.search.mapping.is_shared[gate.index()]
            && (self.accounts.can_search()
                || self.pass.position(gate).is_multiple_of(Tuning::SEARCH_SAMPLING));
        let can_define = !is_lost && (may_search || (1..=Tuning::MAX_GAP).contains(&gap));
        let support = if can_define { self.effort.support } else { 0 };
        let is_hopeful = budget > 0 || (1..=Tuning::MAX_GAP / 2).contains(&gap);
        let has_guess = support > 0 || self.candidates.classes.before(gate, self.pass).len() > 0;
        (is_hopeful && has_guess).then_some(Task {
            gate,
            partner: None,
            favourite: self
                .partners
                .get(&gate)
                .map(|&lit| self.relations.equalities.representative(lit))
                .filter(|&lit| {
                    self.pass.is_leader(lit.var()) && self.candidates.classes.agree(gate.lit(), lit)
                }),
            budget,
            long_shot,
            gap,
            support,
            may_search,
            is_hard: false,
        })
    }

    /// Tries the gates of one level, and again those whose guess is refuted.
    fn settle(&mut self, mut gates: Vec<Var>) {
        for _ in 0..Tuning::RETRIES {
            let mut leftovers = Leftovers::default();
            // Batches start small where the credit may run out in the middle of one.
            let is_risky =
                self.effort.credit > 0 || gates.iter().any(|gate| self.below[gate.index()].is_doubtful());
            let mut size = if is_risky { 16 } else { Tuning::MAX_BATCH };
            let mut rest = gates.into_iter();
            while rest.len() > 0 {
                let most = size.min(self.accounts.batch());
                let batch: Vec<Task> = rest.by_ref().filter_map(|gate| self.task(gate)).take(most).collect();
                self.attempt(&batch, &mut leftovers);
                size = (2 * size).min(Tuning::MAX_BATCH);
            }
            self.try_again(&mut leftovers);
            gates = leftovers.refuted.iter().map(|task| task.gate).collect();
            // Simulation costs a pass over all gates, so it waits until the search has cost as much.
            if gates.is_empty() || self.ticks * 32 < self.pass.gates.len() as u64 {
                return;
            }
            self.simulate_counterexamples();
        }
    }
}
