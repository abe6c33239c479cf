//! The report as JUnit XML: a test case for each compare point.
//!
//! A point that differs is a failure. An undecided one is an error and not a skipped test, which
//! CI servers count as a pass.

use std::io::{self, Write};

use eclor_check::{Report, Verdict};

use super::Escaped;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let [equivalent, failures, undecided] = report.counts();
    // Every point may be proved while the verdict is held back, as for a missing shard.
    let held_back = report.verdict() == Verdict::Undecided && undecided == 0;
    let errors = undecided + usize::from(held_back);
    let counts =
        format!(r#"tests="{}" failures="{failures}" errors="{errors}""#, equivalent + failures + errors);
    let files = &report.circuits.files;
    let name = format!("{} against {}", files[0].name, files[1].name);

    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<testsuites name="eclor" {counts}>"#)?;
    writeln!(out, r#"  <testsuite name="{}" {counts} skipped="0">"#, Escaped(&name))?;
    writeln!(out, "    <properties>")?;
    let mut property = |name: &str, value: &str| {
        writeln!(out, r#"      <property name="{name}" value="{}"/>"#, Escaped(value))
    };
    property("verdict", &report.verdict().to_string())?;
    property("checked", &report.is_checked().to_string())?;
    files.iter().try_for_each(|file| property(file.role, &format!("{}  {}", file.sha256, file.name)))?;
    report.assumptions().iter().try_for_each(|assumption| property("assuming", assumption))?;
    property("certificate", &report.fingerprint().sha256.to_string())?;
    writeln!(out, "    </properties>")?;
    for point in report.points() {
        case(out, &point.kind, point.name, point.verdict, &point.evidence())?;
    }
    if held_back {
        case(out, "job", "all shards", Verdict::Undecided, &report.notes().join("; "))?;
    }
    writeln!(out, "  </testsuite>\n</testsuites>")
}

fn case(out: &mut dyn Write, kind: &str, name: &str, verdict: Verdict, evidence: &str) -> io::Result<()> {
    write!(out, r#"    <testcase classname="{kind}" name="{}""#, Escaped(name))?;
    let element = match verdict {
        Verdict::Equivalent => return writeln!(out, "/>"),
        Verdict::Different => "failure",
        Verdict::Undecided => "error",
    };
    writeln!(out, r#"><{element} message="{verdict}">{}</{element}></testcase>"#, Escaped(evidence))
}
