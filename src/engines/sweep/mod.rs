//! The search of the default prover: how the follower's signals relate to the leader's.
//!
//! It walks both circuits from the inputs, several times and with rising effort, and tries for each
//! gate, cheapest first: the same gate over equal operands (`strash`); an equal signal, and then a
//! definition over a few leader signals (`attempt`); nothing. Budgets count work and never
//! time, so the result depends on the miter alone.

mod attempt;
mod bank;
mod budget;
mod classes;
mod climb;
mod define;
mod graph;
mod guesses;
mod mapping;
mod relatives;
mod round;
mod support;
mod walk;
mod window;
mod workers;

use eclor_check::logic::Var;

use super::engine::{Engine, Problem, Round};
use crate::proof::relations::Relations;
use budget::{Efforts, Yield};
use guesses::Guesses;
use round::{Search, Sweep};
use walk::Walk;
use workers::Workers;

/// With fewer follower gates that have no counterpart, a solver needs no definitions.
const MIN_ALONE: usize = 100;

pub struct Sweeper<'a> {
    problem: Problem<'a>,
    search: Option<Search<'a>>,
    /// Every representative, after all that it reads.
    order: Vec<Var>,
    efforts: Efforts,
    guesses: Option<Guesses>,
}

impl<'a> Sweeper<'a> {
    pub fn new(problem: Problem<'a>) -> Sweeper<'a> {
        let order = (problem.miter.first_gate() as u32..problem.miter.variables() as u32).map(Var).collect();
        Sweeper { problem, search: None, order, efforts: Efforts::new(), guesses: None }
    }
}

impl<'a> Engine<'a> for Sweeper<'a> {
    fn name(&self) -> &'static str {
        "sweep"
    }

    /// One walk. Its own accounts bound its work, and they grow from walk to walk.
    fn round(&mut self, relations: &mut Relations<'a>, _budget: u64) -> Round {
        let Problem { miter, threads, control } = self.problem;
        let search = self.search.get_or_insert_with(|| {
            let is_live = relations.open_cone(miter);
            let mapping = mapping::map(miter, &relations.equalities, &is_live, &mut relations.cells);
            Search { miter, mapping, workers: Workers::new(miter.variables(), threads), control }
        });
        let effort = self.efforts.current();
        let walk = Walk::new(miter, relations, &search.mapping, &self.order, effort.leader);
        self.guesses.iter_mut().for_each(|guesses| guesses.reorder(miter, &walk, &search.mapping));
        let guesses = self
            .guesses
            .get_or_insert_with(|| Guesses::new(miter, &walk, &search.mapping, &mut relations.points));
        let mut alone = 0;
        if effort.support == 0 {
            guesses.explore(miter, &walk, effort.credit / 4, &mut relations.points, control);
        } else {
            let followers;
            (alone, followers) = guesses.count_alone(&walk, &search.mapping);
            if alone < MIN_ALONE || 3 * alone < followers {
                self.efforts.spare();
                return Round::default();
            }
        }
        let (ticks, defined) = Sweep::new(search, relations, guesses, &walk, effort).run();
        let open = relations.points.open.len();
        relations.points.update(&relations.equalities);
        let has_shrunk = 4 * relations.points.open.len() <= 3 * open;
        self.efforts.advance(Yield { ticks, defined, alone, has_shrunk });
        self.order = walk.gates.iter().map(|gate| gate.var).collect();
        let merged = self.order.iter().filter(|&&gate| relations.equalities.is_merged(gate)).count();
        Round { ticks, proved: merged + defined, is_exhausted: false }
    }
}
