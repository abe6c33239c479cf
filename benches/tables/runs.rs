//! One timed run on one thread, from the text of the files to a certificate that has been checked.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use eclor::bytes::Encoder;
use eclor::control::Control;
use eclor::cuts::levels::{self, Algorithm, Parameters, whole_gates};
use eclor::pqe::{Effort, cnf};
use eclor::{Circuits, Elimination, SetUp, Source, Stats, Verdict};
use eclor_check::format::Header;

use crate::circuits::Circuit;

pub struct Run {
    pub seconds: f64,
    pub stats: Stats,
    pub effort: Effort,
}

/// Takes the first `taken` clauses out of a formula. There is no run if the time is not enough.
pub fn pqe(qdimacs: &str, taken: usize, reuse: bool, limit: Duration) -> Option<Run> {
    timed(limit, |control| {
        let elimination = Elimination::pqe(&Source::new("formula", qdimacs), [1..=taken]).unwrap();
        let mut encoder = Encoder::new(Vec::new(), &elimination.header);
        let effort = cnf::take_out(&elimination.problem, reuse, control, &mut encoder).ok()?.effort;
        Some((elimination.check(&encoder.finish().unwrap().0[..]).unwrap().stats, effort))
    })
}

/// Proves two circuits, whose verdict must be `expected` unless the time is not enough.
pub fn prove(
    pair: [&Circuit; 2],
    algorithm: Algorithm,
    reuse: bool,
    expected: Verdict,
    limit: Duration,
) -> Option<Run> {
    let [golden, revised] = pair.map(|circuit| Source::new("circuit.bench", circuit.bench()));
    timed(limit, |control| {
        let circuits = Circuits::read(&golden, &revised, &SetUp::new()).unwrap();
        let header = Header::Circuits {
            binding: circuits.pair.binding.clone(),
            window: algorithm.window(),
            shard: None,
        };
        let mut encoder = Encoder::new(Vec::new(), &header);
        let parameters = Parameters { algorithm, whole: &whole_gates(&circuits.pair), reuse };
        let effort = levels::prove(&circuits.pair.miter, &[true], parameters, control, &mut encoder);
        let report = circuits.check(&encoder.finish().unwrap().0[..]).unwrap();
        assert!(
            report.verdict() == expected || (report.verdict() == Verdict::Undecided && control.is_stopped())
        );
        (report.verdict() == expected).then_some((report.stats(), effort))
    })
}

fn timed(limit: Duration, work: impl FnOnce(&Control) -> Option<(Stats, Effort)>) -> Option<Run> {
    let (control, (_running, ended)) = (Control::default(), channel::<()>());
    let stop = control.clone();
    thread::spawn(move || (ended.recv_timeout(limit) == Err(RecvTimeoutError::Timeout)).then(|| stop.stop()));
    let start = Instant::now();
    work(&control).map(|(stats, effort)| Run { seconds: start.elapsed().as_secs_f64(), stats, effort })
}
