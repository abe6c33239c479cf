//! Port expressions in a header, ports in the map, and a top module for each side.

use super::*;

#[test]
fn the_top_module_may_have_port_expressions() {
    let golden = "module top (.x(i[2:1]), i[0], .y(w), .z({p, q}), .e(), {u, v[1]}); input [2:0] i;
                  output w, p, q, u; output [1:0] v; assign w = i[0], p = ~i[2], q = i[1], u = 1, v = 0; endmodule";
    let revised = |z| {
        let ports = "input [1:0] x, input [0:0] i, output y, output [1:0] z, output u, output [1:1] v";
        module(ports, &format!("assign y = i, z = {z}, u = 1, v = 0;"))
    };
    expect(Equivalent, golden, &revised("{~x[1], x[0]}"), "");
    expect(Different, golden, &revised("{x[0], ~x[1]}"), "");
}

#[test]
fn a_port_expression_is_the_very_nets_that_are_connected_to_it() {
    let ports = "input [1:0] a, output [1:0] y, output z";
    let child =
        "@ module child (.i({p, q}), , .o(w[2:1]), .t(r), .s(r)); input p, q; output [2:0] w; output r;
                 assign w = {p, ~q, 1'b0}, r = p & q; endmodule";
    for instance in ["child c (.o(y), .i(a), .t(n), .s(z));", "child c (a, a[0], y, z, );"] {
        bodies(Equivalent, ports, &format!("{instance} {child}"), "assign y = {a[1], ~a[0]}, z = &a;", "");
    }
    let part = |header| {
        format!(
            "part p (.i(a), .o(y)); assign z = 0; @ module part ({header}, o); input [2:0] i; output [1:0] o; assign o = i[2:1]; endmodule"
        )
    };
    bodies(Equivalent, ports, &part("i[2:1]"), "assign y = a, z = 0;", "");
    assert!(refusal(module(ports, &part("i[2:1], i[0]")), "").contains("has no pin i"));
    let pad = "pad p ({n, m}, a[0], a[1]); bufif0 (n, 1'b1, a[1]); assign y = {1'b0, n}, z = 0;
               @ module pad ({h, l}, d, e); inout h, l; input d, e; bufif1 (h, d, e); endmodule";
    bodies(Equivalent, ports, pad, "assign y = {1'b0, a[0] | ~a[1]}, z = 0;", "");
    for (header, cause) in [
        (".p(a), .q(a), y", "two ports lead into net a"),
        ("{a, y}", "of another direction"),
        ("a[1], y", "outside its range"),
        (".p(a), .p(y)", "two ports are called p"),
    ] {
        let message = refusal(module(header, "input a; output y; assign y = a;"), "");
        assert!(message.contains(cause), "{message}");
    }
    assert!(refusal(module(ports, &format!("child c (.p(a)); {child}")), "").contains("has no pin p"));
}

#[test]
fn the_map_pairs_ports() {
    let golden = module("input [1:0] a, input r, output y, z", "assign y = a[0] & ~a[1] & r, z = r;");
    let revised = module("input [2:3] b, input rn, output z, y", "assign z = b[3] & ~b[2] & ~rn, y = rn;");
    let with = |lines: &str| format!("--map {}", lines.replace(',', "\n"));
    expect(Equivalent, &golden, &revised, &with("a b, r rn inverted, y z, port z y inverted"));
    expect(
        Equivalent,
        &golden,
        &revised,
        &format!("--tie rn=0 {}", with("a[0] b[3], a[1] b[2], r rn inverted, y z, z y inverted")),
    );
    expect(Equivalent, &golden, &revised, &format!("--match order {}", with("r rn inverted, z y inverted")));
    expect(Different, &golden, &revised, &with("a b, r rn, y z, z y"));
    expect(Undecided, &golden, &revised, &with("a b, r rn inverted, y z"));
    let read = pair(&golden, &revised, &with("a b, r rn inverted"));
    assert_eq!(read.assumptions[0], "the map pairs ports: a with b, r with inverted rn");
    for (flags, cause) in [
        (with("a rn"), "one direction and width"),
        (with("r z"), "one direction and width"),
        (with("a b, a[0] rn"), "mapped twice"),
        (format!("--tie r=1 --tie rn=1 {}", with("r rn inverted")), "both 0 and 1"),
    ] {
        assert!(try_pair(&golden, &revised, &setup(&flags)).unwrap_err().cause().contains(cause), "{flags}");
    }
}

#[test]
fn each_side_may_have_its_own_top() {
    let file = "module p (input a, output y); assign y = a; endmodule module q (input a, output y); assign y = ~a; endmodule";
    expect(Different, file, file, "--golden-top p --revised-top q");
    expect(Equivalent, file, file, "--top q --golden-top p --revised-top p");
    assert_eq!(pair(file, file, "--top q --golden-top p").assumptions, ["the golden circuit is module p"]);
    assert!(refusal("INPUT(a)\nOUTPUT(a)\n", "--revised-top p").contains("no module is called p"));
}
