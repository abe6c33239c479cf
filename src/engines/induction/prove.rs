//! The whole sequential proof: the searches take turns, and their results become steps.

use std::sync::Arc;

use eclor_check::format::{Purpose, Runs, Step};

use super::claim::Claim;
use super::goals::Proof;
use super::pdr::strengthen;
use super::runs::{self, Differences};
use super::searches::Searches;
use crate::control::Status;
use crate::proof::sink::StepSink;
use crate::tuning::Tuning;

/// Writes the steps of a whole certificate.
pub fn prove(claim: Claim, sink: &mut dyn StepSink) {
    let mut write = |runs: Runs| sink.step(&Step::Simulate(Arc::new(runs)));
    let (mut open, mut differences) = (vec![true; claim.miter.points().len()], Differences::new(claim));
    let mut look = |differences: &mut Differences, open: &mut [bool], budget: u64| {
        claim.control.charge(budget);
        for runs in differences.round(open, budget) {
            if let Purpose::Different(points) = &runs.purpose {
                points.iter().for_each(|&(point, _)| open[point as usize] = false);
            }
            write(runs);
        }
    };
    look(&mut differences, &mut open, 0);
    let needs_run = |point: usize| !(claim.machine.ignore_unknown && claim.is_bare_x(point));
    let wanted: Vec<bool> = (0..open.len()).map(|point| open[point] && needs_run(point)).collect();
    let (mut known, is_known) = runs::known(claim, &wanted, Tuning::KNOWN_TICKS[0]);
    let (resets, is_undecided) =
        if claim.machine.ignore_unknown { Default::default() } else { runs::resets(claim) };

    let count = |proof: &Proof| proof.is_proved.iter().filter(|proved| **proved).count();
    let (mut best, mut searches, mut looked) = (None::<Proof>, Searches::new(claim, &is_undecided), 0);
    let (mut is_small, mut is_strengthened) = (claim.miter.variables() <= Tuning::EARLY_PDR_GATES, false);
    let most_looking =
        Tuning::DIFFERENCE_TICKS.min(Tuning::DIFFERENCE_TICKS_PER_GATE * claim.miter.variables() as u64);
    while !claim.control.is_stopped() && open.contains(&true) {
        let (points, proved) = (open.len(), best.as_ref().map_or(0, count));
        claim.control.set_status(Status { engine: "induction", open: points - proved, points });
        let mut ticks = looked;
        if let Some(turn) = searches.turn(&open) {
            let proof =
                turn.proof.filter(|proof| best.as_ref().is_none_or(|best| count(proof) >= count(best)));
            best = proof.or(best);
            ticks = turn.ticks / if turn.is_finished { 1 } else { Tuning::UNFINISHED_SHARE };
            if turn.is_finished && !open.contains(&false) && std::mem::take(&mut is_small) {
                let adopt = |runs: &Runs| differences.adopt(runs);
                strengthen(claim, &mut best, (&open, &is_undecided), Tuning::EARLY_PDR_TICKS, adopt);
            }
        } else if !std::mem::replace(&mut is_strengthened, true) {
            let adopt = |runs: &Runs| differences.adopt(runs);
            strengthen(claim, &mut best, (&open, &is_undecided), Tuning::PDR_TICKS, adopt);
        } else if looked >= most_looking {
            break;
        }
        let is_left =
            |point: usize| open[point] && !best.as_ref().is_some_and(|proof| proof.is_proved[point]);
        let mut left: Vec<bool> = (0..open.len()).map(is_left).collect();
        // Once a difference is known the verdict is, and the other points have had their turn.
        if !left.contains(&true) || open.contains(&false) {
            break;
        }
        let (ticks, before) = (ticks.max(Tuning::LEAST_DIFFERENCE_TICKS.min(most_looking / 8)), left.clone());
        look(&mut differences, &mut left, ticks);
        looked += ticks;
        (0..open.len()).for_each(|point| open[point] &= left[point] == before[point]);
        if open.contains(&false) && best.is_some() {
            break;
        }
    }
    if let Some(proof) = best.filter(|proof| proof.is_proved.contains(&true) || !open.contains(&false)) {
        let wanted: Vec<bool> = (0..open.len())
            .map(|point| wanted[point] && proof.is_proved[point] && !is_known[point])
            .collect();
        if wanted.contains(&true) {
            known.extend(runs::known(claim, &wanted, Tuning::KNOWN_TICKS[1]).0);
        }
        let resets = resets.into_iter().filter(|_| proof.has_starts);
        known.into_iter().chain(resets).for_each(|runs| sink.step(&Step::Simulate(Arc::new(runs))));
        sink.step(&proof.induct);
        sink.goals(&proof.miter);
        proof.steps.iter().for_each(|step| sink.step(step));
    }
}
