//! `eclor match`: each proposal is put to `eclor prove`.

use fastrand::Rng;

use super::netlist::Netlist;
use super::{FILES, accumulators};
use crate::model::{Circuit, Format, Latch, Operator, Signal};
use crate::programs::{Desk, corpus, corpus_pair};

fn pairs(map: &str) -> Vec<&str> {
    map.lines().filter(|line| !line.starts_with('#')).collect()
}

/// Proposes a map, which must make the circuits equivalent.
#[track_caller]
fn recovered(desk: &Desk, files: &str) -> String {
    desk.run(&format!("eclor match {files} > registers.map")).exits(0);
    desk.run(&format!("eclor prove {files} --map registers.map -o proof.cert")).exits(0);
    desk.run(&format!("eclor-check proof.cert {files} --map registers.map")).exits(0);
    desk.text("registers.map")
}

#[test]
fn names_that_were_exchanged_are_not_believed() {
    let desk = accumulators(&[("low_bit", "\\#x "), ("high_bit", "low_bit")]);
    assert_eq!(pairs(&recovered(&desk, FILES)), ["low_bit \"#x\"", "high_bit low_bit"]);
}

#[test]
fn an_inverted_register_is_found() {
    let inverted =
        "wire d, q; INV i (.A(next[1]), .Y(d)); DFF f (.CK(clock), .D(d), .Q(q)); INV o (.A(q), .Y(sum[1]));";
    let desk = accumulators(&[("DFF high_bit (.CK(clock), .D(next[1]), .Q(sum[1]));", inverted)]);
    assert_eq!(pairs(&recovered(&desk, FILES)), ["low_bit low_bit", "high_bit f inverted"]);
}

#[test]
fn a_fault_and_a_spare_register_are_remarked_on() {
    let spare = "DFF spare (.CK(clock), .D(half), .Q());\nendmodule";
    let desk = accumulators(&[
        ("_bit", ""),
        ("DFF low", "DFF r0"),
        ("DFF high", "DFF r1"),
        ("AND2 carry0", "OR2 carry0"),
        ("endmodule", spare),
    ]);
    let map = desk.run(&format!("eclor match {FILES}")).exits(0).stdout;
    assert_eq!(pairs(&map), ["low_bit r0", "high_bit r1  # differs in simulation"]);
    assert!(map.ends_with("# No partner for revised spare\n"), "{map}");
}

#[test]
fn given_pairs_are_kept_even_if_they_are_wrong() {
    let desk = accumulators(&[]);
    desk.write("given.map", "low_bit high_bit inverted\n");
    let map = desk.run(&format!("eclor match {FILES} --map given.map")).exits(0).stdout;
    assert!(map.contains("\nlow_bit high_bit inverted  #") && map.contains("\nhigh_bit low_bit"), "{map}");
}

/// Whether the proposal makes the circuits equivalent after the revised latches are shuffled.
fn recovers_shuffled(golden: &Circuit, revised: &Circuit, random: &mut Rng) -> bool {
    let desk = Desk::new();
    desk.write("golden", golden.source("", Format::Blif).bytes);
    desk.write("revised", revised.with_shuffled_latches(random).source("", Format::Blif).bytes);
    desk.run("eclor match golden revised > registers.map").exits(0);
    desk.run("eclor prove golden revised --map registers.map").code == Some(0)
}

/// The seeds of 20 on which a random machine is not recovered, with one latch in `rarity` inverted.
fn failures(rarity: Option<u8>) -> Vec<u64> {
    let fails = |&seed: &u64| {
        let random = &mut Rng::with_seed(seed);
        let golden = Circuit::random(random, [5, 12, 0, 80, 4]);
        let inverted: Vec<_> =
            (0..12).map(|_| rarity.is_some_and(|rarity| random.u8(..rarity) == 0)).collect();
        !recovers_shuffled(&golden, &golden.rewritten(random).with_inverted(&inverted), random)
    };
    (0..20).filter(fails).collect()
}

#[test]
fn random_machines_are_matched_after_shuffling() {
    assert_eq!(failures(None), [0; 0]);
}

/// The search is local, and can stop short among registers that duplicate each other.
#[test]
fn nearly_all_are_matched_after_inverting_too() {
    let failures = failures(Some(4));
    assert!(failures.len() <= 2, "{failures:?}");
}

/// Eight registers that differ only in the 32-bit address at which they load and are read.
#[test]
fn registers_that_random_patterns_never_load_are_told_apart() {
    let (random, mut golden) = (&mut Rng::with_seed(0), Circuit::default());
    let inputs: Vec<_> = (0..33).map(|bit| golden.add(Signal::Input(format!("a{bit}")))).collect();
    let mut reads = Vec::new();
    for latch in 0..8 {
        let bits: Vec<_> =
            inputs[1..].iter().map(|&bit| golden.gate(Operator::And, random.bool(), &[bit])).collect();
        let (state, selected) = (golden.add(Signal::State(latch)), golden.gate(Operator::And, false, &bits));
        let flip = golden.gate(Operator::And, false, &[selected, inputs[0]]);
        let next = golden.gate(Operator::Xor, false, &[state, flip]);
        golden.latches.push(Latch { name: format!("r{latch}"), next, initial: None });
        reads.push(golden.gate(Operator::And, false, &[selected, state]));
    }
    let read = golden.gate(Operator::Or, false, &reads);
    golden.outputs.push(("z".into(), read));
    assert!(recovers_shuffled(&golden, &golden, random));
}

#[test]
#[ignore = "needs the corpus"]
fn the_renamed_registers_of_real_pairs_are_recovered() {
    let corpus = corpus();
    for name in ["gcd_placed", "spm", "xtea", "i2c_ctrl", "iir", "uprocessor", "scan_tied"] {
        let (desk, files) = (Desk::new(), corpus_pair(&corpus, &format!("netlists/{name}")));
        let revised = files.split('\'').nth(3).unwrap();
        let (mut netlist, mut random) = (Netlist::read(revised.as_ref()), Rng::with_seed(1));
        for (_, instance) in netlist.instances().filter(|(_, cell)| cell.cell.to_lowercase().contains("df")) {
            instance.name = format!("r{}", random.u64(..));
        }
        desk.write("renamed.v", netlist.text());
        let files = files.replace(revised, "renamed.v");
        desk.run(&format!("eclor prove {files}")).exits(3);
        recovered(&desk, &files);
    }
}
