//! `eclor boundary`: the boundary formula of one level, as DIMACS in the circuits' own names.

use std::io::{self, Write};
use std::time::Duration;

use eclor_check::Error;
use eclor_check::cli::{Exit, PairArgs, print};
use eclor_check::logic::Lit;
use eclor_check::read::{Pair, printable};

use super::formulas::{stopped, write_dimacs};
use super::watch::{self, Watch};
use crate::engines::levels::boundary::{BoundaryFormula, Failure, Relaxation, boundary_formula};
use crate::engines::levels::whole_gates;

const EXAMPLE: &str = "\
Example:
  eclor boundary golden.blif revised.blif --level 2 --relaxation separating

Exit codes:
  0  the formula is printed
  2  bad usage or input
  3  time ran out
  4  the proof of the formula failed the check, which is a bug";

const SIDES: [&str; 2] = ["golden", "revised"];

/// Print the boundary formula of one level as DIMACS, with the signal names in comments
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Boundary {
    #[command(flatten)]
    pair: PairArgs,
    /// The level of the cut; 0 is the inputs
    #[arg(long, value_name = "N")]
    level: usize,
    /// What the relaxed formula drops
    #[arg(long, value_enum, default_value = "separating")]
    relaxation: Relaxation,
    /// Give up after this many seconds
    #[arg(long, value_name = "S", value_parser = watch::seconds)]
    timeout: Option<Duration>,
}

impl Boundary {
    pub fn run(self) -> Result<Exit, Error> {
        let watch = Watch::without_bar(self.timeout);
        let pair = &self.pair.read(0)?.pair;
        match boundary_formula(&pair.miter, &whole_gates(pair), self.level, self.relaxation, &watch.control) {
            Ok(formula) => print(|out| self.write(out, pair, &formula)).map(|()| Exit::Success),
            Err(Failure::Stopped) => Ok(stopped()),
            Err(Failure::TooDeep(depth)) => Err(Error::at(
                "",
                format!("the circuits have no level {}", self.level),
                format!("give one from 0 to {depth}"),
            )),
            Err(Failure::Check(fault)) => {
                Err(Error::Rejected(format!("eclor has a bug: its own proof breaks the rule {fault}")))
            }
        }
    }

    /// Variable i is the value of the i-th net of the cut, also where the miter has its negation.
    fn write(&self, out: &mut dyn Write, pair: &Pair, formula: &BoundaryFormula) -> io::Result<()> {
        let kind = if self.relaxation == Relaxation::Separating { "separating" } else { "replacing" };
        writeln!(out, "c {kind} boundary formula at level {} of {}", self.level, formula.depth)?;
        for (side, buffers) in SIDES.into_iter().zip(formula.buffers).filter(|&(_, buffers)| buffers > 0) {
            writeln!(out, "c buffers raise the levels of the {side} circuit by {buffers}")?;
        }
        let nets: Vec<(String, bool)> =
            formula.cut.iter().map(|&var| pair.signal(var).unwrap_or((var.to_string(), false))).collect();
        for (place, (&var, (name, _))) in formula.cut.iter().zip(&nets).enumerate() {
            writeln!(out, "c {} {} {}", place + 1, SIDES[pair.miter.side(var) as usize], printable(name))?;
        }
        let number = |lit: &Lit| {
            let place = formula.cut.partition_point(|&var| var < lit.var());
            if lit.is_negated() == nets[place].1 { place as i32 + 1 } else { -(place as i32) - 1 }
        };
        let clauses: Vec<Vec<i32>> =
            formula.clauses.iter().map(|clause| clause.iter().map(number).collect()).collect();
        write_dimacs(out, formula.cut.len(), &clauses)
    }
}
