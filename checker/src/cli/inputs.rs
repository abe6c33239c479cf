//! The arguments that name the circuits and the set-up, which every command spells alike.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::claim::{Binding, Extension, Matching, Reading, Sequential, Settings, flags, needs};
use crate::read::{self, Limits, Source};
use crate::report::certificates::Certificates;
use crate::{Circuits, Error, SetUp};

#[derive(Clone, Debug, Default, clap::Args)]
pub struct SetUpArgs {
    /// Pair the ports by name or by position [default: name]
    #[arg(long = "match", value_name = "HOW", help_heading = "Set-up")]
    #[arg(value_parser = PossibleValuesParser::new(["name", "order"]).map(matching))]
    pub matching: Option<Matching>,
    /// Liberty files with the cells that the netlists use
    #[arg(long = "lib", value_name = "FILE", num_args = 1.., help_heading = "Set-up")]
    pub libraries: Vec<PathBuf>,
    /// The top module [default: the one that nothing uses]
    #[arg(long, value_name = "MODULE", help_heading = "Set-up")]
    pub top: Option<String>,
    /// The top module of the golden circuit alone
    #[arg(long, value_name = "MODULE", help_heading = "Set-up")]
    pub golden_top: Option<String>,
    /// The top module of the revised circuit alone
    #[arg(long, value_name = "MODULE", help_heading = "Set-up")]
    pub revised_top: Option<String>,
    /// More files of the golden circuit, read after its first
    #[arg(long = "golden-file", value_name = "FILE", num_args = 1.., help_heading = "Set-up")]
    pub golden_files: Vec<String>,
    /// More files of the revised circuit, read after its first
    #[arg(long = "revised-file", value_name = "FILE", num_args = 1.., help_heading = "Set-up")]
    pub revised_files: Vec<String>,
    /// Define Verilog macros for both circuits; without a text it is 1
    #[arg(long = "define", value_name = "NAME[=TEXT]", num_args = 1.., value_parser = define, help_heading = "Set-up")]
    pub defines: Vec<(String, String)>,
    /// Take the modules, cells or missing macros that match as black boxes
    #[arg(long = "blackbox", value_name = "GLOB", num_args = 1.., help_heading = "Set-up")]
    pub boxes: Vec<String>,
    /// Hold inputs at 0 or 1
    #[arg(long = "tie", value_name = "PORT=0|1", num_args = 1.., value_parser = tie, help_heading = "Set-up")]
    pub ties: Vec<(String, bool)>,
    /// Pair registers and ports as this file says
    #[arg(long, value_name = "FILE", help_heading = "Set-up")]
    pub map: Option<PathBuf>,
    /// Leave out the compare points that match; * and ? are wildcards
    #[arg(long, value_name = "GLOB", num_args = 1.., help_heading = "Set-up")]
    pub ignore: Vec<String>,
    /// Assume that every undriven net has this value
    #[arg(long, value_name = "0|1", value_parser = bit, help_heading = "Set-up")]
    pub undriven: Option<bool>,
    #[command(flatten)]
    pub sequential: SequentialArgs,
    #[command(flatten)]
    pub limits: LimitArgs,
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct SequentialArgs {
    /// Compare the outputs over all runs from reset, whatever registers each circuit has
    #[arg(long, help_heading = "Set-up")]
    pub sequential: bool,
    /// Hold inputs at these values during the reset
    #[arg(long = "reset", value_name = "PORT=0|1", num_args = 1.., value_parser = tie)]
    #[arg(requires = "sequential", help_heading = "Set-up")]
    pub resets: Vec<(String, bool)>,
    /// How many cycles of every clock the reset takes [default: 4]
    #[arg(long, value_name = "N", requires = "sequential", help_heading = "Set-up")]
    pub reset_cycles: Option<u16>,
    /// The inputs that run during the reset [default: those on clock pins]
    #[arg(long = "clock", value_name = "PORT", num_args = 1.., requires = "sequential", help_heading = "Set-up")]
    pub clocks: Vec<String>,
    /// Compare an output only where three-valued simulation of the golden circuit knows it
    #[arg(long, requires = "sequential", help_heading = "Set-up")]
    pub ignore_unknown: bool,
}

impl SequentialArgs {
    fn claim(&self) -> Option<Sequential> {
        let SequentialArgs { sequential, resets, reset_cycles, clocks, ignore_unknown } = self.clone();
        let cycles = reset_cycles.unwrap_or(Sequential::default().cycles);
        sequential.then_some(Sequential { resets, cycles, clocks, ignore_unknown })
    }
}

#[derive(Clone, Debug, Default, clap::Args)]
pub struct LimitArgs {
    #[arg(long = "limit", value_name = "NAME=VALUE", num_args = 1.., value_parser = limit)]
    #[arg(help_heading = "Set-up", help = limits_help())]
    limits: Vec<(String, u64)>,
}

#[derive(Clone, Debug, clap::Args)]
pub struct PairArgs {
    /// The reference circuit: AIGER, BLIF, BENCH or structural Verilog, plain or gzipped, or a list NAME.f
    pub golden: PathBuf,
    /// The circuit to compare with it, in any of those formats
    pub revised: PathBuf,
    #[command(flatten)]
    pub set_up: SetUpArgs,
}

#[derive(Clone, Debug, clap::Args)]
pub struct CertificateArgs {
    /// The certificate, or a folder with a certificate for each shard
    #[arg(value_name = "CERT")]
    pub certificate: PathBuf,
    #[command(flatten)]
    pub pair: PairArgs,
}

impl LimitArgs {
    pub fn get(&self) -> Result<Limits, Error> {
        let mut limits = Limits::default();
        self.limits.iter().try_for_each(|(name, value)| limits.set(name, *value))?;
        Ok(limits)
    }
}

impl SetUpArgs {
    /// Loads the libraries and the map. `threads` is how many files to parse at once, or 0 for no bound.
    pub fn load(&self, threads: usize) -> Result<SetUp, Error> {
        let limits = self.limits.get()?;
        let load = |path| Source::from_path(path, &limits);
        let libraries = self.libraries.iter().map(load).collect::<Result<_, _>>()?;
        let map = self.map.as_ref().map(load).transpose()?;
        let added = [self.golden_files.clone(), self.revised_files.clone()];
        Ok(SetUp(read::Setup {
            settings: self.settings(),
            libraries,
            map,
            limits,
            threads,
            added,
            ..Default::default()
        }))
    }

    fn settings(&self) -> Settings {
        let SetUpArgs {
            matching, top, ties, ignore, undriven, defines, boxes, golden_top, revised_top, ..
        } = self.clone();
        let reading = Reading { defines, boxes, tops: [golden_top, revised_top], ..Reading::default() };
        Settings {
            matching: matching.unwrap_or_default(),
            top,
            ties,
            ignore,
            undriven,
            extension: Extension { sequential: self.sequential.claim(), reading },
        }
    }

    /// Whether a certificate was made with a flag that is not among these.
    fn lacks(&self, made_for: &Binding) -> bool {
        let given = flags(&Binding { settings: self.settings(), ..Binding::default() });
        flags(made_for).iter().any(|flag| !given.contains(flag))
            || made_for.libraries.len() > self.libraries.len()
            || (made_for.map.is_some() && self.map.is_none())
    }
}

impl PairArgs {
    /// Reads the circuits, with `threads` as for [`SetUpArgs::load`].
    pub fn read(&self, threads: usize) -> Result<Circuits, Error> {
        let (golden, revised, set_up) = self.load(threads)?;
        Circuits::from_sources([golden, revised].map(Cow::Owned), &set_up)
    }

    /// The bytes of the golden and the revised file, and the set-up.
    pub fn load(&self, threads: usize) -> Result<(Source, Source, SetUp), Error> {
        let set_up = self.set_up.load(threads)?;
        let load = |path| Source::from_path(path, &set_up.0.limits);
        Ok((load(&self.golden)?, load(&self.revised)?, set_up))
    }

    /// Every file that the arguments name.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let SetUpArgs { libraries, map, golden_files, revised_files, .. } = &self.set_up;
        let added = golden_files.iter().chain(revised_files).map(Path::new);
        [&self.golden, &self.revised]
            .into_iter()
            .chain(libraries)
            .chain(map)
            .map(PathBuf::as_path)
            .chain(added)
    }
}

impl CertificateArgs {
    /// Reads the circuits and finds the certificates. Circuits often cannot be read without the
    /// flags that their certificate needs: then that is the fault to report.
    pub fn read(&self) -> Result<(Circuits, Certificates), Error> {
        let certificates = Certificates::find(&self.certificate)?;
        let (golden, revised, set_up) = self.pair.load(0)?;
        let circuits =
            Circuits::from_sources([golden, revised].map(Cow::Owned), &set_up).map_err(|error| {
                match certificates.made_for() {
                    Ok(binding) if self.pair.set_up.lacks(&binding) => Error::Rejected(format!(
                        "{} is rejected: {}",
                        self.certificate.display(),
                        needs(&binding)
                    )),
                    _ => error,
                }
            })?;
        Ok((certificates.subject(&circuits).clone(), certificates))
    }
}

fn matching(text: String) -> Matching {
    if text == "order" { Matching::Order } else { Matching::Name }
}

fn bit(text: &str) -> Result<bool, &'static str> {
    ["0", "1"].contains(&text).then_some(text == "1").ok_or("the value must be 0 or 1")
}

fn tie(text: &str) -> Result<(String, bool), &'static str> {
    let (port, value) = text.rsplit_once('=').ok_or("write it as PORT=0 or PORT=1")?;
    Ok((port.into(), bit(value)?))
}

fn define(text: &str) -> Result<(String, String), &'static str> {
    let (name, text) = text.split_once('=').unwrap_or((text, "1"));
    let is_name =
        !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_$".contains(&byte));
    is_name.then(|| (name.into(), text.into())).ok_or("write it as NAME or NAME=TEXT")
}

fn limit(text: &str) -> Result<(String, u64), &'static str> {
    let parsed = text.split_once('=').and_then(|(name, value)| Some((name.into(), value.parse().ok()?)));
    parsed.ok_or("write it as NAME=VALUE, with a whole number")
}

fn limits_help() -> String {
    let names: Vec<&str> = Limits::default().list().map(|(name, _)| name).collect();
    format!("Change a limit on the inputs: {}", names.join(", "))
}
