//! The search: decisions, restarts and reductions.

use super::clauses::{LEARNED, NO_REASON};
use super::solver::Solver;
use crate::control::Control;
use crate::tuning::Tuning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Satisfiable,
    Unsatisfiable,
    Unknown,
}

impl Solver {
    /// Searches until it has an answer, `ticks` passes `limit`, or the question has had so many
    /// `conflicts`. After `Satisfiable` the model stands until [`Solver::rewind`] or the next question.
    /// After `Unknown` the solver is at level 0.
    pub fn solve(&mut self, limit: u64, conflicts: usize, control: &Control) -> Status {
        let (mut since_restart, mut is_over) = (0, false);
        while self.refutation.is_none() {
            if let Some(conflict) = self.propagate() {
                if self.levels.is_empty() {
                    self.refutation = Some(conflict);
                    break;
                }
                let glue = self.learn(conflict) as f32;
                self.pace.fast_glue += (glue - self.pace.fast_glue) / 16.0;
                self.pace.slow_glue += (glue - self.pace.slow_glue) / self.conflicts().min(1024) as f32;
                since_restart += 1;
                is_over = self.ticks > limit || self.conflicts() >= conflicts || control.is_stopped();
                if is_over {
                    self.rewind();
                }
            } else if is_over {
                return Status::Unknown;
            } else if since_restart >= Tuning::MIN_RESTART && self.pace.fast_glue > 1.1 * self.pace.slow_glue
                || since_restart >= Tuning::MAX_RESTART
            {
                since_restart = 0;
                if self.conflicts() >= self.pace.reduced + Tuning::REDUCTION_INTERVAL {
                    self.rewind();
                    self.reduce();
                    self.pace.reduced = self.conflicts();
                } else {
                    self.restart();
                }
            } else if let Some(var) = self.queue.next(|var| self.values[var.lit().index()] == 0) {
                self.levels.push(self.trail.len());
                self.assign(var.lit() ^ !self.phases[var.index()], NO_REASON);
            } else {
                return Status::Satisfiable;
            }
        }
        Status::Unsatisfiable
    }

    /// Keeps the decisions that would be made again at once.
    fn restart(&mut self) {
        if let Some(next) = self.queue.next(|var| self.values[var.lit().index()] == 0) {
            let is_kept = |&&start: &&usize| self.queue.precedes(self.trail[start].var(), next);
            self.backtrack(self.levels.iter().take_while(is_kept).count());
        }
    }

    /// Stops watching the worse half of the learned clauses, the idle ones first. They stay in the arena for the proof.
    fn reduce(&mut self) {
        let mut weak: Vec<_> = self.learned.iter_mut().filter(|it| it.is_watched && it.glue > 3).collect();
        weak.sort_unstable_by_key(|it| (it.is_used, std::cmp::Reverse(it.glue), it.clause));
        let half = weak.len() / 2;
        weak.iter_mut().for_each(|it| it.is_used = false);
        weak[..half].iter_mut().for_each(|it| it.is_watched = false);
        for watches in &mut self.watches[..self.values.len()] {
            watches.retain(|watch| {
                watch.tagged & LEARNED == 0
                    || self.learned[self.arena[(watch.tagged >> 2) as usize + 1].index() >> 1].is_watched
            });
        }
    }
}
