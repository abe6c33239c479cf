//! `eclor-check CERT GOLDEN REVISED`: the main job.

use super::{CertificateArgs, Exit, print, print_report};
use crate::Error;

#[derive(clap::Args)]
#[group(id = "check", arg = "certificate")]
pub struct Check {
    #[command(flatten)]
    files: CertificateArgs,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
    /// List every compare point, and shorten nothing
    #[arg(long, conflicts_with = "json")]
    all: bool,
}

impl Check {
    pub fn run(self) -> Result<Exit, Error> {
        let (circuits, certificates) = self.files.read()?;
        let report = certificates.check(&circuits, |_| {})?;
        match self.all {
            true => print(|out| write!(out, "{report:#}")).map(|()| report.verdict().into()),
            false => print_report(report, self.json),
        }
    }
}
