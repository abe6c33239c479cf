//! What the honest proofs prove, and the faults that are mistakes more than forgeries.

use eclor_check::format::{Rule, Step};
use eclor_check::kernel::Fault::*;
use eclor_check::kernel::{
    CircuitKernel, EliminationKernel, Problem, SUBSPACE_LIMIT, Stats, StepCounts, Verdict,
};
use eclor_check::logic::{ClauseId, Var};

use super::notation::{clause, lits, steps};
use super::proofs::{
    Subject, about, ands, buffers_by_pins, buffers_by_trees, constant_output, elimination, interpolant, miter,
};

#[test]
fn verdicts_are_those_of_the_steps() {
    let verdicts = ands().check().unwrap().verdicts;
    let [Verdict::Equivalent, Verdict::Different(vector)] = &verdicts[..] else { panic!("{verdicts:?}") };
    assert_eq!([vector.value(0), vector.value(1)], [true, false]);
    let by_beta = [Verdict::Equivalent, Verdict::DifferentByBeta { cut: 2 }];
    assert_eq!(buffers_by_trees().check().unwrap().verdicts, by_beta);
    assert_eq!(constant_output().check().unwrap().verdicts, [Verdict::Equivalent]);
}

#[test]
fn statistics_count_what_the_spec_says() {
    let stats =
        Stats { cuts: 3, exact_cuts: 3, largest_boundary: 4, derivations: 6, d_sequents: 6, joins: 3 };
    assert_eq!(buffers_by_pins().check().unwrap().stats, stats);
    let stats =
        Stats { cuts: 1, exact_cuts: 1, largest_boundary: 1, derivations: 1, d_sequents: 4, joins: 1 };
    assert_eq!(elimination().check().unwrap().stats, stats);
    let windowed = buffers_by_trees().windowed(1).with("beta 1 | 1 1", "undecided | 1").check().unwrap();
    assert_eq!((windowed.stats.cuts, windowed.stats.exact_cuts), (2, 0));
}

#[test]
fn steps_are_counted_by_kind_and_add_up() {
    let proof = buffers_by_pins();
    let Subject::Circuits { miter, .. } = &proof.subject else { unreachable!() };
    let mut kernel = CircuitKernel::new(miter, 0);
    steps(&proof.text).iter().for_each(|step| kernel.apply(step).unwrap());
    let mut counts = kernel.finish().unwrap().steps();
    (counts.d_sequents, counts.joins) = (5, 7);
    counts += counts;
    let StepCounts { d_sequents, joins, pins, pin_nodes, replays, retired_by_replay, .. } = counts;
    assert_eq!([d_sequents, joins, pins, pin_nodes, replays, retired_by_replay], [10, 14, 6, 6, 6, 12]);
}

#[test]
fn pin_of_a_constant_has_no_join() {
    let proof = about(
        miter(&[false], &[], &["2 -2"], &["0 3"]),
        "cut golden | 3 | 1 2 | | c0 c1
         derive 2 | -3 | g3.0 g3.1
         bound | c2
         pin 3 | c2
         replay
         equivalent 0 | | c2",
    );
    assert_eq!(proof.check().unwrap().stats.joins, 0);
}

#[test]
fn result_has_no_constant_and_no_repeat() {
    let proof = elimination()
        .with("derive 5 | 1 2", "derive 5 | 1 0 2 1")
        .with("bound | c5", "derive 6 | 1 -0 | \n bound | c5 c6");
    assert_eq!(proof.check().unwrap().result, [lits("1 2")]);
}

#[test]
fn steps_out_of_order() {
    for inside in ["cut golden | | | |", "undecided |", "different | 2 0 | 0:0", "beta 0 | 0 0 0 0"] {
        assert_eq!(ands().forged("replay", inside), MisplacedStep, "{inside}");
    }
    assert_eq!(ands().forged("replay", ""), MisplacedStep);
    for outside in
        ["close", "replay", "bound |", "retire 0", "satisfied 0 c4 | 6", "pin 6 | c4", "satisfiable |"]
    {
        assert_eq!(ands().forged("replay", &format!("replay \n {outside}")), MisplacedStep, "{outside}");
    }
    for foreign in ["replay", "cut golden | | | |", "pin 1 | c5", "satisfiable | 1 0 0 0", "close \n close"] {
        assert_eq!(elimination().forged("close", foreign), MisplacedStep, "{foreign}");
    }
    assert_eq!(elimination().forged("1 0 0 0", "1 0 0 0 \n satisfiable | 1 0 0 0"), MisplacedStep);
}

#[test]
fn certificate_ends_inside_a_cut() {
    assert_eq!(ands().forged("| c4 | c5", "| c4 | c5 \n cut golden | | | |"), CutNeverClosed);
    assert_eq!(elimination().with("satisfiable | 1 0 0 0", "").forged("close", ""), CutNeverClosed);
}

#[test]
fn unknown_variables() {
    for (old, new) in
        [("| -5 6 |", "| -5 6 7 |"), ("| 5 6 | 1", "| 7 | 1"), ("3 4 |", "3 4 7 |"), ("pin 6", "pin 7")]
    {
        assert_eq!(ands().forged(old, new), UnknownVariable(Var(7)), "{new}");
    }
    assert_eq!(ands().forged("6 | 5 c5", "6 | 4294967295 c5"), UnknownVariable(Var(u32::MAX)));
    assert_eq!(elimination().forged("| -1 | 3 4", "| -1 | 3 5"), UnknownVariable(Var(5)));
    assert_eq!(elimination().forged("| -1 | 3 4", "| -5 | 3 4"), UnknownVariable(Var(5)));
}

#[test]
fn constant_is_no_variable_to_choose_or_set() {
    assert_eq!(elimination().forged("| -1 | 3 4", "| -1 -0 | 3 4"), UnknownVariable(Var(0)));
    assert_eq!(elimination().forged("| -1 | 3 4", "| -1 | 3 4 -0"), WitnessSetsFreeVariable(Var(0)));
    assert_eq!(ands().forged("| 1 2 3 4", "| 0 1 2 3 4"), NotOnCut(Var(0)));
    assert_eq!(ands().forged("pin 6", "pin 0"), NotOnCut(Var(0)));
    assert_eq!(ands().forged("6 | 5 c5", "6 | 0 c5"), MalformedTree);
}

#[test]
fn numbers_come_in_order() {
    assert_eq!(ands().forged("derive 5", "derive 6"), NumberSkipped(6));
    assert_eq!(elimination().forged("satisfied 1", "satisfied 2"), NumberSkipped(2));
}

#[test]
fn hints_that_are_not_needed_must_exist() {
    let later = LaterClause(clause("c9"));
    assert_eq!(ands().with("c2 g6.2", "c2 g6.2 c1").forged("g6.2 c1", "g6.2 c9"), later);
    assert_eq!(ands().with("replay", "derive 6 | 1 -1 | c1 \n replay").forged("-1 | c1", "-1 | c9"), later);
    assert_eq!(elimination().with("| c3 |", "| c3 c1 |").forged("c3 c1", "c3 c9"), later);
    assert_eq!(constant_output().with("| c2 |", "| c2 | c1").forged("| c2 | c1", "| c2 | c9"), later);
}

#[test]
fn a_clause_may_clash_more_than_once() {
    assert!(ands().with("replay", "derive 6 | 1 -1 2 -2 | \n replay").check().is_ok());
}

#[test]
fn clauses_in_the_wrong_role() {
    assert_eq!(ands().forged("bound | c4", "bound | g5.0 c4"), NotStored(clause("g5.0")));
    assert_eq!(ands().forged("bound | c4", "bound | c4 c4"), AlreadyInFormula(clause("c4")));
    assert_eq!(ands().forged("replay", "delete | c0"), AlreadyInFormula(clause("c0")));
    assert_eq!(elimination().forged("close", "delete | c2"), AlreadyInFormula(clause("c2")));
    assert_eq!(ands().forged("| c0 c1", "| c0 c0 c1"), NotInBoundary(clause("c0")));
    assert_eq!(elimination().forged("satisfied 1 c0", "satisfied 1 c1"), SubjectOutsideFormula(clause("c1")));
    assert_eq!(interpolant().forged("implied 0 c0 | | c3 c2", "implied 0 c2 | | c0 c1 c3"), NoConflict);
    assert_eq!(
        interpolant().forged("implied 0 c0 | | c3 c2", "implied 0 c3 | | c0 c1"),
        NotDropped(clause("c3"))
    );
}

#[test]
fn assignments_give_a_variable_one_value() {
    assert_eq!(elimination().forged("| -1 | 3 4", "| -1 1 | 3 4"), Contradictory(Var(1)));
    assert_eq!(elimination().forged("| -1 | 3 4", "| -1 | 3 4 -4"), Contradictory(Var(4)));
    assert_eq!(elimination().forged("| -1 | 3 4", "| -1 | 3 4 4"), Contradictory(Var(4)));
}

#[test]
fn join_names_a_sequent_to_come() {
    assert_eq!(elimination().forged("| 1:2", "| 1:3"), UnknownSequent(3));
}

#[test]
fn joins_cannot_ask_for_unbounded_memory() {
    const WIDTH: usize = 1 << 16;
    let subspace: Vec<_> = (1..=WIDTH as u32).map(|var| Var(var).lit()).collect();
    let problem = Problem {
        quantified: vec![false; WIDTH + 1],
        clauses: vec![lits("1")],
        taken: vec![true],
        from_a_alone: false,
    };
    let sequent = |number, rule| Step::DSequent { number: number as u32, clause: ClauseId::stored(0), rule };
    let copies = SUBSPACE_LIMIT / WIDTH;
    let mut steps = vec![sequent(0, Rule::Satisfied { subspace: subspace.repeat(2) })];
    steps.extend((1..=copies).map(|number| sequent(number, Rule::Join { first: 0, others: Vec::new() })));
    assert_eq!(Subject::Cnf(problem).check(&steps), Err((copies, SubspacesTooLarge)));
}

#[test]
fn slices_hold_new_gates_after_their_operands() {
    assert_eq!(ands().forged("| 5 6 | 1", "| 5 5 6 | 1"), CannotEnter(Var(5)));
    assert_eq!(ands().forged("| 5 6 | 1", "| 4 5 6 | 1"), CannotEnter(Var(4)));
    assert_eq!(buffers_by_trees().forged("| 3 5 | 1 2", "| 4 3 5 | 1 2"), NotOnCut(Var(3)));
    assert_eq!(ands().forged("| 1 2 3 4", "| 1 1 2 3 4"), NotOnCut(Var(1)));
}

#[test]
fn pins_are_single_trees_over_the_cut() {
    for tree in ["", "5 c5 c4 c4", "5 5 c5 c5 c4", "5 c5 5 c4 c4"] {
        assert_eq!(ands().forged("5 c5 c4", tree), MalformedTree, "{tree}");
    }
    assert_eq!(ands().forged("6 | 5 c5", "6 | 1 c5"), NotOnCut(Var(1)));
    assert_eq!(ands().forged("pin 6", "pin 3"), NotOnCut(Var(3)));
    assert_eq!(buffers_by_pins().forged("| 6 | | |", "| 6 | | 3 |"), NoPin(Var(3)));
}

#[test]
fn each_point_is_concluded_once() {
    assert_eq!(ands().forged("equivalent 0", "equivalent 2"), UnknownPoint(2));
    assert_eq!(ands().forged("| 1:1", "| 1:1 1:1"), PointConcludedTwice(1));
    assert_eq!(ands().forged("equivalent 0", "undecided | 0 \n equivalent 0"), PointConcludedTwice(0));
    assert_eq!(ands().forged("| 1:1", "|"), NoPoints);
}

#[test]
fn equivalence_is_concluded_on_the_cut() {
    let honest = constant_output();
    assert_eq!(honest.forged("| 3 | | |", "| | | |"), NotOnCut(Var(3)));
}

#[test]
fn vectors_have_a_value_for_each_input() {
    assert_eq!(ands().forged("| 2 0 |", "| 2 |"), WrongValueCount);
    assert_eq!(ands().forged("| 1:1", "| 1:65"), NoDifference(1));
    assert_eq!(buffers_by_trees().forged("beta 1 | 1 1", "beta 1 | 1 1 1"), WrongValueCount);
    assert_eq!(elimination().forged("| 1 0 0 0", "| 1 0 0"), WrongValueCount);
}

#[test]
fn difference_must_not_rest_on_a_free_value() {
    // a ∧ f against 1, where f is a free value: they surely differ only where a is 0.
    let proof = about(miter(&[false, true], &["1 2"], &[], &["5 -0"]), "different | 2 0 | 0:0");
    assert_eq!(proof.forged("0:0", "0:1"), NoDifference(0));
    assert_eq!(proof.forged("different | 2 0 | 0:0", "beta 0 | 1 0 1 0"), BetaOverFreeValue(0));
}

#[test]
fn satisfiability_needs_its_evidence() {
    assert_eq!(elimination().forged("| 1 0 0 0", "| 1 0 1 0"), ModelFalsifies(clause("c2")));
    assert_eq!(interpolant().forged("unsatisfiable c4", "unsatisfiable c3"), NotEmpty(clause("c3")));
}

#[test]
fn a_fault_cannot_be_ignored() {
    let Subject::Circuits { miter, .. } = ands().subject else { unreachable!() };
    let mut kernel = CircuitKernel::new(&miter, 0);
    for step in steps("equivalent 1 | | \n undecided | 0") {
        assert_eq!(kernel.apply(&step), Err(DifferenceNotExcluded(1)));
    }
    assert_eq!(kernel.finish().unwrap_err(), DifferenceNotExcluded(1));

    let Subject::Cnf(problem) = elimination().subject else { unreachable!() };
    let mut kernel = EliminationKernel::new(&problem);
    for step in steps("close \n close") {
        assert_eq!(kernel.apply(&step), Err(NeverRetired(2)));
    }
    assert_eq!(kernel.finish().unwrap_err(), NeverRetired(2));
}
