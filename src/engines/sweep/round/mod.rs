//! One pass over both circuits, from the inputs, that relates each gate to earlier ones.

mod batch;
mod points;

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::Miter;
use rustc_hash::FxHashMap;

use super::attempt::Task;
use super::budget::{Accounts, Effort};
use super::candidates::Candidates;
use super::graph::Graph;
use super::mapping::Mapping;
use super::pass::Pass;
use super::relatives::Readers;
use super::workers::Workers;
use crate::aig::patterns::InputCube;
use crate::control::Control;
use crate::proof::relations::Relations;
use crate::proof::strash::Strash;
use crate::tuning::Tuning;

/// What lies below a gate that has not been related to anything.
#[derive(Clone, Copy, Default)]
struct Below {
    /// The longest row of unrelated follower gates.
    gap: u16,
    /// The longest row of gates whose likely guess was neither proved nor refuted.
    doubt: u16,
}

/// The tasks of one batch that are not done with.
#[derive(Default)]
struct Leftovers {
    refuted: Vec<Task>,
    unsettled: Vec<Task>,
}

/// What stays the same from pass to pass.
pub struct Search<'a> {
    pub miter: &'a Miter,
    pub mapping: Mapping,
    pub workers: Workers,
    pub control: &'a Control,
}

pub struct Sweep<'s, 'a> {
    search: &'s Search<'a>,
    relations: &'s mut Relations<'a>,
    candidates: &'s mut Candidates,
    pass: &'s Pass,
    effort: Effort,
    accounts: Accounts,
    strash: Strash,
    readers: Readers,
    below: Vec<Below>,
    hidden: Vec<u8>,
    /// The budget under which each pair stayed unsettled.
    unsettled: FxHashMap<(Var, Lit), u64>,
    counterexamples: Vec<InputCube>,
    /// Equalities of points. They wait for the end of the pass, which has visited the gates that read them.
    point_merges: Vec<(Var, Lit, [ClauseId; 2])>,
    /// Work since the counterexamples were last simulated.
    ticks: u64,
    /// All its work, and the definitions found.
    work: u64,
    defined: usize,
}

impl<'s, 'a> Sweep<'s, 'a> {
    pub fn new(
        search: &'s Search<'a>,
        relations: &'s mut Relations<'a>,
        candidates: &'s mut Candidates,
        pass: &'s Pass,
        effort: Effort,
    ) -> Self {
        let variables = search.miter.variables();
        if effort.support > 0 {
            relations.definitions[effort.leader as usize].resize(variables, None);
            if effort.is_afresh {
                pass.gates
                    .iter()
                    .for_each(|gate| relations.definitions[effort.leader as usize][gate.var.index()] = None);
            }
            candidates.store_patterns(search.miter, pass);
        }
        Sweep {
            search,
            relations,
            candidates,
            pass,
            effort,
            accounts: Accounts::new(effort),
            strash: Strash::new(variables),
            readers: Readers::new(variables),
            below: vec![Below::default(); variables],
            hidden: vec![0; variables],
            unsettled: FxHashMap::default(),
            counterexamples: Vec::new(),
            point_merges: Vec::new(),
            ticks: 0,
            work: 0,
            defined: 0,
        }
    }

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

    fn graph(&self) -> Graph<'_> {
        let Relations { equalities, cells, definitions, .. } = &*self.relations;
        let definitions =
            if self.effort.support > 0 { &definitions[self.effort.leader as usize][..] } else { &[] };
        Graph {
            miter: self.search.miter,
            equalities,
            cells,
            facts: &self.relations.facts,
            mapping: &self.search.mapping,
            definitions,
            pass: self.pass,
            hidden: &self.hidden,
        }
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
            return self.accounts.long_shot() > 0;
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
        let Below { gap, doubt } = self.below[gate.index()];
        let is_lost = doubt > Tuning::MAX_DOUBT;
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
            let mut size = if self.effort.credit > 0 { 16 } else { Tuning::MAX_BATCH };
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

    fn simulate_counterexamples(&mut self) {
        self.ticks = 0;
        self.candidates.refine(
            self.search.miter,
            self.pass,
            &mut self.counterexamples,
            &mut self.relations.points,
        );
    }
}
