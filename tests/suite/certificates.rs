//! Whole certificates: written and read back, damaged, and offered for circuits that differ.

#[path = "../../checker/tests/suite/kernel/notation.rs"]
#[allow(dead_code)]
pub mod notation;
#[path = "../../checker/tests/suite/kernel/pervert.rs"]
mod pervert;

use eclor::bytes::encode;
use eclor::{Circuits, Error, Options, Report, SetUp, Source, Verdict};
use eclor_check::claim::Digest;
use eclor_check::format::{Decoder, Header, Step};
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;
use eclor_check::verify::{Rejection, verify_circuits};
use fastrand::Rng;
use pervert::pervert;

use crate::programs::Desk;

const PORTS: &str = "INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nINPUT(e)\nOUTPUT(s)\nOUTPUT(t)\nOUTPUT(u)\n";

/// A two-bit adder, enabled by `e` at its result.
const GOLDEN: &str =
    "x = XOR(a, c)\ns = AND(x, e)\ng = AND(a, c)\np = XOR(b, d)\ny = XOR(p, g)\nt = AND(y, e)
    h = AND(b, d)\nk = AND(p, g)\nz = OR(h, k)\nu = AND(z, e)\n";

/// The same, enabled at its operands.
const REVISED: &str = "ae = AND(a, e)\nbe = AND(b, e)\nce = AND(c, e)\nde = AND(d, e)\ns = XOR(ae, ce)
    g = AND(ae, ce)\np = XOR(be, g)\nt = XOR(p, de)\nh = AND(be, de)\no = OR(be, de)\nk = AND(o, g)\nu = OR(h, k)\n";

fn circuits(revised: &str) -> Circuits {
    let [golden, revised] =
        [GOLDEN, revised].map(|gates| Source::new("adder.bench", [PORTS, gates].concat()));
    Circuits::read(&golden, &revised, &SetUp::new()).unwrap()
}

/// The revised circuit with one gate changed, in each way that makes it differ from the golden one.
fn buggy() -> Vec<String> {
    let changes = [(" AND", " OR"), (" AND", " NAND"), (" OR", " AND"), (" XOR", " XNOR"), (" XOR", " OR")];
    let changed = changes.into_iter().flat_map(|(old, new)| {
        REVISED
            .match_indices(old)
            .map(move |(at, _)| [&REVISED[..at], new, &REVISED[at + old.len()..]].concat())
    });
    changed.filter(|text| truth(&circuits(text).pair.miter).contains(&Verdict::Different)).collect()
}

/// The verdict on each point, by all 32 input vectors.
fn truth(miter: &Miter) -> Vec<Verdict> {
    let mut words = vec![0_u32];
    let word = |words: &[u32], lit: Lit| words[lit.var().index()] ^ if lit.is_negated() { !0 } else { 0 };
    for var in (1..miter.variables() as u32).map(Var) {
        words.push(match miter.input_index(var) {
            Some(input) => (0..32).map(|vector| (vector >> input & 1) << vector).sum(),
            None => miter.fanins(var).unwrap().iter().fold(!0, |all, &lit| all & word(&words, lit)),
        });
    }
    let verdict = |&[a, b]: &[Lit; 2]| {
        [Verdict::Different, Verdict::Equivalent][usize::from(word(&words, a) == word(&words, b))]
    };
    miter.points().iter().map(verdict).collect()
}

#[track_caller]
fn assert_true(report: &Report, circuits: &Circuits) {
    for (point, truth) in report.points().zip(truth(&circuits.pair.miter)) {
        assert!([Verdict::Undecided, truth].contains(&point.verdict), "{point:?} is wrong");
    }
}

fn certificate(circuits: &Circuits) -> Vec<u8> {
    let proof = eclor::prove(circuits, &Options::new().threads(1)).unwrap();
    assert!(proof.report.points().map(|point| point.verdict).eq(truth(&circuits.pair.miter)));
    proof.certificate
}

fn header(circuits: &Circuits) -> Header {
    Header::Circuits { binding: circuits.pair.binding.clone(), window: 0, shard: None }
}

fn decode(bytes: &[u8]) -> (Header, Vec<Step>) {
    let (header, mut decoder) = Decoder::open(bytes).unwrap();
    let steps = std::iter::from_fn(|| decoder.step().unwrap()).collect();
    assert_eq!(decoder.finish().unwrap().sha256, Digest::of(bytes));
    (header, steps)
}

#[test]
fn every_kind_of_step_reads_back_as_written() {
    let mut steps = notation::steps(
        "cut revised | 5 4294967295 | 0 2147483648 | 7 | c2147483647 c0
         derive 4294967295 | -2147483647 0 | g715827882.1 g0.0 c9
         delete | c3 c2
         bound |
         satisfied 4294967295 c1 | 1 -2
         implied 0 c1 | | c0 g9.2
         repair 7 c1 | -1 | 3 4 | c2 c5 | g3.1
         join 8 c1 | 1 | 1:2 9:0
         retire 8
         pin 6 | 5 c5 g4.0
         close
         replay
         equivalent 4294967295 | | c5
         different | 0 18446744073709551615 | 1:63 0:0
         beta 3 | 1 0
         undecided | 9 2
         unsatisfiable c4
         satisfiable | 0 1",
    );
    let header = header(&circuits(REVISED));
    assert_eq!(decode(&encode(&header, &steps)), (header.clone(), steps.clone()));

    // Enough small variations to span several blocks of the encoder and of the decoder.
    steps.retain(|step| !format!("{step:?}").contains("4294967295"));
    steps.extend(decode(&certificate(&circuits(REVISED))).1);
    let rng = &mut Rng::with_seed(1);
    let varied: Vec<Step> = steps.iter().cycle().take(30_000).map(|step| pervert(rng, step)).collect();
    let bytes = encode(&header, &varied);
    assert!(bytes.len() > 1 << 17);
    assert!(decode(&bytes) == (header, varied));
}

#[test]
fn damaged_certificates_exit_with_4() {
    let (desk, good) = (Desk::new(), certificate(&circuits(REVISED)));
    desk.write("golden.bench", [PORTS, GOLDEN].concat());
    let check = |bytes: &[u8], revised: &str| {
        desk.write("proof.cert", bytes);
        desk.write("revised.bench", [PORTS, revised].concat());
        desk.run("eclor-check proof.cert golden.bench revised.bench")
    };
    check(&good, REVISED).exits(0);
    for length in [0, 7, 40, good.len() / 2, good.len() - 33, good.len() - 32, good.len() - 1] {
        check(&good[..length], REVISED).fails(4, "cut short");
    }
    check(&[&good[..], b"\n"].concat(), REVISED).fails(4, "bytes after its end");
    let bug = &buggy()[0];
    check(&good, bug).fails(4, "it was made for a revised file with SHA-256");
    check(&encode(&header(&circuits(bug)), &decode(&good).1), bug).fails(4, "breaks the rule");
}

#[test]
fn no_prefix_of_a_certificate_passes() {
    let circuits = circuits(REVISED);
    let good = certificate(&circuits);
    for length in 0..good.len() {
        assert!(matches!(circuits.check(&good[..length]), Err(Error::Rejected(_))), "{length}");
    }
}

#[test]
fn a_flipped_bit_never_gives_a_wrong_verdict() {
    let (mut accepted, mut rejected) = (0, 0);
    for circuits in [circuits(REVISED), circuits(&buggy()[0])] {
        let good = certificate(&circuits);
        let body = good.len() - 32;
        for bit in 0..8 * good.len() {
            let mut bytes = good.clone();
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert!(matches!(circuits.check(&bytes[..]), Err(Error::Rejected(_))), "bit {bit}");
            // A forger would correct the checksum. What then passes must still be true.
            let checksum = Digest::of(&bytes[..body]);
            bytes[body..].copy_from_slice(&checksum.0);
            match circuits.check(&bytes[..]) {
                Ok(report) => {
                    assert_true(&report, &circuits);
                    accepted += usize::from(bit / 8 < body);
                }
                Err(_) => rejected += 1,
            }
        }
    }
    assert!(accepted >= 32 && rejected > 10 * accepted, "{accepted} accepted, {rejected} rejected");
}

#[test]
fn hashes_corrected_for_a_buggy_circuit_do_not_help() {
    let (steps, bugs) = (decode(&certificate(&circuits(REVISED))).1, buggy());
    assert!(bugs.len() > 15);
    for circuits in bugs.iter().map(|bug| circuits(bug)) {
        let error = circuits.check(&encode(&header(&circuits), &steps)[..]).unwrap_err();
        assert!(error.to_string().contains("breaks the rule"), "{error}");
    }
}

/// The forger sees which step is refused, and changes that one until the checker lets it through.
#[test]
fn a_forger_who_mends_step_after_step_proves_nothing_false() {
    let honest = decode(&certificate(&circuits(REVISED))).1;
    let (rng, mut mended, mut proved) = (&mut Rng::with_seed(2), 0, 0);
    for circuits in buggy().iter().map(|bug| circuits(bug)) {
        let (pair, header) = (&circuits.pair, header(&circuits));
        let refused = |steps: &[Step]| match verify_circuits(
            &encode(&header, steps)[..],
            &pair.miter,
            &pair.binding,
            |_| {},
        ) {
            Err(Rejection::Step { step, .. }) => Some(step as usize - 1).filter(|&at| at < steps.len()),
            other => other.map(|_| None).unwrap(),
        };
        let mut steps = honest.clone();
        while let Some(at) = refused(&steps) {
            let original = steps[at].clone();
            let passes = (0..20).any(|_| {
                steps[at] = (0..rng.u8(1..=2)).fold(original.clone(), |step, _| pervert(rng, &step));
                refused(&steps[..=at]).is_none()
            });
            match original {
                _ if passes => mended += 1,
                // A tautology keeps the later numbers right.
                Step::Derive { number, .. }
                    if refused(&[&steps[..at], &[tautology(number)]].concat()).is_none() =>
                {
                    steps[at] = tautology(number);
                }
                _ => drop(steps.remove(at)),
            }
        }
        // What is left is valid step by step. End it before each cut in turn, and give up the open points.
        let ends = (0..=steps.len()).filter(|&at| matches!(steps.get(at), None | Some(Step::Cut(_))));
        for length in ends {
            let mut prefix = steps[..length].to_vec();
            for point in 0..pair.points.len() as u32 {
                prefix.push(Step::Undecided(vec![point]));
                prefix.truncate(refused(&prefix).unwrap_or(usize::MAX));
            }
            if let Ok(report) = circuits.check(&encode(&header, &prefix)[..]) {
                assert_true(&report, &circuits);
                assert_ne!(report.verdict(), Verdict::Equivalent);
                proved += 1;
            }
        }
    }
    assert!(mended >= 20 && proved >= 15, "{mended} steps mended, {proved} certificates accepted");
}

fn tautology(number: u32) -> Step {
    Step::Derive { number, clause: vec![Lit::TRUE], hints: Vec::new() }
}

/// No sound kernel proves both, so only unchecked verdicts can show which one a report prefers.
#[test]
fn a_difference_of_either_kind_overrides_in_any_order() {
    use eclor_check::kernel::Verdict::{DifferentByBeta, Equivalent};
    let source = eclor::Source::new("a.bench", "INPUT(a)\nOUTPUT(z)\nz = NOT(a)\n");
    let circuits = eclor::Circuits::read(&source, &source, &eclor::SetUp::new()).unwrap();
    let file = eclor::prove(&circuits, &eclor::Options::new()).unwrap().report.certificates()[0];
    for verdicts in [[Equivalent, DifferentByBeta { cut: 1 }], [DifferentByBeta { cut: 1 }, Equivalent]] {
        let mut report = eclor::Report::new(&circuits);
        verdicts.into_iter().for_each(|verdict| report.add_unchecked(&[verdict], Default::default(), file));
        assert_eq!(report.verdict(), eclor::Verdict::Different);
    }
}
