//! `eclor --config`: the equivalence check as OpenROAD-flow-scripts calls it (docs/flows.md).
//!
//! The flow fails on a non-zero exit, on anything written to stderr, and on [`DIFFERENCE`] in the log.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use eclor_check::cli::{Exit, PairArgs, SetUpArgs, print};
use eclor_check::read::{InputError, Limits, Source, printable};
use eclor_check::{Error, Report, Verdict};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::explain::advise;
use super::output::Outputs;
use super::prove::prove_to_file;
use super::watch::{self, Watch};
use crate::explain::advice::Advice;
use crate::explain::screen;
use crate::prove::Options;

const DIFFERENCE: &str = "Found difference";

const FORMATS: [&str; 6] = ["verilog", "v", "aiger", "aig", "blif", "bench"];

const EXAMPLE: &str = "\
Example:
  eclor --config lec.yml

lec.yml:
  format: verilog
  input_paths: [golden.v, revised.v]
  liberty_files: [cells.lib]
  log_file: logs/lec.log

Each of the two may be a list of files: [[top.v, alu.v], final.v].
The certificate is then logs/lec.cert. The exit codes are those of prove.";

/// Prove the pair that a YAML file names, as OpenROAD-flow-scripts asks
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Config {
    /// The configuration; its paths are relative to the working folder
    #[arg(value_name = "FILE.yml")]
    file: PathBuf,
    /// Stop searching after this many seconds, and certify what is proved
    #[arg(long, value_name = "S", value_parser = watch::seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    set_up: SetUpArgs,
}

#[derive(Deserialize)]
struct Keys {
    format: Option<String>,
    input_paths: Vec<Side>,
    /// With no libraries the flow leaves the key without a value.
    liberty_files: Option<Vec<PathBuf>>,
    log_file: Option<PathBuf>,
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

/// The files of one circuit.
#[derive(Deserialize)]
#[serde(untagged, expecting = "a path or a list of paths")]
enum Side {
    One(String),
    Several(Vec<String>),
}

impl Config {
    pub fn run(mut self) -> Result<Exit, Error> {
        let Keys { format, input_paths, liberty_files, log_file, others } = read_keys(&self.file)?;
        if let Some(format) = format.filter(|format| !FORMATS.contains(&format.to_lowercase().as_str())) {
            return Err(Error::at(&self.file, format!("format {format} is not read"), "use format: verilog"));
        }
        let sides: [Side; 2] = input_paths.try_into().map_err(|paths: Vec<_>| {
            let cause = format!("the number of input_paths is {}", paths.len());
            Error::at(&self.file, cause, "list the golden netlist and then the revised one")
        })?;
        let first = |side, added: &mut Vec<String>| match side {
            Side::One(path) => Ok(PathBuf::from(path)),
            Side::Several(paths) if paths.is_empty() => {
                Err(Error::at(&self.file, "a list of input_paths is empty", "name its files"))
            }
            Side::Several(paths) => {
                added.splice(..0, paths[1..].iter().cloned());
                Ok(PathBuf::from(&paths[0]))
            }
        };
        let [golden, revised] = sides;
        let (golden, revised) =
            (first(golden, &mut self.set_up.golden_files)?, first(revised, &mut self.set_up.revised_files)?);
        self.set_up.libraries.extend(liberty_files.unwrap_or_default());
        let pair = PairArgs { golden, revised, set_up: self.set_up };

        let mut outputs = Outputs::beside(pair.paths().chain([self.file.as_path()]));
        let log = outputs.optional(&log_file)?;
        let certificate_path =
            log_file.filter(|log| !log.exists() || log.is_file()).map(|log| log.with_extension("cert"));
        let result = outputs.optional(&certificate_path).and_then(|certificate| {
            let watch = Watch::start(self.timeout);
            let options = Options::new();
            let circuits = pair.read(0)?;
            outputs.spare(&circuits)?;
            let report = prove_to_file(&circuits, &options, &watch.control, certificate)?.report;
            let advice = advise(&report, &pair, &watch, Some(options.thread_count()));
            Ok((report, advice))
        });

        // An error goes into the log too, so that no earlier verdict stays there.
        let text = match &result {
            Ok((report, advice)) => log_text(report, advice, certificate_path.as_deref(), others.keys()),
            Err(error) => format!("error: {}\n", printable(&error.to_string())),
        };
        log.map_or(Ok(()), |log| log.fill(|out| out.write_all(text.as_bytes())))?;
        let verdict = result?.0.verdict();
        print(|out| out.write_all(text.as_bytes()))?;
        Ok(verdict.into())
    }
}

fn read_keys(path: &Path) -> Result<Keys, Error> {
    let source = Source::from_path(path, &Limits::default())?;
    let content = source.content(&Limits::default())?;
    serde_saphyr::from_str(&String::from_utf8_lossy(&content)).map_err(|error| {
        let line = error.location().map_or(0, |location| location.line() as u32);
        let remedy = "write the keys format, input_paths, liberty_files and log_file, as `eclor --config --help` shows";
        InputError::new(&source.name, line, error.without_snippet().to_string(), remedy).into()
    })
}

fn log_text<'a>(
    report: &Report,
    advice: &Advice,
    certificate: Option<&Path>,
    unused: impl Iterator<Item = &'a String>,
) -> String {
    let mut remarks = Vec::from_iter(certificate.map(|path| ("written to", path.display().to_string())));
    remarks.extend(
        certificate.is_none().then(|| ("note", "no certificate was kept; log_file names its place".into())),
    );
    remarks.extend(unused.map(|key| ("note", format!("the key {key} is not used"))));
    let differs = report.verdict() == Verdict::Different;
    let last = if differs { format!("\n{DIFFERENCE} between the two netlists.\n") } else { String::new() };
    screen::text(report, &remarks, advice, false) + &last
}
