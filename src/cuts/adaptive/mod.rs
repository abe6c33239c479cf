//! The default prover: adaptive exact cuts, each closed by replay.
//!
//! The search (`relations`) finds how the follower's signals depend on the leader's. The relations
//! that the conclusions rest on become the boundary formulas (`boundary`), the cuts follow them
//! through the circuits (`schedule`), and each cut is written with the derivations that it needs
//! (`write`).

mod boundary;
mod schedule;
mod tree;
mod write;

use eclor_check::format::Step;
use eclor_check::miter::Miter;

use crate::control::Control;
use crate::relations::{self, State};
use crate::steps::StepSink;

/// Writes the steps of a whole certificate. The points that are not `wanted`, and those still open
/// when `control` stops the search, are concluded undecided.
pub fn prove(miter: &Miter, wanted: &[bool], threads: usize, control: &Control, sink: &mut dyn StepSink) {
    let mut relations = relations::relate(miter, wanted, threads.max(1), control);
    for witnesses in relations.points.witnesses.drain(..) {
        sink.step(&Step::Different { inputs: witnesses.inputs, points: witnesses.points });
    }
    let points_in = |test: fn(State) -> bool| -> Vec<u32> {
        (0..)
            .zip(&relations.points.states)
            .filter(|&(_, &state)| test(state))
            .map(|(point, _)| point)
            .collect()
    };
    let undecided = points_in(|state| !matches!(state, State::Equal | State::Different));
    if !undecided.is_empty() {
        sink.step(&Step::Undecided(undecided));
    }
    let equal = points_in(|state| state == State::Equal);
    if !equal.is_empty() {
        let boundary = boundary::Boundary::new(miter, relations, &equal);
        let schedule = schedule::Schedule::new(&boundary);
        let plan = boundary.plan(&schedule);
        write::write(miter, &schedule, plan, sink);
    }
}
