//! The program `eclor-check`.

use eclor_check::cli::{self, Cli};

fn main() -> std::process::ExitCode {
    cli::main(Cli::run)
}
