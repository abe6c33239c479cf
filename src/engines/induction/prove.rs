//! The whole sequential proof: the searches take turns, and their results become steps.

use std::sync::Arc;

use eclor_check::format::{Purpose, Runs, Step};

use super::claim::Claim;
use super::runs::{self, Differences};
use crate::proof::sink::StepSink;

/// Writes the steps of a whole certificate.
pub fn prove(claim: Claim, sink: &mut dyn StepSink) {
    let mut write = |runs: Runs| sink.step(&Step::Simulate(Arc::new(runs)));
    let (mut open, mut differences) = (vec![true; claim.miter.points().len()], Differences::new(claim));
    let mut budget = 1 << 16;
    while !claim.control.is_stopped() && !open.contains(&false) {
        for runs in differences.round(&open, budget) {
            if let Purpose::Different(points) = &runs.purpose {
                points.iter().for_each(|&(point, _)| open[point as usize] = false);
            }
            write(runs);
        }
        claim.control.charge(budget);
        budget = (2 * budget).min(1 << 40);
    }
    runs::resets(claim).0.into_iter().chain(runs::known(claim, &open, 1 << 20).0).for_each(write);
}
