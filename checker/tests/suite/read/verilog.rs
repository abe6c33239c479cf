//! The Verilog language: expressions, declarations, gates, instances and directives.

use super::*;

const PORTS: &str = "input [2:0] a, input [0:1] b, input signed [1:0] s, input c, output [3:0] z";

/// Asserts that a body drives `z` as a plainer expression does.
#[track_caller]
fn gives(body: &str, value: &str) {
    bodies(Equivalent, PORTS, body, &format!("assign z = {value};"), "");
}

#[test]
fn expressions_follow_the_width_rules() {
    for (expression, bits) in [
        ("a", "{1'b0, a[2], a[1], a[0]}"),
        ("b", "{2'b0, b[0], b[1]}"),
        ("~b", "{2'b11, !b[0], !b[1]}"),
        ("{~b}", "{2'b00, !b[0], !b[1]}"),
        ("s", "{{3{s[1]}}, s[0]}"),
        ("s[1:0]", "{2'b0, s[1], s[0]}"),
        ("s | 2'b00", "{2'b0, s[1], s[0]}"),
        ("s | 0", "{{3{s[1]}}, s[0]}"),
        ("$signed(b)", "{{3{b[0]}}, b[1]}"),
        ("$unsigned(s)", "{2'b0, s[1], s[0]}"),
        ("c ? s : 1'sb1", "c ? {{3{s[1]}}, s[0]} : 4'hf"),
        ("~&b", "{3'b0, !b[0] | !b[1]}"),
        ("~(&b)", "{3'b111, !b[0] | !b[1]}"),
        ("^a", "{3'b0, a[0] ^ a[1] ^ a[2]}"),
        ("a && !b", "{3'b0, (a[0] | a[1] | a[2]) & ~b[0] & ~b[1]}"),
        ("a == b", "{3'b0, ~a[2] & (a[1] ~^ b[0]) & (a[0] ~^ b[1])}"),
        ("b ? 1 : c ? 2 : 4", "{1'b0, ~|b & ~c, ~|b & c, |b}"),
        ("{a, a}", "{a[0], a[2], a[1], a[0]}"),
        ("{c, {0{a}}, b[1 +: 1], a[2 -: 2]}", "{c, b[1], a[2], a[1]}"),
        ("c | a[0] ^ a[1] & a[2]", "{3'b0, c | (a[0] ^ (a[1] & a[2]))}"),
    ] {
        gives(&format!("assign z = {expression};"), bits);
    }
    bodies(Different, PORTS, "assign z = ~b;", "assign z = {~b};", "");
}

#[test]
fn numbers_have_sizes_bases_and_signs() {
    for number in ["10", "4'b10_10", "4 'h A", "'o12", "4'd26", "8'shfa", "-6", "2 * 3 + 4", "128'd10"] {
        gives(&format!("assign z = {number};"), "4'b1010");
    }
    gives("assign z = '1;", "15");
    gives("assign z = 2'sb10;", "14");
    gives("wire [39:0] w = -1 & 40'hff_0000_0000; assign z = w[39:36];", "15");
    gives("wire [3:0] w = 2'bx; assign z = w[3:2];", "0");
    bodies(Undecided, PORTS, "wire [39:0] w = 'bx; assign z = w[39];", "assign z = 0;", "");
    bodies(Undecided, PORTS, "wire [3:0] w = 4'bx0; assign z = w[3];", "assign z = 0;", "");
}

#[test]
fn declarations_take_every_usual_form() {
    gives("tri [0:3] w = {c, a}; assign #1 {z[3:1], z[0]} = w;", "{c, a}");
    gives("supply0 lo; supply1 [1:0] hi; assign z = {lo, hi, lo};", "6");
    gives("parameter W = 2, V = 4'd9; localparam H = W + 1; wire [H:W-2] w = V; assign z = w;", "9");
    gives("assign n = c, z = n;", "c");
    gives("wire \\a[0] = c; wire \\wire = \\c ; assign z = {\\a[0] , a[0], \\wire };", "{c, a[0], c}");
    gives("wire [-1:-2] w = b; assign z = w[-2]; specify (c => z) = 1; endspecify", "b[1]");
    let listed = "module top(a, b, s, c, z, z); output [3:0] z; wire [3:0] z; input c; input [1:0] s;
                  wire signed [1:0] s; input [2:0] a; input wire [0:1] b; assign z = s; endmodule";
    expect(Equivalent, listed, &module(PORTS, "assign z = s;"), "");
}

#[test]
fn gates_have_any_number_of_terminals_and_come_in_arrays() {
    gives(
        "nand #(1, 2) (z[0], a[0], a[1], a[2]), g (z[1], c); xnor (z[2], c, b[0], 1); nor (z[3], c, 0);",
        "{!c, c ^ b[0], !c, ~&a}",
    );
    gives("not (z[0], z[1], c); buf b1 (z[2], z[3], a[0] & c);", "{{2{a[0] & c}}, !c, !c}");
    gives("and g[3:0] (z, {c, a}, b[0]);", "{c, a} & {4{b[0]}}");
}

#[test]
fn ports_connect_by_name_or_position_and_adapt_their_widths() {
    let pass = "@ module pass(input [1:0] i, output [1:0] o); assign o = i; endmodule";
    for (instance, value) in [
        ("pass u (b, z);", "b"),
        ("pass u (.o(z), .i(a));", "a[1:0]"),
        ("pass u (.i(c), .o(z));", "c"),
        ("pass u (.i($signed(c)), .o(z));", "{c, c}"),
        ("pass u (.i(~b), .o({z[0], z[1]})), v (1, z[3:2]);", "{2'b01, !b[1], !b[0]}"),
        ("pass u (b, z[0]), v (b, ), w (.i(b), .o()); assign z[3:1] = 0;", "b[1]"),
        ("pass u[1:0] ({c, a}, z);", "{c, a}"),
        ("pass u[0:1] (.i(b), .o(z));", "{b, b}"),
    ] {
        gives(&format!("{instance} {pass}"), value);
    }
    gives(
        "sign u (b, z); @ module sign(input [1:0] i, output signed [1:0] o); assign o = i; endmodule",
        "$signed(b)",
    );
}

#[test]
fn directives_and_attributes_are_obeyed() {
    gives("`define ONE 1'b1 // why\n`define W 2\nassign z = {`ONE, `W'b10};", "6");
    gives("`ifdef A assign z = 1; `elsif B assign z = 2; `else assign z = 3; `endif", "3");
    gives("`define B\n`ifdef A `ifndef C bad `else bad `endif `elsif B assign z = 2; `else bad `endif", "2");
    gives("`define A\n`undef A\n`ifndef A assign z = 1; `endif", "1");
    gives("(* src = \"*) endmodule\", keep *) assign z = /* ; */ 1; // ;", "1");
    let file =
        format!("`timescale 1ns / 1ps `celldefine (* blackbox = 0 *) {}", module(PORTS, "assign z = a;"));
    expect(Equivalent, &file, &module(PORTS, "assign z = a;"), "");
}

#[test]
fn a_module_that_is_not_read_matters_only_if_it_is_used() {
    let spare = "assign z = a; @ module spare(input c, output reg q); initial q = c; endmodule";
    bodies(Equivalent, PORTS, spare, "assign z = a;", "--top top");
    assert!(refusal(module(PORTS, spare), "").contains("`reg` is behavioural"));
}

#[test]
fn bad_statements_are_refused() {
    let cases = [
        "always begin end",
        "reg r; assign z = r;",
        "assign z = a + b;",
        "assign z = a[c];",
        "assign z = f(a);",
        "assign z = a === b;",
        "wire [1:0] m [0:3];",
        "trireg w;",
        "tri0 w; pullup (w);",
        "wand w; wor w;",
        "assign z = a[3];",
        "assign z = a[0:1];",
        "assign z = c[0];",
        "assign z = {a, 1};",
        "assign z = {-1{a}};",
        "assign z = 4'b12;",
        "assign z = 0'b0;",
        "assign z = 'h1_0000_0000;",
        "assign z = 4294967295;",
        "assign z = a ~& b;",
        "assign ~z = a;",
        "assign z = a",
        "wire n; wire [3:0] n;",
        "wire z;",
        "input d;",
        "parameter P = 1.5; assign z = P;",
        "assign z = a; assign z[0] = c;",
        "assign c = a[0];",
        "assign p = q, q = p;",
        "assign z = {z[2:0], ~z[3]};",
        "and (z, a, b);",
        "and (z[0]);",
        "and (1'b0, c, c);",
        "and (strong0, weak1) g (z[0], c, c);",
        "MYSTERY u (.A(c));",
        "INV u (.A(c), .Z(z[0]));",
        "INV u (.A(c), .A(c));",
        "INV u (.A(c), z[0]);",
        "INV u (c);",
        "INV u (c, z[0]); @ module INV(Y, A); output Y; input A; endmodule",
        "INV u (.A(c), .Y(1'b0));",
        "INV u (.A(c)), u (.A(c));",
        "INV u[1:0] (.A(a));",
        "INV #(.W(2)) u (.A(c));",
        "INV u (.A(c)); defparam v.W = 2;",
        "MUX2X2 u (.A(~c));",
        "sub u (c, c); @ module sub(input i); endmodule",
        "sub u (~c); @ module sub(input i); assign i = 0; endmodule",
        "sub u (c); @ module sub(i); endmodule",
        "udp u (z[0], c); @ primitive udp(o, i); table 0 : 1; endtable endprimitive",
        "@ module other(input i); endmodule",
        "top u (); @ module other(input i, output o); endmodule",
        "@ module top; endmodule",
        "`include \"cells.v\"",
        "assign z = `W;",
        "`default_nettype none\nassign z = n;",
        "`unconnected_drive pull1",
        "`ifdef A",
        "`endif",
        "/* open",
        "(* open",
        "module inner;",
    ];
    insta::assert_snapshot!(refusals(&cases, |body| module(PORTS, body)));
}
