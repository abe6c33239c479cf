//! The report for a terminal: the verdict, the points, the claim and the certificate.

use std::fmt::{self, Display};

use super::lines::{WIDTH, by_bus, cut_short, listed, shortened, wrapped};
use super::verdicts::{Point, Report, Verdict};
use crate::kernel::{Stats, StepCounts};
use crate::pair::circuits::ClaimedFile;

/// How many free values of a point are named.
const SHOWN: usize = 20;

/// On one screen: the points of a verdict that are gathered into buses, the buses that get a row,
/// and the files that get one.
const GATHERED: usize = 1 << 12;
const BUSES: usize = 3;
const FILES: usize = 5;

/// A failure fits one screen. With `{:#}`, every point has a row and nothing is shortened.
impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}\n", self.verdict(), self.summary())?;
        let (whole, files) = (f.alternate(), &self.circuits.files);
        let fits = !whole && self.verdict() != Verdict::Equivalent;
        let mut row = |label: &str, text: &str| {
            let mut lines = wrapped(text, if fits { WIDTH } else { usize::MAX }).enumerate();
            lines.try_for_each(|(at, line)| writeln!(f, "{:12} {line}", if at == 0 { label } else { "" }))
        };
        for (verdict, label) in [
            (Verdict::Different, "different"),
            (Verdict::Undecided, "undecided"),
            (Verdict::Equivalent, "proved"),
        ] {
            match whole {
                true => {
                    self.first_points(verdict, usize::MAX).try_for_each(|point| row(label, &point.row()))?
                }
                false => self.rows(verdict).iter().try_for_each(|text| row(label, text))?,
            }
        }
        self.notes().iter().try_for_each(|note| row("note", note))?;
        let named = if fits && files.len() > FILES { FILES - 1 } else { files.len() };
        for ClaimedFile { role, name, sha256 } in &files[..named] {
            row(role, &format!("{sha256}  {}", shortened(name, if fits { WIDTH - 66 } else { usize::MAX })))?;
        }
        if named < files.len() {
            row("", &format!("and {} more files; --all lists them", files.len() - named))?;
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

    /// The points of one verdict by bus. The first buses that fail show the evidence for one bit.
    fn rows(&self, verdict: Verdict) -> Vec<String> {
        let points: Vec<usize> = self.having(verdict).take(GATHERED).collect();
        let buses = by_bus(&points.iter().map(|&point| self.name_of(point)).collect::<Vec<_>>());
        let (first, rest) =
            buses.split_at(if verdict == Verdict::Equivalent { 0 } else { buses.len().min(BUSES) });
        let examples = self.describe(first.iter().map(|(_, places)| points[places[0]]).collect());
        let row = |((label, places), example): (&(String, Vec<usize>), Point)| match places.len() {
            1 => cut_short(&example.row(), WIDTH),
            _ => cut_short(&format!("{label}, such as {}", example.row()), WIDTH),
        };
        let mut rows: Vec<String> = first.iter().zip(examples).map(row).collect();
        let left = self.counts()[verdict as usize] - first.iter().map(|bus| bus.1.len()).sum::<usize>();
        let hint = if first.is_empty() { "" } else { "; --all lists them" };
        rows.extend((left > 0).then(|| listed(rest, left, WIDTH - hint.len()) + hint));
        rows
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
    fn row(&self) -> String {
        [self.name, &self.evidence()].join(": ").trim_end_matches(": ").into()
    }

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
