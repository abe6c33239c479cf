//! Snapshots of reports, errors and certificate dumps. They rest on the fixed files of certs/, and
//! so not on what the search finds today.

use insta::assert_snapshot;

use super::{ADDERS, NETLISTS};
use crate::programs::Desk;

/// The lines, with all that each of them prints and its exit code.
fn transcript(desk: &Desk, lines: &[String]) -> String {
    let entry = |line: &String| {
        let run = desk.run(line);
        format!("$ {line}\n{}{}[exit {}]\n\n", run.stdout, run.stderr, run.code.unwrap())
    };
    lines.iter().map(entry).collect()
}

#[test]
fn reports() {
    let examples = [
        ("equivalent", ADDERS),
        ("different", ADDERS),
        ("undecided", "golden.bench revised.blif"),
        ("netlist", NETLISTS),
    ];
    for (example, files) in examples {
        let (desk, line) = (Desk::with(example), format!("eclor-check proof.cert {files}"));
        assert_snapshot!(example, transcript(&desk, &[format!("{line} --json"), line]));
    }
}

#[test]
fn errors() {
    let desk = Desk::with("equivalent");
    let proof = desk.read("proof.cert");
    desk.write("short.cert", &proof[..proof.len() - 1]);
    desk.write("long.cert", [&proof[..], &[0]].concat());
    desk.write("future.cert", [&proof[..8], &[3], &proof[9..]].concat());
    desk.write("edited.bench", desk.text("revised.bench").replace("OR(a0", "AND(a0"));
    desk.write("broken.bench", desk.text("revised.bench").replace("NAND(n0", "NAMD(n0"));
    let lines = [
        format!("short.cert {ADDERS}"),
        format!("long.cert {ADDERS}"),
        format!("future.cert {ADDERS}"),
        format!("golden.blif {ADDERS}"),
        format!("absent.cert {ADDERS}"),
        format!("proof.cert {ADDERS} --tie a0=0"),
        "proof.cert revised.bench golden.blif".into(),
        "proof.cert golden.blif edited.bench --json".into(),
        "proof.cert golden.blif broken.bench --json".into(),
    ];
    assert_snapshot!(transcript(&desk, &lines.map(|line| format!("eclor-check {line}"))));
}

#[test]
fn a_certificate_with_its_hash_corrected_for_a_faulty_circuit_is_rejected_at_a_step() {
    use eclor_check::claim::Digest;

    let desk = Desk::with("equivalent");
    desk.write("edited.bench", desk.text("revised.bench").replace("carry = AND", "carry = NAND"));
    let [old, new] = ["revised.bench", "edited.bench"].map(|name| Digest::of(&desk.read(name)).0);
    let mut proof = desk.read("proof.cert");
    let at = proof.windows(32).position(|bytes| bytes == old).unwrap();
    proof[at..at + 32].copy_from_slice(&new);
    proof.truncate(proof.len() - 32);
    proof.extend(Digest::of(&proof).0);
    desk.write("forged.cert", proof);
    desk.run("eclor-check forged.cert golden.blif edited.bench").fails(4, "breaks the rule");
}

#[test]
fn dumps() {
    let show = |flags: &str| format!("eclor show proof.cert {ADDERS} {flags}");
    let lines = ["", "--cut 0", "--cut 1", "--cut 1 --dot", "--cut 99"].map(show);
    assert_snapshot!("show", transcript(&Desk::with("equivalent"), &lines));
}

/// The trees of D-sequents, which a cut that closes by replay does not have.
#[test]
fn a_dump_of_the_papers_own_algorithm() {
    let show = |flags: &str| format!("eclor show window.cert golden.bench revised.bench {flags}");
    assert_snapshot!("levels", transcript(&Desk::with("multiplier"), &["", "--cut 6"].map(show)));
}

#[test]
#[ignore = "needs dot"]
fn graphviz_draws_the_trees() {
    let line = "eclor show levels.cert golden.bench revised.bench --cut 9 --dot | dot -Tsvg";
    let drawn = Desk::with("multiplier").run(line).exits(0);
    assert!(drawn.stdout.contains("join at") && drawn.stderr.is_empty());
}
