//! `eclor-check archive`: verifies a folder that `eclor archive` wrote.

use std::fmt::Display;
use std::path::PathBuf;

use super::{Exit, LimitArgs, print, print_report};
use crate::report::chain::{self, Chain};
use crate::{Error, Verdict, archive};

const EXAMPLE: &str = "\
Example:
  eclor-check archive signoff/ --expect \"$(cat signoff.digest)\"

The set-up comes from the archive: read the claim that is printed, or pin the digest.";

/// Check every hash of an archive, replay its proof or its chain of proofs, and print its claim
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Archive {
    /// The folder that `eclor archive` wrote
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Reject the archive unless it has this digest
    #[arg(long, value_name = "DIGEST", value_parser = digest)]
    expect: Option<String>,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    /// List every compare point and every file, and shorten nothing
    #[arg(long, conflicts_with = "json")]
    all: bool,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Archive {
    pub fn run(self) -> Result<Exit, Error> {
        let (expected, limits) = (self.expect.as_deref(), self.limits.get()?);
        if chain::is_chain(&self.folder) {
            let chain = chain::check(&self.folder, expected, limits)?;
            return if self.all {
                print_whole(&chain, chain::verdict(&chain.links))
            } else {
                print_chain(&chain, self.json)
            };
        }
        let report = archive::check(&self.folder, expected, limits)?;
        if self.all { print_whole(&report, report.verdict()) } else { print_report(report, self.json) }
    }
}

fn print_whole(report: &dyn Display, verdict: Verdict) -> Result<Exit, Error> {
    print(|out| write!(out, "{report:#}")).map(|()| verdict.into())
}

pub fn print_chain(chain: &Chain, json: bool) -> Result<Exit, Error> {
    print(|out| match json {
        true => {
            serde_json::to_writer_pretty(&mut *out, chain).map_err(Into::into).and_then(|()| writeln!(out))
        }
        false => write!(out, "{chain}"),
    })?;
    Ok(chain::verdict(&chain.links).into())
}

fn digest(text: &str) -> Result<String, &'static str> {
    let is_digest = text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    is_digest.then(|| text.into()).ok_or("a digest has 64 hexadecimal digits")
}
