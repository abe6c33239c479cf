//! The pairs as they are given, and from their sources.

use super::design::{Design, rows};
use crate::programs::corpus;

/// Proves and checks each chosen pair, replays each difference, and reports all the failures together.
fn run(chosen: impl Fn(&str) -> bool, prepare: impl Fn(&str, &Design)) {
    let names: Vec<String> =
        rows().into_iter().map(|row| row[1].clone()).filter(|name| chosen(name)).collect();
    let failure = |name: &String| {
        let design = Design::new(name);
        prepare(name, &design);
        let claim = format!("golden.v revised.v {} --json", design.flags);
        let proved =
            design.desk.run(&format!("eclor prove {claim} --timeout 60 --testbench test.v -o proof.cert"));
        if proved.code != Some(design.code) {
            Some(format!("{name}: exit {:?} {}", proved.code, proved.stderr))
        } else if design.desk.run(&format!("eclor-check proof.cert {claim}")) != proved {
            Some(format!("{name}: the checker disagrees"))
        } else {
            (design.code == 1 && !design.is_confirmed("revised.v"))
                .then(|| format!("{name}: Icarus disagrees"))
        }
    };
    let failures: Vec<_> = names.iter().filter_map(failure).collect();
    assert!(!names.is_empty() && failures.is_empty(), "of {} pairs:\n{}", names.len(), failures.join("\n"));
}

/// Replaces the golden netlist by one that `eclor elaborate` makes.
fn elaborate(name: &str, design: &Design) {
    let golden = design.desk.text("golden.v");
    let top = golden.split_once("\nmodule ").unwrap().1.split_once('(').unwrap().0;
    let sources = corpus().join("rtl").join(name.rsplit_once('_').unwrap().0).join("src");
    design.desk.run(&format!("eclor elaborate '{}'/*.v --top {top} -o golden.v", sources.display())).exits(0);
}

#[test]
#[ignore = "needs the corpus, yosys and iverilog"]
fn the_small_pairs_get_their_verdicts() {
    let small = ["gcd_gated", "spi_synth", "spi_retimed", "spm_synth", "async_fifo_gated", "serv_synth"];
    run(|name| small.contains(&name) || ["spi_bug", "uart_bug", "async_fifo_bug"].contains(&name), |_, _| {});
}

#[test]
#[ignore = "needs the corpus and yosys"]
fn a_small_design_is_proved_from_its_sources() {
    run(|name| name == "gcd_synth", elaborate);
}

#[test]
#[ignore = "takes minutes even with --release"]
fn every_pair_that_is_not_retimed_gets_its_verdict() {
    run(|name| !name.ends_with("_retimed"), |_, _| {});
}

#[test]
#[ignore = "takes minutes even with --release"]
fn every_design_is_proved_from_its_sources() {
    run(|name| name.ends_with("_synth"), elaborate);
}
