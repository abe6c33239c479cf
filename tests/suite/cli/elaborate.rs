//! `eclor elaborate`: what survives of the RTL, and what a name or a value cannot do.

use crate::programs::Desk;

const STEPPER: &str = "\
`include \"step.vh\"
module stepper #(parameter WIDTH = 2, parameter WAY = \"up\") (input clk, output reg [WIDTH-1:0] count = `START);
  always @(posedge clk) count <= WAY == \"up\" ? count + `STEP : count - `STEP;
endmodule
";

#[test]
fn a_missing_yosys_and_bad_words_are_refused_with_advice() {
    let desk = Desk::new();
    desk.write("a.v", "module a(input x, output reg y); always @* y = x; endmodule\n");
    let elaborate = "$(command -v eclor) elaborate a.v -o golden.v";
    desk.run(&format!("PATH=/nowhere {elaborate} --top a")).fails(2, "apt install yosys");
    desk.run(&format!("{elaborate} --top a --yosys ./absent")).fails(2, "./absent: cannot be run");
    desk.run(&format!("{elaborate} --top a --yosys true")).fails(2, "does not behave as Yosys does");
    desk.run(&format!("{elaborate} --top 'a; stat'")).fails(2, "a name has letters");
    desk.run(&format!("{elaborate} --top a -P 'W=1; stat'")).fails(2, "a value is a number");
    desk.run(&format!("{elaborate} --top a -D 'M=1\nmodule'")).fails(2, "must end on its own line");
    desk.run("eclor elaborate a.v --top a -o a.v").fails(2, "already uses");
    desk.run("eclor prove a.v a.v -o proof.cert").fails(2, "eclor elaborate");
    assert_eq!(desk.list("."), ["a.v"]);
}

#[test]
#[ignore = "needs yosys"]
fn macros_parameters_and_odd_names_reach_yosys_as_data() {
    let desk = Desk::new();
    desk.write("my rtl/s[1]; stat \"#.v", STEPPER);
    desk.write("my rtl/s1; stat \"#.v", "not Verilog");
    desk.write("inc; stat/step.vh", "`define STEP 1\n");
    let line = "eclor elaborate 'my rtl/s[1]; stat \"#.v' --top stepper -o golden.v -D 'START=5 // ; stat'";
    desk.run(line).fails(2, "name its folder with -I");
    let line = format!("{line} -I 'inc; stat' -P WIDTH=3 -P 'WAY=\"down; stat\"'");
    assert!(desk.run(&line).exits(0).stdout.contains("--keep-initial"));
    assert!(!desk.text("golden.v").contains("init ="));
    let claim = desk.run("eclor prove golden.v golden.v").exits(0).stdout;
    assert!(claim.contains("lacks the initial values"), "{claim}");
    let run = desk.run(&format!("{line} --keep-initial")).exits(0);
    assert!(run.stdout.ends_with("registers: 3\n") && run.stderr.is_empty(), "{run:?}");
    assert!(desk.text("golden.v").contains("init = 3'h5"));
    let sums = desk.run("sed -n 's|^// sha256: ||p' golden.v | sha256sum --check").exits(0);
    assert_eq!(sums.stdout.lines().count(), 2);
    let claim = desk.run("eclor prove golden.v golden.v -o proof.cert").exits(0).stdout;
    assert!(claim.contains("made from RTL by Yosys"), "{claim}");

    desk.write("bad name.v", "module stepper;\n  wire wire;\nendmodule\n");
    desk.run("eclor elaborate 'bad name.v' --top stepper -o bad.v")
        .fails(2, "bad name.v:2: Yosys says: syntax");
    assert!(!desk.path("bad.v").exists());
}

#[test]
#[ignore = "needs yosys"]
fn each_x_of_verilog_stays_and_an_undriven_net_does_not_become_one() {
    let desk = Desk::new();
    desk.write(
        "top.v",
        "module top(input clk, input [1:0] a, input [2:0] d, output written, word, select, quotient, open, whole);
           reg words [0:2];
           wire nothing;
           always @(posedge clk) words[d[2:1]] <= d[0];
           assign written = a[0] ? d[0] : 1'bx, word = words[a], select = d[a], quotient = d / a;
           assign open = nothing & a[0], whole = d[a[0]];
         endmodule\n",
    );
    desk.run("eclor elaborate top.v --top top -o golden.v").exits(0);
    let report = desk.run("eclor prove golden.v golden.v -o proof.cert --json").exits(3).json();
    let point = |name: &str| {
        report["outputs"].as_array().unwrap().iter().find(|point| point["name"] == name).unwrap()
    };
    for name in ["written", "word", "select", "quotient"] {
        assert!(point(name).to_string().contains("reads an x"), "{}", point(name));
    }
    assert!(point("open").to_string().contains("undriven"), "{}", point("open"));
    assert_eq!(point("whole")["verdict"], "equivalent");
}
