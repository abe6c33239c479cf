//! The command line of `eclor-check`, a file to a command, and the parts that `eclor` shares.

mod archive;
mod check;
mod commands;
mod dump;
mod formulas;
mod inputs;
mod program;

pub use archive::print_chain;
pub use commands::Cli;
pub use formulas::Take;
pub use inputs::{CertificateArgs, LimitArgs, PairArgs, SetUpArgs};
pub use program::{Exit, main, print, print_report};
