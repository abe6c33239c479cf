//! `eclor archive`: files a proof with all that it takes to replay it.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use eclor_check::cli::{CertificateArgs, Exit, print, print_report};
use eclor_check::{Error, Verdict};

use super::output::{folder_of, hidden, unwritable};
use super::watch::stopped_by_signals;
use crate::tools::archive;

const EXAMPLE: &str = "\
Example:
  eclor archive proof.cert golden.v revised.v --lib cells.lib -o signoff > signoff.digest
  eclor-check archive signoff --expect \"$(cat signoff.digest)\"

It prints the archive's digest, and exits as eclor-check would.";

/// Check a certificate, and file it in a folder with all that it takes to replay it
#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Archive {
    #[command(flatten)]
    files: CertificateArgs,
    /// The folder to make, which must not exist
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Print the report, with the digest, as one JSON object
    #[arg(long)]
    json: bool,
}

impl Archive {
    pub fn run(self) -> Result<Exit, Error> {
        self.require_absent()?;
        let inputs: Vec<&Path> = self.files.pair.paths().collect();
        let is_stream =
            |path: &&Path| fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir());
        if let Some(stream) = inputs.iter().copied().chain([&*self.files.certificate]).find(is_stream) {
            return Err(Error::at(stream, "is a pipe or a device", "save it as a file first"));
        }
        let (circuits, mut certificates) = self.files.read()?;
        if certificates.paths.is_empty() {
            return Err(Error::at(&self.files.certificate, "holds no certificate", "check the path"));
        }
        certificates.in_folder = true;
        let mut report = certificates.check(&circuits, |_| {})?;

        let (control, parent) = (stopped_by_signals(), folder_of(&self.output));
        let failed = |error: io::Error| unwritable(&self.output, &error);
        // Until the rename, any failure removes the hidden folder.
        let mut partial = hidden(0o777).tempdir_in(parent).map_err(failed)?;
        let digest = archive::write(partial.path(), &report, &inputs, &certificates.paths, &control)
            .map_err(failed)?;
        self.require_absent()?;
        fs::rename(partial.path(), &self.output).map_err(failed)?;
        partial.disable_cleanup(true);
        File::open(parent).and_then(|folder| folder.sync_all()).map_err(failed)?;

        report.archive = Some(digest);
        if self.json {
            return print_report(report, true);
        }
        if report.verdict() != Verdict::Equivalent {
            eprintln!("warning: the archived verdict is {}: {}", report.verdict(), report.summary());
        }
        print(|out| writeln!(out, "{digest}"))?;
        Ok(report.verdict().into())
    }

    fn require_absent(&self) -> Result<(), Error> {
        match fs::symlink_metadata(&self.output) {
            Ok(_) => {
                Err(Error::at(&self.output, "exists, and an archive replaces nothing", "name a new folder"))
            }
            Err(_) => Ok(()),
        }
    }
}
