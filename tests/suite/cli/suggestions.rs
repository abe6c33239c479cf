//! The cause and the next step. Whatever is called a cure is then put to both programs.

use insta::assert_snapshot;

use super::{ADDERS, NETLISTS};
use crate::programs::Desk;

const FILES: &str = "golden.v revised.v --lib cells.lib";

/// Runs `eclor prove`, and returns its last rows. No suggestion may change the exit code.
#[track_caller]
fn advice(desk: &Desk, arguments: &str, exit: i32) -> String {
    let line = format!("eclor prove {arguments}");
    let untried = desk.run(&format!("{line} --no-suggest")).exits(exit).stdout;
    assert!(!untried.contains("equivalent with"), "{untried}");
    let object = desk.run(&format!("{line} --json --suggest")).exits(exit).json();
    for cure in object["suggestions"].as_array().unwrap().iter().filter(|step| step["proved"] == true) {
        let flags: Vec<_> =
            cure["flags"].as_array().unwrap().iter().map(|flag| flag.as_str().unwrap()).collect();
        let cured = format!("{arguments} {}", flags.join(" "));
        if let Some(others) =
            cured.strip_suffix(" --map registers.map").filter(|_| !arguments.contains("--map"))
        {
            desk.run(&format!("eclor match {others} > registers.map")).exits(0);
        }
        desk.run(&format!("eclor prove {cured} -o cured.cert && eclor-check cured.cert {cured}")).exits(0);
    }
    let printed = desk.run(&line).exits(exit).stdout;
    let [first, last] = [printed.lines().next().unwrap(), printed.rsplit("\n\n").next().unwrap()];
    format!("$ {line}\n{first}\n…\n{last}[exit {exit}]\n")
}

/// A desk with the cells of the example, and a module with these ports and this body on each side.
fn modules(sides: [(&str, &str); 2]) -> Desk {
    let desk = Desk::with("netlist");
    for (file, (ports, body)) in ["golden.v", "revised.v"].into_iter().zip(sides) {
        desk.write(file, format!("module m ({ports});\n{body}\nendmodule\n"));
    }
    desk
}

fn for_each_bit(line: impl Fn(usize) -> String) -> String {
    (0..4).map(line).collect::<Vec<_>>().join("\n")
}

const BANK: &str = "input clock, input [3:0] d, output [3:0] q";

fn bank() -> String {
    for_each_bit(|i| format!("DFF r{i} (.D(d[{i}]), .CK(clock), .Q(q[{i}]));"))
}

/// The bank, with `select` choosing the chain for each bit.
fn scanned(select: [&str; 4]) -> String {
    for_each_bit(|i| {
        let before = i.checked_sub(1).map_or("si".into(), |before| format!("q[{before}]"));
        let multiplexer = format!("MUX2 m{i} (.A(d[{i}]), .B({before}), .S({}), .Y(n{i}));", select[i]);
        format!("{multiplexer} DFF r{i} (.D(n{i}), .CK(clock), .Q(q[{i}]));")
    })
}

#[test]
fn a_tie() {
    let desk = modules([(BANK, &bank()), (&format!("{BANK}, input se, si"), &scanned(["se"; 4]))]);
    assert_snapshot!(advice(&desk, FILES, 1));
}

#[test]
fn two_ties_and_the_end_of_a_scan_chain() {
    let body = scanned(["se", "se", "shift", "shift"]) + "\nINV i (.A(run), .Y(shift)); assign so = q[3];";
    let desk = modules([(BANK, &bank()), (&format!("{BANK}, input se, run, si, output so"), &body)]);
    assert_snapshot!(advice(&desk, FILES, 1));
}

#[test]
fn a_tie_of_a_mode_that_both_circuits_read() {
    let ports = "input mode, input [3:0] a, b, output [3:0] z";
    let desk = modules([(ports, "assign z = mode ? a & b : a;"), (ports, "assign z = mode ? a | b : a;")]);
    assert_snapshot!(advice(&desk, FILES, 1));
}

#[test]
fn no_tie_is_offered_that_only_simulation_believes() {
    let ports = "input [39:0] a, output z";
    let rare = "assign z = (test & a[0]) | &a;";
    let desk = modules([(ports, "assign z = 1'b0 & a[0];"), (&format!("{ports}, input test"), rare)]);
    assert!(!advice(&desk, FILES, 1).contains("--tie"));
}

#[test]
fn no_tie_is_offered_that_merely_hides_a_fault() {
    let ports = "input reset, input [3:0] a, b, output [3:0] z";
    for [golden, revised] in [
        ["assign z = reset ? 4'b0 : a & b;", "assign z = reset ? 4'b0 : a | b;"],
        ["assign z = {a[3:1], a[0] & reset};", "assign z = a;"],
        ["assign z = a & b;", "assign z = a & b ^ {3'b0, b[3]};"],
    ] {
        assert!(!advice(&modules([(ports, golden), (ports, revised)]), FILES, 1).contains("--tie"));
    }
}

#[test]
fn a_value_for_undriven_nets() {
    let ports = "input [3:0] a, output [3:0] z";
    let desk = modules([(ports, "assign z = a;"), (ports, "wire open; assign z = a & {4{open}};")]);
    assert_snapshot!(advice(&desk, FILES, 3));
}

#[test]
fn pairing_by_order() {
    let desk = modules([
        ("input a, b, output z", "assign z = a & ~b;"),
        ("input p, q, output z", "assign z = p & ~q;"),
    ]);
    assert_snapshot!(advice(&desk, FILES, 1));
}

#[test]
fn a_map_for_new_names_and_for_exchanged_ones() {
    let exchanged = bank().replace("r0", "rx").replace("r1", "r0").replace("rx", "r1");
    let text = |revised: &str, exit| advice(&modules([(BANK, &bank()), (BANK, revised)]), FILES, exit);
    assert_snapshot!(text(&bank().replace("DFF r", "DFF f"), 3) + &text(&exchanged, 1));
}

#[test]
fn a_map_and_a_tie_together() {
    assert_snapshot!(advice(&Desk::with("netlist"), FILES, 3));
}

const COUNTER: &str = "input clock, rst_n, step, output z";

/// A state of two bits that goes round three values, and the same with one register doubled.
const PLAIN: &str = "DFF b0 (.D(rst_n & (step ? ~p & ~q : p)), .CK(clock), .Q(p));
DFF b1 (.D(rst_n & (step ? p : q)), .CK(clock), .Q(q));
assign z = q;";
const DOUBLED: &str = "DFF b0 (.D(rst_n & (step ? ~p & ~q : p)), .CK(clock), .Q(p));
DFF b1 (.D(rst_n & (step ? p : q)), .CK(clock), .Q(q));
DFF copy (.D(rst_n & (step ? p : r)), .CK(clock), .Q(r));
assign z = r;";

#[test]
fn a_sequential_claim_with_its_reset() {
    assert_snapshot!(advice(&modules([(COUNTER, PLAIN), (COUNTER, DOUBLED)]), FILES, 3));
}

#[test]
fn a_sequential_claim_and_a_tie() {
    let scanned = DOUBLED.replace("(step ? p : r)", "(se ? ~q : step ? p : r)");
    assert_snapshot!(advice(
        &modules([(COUNTER, PLAIN), (&format!("{COUNTER}, input se"), &scanned)]),
        FILES,
        3
    ));
}

#[test]
fn a_fault_that_a_sequential_claim_has_too() {
    assert_snapshot!(advice(
        &modules([(COUNTER, PLAIN), (COUNTER, &DOUBLED.replace("z = r", "z = r | p"))]),
        FILES,
        1
    ));
}

#[test]
fn an_untried_sequential_claim() {
    let desk = modules([(COUNTER, PLAIN), (COUNTER, DOUBLED)]);
    let printed = desk.run(&format!("eclor prove {FILES} --no-suggest")).exits(3).stdout;
    assert!(printed.ends_with("or gated, try --sequential --reset rst_n=0\n"), "{printed}");
}

/// `load` decides more registers than the reset does, but it only steers many others.
#[test]
fn a_load_is_not_taken_for_the_reset() {
    let ports = "input clock, rst_n, load, input [15:0] d, output [19:0] q";
    let next = |i: usize| match i {
        0..16 => format!("load ? d[{i}] : q[{}]", i + 1),
        _ => format!("~load & d[{}]", i - 16),
    };
    let mut body: String =
        (0..20).map(|i| format!("DFF r{i} (.D({}), .CK(clock), .Q(q[{i}]));\n", next(i))).collect();
    body += "DFF s0 (.D(rst_n & ~s), .CK(clock), .Q(s)), s1 (.D(rst_n & s), .CK(clock), .Q());";
    let desk = modules([(ports, &body), (ports, &(body.clone() + "DFF spare (.D(s), .CK(clock), .Q());"))]);
    let printed = desk.run(&format!("eclor prove {FILES} --no-suggest")).exits(3).stdout;
    assert!(printed.ends_with("try --sequential --reset rst_n=0\n"), "{printed}");
}

#[test]
fn a_time_out() {
    let desk = Desk::with("multiplier8");
    assert_snapshot!(advice(&desk, "golden.bench revised.bench --timeout 0 -o c", 3));
    assert!(desk.run("eclor-check c golden.bench revised.bench").exits(3).stdout.contains("time-out"));
}

#[test]
fn a_run_says_if_it_kept_no_certificate() {
    let desk = Desk::with("equivalent");
    let says = |flags| {
        desk.run(&format!("eclor prove {ADDERS} {flags}")).exits(0).stdout.contains("no certificate was kept")
    };
    assert_eq!([says(""), says("-o c")], [true, false]);
}

#[test]
fn a_certificate_for_other_libraries_names_the_files_that_differ() {
    let desk = Desk::with("netlist");
    desk.write("edited.lib", desk.text("cells.lib") + "/* edited */\n");
    desk.write("more.lib", "library (more) { cell (BUF) { pin (A) { direction : input; } } }\n");
    desk.write("edited.map", "state r0 # edited\n");
    let rejection = |old: &str, new: &str| {
        let line = format!("eclor-check proof.cert {}", NETLISTS.replace(old, new));
        format!("$ {line}\n{}\n", desk.run(&line).exits(4).stderr)
    };
    let changes =
        [("cells.lib", "edited.lib"), ("cells.lib", "cells.lib more.lib"), ("registers.map", "edited.map")];
    assert_snapshot!(changes.map(|(old, new)| rejection(old, new)).concat());
}
