//! Step 3 for one gate: a definition over a small S(v) of leader signals.
//!
//! This is what relates circuits that share no inner signal. Simulation suggests the support among
//! the gate's relatives, and its function; a subcircuit proves each clause of that.

use eclor_check::logic::Var;

use super::relatives::{Relatives, Signature};
use super::subcircuit::Failure;
use super::task::{Context, Finding, Task};
use super::workspace::Workspace;
use crate::proof::cells::{Leaves, row_clause};
use crate::tuning::{Reach, Tuning};

impl Workspace {
    pub(super) fn find_definition(&mut self, context: Context, task: Task) -> Finding {
        let (Context { graph, readers, .. }, gate) = (context, task.gate);
        let local = |relatives: &Relatives, place: usize| relatives.signatures[place];
        let pair = Task { support: 2, ..task };
        if self.relatives.collect(graph, readers, gate, Tuning::SUPPORT_CLOSE, |_, _, _| false) {
            // A support no smaller than what the gate reads already would not move the front.
            if self.relatives.support <= 2 {
                return Finding::Nothing;
            } else if let Finding::Defined { support, cover, fragment, .. } =
                self.define(context, pair, local)
            {
                return Finding::Defined { support, cover, fragment, was_near: true };
            }
        }
        let scale = |reach: Reach| Reach { signals: reach.signals * task.support / 2, ..reach };
        if !task.may_search {
            return Finding::Nothing;
        }
        let widest =
            if task.gap >= Tuning::REMOTE_GAP { Task { support: task.support + 1, ..task } } else { pair };
        if self.relatives.collect(graph, readers, gate, scale(Tuning::SUPPORT_WIDE), |_, _, _| false)
            && let found @ Finding::Defined { .. } = self.define(context, widest, local)
        {
            return found;
        }
        // On real patterns, a support may rest on which values can occur at all, or lie far off.
        let Some((store, words)) =
            context.store.and_then(|store| Some((store, store.liveliest_words(graph, gate)?)))
        else {
            return Finding::Nothing;
        };
        let anchor = self.relatives.anchor;
        self.relatives.widen(readers, scale(Tuning::SUPPORT_WIDEST));
        if task.gap >= Tuning::REMOTE_GAP {
            self.relatives.ticks += Tuning::REMOTE_TICKS;
            store.implied(graph, gate, &words, anchor).for_each(|var| self.relatives.include(var));
        }
        self.define(context, task, |relatives, place| store.signature(graph, relatives.vars[place], &words))
    }

    /// Candidates a support among the relatives by their `signature`s, and proves its function.
    fn define(
        &mut self,
        context: Context,
        task: Task,
        signature: impl Fn(&Relatives, usize) -> Signature,
    ) -> Finding {
        let relatives = &self.relatives;
        let is_candidate = |var: Var| context.graph.pass.is_leader(var) && var != Var::CONSTANT;
        let mut places: Vec<usize> =
            (0..relatives.vars.len()).filter(|&place| is_candidate(relatives.vars[place])).collect();
        // The search prefers later candidates. Signals with many readers are where circuits meet.
        places.sort_by_key(|&place| context.readers.count(relatives.vars[place]));
        let candidates = places.iter().map(|&place| signature(relatives, place));
        let most = task.support.min(relatives.support.saturating_sub(1));
        let Some((chosen, cover)) = self.supports.find(&signature(relatives, 0), candidates, most) else {
            return Finding::Nothing;
        };
        let support: Leaves = chosen.iter().map(|&candidate| relatives.vars[places[candidate]]).collect();
        let goals: Vec<_> =
            cover.iter().map(|&(cube, value)| row_clause(task.gate, &support, cube, value)).collect();
        match self.prove(context, task.gate, &support, &goals, 2 * task.budget) {
            Ok(fragment) => Finding::Defined { support, cover, fragment, was_near: false },
            Err(Failure::Counterexample(inputs)) => Finding::Refuted(inputs),
            Err(Failure::OutOfBudget) => Finding::Unsettled(None),
        }
    }
}
