//! Offers one certificate to both checkers, and demands the same answer.

use std::fs;
use std::path::Path;
use std::process::Command;

use eclor::bytes::encode;
use eclor_check::claim::Binding;
use eclor_check::format::{Header, Step};
use eclor_check::kernel::Verdict;
use eclor_check::machine::Machine;
use eclor_check::miter::Miter;
use eclor_check::verify::{Rejection, verify_claim};

/// The exit code of `eclor-verified`, and all that it prints.
pub fn run(miter: &[u8], certificates: &[Vec<u8>]) -> (i32, String) {
    let folder = tempfile::tempdir().unwrap();
    let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("spec/lean/.lake/build/bin/eclor-verified");
    let mut command = Command::new(program);
    for (number, bytes) in [miter].into_iter().chain(certificates.iter().map(Vec::as_slice)).enumerate() {
        let path = folder.path().join(number.to_string());
        fs::write(&path, bytes).unwrap();
        command.arg(path);
    }
    let output = command.output().expect("spec/lean/build.sh has built eclor-verified");
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

/// Both must give each point the same verdict, or reject the same step. Tells whether they accept.
pub fn agree(claim: (&Miter, Option<&Machine>), binding: &Binding, certificate: &[u8]) -> bool {
    let mut text = Vec::new();
    crate::miter::write(&mut text, claim, binding, 0).unwrap();
    let (code, output) = run(&text, &[certificate.to_vec()]);
    let (mut accepted, mut not_covered) = (0, None);
    let see = |step: &Step| {
        accepted += 1;
        if matches!(step, Step::Induct(invariant, _) if !invariant.starts.is_empty()) {
            not_covered = claim.1.is_some_and(|machine| machine.ignore_unknown).then_some(accepted);
        }
    };
    let expected = verify_claim(certificate, claim, binding, u64::MAX, see);
    let verified = match (expected, not_covered) {
        (Ok(verified), None) => verified,
        (expected, _) => {
            assert_eq!(code, 4, "{output} but {expected:?}");
            let step = if let Err(Rejection::Step { step, .. }) = expected { Some(step) } else { None };
            if let Some(step) = not_covered.or(step) {
                // The checksum is read first there, and last here.
                let causes = [&format!("step {step} "), "at its end", "checksum"];
                assert!(causes.iter().any(|cause| output.contains(cause)), "{output} but {expected:?}");
            }
            return false;
        }
    };
    let others =
        verified.outcome.verdicts().iter().enumerate().filter_map(|(point, verdict)| match verdict {
            Verdict::Equivalent => None,
            Verdict::Undecided => Some(format!("point {point}: undecided")),
            _ => Some(format!("point {point}: different")),
        });
    assert_ne!(code, 4, "{output}");
    assert_eq!(output.lines().skip(1).collect::<Vec<_>>(), others.collect::<Vec<_>>());
    true
}

pub fn observe(claim: (&Miter, Option<&Machine>), window: u32, steps: &[Step]) {
    let header = Header::Circuits { binding: Binding::default(), window, shard: None };
    agree(claim, &Binding::default(), &encode(&header, steps));
}
