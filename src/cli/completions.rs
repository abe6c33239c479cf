//! `eclor completions`: tab completion for both programs, made here to keep the checker small.

use clap_complete::Shell;
use eclor_check::Error;
use eclor_check::cli::{Exit, print};

const EXAMPLE: &str = "\
Examples:
  eclor completions bash > ~/.local/share/bash-completion/completions/eclor
  eclor completions zsh eclor-check > ~/.zfunc/_eclor-check";

/// Print the script that lets a shell complete commands and flags
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Completions {
    /// The shell
    shell: Shell,
    /// The program to complete
    #[arg(value_parser = ["eclor", "eclor-check"], default_value = "eclor")]
    program: String,
}

impl Completions {
    pub fn run(self, programs: [clap::Command; 2]) -> Result<Exit, Error> {
        // The generator panics on a closed pipe, so it writes to memory.
        let mut script = Vec::new();
        for mut program in programs.into_iter().filter(|program| program.get_name() == self.program) {
            clap_complete::generate(self.shell, &mut program, &self.program, &mut script);
        }
        print(|out| out.write_all(&script)).map(|()| Exit::Success)
    }
}
