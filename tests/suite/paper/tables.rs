//! The sizes that the paper's tables are about. Their times are for the benchmark.

use eclor::{Options, Source};
use fastrand::Rng;

use super::circuits::{Circuit, Enable};
use crate::programs::{Desk, corpus, corpus_pair};

fn desk_with(golden: &Circuit, revised: &Circuit) -> Desk {
    let desk = Desk::new();
    desk.write("g.bench", golden.bench());
    desk.write("r.bench", revised.bench());
    desk
}

fn gated(bits: usize) -> Desk {
    desk_with(&Circuit::multiplier(bits, Enable::Operands), &Circuit::multiplier(bits, Enable::Result))
}

#[test]
fn the_first_level_has_a_small_boundary_formula_in_any_order() {
    for seed in 0..3 {
        let (formula, equalities) =
            Circuit::multiplier(16, Enable::Nowhere).first_level(&mut Rng::with_seed(seed));
        let solution =
            eclor::pqe(&Source::new("level", formula), [1..=equalities], &Options::new()).unwrap().unwrap();
        assert!((1..=400).contains(&solution.clauses.len()));
    }
}

#[test]
fn a_window_of_one_proves_the_gated_multiplier_either_way_round() {
    a_window_of_one_proves(&gated(16), &["g.bench r.bench", "r.bench g.bench"]);
}

#[test]
#[ignore = "needs the corpus"]
fn a_window_of_one_proves_the_papers_multiplier() {
    a_window_of_one_proves(&Desk::new(), &[&corpus_pair(&corpus(), "paper/mlp16")]);
}

fn a_window_of_one_proves(desk: &Desk, pairs: &[&str]) {
    for files in pairs {
        let proved =
            desk.run(&format!("eclor prove {files} --cuts levels --window 1 -o c --json")).exits(0).json();
        let stats = &desk.run(&format!("eclor-check c {files} --json")).exits(0).json()["stats"];
        assert_eq!(&proved["stats"], stats);
        assert!(stats["cuts"].as_u64() >= Some(50) && stats["exact_cuts"] == 0, "{stats}");
    }
}

#[test]
fn every_cut_is_exact_without_a_window() {
    let stats = &gated(4).run("eclor prove g.bench r.bench --cuts levels --json").exits(0).json()["stats"];
    assert!(stats["cuts"] == 10 && stats["exact_cuts"] == 10 && stats["joins"].as_u64() > Some(0), "{stats}");
}

#[test]
fn levels_are_the_minimal_ones_while_those_are_cheap() {
    let desk = gated(4);
    let prove = |cuts| format!("eclor prove g.bench r.bench --cuts {cuts} -o {cuts}");
    desk.run(&format!("{} && {} && cmp levels minimal", prove("levels"), prove("minimal"))).exits(0);
}

#[test]
fn held_levels_prove_the_gated_multiplier_by_join_trees() {
    let desk = gated(32);
    for files in ["g.bench r.bench", "r.bench g.bench"] {
        desk.run(&format!("eclor prove {files} --cuts levels -o c")).exits(0);
        let checked = desk.run(&format!("eclor-check c {files} --json")).exits(0).json();
        let (stats, steps) = (&checked["stats"], &checked["steps"]);
        assert!(stats["cuts"].as_u64() > Some(100) && stats["exact_cuts"] == stats["cuts"], "{stats}");
        assert!(steps["replays"] == 0 && steps["joins"].as_u64() > Some(1000), "{steps}");
    }
}

#[test]
fn beta_proves_equivalence_from_a_deep_level_of_the_gated_multiplier() {
    let stats = &gated(8).run("eclor prove g.bench r.bench --stop-at 20 --json").exits(0).json()["stats"];
    assert!(stats["cuts"] == 21 && stats["exact_cuts"] == 21, "{stats}");
}

#[test]
fn beta_shows_a_bug_with_no_counterexample_unless_it_is_extended() {
    let golden = Circuit::multiplier(10, Enable::Nowhere);
    for seed in 0..3 {
        let (buggy, level_of_bug) = golden.with_bug(&mut Rng::with_seed(seed));
        let desk = desk_with(&golden, &buggy);
        for level in [3, level_of_bug - 1] {
            let prove = format!("eclor prove g.bench r.bench --stop-at {level} -o c");
            let said = format!("a model of beta at cut {level}, with no counterexample");
            assert!(desk.run(&prove).exits(1).stdout.contains(&said));
            assert!(desk.run("eclor-check c g.bench r.bench").exits(1).stdout.contains(&said));
            let extended = desk.run(&format!("{prove} --extend --json")).exits(1).json();
            assert_eq!(extended["outputs"][0]["counterexample"].as_object().unwrap().len(), 20);
        }
    }
}
