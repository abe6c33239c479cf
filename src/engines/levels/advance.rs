//! Lines 7 to 13 of EC_LoR: from the boundary formula of one level to that of the next.

use eclor_check::format::Step;
use eclor_check::logic::Var;
use eclor_check::miter::Miter;

use super::bufferize::Levels;
use super::front::{Front, gate_clauses};
use super::relatives::Relatives;
use super::seeds::Seeding;
use super::signatures::Signatures;
use crate::control::Control;
use crate::engines::levels::pqe::{Clause, Effort, Parameters, Solver, Stopped};

/// How each formula is built.
#[derive(Clone, Copy, Debug)]
pub(super) struct Method {
    /// How many slices F has, or 0 for all that are below the cut.
    pub window: usize,
    /// Whether a cut on which every follower variable has a definition closes by replay.
    pub may_replay: bool,
    /// Whether a cut may have more variables than the circuits need, to keep a definition.
    pub may_hold: bool,
    pub reuse: bool,
}

pub(super) struct Climb<'a> {
    pub miter: &'a Miter,
    pub levels: &'a Levels,
    pub signatures: &'a Signatures,
    pub method: Method,
    pub control: &'a Control,
    pub effort: Effort,
}

impl Climb<'_> {
    /// Opens the cut of this level and builds its formula. Returns the step that will close it.
    pub fn advance(&mut self, front: &mut Front, level: usize) -> Result<Step, Stopped> {
        Stopped::check(self.control)?;
        let Climb { miter, levels, method, control, .. } = *self;
        let slice = &levels.slices[level];
        let stays = |var: Var| levels.last_cut[var.index()] >= level;
        let mut needed: Vec<Var> = front.cut.iter().chain(slice).copied().filter(|&var| stays(var)).collect();
        needed.sort_unstable();

        front.forget(stays);
        let gates: Vec<Clause> = gate_clauses(miter, slice.iter().copied()).collect();
        let relatives = Relatives::new(miter, &front.boundary(), slice, &gates, self.signatures, control);
        let seeding = Seeding {
            miter,
            relatives,
            lemmas: &mut front.proof.lemmas,
            needed: &needed,
            may_hold: method.may_hold,
        };
        let seeds = seeding.run(&mut front.definitions)?;
        let dropped = front.open(slice, &needed);
        front.bound(seeds);
        if method.may_replay && front.pin() {
            return Ok(Step::Replay);
        }

        let first = if method.window == 0 { 0 } else { (level + 1).saturating_sub(method.window) };
        let mut kept = front.boundary();
        kept.extend(gate_clauses(miter, levels.slices[first..=level].iter().flatten().copied()));
        let parameters = Parameters { from_taken_alone: false, reuse: method.reuse };
        let is_free = |var: Var| front.cut.binary_search(&var).is_ok();
        let mut solver = Solver::new(&dropped, kept.iter(), is_free, parameters, control);
        while let Some(clause) = solver.redund(&mut front.proof)? {
            front.note(clause);
        }
        self.effort += solver.effort;
        Ok(Step::Close)
    }
}
