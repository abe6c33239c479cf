//! AIGER, text and binary.

use super::*;

const AND: &str = ".inputs x y\n.outputs z\n.names x y z\n10 1\n";

#[test]
fn text_may_define_gates_in_any_order_and_skip_variables() {
    expect(Equivalent, "aag 9 2 0 1 2\n2\n4\n18\n18 12 2\n12 5 2\ni0 x\ni1 y\no0 z\nc\nanything", AND, "");
    expect(Different, "aag 3 2 0 1 1\n2\n4\n6\n6 2 5\ni1 x\ni0 y\no0 z\n", AND, "");
}

#[test]
fn binary_gates_may_hold_line_ends_and_a_comment_any_bytes() {
    let file = b"aig 7 6 0 1 1\n14\n\x0a\x02i0 x\ni1 y\no0 z\nc\xff\x00\r";
    let both = ".inputs x y\n.outputs z\n.names x y z\n11 1\n";
    assert_eq!(judge(&pair(file, both, "")), Equivalent);
}

#[test]
fn ports_without_symbols_are_numbered() {
    let pair = pair("aag 2 1 1 1 0\n2\n4 3\n4\n", "aig 2 1 1 1 0\n3\n4\n", "");
    assert_eq!(pair.inputs.iter().map(|input| &*input.name).collect::<Vec<_>>(), ["i0", "l0"]);
    assert_eq!(
        pair.points.iter().map(|point| &*point.name).collect::<Vec<_>>(),
        ["o0", "l0/next", "l0/init"]
    );
    assert_eq!(judge(&pair), Equivalent);
}

#[test]
fn a_latch_starts_at_0_unless_it_says_otherwise() {
    let latch = |reset| format!("aag 2 1 1 1 0\n2\n4 2{reset}\n4\n");
    expect(Equivalent, &latch(""), &latch(" 0"), "");
    expect(Different, &latch(""), &latch(" 1"), "");
    expect(Equivalent, &latch(" 4"), &latch(" 1"), "");
}

#[test]
fn damaged_files_are_refused() {
    let cases = [
        "aag 1 1 0 1",
        "aag 1 1 0 1 0 1\n2\n2\n2\n",
        "aag 1 2 0 1 0\n2\n4\n2\n",
        "aag 1 1 0 1 0\n2\n4\n",
        "aag 1 1 0 1 0\n3\n2\n",
        "aag 2 2 0 1 0\n2\n2\n2\n",
        "aag 2 1 0 1 0\n2\n4\n",
        "aag 2 1 0 1 1\n2\n4\n",
        "aag 2 1 0 1 1\n2\n4\n4 2 two\n",
        "aag 3 1 0 1 2\n2\n4\n4 2 6\n6 4 2\n",
        "aag 2 1 1 1 0\n2\n4 2 2\n4\n",
        "aag 1 1 0 1 0\n2\n2\ni1 a\n",
        "aag 1 1 0 1 0\n2\n2\ni0 a\ni0 b\n",
        "aag 2 2 0 1 0\n2\n4\n2\ni0 a\ni1 a\n",
        "aag 1 1 0 0 0\n2\n",
        "aig 3 1 0 1 1\n2\n",
        "aig 2 1 0 1 1\n4\n\x02",
        "aig 2 1 0 1 1\n4\n\x00\x01",
        "aig 2 1 0 1 1\n4\n\x02\x03",
    ];
    insta::assert_snapshot!(refusals(&cases, str::to_owned));
}
