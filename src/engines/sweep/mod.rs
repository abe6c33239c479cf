//! SAT sweeping: how the follower's signals relate to the leader's.
//!
//! It passes over both circuits from the inputs, several times and with rising effort, and tries for each
//! gate, cheapest first: the same gate over equal operands (`strash`); an equal signal, and then a
//! definition over a few leader signals (`attempt`); nothing. Budgets count work and never
//! time, so the result depends on the miter alone.

mod attempt;
mod budget;
mod candidates;
mod classes;
mod climb;
mod define;
mod graph;
mod mapping;
mod pass;
mod relatives;
mod round;
mod store;
mod subcircuit;
mod support;
mod task;
mod workers;
mod workspace;

use eclor_check::logic::Var;

use super::engine::{Engine, Problem, Round};
use crate::proof::relations::Relations;
use crate::tuning::Tuning;
use budget::{Efforts, Yield};
use candidates::Candidates;
use pass::Pass;
use round::{Search, Sweep};
use workers::Workers;

pub struct Sweeper<'a> {
    problem: Problem<'a>,
    search: Option<Search<'a>>,
    /// Every representative, after all that it reads.
    order: Vec<Var>,
    efforts: Efforts,
    candidates: Option<Candidates>,
    /// How many anchors the relations had when `order` was made.
    anchors: usize,
}

impl<'a> Sweeper<'a> {
    pub fn new(problem: Problem<'a>) -> Sweeper<'a> {
        let order = (problem.miter.first_gate() as u32..problem.miter.variables() as u32).map(Var).collect();
        Sweeper { problem, search: None, order, efforts: Efforts::new(), candidates: None, anchors: 0 }
    }
}

impl<'a> Engine<'a> for Sweeper<'a> {
    fn name(&self) -> &'static str {
        "sweep"
    }

    /// One pass. Its own accounts bound its work, and they grow from pass to pass.
    fn round(&mut self, relations: &mut Relations<'a>, _budget: u64) -> Round {
        let Problem { miter, threads, control } = self.problem;
        if self.anchors < relations.anchors.len() {
            // Another engine has moved the front, so what was too far to reach may now be cheap.
            *self = Sweeper { anchors: relations.anchors.len(), ..Sweeper::new(self.problem) };
            relations.definitions = Default::default();
        }
        let search = self.search.get_or_insert_with(|| {
            let is_live = relations.open_cone(miter);
            let Relations { equalities, anchors, cells, .. } = relations;
            let mapping = mapping::map(miter, equalities, &is_live, anchors, cells);
            if self.anchors > 0 {
                let points =
                    |side: usize| relations.points.open.iter().map(move |(_, signals)| signals[side]);
                let cell = |var: Var| mapping.cells[var.index()].map(|cell| relations.cells.get(cell));
                let leaves = |var: Var| cell(var).into_iter().flat_map(|cell| cell.leaves.iter().copied());
                self.order = relations.order(miter, points(0).chain(points(1)), leaves);
            }
            Search { miter, mapping, workers: Workers::new(miter.variables(), threads), control }
        });
        let effort = self.efforts.current();
        let pass = Pass::new(miter, relations, &search.mapping, &self.order, effort.leader);
        self.candidates.iter_mut().for_each(|candidates| candidates.reorder(miter, &pass, &search.mapping));
        let candidates = self
            .candidates
            .get_or_insert_with(|| Candidates::new(miter, &pass, &search.mapping, &mut relations.points));
        let mut alone = 0;
        if effort.support == 0 {
            candidates.explore(miter, &pass, effort.credit / 4, &mut relations.points, control);
        } else {
            let followers;
            (alone, followers) = candidates.count_alone(&pass, &search.mapping);
            if alone < Tuning::MIN_ALONE || 3 * alone < followers {
                self.efforts.spare();
                return Round::default();
            }
        }
        tracing::debug!(gates = pass.gates.len(), alone, ?effort, "pass");
        let (ticks, defined) = Sweep::new(search, relations, candidates, &pass, effort).run();
        let open = relations.points.open.len();
        relations.points.update(&relations.equalities);
        let has_shrunk = 4 * relations.points.open.len() <= 3 * open;
        self.efforts.advance(Yield { ticks, defined, alone, has_shrunk });
        self.order = pass.gates.iter().map(|gate| gate.var).collect();
        let merged = self.order.iter().filter(|&&gate| relations.equalities.is_merged(gate)).count();
        tracing::debug!(merged, defined, lemmas = relations.lemmas.len(), "gains");
        Round { ticks, proved: merged + defined, is_exhausted: false }
    }
}
