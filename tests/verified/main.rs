//! `eclor-verified` against `eclor-check`: on certs/, and on every proof that the kernel's own tests offer,
//! honest or forged. spec/lean/README.md says how to run this.

#[path = "../../checker/examples/miter.rs"]
#[allow(dead_code)]
mod miter;

#[path = "../../checker/tests/suite/kernel"]
#[allow(dead_code)]
mod kernel {
    mod arithmetic;
    mod faults;
    mod forgeries;
    mod meaning;
    mod notation;
    #[path = "../../../../tests/verified/observer.rs"]
    pub mod observer;
    mod pervert;
    mod proofs;
    mod reference;
    mod sequential;
    pub mod sloppy;
    pub mod trial;
}

use std::fs;
use std::path::Path;

use clap::Parser;
use eclor_check::claim::Digest;
use eclor_check::cli::CertificateArgs;
use eclor_check::read::Pair;
use kernel::observer::{agree, run};

#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    files: CertificateArgs,
}

/// Each example about circuits, with its exit code and its certificates.
fn examples() -> Vec<(std::sync::Arc<Pair>, i32, Vec<Vec<u8>>)> {
    let certs = Path::new(env!("CARGO_MANIFEST_DIR")).join("certs");
    let table = fs::read_to_string(certs.join("examples.tsv")).unwrap();
    let rows = table.lines().skip(1).map(|line| line.split('\t').collect::<Vec<_>>());
    // The archive holds a copy of netlist/.
    let rows =
        rows.filter(|row| !["archive", "pqe", "interpolant"].contains(&row[3].split(' ').nth(1).unwrap()));
    let example = |row: Vec<&str>| {
        let folder = certs.join(row[0]).parent().unwrap().to_owned();
        let words = row[3]
            .split(' ')
            .map(|word| Some(folder.join(word)).filter(|path| path.exists()).unwrap_or(word.into()));
        let (circuits, certificates) = Arguments::parse_from(words).files.read().unwrap();
        let certificates = certificates.paths.iter().map(|path| fs::read(path).unwrap());
        (circuits.pair, row[1].parse().unwrap(), certificates.collect())
    };
    rows.map(example).collect()
}

fn text(pair: &Pair) -> Vec<u8> {
    let mut text = Vec::new();
    miter::write(&mut text, (&pair.miter, pair.machine.as_ref()), &pair.binding, pair.unmatched.len())
        .unwrap();
    text
}

#[test]
fn the_examples_get_the_same_verdicts() {
    let examples = examples();
    assert!(examples.len() >= 12);
    for (pair, code, certificates) in examples {
        assert_eq!(run(&text(&pair), &certificates).0, code);
        for certificate in &certificates {
            assert!(agree((&pair.miter, pair.machine.as_ref()), &pair.binding, certificate));
        }
    }
}

#[test]
fn damaged_examples_get_the_same_verdicts() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut accepted = [0; 2];
    for (pair, _, certificates) in examples() {
        for round in 0..40 {
            let mut bytes = certificates[0].clone();
            let (body, place) = (bytes.len() - 32, rng.usize(..bytes.len()));
            bytes[place] ^= 1 << rng.u8(..8);
            match round % 8 {
                0 => {}
                1 => bytes.truncate(place),
                _ => {
                    let checksum = Digest::of(&bytes[..body]);
                    bytes[body..].copy_from_slice(&checksum.0);
                }
            }
            accepted[usize::from(agree((&pair.miter, pair.machine.as_ref()), &pair.binding, &bytes))] += 1;
        }
    }
    assert!(accepted[0] > 100 && accepted[1] > 0, "{accepted:?}");
}

#[test]
fn a_sloppy_provers_steps_fare_alike() {
    let problems = std::env::var("ECLOR_KERNEL_PROBLEMS").map_or(25, |count| count.parse().unwrap());
    let mut scores = kernel::trial::Scores::new();
    (0..problems).for_each(|seed| drop(kernel::sloppy::attempt(seed, &mut scores)));
    assert!(scores["repair"].accepted > 0 && scores["pin"].rejected > 0);
}

#[test]
fn a_bad_miter_is_refused() {
    let (pair, _, certificates) = examples().swap_remove(0);
    let text = String::from_utf8(text(&pair)).unwrap();
    let reads_itself = format!("gates {0} {0}", 2 * pair.miter.first_gate());
    for (bad, cause) in [
        (String::new(), "no line `miter`"),
        (text[..text.len() / 2].into(), "cut short"),
        (text.replace("gates", "gates x"), "bad number"),
        (text.replace("gates", "gates 2"), "not whole"),
        (text.replace("gates", &reads_itself), "not well formed"),
        (text.repeat(2), "bytes after its end"),
    ] {
        let (code, output) = run(bad.as_bytes(), &certificates);
        assert!(code == 2 && output.contains(cause), "{cause}: {output}");
    }
}
