//! Gates that equal their RTL only because some control registers exclude each other.

use crate::programs::Desk;

/// Two flags that are decoded from `op` and handed on through two stages, and an accumulator that the last select.
fn design(second_flag: &str, next: impl Fn(usize) -> String) -> String {
    let mut text = String::from(
        "module top(input clk, rst, go, input [3:0] op, input [31:0] a, b, output [31:0] z);\n\
         wire [2:0] p, q;\n",
    );
    let mut register = |name: &str, data: &str| {
        let instance = name.replace(['[', ']'], "_");
        text += &format!("\\$_SDFF_PP0_ r_{instance}(.C(clk), .R(rst), .D({data}), .Q({name}));\n");
    };
    for (flag, decoded) in [("p", "op[0] & op[1] & ~op[2]"), ("q", second_flag)] {
        register(&format!("{flag}[0]"), decoded);
        for stage in 1..3 {
            register(&format!("{flag}[{stage}]"), &format!("go ? {flag}[{}] : {flag}[{stage}]", stage - 1));
        }
    }
    (0..32)
        .for_each(|bit| register(&format!("z[{bit}]"), &format!("z[{}] ^ ({})", (bit + 1) % 32, next(bit))));
    text + "endmodule\n"
}

fn desk(second_flag: &str) -> Desk {
    let desk = Desk::new();
    desk.write("g.v", design(second_flag, |bit| format!("p[2] ? a[{bit}] : q[2] & b[{bit}]")));
    desk.write("r.v", design(second_flag, |bit| format!("p[2] & a[{bit}] | q[2] & b[{bit}]")));
    desk
}

#[test]
fn a_priority_may_become_an_or_only_where_the_selects_exclude_each_other() {
    for (second_flag, code) in [("op[2] & op[3]", 0), ("op[1] & op[3]", 1)] {
        let desk = desk(second_flag);
        for flags in ["--sequential --reset rst=1", "--sequential --reset rst=1 --ignore-unknown"] {
            desk.run(&format!("eclor prove g.v r.v {flags} -o p.cert")).exits(code);
            desk.run(&format!("eclor-check p.cert g.v r.v {flags}")).exits(code);
        }
    }
}
