//! `eclor export`: a certificate, or a sequential claim, in a form that other checkers read.

use std::io::Write;
use std::path::PathBuf;

use eclor_check::certificates::Certificates;
use eclor_check::cli::{CertificateArgs, Exit, PairArgs, SetUpArgs, print, print_report};
use eclor_check::format::{Decoder, Invariant, Step};
use eclor_check::miter::Miter;
use eclor_check::read::Pair;
use eclor_check::{Circuits, Error, Report, Verdict};

use super::output::{Output, Outputs};
use super::show::goals;
use crate::control::Control;
use crate::explain::show::Induction;
use crate::proof::certify::Failure;
use crate::prove::{Options, prove_into};
use crate::tools::export::{Refutation, aiger, cnf, safety};
use crate::tuning::Tuning;

const USAGE: &str = "\
eclor export [OPTIONS] <CERT> <GOLDEN> <REVISED>
       eclor export [OPTIONS] <GOLDEN> <REVISED> --sequential --aiger <FILE>";

const EXAMPLE: &str = "\
Examples:
  eclor export proof.cert golden.blif revised.blif --cnf miter.cnf --lrat miter.lrat
  cake_lpr miter.cnf miter.lrat

  eclor export proof.cert golden.v gates.v --lib cells.lib --sequential --reset rst=1 --aiger claim.aig
  yosys-abc -c 'read claim.aig; scorr; dprove'

Only equivalence has a refutation. For any other verdict no such file is written, and the exit code
is that of eclor-check. --aiger needs no proof: without one, it compares an output only where the
golden circuit knows it.";

/// Check a certificate, and write its claim and its proof for other checkers
#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLE)]
#[command(group = clap::ArgGroup::new("files").args(["cnf", "lrat", "drat", "aiger"]).required(true).multiple(true))]
pub struct Export {
    /// The certificate, or a folder with a certificate for each shard
    #[arg(value_name = "CERT")]
    first: PathBuf,
    /// The reference circuit: AIGER, BLIF, BENCH or structural Verilog, plain or gzipped
    #[arg(value_name = "GOLDEN")]
    second: PathBuf,
    /// The circuit to compare with it, in any of those formats
    #[arg(value_name = "REVISED", required_unless_present = "aiger")]
    third: Option<PathBuf>,
    #[command(flatten)]
    set_up: SetUpArgs,
    /// Write the miter in DIMACS CNF; under --sequential, that of the proof's goals
    #[arg(long, value_name = "FILE", requires = "third")]
    cnf: Option<PathBuf>,
    /// Write its refutation in text LRAT, with no RAT steps
    #[arg(long, value_name = "FILE", requires = "third")]
    lrat: Option<PathBuf>,
    /// Write its refutation in text DRAT
    #[arg(long, value_name = "FILE", requires = "third")]
    drat: Option<PathBuf>,
    /// Write a sequential claim as a safety problem in binary AIGER: no output may ever be 1
    #[arg(long, value_name = "FILE", requires = "sequential")]
    aiger: Option<PathBuf>,
    /// Print the report as one JSON object
    #[arg(long, requires = "third")]
    json: bool,
}

impl Export {
    pub fn run(self) -> Result<Exit, Error> {
        let (first, second, set_up) = (self.first.clone(), self.second.clone(), self.set_up.clone());
        let Some(revised) = self.third.clone() else {
            let pair = PairArgs { golden: first, revised: second, set_up };
            let mut outputs = Outputs::beside(pair.paths());
            let (file, circuits) = (outputs.optional(&self.aiger)?, pair.read(0)?);
            outputs.spare(&circuits)?;
            let meaning = write_problem(&circuits.pair, None, file.expect("--aiger is required"))?;
            return print(|out| writeln!(out, "{meaning}")).map(|()| Exit::Success);
        };
        let files =
            CertificateArgs { certificate: first, pair: PairArgs { golden: second, revised, set_up } };
        let (circuits, certificates) = files.read()?;
        let mut outputs =
            Outputs::beside(files.pair.paths().chain(certificates.paths.iter().map(|path| &**path)));
        let formula = outputs.optional(&self.cnf)?;
        let proofs = [outputs.optional(&self.lrat)?, outputs.optional(&self.drat)?];
        let problem = outputs.optional(&self.aiger)?;
        outputs.spare(&circuits)?;
        if circuits.pair.machine.is_some() && certificates.in_folder {
            return Err(Error::at(&files.certificate, "is a folder", "name one certificate in it"));
        }

        let report = if formula.is_none() && proofs.iter().all(Option::is_none) {
            certificates.check(&circuits, |_| {})?
        } else {
            let goals = goals(&files.certificate, &circuits)?.map(|goals| goals.1);
            refute(&circuits, &certificates, goals.as_ref().unwrap_or(&circuits.pair.miter), formula, proofs)?
        };
        if let Some(file) = problem {
            let proof = report.induction.as_ref().filter(|_| report.verdict() == Verdict::Equivalent);
            let meaning = write_problem(&circuits.pair, proof.map(|proof| &proof.0), file)?;
            if !self.json {
                print(|out| writeln!(out, "{meaning}\n"))?;
            }
        }
        print_report(report, self.json)
    }
}

/// Checks the certificates, whose steps are about `miter`, and writes the files if they prove equivalence.
fn refute(
    circuits: &Circuits,
    certificates: &Certificates,
    miter: &Miter,
    formula: Option<Output>,
    mut proofs: [Option<Output>; 2],
) -> Result<Report, Error> {
    let may_replace = proofs.iter().any(Option::is_some) && circuits.pair.machine.is_none();
    let [lrat, drat] = proofs.each_mut().map(|file| file.as_mut().map(|file| file as &mut dyn Write));
    let (mut refutation, mut written) = (Refutation::new(miter, lrat, drat), Ok(()));
    let mut write = |step: &Step| {
        if written.is_ok() && !Induction::takes(step) {
            written = refutation.step(step);
        }
    };
    let (mut has_algebra, mut longest_word) = (false, 0);
    let report = certificates.check(circuits, |step| {
        has_algebra |= matches!(step, Step::Define(_) | Step::Word(_));
        match step {
            Step::Word(word) => longest_word = longest_word.max(word.bits.len()),
            _ if !has_algebra => write(step),
            _ => {}
        }
    })?;
    if report.verdict() != Verdict::Equivalent {
        eprintln!("nothing is exported: only a proof of equivalence refutes the miter");
        return Ok(report);
    }
    if may_replace
        && (1..=Tuning::EXPORTED_WORD).contains(&longest_word)
        && let Some(certificate) = without_algebra(circuits)?
    {
        // It follows what has been written so far, as one shard follows another.
        let (_, mut decoder) = Decoder::open(&certificate[..]).expect("it has been checked");
        while let Some(step) = decoder.step().expect("it has been checked") {
            write(&step);
        }
        has_algebra = false;
    }
    if let Err(error) = written.and_then(|()| if has_algebra { Ok(()) } else { refutation.finish() }) {
        let failed = proofs.iter().flatten().find(|file| file.has_failed());
        return Err(failed.expect("only a write can fail").failure(error));
    }
    formula.map_or(Ok(()), |file| file.fill(|out| cnf::write(miter, out)))?;
    if has_algebra && proofs.iter().any(Option::is_some) {
        let cause =
            "no refutation is exported: the proof has steps of algebra, which LRAT and DRAT cannot express";
        return Err(Error::at("", cause, "export --cnf alone, or prove again with --no-algebra"));
    }
    proofs.into_iter().flatten().try_for_each(Output::commit).map(|()| report)
}

/// A checked certificate that proves equivalence without algebra, if a bounded search finds one.
fn without_algebra(circuits: &Circuits) -> Result<Option<Vec<u8>>, Error> {
    eprintln!("LRAT and DRAT cannot express algebra, so the pair is proved again without it");
    let (control, mut certificate) = (Control::default().with_budget(Tuning::EXPORT_TICKS), Vec::new());
    control.forbid_algebra();
    match prove_into(circuits, &Options::new(), &control, &mut certificate) {
        Ok(again) => Ok((again.report.verdict() == Verdict::Equivalent).then_some(certificate)),
        Err(Failure::Check(error)) => Err(error),
        Err(Failure::Write(_)) => unreachable!("memory takes every write"),
    }
}

/// Returns a line that says what the problem means.
fn write_problem(pair: &Pair, proof: Option<&Invariant>, file: Output) -> Result<String, Error> {
    let machine = pair.machine.as_ref().expect("--aiger requires --sequential");
    if let Some(alone) = pair.unmatched.first() {
        let cause = format!("compare point {} cannot be exported: {}", alone.name, alone.reason);
        return Err(Error::at("", cause, "leave it out with --ignore"));
    }
    let choices = proof.filter(|_| !machine.ignore_unknown);
    let meaning = match (choices, machine.ignore_unknown) {
        (Some(_), _) => "when the golden circuit makes the certificate's choices",
        (None, true) => "where the golden circuit knows it",
        (None, false) => {
            "where the golden circuit knows it; with no proof to give the choices, that is the weaker claim of --ignore-unknown"
        }
    };
    let meaning = format!("an output of the safety problem is 1 if its compare point differs {meaning}");
    file.fill(|out| aiger::write(&safety::problem(pair, machine, choices), &meaning, out))?;
    Ok(meaning)
}
