//! `eclor archive`: files a proof with all that it takes to replay it.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use clap::Parser;
use eclor_check::chain::{self, Chain};
use eclor_check::cli::{CertificateArgs, Exit, print, print_chain, print_report};
use eclor_check::{Error, Report, Verdict};

use super::output::{folder_of, hidden, unwritable};
use super::watch::stopped_by_signals;
use crate::tools::archive;

const EXAMPLE: &str = "\
Examples:
  eclor archive proof.cert golden.v revised.v --lib cells.lib -o signoff > signoff.digest
  eclor-check archive signoff --expect \"$(cat signoff.digest)\"

  eclor archive -o signoff scan.cert synth.v scan.v --lib cells.lib --tie scan_enable=0 \\
                    --then final.cert scan.v final.v --lib cells.lib

It prints the archive's digest, and exits as eclor-check would.";

/// Check a certificate, or a chain of them, and file it in a folder with all that it takes to replay it
#[derive(Parser)]
#[command(name = "eclor archive", after_help = EXAMPLE)]
pub struct Archive {
    #[command(flatten)]
    files: CertificateArgs,
    /// The folder to make, which must not exist
    #[arg(short, long, value_name = "DIR", required_unless_present = "then")]
    output: Option<PathBuf>,
    /// Print the report, with the digest, as one JSON object
    #[arg(long)]
    json: bool,
    /// The next link of a chain: CERT GOLDEN REVISED and its own set-up
    #[arg(long, value_name = "LINK", num_args = 1.., allow_hyphen_values = true)]
    then: Vec<OsString>,
}

/// What follows `--then`.
#[derive(Parser)]
#[command(name = "eclor archive ... --then", no_binary_name = true)]
#[command(mut_arg("output", |output| output.required_unless_present("certificate")))]
struct Link {
    #[command(flatten)]
    arguments: Archive,
}

/// A link that has been checked, with the paths of its certificates.
type Checked = (Report, Vec<PathBuf>);

impl Archive {
    pub fn run(self) -> Result<Exit, Error> {
        let mut links = vec![self];
        while let Some(rest @ [_, ..]) = links.last().map(|link| &link.then[..]) {
            links.push(Link::try_parse_from(rest).unwrap_or_else(|error| error.exit()).arguments);
        }
        let [output] = &links.iter().filter_map(|link| link.output.clone()).collect::<Vec<_>>()[..] else {
            return Err(Error::at("", "an archive is one folder", "give -o once"));
        };
        require_absent(output)?;
        let checked = links.iter().map(Archive::check).collect::<Result<Vec<Checked>, _>>()?;

        let (control, parent) = (stopped_by_signals(), folder_of(output));
        let failed = |error: io::Error| unwritable(output, &error);
        // Until the rename, any failure removes the hidden folder.
        let mut partial = hidden(0o777).tempdir_in(parent).map_err(failed)?;
        let (root, mut reports) = (partial.path(), Vec::new());
        for ((link, (mut report, certificates)), number) in links.iter().zip(checked).zip(1..) {
            let folder = if links.len() == 1 { root.into() } else { root.join(format!("{number}")) };
            let inputs: Vec<&Path> = link.files.pair.paths().collect();
            report.archive =
                Some(archive::write(&folder, &report, &inputs, &certificates, &control).map_err(failed)?);
            reports.push(report);
        }
        if let Some(cause) = chain::first_gap(root, links.len(), &links[0].files.pair.set_up.limits.get()?)? {
            return Err(Error::at("", cause, "give the links in their order, and leave none out"));
        }
        let digest = match reports[..] {
            [Report { archive: Some(digest), .. }] => digest,
            _ => archive::write_chain(root, &reports, &control).map_err(failed)?,
        };
        require_absent(output)?;
        fs::rename(root, output).map_err(failed)?;
        partial.disable_cleanup(true);
        File::open(parent).and_then(|folder| folder.sync_all()).map_err(failed)?;

        if links.iter().any(|link| link.json) {
            return match reports.len() {
                1 => print_report(reports.remove(0), true),
                _ => print_chain(&Chain { links: reports, digest }, true),
            };
        }
        for (report, number) in reports.iter().zip(1..).filter(|(it, _)| it.verdict() != Verdict::Equivalent)
        {
            let which = if links.len() == 1 { String::new() } else { format!(" of link {number}") };
            eprintln!("warning: the archived verdict{which} is {}: {}", report.verdict(), report.summary());
        }
        print(|out| writeln!(out, "{digest}"))?;
        Ok(chain::verdict(&reports).into())
    }

    fn check(&self) -> Result<Checked, Error> {
        let is_stream =
            |path: &&Path| fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir());
        if let Some(stream) = self.files.pair.paths().chain([&*self.files.certificate]).find(is_stream) {
            return Err(Error::at(stream, "is a pipe or a device", "save it as a file first"));
        }
        let (circuits, mut certificates) = self.files.read()?;
        if certificates.paths.is_empty() {
            return Err(Error::at(&self.files.certificate, "holds no certificate", "check the path"));
        }
        certificates.in_folder = true;
        Ok((certificates.check(&circuits, |_| {})?, certificates.paths))
    }
}

fn require_absent(output: &Path) -> Result<(), Error> {
    match fs::symlink_metadata(output) {
        Ok(_) => Err(Error::at(output, "exists, and an archive replaces nothing", "name a new folder")),
        Err(_) => Ok(()),
    }
}
