//! One walk over both circuits, from the inputs, that relates each gate to earlier ones.

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::Side;
use rustc_hash::FxHashSet;

use super::attempt::{Context, Finding, Task};
use super::cells::CellId;
use super::graph::Graph;
use super::guesses::Guesses;
use super::patterns::InputCube;
use super::relatives::Readers;
use super::strash::Strash;
use super::walk::Walk;
use super::window::Fragment;
use super::{Relations, Search};

/// How hard one walk tries.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    pub leader: Side,
    /// The work that a question may cost, in ticks.
    pub budget: u64,
    /// The same for a long shot: a candidate from a crowded class, or one for a gate of the leader.
    pub long_shot: u64,
    /// The most signals in a definition, or 0 to use none.
    pub support: usize,
}

pub fn knob(name: &str, default: usize) -> usize {
    static K: std::sync::LazyLock<Vec<(String, usize)>> = std::sync::LazyLock::new(|| {
        std::env::vars()
            .filter_map(|(k, v)| Some((k.strip_prefix("K_")?.to_string(), v.parse().ok()?)))
            .collect()
    });
    K.iter().find(|(k, _)| k == name).map_or(default, |x| x.1)
}

/// Attempts that run side by side, and so cannot use each other's results.
const BATCH: usize = 64;
/// How often a gate is tried again after its candidate has been refuted.
const RETRIES: usize = 6;
/// Above a longer row of unrelated gates, no definition is sought.
const MAX_GAP: u16 = 48;
/// Above a longer row of unsettled gates, nothing is tried until a later walk.
const MAX_DOUBT: u16 = 6;

/// What lies below a gate that has not been related to anything.
#[derive(Clone, Copy, Default)]
struct Below {
    /// The longest row of unrelated follower gates.
    gap: u16,
    /// The longest row of gates whose candidate was neither proved nor refuted.
    doubt: u16,
}

pub struct Sweep<'s, 'a> {
    search: &'s Search<'a>,
    relations: &'s mut Relations<'a>,
    guesses: &'s mut Guesses,
    walk: &'s Walk,
    effort: Effort,
    strash: Strash,
    readers: Readers,
    below: Vec<Below>,
    unsettled: FxHashSet<(Var, Lit)>,
    counterexamples: Vec<InputCube>,
    /// Equalities of points. They wait for the end of the walk, which has passed the gates that read them.
    point_merges: Vec<(Var, Lit, [ClauseId; 2])>,
    /// Work since the counterexamples were last simulated.
    ticks: u64,
    /// What long shots may still waste. Those that succeed earn more.
    credit: i64,
    pub stats: [u64; 8],
}

impl<'s, 'a> Sweep<'s, 'a> {
    pub fn new(
        search: &'s Search<'a>,
        relations: &'s mut Relations<'a>,
        guesses: &'s mut Guesses,
        walk: &'s Walk,
        effort: Effort,
    ) -> Self {
        let variables = search.miter.variables();
        if effort.support > 0 {
            relations.definitions[effort.leader as usize].resize(variables, None);
            guesses.open_bank(search.miter, walk);
        }
        Sweep {
            search,
            relations,
            guesses,
            walk,
            effort,
            strash: Strash::with_capacity(walk.gates.len() / 2),
            readers: Readers::new(variables),
            below: vec![Below::default(); variables],
            unsettled: FxHashSet::default(),
            counterexamples: Vec::new(),
            point_merges: Vec::new(),
            ticks: 0,
            credit: 64 * effort.long_shot as i64,
            stats: [0; 8],
        }
    }

    pub fn run(&mut self) {
        let mut tasks = Vec::new();
        for level in &self.walk.levels {
            if self.search.control.is_stopped() || self.relations.points.open.is_empty() {
                return;
            }
            self.search.control.set_progress(level.start, self.walk.gates.len());
            let gates = &self.walk.gates[level.clone()];
            tasks.extend(gates.iter().filter_map(|gate| self.visit(gate.var)));
            self.settle(&mut tasks);
            for gate in gates.iter().map(|gate| gate.var) {
                if self.walk.is_leader(gate) && !self.relations.equalities.is_merged(gate) {
                    let operands = self.graph().operands(gate).unwrap_or_default();
                    self.readers.add(gate, operands);
                }
            }
        }
        self.ask_points();
        self.simulate_counterexamples();
    }

    fn graph(&self) -> Graph<'_> {
        let Relations { equalities, cells, definitions, .. } = &*self.relations;
        let definitions: &[Option<CellId>] =
            if self.effort.support > 0 { &definitions[self.effort.leader as usize] } else { &[] };
        Graph {
            miter: self.search.miter,
            equalities,
            cells,
            mapping: &self.search.mapping,
            definitions,
            walk: self.walk,
        }
    }

    /// Does step 1 for a gate, and says what else is worth trying.
    fn visit(&mut self, gate: Var) -> Option<Task> {
        let (miter, mapping) = (self.search.miter, &self.search.mapping);
        let Relations { equalities, lemmas, .. } = &mut *self.relations;
        if mapping.is_inner[gate.index()] {
            miter.fanins(gate).into_iter().flatten().for_each(|lit| _ = equalities.find(lit, lemmas));
            return None;
        } else if self.strash.visit(miter, equalities, lemmas, gate) {
            return None;
        }
        let definition = self.graph().definition(gate);
        let Relations { equalities, lemmas, cells, .. } = &mut *self.relations;
        for cell in [mapping.cells[gate.index()], definition].into_iter().flatten() {
            cells.get(cell).leaves.iter().for_each(|leaf| _ = equalities.find(leaf.lit(), lemmas));
        }

        let is_unrelated = !self.walk.is_leader(gate) && definition.is_none();
        let below = self.graph().leaves(gate).iter().fold(Below::default(), |most, leaf| {
            let Below { gap, doubt } = self.below[leaf.index()];
            Below { gap: most.gap.max(gap), doubt: most.doubt.max(doubt) }
        });
        let gap = if is_unrelated { below.gap.saturating_add(1) } else { 0 };
        self.below[gate.index()] = if is_unrelated { Below { gap, ..below } } else { Below::default() };

        let is_leader = self.walk.is_leader(gate);
        let support = if is_unrelated && gap <= MAX_GAP { self.effort.support } else { 0 };
        let is_lost = below.doubt > knob("MD", MAX_DOUBT as usize) as u16;
        let long_shot = if self.credit > 0 && !is_lost { self.effort.long_shot } else { 0 };
        let budget = if is_leader {
            long_shot
        } else if is_lost {
            0
        } else {
            self.effort.budget >> (below.doubt / 2)
        };
        let support = if is_lost { 0 } else { support };
        self.stats[6] += u64::from(is_lost);
        let is_worthwhile = if is_leader {
            budget > 0
        } else {
            (!is_lost || gap <= MAX_GAP / 2) && (!mapping.is_covered[gate.index()] || knob("COV", 1) == 0)
        };
        (is_worthwhile && (support > 0 || self.guesses.classes.before(gate, self.walk).len() > 0))
            .then_some(Task { gate, partner: None, budget, long_shot, gap, support })
    }

    /// Runs tasks, and again those whose candidate is refuted, for the next one.
    fn settle(&mut self, tasks: &mut Vec<Task>) {
        for _ in 0..RETRIES {
            let mut refuted = Vec::new();
            for batch in tasks.chunks(BATCH) {
                self.attempt(batch, &mut refuted);
            }
            *tasks = refuted;
            // Simulation costs a pass over all gates, so it waits until the search has cost as much.
            if tasks.is_empty() || self.ticks * 64 < self.walk.gates.len() as u64 {
                break;
            }
            self.simulate_counterexamples();
        }
        tasks.clear();
    }

    fn attempt(&mut self, batch: &[Task], refuted: &mut Vec<Task>) {
        if self.search.control.is_stopped() {
            return;
        }
        let context = Context {
            graph: self.graph(),
            classes: &self.guesses.classes,
            readers: &self.readers,
            sample: &self.guesses.sample,
            bank: self.guesses.bank.as_ref(),
            control: self.search.control,
        };
        let findings = self.search.workers.run(context, batch);
        // Every proof is taken over before any merge, since it speaks of the graph as it was.
        let proofs: Vec<_> = findings
            .iter()
            .map(|(finding, _)| match finding {
                Finding::Equal(_, fragment) | Finding::Defined(_, _, fragment) => self.import(fragment),
                _ => Vec::new(),
            })
            .collect();
        for ((task, (finding, ticks)), proofs) in batch.iter().zip(findings).zip(proofs) {
            self.ticks += ticks;
            self.credit += match finding {
                Finding::Equal(..) => ticks as i64 + self.effort.long_shot as i64,
                Finding::Nothing => -(ticks as i64),
                Finding::Unsettled(_) if self.walk.is_leader(task.gate) => -(ticks as i64),
                _ => 0,
            };
            let kind = match finding {
                Finding::Equal(..) => 0,
                Finding::Defined(..) => 1,
                Finding::Refuted(_) => 2,
                Finding::Unsettled(_) => 3,
                Finding::Nothing => 4,
            };
            self.stats[kind] += 1;
            if knob("DBG", 0) > 0 {
                eprintln!(
                    "g{} lead {} pos {} gap {} class {} first {:?} kind {kind} ticks {ticks}",
                    task.gate.0,
                    self.walk.is_leader(task.gate),
                    self.walk.position(task.gate),
                    self.below[task.gate.index()].gap,
                    self.guesses.classes.before(task.gate, self.walk).len(),
                    self.guesses.classes.before(task.gate, self.walk).next()
                );
            }
            if kind < 2 {
                self.stats[5] += ticks
            } else {
                self.stats[7] += ticks
            }
            let Relations { equalities, cells, definitions, .. } = &mut *self.relations;
            match finding {
                Finding::Equal(other, _) if task.partner.is_some() => {
                    self.point_merges.push((task.gate, other, [proofs[0], proofs[1]]));
                }
                Finding::Equal(other, _) => equalities.merge(task.gate, other, [proofs[0], proofs[1]]),
                Finding::Defined(support, cover, _) => {
                    let cell = cells.add(task.gate, support, &cover, &proofs);
                    definitions[self.effort.leader as usize][task.gate.index()] = Some(cell);
                    self.below[task.gate.index()] = Below::default();
                }
                Finding::Refuted(inputs) => {
                    self.counterexamples.push(inputs);
                    refuted.push(*task);
                }
                Finding::Unsettled(other) => {
                    self.unsettled.insert((task.gate, other));
                    let doubt = &mut self.below[task.gate.index()].doubt;
                    *doubt = doubt.saturating_add(u16::from(!self.walk.is_leader(task.gate)));
                }
                Finding::Nothing => {}
            }
        }
    }

    /// Adds the lemmas of a fragment to the proof, and returns the ids of its goals there.
    fn import(&mut self, fragment: &Fragment) -> Vec<ClauseId> {
        let Relations { equalities, cells, lemmas, .. } = &mut *self.relations;
        let (mut ids, mut hints) = (Vec::with_capacity(fragment.lemmas.len()), Vec::new());
        for own in (0..fragment.lemmas.len()).map(|position| fragment.lemmas.id(position)) {
            hints.clear();
            hints.extend(fragment.lemmas.hints(own).iter().map(
                |&hint| match fragment.lemmas.position(hint) {
                    Some(position) => ids[position],
                    None => cells.restate(hint, equalities, lemmas),
                },
            ));
            ids.push(lemmas.add(fragment.lemmas.clause(own), &hints));
        }
        fragment.goals.iter().filter_map(|&goal| Some(ids[fragment.lemmas.position(goal)?])).collect()
    }

    fn simulate_counterexamples(&mut self) {
        self.ticks = 0;
        self.guesses.refine(
            self.search.miter,
            self.walk,
            &mut self.counterexamples,
            &mut self.relations.points,
        );
    }

    /// Asks of each open point, lowest first, whether its two signals are equal. The budget shrinks
    /// with each failure, so that hard points do not starve the easy ones.
    fn ask_points(&mut self) {
        let later = |[a, b]: [Lit; 2]| {
            if self.walk.rank(a.var()) > self.walk.rank(b.var()) { [a, b] } else { [b, a] }
        };
        let mut open: Vec<_> = self.relations.points.open.iter().map(|&(_, signals)| signals).collect();
        open.sort_by_key(|&signals| self.walk.rank(later(signals)[0].var()));
        let (before, mut size, mut rest) = (self.unsettled.len(), 2, &open[..]);
        while !rest.is_empty() {
            let (batch, others) = rest.split_at(size.min(rest.len()));
            let failures = (self.unsettled.len() - before) as u32;
            let budget = self.effort.budget / u64::from(1 + failures);
            let tasks: Vec<_> = batch
                .iter()
                .filter_map(|signals| {
                    let [own, other] =
                        later(signals.map(|lit| self.relations.equalities.representative(lit)));
                    let (gate, partner) = (own.var(), other ^ own.is_negated());
                    let is_far = self.below[gate.index()].doubt > MAX_DOUBT;
                    let is_new = gate != partner.var() && !self.unsettled.contains(&(gate, partner));
                    is_new.then_some(Task {
                        gate,
                        partner: Some(partner),
                        budget: if is_far { budget / 8 } else { budget },
                        long_shot: 0,
                        gap: 0,
                        support: 0,
                    })
                })
                .collect();
            self.attempt(&tasks, &mut Vec::new());
            (size, rest) = ((2 * size).min(BATCH), others);
        }
        for (gate, other, proofs) in self.point_merges.drain(..) {
            if !self.relations.equalities.is_merged(gate) {
                self.relations.equalities.merge(gate, other, proofs);
            }
        }
    }
}
