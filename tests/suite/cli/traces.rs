//! Sequential claims: how a difference is found, and each form in which it or a proof is shown.

use std::fmt::Write;

use serde_json::Value;

use crate::programs::Desk;

pub const SENDER: &str = "--lib cells.lib --sequential --reset rst=1";

/// A counter of `bits` that runs while `go` is 1, and `z`, which is 1 if it is full and `key` is `secret`.
/// With no secret, `z` is 0.
fn lock(bits: usize, secret: Option<u32>) -> String {
    let mut text = format!(
        "module lock(input clk, rst, go, input [23:0] key, output z);\n  wire [{bits}:0] n, carry;\n"
    );
    text += "  assign carry[0] = go;\n";
    for bit in 0..bits {
        let next = format!("~rst & (n[{bit}] ^ carry[{bit}])");
        writeln!(text, "  wire d{bit} = {next};\n  \\$_DFF_P_ r{bit} (.C(clk), .D(d{bit}), .Q(n[{bit}]));")
            .unwrap();
        writeln!(text, "  assign carry[{}] = carry[{bit}] & n[{bit}];", bit + 1).unwrap();
    }
    let z = secret.map_or("1'b0".into(), |secret| format!("&n[{}:0] & &(key ~^ 24'd{secret})", bits - 1));
    text + &format!("  assign z = {z};\nendmodule\n")
}

fn ones(step: &Value) -> Vec<&str> {
    step.as_array().unwrap().iter().map(|name| name.as_str().unwrap()).collect()
}

#[test]
fn a_deep_state_and_a_rare_input_give_the_shortest_and_quietest_trace() {
    let desk = Desk::new();
    desk.write("golden.v", lock(5, None));
    desk.write("revised.v", lock(5, Some(0xc0ffee)));
    let claim = "golden.v revised.v --sequential --reset rst=1";
    let text = desk.run(&format!("eclor prove {claim} --threads 1 -o one.cert")).exits(1).stdout;
    assert!(text.contains("z differs in cycle 31;") && text.contains("key = 24'hc0ffee"), "{text}");
    assert_eq!(text.split_once("\ntrace").unwrap().1.matches(" = ").count(), 4, "{text}");

    let proved = desk.run(&format!("eclor prove {claim} --threads 3 --json -o three.cert")).exits(1);
    assert_eq!(desk.read("one.cert"), desk.read("three.cert"));
    assert_eq!(desk.run(&format!("eclor-check one.cert {claim} --json")).exits(1), proved);
    let trace = &proved.json()["outputs"][0]["trace"];
    let steps = trace["steps"].as_array().unwrap();
    assert_eq!((steps.len(), &trace["reset_steps"]), (9 + 2 * 31 + 1, &9.into()));
    assert_eq!([ones(&steps[0]), ones(&steps[1])], [&["rst"][..], &["clk", "rst"]]);
    let key = (0..24).filter(|bit| ones(&steps[71]).contains(&&*format!("key[{bit}]")));
    assert_eq!(key.map(|bit| 1 << bit).sum::<u32>(), 0xc0ffee);
}

#[test]
fn an_open_point_names_the_registers_that_have_no_relation() {
    let desk = Desk::new();
    // No run knows the golden register, which keeps its value while the revised one toggles.
    let design = "module m(input clk, d, output q, z);\n  wire stuck, both = stuck & d;
      \\$_DFF_P_ plain (.C(clk), .D(d), .Q(q)), odd (.C(clk), .D(NEXT), .Q(stuck));\n  assign z = both;\nendmodule\n";
    desk.write("golden.v", design.replace("NEXT", "stuck"));
    desk.write("revised.v", design.replace("NEXT", "~stuck"));
    let text = desk.run("eclor prove golden.v revised.v --sequential").exits(3).stdout;
    assert!(text.contains("no relation was found for these golden registers: stuck\n"), "{text}");
    assert!(text.contains("equivalent with --ignore-unknown"), "{text}");
}

/// The revised circuit takes its second flip-flop from the wrong clock, which cycles of both cannot show.
const CROSSING: &str = "module m(input a, b, rst, d, output q);
  wire n;
  wire clean = d & ~rst;
  \\$_DFF_P_ first (.C(a), .D(clean), .Q(n)), second (.C(CLOCK), .D(n), .Q(q));
endmodule\n";

/// The revised flip-flop has no reset.
const UNRESET: &str = "module m(input clk, rst, output q);
  wire d = q & KEEP;
  \\$_DFF_P_ r (.C(clk), .D(d), .Q(q));
endmodule\n";

fn write_odd_pairs(desk: &Desk) {
    desk.write("crossing.golden.v", CROSSING.replace("CLOCK", "b"));
    desk.write("crossing.revised.v", CROSSING.replace("CLOCK", "a"));
    desk.write("unreset.golden.v", UNRESET.replace("KEEP", "~rst"));
    desk.write("unreset.revised.v", UNRESET.replace("KEEP", "1'b1"));
}

#[test]
fn unrelated_clocks_are_told_in_steps_and_a_power_up_is_named() {
    let desk = Desk::new();
    write_odd_pairs(&desk);
    let prove = |name| {
        desk.run(&format!("eclor prove {name}.golden.v {name}.revised.v --sequential --reset rst=1")).exits(1)
    };
    assert!(prove("crossing").stdout.contains("q differs in step "));
    assert!(prove("unreset").stdout.contains("the revised registers are 0, but for r\n"));
}

#[test]
fn the_waveform_and_the_page_show_the_run() {
    let desk = Desk::with("sequential");
    desk.write("odd.v", desk.text("faulty.v").replace("start", "\\<b>start "));
    desk.write("golden.v", desk.text("golden.v").replace("start", "\\<b>start "));
    desk.run(&format!("eclor prove golden.v odd.v {SENDER} --vcd run.vcd --html page.html")).exits(1);
    let (vcd, page) = (desk.text("run.vcd"), desk.text("page.html"));
    let last_value = |scope: &str| {
        let declared = vcd.split_once("$scope module points").unwrap().1.split_once(scope).unwrap().1;
        let code =
            declared.lines().find(|line| line.ends_with(" line $end")).unwrap().split(' ').nth(3).unwrap();
        vcd.lines().rfind(|line| line.get(1..) == Some(code)).unwrap()[..1].to_owned()
    };
    assert_eq!([last_value("golden"), last_value("revised")], ["0", "1"]);
    assert!(vcd.contains("at 105 ns line differs") && vcd.contains(" word [3:0] $end"), "{vcd}");
    assert!(
        page.contains(">line revised</text>")
            && page.contains("&lt;b&gt;start")
            && !page.contains("<b>start")
    );
}

#[test]
#[ignore = "needs yosys and iverilog"]
fn icarus_confirms_the_testbenches_and_no_other_netlist_does() {
    let desk = Desk::with("sequential");
    write_odd_pairs(&desk);
    desk.run("yosys -q -p 'read_liberty cells.lib; write_verilog -noattr cells.v'").exits(0);
    desk.run("yosys -q -p 'read_verilog +/simcells.v; proc; write_verilog -noattr own.v'").exits(0);
    let replay = |files: &str| {
        desk.run(&format!("iverilog -s eclor_testbench {files} test.v cells.v own.v && vvp a.out"))
            .exits(0)
            .stdout
    };
    for [golden, revised] in [
        ["golden.v", "faulty.v"],
        ["crossing.golden.v", "crossing.revised.v"],
        ["unreset.golden.v", "unreset.revised.v"],
    ] {
        desk.run(&format!("eclor prove {golden} {revised} {SENDER} --testbench test.v")).exits(1);
        for files in [String::new(), format!("-DGOLDEN {golden}"), format!("-DREVISED {revised}")] {
            assert!(replay(&files).contains("confirmed: 1 of 1"), "{golden}, {files}: {}", replay(&files));
        }
        assert!(replay(&format!("-DGOLDEN {revised}")).contains("NOT CONFIRMED"));
    }
}

#[test]
fn a_proof_is_shown_by_name_and_can_be_archived() {
    let desk = Desk::with("sequential");
    let claim = format!("proof.cert golden.v gates.v {SENDER}");
    let shown = desk.run(&format!("eclor show {claim} --html page.html")).exits(0).stdout;
    assert!(shown.contains("\n  word[2]' = word[2]''\n") && shown.contains("replay, exact"), "{shown}");
    let whole = desk.run(&format!("eclor show {claim} --invariant")).exits(0).stdout;
    assert_eq!([&shown, &whole].map(|text| text.contains("--invariant lists them")), [true, false]);
    assert!(
        desk.run(&format!("eclor show {claim} --cut 1")).exits(0).stdout.starts_with("Boundary formula H1")
    );
    desk.run(&format!("eclor archive {claim} -o signoff && eclor-check archive signoff")).exits(0);
    assert!(desk.text("signoff/MANIFEST.txt").contains("--reset rst=1"));

    super::export::accepted_whole_and_rejected_damaged(&desk, &claim, false);
    desk.run("eclor export golden.v gates.v --aiger claim.aig").fails(2, "--sequential");
    desk.run(&format!("eclor export golden.v gates.v {SENDER} --aiger claim.aig --cnf goals.cnf"))
        .fails(2, "REVISED");
}

/// The two registers have no reset and hold opposite values, which the golden circuit may choose.
#[test]
#[ignore = "needs yosys-abc"]
fn abc_proves_the_problem_with_the_certificates_choices() {
    let desk = Desk::new();
    let register = "module m(input clk, rst, load, d, output q);\n  wire s;\n  \\$_DFFE_PP_ r (.C(clk), .E(load), .D(NOT d), .Q(s));\n  assign q = NOT s;\nendmodule\n";
    desk.write("golden.v", register.replace("NOT ", ""));
    desk.write("revised.v", register.replace("NOT ", "~"));
    let claim = "golden.v revised.v --sequential";
    desk.run(&format!("eclor prove {claim} -o proof.cert")).exits(0);
    let said = desk.run(&format!("eclor export proof.cert {claim} --aiger claim.aig")).exits(0).stdout;
    assert!(said.contains("the certificate's choices"), "{said}");
    assert!(desk.run("yosys-abc -q 'read claim.aig; pdr'").stdout.contains("Property proved"));
}

#[test]
#[ignore = "needs yosys-abc"]
fn abc_agrees_on_the_problem_that_needs_no_certificate() {
    let desk = Desk::with("sequential");
    write_odd_pairs(&desk);
    let answer = |files: &str| {
        desk.run(&format!("eclor export {files} {SENDER} --aiger claim.aig")).exits(0);
        desk.run("yosys-abc -q 'read claim.aig; pdr'").stdout
    };
    assert!(answer("golden.v gates.v").contains("Property proved"));
    for files in
        ["golden.v faulty.v", "crossing.golden.v crossing.revised.v", "unreset.golden.v unreset.revised.v"]
    {
        assert!(answer(files).contains("was asserted"), "{files}");
    }
}
