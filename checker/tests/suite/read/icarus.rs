//! Random expressions, in logic and in parameters, have the values that Icarus Verilog gives them.

use eclor_check::read::{Design, Node, dump, read_designs};
use fastrand::Rng;

use super::*;

/// The inputs: whether each is signed, and its range.
const INPUTS: [(bool, i32, i32); 6] =
    [(false, 0, 0), (false, 2, 0), (true, 3, 0), (false, 1, 5), (true, -2, 4), (false, 36, 2)];
const OUTPUTS: usize = 400;
const VECTORS: usize = 24;

fn leaf(random: &mut Rng, sized: bool) -> String {
    let input = random.usize(..INPUTS.len());
    let (_, left, right) = INPUTS[input];
    let mut ends = [(); 2].map(|()| random.i32(left.min(right)..=left.max(right)));
    ends.sort_by_key(|end| (end - left).abs());
    match random.u8(..8) {
        0 => format!("i{input}[{}]", ends[0]),
        1 => format!("i{input}[{}:{}]", ends[0], ends[1]),
        2 => format!("{}'{}h{:x}", random.u8(1..10), if random.bool() { "s" } else { "" }, random.u8(..)),
        3 if !sized => format!("{}{}", ["", "'d", "-"][random.usize(..3)], random.u8(..20)),
        _ => format!("i{input}"),
    }
}

/// Brackets are mostly left out, so that precedence is tried too. A concatenation's parts are `sized`.
fn expression(random: &mut Rng, depth: u8, sized: bool) -> String {
    let (choice, unary, binary, count) =
        (random.u8(..12), random.usize(..9), random.usize(..11), random.u8(1..4));
    let mut part = |sized| expression(random, depth - 1, sized);
    match choice {
        _ if depth == 0 => leaf(random, sized),
        0..=1 => format!("({}({}))", ["~", "~", "!", "&", "|", "^", "~&", "~|", "~^"][unary], part(sized)),
        2..=5 => format!(
            "{} {} {}",
            part(sized),
            ["&", "&", "|", "|", "^", "~^", "^~", "&&", "||", "==", "!="][binary],
            part(sized)
        ),
        6 => format!("{} ? {} : {}", part(sized), part(sized), part(sized)),
        7 => format!("{{{}, {}}}", part(true), part(true)),
        8 => format!("{{{count}{{{}}}}}", part(true)),
        9 => format!("${}signed({})", if count == 1 { "un" } else { "" }, part(true)),
        10 => format!("({})", part(sized)),
        _ => leaf(random, sized),
    }
}

/// The outputs, last first as Verilog prints them, when the inputs are the bits of `vector`.
fn simulate(design: &Design, vector: u64) -> String {
    let mut values = Vec::new();
    let value = |values: &[bool], lit: Lit| values[lit.var().index()] != lit.is_negated();
    for &node in &design.nodes {
        values.push(match node {
            Node::And(a, b) => value(&values, a) && value(&values, b),
            Node::Input(index) => vector >> index & 1 == 1,
            _ => false,
        });
    }
    design.outputs.iter().rev().map(|port| if value(&values, port.signal) { '1' } else { '0' }).collect()
}

#[test]
#[ignore = "needs iverilog"]
fn random_expressions_of_mixed_widths() {
    let folder = tempfile::tempdir().unwrap();
    let declare = |(index, (signed, left, right))| {
        format!("input {} [{left}:{right}] i{index}", if signed { "signed" } else { "" })
    };
    let inputs = INPUTS.into_iter().enumerate().map(declare).collect::<Vec<_>>().join(", ");
    let backwards = |prefix: &str, count| {
        (0..count).rev().map(|index| format!("{prefix}{index}")).collect::<Vec<_>>().join(", ")
    };
    for seed in 0..10 {
        let mut random = Rng::with_seed(seed);
        let widths: Vec<usize> = (0..OUTPUTS).map(|_| random.choice([1, 2, 5, 9, 40]).unwrap()).collect();
        let values: Vec<String> =
            (0..OUTPUTS).map(|index| expression(&mut random, 1 + index as u8 % 4, false)).collect();
        let outputs: String =
            (0..OUTPUTS).map(|at| format!(", output [{}:0] o{at}", widths[at] - 1)).collect();
        let body: String = (0..OUTPUTS).map(|at| format!("assign o{at} = {};\n", values[at])).collect();
        let file = module(&(inputs.clone() + &outputs), &body);
        let vectors: Vec<u64> =
            (0..VECTORS).map(|at| random.u64(..) & if at % 2 == 0 { random.u64(..) } else { !0 }).collect();
        let steps: String =
            vectors.iter().map(|vector| format!("v = 64'd{vector}; #1 $display(\"%b\", o);\n")).collect();
        let bench = format!(
            "module bench; reg [63:0] v; top t (); assign {{{}}} = v; wire [{}:0] o = {{{}}}; initial begin {steps} end endmodule",
            backwards("t.i", INPUTS.len()),
            widths.iter().sum::<usize>() - 1,
            backwards("t.o", OUTPUTS),
        );
        std::fs::write(folder.path().join("test.v"), file.clone() + &bench).unwrap();
        run(folder.path(), "iverilog", &["-gstrict-expr-width", "-o", "test", "test.v"]).unwrap();
        let printed = run(folder.path(), "vvp", &["test"]).unwrap();
        let blif = dump(&Source::new("test.v", file), &Setup::default()).unwrap();
        let [design] = read_designs([&Source::new("dump", blif)], &Setup::default()).unwrap();
        assert_eq!(printed.lines().count(), VECTORS);
        for (theirs, &vector) in printed.lines().zip(&vectors) {
            let (ours, mut end) = (simulate(&design, vector), theirs.len());
            for (width, value) in widths.iter().zip(&values) {
                assert_eq!(ours[end - width..end], theirs[end - width..end], "{value} at {vector:#x}");
                end -= width;
            }
        }
    }
}

fn constant(random: &mut Rng, depth: u8) -> String {
    const NUMBERS: [&str; 12] =
        ["0", "1", "2", "7", "100", "2147483647", "4'd9", "4'sd9", "3'sd3", "1'b1", "'h12", "K"];
    const OPERATORS: &str = "+ - * / % << >> <<< >>> & | ^ && || == != < > <= >= + - *";
    let shape = if depth == 0 { 0 } else { random.usize(..12) };
    let (number, unary) = (NUMBERS[random.usize(..12)], ["-", "~", "!", "+", "$clog2"][random.usize(..5)]);
    let operator = OPERATORS.split(' ').nth(random.usize(..23)).unwrap();
    let mut operand = || constant(random, depth - 1);
    match shape {
        0 => number.into(),
        1 | 2 => format!("({unary}({}))", operand()),
        3 => format!("({} ? {} : {})", operand(), operand(), operand()),
        4 => format!("({} ** 2)", operand()),
        5 => "{2'd1, {2{K}}}".into(),
        6 | 7 => format!("{} {operator} {}", operand(), operand()),
        _ => format!("({} {operator} {})", operand(), operand()),
    }
}

/// A value that is worked out shows in the reason why its box has no partner.
#[test]
#[ignore = "needs iverilog"]
fn a_parameter_has_the_value_that_icarus_gives_it_or_none() {
    let (folder, mut random, count) = (tempfile::tempdir().unwrap(), Rng::with_seed(1), 3000);
    let file = |values: &[String]| {
        let boxes = values.iter().zip(0..).map(|(value, at)| {
            let body = format!(
                "parameter signed [2:0] K = -2; parameter {value}; initial $display(\"{at} %0d\", P);"
            );
            format!("(* blackbox *) module b{at} (input a); {body} endmodule\n")
        });
        let instances: String = (0..count).map(|at| format!("b{at} u{at} (a);")).collect();
        module("input a, output y", &format!("assign y = a; {instances} @ {}", boxes.collect::<String>()))
    };
    let kinds = ["", "", "integer", "[5:0]", "signed [39:0]"];
    let values: Vec<_> = (0..count)
        .map(|at| format!("{} P = {}", kinds[at % 5], constant(&mut random, 1 + at as u8 % 3)))
        .collect();
    std::fs::write(folder.path().join("test.v"), file(&values)).unwrap();
    run(folder.path(), "iverilog", &["-gstrict-expr-width", "-o", "test", "test.v"]).unwrap();
    let printed = run(folder.path(), "vvp", &["test"]).unwrap();
    let theirs: std::collections::HashMap<_, _> =
        printed.lines().filter_map(|line| line.split_once(' ')).collect();
    let (read, mut evaluated) = (pair(file(&vec!["P = 0.5".into(); count]), file(&values), ""), 0);
    for (at, point) in read.unmatched.iter().step_by(2).enumerate() {
        let ours = point.reason.split(' ').nth_back(1).unwrap();
        if ours.parse::<i128>().is_ok() {
            assert_eq!(ours, theirs[&*at.to_string()], "{}", values[at]);
            evaluated += 1;
        }
    }
    assert!(evaluated > count / 3, "{evaluated}");
}
