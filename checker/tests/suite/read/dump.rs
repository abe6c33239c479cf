//! A dump, read again, is the circuit that it was made from.

use eclor_check::read::dump;

use super::*;

fn dumped(file: &str, flags: &str) -> String {
    dump(&Source::new("file", file), &setup(flags)).unwrap()
}

#[test]
fn a_dump_is_equivalent_to_its_file() {
    let ports = "input [1:0] a, input b, output [2:0] z";
    for file in [
        module(ports, "assign z = {a ^ b, 1'b1};"),
        module(
            ports,
            "DFFN r (.CK(b), .D(a[0]), .Q(z[0])); LATCH \\u.l (.G(b), .D(z[0]), .Q(z[1])); buf (z[2], b);",
        ),
        module(ports, "RAM m (.A(a), .Q(n)); assign z = {3{n}};"),
        ".inputs a b\n.outputs a q z z\n.latch z q 1\n.names a q z\n10 1\n.exdc\n.names b q z\n11 1\n".into(),
    ] {
        expect(Equivalent, &file, &dumped(&file, ""), "");
        expect(Equivalent, &dumped(&file, ""), &file, "");
    }
}

#[test]
fn what_blif_cannot_say_becomes_ports() {
    let body = "DFFR z (.CK(a), .D(n), .R(t), .Q(z)); bufif1 (y, 1'bx, \\b#= );";
    insta::assert_snapshot!(dumped(
        &module("input a, \\b#= , t, output y, z", body),
        "--tie t=1 --undriven 0"
    ));
}
