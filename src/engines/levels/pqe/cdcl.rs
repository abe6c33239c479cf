//! Conflict-driven search that records each resolution, and takes new clauses at any moment.
//!
//! A join of D-sequents is a resolution of the clauses ¬q. So this one search finds both the join
//! trees (`search`) and the derivations of boundary clauses (`oracle`).

use std::cmp::Reverse;

use eclor_check::logic::{Lit, Var};

use super::Stopped;
use super::order::Order;
use super::store::{Node, Origin, Store};
use crate::control::Control;
use crate::tuning::Tuning;

pub(super) enum Found {
    /// Every variable has a value, and every clause is satisfied.
    Model,
    /// This clause is made of negated assumptions.
    Refutation(Node),
    /// The conflicts that the call was allowed are spent.
    Nothing,
}

#[derive(Clone, Copy)]
struct Watch {
    blocker: Lit,
    node: Node,
}

#[derive(Clone, Copy, Default)]
struct Assigned {
    level: u32,
    position: u32,
    /// At level 0 this is a unit clause. A decision has none.
    reason: Option<Node>,
}

pub(super) struct Cdcl {
    pub store: Store,
    watches: Vec<Vec<Watch>>,
    is_true: Vec<bool>,
    assigned: Vec<Assigned>,
    trail: Vec<Lit>,
    /// Where each decision stands on the trail.
    decisions: Vec<usize>,
    propagated: usize,
    phases: Vec<bool>,
    saves_phases: bool,
    order: Order,
    seen: Vec<bool>,
    /// The watched resolvents, each with the number of levels that it spanned.
    learned: Vec<(u32, Node)>,
    learned_limit: usize,
    /// Without it, a new clause serves as the reason for one value and is then forgotten.
    pub reuse: bool,
    empty: Option<Node>,
    pub conflicts: u64,
    /// The work that no control has been charged with yet.
    ticks: u64,
}

impl Cdcl {
    pub fn new(variables: usize) -> Cdcl {
        Cdcl {
            store: Store::default(),
            watches: vec![Vec::new(); 2 * variables],
            is_true: vec![false; 2 * variables],
            assigned: vec![Assigned::default(); variables],
            trail: Vec::with_capacity(variables),
            decisions: Vec::new(),
            propagated: 0,
            phases: vec![false; variables],
            saves_phases: true,
            order: Order::new(variables),
            seen: vec![false; variables],
            learned: Vec::new(),
            learned_limit: Tuning::PQE_FIRST_REDUCTION,
            reuse: true,
            empty: None,
            conflicts: 0,
            ticks: 0,
        }
    }

    /// For each literal, whether it is true.
    pub fn values(&self) -> &[bool] {
        &self.is_true
    }

    /// The true literals in the order in which they were set: those that hold everywhere, and the rest.
    pub fn trail(&self) -> (&[Lit], &[Lit]) {
        self.trail.split_at(self.decisions.first().copied().unwrap_or(self.trail.len()))
    }

    /// Takes back every decision. The next ones will follow `values`, which has one for each literal.
    pub fn prefer(&mut self, values: &[bool]) {
        self.backtrack(0);
        self.phases.iter_mut().zip(values.iter().step_by(2)).for_each(|(phase, &value)| *phase = value);
    }

    /// Branches on these variables first, from the last one.
    pub fn promote(&mut self, vars: impl Iterator<Item = Var>) {
        for var in vars {
            self.order.promote(var);
            self.order.release(var);
        }
    }

    /// Adds a clause that has no variable twice, for good. If it is false, the search backs out.
    pub fn add(&mut self, lits: &[Lit], tag: usize) {
        self.insert(lits, tag, true);
    }

    /// As [`Cdcl::add`], but the clause is kept only if clauses are reused.
    pub fn learn(&mut self, lits: &[Lit], tag: usize) {
        self.insert(lits, tag, self.reuse);
    }

    fn insert(&mut self, lits: &[Lit], tag: usize, keep: bool) {
        if self.empty.is_some() {
            return;
        }
        self.ticks += Tuning::PQE_CLAUSE_TICKS;
        let node = self.store.add(lits, Origin::Given(tag));
        let (is_true, assigned) = (&self.is_true, &self.assigned);
        // The level at which a literal became false, and the greatest number for any other.
        let rank =
            |lit: Lit| if is_true[(!lit).index()] { assigned[lit.var().index()].level } else { u32::MAX };
        let lits = self.store.lits_mut(node);
        lits.sort_by_key(|&lit| Reverse(rank(lit)));
        let [highest, second] = [0, 1].map(|place| lits.get(place).map_or(0, |&lit| rank(lit)));
        let first = lits.first().copied();
        if keep {
            self.watch(node);
        }
        if second == u32::MAX {
            return;
        }
        self.backtrack(second as usize);
        match first {
            Some(lit) if highest > second && self.is_true[lit.index()] => {}
            Some(lit) if highest > second => self.assign(lit, Some(node)),
            _ => self.resolve_conflict(node),
        }
    }

    fn watch(&mut self, node: Node) {
        if let [first, second, ..] = *self.store.lits(node) {
            self.watches[first.index()].push(Watch { blocker: second, node });
            self.watches[second.index()].push(Watch { blocker: first, node });
        }
    }

    /// Goes on from the present branch, which must be the root if there are assumptions.
    pub fn solve(&mut self, assumptions: &[Lit], budget: u64, control: &Control) -> Result<Found, Stopped> {
        let start = self.conflicts;
        let (mut restarts, mut next_restart) = (1, Tuning::PQE_RESTART_UNIT);
        self.charge(control)?;
        loop {
            if let Some(empty) = self.empty {
                return Ok(Found::Refutation(empty));
            }
            let spent = self.conflicts - start;
            if let Some(conflict) = self.propagate() {
                self.charge(control)?;
                self.saves_phases = spent >= Tuning::PQE_PATIENCE;
                self.resolve_conflict(conflict);
            } else if spent > budget {
                return Ok(Found::Nothing);
            } else if self.reuse && spent >= next_restart {
                restarts += 1;
                next_restart = spent + Tuning::PQE_RESTART_UNIT * luby(restarts);
                self.backtrack(0);
            } else if self.learned.len() > self.learned_limit {
                self.reduce();
            } else if let Some(&lit) = assumptions.get(self.decisions.len()) {
                if self.is_true[(!lit).index()] {
                    return Ok(Found::Refutation(self.explain(!lit)));
                }
                self.decide(lit);
            } else {
                let is_true = &self.is_true;
                match self.order.next(|var| is_true[var.lit().index()] || is_true[(!var.lit()).index()]) {
                    Some(var) => self.decide(var.lit() ^ !self.phases[var.index()]),
                    None => return Ok(Found::Model),
                }
            }
        }
    }

    fn charge(&mut self, control: &Control) -> Result<(), Stopped> {
        control.charge(std::mem::take(&mut self.ticks));
        Stopped::check(control)
    }

    fn decide(&mut self, lit: Lit) {
        self.decisions.push(self.trail.len());
        if !self.is_true[lit.index()] {
            self.assign(lit, None);
        }
    }

    #[inline]
    fn assign(&mut self, lit: Lit, mut reason: Option<Node>) {
        if self.decisions.is_empty() {
            reason = reason.map(|node| self.strip(node, Some(lit)));
        }
        let (level, position) = (self.decisions.len() as u32, self.trail.len() as u32);
        self.assigned[lit.var().index()] = Assigned { level, position, reason };
        self.is_true[lit.index()] = true;
        self.trail.push(lit);
        self.ticks += 1;
    }

    /// Resolves all literals but `kept`, which are false at level 0, out of a clause.
    fn strip(&mut self, node: Node, kept: Option<Lit>) -> Node {
        let others = self.store.lits(node).iter().filter(|&&lit| Some(lit) != kept);
        let links: Vec<_> = others.map(|lit| self.link(lit.var())).collect();
        if links.is_empty() { node } else { self.store.add(kept.as_slice(), Origin::Chain(node, &links)) }
    }

    fn link(&self, var: Var) -> (Var, Node) {
        (var, self.assigned[var.index()].reason.expect("a decision is never resolved on"))
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(&length) = self.decisions.get(level) else { return };
        for lit in self.trail.drain(length..) {
            self.is_true[lit.index()] = false;
            if self.saves_phases {
                self.phases[lit.var().index()] = !lit.is_negated();
            }
            self.order.release(lit.var());
        }
        self.decisions.truncate(level);
        self.propagated = self.propagated.min(length);
    }

    /// Returns a false clause, if it meets one.
    fn propagate(&mut self) -> Option<Node> {
        let mut conflict = None;
        while conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = !self.trail[self.propagated];
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified.index()]);
            watches.retain_mut(|watch| {
                if conflict.is_some() || self.is_true[watch.blocker.index()] {
                    return true;
                }
                let lits = self.store.lits_mut(watch.node);
                if lits[0] == falsified {
                    lits.swap(0, 1);
                }
                watch.blocker = lits[0];
                if self.is_true[lits[0].index()] {
                    return true;
                }
                if let Some(place) = (2..lits.len()).find(|&place| !self.is_true[(!lits[place]).index()]) {
                    lits.swap(1, place);
                    self.watches[lits[1].index()].push(*watch);
                    return false;
                }
                if self.is_true[(!watch.blocker).index()] {
                    conflict = Some(watch.node);
                } else {
                    self.assign(watch.blocker, Some(watch.node));
                }
                true
            });
            self.watches[falsified.index()] = watches;
        }
        conflict
    }

    /// Learns from a clause that is false, with a literal of the present level, and jumps back.
    fn resolve_conflict(&mut self, conflict: Node) {
        self.conflicts += 1;
        let level = self.decisions.len() as u32;
        if level == 0 {
            self.empty = Some(self.strip(conflict, None));
            return;
        }
        let mut met = Vec::new();
        let (mut open, mut position, mut node) = (0, self.trail.len(), conflict);
        let pivot = loop {
            let from = met.len();
            self.meet(node, &mut met);
            open += met[from..].iter().filter(|lit| self.assigned[lit.var().index()].level == level).count();
            position =
                self.trail[..position].iter().rposition(|lit| self.seen[lit.var().index()]).unwrap_or(0);
            open -= 1;
            if open == 0 {
                break !self.trail[position];
            }
            node = self.link(self.trail[position].var()).1;
        };

        // A literal of a lower level goes too, if its reason brings in nothing new.
        let stays = |lit: Lit| {
            let Assigned { level: own, reason, .. } = self.assigned[lit.var().index()];
            let is_new = |other: &Lit| !self.seen[other.var().index()];
            lit == pivot
                || (own < level && reason.is_none_or(|node| self.store.lits(node).iter().any(is_new)))
        };
        let (mut clause, resolved): (Vec<_>, Vec<_>) = met.iter().partition(|&&lit| stays(lit));
        clause.sort_unstable_by_key(|lit: &Lit| Reverse(self.assigned[lit.var().index()].position));
        let learned = self.record(&clause, conflict, resolved);
        met.sort_unstable_by_key(|lit| self.order.stamp(lit.var()));
        for lit in met {
            self.seen[lit.var().index()] = false;
            self.order.promote(lit.var());
        }
        let level_of = |lit: &Lit| self.assigned[lit.var().index()].level;
        let span = clause.chunk_by(|a, b| level_of(a) == level_of(b)).count();
        self.backtrack(clause.get(1).map_or(0, level_of) as usize);
        if self.reuse {
            self.watch(learned);
            self.learned.push((span as u32, learned));
        }
        self.assign(pivot, Some(learned));
    }

    /// Marks the variables of a clause, and lists the literals of those that are new.
    fn meet(&mut self, node: Node, met: &mut Vec<Lit>) {
        let lits = self.store.lits(node).iter();
        met.extend(lits.filter(|lit| !std::mem::replace(&mut self.seen[lit.var().index()], true)));
    }

    /// Stores `clause`, which is `first` with the `resolved` literals resolved out, latest first.
    fn record(&mut self, clause: &[Lit], first: Node, mut resolved: Vec<Lit>) -> Node {
        resolved.sort_unstable_by_key(|lit| Reverse(self.assigned[lit.var().index()].position));
        let links: Vec<_> = resolved.iter().map(|lit| self.link(lit.var())).collect();
        self.store.add(clause, Origin::Chain(first, &links))
    }

    /// The clause which says that some of the decisions imply `lit`.
    fn explain(&mut self, lit: Lit) -> Node {
        let first = self.link(lit.var()).1;
        let (mut met, mut clause, mut resolved) = (Vec::new(), Vec::new(), Vec::new());
        self.meet(first, &mut met);
        let mut next = 0;
        while let Some(&other) = met.get(next) {
            next += 1;
            match self.assigned[other.var().index()].reason {
                Some(reason) if other != lit => {
                    resolved.push(other);
                    self.meet(reason, &mut met);
                }
                _ => clause.push(other),
            }
        }
        met.iter().for_each(|lit| self.seen[lit.var().index()] = false);
        self.record(&clause, first, resolved)
    }

    /// Stops watching the worse half of the resolvents. They stay in the store, for the chains.
    fn reduce(&mut self) {
        self.learned.sort_unstable_by_key(|&(span, node)| (span, Reverse(node)));
        let worse = self.learned.drain(self.learned.len() / 2..);
        let worse: rustc_hash::FxHashSet<Node> = worse.map(|(_, node)| node).collect();
        self.watches.iter_mut().for_each(|watches| watches.retain(|watch| !worse.contains(&watch.node)));
        self.learned_limit += Tuning::PQE_FIRST_REDUCTION / 8;
    }
}

/// Term `index` of 1, 1, 2, 1, 1, 2, 4, ..., counted from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
