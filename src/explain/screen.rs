//! What `eclor prove` prints: the checker's report, and then as much diagnosis as leaves room for
//! the cause and the next step on one screen.

use std::fmt::Write;

use eclor_check::Report;
use eclor_check::lines::{WIDTH, wrapped};

use super::advice::{Advice, causes};
use super::diagnosis::{Detail, Differences, Group};
use super::trace::Trace;

const SCREEN: usize = 40;

/// The most groups on a screen, and with `--all`.
const GROUPS: usize = 4;
const ALL_GROUPS: usize = 50;

/// The rows of the report give the reasons of this many undecided points.
const LISTED: usize = 3;

/// The most hints on a screen.
const HINTS: usize = 2;

/// `remarks` are rows to go under the report. With `whole`, the text is as long as it needs to be.
pub(crate) fn text(report: &Report, remarks: &[(&str, String)], advice: &Advice, whole: bool) -> String {
    let mut top = if whole { format!("{report:#}") } else { report.to_string() };
    remarks.iter().for_each(|(label, text)| row(&mut top, label, text));

    let differences = Differences::of(report);
    let is_cured = advice.suggestions.iter().any(|step| step.proved);
    let most = if whole {
        ALL_GROUPS
    } else if is_cured {
        1
    } else {
        GROUPS
    };
    let groups = differences.as_ref().map(|differences| differences.groups(most)).unwrap_or_default();
    let mut bottom = String::new();
    advice
        .stop
        .iter()
        .chain(&causes(report, &groups, LISTED))
        .for_each(|cause| row(&mut bottom, "cause", cause));
    let steps = advice.suggestions.iter().take(if whole { usize::MAX } else { HINTS });
    steps.for_each(|step| row(&mut bottom, "next", &step.text));
    if !bottom.is_empty() {
        bottom.insert(0, '\n');
    }

    let room =
        if whole { usize::MAX } else { SCREEN.saturating_sub(top.lines().count() + bottom.lines().count()) };
    if let Some(trace) = Trace::of(report) {
        return top + &trace.text(room) + &bottom;
    }
    let count = differences.map_or(0, |differences| differences.count());
    let details = if whole { &[Detail::PAGE][..] } else { &[Detail::SCREEN, Detail::LEAST] };
    let choices =
        details.iter().flat_map(|&detail| (1..=groups.len()).rev().map(move |shown| (detail, shown)));
    let mut texts = choices.map(|(detail, shown)| diagnosis(&groups[..shown], count, detail));
    top + &texts.find(|text| text.lines().count() <= room).unwrap_or_default() + &bottom
}

/// `count` points have a counterexample.
fn diagnosis(groups: &[Group], count: usize, detail: Detail) -> String {
    let mut text = String::new();
    for group in groups {
        text.push('\n');
        row(&mut text, "diagnosis", &group.headline());
        group.rows(detail).iter().for_each(|(label, line)| row(&mut text, &format!("  {label}"), line));
    }
    if let more @ 1.. = count - groups.iter().map(Group::size).sum::<usize>() {
        text += &format!("\n{more} more not diagnosed; --ignore leaves out the points that are understood\n");
    }
    text
}

fn row(text: &mut String, label: &str, content: &str) {
    for (at, line) in wrapped(content, WIDTH).enumerate() {
        let _ = writeln!(text, "{:12} {line}", if at == 0 { label } else { "" });
    }
}
