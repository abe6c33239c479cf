//! Liberty: functions, buses, registers and the cells that cannot be modelled.

use super::*;

const PORTS: &str = "input a, b, c, d, output z";

/// The set-up with a second library, which holds the cell `U`.
fn with_cell(contents: &str) -> Setup {
    let mut setup = setup("");
    let pins = "pin (A, B, C, D) { direction : input; }";
    setup
        .libraries
        .push(Source::new("more.lib", format!("library (more) {{ cell (U) {{ {pins}\n{contents} }} }}")));
    setup
}

const INSTANCE: &str = "U u (.A(a), .B(b), .C(c), .D(d), .Y(z));";

#[test]
fn operators_bind_in_the_order_not_xor_and_or() {
    for (function, value) in [
        ("A + B C", "a | b & c"),
        ("A * B | C & D", "a & b | c & d"),
        ("A B ^ C", "a & (b ^ c)"),
        ("A ^ B + C", "(a ^ b) | c"),
        ("!A B'", "~a & ~b"),
        ("!A'", "a"),
        ("(A + B)'(C)!D", "~(a | b) & c & ~d"),
        ("A 1 + \\\n 0", "a"),
    ] {
        let setup = with_cell(&format!("pin (Y) {{ direction : output; function : \"{function}\"; }}"));
        let pair = try_pair(module(PORTS, INSTANCE), module(PORTS, &format!("assign z = {value};")), &setup);
        assert_eq!(judge(&pair.unwrap()), Equivalent, "{function}");
    }
}

#[test]
fn cells_have_several_outputs_buses_and_supplies() {
    bodies(Equivalent, PORTS, "HA u (.A(a), .B(b), .S(z));", "assign z = a ^ b;", "");
    bodies(Equivalent, PORTS, "TIE1 u (.Y(z));", "assign z = 1;", "");
    bodies(Equivalent, PORTS, "INV u (.A(a), .Y(z), .VCORE(b), .vdd(c));", "not (z, a);", "");
    let ports = "input [1:0] a, b, input s, output [1:0] y, w";
    bodies(
        Equivalent,
        ports,
        "MUX2X2 u (.A(a), .B(b), .S(s), .Y(y), .W(w));",
        "assign y = s ? b : a, w = {a[0], a[1]};",
        "",
    );
}

#[test]
fn the_claim_states_the_order_of_a_cell_connected_by_position() {
    let pair = pair(module(PORTS, "INV u (a, z);"), module(PORTS, "not (z, a);"), "");
    assert_eq!(judge(&pair), Equivalent);
    assert!(pair.assumptions[0].contains("the library's order"));
}

#[test]
fn a_cell_stands_in_for_a_module_that_only_declares_it() {
    for attribute in ["", "(* blackbox *)"] {
        let stub = format!("INV u (.A(a), .Y(z)); @ {attribute} module INV(input A, output Y); endmodule");
        bodies(Equivalent, PORTS, &stub, "not (z, a);", "");
    }
    bodies(
        Different,
        PORTS,
        "INV u (.A(a), .Y(z)); @ module INV(input A, output Y); buf (Y, A); endmodule",
        "not (z, a);",
        "",
    );
    let boxed =
        "RETAIN u (.CK(a), .D(b), .Q(z)); @ (* blackbox *) module RETAIN(input CK, D, output Q); endmodule";
    bodies(Equivalent, PORTS, boxed, boxed, "");
}

#[test]
fn banks_are_registers_with_an_index() {
    let ports = "input ck, input [1:0] d, output [1:0] q";
    let bank = "DFF2 r (.CK(ck), .D0(d[0]), .D1(d[1]), .Q0(q[0]), .Q1(q[1]));";
    bodies(Equivalent, ports, bank, "DFF r[1:0] (.CK(ck), .D(d), .Q(q));", "");
    bodies(Different, ports, bank, "DFF r[0:1] (.CK(ck), .D(d), .Q(q));", "");
    bodies(Equivalent, ports, "LATCH2 r (.G(ck), .D(d), .Q(q));", "LATCH r[1:0] (.G(ck), .D(d), .Q(q));", "");
}

#[test]
fn a_clock_gate_is_a_latch_however_it_is_described() {
    let gate = |cell, enable| format!("{cell} g (.CK(a), .E({enable}), .SE(c), .GCK(z));");
    bodies(Equivalent, PORTS, &gate("GATE_TABLE", "b"), &gate("GATE_LATCH", "b"), "");
    bodies(Different, PORTS, &gate("GATE_TABLE", "b"), &gate("GATE_TABLE", "d"), "");
}

#[test]
fn cells_that_differ_only_under_both_clear_and_preset_differ() {
    let verdict = |golden: &str, revised: &str, output: &str, preset: &str| {
        let cell = |name: &str, values: &str| {
            let (first, second) = values.split_at(1);
            format!(
                "cell ({name}) {{ ff (IQ, IQN) {{ clocked_on : CK; next_state : D; clear : R; preset : S;
                   clear_preset_var1 : {first}; clear_preset_var2 : {second}; }}
                 pin (CK, D, R, S) {{ direction : input; }} pin (Y) {{ direction : output; function : {output}; }} }}"
            )
        };
        let library = format!("library (l) {{ {} {} }}", cell("U", golden), cell("V", revised));
        let setup = Setup { libraries: vec![Source::new("l.lib", library)], ..Setup::default() };
        let [golden, revised] = ["U", "V"]
            .map(|cell| module(PORTS, &format!("{cell} r (.CK(a), .D(b), .R(c), .S({preset}), .Y(z));")));
        judge(&try_pair(golden, revised, &setup).unwrap())
    };
    assert_eq!(verdict("LX", "LH", "IQN", "d"), Undecided);
    for golden in ["LL", "LH", "HL", "HH", "NN", "XX"] {
        for revised in ["LL", "LH", "HL", "HH", "NN", "XX"] {
            let expected = |same| if same { Equivalent } else { Different };
            assert_eq!(
                verdict(golden, revised, "IQN", "d"),
                expected(golden == revised),
                "{golden} {revised}"
            );
            assert_eq!(
                verdict(golden, revised, "IQ", "d"),
                expected(golden[..1] == revised[..1]),
                "{golden} {revised}"
            );
            assert_eq!(verdict(golden, revised, "IQN", "!c"), Equivalent, "{golden} {revised}");
        }
    }
}

#[test]
fn a_cell_may_be_in_two_libraries_only_with_one_meaning() {
    let file = module(PORTS, "NAND2 u (.A(a), .B(b), .Y(z));");
    let read = |second: String| {
        let mut setup = setup("");
        setup.libraries.push(Source::new("corner.lib", second));
        let forwards = try_pair(&file, &file, &setup).map(|pair| pair.binding);
        setup.libraries.reverse();
        assert_eq!(forwards, try_pair(&file, &file, &setup).map(|pair| pair.binding));
        forwards
    };
    assert!(read(CELLS.replace("area : 1", "area : 2")).is_ok());
    assert!(
        read(CELLS.replace("(A B)'", "A B")).unwrap_err().cause().contains("NAND2 is defined differently")
    );
}

#[test]
fn cells_that_cannot_be_modelled_are_refused_where_they_are_used() {
    let (plain, file) = (module(PORTS, "assign z = a;"), module(PORTS, INSTANCE));
    let mut messages = String::new();
    for (function, more) in [
        ("A +", ""),
        ("(A", ""),
        ("E", ""),
        ("A\"; function : \"B", ""),
        ("A\"; x_function : \"B", ""),
        ("A\"; driver_type : \"bus_hold", ""),
        ("A", "pin (E) { }"),
        ("A", "pin (A) { direction : input; }"),
        ("A", "bus (E) { bus_type : none; direction : input; }"),
        ("E", "type (t) { bit_width : 2; } bus (E) { bus_type : t; direction : input; }"),
        ("Q", "ff (Q) { }"),
        ("Q", "ff (Q, N) { next_state : A; }"),
        ("Q", "ff (Q, N) { next_state : A; clocked_on : B; clocked_on_also : C; }"),
        ("Q", "latch (Q, N) { clear : A; preset : B; clear_preset_var1 : T; }"),
        ("Q", "latch (Q, N) { } latch (R, Q) { }"),
        ("Q", "statetable (\"A B\", Q) { table : \"R : - : L\"; }"),
        ("Q", "statetable (\"A E\", Q) { table : \"R L/H : - : L/H, ~R - : - : N\"; }"),
    ] {
        let setup =
            with_cell(&format!("{more} pin (Y) {{ direction : output; function : \"{function}\"; }}"));
        assert!(try_pair(&plain, &plain, &setup).is_ok());
        messages += &format!("{function} {more}\n    {}\n", try_pair(&file, &file, &setup).unwrap_err());
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn damaged_libraries_are_refused() {
    let file = module(PORTS, "assign z = a;");
    let message = |library: &str| {
        let setup = Setup { libraries: vec![Source::new("bad.lib", library)], ..Setup::default() };
        format!("{library}\n    {}\n", try_pair(&file, &file, &setup).unwrap_err())
    };
    let cases = [
        "",
        "module top; endmodule",
        "library (l) { cell (U) {",
        "library (l) { cell (U) { timing () { values (\"}\"); }",
        "library (l) { } }",
        "library (l) { cell (U { } }",
        "library (l) { date : \"open; }",
        "library (l) { /* open }",
        "library (l) { area : 1 function : A; }",
        "library (l) { include_file (more.lib); }",
    ];
    insta::assert_snapshot!(cases.map(message).concat());
}
