//! `eclor manual`: manual pages for both programs, made here to keep the checker small.

use std::fs;
use std::path::PathBuf;

use clap_mangen::Man;
use eclor_check::Error;
use eclor_check::cli::Exit;

use super::output::{Outputs, unwritable};

const EXAMPLE: &str = "\
Example:
  eclor manual ~/.local/share/man/man1 && man eclor-prove";

/// Write a manual page for each command of eclor and eclor-check
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Manual {
    /// The folder for the pages, which is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
}

impl Manual {
    pub fn run(self, programs: [clap::Command; 2]) -> Result<Exit, Error> {
        fs::create_dir_all(&self.folder).map_err(|error| unwritable(&self.folder, &error))?;
        let mut outputs = Outputs::beside([]);
        for program in programs {
            let mut program = program.disable_help_subcommand(true);
            program.build();
            for command in std::iter::once(&program).chain(program.get_subcommands()) {
                let page = Man::new(command.clone()).source(concat!("eclor ", env!("CARGO_PKG_VERSION")));
                outputs.reserve(&self.folder.join(page.get_filename()))?.fill(|out| page.render(out))?;
            }
        }
        Ok(Exit::Success)
    }
}
