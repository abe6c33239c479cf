//! States that a circuit cannot be in, whatever its `x` and its power-up.
//!
//! Synthesis may do anything there, as it does under `parallel_case`. These clauses rest on no candidate,
//! so none that falls takes them with it.

use eclor_check::logic::Lit;

use super::super::claim::Claim;
use super::blocking::Pdr;
use super::system::System;

/// Variable i of a cube is register i.
pub struct Unreachable<'a>(Pdr<'a>);

impl<'a> Unreachable<'a> {
    /// `starts` has the value of each register after reset, if it has but one.
    pub fn new(claim: Claim<'a>, starts: &[Option<bool>]) -> Unreachable<'a> {
        Unreachable(Pdr::new(claim, System::plain(claim, starts), Vec::new()))
    }

    pub fn ticks(&self) -> u64 {
        self.0.ticks()
    }

    /// Cubes that no run enters. Together they are inductive.
    pub fn cubes(&self) -> &[Vec<Lit>] {
        &self.0.unreachable
    }

    /// Takes these cubes for granted from now on.
    pub fn assume(&mut self, cubes: Vec<Vec<Lit>>) {
        cubes.iter().flatten().for_each(|lit| self.0.uses[lit.var().index()] += 1);
        self.0.assumed = cubes;
    }

    /// What many of `cubes` share is the likeliest reason why none can be reached.
    pub fn expect<'c>(&mut self, cubes: impl Iterator<Item = &'c Vec<Lit>>) {
        self.0.uses.fill(0);
        cubes.flatten().for_each(|lit| self.0.uses[lit.var().index()] += 1);
    }

    /// Tells whether it has shown that no run enters the cube, if about `budget` ticks suffice to tell.
    pub fn exclude(&mut self, cube: &[Lit], budget: u64) -> Option<bool> {
        self.0.exclude(cube, self.0.ticks() + budget)
    }
}
