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
use eclor_check::logic::Lit;
use eclor_check::verify::Verified;
use eclor_check::{Circuits, Error, Report};
use pipe::{Tee, pipe};
pub use share::share;
use tally::Both;
pub use tally::Tally;

use crate::proof::bytes::Encoder;
use crate::proof::sink::StepSink;

const OWN: &str = "eclor has a bug: its own certificate";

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

/// What a job leaves besides its certificate.
pub struct Certified {
    pub report: Report,
    /// The size of the boundary formula at each cut, from cut 0.
    pub boundaries: Vec<u64>,
    /// The bits of each word step.
    pub words: Vec<Vec<[Lit; 2]>>,
}

impl Job<'_> {
    /// Writes to `out` the certificate whose steps `search` gives.
    pub fn run(&self, out: impl Write, search: impl FnOnce(&mut dyn StepSink)) -> Result<Certified, Failure> {
        let mut report = Report::new(self.circuits);
        let mut tally = Tally::new(&self.circuits.pair.miter, self.window);
        let search = |encoder: &mut dyn StepSink| search(&mut Both(encoder, &mut tally));
        if self.check {
            report.add(&self.encode_and_check(out, search)?);
        } else {
            let fingerprint = self.encode(out, search)?;
            report.add_unchecked(&tally.verdicts, tally.stats.with(tally.steps), (self.shard, fingerprint));
            report.steps += tally.steps;
        }
        Ok(Certified { report, boundaries: tally.boundaries, words: tally.words })
    }

    fn encode_and_check(
        &self,
        out: impl Write,
        search: impl FnOnce(&mut dyn StepSink),
    ) -> Result<Verified, Failure> {
        // A proof that was worth finding is worth checking, whatever that costs.
        let mut circuits = self.circuits.clone();
        circuits.work = u64::MAX;
        let verified = if self.threads > 1 {
            let (copy, drain) = pipe();
            thread::scope(|scope| {
                let checker = scope.spawn(|| circuits.verify(OWN, drain, |_| {}));
                self.encode(Tee { out, copy }, search)?;
                Ok(checker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
            })?
        } else {
            let mut kept = Vec::new();
            self.encode(Tee { out, copy: |bytes: &[u8]| kept.extend_from_slice(bytes) }, search)?;
            circuits.verify(OWN, &kept[..], |_| {})
        };
        verified.map_err(Failure::Check)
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
