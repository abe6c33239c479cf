//! `eclor-check CERT GOLDEN REVISED`: the main job.

use super::{CertificateArgs, Exit, print_report};
use crate::Error;

#[derive(clap::Args)]
#[group(id = "check", arg = "certificate")]
pub struct Check {
    #[command(flatten)]
    files: CertificateArgs,
    /// Print the report as one JSON object
    #[arg(long)]
    json: bool,
}

impl Check {
    pub fn run(self) -> Result<Exit, Error> {
        let (circuits, certificates) = self.files.read()?;
        print_report(certificates.check(&circuits, |_| {})?, self.json)
    }
}
