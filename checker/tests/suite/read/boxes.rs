//! What makes two black boxes partners, and `--blackbox`.

use super::*;

const PORTS: &str = "input a, b, output y";

/// A box with these parameters, and an instance of it with these settings. More may follow a `;`.
fn rom(parameters: &str, settings: &str) -> String {
    let (settings, more) = settings.split_once(';').unwrap_or((settings, ""));
    let rom = format!("(* blackbox *) module rom (input a, output y); {parameters} endmodule");
    module(PORTS, &format!("rom {settings} r (.a(a), .y(y)); {more} @ {rom}"))
}

#[test]
fn a_box_is_the_value_that_each_parameter_ends_up_with() {
    let two = "parameter A = 8; parameter B = A * 2 + 1;";
    for (verdict, settings) in [
        (Equivalent, "#(8)"),
        (Equivalent, "#(.A(4'd8))"),
        (Equivalent, "#(.B(17), .A('h8))"),
        (Equivalent, "#(1 << 3, $clog2(1 << 17))"),
        (Equivalent, "#(.A({2'b10, {2{1'b0}}}), .B())"),
        (Equivalent, "#(3); defparam r.A = 8;"),
        (Undecided, "#(9)"),
        (Undecided, "#(9, 17)"),
        (Undecided, "#(.B(8))"),
        (Undecided, "#(.C(0))"),
        (Undecided, "#(4'sd8)"),
        (Undecided, "#(4'b1x00)"),
        (Undecided, "#(8); defparam r.A = 3;"),
        // The sum has four bits, and so is 8 only in exact arithmetic.
        (Undecided, "#((4'd8 + 4'd8) / 2'd2)"),
    ] {
        expect(verdict, &rom(two, ""), &rom(two, settings), "");
    }
    expect(Equivalent, &rom(two, "#(3)"), &rom("parameter B = 7, A = 3;", ""), "");
    expect(Undecided, &rom(two, "#(3, 7)"), &rom("parameter B = 7, A = 3;", "#(3, 7)"), "");
}

#[test]
fn defaults_count_however_they_are_written() {
    let function = |body| format!("function f(input x); f = {body}; endfunction parameter P = f(1);");
    for (verdict, golden, revised) in [
        (Undecided, "parameter P = 1;", "parameter P = 2;"),
        (Undecided, "localparam P = 1;", "localparam P = 2;"),
        (Undecided, "parameter P = 1;", "parameter P = 1, Q = 0;"),
        (Equivalent, "parameter P = 1;", "localparam L = 3; parameter P = L - 2;"),
        (Undecided, "localparam K = 1; parameter P = K;", "localparam L = 2; parameter P = L;"),
        (Equivalent, "parameter [3:0] P = 17;", "parameter integer P = 1;"),
        (Undecided, "parameter [3:0] P = 17;", "parameter [4:0] P = 17;"),
        (Undecided, "parameter signed [3:0] P = 15;", "parameter [3:0] P = 15;"),
        (Equivalent, "parameter P = \"A\";", "parameter P = 8'h41;"),
        (Undecided, "parameter P = \"a b\";", "parameter P = \"a  b\";"),
        (Equivalent, "parameter real P = 2;", "parameter P = 2.00;"),
        (Undecided, "parameter P = 2.5;", "parameter P = 2.6;"),
        (Equivalent, "parameter P = 256'h1 ;", "parameter P = 1;"),
        (Undecided, "parameter P = {256{1'b1}};", "parameter P = {255{1'b1}};"),
        (Undecided, "parameter P = 2000'h1;", "parameter P = 2000'h2;"),
        (Equivalent, "parameter P = ~4'd1;", "parameter P = ~4'd1;"),
        (Undecided, "parameter P = ~4'd1;", "parameter P = ~5'd1;"),
        (Undecided, "parameter P = -4 / -2 + 1'b1;", "parameter P = 3;"),
        (Equivalent, &function("x"), &function("x")),
        (Undecided, &function("x"), &function("!x")),
    ] {
        expect(verdict, &rom(golden, ""), &rom(revised, ""), "");
    }
    let read = pair(rom("parameter P = 1;", ""), rom("parameter P = 2;", ""), "");
    assert_eq!(read.unmatched[0].reason, "the revised circuit has a box with P = 2 there");
}

#[test]
fn defaults_count_where_a_cell_stands_in_for_the_module() {
    let with = |value| {
        let stub = format!("(* blackbox *) module PROBE #(P = {value}) (input A, B); endmodule");
        module(PORTS, &format!("PROBE p (.A(a), .B(b)); assign y = a; @ {stub}"))
    };
    expect(Equivalent, &with(1), &with(1), "");
    expect(Undecided, &with(1), &with(2), "");
}

#[test]
fn settings_come_from_any_module_above() {
    let with = |own: &str, above: &str| {
        let middle =
            format!("module middle (input a, output y); parameter K = 5; rom {own} r (a, y); endmodule");
        let rom = "(* blackbox *) module rom #(parameter P = 1) (input a, output y); endmodule";
        module(PORTS, &format!("middle m (a, y); {above} @ {middle} {rom}"))
    };
    expect(Equivalent, &with("#(K + 1)", ""), &with("#(2)", "defparam m.r.P = 6;"), "");
    expect(Undecided, &with("", ""), &with("", "defparam m.r.P = 6;"), "");
    assert!(refusal(with("", "defparam m.s.P = 6;"), "").contains("a defparam names m/s"));
    let stray = with("", "") + "module notes; defparam top.m.r.P = 2; endmodule";
    assert!(
        pair(&stray, &stray, "--top top").assumptions.iter().any(|it| it.contains("no defparam of a golden"))
    );
}

#[test]
fn a_file_that_declares_no_parameter_is_taken_to_have_the_defaults() {
    let blif = |lines| {
        format!(
            ".model top\n.inputs a b\n.outputs y\n.subckt rom a=a y=y\n.cname r\n{lines}\n.model rom\n.inputs a\n.outputs y\n.blackbox\n"
        )
    };
    let verilog = |settings| rom("parameter P = 1, S = \"x\";", settings);
    let read = pair(verilog(""), blif(""), "");
    assert_eq!(judge(&read), Equivalent);
    assert!(read.assumptions.last().unwrap().starts_with("only one circuit declares the parameters of rom"));
    expect(Equivalent, &verilog("#(6)"), &blif(".param P 00110\n.param S \"x\""), "");
    expect(Undecided, &verilog("#(6)"), &blif(""), "");
    expect(Undecided, &verilog(""), &blif(".param P 10"), "");
    expect(Undecided, &blif(".param S \"a#1\""), &blif(".param S \"a#2\""), "");
}

#[test]
fn a_parameter_may_change_the_width_of_a_port() {
    let with = |d| {
        let ram = "(* blackbox *) module ram #(W = 1, D = 1 << W) (input [D/2-1:0] d, output q); endmodule";
        module(PORTS, &format!("ram #(2) u ({d}, y); @ {ram}"))
    };
    expect(Equivalent, &with("{a, b}"), &with("{a, ~~b}"), "");
    expect(Different, &with("{a, b}"), &with("{b, b}"), "");
}

#[test]
fn blackbox_takes_modules_cells_primitives_and_missing_macros() {
    let rtl = "@ module core (input i, output reg o); leaf l (i); always @(i) o = i + 1; endmodule \
               module leaf (input i); endmodule";
    let udp = "@ primitive p (o, i); output o; input i; table 0 : 1; ? : x; endtable endprimitive";
    for (pattern, body) in [
        ("co*", format!("core u (.i(IN), .o(y)); {rtl}")),
        ("INV", "INV u (.A(IN), .Y(y));".into()),
        ("p", format!("p (y, IN); {udp}")),
        ("ram?", "ram2 u (.D({IN, 1'b0}), .Q(y), .N(), .VDD(b));".into()),
        ("ram?", "ram2 u (IN, y);".into()),
    ] {
        let (flags, with) = (format!("--blackbox {pattern}"), |input| {
            body.replace("IN,", &format!("{input},")).replace("IN)", &format!("{input})"))
        });
        bodies(Equivalent, PORTS, &with("a"), &with("~~a"), &flags);
        bodies(Different, PORTS, &with("a"), &with("b"), &flags);
        let read = pair(module(PORTS, &with("a")), module(PORTS, "assign y = ~a;"), &flags);
        assert_eq!(judge(&read), Undecided);
        assert!(
            read.assumptions.iter().any(|it| it.starts_with(&format!("{flags} leaves out the insides of ")))
        );
    }
    let instance = "core u (.i(a), .o(y));";
    bodies(Equivalent, PORTS, &format!("{instance} {rtl}"), instance, "--blackbox core");
    assert!(refusal(module(PORTS, "assign y = a;"), "--blackbox INV").contains("names no module"));
    assert!(
        refusal(module(PORTS, "assign y = a;"), "--blackbox *").contains("the top module top is a black box")
    );
}

#[test]
fn supply_ports_and_idle_init_attributes_are_assumptions() {
    let with = |level| {
        let child = "module child (V, i, o); input V, i; output o; supply1 V; assign o = i & V; endmodule";
        module(PORTS, &format!("(* init = 1'b1 *) wire n; child c ({level}, a, y); @ {child}"))
    };
    let read = pair(with("1'b1"), with("b"), "");
    insta::assert_snapshot!(read.assumptions[read.first_assumptions..].join("\n"));
}
