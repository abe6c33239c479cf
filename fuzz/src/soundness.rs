//! Hostile steps for small problems: whatever the kernel accepts must be true, by brute force.

use std::sync::{Arc, LazyLock, OnceLock};

use eclor_check::claim::Binding;
use eclor_check::format::{Decoder, Header, Step};
use eclor_check::kernel::{CircuitKernel, Verdict};
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;
use eclor_check::read::Pair;
use fastrand::Rng;

use crate::kernel::arithmetic::Sample;
use crate::kernel::proofs::Subject;
use crate::kernel::reference::Reference;
use crate::kernel::sequential::model::{random::Case, search::Search};
use crate::kernel::sequential::offer::Offer;
use crate::kernel::{meaning, sloppy};
use crate::proof::bytes::Encoder;
use crate::proof::sink::StepSink;

/// The bytes of these steps in format 2, after those of a header and before the end mark.
pub fn parts(steps: &[Step]) -> [Vec<u8>; 2] {
    let [preamble, whole] = [&[], steps].map(|steps| {
        let header = Header::Circuits { binding: Binding::default(), window: 0, shard: None };
        let mut encoder = Encoder::new(Vec::new(), &header);
        encoder.needs_format_2();
        steps.iter().for_each(|step| encoder.step(step));
        let bytes = encoder.finish().unwrap().0;
        bytes[..bytes.len() - 33].to_vec()
    });
    let body = whole[preamble.len()..].to_vec();
    [preamble, body]
}

/// The first byte of `data` picks a family of rules, the next two a problem, and one more may change
/// that. The rest are steps.
pub fn offer(data: &[u8]) {
    static PREAMBLE: LazyLock<Vec<u8>> = LazyLock::new(|| parts(&[])[0].clone());
    let [family, low, high, change, body @ ..] = data else { return };
    let (seed, bytes) = (u16::from_le_bytes([*low, *high]).into(), [&PREAMBLE[..], body].concat());
    let (_, mut decoder) = Decoder::open(&bytes[..]).unwrap();
    let mut steps: Vec<Step> = std::iter::from_fn(|| decoder.step().ok()?).collect();
    match family % 3 {
        0 => {
            steps.retain(|step| {
                !matches!(step, Step::Define(_) | Step::Word(_) | Step::Simulate(_) | Step::Induct(..))
            });
            calculus(changed(sloppy::problem(seed), usize::from(*change)), &steps);
        }
        1 => arithmetic(Sample::new(&mut Rng::with_seed(seed)), &steps),
        _ => sequential(*low, steps),
    }
}

/// The kernel must stop where the spec does, and every step that it accepts must be true.
fn calculus(subject: Subject, steps: &[Step]) {
    let (found, mut state) = (subject.check(steps), Reference::new(&subject));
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

/// Every clause that is derived, and every word, must be true on all input vectors.
fn arithmetic(mut sample: Sample, steps: &[Step]) {
    sample.tables.truncate(sample.miter.variables());
    let mut kernel = CircuitKernel::new(&sample.miter, 0);
    for step in steps.iter().take_while(|step| kernel.apply(step).is_ok()) {
        let table = |lit: &Lit| sample.table(*lit);
        match step {
            Step::Define([a, b]) => sample.tables.push(table(a) & table(b)),
            Step::Derive { clause, .. } => {
                assert_eq!(clause.iter().fold(0, |any, lit| any | table(lit)), 0xff)
            }
            Step::Word(word) => assert!(word.bits.iter().all(|[a, b]| table(a) == table(b)), "{word:?}"),
            _ => {}
        }
    }
}

/// A solver proves each goal that can be proved, and the verdicts must agree with a search of all states.
fn sequential(seed: u8, steps: Vec<Step>) {
    /// A pair, whether each set of its two points is equivalent, and whether each point is different.
    type Truth = (Arc<Pair>, [bool; 4], [bool; 2]);
    static TRUTHS: [OnceLock<Truth>; 256] = [const { OnceLock::new() }; 256];
    let (pair, equivalent, different) = TRUTHS[usize::from(seed)].get_or_init(|| {
        let case = Case::new(seed.into());
        let mut search = Search::new(&case);
        let equivalent = [0, 1, 2, 3].map(|points| points == 0 || search.equivalent(points));
        (case.read().unwrap().pair, equivalent, [1, 2].map(|point| search.different(point)))
    });
    let mut offer = Offer::default();
    for step in steps {
        match step {
            Step::Simulate(runs) => offer.runs.push(Arc::unwrap_or_clone(runs)),
            // The solver is too slow for more.
            Step::Induct(invariant, _) if invariant.gates.len() <= 32 && invariant.split.len() <= 2 => {
                offer.invariant = Some(*invariant);
            }
            _ => {}
        }
    }
    let mut proved = 0;
    for (point, verdict) in offer.check(pair).unwrap_or_default().iter().enumerate() {
        proved |= usize::from(*verdict == Verdict::Equivalent) << point;
        assert!(different[point] || !matches!(verdict, Verdict::DifferentOnRun { .. }), "{offer:?}");
    }
    assert!(equivalent[proved], "{offer:?}");
}
