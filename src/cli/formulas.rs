//! `eclor pqe` and `eclor interpolate`: problems in CNF.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use eclor_check::cli::{Exit, LimitArgs, Take, print};
use eclor_check::{Elimination, Error, Source};

use super::output::Outputs;
use super::watch::{self, Watch};
use crate::eliminate::{Solution, solve};

const PQE_EXAMPLE: &str = "\
Examples:
  eclor pqe f.qdimacs --take 1-6,9 -o pqe.cert > result.cnf
  eclor-check pqe pqe.cert f.qdimacs result.cnf --take 1-6,9

Exit codes:
  0  the result is printed
  2  bad usage or input
  3  time ran out
  4  eclor's own certificate failed the check, which is a bug";

const INTERPOLATE_EXAMPLE: &str = "\
Examples:
  eclor interpolate a.cnf b.cnf -o h.cert > h.cnf
  eclor-check interpolant h.cert a.cnf b.cnf h.cnf

Exit codes:
  0  A and B have no common model, and H is an interpolant
  1  the implication is broken; comments give a short counterexample and its extension
  2  bad usage or input
  3  time ran out
  4  eclor's own certificate failed the check, which is a bug";

/// Take some clauses out of the scope of a quantifier, and print the result as DIMACS
#[derive(clap::Args)]
#[command(after_help = PQE_EXAMPLE)]
pub struct Pqe {
    /// The formula, in QDIMACS with `e` lines only
    formula: PathBuf,
    /// The clauses to take out, counted from 1, such as 1-6,9; or all
    #[arg(long, value_name = "CLAUSES", value_parser = Take::parse, required_unless_present = "solve")]
    take: Option<Take>,
    /// Decide the formula from the result and the clauses not taken, in `s` and `v` lines
    #[arg(long)]
    solve: bool,
    #[command(flatten)]
    job: JobArgs,
}

/// Print an interpolant of two formulas as DIMACS, even if they have a common model
#[derive(clap::Args)]
#[command(after_help = INTERPOLATE_EXAMPLE)]
pub struct Interpolate {
    /// The formula that is to imply the interpolant, in DIMACS
    a: PathBuf,
    /// The formula that is to contradict it
    b: PathBuf,
    #[command(flatten)]
    job: JobArgs,
}

#[derive(clap::Args)]
struct JobArgs {
    /// Write the certificate to this file
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    /// Give up after this many seconds
    #[arg(long, value_name = "S", value_parser = watch::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Pqe {
    pub fn run(self) -> Result<Exit, Error> {
        let limits = self.job.limits.get()?;
        let formula = Source::from_path(&self.formula, &limits)?;
        let elimination = Elimination::read_pqe(&formula, self.take.unwrap_or_default().0, &limits)?;
        let Some(solution) = self.job.run(&elimination, self.solve, &[&self.formula])? else {
            return Ok(stopped());
        };
        print(|out| {
            write_dimacs(out, elimination.problem.quantified.len() - 1, &solution.clauses)?;
            match &solution.counterexample {
                Some(model) => write_list(out, "s SATISFIABLE\nv ", &model.extension),
                None if self.solve => writeln!(out, "s UNSATISFIABLE"),
                None => Ok(()),
            }
        })?;
        Ok(Exit::Success)
    }
}

impl Interpolate {
    pub fn run(self) -> Result<Exit, Error> {
        let limits = self.job.limits.get()?;
        let (a, b) = (Source::from_path(&self.a, &limits)?, Source::from_path(&self.b, &limits)?);
        let elimination = Elimination::read_interpolation(&a, &b, &limits)?;
        let Some(solution) = self.job.run(&elimination, true, &[&self.a, &self.b])? else {
            return Ok(stopped());
        };
        print(|out| {
            if let Some(counterexample) = &solution.counterexample {
                write_list(out, "c short counterexample: ", &counterexample.short)?;
                write_list(out, "c extension: ", &counterexample.extension)?;
            }
            write_dimacs(out, elimination.problem.quantified.len() - 1, &solution.clauses)
        })?;
        Ok(if solution.counterexample.is_some() { Exit::Different } else { Exit::Success })
    }
}

impl JobArgs {
    /// Solves, and puts the certificate in its place once it has passed the check.
    fn run(
        &self,
        elimination: &Elimination,
        decide: bool,
        inputs: &[&Path],
    ) -> Result<Option<Solution>, Error> {
        let certificate = Outputs::beside(inputs.iter().copied()).optional(&self.output)?;
        let solution = solve(elimination, decide, &Watch::without_bar(self.timeout).control)?;
        if let (Some(file), Some(solution)) = (certificate, &solution) {
            file.fill(|out| out.write_all(&solution.certificate))?;
        }
        Ok(solution)
    }
}

/// Part of a formula would pass for a whole one, so nothing goes to stdout.
pub(super) fn stopped() -> Exit {
    let _ = writeln!(io::stderr(), "undecided: the search was stopped before the formula was whole");
    Exit::Undecided
}

pub(super) fn write_dimacs(out: &mut dyn Write, variables: usize, clauses: &[Vec<i32>]) -> io::Result<()> {
    writeln!(out, "p cnf {variables} {}", clauses.len())?;
    clauses.iter().try_for_each(|clause| write_list(out, "", clause))
}

fn write_list(out: &mut dyn Write, prefix: &str, numbers: &[i32]) -> io::Result<()> {
    write!(out, "{prefix}")?;
    numbers.iter().try_for_each(|number| write!(out, "{number} "))?;
    writeln!(out, "0")
}
