//! Each rule against brute force and against a second checker, on seeded random problems.
//!
//! All tests read one shared run. Each demands that its rule was accepted and rejected many times,
//! so that a prover or a kernel which does nothing cannot pass.

use std::sync::LazyLock;

use super::sloppy::attempt;
use super::trial::Scores;

static SCORES: LazyLock<Scores> = LazyLock::new(|| {
    let problems = std::env::var("ECLOR_KERNEL_PROBLEMS").map_or(1000, |count| count.parse().unwrap());
    let mut scores = Scores::new();
    for seed in 0..problems {
        attempt(seed, &mut scores);
    }
    scores
});

fn holds(rule: &str, at_least: u32) {
    let score = &SCORES[rule];
    println!("{rule}: {} accepted, {} rejected", score.accepted, score.rejected);
    assert_eq!(score.failures.first(), None, "{} failures", score.failures.len());
    assert!(score.accepted.min(score.rejected) >= at_least, "too few steps to tell");
}

#[test]
fn derived_clauses_are_implied() {
    holds("derive", 1000);
}

#[test]
fn only_lemmas_are_deleted() {
    holds("delete", 50);
}

#[test]
fn boundary_formulas_stay_on_the_cut() {
    holds("bound", 1000);
}

#[test]
fn satisfied_gives_true_sequents() {
    holds("satisfied", 200);
}

#[test]
fn implied_gives_true_sequents() {
    holds("implied", 500);
}

#[test]
fn repair_gives_true_sequents() {
    holds("repair", 500);
}

#[test]
fn join_gives_true_sequents() {
    holds("join", 200);
}

#[test]
fn retired_clauses_are_redundant() {
    holds("retire", 500);
}

#[test]
fn cuts_decide_the_open_points_and_keep_pins_true() {
    holds("cut", 500);
}

#[test]
fn pinned_variables_have_one_value() {
    holds("pin", 500);
}

#[test]
fn replay_gives_an_exact_formula() {
    holds("replay", 200);
}

#[test]
fn close_keeps_a_formula_exact() {
    holds("close", 100);
}

#[test]
fn windowed_formulas_are_implied() {
    holds("window", 50);
}

#[test]
fn equivalent_points_never_differ() {
    holds("equivalent", 200);
}

#[test]
fn vectors_differ_whatever_the_free_values_are() {
    holds("different", 50);
}

#[test]
fn beta_models_prove_a_difference() {
    holds("beta", 50);
}

#[test]
fn only_open_points_are_given_up() {
    holds("undecided", 200);
}

#[test]
fn elimination_keeps_the_quantified_formula() {
    holds("elimination", 50);
}

#[test]
fn satisfiability_is_told_truly() {
    holds("satisfiable", 50);
    holds("unsatisfiable", 20);
}

#[test]
fn outcomes_and_statistics_are_those_of_the_spec() {
    holds("end", 50);
}
