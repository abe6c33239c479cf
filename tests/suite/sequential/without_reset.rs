//! A state machine with no reset that synthesis has made one-hot, and that random runs load with one code alone.

use crate::programs::Desk;

/// A machine that takes two of its codes only for one `key` each, and an accumulator that its codes select for.
/// `bits` are its next values, and `selects` say when it has each code.
fn design(bits: &[&str], selects: [&str; 3]) -> String {
    let mut text = format!(
        "module top(input clk, rst, load, go, input [31:0] key, a, b, c, output [31:0] z);\nwire [{}:0] m;\n",
        bits.len() - 1
    );
    for (name, key) in [("one", 0x1234_5678), ("two", 0x9abc_def1_u32)] {
        let literal = |bit: usize| format!("{}key[{bit}]", if key >> bit & 1 == 1 { "" } else { "~" });
        text += &format!("wire {name} = {};\n", Vec::from_iter((0..32).map(literal)).join(" & "));
    }
    for (bit, next) in bits.iter().enumerate() {
        text += &format!("\\$_DFFE_PP_ m{bit}(.C(clk), .E(load), .D({next}), .Q(m[{bit}]));\n");
    }
    let [first, second, third] = selects;
    for bit in 0..32 {
        let chosen = format!("{first} & a[{bit}] | {second} & b[{bit}] | {third} & c[{bit}]");
        let next = format!("z[{}] ^ go & ({chosen})", (bit + 1) % 32);
        text += &format!("\\$_SDFF_PP0_ z{bit}(.C(clk), .R(rst), .D({next}), .Q(z[{bit}]));\n");
    }
    text + "endmodule\n"
}

#[test]
fn a_bit_that_runs_load_with_one_value_is_defined_over_its_machine() {
    for (idle, code) in [("~one & ~two", 0), ("~one", 1)] {
        let desk = Desk::new();
        desk.write("g.v", design(&["one", "two"], ["~m[0] & ~m[1]", "m[0] & ~m[1]", "~m[0] & m[1]"]));
        desk.write("r.v", design(&[idle, "one", "two"], ["m[0]", "m[1]", "m[2]"]));
        let flags = "--sequential --reset rst=1 --ignore-unknown";
        desk.run(&format!("eclor prove g.v r.v {flags} -o p.cert")).exits(code);
        desk.run(&format!("eclor-check p.cert g.v r.v {flags}")).exits(code);
    }
}
