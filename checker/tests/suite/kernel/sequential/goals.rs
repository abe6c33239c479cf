//! The graph and the goals are exactly those of the spec, since a certificate names them by their order.

use eclor_check::format::{Invariant, View};
use eclor_check::kernel::graph::Graph;
use eclor_check::kernel::obligations::{Obligations, Subject};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::{Miter, Side};

use crate::kernel::proofs::miter;

#[test]
fn the_graph_folds_constants_and_shares_gates() {
    let mut graph = Graph::default();
    let [a, b, gate] = [1, 2, 3].map(|var| Var(var).lit());
    assert_eq!([graph.leaf(), graph.leaf()], [a, b]);
    let operands = [[a, Lit::FALSE], [a, !a], [a, Lit::TRUE], [a, a], [b, a], [a, b]];
    assert_eq!(operands.map(|[x, y]| graph.and(x, y)), [Lit::FALSE, Lit::FALSE, a, a, gate, gate]);
    assert_eq!(graph.nodes, [None, None, None, Some([a, b])]);
}

/// H says that the reset is active, and the point compares an input with its negation. Each goal comes with
/// its first signal, its known bit and its two cases.
fn goals(start: usize, split: Vec<u32>) -> Vec<(Subject, Lit, Lit, [usize; 2])> {
    let roles = vec![Role::Reset(true), Role::Shared];
    let machine = Machine { roles, compared: 1, start, ignore_unknown: true, ..Machine::default() };
    let relations = vec![(Var(1), View::Own.of(Lit::TRUE))];
    let invariant = Invariant { relations, split, ..Invariant::default() };
    let goals =
        Obligations::new(&miter(&[false; 2], &[], &[], &["2 -4"]), &machine, &invariant).unwrap().goals;
    goals
        .iter()
        .map(|goal| (goal.subject, goal.signals[0], goal.known, [goal.case, goal.next_case]))
        .collect()
}

#[test]
fn goals_come_case_by_case_and_those_of_the_start_last() {
    let [input, next_reset, in_reset, first_reset] = [2, 3, 5, 7].map(|leaf| Var(leaf).lit());
    let point = |known, case| (Subject::Point(0), input, known, [case, 0]);
    let step = |own, case| (Subject::Step(0), own, Lit::TRUE, [case, 0]);
    let start = |own, case| (Subject::Start(0), own, Lit::TRUE, [case, 0]);
    let (no, yes) = (Lit::FALSE, Lit::TRUE);
    assert_eq!(goals(0, vec![0]), [point(!in_reset, 0), step(no, 0), point(!in_reset, 1), step(no, 1)]);
    assert_eq!(goals(1, vec![0]), [point(yes, 0), step(no, 0), point(yes, 1), step(no, 1), start(no, 2)]);
    assert_eq!(goals(1, vec![]), [point(yes, 0), step(next_reset, 0), start(first_reset, 1)]);
}

#[test]
fn thousands_of_gates_and_premises_are_not_too_large() {
    let mut miter = Miter::new(vec![false; 2]);
    let [a, b] = [0, 1].map(|input| miter.input(Side::Golden, input).lit());
    let last = (0..4000).fold(a, |lit, _| miter.add_gate(Side::Golden, lit, b));
    let machine = Machine { roles: vec![Role::Shared; 2], ..Machine::default() };
    let invariant = Invariant { relations: vec![(last.var(), Lit::FALSE)], ..Invariant::default() };
    let mut obligations = Obligations::new(&miter, &machine, &invariant).unwrap();
    let goal = obligations.goals[0];
    assert_eq!(obligations.point(goal, &vec![0; 20_000]), Ok(goal.signals));
}
