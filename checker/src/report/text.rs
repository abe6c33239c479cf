//! The report for a terminal: the verdict, the points, the claim and the certificate.

use std::fmt::{self, Display};

use super::verdicts::{Point, Report, Verdict};
use crate::kernel::{Stats, StepCounts};
use crate::pair::circuits::ClaimedFile;
use crate::text::printable;

/// How many points of each verdict, and how many free values of a point, are named.
const SHOWN: usize = 20;

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}\n", self.verdict(), self.summary())?;
        let mut row = |label: &str, text: &str| writeln!(f, "{label:12} {}", printable(text));
        let counts = self.counts();
        for verdict in [Verdict::Different, Verdict::Undecided] {
            for point in self.first_points(verdict, SHOWN) {
                row(&verdict.to_string(), [point.name, &point.evidence()].join(": ").trim_end_matches(": "))?;
            }
            if let more @ 1.. = counts[verdict as usize].saturating_sub(SHOWN) {
                row("", &format!("and {more} more; --json lists them all"))?;
            }
        }
        if counts[0] > 0 {
            let names = self.first_points(Verdict::Equivalent, SHOWN).map(|point| point.name);
            row("proved", &some_of(&names.collect::<Vec<_>>(), counts[0]))?;
        }
        self.notes().iter().try_for_each(|note| row("note", note))?;
        for ClaimedFile { role, name, sha256 } in &self.circuits.files {
            row(role, &format!("{sha256}  {name}"))?;
        }
        self.assumptions().iter().try_for_each(|assumption| row("assuming", assumption))?;
        if self.assumptions().is_empty() {
            row("assuming", "nothing")?;
        }
        let checked = if self.checked { "checked" } else { "not checked" };
        for (shard, file) in &self.certificates {
            let shard =
                shard.map_or(String::new(), |shard| format!("shard {}/{}, ", shard.index, shard.count));
            row("certificate", &format!("{}  {shard}{} bytes, {checked}", file.sha256, file.bytes))?;
        }
        self.archive.iter().try_for_each(|digest| row("archive", &digest.to_string()))?;
        let Stats { cuts, exact_cuts, largest_boundary, .. } = self.stats;
        row("cuts", &format!("{cuts} ({exact_cuts} exact), largest boundary formula {largest_boundary}"))?;
        row("steps", &self.step_summary())
    }
}

impl Report {
    /// The kinds of step that the proof has, in a line.
    #[doc(hidden)]
    pub fn step_summary(&self) -> String {
        let StepCounts { d_sequents, joins, pins, pin_nodes, replays, retired_by_replay } = self.steps;
        let mut parts = vec![format!("derivations {}", self.stats.derivations)];
        parts.extend((d_sequents > 0).then(|| format!("D-sequents {d_sequents} ({joins} joins)")));
        parts.extend((pins > 0).then(|| format!("pins {pins} ({pin_nodes} inner nodes)")));
        parts.extend(
            (replays > 0).then(|| format!("replays {replays} ({retired_by_replay} clauses retired)")),
        );
        parts.join(", ")
    }

    /// The counts, in a line.
    #[doc(hidden)]
    pub fn summary(&self) -> String {
        let [proved, different, open] = self.counts();
        let all = proved + different + open;
        let mut parts =
            vec![format!("{proved} of {all} compare point{} proved", if all == 1 { "" } else { "s" })];
        parts.extend((different > 0).then(|| format!("{different} shown to differ")));
        parts.extend((open > 0).then(|| format!("{open} open")));
        parts.extend((!self.checked).then(|| "NOT CHECKED: run eclor-check".into()));
        parts.join(", ")
    }
}

impl Point<'_> {
    /// The counterexample or the reason, in a line that may be empty.
    #[doc(hidden)]
    pub fn evidence(&self) -> String {
        let reason = self.reason.clone().unwrap_or_default();
        match &self.counterexample {
            Some(values) if values.is_empty() => "on every input".into(),
            Some(values) => {
                let values = values.iter().map(|(name, value)| format!("{name}={}", u8::from(*value)));
                values.collect::<Vec<_>>().join(" ")
            }
            None if self.free_values.is_empty() => reason,
            None => format!("{reason}: {}", some_of(&self.free_values, self.free_values.len())),
        }
    }
}

/// The first of `count` names.
fn some_of(names: &[&str], count: usize) -> String {
    let shown = names[..count.min(SHOWN)].join(", ");
    if count > SHOWN { format!("{shown} and {} more", count - SHOWN) } else { shown }
}
