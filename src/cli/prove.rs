//! `eclor prove`: the main job.

use std::io;
use std::mem::ManuallyDrop;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use eclor_check::cli::{Exit, PairArgs, print, print_report};
use eclor_check::format::Shard;
use eclor_check::{Circuits, Error, Report, Verdict};

use super::cuts::CutArgs;
use super::designs;
use super::explain::{ExplainArgs, advise};
use super::output::{Output, Outputs};
use super::pages::PageArgs;
use super::watch::{self, Watch};
use crate::control::Control;
use crate::explain::advice::Suggestion;
use crate::explain::screen;
use crate::explain::show::describe_words;
use crate::proof::certify::{Certified, Failure};
use crate::prove::{Options, prove_into};
use crate::tuning::Tuning;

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
    /// Stop at the first compare point that differs, and leave the open ones undecided
    #[arg(long, conflicts_with = "sequential")]
    fail_fast: bool,
    /// Prove nothing by algebra, so that `eclor export` can write the proof as LRAT
    #[arg(long)]
    no_algebra: bool,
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
    /// List every compare point, and shorten nothing
    #[arg(long, conflicts_with = "json")]
    all: bool,
    /// After a failure, try other set-ups and add the next steps to the JSON, as the text has them
    #[arg(long, conflicts_with = "no_suggest")]
    suggest: bool,
    /// After a failure, try no other set-up
    #[arg(long)]
    no_suggest: bool,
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

        let mut circuits = self.pair.read(options.thread_count())?;
        outputs.spare(&circuits)?;
        // Levels and the web page read names whatever the verdict, and a shard's is never *equivalent*.
        let is_released = circuits.pair.miter.variables() >= Tuning::RELEASED_VARIABLES
            && (options.levels.is_none() && !pages.has_html() && self.shard.is_none())
            && designs::release(&mut circuits);
        if self.fail_fast {
            watch.control.stop_at_difference();
        } else if circuits.pair.machine.is_none() {
            watch.show_first_difference(|| {
                circuits.pair.points.iter().map(|point| point.name.to_string()).collect()
            });
        }
        if self.no_algebra {
            watch.control.forbid_algebra();
        }
        let Certified { mut report, boundaries, words } =
            prove_to_file(&circuits, &options, &watch.control, certificate)?;
        if is_released && report.verdict() != Verdict::Equivalent {
            watch.announce("reading the names again");
            report.circuits = designs::restore(&circuits, &self.pair, options.thread_count())?;
        }
        let is_tried = !self.no_suggest && (self.suggest || !self.json);
        let advice = advise(&report, &self.pair, &watch, is_tried.then(|| options.thread_count()));
        drop(watch);
        let words = if pages.has_html() { describe_words(&circuits.pair, &words) } else { Vec::new() };
        pages.write(&report, &advice, &boundaries, &words)?;
        explanation.write(&report)?;
        if self.json && !self.suggest {
            return print_report(report, true);
        }
        // The process is about to end, and freeing a large design piece by piece takes time.
        let report = &*ManuallyDrop::new(report);
        let unkept =
            self.output.is_none().then(|| ("note", "no certificate was kept; -o FILE writes it".into()));
        print(|out| match self.json {
            true => {
                let object = WithSuggestions { report, suggestions: &advice.suggestions };
                serde_json::to_writer(&mut *out, &object)
                    .map_err(io::Error::from)
                    .and_then(|()| writeln!(out))
            }
            false => out.write_all(screen::text(report, unkept.as_slice(), &advice, self.all).as_bytes()),
        })?;
        Ok(report.verdict().into())
    }
}

#[derive(serde::Serialize)]
struct WithSuggestions<'a> {
    #[serde(flatten)]
    report: &'a Report,
    suggestions: &'a [Suggestion],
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
