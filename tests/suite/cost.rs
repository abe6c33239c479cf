//! Valid certificates that ask for work out of proportion to their size: each is refused at the limit on
//! work, and accepted without it.

use eclor::bytes::encode;
use eclor_check::claim::{Binding, Digest};
use eclor_check::format::{Header, Invariant, Purpose, Runs, Step, View};
use eclor_check::kernel::{Fault, Problem};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::{Miter, Side};
use eclor_check::verify::{Rejection, verify_claim, verify_problem};

use crate::certificates::notation::{lits, steps};

/// A low limit keeps the certificates small.
const LIMIT: u64 = 2;

fn is_refused<T>(verified: Result<T, Rejection>) -> bool {
    match verified {
        Ok(_) => false,
        Err(Rejection::Step { fault: Fault::PastWorkLimit, .. }) => true,
        Err(other) => panic!("{other}"),
    }
}

/// `make(1)` must fit the limit, and `make(many)` must be valid and not fit it.
#[track_caller]
fn is_bounded(claim: (&Miter, Option<&Machine>), many: usize, make: impl Fn(usize) -> Vec<Step>) {
    let header = Header::Circuits { binding: Binding::default(), window: 0, shard: None };
    let refuses = |count, limit| {
        is_refused(verify_claim(
            &encode(&header, &make(count))[..],
            claim,
            &Binding::default(),
            limit,
            |_| {},
        ))
    };
    assert_eq!([refuses(1, LIMIT), refuses(many, LIMIT), refuses(many, u64::MAX)], [false, true, false]);
}

/// The steps must fit a certificate whose bytes pay for exactly `units`, and not one that is a byte shorter.
#[track_caller]
fn costs(claim: (&Miter, Option<&Machine>), steps: &[Step], units: usize) {
    let padded = |length| {
        let mut binding = Binding::default();
        binding.settings.top = Some("t".repeat(length));
        (encode(&Header::Circuits { binding: binding.clone(), window: 0, shard: None }, steps), binding)
    };
    let before_the_end_mark = padded(0).0.len() - 33;
    let padding = units - before_the_end_mark - 16 * (claim.0.variables() + claim.0.points().len()) - 65_536;
    let refused = [padding, padding - 1].map(padded).map(|(bytes, binding)| {
        let verified = verify_claim(&bytes[..], claim, &binding, 1, |_| {});
        matches!(verified, Err(Rejection::Step { fault: Fault::PastWorkLimit, .. }))
    });
    assert_eq!(refused, [false, true]);
}

fn each(numbers: impl Iterator<Item = usize>, text: impl Fn(usize) -> String) -> String {
    numbers.map(text).collect()
}

/// The variables from `first` to `last`.
fn span(first: usize, last: usize) -> String {
    each(first..=last, |var| format!("{var} "))
}

/// Steps about 2,000 inputs, in an open cut whose formula has the long clause c4000, which c0 subsumes.
#[track_caller]
fn is_bounded_when_wide(many: usize, text: impl Fn(usize) -> String) {
    let long = format!("derive 4000 | -1 2001 {} | c0 \n cut golden | | | | \n bound | c4000", span(2, 1000));
    is_bounded((&Miter::new(vec![false; 2000]), None), many, |count| {
        steps(&format!("{long} \n {} \n close", text(count)))
    });
}

/// One input, 4,000 gates, and 200 points that differ.
fn deep() -> Miter {
    let mut miter = Miter::new(vec![false]);
    let [golden, revised] = Side::BOTH.map(|side| miter.input(side, 0).lit());
    let last = (0..4000).fold(golden, |lit, _| miter.add_gate(Side::Golden, lit, lit));
    (0..200).for_each(|_| miter.add_point(last, !revised));
    miter
}

#[test]
fn a_long_hint_is_named_again_and_again() {
    is_bounded_when_wide(1000, |count| {
        format!("derive 4001 | 2001 -2002 {} | {} c3", span(2, 1000), "c4000 ".repeat(count))
    });
}

#[test]
fn the_certificate_pays_for_work_with_its_own_bytes() {
    let hints = format!("derive 2 | -1 2 | {}", "c0 ".repeat(100_000));
    let bytes =
        encode(&Header::Circuits { binding: Binding::default(), window: 0, shard: None }, &steps(&hints));
    let claim = (&Miter::new(vec![false]), None);
    let refuses = |limit| is_refused(verify_claim(&bytes[..], claim, &Binding::default(), limit, |_| {}));
    assert_eq!([refuses(1), refuses(2)], [true, false]);
}

#[test]
fn a_long_clause_joins_and_leaves_the_formula() {
    let pins = each(0..2000, |i| format!("pin {} | {} c{} c{} \n", 2001 + i, 1 + i, 2 * i + 1, 2 * i));
    let round = "replay \n cut golden | | | | c4000 \n replay \n cut golden | | | | \n bound | c4000 \n";
    is_bounded_when_wide(500, |count| format!("{pins} {}", round.repeat(count)));
}

#[test]
fn a_long_clause_is_many_leaves_of_a_pin() {
    is_bounded_when_wide(1000, |count| {
        format!("pin 2001 | 1 c1 {} {} {}", span(2, 2000), "c4000 ".repeat(count), "c0 ".repeat(2000 - count))
    });
}

#[test]
fn a_long_clause_has_many_sequents() {
    is_bounded_when_wide(1000, |count| each(0..count, |number| format!("satisfied {number} c4000 | 2 \n")));
}

#[test]
fn joins_copy_a_large_subspace() {
    is_bounded_when_wide(50, |count| {
        let copies = each(1..=count, |number| format!("join {number} c0 | 0 | \n"));
        format!("satisfied 0 c0 | 2001 {} \n {copies}", span(2, 1000))
    });
}

#[test]
fn one_join_goes_to_and_fro_between_large_subspaces() {
    let rest = span(1001, 2001);
    is_bounded_when_wide(500, |count| {
        let joins = "2:1 3:0 ".repeat(count);
        format!(
            "satisfied 0 c0 | 2 -3 {rest} \n satisfied 1 c0 | 3 -2 {rest} \n satisfied 2 c0 | 2 2001
             join 3 c0 | 2 | {joins}"
        )
    });
}

#[test]
fn each_point_has_a_simulation_of_its_own() {
    let by_vector = |point| format!("different | 0 | {point}:0 \n");
    let by_beta = |point| format!("beta {point} | 0 0 \n");
    for conclude in [&by_vector as &dyn Fn(usize) -> String, &by_beta] {
        is_bounded((&deep(), None), 199, |count| {
            steps(&format!("{} undecided | {}", each(0..count, conclude), span(count, 199)))
        });
    }
}

/// The NOR of n inputs has 2^n terms. It is defined twice, and one copy is expanded before the other.
#[test]
fn a_polynomial_doubles_at_each_rewrite() {
    is_bounded((&Miter::new(vec![false; 10]), None), 10, |inputs| {
        let gate =
            |at: usize| (21 + at, if at.is_multiple_of(inputs) { 0 } else { 20 + at }, 1 + at % inputs);
        let gates = (0..2 * inputs).map(gate);
        let define =
            |(_, last, input)| format!("define {}{last} -{input} \n", if last == 0 { "-" } else { "" });
        let defines: String = gates.clone().map(define).collect();
        let rewrites: String =
            gates.rev().map(|(gate, last, input)| format!("| {gate} {last} {input}")).collect();
        steps(&format!("{defines} word 20 | {}:{} | {rewrites} | 0", 20 + inputs, 20 + 2 * inputs))
    });
}

#[test]
fn a_run_has_many_steps_of_one_byte() {
    let machine = Machine { roles: vec![Role::Shared], ..Machine::default() };
    is_bounded((&deep(), Some(&machine)), 200, |count| {
        let runs = Runs { purpose: Purpose::Known, power_up: Vec::new(), steps: vec![Vec::new(); count] };
        vec![Step::Simulate(runs.into())]
    });
}

/// Gates cost time in each frame, and memory too where a relation needs them.
#[test]
fn an_invariant_fills_many_frames() {
    let (miter, machine) =
        (Miter::new(vec![false; 4]), Machine { roles: vec![Role::Shared; 4], ..Machine::default() });
    let induct = |invariant| vec![Step::Induct(Box::new(invariant), Vec::new())];
    let value = |var: usize| View::Value.of(Var(var as u32).lit());
    let chain = |length| (0..length).map(|gate| [!value(8 + gate), value(1 + gate % 3)]).collect();
    is_bounded((&miter, Some(&machine)), 4, |cases| {
        induct(Invariant { gates: chain(500), split: (0..cases as u32).collect(), ..Invariant::default() })
    });
    is_bounded((&miter, Some(&machine)), 500, |length| {
        let last = Var(8 + length as u32);
        let relations = vec![(last, View::Own.of(last.lit()))];
        induct(Invariant { gates: chain(length), relations, ..Invariant::default() })
    });
}

#[test]
fn steps_cost_what_the_spec_says() {
    let (deep, small) = (deep(), Miter::new(vec![false; 4]));
    let betas = each(0..20, |point| format!("beta {point} | 0 0 \n"));
    costs((&deep, None), &steps(&betas), 20 * (2 * 4003 + 2 + 4));

    // The polynomial is largest at the end, with the terms 1, v1 and v2.
    let word = format!("word 8 | {} -1:2 |", "-1:-1 ".repeat(511));
    costs((&small, None), &steps(&word), 32 * (511 * 6 + 5) + 256 * 5);

    let machine = |inputs| Machine { roles: vec![Role::Shared; inputs], ..Machine::default() };
    let runs = Runs { purpose: Purpose::Known, power_up: Vec::new(), steps: vec![Vec::new(); 40] };
    costs((&deep, Some(&machine(1))), &[Step::Simulate(runs.into())], 40 * (4003 + 200));

    // The graph has the constant and 9 leaves, and obligation 2 has 16 frames.
    let invariant =
        Invariant { gates: vec![[Lit::FALSE; 2]; 400], split: vec![0, 1], ..Invariant::default() };
    let induct = Step::Induct(Box::new(invariant), Vec::new());
    costs((&small, Some(&machine(4))), &[induct], 16 * 16 * (9 + 400) + 512 * 10);
}

#[test]
fn a_formula_in_cnf_has_the_same_limit() {
    let clauses: Vec<Vec<Lit>> = vec![lits(&span(1, 1000))];
    let problem = Problem { quantified: vec![false; 1001], clauses, taken: vec![false], from_a_alone: false };
    let header = Header::Interpolant { a: Digest::default(), b: Digest::default() };
    let refuses = |count, limit| {
        let sequents = each(0..count, |number| format!("satisfied {number} c0 | 1 \n"));
        is_refused(verify_problem(
            &encode(&header, &steps(&(sequents + "close")))[..],
            &problem,
            &header,
            limit,
        ))
    };
    assert_eq!([refuses(1, LIMIT), refuses(500, LIMIT), refuses(500, u64::MAX)], [false, true, false]);
}
