//! `eclor-check dump`: a netlist as the readers understood it, for other tools to audit.

use std::path::PathBuf;

use super::{Exit, SetUpArgs, print};
use crate::Error;
use crate::read::{Source, dump};

const EXAMPLE: &str = "\
Example:
  eclor-check dump revised.v --lib cells.lib > revised.blif";

/// Print one circuit as the checker understands it, in BLIF
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Dump {
    /// The circuit: AIGER, BLIF, BENCH or structural Verilog, plain or gzipped
    file: PathBuf,
    #[command(flatten)]
    set_up: SetUpArgs,
}

impl Dump {
    pub fn run(self) -> Result<Exit, Error> {
        let set_up = self.set_up.load(0)?.0;
        let text = dump(&Source::from_path(&self.file, &set_up.limits)?, &set_up)?;
        print(|out| out.write_all(text.as_bytes())).map(|()| Exit::Success)
    }
}
