//! SAT sweeping: how the follower's signals relate to the leader's.
//!
//! It passes over both circuits from the inputs, several times and with rising effort, and tries for each
//! gate, cheapest first: the same gate over equal operands (`strash`); an equal signal, and then a
//! definition over a few leader signals (`attempt`); nothing. Budgets count work and never
//! time, so the result depends on the miter alone. Where a signal selects which gates agree
//! (`selects`), it sweeps each case of that by itself (`split`).

mod attempt;
mod budget;
mod candidates;
mod classes;
mod climb;
mod define;
mod graph;
mod mapping;
mod pass;
mod passes;
mod relatives;
mod round;
mod selects;
mod split;
mod store;
mod subcircuit;
mod support;
mod task;
mod widen;
mod workers;
mod workspace;

use super::engine::{Engine, Problem, Round};
use crate::proof::relations::Relations;
use passes::Passes;
use split::Splitter;

pub struct Sweeper<'a> {
    passes: Passes<'a>,
    splitter: Splitter<'a>,
}

impl<'a> Sweeper<'a> {
    pub fn new(problem: Problem<'a>) -> Sweeper<'a> {
        Sweeper { passes: Passes::new(problem), splitter: Splitter::new(problem) }
    }
}

impl<'a> Engine<'a> for Sweeper<'a> {
    fn name(&self) -> &'static str {
        "sweep"
    }

    /// One pass, and then the splits into cases that are due.
    fn round(&mut self, relations: &mut Relations<'a>, _budget: u64) -> Round {
        let mut round = self.passes.run(relations);
        self.splitter.note_pass(round.ticks);
        while let Some(Round { ticks, proved, .. }) = self.splitter.run(&mut self.passes, relations) {
            (round.ticks, round.proved) = (round.ticks + ticks, round.proved + proved);
        }
        round
    }
}
