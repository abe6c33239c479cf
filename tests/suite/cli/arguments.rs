//! How the command lines are read, and what they say of themselves.

use clap::CommandFactory;

use super::{ADDERS, NETLISTS};
use crate::programs::Desk;

#[test]
fn a_list_may_be_repeated_or_run_on_and_may_stand_before_the_files() {
    let desk = Desk::with("equivalent");
    let prove = |words: &str| desk.run(&format!("eclor prove -o c {words}")).exits(0);
    let expected = prove(&format!("{ADDERS} --tie a0=1 --tie b0=0 --ignore s0 --ignore s1"));
    for words in [
        format!("{ADDERS} --tie b0=0 a0=1 --ignore s1 s0"),
        format!("--tie b0=0 --tie a0=1 --ignore s0 --ignore s1 {ADDERS}"),
        format!("--ignore s0 s1 --tie b0=0 a0=1 a0=1 {ADDERS}"),
        "--ignore s0 golden.blif --tie a0=1 revised.bench --tie b0=0 --ignore s1".into(),
    ] {
        assert_eq!(prove(&words), expected);
    }
    assert_eq!(desk.run(&format!("eclor-check --tie a0=1 b0=0 --ignore s0 s1 c {ADDERS}")), expected);
}

#[test]
fn bad_values_are_usage_errors() {
    let desk = Desk::with("equivalent");
    let bad = "--tie a0,--tie a0=2,--match size,--undriven x,--threads 0,--timeout=-1,--timeout nan,\
               --shard 0/2,--shard 3/2,--shard 1,--limit file,--limit nothing=1,--limit file=9";
    for flags in bad.split(',') {
        let run = desk.run(&format!("eclor prove {ADDERS} {flags} --json")).fails(2, "error: ");
        assert!(run.json()["verdict"].is_null() && run.json()["error"]["message"].is_string(), "{flags}");
    }
    for line in [
        "eclor",
        "eclor-check",
        "eclor-check --json",
        "eclor-check proof.cert golden.blif",
        "eclor prove a --json",
    ] {
        desk.run(line).fails(2, "Usage");
    }
}

#[test]
fn the_flags_that_a_rejection_names_are_those_that_the_certificate_needs() {
    let desk = Desk::with("equivalent");
    desk.run(&format!("eclor prove {ADDERS} --match order --ignore 's*' --tie a0=1 --undriven 0 -o c"))
        .exits(0);
    let rejected = desk.run(&format!("eclor-check c {ADDERS} --tie b0=1")).exits(4);
    let flags = rejected.stderr.split_once("flags: ").unwrap().1;
    desk.run(&format!("eclor-check c {ADDERS} {flags}")).exits(0);
}

#[test]
fn a_missing_library_is_reported_as_a_flag_that_the_certificate_needs() {
    let desk = Desk::with("netlist");
    desk.run(&format!("eclor-check proof.cert {}", NETLISTS.replace("--lib cells.lib", "")))
        .fails(4, "--lib <");
    desk.run(&format!("eclor-check proof.cert {}", NETLISTS.replace("cells.lib", "typo.lib")))
        .fails(2, "typo.lib");
}

#[test]
fn every_command_has_an_example_a_manual_page_and_completions() {
    let desk = Desk::new();
    desk.run("eclor manual pages").exits(0);
    for program in [eclor::cli::Cli::command(), eclor_check::cli::Cli::command()] {
        program.clone().debug_assert();
        let name = program.get_name();
        let scripts = ["bash", "zsh", "fish"]
            .map(|shell| desk.run(&format!("eclor completions {shell} {name}")).stdout);
        for command in [""].into_iter().chain(program.get_subcommands().map(|command| command.get_name())) {
            let line = format!("{name} {command}");
            let help = desk.run(&format!("{line} --help")).exits(0).stdout;
            assert!(
                help.split_once("Example").is_some_and(|(_, example)| example.contains(command)),
                "{help}"
            );
            assert!(desk.text(&format!("pages/{}.1", line.trim().replace(' ', "-"))).contains("Example"));
            assert!(scripts.iter().all(|script| script.contains(command) && script.contains("json")));
        }
    }
}

#[test]
fn an_included_file_is_not_written_over() {
    let desk = Desk::new();
    desk.write("body.vh", "assign z = a;\n");
    desk.write("top.v", "module top(input a, output z);\n`include \"body.vh\"\nendmodule\n");
    desk.run("eclor prove top.v top.v -o body.vh").fails(2, "already uses");
    assert_eq!(desk.text("body.vh"), "assign z = a;\n");
}
