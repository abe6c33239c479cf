//! From two circuits to a certificate and its report: runs a search, encodes its steps, and has the
//! checker replay the very bytes.

mod deadline;
mod pipe;
mod share;
mod tally;

use std::io::{self, Write};
use std::{panic, thread};

pub use deadline::Deadline;
use eclor_check::format::{Fingerprint, Header, Shard};
use eclor_check::{Circuits, Error, Report};
use pipe::{Tee, pipe};
pub use share::share;
use tally::Both;
pub use tally::Tally;

use crate::bytes::Encoder;
use crate::steps::StepSink;

/// How a certificate is made, whatever search gives its steps.
pub struct Job<'a> {
    pub circuits: &'a Circuits,
    /// As in the header.
    pub window: u32,
    pub shard: Option<Shard>,
    /// With two or more, the checker runs while the certificate is written; with one, afterwards.
    pub threads: usize,
    pub check: bool,
}

/// Why a job has no report.
#[derive(Debug)]
pub enum Failure {
    Write(io::Error),
    /// The checker refused the certificate, which is a bug.
    Check(Error),
}

impl Job<'_> {
    /// Writes to `out` the certificate whose steps `search` gives.
    pub fn run(&self, out: impl Write, search: impl FnOnce(&mut dyn StepSink)) -> Result<Report, Failure> {
        let mut report = Report::new(self.circuits);
        if !self.check {
            let mut tally = Tally::new(&self.circuits.pair.miter, self.window);
            let fingerprint = self.encode(out, |encoder| search(&mut Both(encoder, &mut tally)))?;
            report.add_unchecked(&tally.verdicts, tally.stats, (self.shard, fingerprint));
            return Ok(report);
        }
        let verified = if self.threads > 1 {
            let (copy, drain) = pipe();
            thread::scope(|scope| {
                let checker = scope.spawn(|| self.circuits.verify(OWN, drain, |_| {}));
                self.encode(Tee { out, copy }, search)?;
                Ok(checker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
            })?
        } else {
            let mut kept = Vec::new();
            self.encode(Tee { out, copy: |bytes: &[u8]| kept.extend_from_slice(bytes) }, search)?;
            self.circuits.verify(OWN, &kept[..], |_| {})
        };
        report.add(&verified.map_err(Failure::Check)?);
        Ok(report)
    }

    fn encode(
        &self,
        out: impl Write,
        search: impl FnOnce(&mut dyn StepSink),
    ) -> Result<Fingerprint, Failure> {
        let binding = self.circuits.pair.binding.clone();
        let mut encoder =
            Encoder::new(out, &Header::Circuits { binding, window: self.window, shard: self.shard });
        search(&mut encoder);
        Ok(encoder.finish().map_err(Failure::Write)?.1)
    }
}

const OWN: &str = "eclor has a bug: its own certificate";
