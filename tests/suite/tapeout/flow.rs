//! `eclor --config`, as OpenROAD-flow-scripts drives it.

use super::accumulators;
use crate::programs::Desk;

const CONFIG: &str = "\
format: verilog
input_paths:
  - golden.v
  - revised.v
liberty_files:
 - cells.lib
log_file: logs/step.log
";

/// Tcl's `exec` raises an error on a non-zero exit, and on anything written to stderr.
const FLOW: &str = r#"
if {[catch {exec $::env(KEPLER_FORMAL_EXE) --config lec.yml}]} { puts -nonewline "stopped " }
if {![catch {exec grep -q "Found difference" logs/step.log}]} { puts -nonewline "difference " }
puts "done"
"#;

const EQUIVALENT: &[(&str, &str)] = &[(".A(half), .B(carry)", ".A(carry), .B(half)")];
const DIFFERENT: &[(&str, &str)] = &[("AND2 carry0", "OR2 carry0")];
const UNDECIDED: &[(&str, &str)] = &[("high_bit", "top_bit")];

fn flow(changes: &[(&str, &str)]) -> Desk {
    let desk = accumulators(changes);
    desk.write("lec.yml", CONFIG);
    desk.write("logs/step.log", "an earlier run");
    desk
}

#[test]
#[ignore = "needs tclsh"]
fn under_tcl_only_a_proof_passes() {
    for (changes, outcome) in
        [(EQUIVALENT, "done\n"), (DIFFERENT, "stopped difference done\n"), (UNDECIDED, "stopped done\n")]
    {
        let desk = flow(changes);
        desk.write("flow.tcl", FLOW);
        assert_eq!(desk.run("KEPLER_FORMAL_EXE=$(command -v eclor) tclsh flow.tcl").exits(0).stdout, outcome);
    }
}

#[test]
fn the_certificate_is_left_beside_the_log() {
    for (changes, code) in [(EQUIVALENT, 0), (DIFFERENT, 1), (UNDECIDED, 3)] {
        let desk = flow(changes);
        let run = desk.run("eclor --config lec.yml").exits(code);
        assert_eq!((run.stdout, run.stderr), (desk.text("logs/step.log"), String::new()));
        assert_eq!(desk.text("logs/step.log").contains("Found difference"), code == 1);
        desk.run("eclor-check logs/step.cert golden.v revised.v --lib cells.lib").exits(code);
    }
}

#[test]
fn set_up_flags_may_follow() {
    let desk = flow(UNDECIDED);
    desk.write("registers.map", "high_bit top_bit\n");
    desk.run("eclor --config lec.yml --map registers.map").exits(0);
}

#[test]
fn an_error_takes_the_place_of_the_earlier_log() {
    let desk = flow(&[("AND2 carry0", "AND3 carry0")]);
    desk.run("eclor --config lec.yml").fails(2, "revised.v:5: no library has cell AND3");
    assert!(desk.text("logs/step.log").starts_with("error: revised.v:5:"));
}

#[test]
fn the_file_may_be_saved_in_other_ways() {
    let desk = flow(EQUIVALENT);
    let utf16: Vec<u8> = format!("\u{feff}{CONFIG}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let windows = format!("\u{feff}{}", CONFIG.replace('\n', "\r\n"));
    let latin1 = [b"# caf\xe9\n", CONFIG.as_bytes()].concat();
    for content in [utf16, latin1, windows.into(), format!("{CONFIG}log_level: info\n").into()] {
        desk.write("lec.yml", content);
        desk.run("eclor --config lec.yml").exits(0);
    }
    assert!(desk.text("logs/step.log").contains("the key log_level is not used"));
}

#[test]
fn a_bad_file_is_refused() {
    let desk = flow(EQUIVALENT);
    for (old, new, words) in [
        ("  - revised.v\n", "", "lec.yml: the number of input_paths is 1"),
        ("format: verilog", "format: naja_if", "format naja_if is not read"),
        ("input_paths", "inputs", "input_paths"),
        (" - cells.lib", " - [cells.lib", "lec.yml:"),
        (" - cells.lib\n", "", "no library has cell"),
        ("logs/step.log", "golden.v", "golden.v: "),
    ] {
        desk.write("lec.yml", CONFIG.replace(old, new));
        desk.run("eclor --config lec.yml").fails(2, words);
    }
    assert_eq!(desk.text("golden.v"), super::ACCUMULATOR);
}
