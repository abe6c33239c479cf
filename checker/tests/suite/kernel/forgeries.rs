//! Ways to cheat. Each test takes an honest proof, sees it accepted, and changes one thing.

use eclor_check::kernel::Fault::*;
use eclor_check::logic::Var;

use super::notation::clause;
use super::proofs::{about, ands, buffers_by_pins, buffers_by_trees, elimination, interpolant, miter};

// Leaves.

#[test]
fn leaf_uses_its_own_clause() {
    assert_eq!(elimination().forged("c1 | | c0", "c1 | | c1"), LeafUsesOwnClause(clause("c1")));
}

#[test]
fn remainder_is_implied_by_the_repaired_clause() {
    assert_eq!(elimination().forged("c2 c5", "c2 c0 c2"), LeafUsesOwnClause(clause("c0")));
}

#[test]
fn two_clauses_excuse_each_other() {
    let fault = elimination().forged("satisfied 1 c0 | 1", "implied 1 c0 | -4 | c1");
    assert_eq!(fault, LeafUsesRetiredClause(clause("c1")));
}

#[test]
fn leaf_uses_a_lemma_derived_from_its_own_clause() {
    let fault = elimination().forged("implied 0 c1 | | c0", "derive 6 | 1 3 4 | c1 \n implied 0 c1 | | c6");
    assert_eq!(fault, LeafUsesLemma(clause("c6")));
}

#[test]
fn leaf_uses_a_lemma_derived_from_a_retired_clause() {
    let fault = elimination().forged("satisfied 1 c0 | 1", "derive 6 | 1 3 4 | c1 \n implied 1 c0 | -4 | c6");
    assert_eq!(fault, LeafUsesLemma(clause("c6")));
}

#[test]
fn leaf_uses_a_lemma_derived_from_eq() {
    let forgery = "derive 6 | -3 5 | g3.0 c0 g5.2 \n implied 2 c2 | | c6";
    assert_eq!(
        buffers_by_trees().forged("implied 2 c2 | | g4.2 c4 g6.0", forgery),
        LeafUsesLemma(clause("c6"))
    );
}

#[test]
fn leaf_uses_eq_at_a_later_cut() {
    let fault = buffers_by_trees().forged("g4.2 c4 g6.0", "g3.0 c0 g5.2");
    assert_eq!(fault, LeafUsesRetiredClause(clause("c0")));
}

#[test]
fn leaf_uses_a_gate_above_the_cut() {
    let fault = buffers_by_trees().forged("g3.2 c2 g5.0", "g3.2 g4.2 c2 g5.0");
    assert_eq!(fault, LeafUsesOutsideGate(clause("g4.2")));
}

#[test]
fn subspace_does_not_satisfy_the_clause() {
    assert_eq!(elimination().forged("satisfied 1 c0 | 1", "satisfied 1 c0 | 2"), NotSatisfied);
}

// Reuse.

#[test]
fn sequent_is_used_after_a_clause_that_it_rests_on_has_left() {
    let honest = elimination()
        .with("retire 0", "implied 1 c0 | -4 | c1 \n retire 0")
        .with("satisfied 1 c0", "satisfied 2 c0")
        .with("repair 2", "repair 3")
        .with("join 3 c0 | 1 | 1:2", "join 4 c0 | 2 | 1:3")
        .with("retire 3", "retire 4");
    assert_eq!(honest.forged("join 4 c0 | 2 | 1:3", "join 4 c0 | 1 |"), SequentOutlivesClause(1));
}

#[test]
fn sequent_is_used_after_clauses_that_its_witness_touches_have_joined() {
    // The witness sets v6 to 1, which costs nothing until the gate of v6 joins F at the next cut.
    let repair = "repair 0 c0 | 5 | 2 6 | c1 | g5.2 \n pin 5";
    let honest = buffers_by_pins().with("pin 5", repair);
    assert_eq!(honest.forged("bound | c4 c5", "bound | c4 c5 \n join 1 c2 | 0 |"), SequentPredatesCut(0));
}

#[test]
fn root_retires_twice() {
    assert_eq!(elimination().forged("retire 0", "retire 0 \n retire 0"), SequentOutlivesClause(0));
}

// Witnesses.

#[test]
fn witness_sets_a_free_variable() {
    let fault = elimination().forged("| 3 4 | c2 c5 | c3 | c4 c5", "| 1");
    assert_eq!(fault, WitnessSetsFreeVariable(Var(1)));
}

#[test]
fn witness_does_not_satisfy_the_clause() {
    assert_eq!(elimination().forged("| 3 4 | c2 c5 | c3 |", "| 4 |"), WitnessMissesClause);
}

#[test]
fn touched_clause_is_left_unexamined() {
    assert_eq!(elimination().forged(" | c4 c5", ""), TouchedClauseUnexamined);
}

#[test]
fn touched_gate_clause_is_left_unexamined() {
    let honest = buffers_by_pins().with("pin 5", "repair 0 c0 | 5 | 2 | c1 | g5.2 \n pin 5");
    assert_eq!(honest.forged("| c1 | g5.2", "| c1"), TouchedClauseUnexamined);
}

#[test]
fn touched_clause_is_counted_twice_to_hide_another() {
    assert_eq!(elimination().forged("| c3 | c4 c5", "| c3 | c3"), TouchedOutOfOrder(clause("c3")));
}

#[test]
fn remainder_is_not_implied() {
    assert_eq!(elimination().forged("| 3 4 | c2 c5 | c3 | c4 c5", "| 3 | c2 c5 | c3 c5"), NoConflict);
}

// Joins and roots.

#[test]
fn join_on_the_wrong_variable() {
    assert_eq!(elimination().forged("| 1:2", "| 2:2"), JoinOnWrongVariable(Var(2)));
}

#[test]
fn join_of_one_branch_with_itself() {
    assert_eq!(elimination().forged("| 1:2", "| 1:1"), JoinOnWrongVariable(Var(1)));
}

#[test]
fn join_of_subspaces_that_disagree() {
    let honest = elimination().with("repair 2 c0 | -1", "repair 2 c0 | -1 2").with(
        "join 3 c0 | 1 | 1:2",
        "implied 3 c0 | -1 -2 | c5 \n join 4 c0 | 1 | 1:2 \n join 5 c0 | 3 | 2:4 1:1",
    );
    let honest = honest.with("retire 3", "retire 5");
    assert_eq!(honest.forged("satisfied 1 c0 | 1", "satisfied 1 c0 | 1 -2"), JoinDisagrees(Var(2)));
}

#[test]
fn join_of_sequents_about_two_clauses() {
    assert_eq!(elimination().forged("satisfied 1 c0", "satisfied 1 c5"), JoinOfOtherClause(1));
}

#[test]
fn root_with_a_subspace() {
    assert_eq!(elimination().forged("retire 3", "retire 2"), RootNotEmpty(2));
}

// Pins.

#[test]
fn pins_in_a_circle() {
    let honest = buffers_by_pins()
        .with("cut golden | 6 | | |", "cut golden | 6 | | 5 |")
        .with("pin 6 | 5 c4 c5", "pin 5 | 3 c3 c2 \n pin 6 | 5 c4 c5");
    assert_eq!(honest.forged("3 c3 c2 \n pin 6", "6 c5 c4 \n pin 6"), PinCircle(Var(6)));
}

#[test]
fn pins_in_a_circle_across_cuts() {
    let forgery = "cut golden | | | 5 | \n pin 5 | 6 c5 c4 \n replay \n cut golden | 4";
    assert_eq!(buffers_by_pins().forged("cut golden | 4", forgery), PinOutlivesSupport(Var(5)));
}

#[test]
fn pin_rests_on_itself() {
    assert_eq!(ands().forged("pin 6 | 5", "pin 6 | 6"), PinCircle(Var(6)));
}

#[test]
fn follower_variable_is_not_pinned() {
    assert_eq!(ands().forged("pin 6 | 5 c5 c4", ""), FollowerNotPinned(1));
}

#[test]
fn one_variable_is_pinned_twice_to_hide_another() {
    assert_eq!(buffers_by_pins().forged("pin 6 | 5 c4 c5", "pin 5 | 3 c3 c2"), CannotPin(Var(5)));
}

#[test]
fn leader_variable_is_pinned_to_hide_a_follower() {
    assert_eq!(ands().forged("pin 6 | 5 c5 c4", "pin 5 | 6 c4 c5"), CannotPin(Var(5)));
}

#[test]
fn pin_outlives_its_clause() {
    assert_eq!(buffers_by_pins().forged("| 6 | | |", "| 6 | | | c2"), PinOutlivesClause(clause("c2")));
}

#[test]
fn pin_outlives_its_support() {
    assert_eq!(buffers_by_pins().forged("| 3 5 | 6 |", "| 3 5 | |"), PinOutlivesSupport(Var(5)));
}

#[test]
fn leader_changes_under_a_pin() {
    assert_eq!(buffers_by_pins().forged("cut golden | 6", "cut revised | 6"), LeaderChangesUnderPins);
}

#[test]
fn pin_leaf_is_satisfied_on_its_path() {
    assert_eq!(ands().forged("5 c5 c4", "5 c4 c5"), LeafDoesNotPin(clause("c4")));
}

#[test]
fn pin_leaf_is_a_lemma() {
    assert_eq!(ands().forged("bound | c4 c5", "bound | c4"), NotInBoundary(clause("c5")));
}

#[test]
fn pin_tree_lacks_a_branch() {
    assert_eq!(ands().forged("5 c5 c4", "5 c5"), MalformedTree);
}

// Cuts.

#[test]
fn boundary_formula_gains_a_variable_off_the_cut() {
    assert_eq!(
        ands().forged("bound | c4", "derive 6 | -5 1 | g5.0 \n bound | c6 c4"),
        BoundaryOffCut(Var(1))
    );
}

#[test]
fn boundary_formula_keeps_a_variable_that_leaves() {
    assert_eq!(ands().forged("| c0 c1 c2 c3", "| c0 c1 c2"), BoundaryOffCut(Var(2)));
}

#[test]
fn path_avoids_the_cut_through_a_gate() {
    assert_eq!(ands().forged("| 5 6 | 1", "| 5 | 1"), PathAvoidsCut(Var(3)));
}

#[test]
fn gate_that_nothing_reads_enters_to_hide_a_path() {
    // The point reads v1 through v5. Nothing reads v6.
    let miter = miter(&[false; 2], &["1 2", "1 2"], &[], &["5 0"]);
    let honest = about(miter, "cut revised | 6 | 6 | | \n close \n undecided | 0");
    assert_eq!(honest.forged("| 6 | 6 | |", "| 6 | 1 | | c0 c1"), PathAvoidsCut(Var(1)));
}

#[test]
fn point_is_given_up_only_after_its_paths_have_left() {
    let miter = miter(&[false], &["1 1", "3 3"], &[], &["4 0"]);
    let honest = about(miter, "undecided | 0 \n cut golden | | 1 2 | | c0 c1 \n replay");
    assert_eq!(honest.forged("undecided | 0", ""), PathAvoidsCut(Var(1)));
}

#[test]
fn signal_of_an_open_point_leaves_the_cut() {
    assert_eq!(ands().forged("different | 2 0 | 1:1", ""), PathAvoidsCut(Var(1)));
}

#[test]
fn clause_of_the_previous_formula_is_never_retired() {
    assert_eq!(buffers_by_trees().forged("retire 3", ""), NeverRetired(1));
}

// Windows and β.

#[test]
fn leaf_uses_a_gate_below_the_window() {
    let proof = buffers_by_trees().with("g4.2 c4", "g3.0 g4.2 c4").with("beta 1 | 1 1", "undecided | 1");
    assert!(proof.clone().windowed(2).check().is_ok());
    assert_eq!(proof.windowed(1).check(), Err(LeafUsesOutsideGate(clause("g3.0"))));
}

#[test]
fn repair_ignores_a_gate_within_the_window() {
    // The witness also touches g5.0, of the first slice.
    let proof = buffers_by_trees()
        .with("implied 3 c3", "implied 4 c3")
        .with("retire 3", "retire 4")
        .with("retire 2", "retire 3")
        .with("implied 2 c2", "repair 2 c2 | 6 | 5 | c3 | g6.2 \n implied 3 c2")
        .with("beta 1 | 1 1", "undecided | 1");
    assert!(proof.clone().windowed(1).check().is_ok());
    assert_eq!(proof.windowed(2).check(), Err(TouchedClauseUnexamined));
}

#[test]
fn beta_model_over_an_inexact_formula() {
    assert!(buffers_by_trees().check().is_ok());
    assert_eq!(buffers_by_trees().windowed(2).check(), Err(BetaOverInexactFormula));
}

#[test]
fn beta_model_after_a_windowed_cut_that_follows_a_replay() {
    let fault = buffers_by_pins().windowed(1).forged("beta", "cut golden | | | | \n close \n beta");
    assert_eq!(fault, BetaOverInexactFormula);
}

#[test]
fn beta_model_falsifies_the_boundary_formula() {
    let fault = buffers_by_trees().forged("equivalent 0 | c4 | c5", "beta 0 | 1 0");
    assert_eq!(fault, ModelFalsifies(clause("c4")));
}

#[test]
fn beta_model_gives_the_circuits_other_inputs_under_eq() {
    let honest = ands().with("different | 2 0 | 1:1", "beta 1 | 1 0 1 0");
    assert_eq!(honest.forged("1 0 1 0", "1 1 1 0"), ModelFalsifies(clause("c2")));
}

#[test]
fn beta_model_shows_no_difference() {
    assert_eq!(buffers_by_trees().forged("equivalent 0 | c4 | c5", "beta 0 | 1 1"), NoDifference(0));
}

// Derivations.

#[test]
fn empty_clause_with_no_hints() {
    assert_eq!(interpolant().forged("derive 4 | | c3 c2", "derive 4 | |"), NoHints);
}

#[test]
fn hint_is_unknown() {
    assert_eq!(ands().forged("g5.0 g5.1", "g7.0 g5.1"), UnknownClause(clause("g7.0")));
    assert_eq!(ands().forged("g5.0 g5.1", "g1.0 g5.1"), UnknownClause(clause("g1.0")));
}

#[test]
fn hint_is_deleted() {
    let honest = interpolant().with("close", "close \n delete | c0 c1");
    assert_eq!(honest.forged("derive 4 | | c3 c2", "derive 4 | | c0 c1 c2"), DeletedClause(clause("c0")));
}

#[test]
fn hint_is_deleted_and_a_new_clause_has_its_place_in_memory() {
    let honest = interpolant()
        .with("close", "close \n delete | c0")
        .with("derive 4 | | c3 c2", "derive 4 | | c3 c2 \n derive 5 | | c4");
    assert_eq!(honest.forged("derive 5 | | c4", "derive 5 | | c0"), DeletedClause(clause("c0")));
}

#[test]
fn hint_is_later() {
    assert_eq!(ands().forged("g5.0 g5.1 c0 c2 g6.2", "c4"), LaterClause(clause("c4")));
}

#[test]
fn hint_is_not_unit() {
    assert_eq!(ands().forged("g5.0 g5.1 c0", "c0 g5.0 g5.1"), HintNotUnit(clause("c0")));
}

#[test]
fn gate_is_true_by_one_operand_alone() {
    assert_eq!(ands().forged("g5.1 c0 c2 g6.2", "g5.1 c2 g6.2"), NoConflict);
}

#[test]
fn hints_reach_no_conflict() {
    assert_eq!(ands().forged("c2 g6.2", "c2"), NoConflict);
}

#[test]
fn clause_number_is_used_twice() {
    assert_eq!(ands().forged("derive 5", "derive 4"), NumberUsedTwice(4));
}

#[test]
fn sequent_number_is_used_twice() {
    assert_eq!(elimination().forged("satisfied 1", "satisfied 0"), NumberUsedTwice(0));
}

// Conclusions.

#[test]
fn counterexample_shows_no_difference() {
    assert_eq!(ands().forged("| 1:1", "| 1:0"), NoDifference(1));
}

#[test]
fn compare_point_is_left_out() {
    assert_eq!(ands().forged("equivalent 0 | c4 | c5", ""), PointLeftOut(0));
}

#[test]
fn only_one_difference_is_excluded() {
    assert_eq!(ands().forged("| c4 | c5", "| c4 |"), DifferenceNotExcluded(0));
    assert_eq!(ands().forged("| c4 | c5", "| c4 | c4"), DifferenceNotExcluded(0));
}

#[test]
fn conclusion_bypasses_the_boundary_formula() {
    let fault = ands().forged("equivalent 0 | c4", "derive 6 | -5 6 | c4 \n equivalent 0 | c6");
    assert_eq!(fault, ExclusionOutsideBoundary(clause("c6")));
}

#[test]
fn interpolant_rests_on_b() {
    let fault = interpolant().forged("derive 3 | 2 | c0 c1", "derive 3 | | c0 c1 c2");
    assert_eq!(fault, NotImpliedByA(clause("c3")));
}
