//! The search of the default prover: how the follower's signals relate to the leader's.
//!
//! It walks both circuits from the inputs, several times and with rising effort, and tries for each
//! gate, cheapest first: the same gate over equal operands (`strash`); an equal signal, and then a
//! definition over a few leader signals (`attempt`); nothing. Budgets count work and never
//! time, so the result depends on the miter alone.

mod attempt;
mod bank;
mod budget;
mod cells;
mod classes;
mod climb;
mod cover;
mod define;
mod equalities;
mod facts;
mod fragment;
mod free_values;
mod graph;
mod guesses;
mod mapping;
mod patterns;
mod points;
mod relatives;
mod simulate;
mod strash;
mod support;
mod sweep;
mod walk;
mod window;
mod workers;

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::Miter;

pub use cells::{CellClause, CellId, Cells, gate_clause};
pub use equalities::Equalities;
pub use points::{Points, State};

use crate::control::Control;
use crate::sat::Lemmas;
use crate::sat::small::MAX_GENERAL;
use budget::{Efforts, Yield};
use facts::Facts;
use fragment::Fragment;
use guesses::Guesses;
use mapping::Mapping;
use strash::Strash;
use sweep::Sweep;
use walk::Walk;
use workers::Workers;

/// With fewer follower gates that have no counterpart, a solver needs no definitions.
const MIN_ALONE: usize = 100;
/// A fragment of so many lemmas is taken over through a cache, which has so many slots.
const LONG_PROOF: usize = 300;
const RECENT: usize = 1 << 14;

/// All that the search has proved.
pub struct Relations<'a> {
    pub lemmas: Lemmas,
    pub equalities: Equalities,
    pub cells: Cells<'a>,
    /// By leader, the definition of each gate that has one. A list is empty until a walk fills it.
    pub definitions: [Vec<Option<CellId>>; 2],
    pub points: Points,
    facts: Facts,
}

/// What stays the same from walk to walk.
struct Search<'a> {
    miter: &'a Miter,
    mapping: Mapping,
    workers: Workers,
    control: &'a Control,
}

/// Searches until every wanted point is decided, or until it is stopped.
pub fn relate<'a>(miter: &'a Miter, wanted: &[bool], threads: usize, control: &'a Control) -> Relations<'a> {
    let mut relations = Relations {
        lemmas: Lemmas::new(2 * miter.inputs()),
        equalities: Equalities::new(miter),
        cells: Cells::new(miter),
        definitions: Default::default(),
        points: Points::new(miter, wanted),
        facts: Facts::default(),
    };
    relations.lemmas.reserve(2 * miter.variables());
    relations.merge_identical_gates(miter);
    if !relations.points.open.is_empty() {
        let pool = (threads > 1)
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok())
            .flatten();
        match pool {
            Some(pool) => pool.install(|| relations.search(miter, threads, control)),
            None => relations.search(miter, 1, control),
        }
    }
    free_values::settle(miter, &relations.equalities, &mut relations.points, control);
    relations
}

/// Marks the gates below `roots`.
pub fn cone(miter: &Miter, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
    let mut is_in = vec![false; miter.variables()];
    roots.into_iter().for_each(|lit| is_in[lit.var().index()] = true);
    for gate in (miter.first_gate()..miter.variables()).rev() {
        if is_in[gate] {
            miter
                .fanins(Var(gate as u32))
                .into_iter()
                .flatten()
                .for_each(|lit| is_in[lit.var().index()] = true);
        }
    }
    is_in
}

impl<'a> Relations<'a> {
    fn open_cone(&self, miter: &Miter) -> Vec<bool> {
        cone(miter, self.points.open.iter().flat_map(|&(point, _)| miter.points()[point as usize]))
    }

    /// Step 1 alone, which is all that much of a netlist needs after place and route.
    fn merge_identical_gates(&mut self, miter: &Miter) {
        let is_live = self.open_cone(miter);
        let mut strash = Strash::new(miter.variables());
        for gate in (miter.first_gate()..miter.variables()).filter(|&gate| is_live[gate]) {
            strash.visit(miter, &mut self.equalities, &mut self.lemmas, Var(gate as u32));
        }
        self.points.update(&self.equalities);
    }

    fn search(&mut self, miter: &'a Miter, threads: usize, control: &'a Control) {
        let mapping = mapping::map(miter, &self.equalities, &self.open_cone(miter), &mut self.cells);
        let search = Search { miter, mapping, workers: Workers::new(miter.variables(), threads), control };
        let mut order: Vec<Var> = (miter.first_gate() as u32..miter.variables() as u32).map(Var).collect();
        let (mut efforts, mut guesses) = (Efforts::new(), None::<Guesses>);
        while !self.points.open.is_empty() && !control.is_stopped() && !self.lemmas.is_full() {
            let effort = efforts.current();
            let walk = Walk::new(miter, self, &search.mapping, &order, effort.leader);
            guesses.iter_mut().for_each(|guesses| guesses.reorder(miter, &walk, &search.mapping));
            let guesses =
                guesses.get_or_insert_with(|| Guesses::new(miter, &walk, &search.mapping, &mut self.points));
            let mut alone = 0;
            if effort.support == 0 {
                guesses.explore(miter, &walk, effort.credit / 4, &mut self.points, control);
            } else {
                let followers;
                (alone, followers) = guesses.count_alone(&walk, &search.mapping);
                if alone < MIN_ALONE || 3 * alone < followers {
                    efforts.spare();
                    continue;
                }
            }
            let (ticks, defined) = Sweep::new(&search, self, guesses, &walk, effort).run();
            let open = self.points.open.len();
            self.points.update(&self.equalities);
            let has_shrunk = 4 * self.points.open.len() <= 3 * open;
            efforts.advance(Yield { ticks, defined, alone, has_shrunk });
            order = walk.gates.iter().map(|gate| gate.var).collect();
        }
    }

    /// Adds the lemmas of a fragment to the proof, and returns the ids of its goals there. If it was
    /// `costly`, those that do not speak of `gate` become facts.
    fn import(&mut self, fragment: &Fragment, gate: Var, costly: bool) -> Vec<ClauseId> {
        // A long proof uses the same few clauses again and again.
        let mut recent = vec![None; if fragment.lemmas.len() < LONG_PROOF { 0 } else { RECENT }];
        let restate = |even: ClauseId, lemmas: &mut Lemmas| {
            let slot = recent.get_mut((even.0 as usize >> 1) % RECENT);
            if let Some(&mut Some((known, id))) = slot
                && known == even
            {
                return id;
            }
            let id = self.cells.restate(even, &self.equalities, lemmas);
            slot.into_iter().for_each(|slot| *slot = Some((even, id)));
            id
        };
        let ids = self.lemmas.append(&fragment.lemmas, restate);
        for &id in ids.iter().filter(|_| costly) {
            let clause = self.lemmas.clause(id);
            if clause.len() <= MAX_GENERAL && clause.iter().all(|lit| lit.var() != gate) {
                self.facts.add(clause, id, &mut self.cells);
            }
        }
        fragment.goals.iter().filter_map(|&goal| Some(ids[fragment.lemmas.position(goal)?])).collect()
    }
}
