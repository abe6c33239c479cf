//! `eclor prove --shard`, and `eclor-check` on a folder.

use std::fs;

use super::{numbered, write_outputs};
use crate::programs::{Desk, corpus, corpus_pair};

const FILES: &str = "g.bench r.bench";

fn prove_shards(desk: &Desk, files: &str, count: usize) {
    fs::create_dir(desk.path("shards")).unwrap();
    for index in 1..=count {
        desk.run(&format!("eclor prove {files} --shard {index}/{count} -o shards/{index}.cert"));
    }
}

fn four_prove_it_and_no_three_do(desk: &Desk, files: &str) {
    prove_shards(desk, files, 4);
    desk.write("shards/job.log", "not a certificate");
    desk.write("shards/.eclor-killed.partial", &desk.read("shards/1.cert")[..20]);
    let check = format!("eclor-check shards {files}");
    assert_eq!(desk.run(&format!("{check} --json")).exits(0).json()["certificate"]["shards"][3]["index"], 4);
    for index in 1..=4 {
        let without = desk.run(&format!("mv shards/{index}.cert aside && {check}")).exits(3);
        assert!(without.stdout.contains(&format!("shard {index}/4 is missing")), "{}", without.stdout);
        desk.run(&format!("mv aside shards/{index}.cert")).exits(0);
    }
}

#[test]
fn only_all_the_shards_together_prove_the_circuits() {
    for points in [10, 2] {
        let desk = Desk::new();
        write_outputs(&desk, &numbered(points), |_| false);
        four_prove_it_and_no_three_do(&desk, FILES);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn only_all_the_shards_together_prove_a_real_block() {
    let corpus = corpus();
    four_prove_it_and_no_three_do(&Desk::new(), &corpus_pair(&corpus, "synth/mem_ctrl"));
}

#[test]
fn a_copy_of_one_shard_does_not_stand_in_for_another() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(4), |_| false);
    prove_shards(&desk, FILES, 2);
    desk.run(&format!("cp shards/1.cert shards/2.cert && eclor-check shards {FILES}")).exits(3);
    desk.run(&format!("rm shards/* && eclor-check shards {FILES}")).exits(3);
}

#[test]
fn a_difference_in_one_shard_decides_the_whole() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(4), |i| i == 3);
    prove_shards(&desk, FILES, 2);
    desk.run(&format!("rm shards/1.cert && eclor-check shards {FILES}")).exits(1);
}

#[test]
fn a_shard_that_is_damaged_or_for_other_files_is_rejected() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(4), |_| false);
    prove_shards(&desk, FILES, 2);
    desk.run("eclor prove g.bench g.bench --match order --shard 1/2 -o shards/stray").exits(3);
    desk.run(&format!("eclor-check shards {FILES}")).fails(4, "shards/stray is rejected");
    desk.run(&format!("rm shards/stray && : > shards/2.cert && eclor-check shards {FILES}"))
        .fails(4, "cut short");
}

#[test]
fn a_folder_of_shards_can_be_shown_and_archived() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(6), |_| false);
    prove_shards(&desk, FILES, 3);
    assert_eq!(
        desk.run(&format!("eclor show shards {FILES}")).exits(0).stdout.matches("EQ, exact").count(),
        3
    );
    desk.run(&format!("eclor archive shards {FILES} -o kept && eclor-check archive kept")).exits(0);
    desk.run(&format!("eclor archive shards/1.cert {FILES} -o part")).fails(3, "verdict is undecided");
    desk.run("eclor-check archive part").exits(3);
}

#[test]
fn a_lone_shard_that_proves_every_point_is_equivalent_but_not_in_a_folder() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(1), |_| false);
    desk.run(&format!("mkdir shards && eclor prove {FILES} --shard 1/2 -o shards/1.cert")).exits(0);
    desk.run(&format!("eclor-check shards/1.cert {FILES}")).exits(0);
    desk.run(&format!("eclor-check shards {FILES}")).exits(3);
}
