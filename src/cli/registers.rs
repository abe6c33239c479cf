//! `eclor match`: a proposal for `--map`.

use eclor_check::Error;
use eclor_check::cli::{Exit, PairArgs, print};
use eclor_check::read::{map_line, read_map, read_pair};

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
        let (ports, registers): (Vec<_>, Vec<_>) = given
            .into_iter()
            .flatten()
            .partition(|entry| pair.mapped_ports.binary_search(&entry.line).is_ok());
        let proposal = propose(&pair, &registers);
        print(|out| {
            write!(out, "{proposal}")?;
            ports.iter().try_for_each(|it| {
                writeln!(out, "port {}", map_line(&it.names[0], &it.names[1], it.inverted))
            })
        })?;
        Ok(Exit::Success)
    }
}
