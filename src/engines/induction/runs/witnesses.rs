//! The runs that every proof needs: those that leave registers undecided, and those that know outputs.

use eclor_check::format::{Purpose, Runs};
use eclor_check::logic::Lit;

use super::super::claim::Claim;
use super::bounded::Unrolling;
use super::guided::GuidedRuns;
use super::question::{Question, Trace};
use super::random::RandomRuns;
use super::stepper::Stepper;
use crate::control::Control;
use crate::tuning::Tuning;

/// Resets that leave golden registers at 0 and at 1, and for each golden register whether they do.
pub fn resets(claim: Claim) -> (Vec<Runs>, Vec<bool>) {
    let Claim { machine, control, .. } = claim;
    let registers = &machine.registers[..machine.golden_registers];
    let targets = registers.iter().flat_map(|register| [register.held, !register.held]);
    let question = Question::new(claim, Purpose::Resets, targets.map(|lit| [[lit; 2]; 2]).collect());
    let mut found = cover(&question, (0..question.targets.len()).collect(), Tuning::RESET_TICKS, control);
    let mut is_met = vec![false; question.targets.len()];
    found.iter().flat_map(|(_, met)| met).for_each(|&target| is_met[target] = true);
    let is_undecided: Vec<bool> = is_met.chunks(2).map(|both| both == [true; 2]).collect();
    found.retain(|(_, met)| met.iter().any(|target| is_undecided[target / 2]));
    (pack(&question, found, Purpose::Resets), is_undecided)
}

/// Runs on which the golden signals of the `wanted` points are known, and for each point whether it is.
/// It returns as soon as all are, and gives up after about `budget` ticks unless it still finds some.
pub fn known(claim: Claim, wanted: &[bool], budget: u64) -> (Vec<Runs>, Vec<bool>) {
    let targets = claim.miter.points().iter().map(|&[golden, _]| [[golden, Lit::TRUE], [!golden, Lit::TRUE]]);
    let question = Question::new(claim, Purpose::Known, targets.collect());
    let budget = budget.min(Tuning::KNOWN_TICKS_PER_GATE * claim.miter.variables() as u64);
    let found =
        cover(&question, (0..wanted.len()).filter(|&point| wanted[point]).collect(), budget, claim.control);
    let mut is_known = vec![false; wanted.len()];
    found.iter().flat_map(|(_, met)| met).for_each(|&point| is_known[point] = true);
    (pack(&question, found, Purpose::Known), is_known)
}

/// Traces that meet as many of the `open` targets as they can, each with those that it was the first to meet.
fn cover(
    question: &Question,
    mut open: Vec<usize>,
    budget: u64,
    control: &Control,
) -> Vec<(Trace, Vec<usize>)> {
    let mut found = Vec::new();
    let mut keep = |open: &mut Vec<usize>, trace, met: Vec<usize>| {
        open.retain(|target| met.binary_search(target).is_err());
        found.push((trace, met));
    };
    let mut random = RandomRuns::new(question, &open);
    let (mut unrolling, mut guided, mut until) = (None::<Unrolling>, None::<GuidedRuns>, 0);
    let mut last_gain = 0;
    while !open.is_empty() && !control.is_stopped() {
        let before = open.len();
        while !open.is_empty()
            && let Some((trace, met)) = random.search(question, &open, (until, 1), control)
        {
            keep(&mut open, trace, met);
        }
        if unrolling.is_none() && !open.is_empty() {
            open = Stepper::new(question, &open).could_meet(question, &open);
            until = random.ticks();
        }
        if open.is_empty() {
            break;
        }
        while !open.is_empty()
            && question.end == usize::MAX
            && let Some((trace, met)) = guided
                .get_or_insert_with(|| GuidedRuns::new(question, &open))
                .search(question, &open, until, control)
        {
            keep(&mut open, trace, met);
        }
        let unrolling = unrolling.get_or_insert_with(|| Unrolling::new(question, &open, false, control));
        while !open.is_empty()
            && let Some(trace) = unrolling.search(question, &open, usize::MAX, 2 * until)
        {
            let mut stepper = Stepper::new(question, &open);
            stepper.replay(question, &trace);
            let met: Vec<usize> =
                open.iter().copied().filter(|&target| stepper.meets(question, target) != 0).collect();
            assert!(!met.is_empty(), "a model is a run");
            keep(&mut open, trace, met);
        }
        last_gain = if open.len() < before { until } else { last_gain };
        if unrolling.is_exhausted(question) && question.end < usize::MAX
            || until > (budget / 4).max(2 * last_gain)
        {
            break;
        }
        control.charge(until);
        until *= 2;
    }
    tracing::info!(runs = found.len(), missed = open.len(), ticks = until, "runs from power-up");
    found
}

/// Traces of like length share their steps.
fn pack(question: &Question, found: Vec<(Trace, Vec<usize>)>, purpose: Purpose) -> Vec<Runs> {
    let mut traces: Vec<Trace> = found.into_iter().map(|found| found.0).collect();
    traces.sort_by_key(|trace| std::cmp::Reverse(trace.steps.len()));
    traces.chunks(64).map(|traces| question.runs(traces, purpose.clone())).collect()
}
