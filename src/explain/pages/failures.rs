//! The part of the page that says why the circuits are not equivalent, and what to do.

use std::io::{self, Write};

use eclor_check::lines::{by_bus, listed};
use eclor_check::miter::Side;
use eclor_check::{Report, Verdict};

use super::{Escaped, schematic};
use crate::explain::advice::{Advice, causes};
use crate::explain::diagnosis::{Detail, Differences, Group};

/// The groups that are drawn, and the characters of a list of points.
const GROUPS: usize = 12;
const LIST: usize = 600;

pub fn write(report: &Report, advice: &Advice, out: &mut dyn Write) -> io::Result<()> {
    if report.verdict() == Verdict::Equivalent {
        return Ok(());
    }
    let differences = Differences::of(report);
    let groups = differences.as_ref().map(|differences| differences.groups(GROUPS)).unwrap_or_default();
    writeln!(out, r#"<section id="failures"><h2>Failures</h2><dl>"#)?;
    for verdict in [Verdict::Different, Verdict::Undecided] {
        let names: Vec<&str> = report.having(verdict).map(|point| report.name_of(point)).collect();
        if !names.is_empty() {
            row(&verdict.to_string(), &listed(&by_bus(&names), names.len(), LIST), out)?;
        }
    }
    advice.stop.iter().chain(&causes(report, &groups, 0)).try_for_each(|cause| row("cause", cause, out))?;
    advice.suggestions.iter().filter(|step| step.proved).try_for_each(|step| row("next", &step.text, out))?;
    writeln!(out, "</dl></section>")?;
    groups.iter().try_for_each(|group| explain(group, out))?;
    let drawn: usize = groups.iter().map(Group::size).sum();
    match differences.map_or(0, |differences| differences.count() - drawn) {
        0 => Ok(()),
        more => writeln!(out, "<p>{more} more points differ. They are in the table below.</p>"),
    }
}

fn explain(group: &Group, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<section class="group"><h3>{}</h3><dl>"#, Escaped(&group.headline()))?;
    group.rows(Detail::PAGE).iter().try_for_each(|(label, text)| row(label, text, out))?;
    writeln!(out, r#"</dl><div class="sides">"#)?;
    for (side, name) in Side::BOTH.into_iter().zip(["golden", "revised"]) {
        let (point, value) = (Escaped(group.name()), group.value(side));
        writeln!(
            out,
            "<figure><figcaption>{name}, on the way to <code>{point} = {value}</code></figcaption>"
        )?;
        schematic::write(&group.schematic(side), &format!("Where the {name} circuit diverges"), out)?;
        writeln!(out, "</figure>")?;
    }
    writeln!(out, "</div></section>")
}

fn row(label: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<dt>{label}</dt><dd>{}</dd>", Escaped(text))
}
