//! What the scheduler asks of an engine.

use eclor_check::miter::Miter;

use crate::control::Control;
use crate::proof::relations::Relations;

/// What every engine of one search works on.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub miter: &'a Miter,
    pub threads: usize,
    pub control: &'a Control,
}

/// What one round of an engine has done.
#[derive(Clone, Copy, Debug, Default)]
pub struct Round {
    /// Its work, in ticks. A tick is about one assignment in a solver.
    pub ticks: u64,
    /// The equalities and definitions that it has proved.
    pub proved: usize,
    /// Whether a further round is useless until another engine has proved something.
    pub is_exhausted: bool,
}

/// A search that works in rounds. What it does must depend on neither the clock nor the threads.
pub trait Engine<'a> {
    fn name(&self) -> &'static str;

    /// Works on the open points of `relations`, and adds to them what it proves, with its lemmas.
    /// `budget` is what the other engines have spent since its last round, in ticks. It may do nothing
    /// until that adds up to enough; the scheduler charges what it reports.
    fn round(&mut self, relations: &mut Relations<'a>, budget: u64) -> Round;
}
