//! What is compared: registers, boxes, free values, tri-state nets and `inout` ports.

use super::*;

const PORTS: &str = "input a, b, c, d, output z";
const FLOP: &str = "DFF r (.CK(a), .D(b), .Q(z));";

#[track_caller]
fn check(verdict: Verdict, golden: &str, revised: &str) {
    bodies(verdict, PORTS, golden, revised, "");
    bodies(verdict, PORTS, revised, golden, "");
}

#[test]
fn every_pin_of_a_register_is_compared() {
    check(Different, FLOP, "DFF r (.CK(a), .D(c), .Q(z));");
    check(Different, FLOP, "DFF r (.CK(c), .D(b), .Q(z));");
    check(Different, FLOP, "DFFN r (.CK(a), .D(b), .Q(z));");
    check(Equivalent, FLOP, "DFFN r (.CK(!a), .D(b), .Q(z));");
    check(Different, FLOP, "DFFR r (.CK(a), .D(b), .R(c), .Q(z));");
    check(Equivalent, FLOP, "DFFR r (.CK(a), .D(b), .R(1'b0), .Q(z));");
    check(Undecided, FLOP, "DFFR r (.CK(a), .D(b), .Q(z));");
    check(Different, "DFFS r (.CK(a), .D(b), .S(c), .Q(z));", "DFFR r (.CK(a), .D(b), .R(c), .Q(z));");
    check(Equivalent, FLOP, "DFF r (.CK(a), .D(b), .QN(n)); not (z, n);");
    check(Different, FLOP, "DFF r (.CK(a), .D(b), .QN(z));");
    check(Equivalent, "EDFF r (.CK(a), .D(b), .E(c), .Q(z));", "DFF r (.CK(a), .D(c ? b : z), .Q(z));");
    check(Different, "LATCH r (.G(a), .D(b), .Q(z));", "LATCH r (.G(~a), .D(b), .Q(z));");
}

#[test]
fn registers_match_by_path_and_kind_and_by_nothing_else() {
    let nested =
        "sub u (a, b, z); @ module sub(input a, b, output z); DFF r (.CK(a), .D(b), .Q(z)); endmodule";
    check(Equivalent, nested, &FLOP.replace(" r ", " \\u/r "));
    check(Equivalent, nested, &FLOP.replace(" r ", " \\u.r "));
    check(Undecided, nested, FLOP);
    check(Undecided, FLOP, "LATCH r (.G(a), .D(b), .Q(z));");
    check(Undecided, FLOP, &format!("{FLOP} DFF spare (.CK(a), .D(b));"));
    bodies(Undecided, PORTS, FLOP, &FLOP.replace(" r ", " s "), "--match order");
    let twice = module(PORTS, "DFF \\u.r (.CK(a)), \\u/r (.CK(a));");
    assert!(refusal(twice, "").contains("two registers are called u/r"));
}

fn boxed(body: &str) -> String {
    let declare = |name| {
        format!("(* blackbox *) module {name}(input i, output reg o, inout p); initial o = 1; endmodule")
    };
    format!("{body} @ {} {}", declare("ram"), declare("rom"))
}

#[test]
fn boxes_match_by_name_type_and_parameters() {
    let ram = boxed("ram u (.i(a & b), .o(z));");
    check(Equivalent, &ram, &boxed("and (n, b, a); ram u (n, z);"));
    check(Different, &ram, &boxed("ram u (.i(a), .o(z));"));
    check(Undecided, &ram, &boxed("rom u (.i(a & b), .o(z));"));
    check(Undecided, &ram, &boxed("ram v (.i(a & b), .o(z));"));
    check(Undecided, &ram, &boxed("ram #(.W(1)) u (.i(a & b), .o(z));"));
    let set = boxed("ram #(.V(\"x\"), .W(1'b1)) u (a, z);");
    check(Equivalent, &set, &boxed("ram #(.W(1'b1)) u (a, z); defparam u.V = \"x\";"));
    check(Undecided, &set, &boxed("ram #(.V(\"x\"), .W(1'b0)) u (a, z);"));
    check(Equivalent, "RAM u (.A({a, b}), .Q(z));", "RAM u (.A({a, b}), .Q(z));");
    check(Different, "RAM u (.A({a, b}), .Q(z));", "RAM u (.A({b, a}), .Q(z));");
    check(Different, "PROBE u (.A(a), .B(b)); buf (z, a);", "PROBE u (.A(a), .B(c)); buf (z, a);");
}

#[test]
fn the_supplies_of_a_box_are_not_compared() {
    check(Equivalent, "RAM u (.A({a, b}), .Q(z));", "RAM u (.A({a, b}), .Q(z), .VDD(c));");
    let declared = "@ (* blackbox *) module ram(input i, VPWR, inout VGND, output o); endmodule";
    check(Equivalent, &format!("ram u (a, , , z); {declared}"), &format!("ram u (a, b, c, z); {declared}"));
}

#[test]
fn the_inouts_of_boxes_must_be_wired_alike() {
    let joined = boxed("ram u (a, z, n), v (b, , n);");
    check(Equivalent, &joined, &boxed("ram v (b, , m), u (a, z, m);"));
    check(Different, &joined, &boxed("ram u (a, z, n), v (b, , m);"));
    check(Different, &joined, &boxed("ram u (a, z, n), v (b, , m); buf (m, n);"));
    let (direct, buffered) = (boxed("ram u (a, z, p);"), boxed("ram u (a, z, n); buf (n, p);"));
    bodies(Different, "input a, inout p, output z", &direct, &buffered, "");
}

#[test]
fn instances_with_no_logic_are_counted() {
    let filled = "buf (z, a); TAP t1 (), t2 (.VPWR(b), .VCORE(c)); FILL f (); DIODE d1 (.A(z));";
    let pair = pair(module(PORTS, "buf (z, a);"), module(PORTS, filled), "");
    assert_eq!(judge(&pair), Equivalent);
    assert_eq!(
        pair.assumptions,
        ["the revised circuit has 4 instances with no logic: 1 DIODE, 1 FILL, 2 TAP"]
    );
}

#[test]
fn free_values_are_never_shared() {
    check(Undecided, "assign z = 1'bx;", "assign z = 1'bx;");
    check(Undecided, "assign z = 1'bx ^ 1'bx;", "assign z = 0;");
    check(Undecided, "assign z = n;", "assign z = n;");
    check(Undecided, "INV u (.Y(z));", "assign z = 1;");
    check(Undecided, "sub u (z); @ module sub(output o); endmodule", "assign z = 0;");
    check(Equivalent, "assign z = a | 1'b0 & 1'bx;", "assign z = a;");
    check(Different, "assign z = a & 1'bx;", "assign z = 1;");
    bodies(Equivalent, PORTS, "INV u (.Y(z));", "assign z = 1;", "--undriven 0");
    bodies(Different, PORTS, "INV u (.Y(z));", "assign z = 1;", "--undriven 1");
    bodies(Undecided, PORTS, "assign z = 1'bx;", "assign z = 0;", "--undriven 0");
}

#[test]
fn an_assign_has_a_direction() {
    check(Equivalent, "assign z = n, z = a;", "assign z = a;");
    check(Undecided, "assign n = z; buf (n, a);", "assign z = a;");
}

#[test]
fn tristate_drivers_share_a_net() {
    let mux = "assign z = c ? a : b;";
    check(Equivalent, "bufif1 (z, a, c); bufif0 (z, b, c);", mux);
    check(Equivalent, "notif1 (n, a, c); notif0 (n, b, c); not (z, n);", mux);
    check(Equivalent, "assign n = c ? a : 1'bz, m = c ? 1'bz : b, z = n, z = m;", mux);
    let half = "module half(input a, on, output y); TBUF t (.A(a), .EN(on), .Y(y)); endmodule";
    check(Equivalent, &format!("half u (a, c, z), v (b, !c, z); @ {half}"), mux);
    check(Undecided, "bufif1 (n, a, c); buf (z, n);", "assign z = a & c;");
    bodies(Equivalent, PORTS, "bufif1 (n, a, c); buf (z, n);", "assign z = a & c;", "--undriven 0");
    check(Undecided, "bufif1 (z, a, 1), (z, b, c);", "assign z = a;");
    check(Equivalent, "bufif1 (z, a, 1), (z, a, c);", "assign z = a;");
    assert!(refusal(module(PORTS, "bufif1 (z, a, c); assign z = b;"), "").contains("net z has two drivers"));
}

#[test]
fn a_tristate_output_is_compared_with_when_it_floats() {
    let driver = "bufif1 (z, a, c);";
    check(Equivalent, driver, "assign z = c ? a & c : 1'bz;");
    check(Equivalent, "assign z = c ? a : d ? b : 1'bz;", "bufif1 (z, a, c), (z, b, d & !c);");
    check(Equivalent, "DRAIN u (.A(a), .Y(z));", "bufif0 (z, 0, a);");
    check(Different, driver, "bufif1 (z, a, d);");
    check(Different, driver, "assign z = a;");
    check(Different, driver, "assign z = a & c;");
    check(Undecided, driver, "");
}

#[test]
fn an_inout_is_what_the_design_makes_of_it() {
    let ports = "input a, c, inout p, output z";
    expect(Equivalent, &module(ports, "buf (z, p);"), &module("input a, c, p, output z", "buf (z, p);"), "");
    bodies(Different, ports, "buf (p, z, a);", "buf (z, a), (p, c);", "");
    bodies(Undecided, ports, "buf (p, z, a);", "buf (z, a);", "");
    let pad = "PAD u (.O(a), .EN(c), .P(p), .I(z));";
    bodies(Equivalent, ports, pad, "assign p = c ? a : 1'bz, z = p;", "");
    bodies(Different, ports, pad, "assign p = c ? a : 1'bz, z = a;", "");
}

#[test]
fn a_port_that_is_a_supply_net_is_constant() {
    let powered = "module top(z, VDD); output z; input VDD; supply1 VDD; sub u (z, VDD); endmodule
                   module sub(o, VDD); output o; inout VDD; supply1 VDD; buf (o, VDD); endmodule";
    expect(Equivalent, powered, &module("output z", "assign z = 1;"), "");
}
