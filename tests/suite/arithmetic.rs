//! Arithmetic of different architecture, on shuffled ports with no names.

#[path = "../../benches/generator/arithmetic.rs"]
mod generator;

use std::time::Duration;

use eclor::{Circuits, Options, Proof, SetUp, Source, Verdict};
use eclor_check::format::{Decoder, Step};

use crate::cli::export::accepted_whole_and_rejected_damaged;
use crate::programs::{Desk, corpus};
use generator::{ADDERS, Adder, Architecture, Circuit, Lit, TREES, Tree};

const PLAIN: Architecture = Architecture { digit: 1, tree: Tree::Dadda, adder: Adder::BrentKung };
const BOOTH: Architecture = Architecture { digit: 2, tree: Tree::Wallace, adder: Adder::KoggeStone };

/// The limit is there only so that a test which fails also ends.
fn prove(circuits: [&Circuit; 2], threads: usize) -> Proof {
    let [golden, revised] = circuits.map(|circuit| Source::new("circuit.aag", circuit.aiger()));
    let circuits = Circuits::read(&golden, &revised, &SetUp::new().match_by_order()).unwrap();
    eclor::prove(&circuits, &Options::new().threads(threads).timeout(Duration::from_secs(120))).unwrap()
}

#[track_caller]
fn assert_proved_by_algebra(circuits: [&Circuit; 2], what: &str) {
    let proof = prove(circuits, 1);
    assert_eq!(proof.report.verdict(), Verdict::Equivalent, "{what}");
    let (_, mut decoder) = Decoder::open(&proof.certificate[..]).unwrap();
    let mut steps = std::iter::from_fn(|| decoder.step().unwrap());
    assert!(steps.any(|step| matches!(step, Step::Word(_))), "{what}");
}

/// Σ a·b over some pairs of words, plus `addend`, in `width` bits.
fn dot(
    circuit: &mut Circuit,
    pairs: &[[&[Lit]; 2]],
    addend: &[Lit],
    width: usize,
    how: Architecture,
) -> Vec<Lit> {
    let mut columns: Vec<Vec<Lit>> =
        (0..width).map(|at| addend.get(at).copied().into_iter().collect()).collect();
    pairs.iter().for_each(|&pair| circuit.add_product(&mut columns, pair, false, how));
    circuit.sum(columns, how)
}

fn desk_with(golden: &Circuit, revised: &Circuit) -> Desk {
    let desk = Desk::new();
    desk.write("g.aag", golden.aiger());
    desk.write("r.aag", revised.aiger());
    desk
}

#[test]
fn every_encoding_tree_and_adder() {
    for (n, adder) in ADDERS.into_iter().enumerate() {
        let (how, is_signed) = (Architecture { digit: 1 + n % 3, tree: TREES[n % 4], adder }, n % 2 == 1);
        // Two multipliers with the same tree would need no algebra.
        let other =
            if matches!(how, Architecture { digit: 1, tree: Tree::Dadda, .. }) { BOOTH } else { PLAIN };
        let [golden, revised] = [other, how].map(|how| Circuit::multiplier(12, is_signed, how));
        assert_proved_by_algebra([&golden, &revised], &format!("{how:?}"));
    }
}

/// The carry chains of this adder are misread, so it takes the weights.
#[test]
fn an_array_with_a_carry_skip_adder() {
    let skip = Architecture { digit: 1, tree: Tree::Array, adder: Adder::Skip };
    let [golden, revised] = [PLAIN, skip].map(|how| Circuit::multiplier(29, false, how));
    assert_proved_by_algebra([&golden, &revised], "skip");
}

#[test]
fn a_signed_product_in_radix_8() {
    let radix8 = Architecture { digit: 3, tree: Tree::Compressor, adder: Adder::Select };
    let [golden, revised] = [PLAIN, radix8].map(|how| Circuit::multiplier(28, true, how));
    assert_proved_by_algebra([&golden, &revised], "radix 8");
}

#[test]
fn a_truncated_dot_product_with_an_addend_and_its_operands_exchanged() {
    let [golden, revised] = [PLAIN, BOOTH].map(|how| {
        let (mut circuit, [a, b, c, d, e]) = Circuit::new([10; 5], 3);
        let pairs: [[&[Lit]; 2]; 2] =
            if how.digit == 1 { [[&a, &b], [&c, &d]] } else { [[&d, &c], [&b, &a]] };
        circuit.outputs = dot(&mut circuit, &pairs, &e, 17, how);
        circuit
    });
    assert_proved_by_algebra([&golden, &revised], "dot");
}

#[test]
fn one_bit_of_a_dot_product_and_the_high_half_of_a_product() {
    for (pairs, bits) in [(2, 17..18), (1, 12..24)] {
        let [golden, revised] = [PLAIN, BOOTH].map(|how| {
            let (mut circuit, [a, b, c, d]) = Circuit::new([12; 4], 6);
            let word = dot(&mut circuit, &[[&a[..], &b], [&c, &d]][..pairs], &[], 24, how);
            circuit.outputs = word[bits.clone()].to_vec();
            circuit
        });
        assert_proved_by_algebra([&golden, &revised], &format!("{bits:?}"));
    }
}

/// The word is completed as before, but its polynomial does not vanish.
#[test]
fn one_bit_that_differs_on_a_rare_pattern_is_not_proved() {
    let [golden, revised] = [PLAIN, BOOTH].map(|how| {
        let (mut circuit, [a, b]) = Circuit::new([12, 12], 7);
        let pattern = a[2..].iter().chain(&b[2..]).enumerate().map(|(at, lit)| lit ^ (at % 2));
        let trigger = pattern.fold(1, |all, lit| circuit.and(all, lit));
        let addend = [vec![0; 14], vec![if how.digit == 1 { 0 } else { trigger }]].concat();
        circuit.outputs = vec![dot(&mut circuit, &[[&a, &b]], &addend, 24, how)[14]];
        circuit
    });
    assert_eq!(prove([&golden, &revised], 1).report.verdict(), Verdict::Different);
}

#[test]
fn a_product_between_multiplexers() {
    let [golden, revised] = [PLAIN, BOOTH].map(|how| {
        let (mut circuit, [a, b, c, select]) = Circuit::new([12, 12, 12, 2], 4);
        // The revised circuit builds each multiplexer from negated inputs.
        let flip = how.digit - 1;
        let operand: Vec<Lit> =
            a.iter().zip(&c).map(|(a, c)| circuit.mux(select[0], a ^ flip, c ^ flip) ^ flip).collect();
        let product = dot(&mut circuit, &[[&operand, &b]], &[], 24, how);
        circuit.outputs =
            product.iter().zip(a.iter().chain(&b)).map(|(&p, &x)| circuit.mux(select[1], p, x)).collect();
        circuit
    });
    assert_proved_by_algebra([&golden, &revised], "multiplexers");
}

#[test]
fn the_bytes_are_the_same_at_any_number_of_threads() {
    let [golden, revised] = [PLAIN, BOOTH].map(|how| Circuit::multiplier(12, true, how));
    assert!(prove([&golden, &revised], 1).certificate == prove([&golden, &revised], 2).certificate);
}

/// One partial product too many, where 20 inputs have one pattern. The polynomial does not vanish.
#[test]
fn a_difference_on_one_pattern_in_a_million_is_found() {
    let [golden, revised] = [PLAIN, BOOTH].map(|how| {
        let (mut circuit, [a, b]) = Circuit::new([12, 12], 5);
        let pattern =
            a[2..].iter().chain(&b[2..]).enumerate().map(|(at, lit)| lit ^ usize::from(at % 3 == 0));
        let trigger = pattern.fold(1, |all, lit| circuit.and(all, lit));
        let addend = [vec![0; 23], vec![if how.digit == 1 { 0 } else { trigger }]].concat();
        circuit.outputs = dot(&mut circuit, &[[&a, &b]], &addend, 24, how);
        circuit
    });
    assert_eq!(prove([&golden, &revised], 1).report.verdict(), Verdict::Different);
}

/// The outputs on all vectors, 64 to a word.
fn truth_tables(circuit: &Circuit, inputs: usize) -> Vec<u64> {
    let block = |block: usize| {
        let input =
            |input| (0..64).fold(0, |word, lane| word | ((64 * block + lane) as u64 >> input & 1) << lane);
        let mut values: Vec<u64> = [0].into_iter().chain((0..inputs).map(input)).collect();
        let value = |values: &[u64], lit: Lit| values[lit / 2] ^ (lit as u64 & 1).wrapping_neg();
        circuit.gates.iter().for_each(|&[a, b]| values.push(value(&values, a) & value(&values, b)));
        circuit.outputs.iter().map(|&lit| value(&values, lit)).collect::<Vec<_>>()
    };
    (0..1 << (inputs - 6)).flat_map(block).collect()
}

#[test]
fn seeded_faults_get_the_verdict_of_brute_force() {
    let [golden, revised] = [PLAIN, BOOTH].map(|how| Circuit::multiplier(7, false, how));
    for faulty in (0..12).map(|seed| revised.with_fault(seed)) {
        let code = i32::from(truth_tables(&golden, 14) != truth_tables(&faulty, 14));
        desk_with(&golden, &faulty)
            .run("eclor prove g.aag r.aag --match order --fail-fast --json")
            .exits(code);
    }
}

/// With no algebra, the other outputs would take for ever.
#[test]
fn fail_fast_stops_at_the_first_difference() {
    let [golden, mut revised] = [PLAIN, BOOTH].map(|how| Circuit::multiplier(20, false, how));
    revised.outputs[0] ^= 1;
    let desk = desk_with(&golden, &revised);
    let run = desk.run("eclor prove g.aag r.aag --match order --no-algebra --fail-fast -o p.cert").exits(1);
    assert!(run.stdout.contains("undecided"), "{}", run.stdout);
    desk.run("eclor-check p.cert g.aag r.aag --match order").exits(1);
}

#[test]
fn show_and_the_page_name_the_words() {
    let desk = Desk::with("booth");
    let words = "16 bits: y[0] to y[15] = y[0] to y[15]";
    let shown = desk.run("eclor show proof.cert golden.aag revised.aag --html shown.html").exits(0);
    assert!(shown.stdout.contains(words) && desk.text("shown.html").contains(words), "{}", shown.stdout);
    for cut in 1..4 {
        desk.run(&format!("eclor show proof.cert golden.aag revised.aag --cut {cut}")).exits(0);
    }
    desk.run("eclor prove golden.aag revised.aag --html proved.html").exits(0);
    assert!(desk.text("proved.html").contains(" bits: "));
}

#[test]
fn export_proves_short_words_again_without_algebra() {
    let [golden, revised] = [PLAIN, BOOTH].map(|how| Circuit::multiplier(6, false, how));
    assert_proved_by_algebra([&golden, &revised], "6 bits");
    let desk = desk_with(&golden, &revised);
    desk.run("eclor prove g.aag r.aag --match order -o p.cert").exits(0);
    accepted_whole_and_rejected_damaged(&desk, "p.cert g.aag r.aag --match order", false);
}

#[test]
fn export_refuses_long_words() {
    let [golden, revised] = [PLAIN, BOOTH].map(|how| Circuit::multiplier(16, false, how));
    let desk = desk_with(&golden, &revised);
    desk.run("eclor prove g.aag r.aag --match order -o p.cert").exits(0);
    desk.run("eclor export p.cert g.aag r.aag --match order --cnf m.cnf --lrat m.lrat")
        .fails(2, "--no-algebra");
    assert!(desk.path("m.cnf").exists() && !desk.path("m.lrat").exists());
}

#[test]
#[ignore = "needs the corpus"]
fn the_clean_datapath_pairs_of_the_corpus() {
    for name in
        ["alu32", "cmul32_csd", "distrib16", "dot4x16", "smul32_booth", "sum5x16", "umul32_c42_radix8"]
    {
        let stem = corpus().join(format!("datapath/{name}_clean"));
        let line = format!("eclor prove {0}.g.aig {0}.r.aig --match order --timeout 120", stem.display());
        Desk::new().run(&line).exits(0);
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_miters_of_the_corpus() {
    for name in ["12_TOP6", "20_TOP12", "26_TOP20", "15_TOP30"] {
        let stem = corpus().join("miters").join(name);
        let line =
            format!("eclor prove {0}.golden.aig {0}.revised.aig --match order --timeout 120", stem.display());
        Desk::new().run(&line).exits(0);
    }
}
