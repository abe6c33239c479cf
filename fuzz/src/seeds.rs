//! Writes valid proofs into corpus/, as the seeds of the targets `certificate` and `soundness`.

use std::{fs, io};

use eclor_check::claim::{Binding, Digest, Settings};
use eclor_check::format::{Header, Purpose, Shard, Step};
use eclor_check::kernel::obligations::Obligations;
use eclor_check::read::Pair;
use eclor_fuzz::certificates::CIRCUITS;
use eclor_fuzz::kernel::arithmetic::Sample;
use eclor_fuzz::kernel::sequential::model::random::Case;
use eclor_fuzz::kernel::sequential::{offer::random_runs, properties::strongest, solver};
use eclor_fuzz::kernel::{sloppy, trial::Scores};
use eclor_fuzz::proof::bytes::encode;
use eclor_fuzz::soundness::parts;
use fastrand::Rng;

fn arithmetic(seed: u64) -> Vec<Step> {
    let rng = &mut Rng::with_seed(seed);
    let sample = Sample::new(rng);
    sample.defined.iter().copied().map(Step::Define).chain([Step::Word(sample.word(rng))]).collect()
}

/// Runs, an invariant that the kernel accepts and the proof of its goals; or else a run that may differ.
fn sequential(seed: u64, pair: &Pair) -> Vec<Step> {
    let (rng, machine) = (&mut Rng::with_seed(seed), pair.machine.as_ref().unwrap());
    if seed % 5 == 4 {
        let runs = random_runs(rng, pair, Purpose::Different(vec![(0, 0)]), machine.compared + 2);
        return vec![Step::Simulate(runs.into())];
    }
    let mut offer = strongest(rng, pair, &mut |_| {}).0;
    let invariant = offer.invariant.unwrap();
    // Few lanes keep a seed short, so that most changes fall on the invariant.
    offer.runs.iter_mut().flat_map(|runs| &mut runs.steps).flatten().for_each(|word| *word &= 0x7f);
    let mut obligations = Obligations::new(&pair.miter, machine, &invariant).unwrap();
    let all = |case: usize| (0..=obligations.hypotheses[case].len() as u32).collect();
    let premises: Vec<_> = obligations.goals.iter().map(|goal| all(goal.case)).collect();
    let proof = solver::prove(&obligations.miter(&premises).unwrap()).0;
    let runs = offer.runs.into_iter().map(|runs| Step::Simulate(runs.into()));
    runs.chain([Step::Induct(Box::new(invariant), premises)]).chain(proof).collect()
}

fn main() -> io::Result<()> {
    let write = |target: &str, bytes: &[u8]| {
        let folder = format!("{}/corpus/{target}", env!("CARGO_MANIFEST_DIR"));
        fs::create_dir_all(&folder).and_then(|()| fs::write(format!("{folder}/{}", Digest::of(bytes)), bytes))
    };
    let certificate = |header: &Header, steps: &[Step]| {
        let bytes = encode(header, steps);
        write("certificate", &bytes[..bytes.len() - 32])
    };
    let soundness = |family: u8, seed: u64, steps: &[Step]| {
        write("soundness", &[&[family, seed as u8, (seed >> 8) as u8, 0][..], &parts(steps)[1]].concat())
    };
    let sum = Digest::default();
    let settings =
        Settings { top: Some("top".into()), ties: vec![("a".into(), true)], ..Settings::default() };
    let binding = Binding { libraries: vec![sum], map: Some(sum), settings, ..Binding::default() };
    let header = |pair: &Pair| Header::Circuits { binding: pair.binding.clone(), window: 0, shard: None };
    let headers = [
        Header::Interpolant { a: sum, b: sum },
        Header::Pqe { formula: sum, taken: vec![(1, 2)] },
        Header::Circuits { binding, window: 2, shard: Some(Shard { index: 1, count: 2 }) },
        header(&CIRCUITS[0].pair),
    ];
    for seed in 0..256 {
        let (_, steps) = sloppy::attempt(seed, &mut Scores::new());
        soundness(0, seed, &steps)?;
        certificate(&headers[seed as usize / 2 % headers.len()], &steps)?;
        soundness(1, seed, &arithmetic(seed))?;
        certificate(&headers[3], &arithmetic(seed)[3..])?;
        let mut steps = sequential(seed, &Case::new(seed).read().unwrap().pair);
        steps.retain(|step| matches!(step, Step::Simulate(_) | Step::Induct(..)));
        soundness(2, seed, &steps)?;
    }
    for (circuits, seed) in CIRCUITS[1..].iter().cycle().zip(0..20) {
        certificate(&header(&circuits.pair), &sequential(seed, &circuits.pair))?;
    }
    certificate(&headers[3], &solver::prove(&CIRCUITS[0].pair.miter).0)
}
