//! The command line of `eclor`, a file to a command.

mod archive;
mod boundary;
mod completions;
mod cuts;
mod designs;
mod elaborate;
mod explain;
mod export;
mod flow;
mod formulas;
mod log;
mod manual;
mod output;
mod pages;
mod prove;
mod registers;
mod show;
mod watch;

use clap::{CommandFactory, Parser, Subcommand};
use eclor_check::Error;
use eclor_check::cli::Exit;

const EXAMPLE: &str = "\
Examples:
  eclor prove golden.blif revised.blif -o proof.cert
  eclor-check proof.cert golden.blif revised.blif";

/// Proves two circuits equivalent, and writes a certificate that eclor-check can replay
#[derive(Parser)]
#[command(name = "eclor", version, after_help = EXAMPLE, arg_required_else_help = true)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    log: log::LogArgs,
}

#[derive(Subcommand)]
enum Command {
    Prove(prove::Prove),
    Elaborate(elaborate::Elaborate),
    Show(show::Show),
    Archive(archive::Archive),
    Export(export::Export),
    Match(registers::Match),
    #[command(long_flag = "config")]
    Config(flow::Config),
    Boundary(boundary::Boundary),
    Pqe(formulas::Pqe),
    Interpolate(formulas::Interpolate),
    Completions(completions::Completions),
    Manual(manual::Manual),
}

impl Cli {
    pub fn run(self) -> Result<Exit, Error> {
        self.log.start();
        match self.command {
            Command::Prove(command) => command.run(),
            Command::Elaborate(command) => command.run(),
            Command::Show(command) => command.run(),
            Command::Archive(command) => command.run(),
            Command::Export(command) => command.run(),
            Command::Match(command) => command.run(),
            Command::Config(command) => command.run(),
            Command::Boundary(command) => command.run(),
            Command::Pqe(command) => command.run(),
            Command::Interpolate(command) => command.run(),
            Command::Completions(command) => command.run(programs()),
            Command::Manual(command) => command.run(programs()),
        }
    }
}

/// The command lines of both programs.
fn programs() -> [clap::Command; 2] {
    [Cli::command(), eclor_check::cli::Cli::command()]
}
