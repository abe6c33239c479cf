//! Wired and pulled nets, declarations that come late, and variables that nothing uses.

use super::*;

#[test]
fn wired_and_pulled_nets() {
    let (ports, z) = ("input a, b, e, f, output y", "1'bz");
    let child = "@ module drive (input i, output o); assign o = i; endmodule";
    for (golden, value) in [
        ("wor n; assign n = a, n = b, n = e & f, y = n;".to_string(), "a | b | e & f"),
        ("triand n; buf (n, a); INV i (.A(b), .Y(n)); assign y = n;".into(), "a & ~b"),
        (format!("drive p (a, y), q (b, y); wor y; {child}"), "a | b"),
        (
            "two t (a, b, y); @ module two (input i, j, output wand o); assign o = i, o = j; endmodule"
                .into(),
            "a & b",
        ),
        (format!("wand y; assign y = e ? a : {z}, y = b;"), "b & (a | ~e)"),
        (format!("wor y; assign y = e ? a : {z}, y = f ? b : {z};"), "e | f ? e & a | f & b : 1'bz"),
        (format!("wand y; assign y = e ? a : {z}, y = f ? b : {z};"), "e | f ? (~e | a) & (~f | b) : 1'bz"),
        ("wor y; wire open; assign y = open, y = a;".into(), "a"),
        ("tri1 n; bufif1 (n, a, e); assign y = n;".into(), "e ? a : 1'b1"),
        ("tri0 y; bufif0 (y, a, e);".into(), "a & ~e"),
        ("tri1 n; assign y = n & a;".into(), "a"),
        ("tri0 n; assign n = a, y = n;".into(), "a"),
        ("wor y; pullup (y); bufif1 (y, a, e), (y, b, f);".into(), "e & a | f & b | ~e & ~f"),
    ] {
        bodies(Equivalent, ports, &golden, &format!("assign y = {value};"), "");
        bodies(Different, ports, &golden, "assign y = a ^ f;", "");
    }
    assert!(refusal(module("inout tri1 p, output y", "assign y = p;"), "").contains("or as an inout"));
}

#[test]
fn a_net_may_be_declared_after_its_use() {
    let ports = "input [1:0] a, output [3:0] y";
    for (golden, value) in [
        ("assign n[1] = a[0], n[0] = a[1], y = {n, m}; wire [1:0] n, m; assign m = a;", "{a[0], a[1], a}"),
        ("assign n = a, y = n; wire [0:1] n;", "{2'b0, a}"),
        ("assign n = a, y = n; parameter W = 2; wire signed [W-1:0] n;", "{{2{a[1]}}, a}"),
        ("wire [1:0] n = a; assign y = n; wire signed [1:0] n;", "{{2{a[1]}}, a}"),
    ] {
        bodies(Equivalent, ports, golden, &format!("assign y = {value};"), "");
    }
    let late = "module top (a, y); NAND2 g (.A(a[0]), .B(a[1]), .Y(y)); input [1:0] a; output y; endmodule";
    expect(Equivalent, late, &module("input [1:0] a, output y", "assign y = ~&a;"), "");
}

#[test]
fn a_variable_counts_only_if_it_is_used() {
    let unused = "reg \\x  = 0, r; reg [7:0] m [0:3]; integer i; genvar g; assign y = a;";
    bodies(Equivalent, "input a, output y", unused, "assign y = a;", "");
    for used in ["reg y;", "assign y = r; reg r = 0;", "reg r; INV i (.A(a), .Y(r));"] {
        assert!(refusal(module("input a, output y", used), "").contains("is behavioural code"), "{used}");
    }
}
