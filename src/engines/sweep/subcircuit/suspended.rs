//! The hard questions that have run out of budget, each with all that it has learned.
//!
//! One that is asked again goes on from there, unless a merge or a definition has changed its logic. Then
//! it starts afresh, since that mostly makes it far easier.

use std::sync::{Mutex, MutexGuard};

use eclor_check::logic::{Lit, Var};
use rustc_hash::FxHashMap;

use super::parts::Parts;
use super::state::Question;
use crate::engines::sweep::graph::Graph;
use crate::proof::cells::CellId;
use crate::tuning::Tuning;

/// A question's gate, and the literals of its goals.
type Key = (Var, Vec<Lit>);

struct Entry {
    parts: Parts,
    /// Each of its variables, with the cell that described it.
    logic: Vec<(Var, Option<CellId>)>,
    bytes: usize,
}

/// No two attempts of a batch ask the same question, so the order of the threads does not matter.
#[derive(Default)]
pub struct Suspended(Mutex<FxHashMap<Key, Entry>>);

fn key(question: &Question) -> Key {
    (question.gate, question.goals.iter().flat_map(|goal| goal.iter().copied()).collect())
}

impl Suspended {
    fn entries(&self) -> MutexGuard<'_, FxHashMap<Key, Entry>> {
        self.0.lock().expect("nothing panics under the lock")
    }

    /// The earlier work on a question, if its logic is the same and the budget can add much to it.
    pub(super) fn take(&self, question: &Question) -> Option<Parts> {
        // Most questions have the least budget, and need not wait for the lock.
        let key = (question.budget >= Tuning::SUSPENDED_TICKS).then(|| key(question))?;
        let (entry, graph) = (self.entries().remove(&key)?, question.graph);
        let is_same = |&(var, cell): &(Var, _)| !graph.equalities.is_merged(var) && graph.cell(var) == cell;
        if !entry.logic.iter().all(is_same) {
            return None;
        } else if question.budget < entry.parts.ticks / Tuning::RESUMED_SHARE {
            self.entries().insert(key, entry);
            return None;
        }
        Some(entry.parts)
    }

    /// Keeps the work on a question, unless it is little, or less than what is kept already.
    pub(super) fn keep(&self, question: &Question, mut parts: Parts) {
        let key = key(question);
        let kept = self.entries().get(&key).map_or(Tuning::SUSPENDED_TICKS, |entry| entry.parts.ticks);
        if parts.ticks > kept {
            parts.suspend(question.graph.cells.next_id());
            let logic = parts.variables().map(|var| (var, question.graph.cell(var))).collect();
            self.entries().insert(key, Entry { bytes: parts.bytes(), parts, logic });
        }
    }

    /// Between batches: drops the questions that are answered, and the cheapest while there is no room.
    pub fn trim(&self, graph: Graph) {
        let mut entries = self.entries();
        entries.retain(|(gate, _), _| !graph.equalities.is_merged(*gate));
        while entries.values().map(|entry| entry.bytes).sum::<usize>() > Tuning::SUSPENDED_BYTES {
            let cheapest = entries.iter().map(|(key, entry)| (entry.parts.ticks, key)).min();
            let Some(key) = cheapest.map(|(_, key)| key.clone()) else { return };
            entries.remove(&key);
        }
    }
}
