//! `eclor-check pqe` and `eclor-check interpolant`: confirm a formula that `eclor` printed.

use std::fs::File;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use super::{Exit, LimitArgs, print};
use crate::claim::Digest;
use crate::format::Header;
use crate::read::{Limits, Source, printable};
use crate::report::formulas::take_list;
use crate::{Eliminated, Elimination, Error, Stats};

const PQE_EXAMPLE: &str = "\
Example:
  eclor-check pqe pqe.cert f.qdimacs result.cnf --take 1-6,9

Exit codes:
  0  the formula implies the result, which makes the taken clauses redundant
  2  bad usage or input
  4  the certificate or the result is rejected";

const INTERPOLANT_EXAMPLE: &str = "\
Example:
  eclor-check interpolant h.cert a.cnf b.cnf h.cnf

Exit codes:
  0  H is an interpolant: A implies it, and it contradicts B
  1  H is an interpolant of a broken implication: A and B have a common model
  2  bad usage or input
  3  H is one or the other, and the certificate does not say which
  4  the certificate or H is rejected";

/// Confirm a result of partial quantifier elimination
#[derive(clap::Args)]
#[command(after_help = PQE_EXAMPLE)]
pub struct Pqe {
    /// The certificate that `eclor pqe` wrote
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// The formula, in QDIMACS
    formula: PathBuf,
    /// The result to confirm, in DIMACS
    result: PathBuf,
    /// The clauses taken out, counted from 1, such as 1-6,9; or all
    #[arg(long, value_name = "CLAUSES", value_parser = Take::parse)]
    take: Take,
    #[command(flatten)]
    limits: LimitArgs,
}

/// Confirm an interpolant, and that A implies it
#[derive(clap::Args)]
#[command(after_help = INTERPOLANT_EXAMPLE)]
pub struct Interpolant {
    /// The certificate that `eclor interpolate` wrote
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// The formula that implies H, in DIMACS
    a: PathBuf,
    /// The other formula
    b: PathBuf,
    /// The interpolant to confirm
    h: PathBuf,
    #[command(flatten)]
    limits: LimitArgs,
}

/// The value of `--take`. With no list it is every clause.
#[derive(Clone, Debug, Default)]
pub struct Take(pub Option<Vec<RangeInclusive<usize>>>);

impl Take {
    pub fn parse(text: &str) -> Result<Take, &'static str> {
        let range = |item: &str| {
            let (first, last) = item.split_once('-').unwrap_or((item, item));
            Some(first.trim().parse().ok()?..=last.trim().parse().ok()?).filter(|range| !range.is_empty())
        };
        match text.split_terminator(',').map(range).collect() {
            None if text != "all" => {
                Err("list clause numbers and rising ranges, such as 1-6,9, or write all")
            }
            ranges => Ok(Take(ranges)),
        }
    }
}

impl Pqe {
    pub fn run(self) -> Result<Exit, Error> {
        let limits = self.limits.get()?;
        let (formula, result) =
            (Source::from_path(&self.formula, &limits)?, Source::from_path(&self.result, &limits)?);
        let problem = Elimination::read_pqe(&formula, self.take.0, &limits)?;
        let proved = confirm(&problem, &self.certificate, &result, &limits)?;
        let answer = match proved.satisfiable {
            Some(true) => "; the formula is satisfiable",
            Some(false) => "; the formula is unsatisfiable",
            None => "",
        };
        let claim =
            format!("confirmed: the result is implied, and makes the taken clauses redundant{answer}");
        report(&claim, &problem, &[("formula", &formula), ("result", &result)], &proved)?;
        Ok(Exit::Success)
    }
}

impl Interpolant {
    pub fn run(self) -> Result<Exit, Error> {
        let limits = self.limits.get()?;
        let load = |path| Source::from_path(path, &limits);
        let (a, b, h) = (load(&self.a)?, load(&self.b)?, load(&self.h)?);
        let problem = Elimination::read_interpolation(&a, &b, &limits)?;
        let proved = confirm(&problem, &self.certificate, &h, &limits)?;
        let (exit, answer) = match proved.satisfiable {
            Some(false) => (Exit::Success, "unsatisfiable: A implies H, and H contradicts B"),
            Some(true) => (
                Exit::Different,
                "broken implication: A implies H, and H and B allow the shared values that A and B do",
            ),
            None => (
                Exit::Undecided,
                "undecided: A implies H, and H and B allow the shared values that A and B do, if any",
            ),
        };
        report(answer, &problem, &[("A", &a), ("B", &b), ("H", &h)], &proved)?;
        Ok(exit)
    }
}

fn confirm(
    problem: &Elimination,
    certificate: &Path,
    result: &Source,
    limits: &Limits,
) -> Result<Eliminated, Error> {
    let file = File::open(certificate).map_err(|error| Error::unreadable(certificate, error))?;
    let proved = problem.verify_within(&certificate.display().to_string(), file, limits)?;
    problem.confirm(&proved, result, limits).map(|()| proved)
}

fn report(
    claim: &str,
    problem: &Elimination,
    files: &[(&str, &Source)],
    proved: &Eliminated,
) -> Result<(), Error> {
    print(|out| {
        writeln!(out, "{claim}\n")?;
        let mut row = |label: &str, text: &str| writeln!(out, "{label:12} {}", printable(text));
        for (role, file) in files {
            row(role, &format!("{}  {}", Digest::of(&file.bytes), file.name))?;
        }
        if let Header::Pqe { taken, .. } = &problem.header {
            row("taken", &take_list(taken))?;
        }
        let (file, Stats { derivations, d_sequents, joins, .. }) = (&proved.fingerprint, proved.stats);
        row("certificate", &format!("{}  {} bytes, checked", file.sha256, file.bytes))?;
        row("clauses", &proved.clauses.len().to_string())?;
        row("steps", &format!("derivations {derivations}, D-sequents {d_sequents}, joins {joins}"))
    })
}
