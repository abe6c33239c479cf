//! `eclor prove`, and that `eclor-check` says the same of its certificate.

use std::process::Stdio;

use serde_json::json;

use super::{ADDERS, NETLISTS, numbered, write_names, write_outputs};
use crate::programs::Desk;

const EXAMPLES: [(&str, &str, i32); 6] = [
    ("equivalent", ADDERS, 0),
    ("different", ADDERS, 1),
    ("constant", ADDERS, 0),
    ("undecided", "golden.bench revised.blif", 3),
    ("multiplier", "golden.bench revised.bench", 0),
    ("netlist", NETLISTS, 0),
];

#[test]
fn both_programs_print_the_same_and_nothing_on_stderr() {
    for (example, files, code) in EXAMPLES {
        let desk = Desk::with(example);
        for format in ["", "--json"] {
            let mut proved = desk.run(&format!("eclor prove {files} -o new.cert {format}")).exits(code);
            assert_eq!(proved.stderr, "");
            let advice = ["\ndiagnosis", "\ncause", "\nnext"].map(|label| proved.stdout.find(label));
            proved.stdout.truncate(advice.into_iter().flatten().min().unwrap_or(usize::MAX));
            assert_eq!(proved, desk.run(&format!("eclor-check new.cert {files} {format}")));
        }
    }
}

#[test]
fn neither_threads_nor_the_check_change_the_certificate_or_the_statistics() {
    for (example, files, code) in EXAMPLES {
        let desk = Desk::with(example);
        let prove = |flags: &str| desk.run(&format!("eclor prove {files} --json {flags}")).exits(code).json();
        let mut report = prove("--threads 1 -o one.cert");
        assert_eq!(report["certificate"]["bytes"], desk.read("one.cert").len());
        assert_eq!(report, prove("--threads 2"));
        assert_eq!(report, prove("--threads 5"));
        report["checked"] = false.into();
        assert_eq!(report, prove("--no-check"));
    }
}

#[test]
fn an_unchecked_verdict_says_so_in_its_first_line() {
    let run = Desk::with("equivalent").run(&format!("eclor prove {ADDERS} --no-check")).exits(0);
    assert!(run.stdout.lines().next().unwrap().contains("NOT CHECKED"));
}

#[test]
fn each_counterexample_gives_the_inputs_of_its_own_cone() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(400), |i| i % 3 == 0);
    let report = desk.run("eclor prove g.bench r.bench --json").exits(1).json();
    assert_eq!(report["counts"], json!({ "equivalent": 266, "different": 134, "undecided": 0 }));
    for (i, point) in report["outputs"].as_array().unwrap().iter().enumerate().step_by(3) {
        let a = point["counterexample"][format!("a{i}")].as_u64().unwrap();
        assert_eq!(point["counterexample"], json!({ format!("a{i}"): a, format!("b{i}"): 1 - a }));
    }
}

#[test]
fn at_the_time_limit_there_is_still_a_valid_certificate() {
    let (desk, files) = (Desk::with("multiplier"), "golden.bench revised.bench");
    desk.run(&format!("eclor prove {files} --timeout 0 -o late.cert")).exits(3);
    desk.run(&format!("eclor-check late.cert {files}")).exits(3);
    desk.run(&format!("eclor prove {files} --timeout 1e9")).exits(0);
}

#[test]
fn no_output_takes_the_place_of_an_input_or_of_another_output() {
    let desk = Desk::with("equivalent");
    desk.run("ln -s golden.blif soft && ln golden.blif hard").exits(0);
    let before = desk.read("golden.blif");
    for flags in ["-o golden.blif", "-o ./soft", "-o hard", "--html revised.bench", "-o new --junit ./new"] {
        desk.run(&format!("eclor prove {ADDERS} {flags}")).fails(2, "already uses");
    }
    assert_eq!(desk.read("golden.blif"), before);
}

#[test]
fn a_failed_run_keeps_the_old_certificate_and_leaves_nothing_else() {
    let desk = Desk::with("equivalent");
    let before = (desk.list(""), desk.read("proof.cert"));
    desk.run("eclor prove golden.blif absent.bench -o proof.cert").fails(2, "absent.bench");
    desk.run(&format!("eclor prove {ADDERS} -o absent/proof.cert")).fails(2, "folder does not exist");
    desk.run(&format!("eclor prove {ADDERS} -o .")).fails(2, "is a folder");
    let no_room = format!("trap '' XFSZ; ulimit -f 0; eclor prove {ADDERS} -o proof.cert");
    assert_eq!(desk.run(&no_room).fails(2, "cannot be written").stdout, "");
    assert_eq!((desk.list(""), desk.read("proof.cert")), before);
}

#[test]
fn a_certificate_can_go_through_a_link_or_a_pipe() {
    let desk = Desk::with("equivalent");
    desk.write("target.cert", "old");
    desk.run(&format!("ln -s target.cert link && eclor prove {ADDERS} -o link && test -L link")).exits(0);
    desk.run(&format!("eclor-check target.cert {ADDERS}")).exits(0);
    desk.run(&format!(
        "mkfifo pipe; eclor prove {ADDERS} -o pipe & eclor-check pipe {ADDERS} && test -p pipe"
    ))
    .exits(0);
}

#[test]
fn a_closed_stdout_changes_no_exit_code() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(2000), |_| true);
    let mut command = desk.command("exec eclor prove g.bench r.bench --json");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
}

#[test]
fn names_cannot_steer_a_terminal() {
    let (desk, name) = (Desk::new(), "z\u{1b}[2K\u{202e}\u{7}");
    write_names(&desk, "a\u{1b}]0;", &[name, "y\u{8}"]);
    for line in ["prove g.aag r.aag -o c", "show c g.aag r.aag --cut 0", "prove g.aag r.aag --tie '\u{1b}=0'"]
    {
        let run = desk.run(&format!("eclor {line}"));
        let text = run.stdout + &run.stderr;
        assert!(
            text.contains(r"\u{1b}") && text.chars().all(|c| c == '\n' || matches!(c, ' '..='~')),
            "{text}"
        );
    }
    assert_eq!(desk.run("eclor prove g.aag r.aag --json").json()["outputs"][0]["name"], name);
}

#[test]
fn the_log_goes_to_stderr_on_request_and_changes_nothing_else() {
    let desk = Desk::with("multiplier8");
    let [quiet, rounds, details] = ["", "-v", "-vv"]
        .map(|flag| desk.run(&format!("eclor prove golden.bench revised.bench {flag}")).exits(0));
    assert_eq!((&*quiet.stderr, &rounds.stdout, &details.stdout), ("", &quiet.stdout, &quiet.stdout));
    let last = rounds.stderr.lines().rfind(|line| line.contains("engine=")).unwrap();
    assert!(
        ["proved=", "closed=1", "open=0", "ticks=", "time="].iter().all(|field| last.contains(field)),
        "{last}"
    );
    assert!(!rounds.stderr.contains("DEBUG") && details.stderr.contains("DEBUG"));
}
