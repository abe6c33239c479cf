//! Step 3 for one gate: a definition over a small S(v) of leader signals.
//!
//! This is what relates circuits that share no inner signal. Simulation suggests the support among
//! the gate's relatives, and its function; a window proves each clause of that.

use eclor_check::logic::Var;

use super::attempt::{Context, Finding, Task, Workspace};
use super::relatives::{Reach, Relatives, Signature};
use super::window::Failure;
use crate::proof::cells::{Leaves, row_clause};

/// Most definitions are over the nearest signals.
const CLOSE: Reach = Reach { back: 2, signals: 32, readers: 1024 };
const WIDE: Reach = Reach { back: 24, signals: 300, readers: 1024 };
/// The most signals once those that read something else too have been added.
const WIDEST: Reach = Reach { back: 0, signals: 400, readers: 24 };
/// From this gap on, a local support may be one larger, and leader gates that no path leads to are candidates too.
const REMOTE_GAP: u16 = 4;
/// What the scan for those costs.
const REMOTE_TICKS: u64 = 200;

impl Workspace {
    pub(super) fn find_definition(&mut self, context: Context, task: Task) -> Finding {
        let (Context { graph, readers, .. }, gate) = (context, task.gate);
        let local = |relatives: &Relatives, place: usize| relatives.signatures[place];
        let pair = Task { support: 2, ..task };
        if self.relatives.collect(graph, readers, gate, CLOSE, |_, _, _| false) {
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
        let widest = if task.gap >= REMOTE_GAP { Task { support: task.support + 1, ..task } } else { pair };
        if self.relatives.collect(graph, readers, gate, scale(WIDE), |_, _, _| false)
            && let found @ Finding::Defined { .. } = self.define(context, widest, local)
        {
            return found;
        }
        // On real patterns, a support may rest on which values can occur at all, or lie far off.
        let Some((bank, words)) =
            context.bank.and_then(|bank| Some((bank, bank.liveliest_words(graph, gate)?)))
        else {
            return Finding::Nothing;
        };
        let anchor = self.relatives.anchor;
        self.relatives.widen(readers, scale(WIDEST));
        if task.gap >= REMOTE_GAP {
            self.relatives.ticks += REMOTE_TICKS;
            bank.implied(graph, gate, &words, anchor).for_each(|var| self.relatives.include(var));
        }
        self.define(context, task, |relatives, place| bank.signature(graph, relatives.vars[place], &words))
    }

    /// Guesses a support among the relatives by their `signature`s, and proves its function.
    fn define(
        &mut self,
        context: Context,
        task: Task,
        signature: impl Fn(&Relatives, usize) -> Signature,
    ) -> Finding {
        let relatives = &self.relatives;
        let is_candidate = |var: Var| context.graph.walk.is_leader(var) && var != Var::CONSTANT;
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
