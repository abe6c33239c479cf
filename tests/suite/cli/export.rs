//! `eclor export`, judged by checkers that others wrote: `ordeal-lrat` and `dratify`, and `rate`.

use eclor::{Circuits, SetUp, Source};
use eclor_check::format::{Decoder, Step};
use eclor_check::logic::Lit;

use super::{ADDERS, NETLISTS, numbered, write_outputs};
use crate::programs::{Desk, corpus, corpus_pair};

const EXPORT: &str = "--cnf m.cnf --lrat m.lrat --drat m.drat";

fn numbers(line: &str) -> Vec<i32> {
    line.split(' ').filter_map(|word| word.parse().ok()).take_while(|&number| number != 0).collect()
}

/// What each outside checker says of the files on the desk.
fn opinions(desk: &Desk, with_rate: bool) -> Vec<bool> {
    let text = desk.text("m.cnf");
    let (header, clauses) = text.split_once('\n').unwrap();
    let (sizes, formula) = (numbers(header), clauses.lines().map(numbers).collect::<Vec<_>>());
    assert_eq!(sizes[1] as usize, formula.len());
    let coded =
        |lits: &Vec<i32>| lits.iter().map(|&lit| 2 * (lit.unsigned_abs() - 1) + u32::from(lit < 0)).collect();
    let drat: Vec<_> =
        desk.text("m.drat").lines().map(|line| (line.starts_with('d'), coded(&numbers(line)))).collect();
    let mut dratify =
        dratify::Checker::new(sizes[0] as u32, &Vec::from_iter(formula.iter().map(coded)), false, true);
    let mut opinions =
        vec![ordeal_lrat::check(&formula, &desk.text("m.lrat")).is_ok(), dratify.check(&drat).ok];
    if with_rate {
        let verdict = desk.run("rate m.cnf m.drat").stdout;
        assert!(verdict.contains("VERIFIED"), "rate did not run");
        opinions.push(verdict.contains("s VERIFIED"));
    }
    opinions
}

/// The damage is to put a tautology in the place of "some point differs". The formula is then
/// satisfiable, so no sound checker may accept any proof.
pub fn accepted_whole_and_rejected_damaged(desk: &Desk, arguments: &str, with_rate: bool) {
    desk.run(&format!("eclor export {arguments} {EXPORT}")).exits(0);
    assert!(
        opinions(desk, with_rate).iter().all(|&accepted| accepted),
        "{arguments}: {:?}",
        opinions(desk, with_rate)
    );
    let formula = desk.text("m.cnf");
    desk.write("m.cnf", format!("{}\n1 -1 0\n", formula.trim_end().rsplit_once('\n').unwrap().0));
    assert!(!opinions(desk, with_rate).contains(&true), "{arguments}: {:?}", opinions(desk, with_rate));
}

#[test]
fn outside_checkers_accept_the_examples() {
    accept_the_examples(false);
}

#[test]
#[ignore = "needs rate"]
fn so_does_rate() {
    accept_the_examples(true);
}

fn accept_the_examples(with_rate: bool) {
    let multiplier = "golden.bench revised.bench";
    for (example, files) in
        [("equivalent", ADDERS), ("constant", ADDERS), ("multiplier", multiplier), ("netlist", NETLISTS)]
    {
        let desk = Desk::with(example);
        desk.run(&format!("eclor prove {files} -o new.cert")).exits(0);
        for certificate in desk.list("").iter().filter(|name| name.ends_with(".cert")) {
            accepted_whole_and_rejected_damaged(&desk, &format!("{certificate} {files}"), with_rate);
        }
    }
}

#[test]
#[ignore = "needs the corpus and rate"]
fn outside_checkers_accept_real_pairs() {
    let corpus = corpus();
    for name in ["classic/c499_c1355", "paper/mlp16", "dissimilar/recoded12", "synth/max", "netlists/iir"] {
        let (desk, files) = (Desk::new(), corpus_pair(&corpus, name));
        desk.run(&format!("eclor prove {files} -o c")).exits(0);
        accepted_whole_and_rejected_damaged(&desk, &format!("c {files}"), true);
    }
}

#[test]
fn shards_make_one_refutation() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(5), |_| false);
    desk.run("mkdir s; for i in 1 2 3; do eclor prove g.bench r.bench --shard $i/3 -o s/$i.cert; done");
    accepted_whole_and_rejected_damaged(&desk, "s g.bench r.bench", false);
}

#[test]
fn constants_and_gates_with_one_operand_twice_are_simplified_away() {
    let desk = Desk::new();
    desk.write("g.aag", "aag 5 1 0 6 4\n2\n4\n6\n8\n10\n0\n1\n4 2 2\n6 2 3\n8 2 1\n10 2 0\n");
    desk.write("r.aag", "aag 2 1 0 6 1\n2\n2\n0\n2\n4\n0\n5\n4 3 2\n");
    desk.run("eclor prove g.aag r.aag -o c").exits(0);
    accepted_whole_and_rejected_damaged(&desk, "c g.aag r.aag", false);
}

#[test]
fn what_the_kernel_lets_pass_and_lrat_does_not_is_left_out() {
    let desk = Desk::with("equivalent");
    let proof = desk.read("proof.cert");
    let (header, mut decoder) = Decoder::open(&proof[..]).unwrap();
    let mut steps: Vec<Step> = std::iter::from_fn(|| decoder.step().unwrap()).collect();
    for step in &mut steps {
        if let Step::Derive { hints, .. } = step {
            *hints = hints.iter().flat_map(|&hint| [hint, hint]).collect();
        }
    }
    let [golden, revised] = ["golden.blif", "revised.bench"].map(|name| Source::new(name, desk.read(name)));
    let circuits = Circuits::read(&golden, &revised, &SetUp::new()).unwrap();
    let next = circuits.check(&proof[..]).unwrap().stats().derivations as u32 + 8;
    let (golden_input, revised_input, equal) = (Lit(2), Lit(10), eclor_check::logic::ClauseId::stored(0));
    let clause = vec![!golden_input, Lit::FALSE, revised_input, revised_input];
    steps.push(Step::Derive { number: next, clause: vec![golden_input, Lit::TRUE], hints: Vec::new() });
    steps.retain(|step| !matches!(step, Step::Delete(_)));
    steps.push(Step::Derive { number: next + 1, clause, hints: vec![equal] });
    desk.write("lax.cert", eclor::bytes::encode(&header, &steps));
    accepted_whole_and_rejected_damaged(&desk, &format!("lax.cert {ADDERS}"), false);
}

#[test]
fn a_file_that_cannot_be_written_is_named_and_the_others_do_not_appear() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(500), |_| false);
    desk.run("eclor prove g.bench r.bench -o c").exits(0);
    desk.run("eclor export c g.bench r.bench --cnf m.cnf --lrat m.lrat --drat /dev/full")
        .fails(2, "/dev/full: ");
    assert_eq!(desk.list(""), ["c", "g.bench", "r.bench"]);
}

#[test]
fn only_equivalence_is_exported() {
    for (example, files, code) in [("different", ADDERS, 1), ("undecided", "golden.bench revised.blif", 3)] {
        let desk = Desk::with(example);
        let before = desk.list("");
        desk.run(&format!("eclor export proof.cert {files} {EXPORT}")).fails(code, "nothing is exported");
        desk.run(&format!("eclor export proof.cert {files} --match order {EXPORT}")).exits(4);
        desk.run(&format!("eclor export proof.cert {files} --cnf proof.cert")).fails(2, "already uses");
        assert_eq!(desk.list(""), before);
    }
}
