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

use eclor_check::miter::Miter;

use super::points::State;
use super::relations::Relations;
use super::sink::StepSink;
pub use schedule::Buckets;

/// Writes the steps of a whole certificate. A point that `relations` does not decide is undecided.
pub fn write<'a>(miter: &'a Miter, mut relations: Relations<'a>, sink: &mut dyn StepSink) {
    let equal = relations.points.in_state(|state| state == State::Equal);
    let unequal = relations.points.unequal();
    let cuts = (!equal.is_empty()).then(|| {
        let boundary = boundary::Boundary::new(miter, relations, &equal);
        let schedule = schedule::Schedule::new(&boundary);
        (boundary.plan(|var| schedule.is_on_a_cut(var)), schedule)
    });
    if cuts.as_ref().is_some_and(|(plan, _)| plan.needs_format_2()) {
        sink.needs_format_2();
    }
    unequal.into_iter().for_each(|step| sink.step(&step));
    if let Some((plan, schedule)) = cuts {
        write::write(miter, &schedule, plan, sink);
    }
}
