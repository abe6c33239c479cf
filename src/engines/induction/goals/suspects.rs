//! The goals to try alone before a round of all.
//!
//! Once PDR has had to help, most goals pass and a few fail again and again. A whole round then takes long to find
//! that, and all that it has proved is lost.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::super::candidates::Fact;
use super::premises::About;
use crate::tuning::Tuning;

#[derive(Default)]
pub struct Suspects {
    /// What has failed and not been proved since. The next is the last.
    waiting: Vec<BTreeSet<About>>,
    /// What has ever failed.
    failed: BTreeSet<About>,
    /// Whether anything has since those were last tried together.
    is_stale: bool,
}

impl Suspects {
    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    pub fn add(&mut self, mut goals: Vec<About>, random: &mut Rng) {
        random.shuffle(&mut goals);
        self.waiting.extend(goals.chunks(Tuning::SUSPECT_GOALS).map(|chunk| chunk.iter().copied().collect()));
    }

    pub fn fail(&mut self, failed: &BTreeSet<About>, random: &mut Rng) {
        let goals = Vec::from_iter(failed.iter().copied().filter(|about| !matches!(about, About::Start(_))));
        self.failed.extend(&goals);
        self.is_stale = true;
        self.add(goals, random);
    }

    /// The goals for the next round, or `None` for all. What mends one failure may bring back an earlier one, or
    /// break one of the `guesses`, so those come in between.
    pub fn next(&mut self, guesses: impl Iterator<Item = Fact>) -> Option<BTreeSet<About>> {
        self.waiting.pop().or_else(|| {
            std::mem::take(&mut self.is_stale)
                .then(|| self.failed.iter().copied().chain(guesses.map(About::Step)).collect())
        })
    }
}
