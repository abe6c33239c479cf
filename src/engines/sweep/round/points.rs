//! The end of a pass: the compare points that it has not merged on its way.

use eclor_check::logic::Lit;

use super::state::{Below, Leftovers, Sweep};
use crate::engines::sweep::task::Task;
use crate::tuning::Tuning;

impl Sweep<'_, '_> {
    /// Asks of each open point, lowest first, whether its two signals are equal.
    pub(super) fn ask_points(&mut self) {
        self.simulate_counterexamples();
        let question = |&(_, signals): &(u32, [Lit; 2])| {
            let [a, b] = signals.map(|lit| self.relations.equalities.representative(lit));
            let (own, other) =
                if self.pass.rank(a.var()) > self.pass.rank(b.var()) { (a, b) } else { (b, a) };
            let (gate, partner, budget) =
                (own.var(), Some(other ^ own.is_negated()), self.accounts.first_try());
            (a.var() != b.var()).then_some(Task {
                gate,
                partner,
                budget,
                favourite: None,
                long_shot: 0,
                gap: 0,
                support: 0,
                may_search: false,
                is_hard: false,
            })
        };
        let mut tasks: Vec<Task> = self.relations.points.open.iter().filter_map(question).collect();
        tasks.sort_by_key(|task| (self.pass.rank(task.gate), task.partner));
        tasks.dedup_by_key(|task| (task.gate, task.partner));
        let is_untried = |task: &Task| {
            let Below { gap, doubt } = self.below[task.gate.index()];
            gap <= Tuning::MAX_GAP
                && doubt <= Tuning::MAX_DOUBT
                && task.partner.is_some_and(|partner| !self.unsettled.contains_key(&(task.gate, partner)))
        };
        let (untried, unsettled): (Vec<Task>, _) = tasks.into_iter().partition(is_untried);
        let mut leftovers = Leftovers { unsettled, refuted: Vec::new() };
        untried.chunks(Tuning::MAX_BATCH).for_each(|batch| _ = self.attempt(batch, &mut leftovers));
        // Doubt below must not keep a point from ever being asked in earnest.
        leftovers.unsettled.iter().for_each(|task| {
            self.below[task.gate.index()].doubt = self.below[task.gate.index()].doubt.min(1)
        });
        self.accounts.reserve_for_points();
        self.try_again(&mut leftovers);
        for (gate, other, proofs) in self.point_merges.drain(..) {
            if !self.relations.equalities.is_merged(gate) {
                self.relations.equalities.merge(gate, other, proofs);
            }
        }
    }
}
