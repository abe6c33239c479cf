//! `eclor match`: a proposal for `--map`.

use eclor_check::Error;
use eclor_check::cli::{Exit, PairArgs, print};
use eclor_check::read::{read_map, read_pair};

use crate::tools::matching::propose;

const EXAMPLE: &str = "\
Example:
  eclor match golden.v revised.v --lib cells.lib > registers.map
  eclor prove golden.v revised.v --lib cells.lib --map registers.map -o proof.cert

With --map, the pairs in that file are kept and the other registers are matched around them.";

/// Propose a register map, from names, structure and simulation
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Match {
    #[command(flatten)]
    pair: PairArgs,
}

impl Match {
    pub fn run(self) -> Result<Exit, Error> {
        let (golden, revised, set_up) = self.pair.load(0)?;
        let pair = read_pair(&golden, &revised, &set_up.0)?;
        let given = set_up.0.map.as_ref().map(|map| read_map(map, &set_up.0.limits)).transpose()?;
        let proposal = propose(&pair, &given.unwrap_or_default());
        print(|out| write!(out, "{proposal}"))?;
        Ok(Exit::Success)
    }
}
