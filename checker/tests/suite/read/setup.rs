//! How ports are paired, and `--tie`, `--ignore`, `--map` and `--top`.

use eclor_check::read::map_line;

use super::*;

const PORTS: &str = "input a, b, c, input [1:0] s, output z, output [1:0] y";

#[test]
fn ports_pair_by_name_or_by_position() {
    let golden = module("input [1:0] a, output z", "assign z = a[0] & ~a[1];");
    let revised = |inputs| format!(".inputs {inputs}\n.outputs z\n.names a[0] a[1] z\n10 1\n");
    expect(Equivalent, &golden, &revised("a[1] a[0] spare"), "");
    expect(Different, &golden, &revised("a[1] a[0]"), "--match order");
    expect(Equivalent, &golden, "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\n", "--match order");
    expect(Undecided, &golden, "aag 3 2 0 2 1\n2\n4\n6\n0\n6 2 5\n", "--match order");
    expect(Equivalent, ".inputs a\n.outputs q\n.latch a q\n", "aag 2 1 1 1 0\n2\n4 2\n4\n", "--match order");
}

#[test]
fn a_bus_of_one_bit_pairs_with_a_scalar() {
    let file = |ports| module(ports, "assign z = ~a;");
    expect(Equivalent, &file("input [0:0] a, output z"), &file("input a, output [3:3] z"), "");
    expect(Different, &file("input [1:0] a, output z"), &file("input a, output z"), "");
}

#[test]
fn names_that_do_not_line_up_suggest_the_flag() {
    let file = |input, output| format!("INPUT({input})\nOUTPUT({output})\n{output} = NOT({input})\n");
    let error = try_pair(file("a", "z"), file("b", "y"), &setup("")).unwrap_err();
    assert!(error.remedy().contains("--match order"), "{error}");
    assert!(pair(file("a", "z"), file("b", "z"), "").notes[0].contains("--match order"));
}

#[test]
fn a_tie_names_a_bit_or_a_bus_of_either_side() {
    let (golden, revised) = ("assign z = a, y = 0;", "assign z = a & ~s[0] | s[1], y = 0;");
    bodies(Equivalent, PORTS, golden, revised, "--tie s=0");
    bodies(Equivalent, PORTS, golden, revised, "--tie s[0]=0 --tie s[1]=0");
    bodies(Different, PORTS, golden, revised, "--tie s[0]=0");
    let scan = module("input a, b, se, si, output z", "SDFF r (.CK(a), .D(b), .SE(se), .SI(si), .Q(z));");
    let plain = module("input a, b, output z", "DFF r (.CK(a), .D(b), .Q(z));");
    expect(Equivalent, &plain, &scan, "--tie se=0");
    expect(Different, &plain, &scan, "--tie se=1");
    expect(Different, &plain, &scan, "");
}

#[test]
fn a_pattern_names_points_or_their_bus_or_instance() {
    let golden = "assign z = a, y = s; DFF \\u.r (.CK(a), .D(b));";
    let revised = "assign z = a, y = {s[1], c}; DFF \\u/r (.CK(c), .D(b)), spare (.CK(a));";
    for (verdict, flags) in [
        (Equivalent, "--ignore y[0] --ignore u/r/clock --ignore spare"),
        (Equivalent, "--ignore y --ignore u.* --ignore sp?re/*"),
        (Undecided, "--ignore y* --ignore */clock"),
        (Different, "--ignore y[1] --ignore */clock --ignore spare"),
        (Different, "--ignore y --ignore */next"),
    ] {
        bodies(verdict, PORTS, golden, revised, flags);
    }
}

#[test]
fn a_map_overrides_names_and_may_invert() {
    let ports = "input a, b, c, output y, z";
    let golden = "DFFR p (.CK(a), .D(b), .R(c), .Q(y)); DFF q (.CK(a), .D(y), .Q(z));";
    let revised = "DFFS q (.CK(a), .D(~b), .S(c), .Q(n)); not (y, n); DFF \\#\" (.CK(a), .D(y), .Q(z));";
    let map = |inverted| {
        format!("--map # pairs\n\n{} # why\r\n{}", map_line("p", "q", inverted), map_line("q", "#\"", false))
    };
    bodies(Equivalent, ports, golden, revised, &map(true));
    bodies(Different, ports, golden, revised, &map(false));
    bodies(Undecided, ports, golden, revised, "--map p q inverted");
    let latch = |body| format!(".inputs a\n.outputs a\n.names a n\n0 1\n.latch {body}\n");
    expect(Equivalent, &latch("a p 0"), &latch("n q 1"), "--map p q inverted");
    expect(Different, &latch("a p 0"), &latch("n q 0"), "--map p q inverted");
}

#[test]
fn the_order_of_flags_changes_nothing() {
    let file = module(PORTS, "assign z = a & b | c, y = s;");
    let one = pair(&file, &file, "--tie a=1 --tie b=0 --ignore y[0] --ignore y[1]");
    let other = pair(&file, &file, "--ignore y[1] --tie b=0 --ignore y[0] --tie a=1 --tie b=0");
    assert_eq!((one.binding, one.assumptions), (other.binding, other.assumptions));
    assert_eq!(format!("{:?}", one.miter), format!("{:?}", other.miter));
}

#[test]
fn the_claim_lists_every_assumption() {
    let golden = module(PORTS, "DFF p (.CK(a), .D(b), .Q(z)); RAM m (.A(s), .Q(y[0])); INV i (.VCORE(a));");
    let more = "`ifndef SYNTHESIS FILL f (); `endif /* synopsys translate_off */ DFF q";
    let revised = golden.replace("DFF p", more).replace("input a,", "input extra, a,");
    insta::assert_snapshot!(
        pair(golden, revised, "--tie c=1 --ignore y[1] --undriven 0 --map p q").assumptions.join("\n")
    );
}

#[test]
fn a_setting_that_names_nothing_is_refused() {
    let file = module(PORTS, "DFF r (.CK(a), .D(b), .Q(z)), q (.CK(a));");
    let cases = [
        "--tie d=0",
        "--tie z=0",
        "--tie a=0 --tie a=1",
        "--tie s=0 --tie s[1]=1",
        "--ignore x*",
        "--ignore *",
        "--top other",
        "--map r p",
        "--map r r\nq r",
        "--map r",
        "--map r r negated",
        "--map \"r r",
    ];
    let mut messages = cases.map(|flags| format!("{flags:?}\n    {}\n", refusal(&file, flags))).concat();
    messages += &refusal("aag 0 0 0 1 0\n0\n", "--top top");
    insta::assert_snapshot!(messages);
}
