//! Proving from Rust: the options, and which search they call for.

use std::io::Write;
use std::num::NonZero;
use std::thread;
use std::time::Duration;

use eclor_check::format::Shard;
use eclor_check::{Circuits, Error, Report};

use crate::control::Control;
use crate::engines::induction::{self, Claim};
use crate::engines::levels::{Algorithm, Parameters, whole_gates};
use crate::engines::schedule;
use crate::proof::certify::{Certified, Deadline, Failure, Job, share};

/// How to search. None of it changes the claim.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) timeout: Option<Duration>,
    pub(crate) threads: Option<NonZero<usize>>,
    pub(crate) shard: Option<Shard>,
    pub(crate) unchecked: bool,
    /// With none, the cuts are adaptive.
    pub(crate) levels: Option<Algorithm>,
}

impl Options {
    /// All cores, and no time limit.
    pub fn new() -> Options {
        Options::default()
    }

    /// Gives up the points that are still open after this long. The others are still certified.
    pub fn timeout(mut self, limit: Duration) -> Options {
        self.timeout = Some(limit);
        self
    }

    /// Works on at most this many threads; 0 means all cores. The certificate is the same.
    pub fn threads(mut self, threads: usize) -> Options {
        self.threads = NonZero::new(threads);
        self
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from)
    }
}

/// A certificate, and what the checker found that it proves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    /// The bytes that `eclor-check` and [`Circuits::check`] take.
    pub certificate: Vec<u8>,
    /// The verdict on each compare point, and the claim.
    pub report: Report,
}

/// Decides each compare point of two circuits, writes a certificate, and checks it.
///
/// ```
/// use eclor::{Circuits, Options, SetUp, Source, Verdict};
///
/// let and = Source::new("and.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = AND(a, b)\n");
/// let or = Source::new("or.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = OR(a, b)\n");
/// let circuits = Circuits::read(&and, &or, &SetUp::new().tie("b", true))?;
///
/// let report = eclor::prove(&circuits, &Options::new().threads(1))?.report;
/// assert_eq!(report.verdict(), Verdict::Different);
/// assert_eq!(report.assumptions(), ["input b is tied to 1"]);
/// assert_eq!(report.points().next().unwrap().counterexample, Some(vec![("a", false)]));
/// # Ok::<(), eclor::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Rejected`] if the checker refuses the certificate, which is a bug in eclor.
pub fn prove(circuits: &Circuits, options: &Options) -> Result<Proof, Error> {
    let (control, mut certificate) = (Control::default(), Vec::new());
    let _deadline = options.timeout.map(|limit| Deadline::start(limit, &control));
    match prove_into(circuits, options, &control, &mut certificate) {
        Ok(Certified { report, .. }) => Ok(Proof { certificate, report }),
        Err(Failure::Check(error)) => Err(error),
        Err(Failure::Write(_)) => unreachable!("memory takes every write"),
    }
}

/// As [`prove`], with the certificate written to `out` and the time limit left to the caller.
pub(crate) fn prove_into(
    circuits: &Circuits,
    options: &Options,
    control: &Control,
    out: impl Write,
) -> Result<Certified, Failure> {
    let (miter, shard, threads) = (&circuits.pair.miter, options.shard, options.thread_count());
    let wanted = shard.map_or_else(|| vec![true; miter.points().len()], |shard| share(miter, shard));
    let window = options.levels.map_or(0, Algorithm::window);
    let job = Job { circuits, window, shard, threads, check: !options.unchecked };
    if let Some(machine) = &circuits.pair.machine {
        return job.run(out, |sink| {
            induction::prove(Claim { miter, machine, inputs: &circuits.pair.inputs, threads, control }, sink)
        });
    }
    job.run(out, |sink| match options.levels {
        None => schedule::prove(miter, &wanted, threads, control, sink),
        Some(algorithm) => {
            let parameters = Parameters { algorithm, whole: &whole_gates(&circuits.pair), reuse: true };
            schedule::prove_by_levels(miter, &wanted, parameters, control, sink);
        }
    })
}
