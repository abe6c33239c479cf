//! Chooses the next steps for a report: a cure that was proved, or else what is worth trying.

use std::time::Duration;

use eclor_check::claim::Sequential;
use eclor_check::read::{Free, PointKind};
use eclor_check::{Report, Verdict, kernel};

use super::causes::{fails_on_registers, free_values};
use super::cures::Trials;
use super::resets::resets;
use super::suggestion::{Suggestion, added_flags};
use crate::explain::diagnosis::Case;

/// Why a search ended before it was done.
#[derive(Clone, Copy)]
pub(crate) enum Stop {
    TimeOut(Duration),
    Signal,
}

/// What only the run itself can add to a report.
#[derive(Default)]
pub(crate) struct Advice {
    /// Why the search was stopped, if that left points open.
    pub stop: Option<String>,
    pub suggestions: Vec<Suggestion>,
}

impl Advice {
    /// With no `trials`, nothing is tried.
    pub fn new(report: &Report, stop: Option<Stop>, trials: Option<&Trials>) -> Advice {
        let is_shard = report.certificates().iter().any(|file| file.0.is_some_and(|shard| shard.count > 1));
        let stop = stop.filter(|_| report.verdicts().contains(&kernel::Verdict::Undecided));
        let cause = stop.map(|stop| match stop {
            Stop::TimeOut(limit) => {
                format!("time-out: the search was stopped at --timeout {}", limit.as_secs_f64())
            }
            Stop::Signal => "the search was interrupted by a signal".into(),
        });
        let mut suggestions = Vec::new();
        if report.verdict() != Verdict::Equivalent && !is_shard {
            let tried = trials.filter(|_| stop.is_none()).and_then(|trials| trials.cure(report));
            suggestions.extend(tried.clone());
            if !tried.as_ref().is_some_and(|cure| cure.proved) {
                suggestions.extend(hints(report, stop, tried.is_some()));
            }
        }
        Advice { stop: cause, suggestions }
    }
}

fn hints(report: &Report, stop: Option<Stop>, differs_sequentially: bool) -> Vec<Suggestion> {
    let (pair, mut hints) = (&report.circuits.pair, Vec::new());
    let settings = &pair.binding.settings;
    let mut hint = |applies: bool, text: &str, flags: &[String]| {
        hints.extend(applies.then(|| Suggestion::hint(text, flags.to_vec())));
    };
    match (stop, &settings.extension.sequential) {
        (Some(Stop::TimeOut(_)), None) => {
            hint(true, "give a longer --timeout, or share the points out with --shard I/N", &[])
        }
        (Some(Stop::TimeOut(_)), Some(_)) => hint(true, "give a longer --timeout", &[]),
        _ => {}
    }
    if let Some(claim) =
        settings.extension.sequential.as_ref().filter(|_| report.verdict() == Verdict::Undecided)
    {
        hint(claim.resets.is_empty(), "if the design has a reset, name it with --reset PORT=0|1", &[]);
        let text = "if registers with no reset were moved, try the weaker claim of --ignore-unknown";
        hint(!claim.ignore_unknown, text, &["--ignore-unknown".into()]);
    }
    let is_settled = stop.is_none() || report.verdict() == Verdict::Different || !pair.unmatched.is_empty();
    if is_settled && !differs_sequentially && fails_on_registers(report) {
        let mut sequential = settings.clone();
        sequential.extension.sequential = Some(Sequential { resets: resets(pair), ..Sequential::default() });
        let flags = added_flags(settings, &sequential);
        hint(
            true,
            &format!("if registers were merged, moved, re-encoded or gated, try {}", flags.join(" ")),
            &flags,
        );
    }
    let reads = |kind| stop.is_none() && free_values(report).iter().any(|entry| entry.0 == kind);
    hint(reads(Free::Undriven), "connect the undriven nets; --all names them", &[]);
    hint(
        reads(Free::Unknown) && !fails_on_registers(report),
        "write 0 or 1 in place of each x; --all names them",
        &[],
    );
    let lacks = |kind| pair.unmatched.iter().any(|point| point.kind == kind);
    hint(
        lacks(PointKind::Output),
        "if an output is not meant to have a partner, leave it out with --ignore NAME",
        &[],
    );
    hint(
        lacks(PointKind::BoxInput),
        "give each black box the same name, type and pins in both circuits",
        &[],
    );
    let text =
        "--html FILE draws where the circuits diverge; --vcd FILE and --testbench FILE replay the difference";
    hint(Case::all(report).next().is_some(), text, &[]);
    let text = "--html FILE and --vcd FILE show the whole run; --testbench FILE replays it";
    hint(pair.machine.is_some() && report.verdict() == Verdict::Different, text, &[]);
    hints
}
