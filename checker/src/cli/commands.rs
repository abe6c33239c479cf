//! The commands of `eclor-check`.

use clap::{Parser, Subcommand};

use super::{Exit, archive, check, dump, formulas};
use crate::Error;

const EXAMPLE: &str = "\
Examples:
  eclor-check proof.cert golden.blif revised.blif
  eclor-check shards/ golden.v revised.v --lib cells.lib --tie scan_enable=0

Exit codes:
  0  the certificate proves the circuits equivalent
  1  it proves them different
  2  bad usage or input
  3  it is valid, but leaves compare points open
  4  it is rejected: damaged, forged, or for other files or another set-up";

/// Replays an eclor certificate against two circuits, and prints the claim that it proves
#[derive(Parser)]
#[command(name = "eclor-check", version, after_help = EXAMPLE, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Cli {
    #[command(flatten)]
    check: Option<check::Check>,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "a run has only a few")]
enum Command {
    Archive(archive::Archive),
    Dump(dump::Dump),
    Pqe(formulas::Pqe),
    Interpolant(formulas::Interpolant),
}

impl Cli {
    pub fn run(self) -> Result<Exit, Error> {
        match (self.command, self.check) {
            (Some(Command::Archive(command)), _) => command.run(),
            (Some(Command::Dump(command)), _) => command.run(),
            (Some(Command::Pqe(command)), _) => command.run(),
            (Some(Command::Interpolant(command)), _) => command.run(),
            (None, Some(check)) => check.run(),
            (None, None) => Err(Error::at("", "no certificate is named", "see eclor-check --help")),
        }
    }
}
