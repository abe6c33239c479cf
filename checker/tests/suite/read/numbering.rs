//! The exact miter that files give. Certificates name its variables, so it may never change.

use eclor_check::read::InputKind;

use super::*;

/// Each input, gate and point, with literals as numbers.
fn listing(pair: &Pair) -> String {
    let inputs = pair.inputs.iter().map(|input| format!("input {}\n", input.name));
    let gates = (0..pair.miter.variables() as u32).filter_map(|var| {
        pair.miter.fanins(Var(var)).map(|[a, b]| format!("{} = {} & {}\n", 2 * var, a.0, b.0))
    });
    let points = pair.points.iter().zip(pair.miter.points());
    inputs
        .chain(gates)
        .chain(points.map(|(point, [a, b])| format!("point {}: {} {}\n", point.name, a.0, b.0)))
        .collect()
}

#[test]
fn the_example_of_the_spec() {
    let golden = ".inputs a b c\n.outputs z\n.names a b c z\n11- 1\n0-1 1\n";
    let revised = "module top(input a, b, c, output z); assign z = a ^ n; endmodule";
    insta::assert_snapshot!(listing(&pair(golden, revised, "")));
}

#[test]
fn trees_and_dont_cares() {
    let golden =
        ".inputs a b c d e\n.outputs z y\n.names a b c d e z\n10110 0\n.names y\n.exdc\n.names a b z\n10 1\n";
    let revised = "INPUT(e)\nINPUT(b)\nINPUT(f)\nOUTPUT(y)\nOUTPUT(z)\nunused = AND(b, e)\nz = XNOR(b, e, f)\ny = NOR(z, b)\n";
    insta::assert_snapshot!(listing(&pair(golden, revised, "")));
}

#[test]
fn registers_boxes_and_tristate_nets() {
    let ports = "input a, b, c, output y, z";
    let golden =
        "RAM m (.A({a, q}), .Q(y)); EDFF r (.CK(a), .D(b), .E(c), .Q(q)); bufif1 (z, a, b), (z, y, c);";
    let revised = "DFFR r (.CK(a), .D(1'bx), .R(c), .Q(q)); RAM m (.A({t, q}), .Q(y)); assign t = a ? b : 1'bz, z = a == b;";
    insta::assert_snapshot!(listing(&pair(module(ports, golden), module(ports, revised), "--tie c=1")));
}

#[test]
fn variables_know_their_names_and_places() {
    let file = "module top(input a, b, output z);\nsub u (a, b, z);\nendmodule
                module sub(input p, q, output r);\nNAND2 g (.A(p), .B(q), .Y(n));\nassign r = n & w;\nendmodule";
    let pair = pair(file, file, "");
    let gate = Var(pair.miter.first_gate() as u32);
    assert_eq!(pair.signal(gate), Some(("u/n".into(), true)));
    let origin = pair.origin(gate).unwrap();
    assert_eq!((origin.line, origin.instance), (Some(5), Some(("u/g".into(), "NAND2".into()))));
    let free = pair.inputs.iter().filter(|input| matches!(input.kind, InputKind::Free(_)));
    assert_eq!(free.map(|input| &*input.name).collect::<Vec<_>>(), ["golden:u/w", "revised:u/w"]);
}

#[test]
fn no_two_inputs_share_a_name() {
    let file = module("input r, output z", "DFF r (.CK(r), .D(r), .Q(z));");
    assert_eq!(
        pair(&file, &file, "").inputs.iter().map(|input| &*input.name).collect::<Vec<_>>(),
        ["r", "r#1"]
    );
}
