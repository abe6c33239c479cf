//! The algebraic engine: proves words equal that the two circuits compute with different adders.
//!
//! It finds the adders (`cuts`, `adders`, `chains`) and the words (`words`), reduces the difference of each
//! pair of words as a polynomial (`cells`, `reduce`), and writes that as a word step (`step`). The bits
//! become equalities like any others, and sweeping goes on above them. A word that fails has its adders read
//! again, by fault simulation (`weights`, `blocks`, `ripple`), and one that lacks its low bits is completed
//! (`carries`, `columns`). Where points stay open, it looks for the corner cases of arithmetic (`corners`).

mod adders;
mod attempt;
mod blocks;
mod carries;
mod cells;
mod chains;
mod columns;
mod corners;
mod cuts;
mod fanout;
mod network;
mod pass;
mod polynomial;
mod reduce;
mod ripple;
mod solver;
mod step;
mod stimuli;
mod survey;
mod weights;
mod words;

use super::engine::{Engine, Problem, Round};
use crate::proof::relations::Relations;
use crate::tuning::Tuning;
use pass::Passes;
use survey::survey;

pub struct Algebra<'a> {
    problem: Problem<'a>,
    passes: Passes<'a>,
    /// The last round that made a pass, and the ticks of the other engines since.
    last: Option<Round>,
    waited: u64,
    /// Whether that pass saw a word, or any has proved one.
    has_words: bool,
}

impl<'a> Algebra<'a> {
    pub fn new(problem: Problem<'a>) -> Algebra<'a> {
        Algebra { problem, passes: Passes::new(problem), last: None, waited: 0, has_words: false }
    }

    /// Whether the other engines have spent so much that a pass costs little beside it, or is likely to pay.
    fn is_due(&self, relations: &Relations) -> bool {
        let (gates, is_arithmetic) = survey(self.problem.miter, relations);
        let patience = match (self.last, is_arithmetic) {
            (Some(Round { proved: 1.., .. }), _) | (None, true) => 0,
            (Some(_), true) if self.has_words => Tuning::ARITHMETIC_PATIENCE,
            (Some(_), false) if self.has_words => Tuning::WORD_PATIENCE,
            _ => Tuning::ALGEBRA_PATIENCE,
        };
        self.waited >= patience * self.last.map_or(Tuning::NETWORK_TICKS * gates, |last| last.ticks)
    }
}

impl<'a> Engine<'a> for Algebra<'a> {
    fn name(&self) -> &'static str {
        "algebra"
    }

    fn round(&mut self, relations: &mut Relations<'a>, budget: u64) -> Round {
        self.waited += budget;
        if budget <= 1 || !self.is_due(relations) {
            return Round::default();
        }
        let (mut round, mut words) = (Round::default(), 0);
        for _ in 0..Tuning::CORRECTIONS {
            let pass = self.passes.run(relations);
            relations.points.update(&relations.equalities);
            (round.ticks, round.proved, words) =
                (round.ticks + pass.ticks, round.proved + pass.proved, pass.words);
            if !pass.is_misled || relations.points.open.is_empty() || self.problem.control.is_stopped() {
                break;
            }
        }
        self.passes.effort += u32::from(round.proved == 0);
        (self.last, self.waited) = (Some(round), 0);
        self.has_words = words > 0 || self.passes.has_proved();
        round
    }
}
