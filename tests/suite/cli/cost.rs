//! `--limit work`: every command that replays a certificate refuses alike, and a prover's own replay never does.

use eclor::bytes::encode;
use eclor::{Circuits, SetUp, Source};
use eclor_check::format::Header;

use crate::certificates::notation::steps;
use crate::programs::Desk;

/// Each join takes a few bytes, and copies a subspace of 4,000 literals.
#[test]
fn the_default_refuses_a_costly_certificate_as_an_input_past_a_limit() {
    let inputs: String = (0..2000).map(|input| format!("INPUT(i{input})\n")).collect();
    let (desk, text) = (Desk::new(), inputs + "OUTPUT(z)\nz = NOT(i0)\n");
    let source = Source::new("wide.bench", text.clone());
    let binding = Circuits::read(&source, &source, &SetUp::new()).unwrap().pair.binding.clone();
    let subspace: String = (1..=4000).map(|var| format!("{var} ")).collect();
    let joins: String = (1..16_000).map(|number| format!("join {number} c0 | {} | \n", number - 1)).collect();
    let steps = steps(&format!("cut golden | | | | \n satisfied 0 c0 | {subspace} \n {joins}"));
    desk.write("wide.bench", text);
    desk.write("costly.cert", encode(&Header::Circuits { binding, window: 0, shard: None }, &steps));
    let run = desk.run("eclor-check costly.cert wide.bench wide.bench --json").fails(2, "--limit work=N");
    let error = &run.json()["error"];
    assert_eq!([&error["kind"], &error["file"]], ["input", "costly.cert"]);
}

#[test]
fn every_replay_has_the_limit_but_that_of_the_prover() {
    let (desk, pair) = (Desk::with("equivalent"), "golden.blif revised.bench");
    desk.run(&format!("eclor prove {pair} -o new.cert --limit work=0")).exits(0);
    for command in [
        format!("eclor-check new.cert {pair}"),
        format!("eclor show new.cert {pair}"),
        format!("eclor export new.cert {pair} --cnf miter.cnf --lrat miter.lrat"),
        format!("eclor archive new.cert {pair} -o archive"),
        "eclor-check archive archive".into(),
    ] {
        desk.run(&format!("{command} --limit work=0")).fails(2, "--limit work=N");
        desk.run(&format!("{command} --limit work=1")).exits(0);
    }
    let desk = Desk::with("pqe");
    desk.run("eclor pqe formula.qdimacs --take 1-4 -o new.cert --limit work=0 > new.cnf").exits(0);
    let check = "eclor-check pqe new.cert formula.qdimacs new.cnf --take 1-4";
    desk.run(&format!("{check} --limit work=0")).fails(2, "--limit work=N");
    desk.run(&format!("{check} --limit work=1")).exits(0);
}
