//! `eclor prove`: the main job.

use std::io;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use eclor_check::cli::{Exit, PairArgs, print, print_report};
use eclor_check::format::Shard;
use eclor_check::{Circuits, Error};

use super::cuts::CutArgs;
use super::explain::{ExplainArgs, diagnosis};
use super::output::{Output, Outputs};
use super::pages::PageArgs;
use super::watch::{self, Watch};
use crate::control::Control;
use crate::proof::certify::{Certified, Failure};
use crate::prove::{Options, prove_into};

const EXAMPLE: &str = "\
Examples:
  eclor prove golden.blif revised.blif -o proof.cert
  eclor prove golden.v revised.v --lib cells.lib --tie scan_enable=0 --timeout 600 -o proof.cert

Exit codes:
  0  equivalent
  1  different
  2  bad usage or input
  3  undecided: time ran out, or a compare point has no partner
  4  eclor's own certificate failed the check, which is a bug";

/// Decide each compare point of two circuits, and write a certificate
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Prove {
    #[command(flatten)]
    pair: PairArgs,
    /// Write the certificate to this file
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,
    /// Stop searching after this many seconds, and certify what is proved
    #[arg(long, value_name = "S", value_parser = watch::seconds)]
    timeout: Option<Duration>,
    /// Work on at most this many threads; the certificate is the same [default: all cores]
    #[arg(long, value_name = "N")]
    threads: Option<NonZero<usize>>,
    /// Prove only share I of N, from 1; eclor-check takes the folder of all N certificates
    #[arg(long, value_name = "I/N", value_parser = shard)]
    shard: Option<Shard>,
    /// Do not replay the certificate: the verdict is then only the prover's word
    #[arg(long)]
    no_check: bool,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    cuts: CutArgs,
    #[command(flatten)]
    pages: PageArgs,
    #[command(flatten)]
    explain: ExplainArgs,
}

impl Prove {
    pub fn run(self) -> Result<Exit, Error> {
        let watch = Watch::start(self.timeout);
        let mut options = Options::new();
        (options.threads, options.shard, options.unchecked) = (self.threads, self.shard, self.no_check);
        options.levels = self.cuts.algorithm()?;
        if self.pair.set_up.sequential.sequential
            && (self.shard.is_some() || self.no_check || options.levels.is_some())
        {
            let cause = "--sequential does not go with --shard, --no-check or --cuts levels";
            return Err(Error::at("", cause, "remove that flag: one checked invariant covers all points"));
        }
        let mut outputs = Outputs::beside(self.pair.paths());
        let certificate = outputs.optional(&self.output)?;
        let pages = self.pages.reserve(&mut outputs)?;
        let explanation = self.explain.reserve(&mut outputs)?;

        let circuits = self.pair.read(options.thread_count())?;
        let Certified { report, boundaries } =
            prove_to_file(&circuits, &options, &watch.control, certificate)?;
        drop(watch);
        pages.write(&report, &boundaries)?;
        explanation.write(&report)?;
        let diagnosis = if self.json { String::new() } else { diagnosis(&report) };
        let exit = print_report(report, self.json)?;
        print(|out| out.write_all(diagnosis.as_bytes())).map(|()| exit)
    }
}

/// Proves, and puts the certificate in its place once it has passed the check.
pub fn prove_to_file(
    circuits: &Circuits,
    options: &Options,
    control: &Control,
    mut certificate: Option<Output>,
) -> Result<Certified, Error> {
    let result = match &mut certificate {
        Some(file) => prove_into(circuits, options, control, file),
        None => prove_into(circuits, options, control, io::sink()),
    };
    match (result, certificate) {
        (Ok(certified), file) => file.map_or(Ok(()), Output::commit).map(|()| certified),
        (Err(Failure::Check(error)), _) => Err(error),
        (Err(Failure::Write(error)), file) => Err(file.expect("a sink takes every write").failure(error)),
    }
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let numbers =
        text.split_once('/').and_then(|(index, count)| Some((index.parse().ok()?, count.parse().ok()?)));
    match numbers {
        Some((index, count)) if (1..=count).contains(&index) => Ok(Shard { index, count }),
        _ => Err("write it as I/N, with I from 1 to N"),
    }
}
