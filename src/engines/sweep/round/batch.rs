//! Runs batches of attempts, takes over what they prove, and books what they cost.

use eclor_check::logic::ClauseId;

use super::state::{Below, Leftovers, Sweep};
use crate::engines::sweep::task::{Context, Finding, Task};
use crate::proof::relations::Relations;
use crate::tuning::Tuning;

impl Sweep<'_, '_> {
    /// Gives unsettled tasks a second try, as far as the credit goes: more at once while they succeed.
    pub(super) fn try_again(&mut self, leftovers: &mut Leftovers) {
        let mut waiting = std::mem::take(&mut leftovers.unsettled);
        waiting.retain(|task| task.partner.is_some() || !self.pass.is_leader(task.gate));
        waiting.sort_by_key(|task| self.below[task.gate.index()].doubt);
        let (mut size, mut rest) = (2, &waiting[..]);
        while let Some(budget) = self.accounts.second_try(size.min(rest.len())).filter(|_| !rest.is_empty()) {
            let (batch, others) = rest.split_at(size.min(rest.len()));
            let again = |&task: &Task| {
                let budget = budget >> (2 * self.below[task.gate.index()].doubt.min(8));
                let tried =
                    task.partner.and_then(|partner| self.unsettled.get(&(task.gate, partner))).copied();
                (budget > 2 * tried.unwrap_or(task.budget)).then_some(Task {
                    budget,
                    long_shot: 0,
                    is_hard: true,
                    ..task
                })
            };
            let batch: Vec<Task> = batch.iter().filter_map(again).collect();
            let failures = leftovers.unsettled.len();
            let before = self.ticks;
            let wasted = self.attempt(&batch, leftovers);
            self.accounts.charge_second_tries(self.ticks - before, wasted);
            (size, rest) = (
                if leftovers.unsettled.len() == failures { (2 * size).min(Tuning::HARD_BATCH) } else { 2 },
                others,
            );
        }
        for task in waiting.iter().filter(|task| task.partner.is_none()) {
            let is_settled = self.relations.equalities.is_merged(task.gate)
                || self.graph().definition(task.gate).is_some();
            let doubt = &mut self.below[task.gate.index()].doubt;
            *doubt = doubt.saturating_add(u16::from(!is_settled));
        }
    }

    /// Runs a batch and records what it finds. Returns the work that went into unsettled tasks.
    pub(super) fn attempt(&mut self, batch: &[Task], leftovers: &mut Leftovers) -> u64 {
        if batch.is_empty() || self.search.control.is_stopped() || self.relations.lemmas.is_full() {
            return 0;
        }
        let context = Context {
            graph: self.graph(),
            classes: &self.candidates.classes,
            readers: &self.readers,
            sample: &self.candidates.sample,
            store: self.candidates.store.as_ref(),
            control: self.search.control,
            suspended: &self.search.suspended,
        };
        let findings = self.search.workers.run(context, batch);
        // Every proof is taken over before any merge, since it speaks of the graph as it was.
        let proofs: Vec<_> = findings
            .iter()
            .zip(batch)
            .map(|((finding, ticks), task)| match finding {
                Finding::Equal(_, fragment) | Finding::Defined { fragment, .. } => {
                    self.relations.import(fragment, task.gate, *ticks > Tuning::COSTLY_PROOF)
                }
                _ => Vec::new(),
            })
            .collect();
        let mut wasted = 0;
        for ((&task, (finding, ticks)), proofs) in batch.iter().zip(findings).zip(proofs) {
            self.ticks += ticks;
            self.work += ticks;
            if matches!(finding, Finding::Equal(..) | Finding::Defined { .. })
                && task.partner.is_none()
                && (ticks > Tuning::DISTANT_PROOF || self.pass.is_leader(task.gate))
            {
                self.hidden[task.gate.index()] = Tuning::HIDDEN_LEVELS;
            }
            self.account(task, &finding, ticks);
            wasted += if matches!(finding, Finding::Unsettled(_)) { ticks } else { 0 };
            self.record(task, finding, &proofs, leftovers);
        }
        if wasted > 0 {
            self.search.suspended.trim(self.graph());
        }
        wasted
    }

    fn account(&mut self, task: Task, finding: &Finding, ticks: u64) {
        let is_doubtful = self.below[task.gate.index()].is_doubtful();
        match finding {
            _ if task.is_hard => {}
            Finding::Refuted(_) if self.pass.is_leader(task.gate) => self.accounts.refuted_leader(ticks),
            Finding::Equal(..) | Finding::Defined { .. } if is_doubtful => self.accounts.proved_in_doubt(),
            Finding::Unsettled(_) => self.accounts.wasted_first_try(ticks, is_doubtful),
            _ => {}
        }
        match finding {
            Finding::Equal(..) | Finding::Defined { was_near: true, .. } => self.accounts.proved(ticks),
            Finding::Defined { .. } => {
                self.accounts.proved(ticks);
                self.accounts.found_by_search();
            }
            _ if task.support > 0 => self.accounts.wasted_search(if task.may_search { ticks } else { 0 }),
            Finding::Nothing => self.accounts.wasted_long_shot(ticks),
            Finding::Unsettled(_) | Finding::Refuted(_) if self.pass.is_leader(task.gate) => {
                self.accounts.wasted_long_shot(ticks)
            }
            _ => {}
        }
    }

    fn record(&mut self, task: Task, finding: Finding, proofs: &[ClauseId], leftovers: &mut Leftovers) {
        let Relations { equalities, cells, definitions, .. } = &mut *self.relations;
        if let Finding::Equal(other, _) = finding {
            debug_assert!(
                self.pass.rank(other.var()) < self.pass.rank(task.gate),
                "a gate merges into an earlier one"
            );
        }
        match finding {
            Finding::Equal(other, _) if task.partner.is_some() => {
                self.point_merges.push((task.gate, other, [proofs[0], proofs[1]]))
            }
            Finding::Equal(other, _) => equalities.merge(task.gate, other, [proofs[0], proofs[1]]),
            Finding::Defined { support, cover, .. } => {
                debug_assert!(
                    support.iter().all(|&var| self.pass.is_leader(var)),
                    "a support is of the leader"
                );
                definitions[self.effort.leader as usize][task.gate.index()] =
                    Some(cells.add(task.gate, support, &cover, proofs));
                self.below[task.gate.index()] = Below::default();
                self.defined += 1;
            }
            Finding::Refuted(inputs) => {
                self.counterexamples.push(inputs);
                leftovers.refuted.push(task);
            }
            Finding::Unsettled(other) => {
                self.unsettled.extend(other.map(|other| ((task.gate, other), task.budget)));
                leftovers.unsettled.push(task);
            }
            Finding::Nothing => {}
        }
    }
}
