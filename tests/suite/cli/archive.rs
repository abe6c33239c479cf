//! `eclor archive` and `eclor-check archive`.

use std::path::Path;

use super::{ADDERS, NETLISTS};
use crate::programs::{Desk, corpus, corpus_pair};

/// Makes `SHA256SUMS` fit the files again, as a forger would.
const REHASH: &str =
    "rm SHA256SUMS && find * -type f | LC_ALL=C sort | xargs sha256sum > ../sums && mv ../sums SHA256SUMS";

/// Each of these, run in an archive, must get it rejected.
const CHANGES: [&str; 15] = [
    "echo >> golden/*",
    "echo >> revised/*",
    "echo >> library/*",
    "echo >> certificate/1.cert",
    "echo >> spec/format.md",
    "echo 'assuming     nothing' >> MANIFEST.txt",
    "rm library/*",
    "rm -r certificate",
    "rm spec/format.md",
    "rm MANIFEST.txt",
    "echo note > notes.txt",
    "echo note > spec/notes.txt",
    "cp golden/* golden/second",
    "mkdir -p map/inner",
    "mv spec ../outside && ln -s ../outside spec",
];

/// These must too, but they would not survive [`REHASH`].
const CHANGES_TO_SUMS: [&str; 7] = [
    "rm SHA256SUMS",
    "echo >> SHA256SUMS",
    "sort -r -o SHA256SUMS SHA256SUMS",
    "sha256sum ../proof.cert >> SHA256SUMS",
    "mv SHA256SUMS ../outside && ln -s ../outside SHA256SUMS",
    "mv spec/format.md ../outside && ln -s ../../outside spec/format.md",
    "mkfifo spec/pipe",
];

fn verifies_elsewhere_and_fails_after_any_change(desk: &Desk, files: &str) {
    let digest = desk.run(&format!("eclor archive proof.cert {files} -o made")).exits(0).stdout;
    desk.run(&format!("mkdir far && mv made far/moved && eclor-check archive far/moved --expect {digest}"))
        .exits(0);
    let summed = desk.run("cd far/moved && sha256sum --quiet -c SHA256SUMS && sha256sum SHA256SUMS").exits(0);
    assert_eq!(summed.stdout[..64], digest[..64]);

    let after = |change: &str| {
        let change = change.replace(">> ", "| tee -a ");
        desk.run(&format!("rm -rf copy outside && cp -r far/moved copy && cd copy && {change}")).exits(0);
        desk.run("eclor-check archive copy")
    };
    after(REHASH).exits(0);
    let rehashed = CHANGES.map(|change| format!("{change} && {REHASH}"));
    for change in CHANGES.into_iter().chain(CHANGES_TO_SUMS).chain(rehashed.iter().map(|change| &**change)) {
        let run = after(change);
        assert_eq!((run.code, &*run.stdout), (Some(4), ""), "{change}: {}", run.stderr);
    }
}

#[test]
fn an_archive_verifies_elsewhere_and_fails_after_any_change() {
    verifies_elsewhere_and_fails_after_any_change(&Desk::with("netlist"), NETLISTS);
}

#[test]
#[ignore = "needs the corpus"]
fn so_does_that_of_a_real_netlist() {
    let corpus = corpus();
    let (desk, files) = (Desk::new(), corpus_pair(&corpus, "netlists/iir"));
    desk.run(&format!("eclor prove {files} -o proof.cert")).exits(0);
    verifies_elsewhere_and_fails_after_any_change(&desk, &files);
}

#[test]
fn the_same_input_gives_the_same_digest_and_another_claim_gives_another() {
    let desk = Desk::with("netlist");
    let digest = desk.run(&format!("eclor archive proof.cert {NETLISTS} -o one")).exits(0).stdout;
    let flags = "--tie scan_enable=0 --map ../registers.map --lib ../cells.lib ./../cells.lib";
    let again = format!(
        "mkdir inner && cd inner && eclor archive ../proof.cert ../golden.v ../revised.v {flags} -o two/"
    );
    assert_eq!(desk.run(&again).exits(0).stdout, digest);

    let weaker = format!("{NETLISTS} --ignore q");
    desk.run(&format!("eclor prove {weaker} -o weak.cert && eclor archive weak.cert {weaker} -o weak"))
        .exits(0);
    assert!(desk.run("eclor-check archive weak").exits(0).stdout.contains("--ignore q leaves out"));
    desk.run(&format!("eclor-check archive weak --expect {digest}")).fails(4, "its digest is");
    desk.run("eclor-check archive weak --expect 12ab").exits(2);
}

#[test]
fn files_may_share_a_name_or_have_an_odd_one() {
    let desk = Desk::with("netlist");
    desk.write("more/cells.lib", "library (more) { cell (TAP) { } }");
    desk.write("a b\\é\n.v", desk.read("golden.v"));
    let files = format!("{} --lib more/cells.lib", NETLISTS.replace("golden.v", "a?b*.v"));
    desk.run(&format!("eclor prove {files} -o c && eclor archive c {files} -o kept")).exits(0);
    desk.run("eclor-check archive kept && cd kept && sha256sum -c SHA256SUMS").exits(0);
    assert_eq!((desk.list("kept/library").len(), desk.list("kept/golden")), (2, vec!["a b___.v".into()]));
}

#[test]
fn nothing_is_overwritten_and_a_failure_leaves_nothing() {
    let desk = Desk::with("equivalent");
    desk.run("mkdir empty && ln -s nowhere dangling").exits(0);
    let (before, archive) = (desk.list(""), format!("eclor archive proof.cert {ADDERS}"));
    for taken in ["empty", "dangling", "golden.blif"] {
        desk.run(&format!("{archive} -o {taken}")).fails(2, "replaces nothing");
    }
    desk.run(&format!("{archive} --match order -o new")).fails(4, "another set-up");
    desk.run(&format!("trap '' XFSZ; ulimit -f 4; {archive} -o new")).fails(2, "cannot be written");
    assert_eq!(desk.list(""), before);
}

#[test]
fn an_archive_holds_the_whole_spec() {
    let desk = Desk::with("equivalent");
    let spec = Path::new(env!("CARGO_MANIFEST_DIR")).join("spec");
    desk.run(&format!(
        "eclor archive proof.cert {ADDERS} -o kept && diff -r -x lean kept/spec '{}'",
        spec.display()
    ))
    .exits(0);
}

/// The commands of docs/signoff.md.
#[test]
#[ignore = "needs ssh-keygen"]
fn a_digest_can_be_signed() {
    let desk = Desk::with("equivalent");
    desk.run(&format!("eclor archive proof.cert {ADDERS} -o signoff > signoff.digest")).exits(0);
    desk.run("ssh-keygen -q -t ed25519 -N '' -f key && ssh-keygen -Y sign -f key -n eclor signoff.digest")
        .exits(0);
    desk.write("allowed_signers", format!("vendor {}", desk.text("key.pub")));
    let verify =
        "ssh-keygen -Y verify -f allowed_signers -I vendor -n eclor -s signoff.digest.sig < signoff.digest";
    desk.run(&format!("{verify} && eclor-check archive signoff --expect \"$(cat signoff.digest)\"")).exits(0);
    assert_ne!(desk.run(&format!("echo >> signoff.digest && {verify}")).code, Some(0));
}
