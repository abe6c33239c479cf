//! Hostile certificates: against the encoder, the second checker and brute force.

use std::sync::LazyLock;

use eclor_check::claim::Digest;
use eclor_check::format::{Decoder, FormatError, Header, Step};
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;
use eclor_check::{Circuits, SetUp, Source};

use crate::kernel::proofs::Subject;
use crate::kernel::reference::Reference;
use crate::kernel::{meaning, sloppy};
use crate::proof::bytes::encode;

pub static CIRCUITS: LazyLock<Circuits> = LazyLock::new(|| {
    let source = Source::new("gates.bench", include_str!("../seeds/bench/gates.bench"));
    Circuits::read(&source, &source, &SetUp::new()).unwrap()
});

/// What comes before the steps in a certificate with the least header.
pub static PREAMBLE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let bytes = encode(&Header::Interpolant { a: Digest::default(), b: Digest::default() }, []);
    bytes[..bytes.len() - 33].to_vec()
});

/// `data` is a certificate less its checksum. If it decodes, it is the one encoding of its steps.
pub fn decode(data: &[u8]) {
    let bytes = [data, &Digest::of(data).0].concat();
    let decoded = Decoder::open(&bytes[..]).and_then(|(header, mut decoder)| {
        let steps: Result<Vec<Step>, FormatError> =
            std::iter::from_fn(|| decoder.step().transpose()).collect();
        Ok((header, steps?, decoder.finish()?))
    });
    if let Ok((header, steps, fingerprint)) = decoded {
        assert_eq!(encode(&header, &steps), bytes);
        assert_eq!(fingerprint.sha256, Digest::of(&bytes));
    }
    let _ = CIRCUITS.check(&bytes[..]).map(|report| report.to_string());
}

/// Two bytes of `data` pick a problem, one negates a literal in it, and the rest are steps. The
/// kernel must stop where the spec does, and every step that it accepts must be true.
pub fn soundness(data: &[u8]) {
    let [low, high, change, body @ ..] = data else { return };
    let subject = changed(sloppy::problem(u16::from_le_bytes([*low, *high]).into()), usize::from(*change));
    let bytes = [&PREAMBLE[..], body].concat();
    let (_, mut decoder) = Decoder::open(&bytes[..]).unwrap();
    let steps: Vec<Step> = std::iter::from_fn(|| decoder.step().ok()?).collect();

    let (found, mut state) = (subject.check(&steps), Reference::new(&subject));
    for (position, step) in steps.iter().enumerate() {
        let rejected = matches!(found, Err((at, _)) if at == position);
        let Some(next) = state.after(step) else { return assert!(rejected, "{step:?} is against the spec") };
        assert!(!rejected, "{step:?} is valid: {found:?}");
        assert!(meaning::is_true(&state, step, &next), "{step:?} is false");
        state = next;
    }
    let summary = |proved: crate::kernel::proofs::Proved| (proved.verdicts, proved.satisfiable, proved.stats);
    assert_eq!(found.ok().map(summary), state.finish().map(summary));
}

/// The problem with its literal number `which`, from 1, negated, if it has so many.
fn changed(subject: Subject, which: usize) -> Subject {
    let mut count = 0;
    let mut change = |lit: Lit| {
        count += 1;
        lit ^ (count == which)
    };
    match subject {
        Subject::Circuits { miter, window } => {
            let mut other = Miter::new((0..miter.inputs()).map(|input| miter.is_free(input)).collect());
            for gate in (miter.first_gate() as u32..miter.variables() as u32).map(Var) {
                let [a, b] = miter.fanins(gate).unwrap().map(&mut change);
                other.add_gate(miter.side(gate), a, b);
            }
            miter.points().iter().for_each(|&[golden, revised]| other.add_point(golden, change(revised)));
            Subject::Circuits { miter: other, window }
        }
        Subject::Cnf(mut problem) => {
            problem.clauses.iter_mut().flatten().for_each(|lit| *lit = change(*lit));
            Subject::Cnf(problem)
        }
    }
}
