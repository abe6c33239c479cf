//! A sequential certificate proves its own claim only, and nothing is proved for an empty reason.

use crate::programs::Desk;

const CLEARED: &str = r"\$_SDFF_PP0_ r(.C(clk), .R(rst), .D(a), .Q(z));";
const PLAIN: &str = r"\$_DFF_P_ r(.C(clk), .D(a), .Q(z));";

fn desk(golden: &str, revised: &str) -> Desk {
    let desk = Desk::new();
    for (name, body) in [("g.v", golden), ("r.v", revised)] {
        desk.write(name, format!("module top(input clk, rst, a, b, output z); wire q; {body} endmodule\n"));
    }
    desk
}

/// Proves a pair under some flags, and offers the certificate under others.
fn rejected_under(desk: &Desk, made: &str, code: i32, others: &[&str]) {
    desk.run(&format!("eclor prove g.v r.v {made} -o p.cert")).exits(code);
    desk.run(&format!("eclor-check p.cert g.v r.v {made}")).exits(code);
    for other in others {
        desk.run(&format!("eclor-check p.cert g.v r.v {other}")).fails(4, "made under another set-up");
    }
}

#[test]
fn a_proof_for_other_resets_cycles_or_clocks_is_rejected() {
    let others = [
        "",
        "--sequential",
        "--sequential --reset rst=0",
        "--sequential --reset b=1",
        "--sequential --reset rst=1 --reset b=1",
        "--sequential --reset rst=1 --reset-cycles 3",
        "--sequential --reset rst=1 --clock b",
        "--sequential --reset rst=1 --tie b=0",
        "--sequential --reset rst=1 --ignore-unknown",
    ];
    rejected_under(&desk(CLEARED, CLEARED), "--sequential --reset rst=1", 0, &others);
    rejected_under(&desk(CLEARED, PLAIN), "--sequential --reset rst=1", 1, &others);
}

#[test]
fn a_proof_under_ignore_unknown_is_rejected_without_it() {
    let desk = desk("wire u; assign z = a ? u : b;", "assign z = a | b;");
    rejected_under(&desk, "--sequential --ignore-unknown", 0, &["--sequential"]);
    desk.run("eclor prove g.v r.v --sequential -o p.cert").exits(3);
}

#[test]
fn a_combinational_proof_is_no_sequential_one() {
    rejected_under(&desk(CLEARED, CLEARED), "", 0, &["--sequential"]);
}

#[test]
fn a_design_with_no_reset_is_proved_only_if_it_is_the_same() {
    desk(PLAIN, PLAIN).run("eclor prove g.v r.v --sequential -o p.cert").exits(0);
    desk(PLAIN, &PLAIN.replace("(a)", "(a & b)")).run("eclor prove g.v r.v --sequential -o p.cert").exits(1);
    let toggling = desk(&PLAIN.replace("(a)", "(~z)"), PLAIN);
    toggling.run("eclor prove g.v r.v --sequential -o p.cert").exits(3);
    toggling.run("eclor prove g.v r.v --sequential --ignore-unknown -o p.cert").exits(3);
}

#[test]
fn an_output_that_is_always_unknown_is_undecided() {
    for golden in ["assign z = 1'bx;", "assign z = a ^ 1'bx;", &PLAIN.replace("(a)", "(1'bx)")] {
        for (revised, flags) in [(golden, ""), (PLAIN, "--reset rst=1"), (golden, "--ignore-unknown")] {
            desk(golden, revised)
                .run(&format!("eclor prove g.v r.v --sequential {flags} -o p.cert"))
                .exits(3);
        }
    }
}

#[test]
fn a_reset_that_is_tied_active_hides_no_fault() {
    let faulty = desk(CLEARED, &CLEARED.replace("(a)", "(b)"));
    faulty
        .run("eclor prove g.v r.v --sequential --reset rst=1 --tie rst=1 -o p.cert")
        .fails(2, "one that is tied");
    faulty.run("eclor prove g.v r.v --sequential --reset rst=1 --reset-cycles 256 -o p.cert").exits(1);
    let stuck = CLEARED.replace("(rst)", "(1'b1)");
    desk(CLEARED, &stuck).run("eclor prove g.v r.v --sequential --reset rst=1 -o p.cert").exits(1);
}
