//! Adaptive exact cuts, each closed by replay.
//!
//! The engines find how the follower's signals depend on the leader's. The relations
//! that the conclusions rest on become the boundary formulas (`boundary`), the cuts follow them
//! through the circuits (`schedule`), and each cut is written with the derivations that it needs
//! (`write`).

mod boundary;
mod schedule;
mod tree;
mod write;

use eclor_check::format::Step;
use eclor_check::miter::Miter;

use super::points::State;
use super::relations::Relations;
use super::sink::StepSink;

/// Writes the steps of a whole certificate. A point that `relations` does not decide is undecided.
pub fn write<'a>(miter: &'a Miter, mut relations: Relations<'a>, sink: &mut dyn StepSink) {
    let witnesses = std::mem::take(&mut relations.points.witnesses);
    let points_in = |test: fn(State) -> bool| -> Vec<u32> {
        (0..)
            .zip(&relations.points.states)
            .filter(|&(_, &state)| test(state))
            .map(|(point, _)| point)
            .collect()
    };
    let undecided = points_in(|state| !matches!(state, State::Equal | State::Different));
    let equal = points_in(|state| state == State::Equal);
    let cuts = (!equal.is_empty()).then(|| {
        let boundary = boundary::Boundary::new(miter, relations, &equal);
        let schedule = schedule::Schedule::new(&boundary);
        (boundary.plan(|var| schedule.is_on_a_cut(var)), schedule)
    });
    if cuts.as_ref().is_some_and(|(plan, _)| plan.needs_format_2()) {
        sink.needs_format_2();
    }
    for witnesses in witnesses {
        sink.step(&Step::Different { inputs: witnesses.inputs, points: witnesses.points });
    }
    if !undecided.is_empty() {
        sink.step(&Step::Undecided(undecided));
    }
    if let Some((plan, schedule)) = cuts {
        write::write(miter, &schedule, plan, sink);
    }
}
