//! `eclor export`: a certificate in a form that other checkers read.

use std::io::Write;
use std::path::PathBuf;

use eclor_check::cli::{CertificateArgs, Exit, print_report};
use eclor_check::{Error, Verdict};

use super::output::{Output, Outputs};
use crate::tools::export::{Refutation, cnf};

const EXAMPLE: &str = "\
Example:
  eclor export proof.cert golden.blif revised.blif --cnf miter.cnf --lrat miter.lrat
  cake_lpr miter.cnf miter.lrat

Only equivalence has a refutation. For any other verdict no file is written, and the exit code is
that of eclor-check.";

/// Check a certificate, and write the miter and its refutation for other checkers
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
#[command(group = clap::ArgGroup::new("files").args(["cnf", "lrat", "drat"]).required(true).multiple(true))]
pub struct Export {
    #[command(flatten)]
    files: CertificateArgs,
    /// Write the miter in DIMACS CNF
    #[arg(long, value_name = "FILE")]
    cnf: Option<PathBuf>,
    /// Write its refutation in text LRAT, with no RAT steps
    #[arg(long, value_name = "FILE")]
    lrat: Option<PathBuf>,
    /// Write its refutation in text DRAT
    #[arg(long, value_name = "FILE")]
    drat: Option<PathBuf>,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
}

impl Export {
    pub fn run(self) -> Result<Exit, Error> {
        let (circuits, certificates) = self.files.read()?;
        let miter = &circuits.pair.miter;
        let mut outputs =
            Outputs::beside(self.files.pair.paths().chain(certificates.paths.iter().map(|path| &**path)));
        let formula = outputs.optional(&self.cnf)?;
        let mut proofs = [outputs.optional(&self.lrat)?, outputs.optional(&self.drat)?];

        let [lrat, drat] = proofs.each_mut().map(|file| file.as_mut().map(|file| file as &mut dyn Write));
        let (mut refutation, mut written) = (Refutation::new(miter, lrat, drat), Ok(()));
        let report = certificates.check(&circuits, |step| {
            if written.is_ok() {
                written = refutation.step(step);
            }
        })?;
        if report.verdict() != Verdict::Equivalent {
            eprintln!("nothing is exported: only a proof of equivalence refutes the miter");
            return print_report(report, self.json);
        }
        if let Err(error) = written.and_then(|()| refutation.finish()) {
            let failed = proofs.iter().flatten().find(|file| file.has_failed());
            return Err(failed.expect("only a write can fail").failure(error));
        }
        formula.map_or(Ok(()), |file| file.fill(|out| cnf::write(miter, out)))?;
        proofs.into_iter().flatten().try_for_each(Output::commit)?;
        print_report(report, self.json)
    }
}
