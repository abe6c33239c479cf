//! BLIF and BENCH.

use super::*;

fn model(body: &str) -> String {
    format!(".model top\n.inputs a b\n.outputs z\n{body}\n")
}

#[track_caller]
fn models(verdict: Verdict, golden: &str, revised: &str) {
    expect(verdict, &model(golden), &model(revised), "");
}

#[test]
fn covers_list_the_on_set_or_the_off_set() {
    models(Equivalent, ".names a b z\n11 0", ".names a \\\n b z # nand\n0- 1\n\n- 0 1");
    models(Different, ".names a b z\n11 0", ".names a b z\n11 1");
    models(Equivalent, ".names z", ".names z\n0");
    models(Equivalent, ".names z\n1", ".names a b z\n-- 1");
    models(Different, ".names z\n1", ".names a b z");
}

#[test]
fn the_top_is_the_first_model_that_nothing_uses() {
    let gate = |row| format!(".model gate\n.inputs p q\n.outputs r\n.names p q r\n{row} 1\n.end\n");
    let top = model(".subckt gate q=a p=b r=z\n.end");
    expect(Equivalent, &(top.clone() + &gate("10")), &model(".names a b z\n01 1"), "");
    expect(Equivalent, &(gate("10") + &top), &model(".names a b z\n01 1"), "");
    expect(Different, &(top.clone() + &gate("10")), &(top + &gate("01")), "--top gate");
}

#[test]
fn a_gate_line_uses_the_library() {
    models(Equivalent, ".gate NAND2 A=a B=b Y=z", ".names a b z\n11 0");
}

#[test]
fn latches_compare_what_both_files_state() {
    models(Equivalent, ".latch a z", ".latch a z re b 1");
    models(Equivalent, ".latch a z 2", ".latch a z 0");
    models(Different, ".latch a z 1", ".latch a z 0");
    models(Different, ".latch a z", ".latch b z");
    models(Different, ".latch a z re b", ".latch a z fe b");
    models(Equivalent, ".latch a z ah b", ".names b n\n0 1\n.latch a z al n");
    models(Undecided, ".latch a z ah b", ".latch a z re b");
    let assumed = pair(model(".latch a z"), model(".latch a z re b 1"), "").assumptions;
    assert!(
        assumed.iter().filter(|text| text.contains("stated by one file only")).count() == 2,
        "{assumed:?}"
    );
}

#[test]
fn only_the_golden_exdc_frees_an_output() {
    let (or, xor) = (".names a b z\n00 0", ".names a b z\n10 1\n01 1");
    let freed =
        |body, row| format!("{body}\n.exdc\n.inputs a b\n.outputs z\n.names a b n\n{row} 1\n.names n z\n1 1");
    models(Equivalent, &freed(or, "11"), xor);
    models(Different, &freed(or, "10"), xor);
    models(Different, xor, &freed(or, "11"));
    assert!(pair(model(&freed(or, "11")), model(xor), "").assumptions[0].contains(".exdc"));
}

#[test]
fn an_exdc_frees_only_what_it_lists_and_never_by_a_latch_with_no_partner() {
    models(Different, ".names z\n.exdc\n.outputs y\n.names z\n1", ".names z\n1");
    for cover in [".names q z\n0 1", ".names q a z\n01 1\n-0 1"] {
        let golden = model(&format!(".latch a q\n.names z\n.exdc\n{cover}"));
        expect(Undecided, &golden, &model(".names z\n1"), "--ignore q");
    }
}

#[test]
fn an_undriven_net_is_free_on_each_side() {
    models(Undecided, ".names a n z\n11 1", ".names a n z\n11 1");
    models(Undecided, "", ".names z");
    models(Equivalent, ".names a n z\n11 1\n10 1", ".names a z\n1 1");
}

#[test]
fn boxes_go_by_their_cname_or_their_first_output() {
    let with = |line| format!("{line}\n.end\n.model ram\n.inputs i\n.outputs o\n.blackbox\n.end");
    models(Equivalent, &with(".subckt ram i=a o=z"), &with(".subckt ram o=z i=a"));
    models(Different, &with(".subckt ram i=a o=z"), &with(".subckt ram i=b o=z"));
    models(Undecided, &with(".subckt ram i=a o=z\n.cname u"), &with(".subckt ram i=a o=z\n.cname v"));
    models(Undecided, &with(".subckt ram i=a o=z\n.param W 1"), &with(".subckt ram i=a o=z\n.param W 0"));
}

#[test]
fn a_net_may_be_an_input_and_an_output_or_an_output_twice() {
    expect(Equivalent, ".inputs a\n.outputs a a\n", "INPUT(a)\nOUTPUT(a)\n", "");
}

#[test]
fn bench_has_gates_of_any_width_in_any_letter_case() {
    let bench = |gate| format!("# title\ninput(a)\nINPUT( b )\nInput(c)\nOUTPUT(z)\nz = {gate}\n");
    for (gate, value) in [
        ("and(a, b, c)", "a & b & c"),
        ("NAND(a,b,c)", "~(a & b & c)"),
        ("Or (a, b)", "a | b"),
        ("NOR(a, b, c)", "~(a | b | c)"),
        ("XOR(a, b, c)", "a ^ b ^ c"),
        ("XNOR(a, b, c)", "~(a ^ b ^ c)"),
        ("NOT(a)", "~a"),
        ("BUFF(b) # comment", "b"),
        ("vdd", "1"),
    ] {
        expect(
            Equivalent,
            &bench(gate),
            &module("input a, b, c, output z", &format!("assign z = {value};")),
            "",
        );
    }
    expect(Equivalent, &bench("dff(a)"), &model(".latch a z 0"), "");
}

#[test]
fn bad_blif_is_refused() {
    let cases = [
        ".names a b z\n1 1",
        ".names a b z\n1x 1",
        ".names a b z\n11 1\n00 0",
        ".names",
        ".names a z\n1 1\n.names b z\n1 1",
        ".names b a\n1 1",
        ".names a n z\n11 1\n.names z n\n0 1",
        ".latch a",
        ".latch a z as b",
        ".latch a z fe NIL",
        ".latch a z 4",
        ".subckt gate a",
        ".subckt gate a=a",
        ".subckt top a=a",
        ".search other.blif",
        ".start_kiss",
        ".end\n.names z",
        ".end\n.model top",
        ".exdc\n.names n z\n1 1",
        ".blackbox",
        "\u{1b}[2J",
    ];
    insta::assert_snapshot!(refusals(&cases, model));
}

#[test]
fn bad_bench_is_refused() {
    let cases =
        ["z = MUX(a, a, a)", "z = NOT(a, a)", "z = AND()", "z = AND(a b)", "z = AND(a", "a = NOT(z)", "z"];
    insta::assert_snapshot!(refusals(&cases, |line| format!("INPUT(a)\nOUTPUT(z)\n{line}\n")));
}

#[test]
fn other_files_are_refused() {
    let cases =
        ["", " \n", "# only a comment", "// only a comment", "library (cells) { }", "p cnf 1 1\n1 0\n"];
    insta::assert_snapshot!(refusals(&cases, str::to_owned));
}
