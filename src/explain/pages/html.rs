//! The report as one page that needs no network.
//!
//! Every compare point is a row of the page. Rows past the first few hundred are hidden, which
//! spares the browser their layout, and the search box shows those that match.

use std::io::{self, Write};

use eclor_check::{Report, Stats, Verdict};

use super::failures;
use super::{Escaped, plot};
use crate::explain::advice::Advice;
use crate::explain::trace::Trace;

/// The rows that show at first, and that each press of the button adds.
const PAGE: usize = 500;

/// Past the first page, a counterexample is cut to this many characters.
const BRIEF: usize = 400;

/// `boundaries` has the size of the boundary formula at each cut, from cut 0, and `words` a line for
/// each word step.
pub fn write(
    report: &Report,
    advice: &Advice,
    boundaries: &[u64],
    words: &[String],
    out: &mut dyn Write,
) -> io::Result<()> {
    let (verdict, files) = (report.verdict(), &report.circuits.files);
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{verdict}: {golden} against {revised}</title>
<style>
{style}</style></head><body>
<header class="{verdict}"><h1>{verdict}</h1><p>{summary}</p></header>"#,
        golden = Escaped(&files[0].name),
        revised = Escaped(&files[1].name),
        style = include_str!("page.css"),
        summary = Escaped(&report.summary()),
    )?;
    failures::write(report, advice, out)?;
    Trace::of(report).map_or(Ok(()), |trace| trace.write_html(&|text| Escaped(text).to_string(), out))?;
    claim(report, out)?;
    let Stats { cuts, exact_cuts, .. } = report.stats();
    writeln!(out, "<section><h2>Boundary formulas</h2>")?;
    plot::write(boundaries, out)?;
    writeln!(
        out,
        "<p>{cuts} cuts, {exact_cuts} of them exact. Steps: {}.</p></section>",
        report.step_summary()
    )?;
    if !words.is_empty() {
        writeln!(out, "<section><h2>Words proved by algebra</h2><ul>")?;
        words.iter().try_for_each(|word| writeln!(out, "<li>{}</li>", Escaped(word)))?;
        writeln!(out, "</ul></section>")?;
    }
    points(report, out)?;
    writeln!(out, "<footer>eclor {}</footer>", env!("CARGO_PKG_VERSION"))?;
    writeln!(out, "<script>\n{}</script></body></html>", include_str!("page.js"))
}

fn claim(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<section><h2>Claim</h2><dl>")?;
    for file in &report.circuits.files {
        writeln!(out, "<dt>{}</dt><dd>{} <code>{}</code></dd>", file.role, Escaped(&file.name), file.sha256)?;
    }
    let checked = if report.is_checked() { "checked" } else { "<strong>not checked</strong>" };
    for (shard, file) in report.certificates() {
        let label =
            shard.map_or("certificate".into(), |shard| format!("shard {}/{}", shard.index, shard.count));
        writeln!(
            out,
            "<dt>{label}</dt><dd>{} bytes, {checked} <code>{}</code></dd>",
            file.bytes, file.sha256
        )?;
    }
    let mut row = |label, text: &str| writeln!(out, "<dt>{label}</dt><dd>{}</dd>", Escaped(text));
    report.assumptions().iter().try_for_each(|assumption| row("assuming", assumption))?;
    if report.assumptions().is_empty() {
        row("assuming", "nothing")?;
    }
    report.notes().iter().try_for_each(|note| row("note", note))?;
    writeln!(out, "</dl></section>")
}

fn points(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let total: usize = report.counts().iter().sum();
    writeln!(
        out,
        r#"<h2>Compare points</h2>
<p><input id="search" type="search" placeholder="Search names, kinds and verdicts" aria-label="Search the compare points">
<output id="count">Showing {} of {total}</output></p>
<table><thead><tr><th>name<th>kind<th>verdict<th>counterexample or reason</thead>
<tbody id="points" data-page="{PAGE}">"#,
        total.min(PAGE)
    )?;
    let worst_first = [Verdict::Different, Verdict::Undecided, Verdict::Equivalent];
    for (row, point) in
        worst_first.into_iter().flat_map(|verdict| report.first_points(verdict, total)).enumerate()
    {
        let mut evidence = point.evidence();
        if let Some((end, _)) = evidence.char_indices().nth(BRIEF).filter(|_| row >= PAGE) {
            evidence.replace_range(end.., " … (--json has it whole)");
        }
        let (hidden, verdict) = (if row < PAGE { "" } else { " hidden" }, point.verdict);
        let (name, kind, evidence) = (Escaped(point.name), &point.kind, Escaped(&evidence));
        write!(out, r#"<tr class="{verdict}"{hidden}><td>{name}</td><td>{kind}</td>"#)?;
        writeln!(out, "<td>{verdict}</td><td>{evidence}</td></tr>")?;
    }
    writeln!(out, r#"</tbody></table><p><button id="more" hidden>Show more</button></p>"#)
}
