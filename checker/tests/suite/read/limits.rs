//! Hostile files are refused by the limit that they pass, and large honest ones are read.

use super::encodings::gzip;
use super::*;

#[track_caller]
fn passes(limit: &str, file: impl AsRef<[u8]>, flags: &str) {
    let message = refusal(file, flags);
    assert!(message.ends_with(&format!("--limit {limit}=N")), "{message}");
}

fn top(body: &str) -> String {
    module("input a, output z", body)
}

/// Modules of which each holds `copies` of the next.
fn tower(height: usize, copies: usize, name: &str, bottom: &str) -> String {
    let level = |level| {
        let instances: String =
            (0..copies).map(|copy| format!("m{} {name}{copy} (a, );", level + 1)).collect();
        format!("module m{level}(input a, output z); {instances} buf (z, a); endmodule\n")
    };
    (0..height).map(level).collect::<String>()
        + &format!("module m{height}(input a, output z); {bottom} endmodule")
}

#[test]
fn a_header_that_promises_too_much() {
    passes("ports", "aig 4000000000 4000000000 0 1 0\n2\n", "");
    passes("flattened", "aig 4000000001 1 0 1 4000000000\n2\n", "");
    passes("expansion", "aig 8000000 8000000 0 1 0\n2\n", "");
    passes("expansion", "aag 200000000 1 0 1 0\n2\n2\n", "");
    assert!(refusal("aig 200000001 1 0 1 200000000\n2\n", "").contains("promises more than the file holds"));
    assert!(refusal("aag 99999999999999999999999 1 0 1 0\n", "").contains("expected the header"));
}

#[test]
fn modules_that_double_or_contain_themselves() {
    passes("flattened", tower(60, 2, "u", ""), "");
    passes("flattened", tower(200, 2, "u", ""), "");
    passes("nesting", tower(3000, 1, "u", ""), "");
    passes("ports", tower(24, 2, "u", "DFF r (.D(a));"), "--limit flattened=500000000");
    passes("names", tower(20, 2, &"u".repeat(1000), "DFF r (.D(a));"), "");
    assert!(refusal(tower(3, 1, "u", "m1 again (a, z);"), "").contains("module m1 contains itself"));
    let model = |level| format!(".model m{level}\n.outputs z\n.subckt m{0}\n.subckt m{0}\n.end\n", level + 1);
    passes("flattened", (0..60).map(model).collect::<String>(), "");
}

#[test]
fn brackets_nested_100_000_deep() {
    for (open, close) in
        [("(", ")"), ("{", "}"), ("{1", "}"), ("a[", "]"), ("a ? ", " : a"), ("~", ""), ("$signed(", ")")]
    {
        let (open, close) = (open.repeat(100_000), close.repeat(100_000));
        passes("nesting", module("input [1:0] a, output z", &format!("assign z = {open}{{a}}{close};")), "");
    }
    passes("nesting", top(&"`ifndef A ".repeat(100_000)), "");
    passes("nesting", top("`define A `A\n`A"), "");
    let function = format!("{}A{}", "(".repeat(100_000), ")".repeat(100_000));
    assert!(library_refusal(&CELLS.replace("\"!A\"", &function)).contains("--limit nesting"));
    assert!(
        library_refusal(&format!("library (l) {{ {}", "cell (c) { ".repeat(100_000)))
            .contains("the file ends")
    );
}

fn library_refusal(library: &str) -> String {
    let setup = Setup { libraries: vec![Source::new("cells.lib", library)], ..Setup::default() };
    try_pair(top(""), top(""), &setup).unwrap_err().to_string()
}

#[test]
fn two_billion_bits() {
    for body in [
        "wire [2000000000:0] w;",
        "wire [2000000000:-2000000000] w;",
        "assign z = {2000000000{a}};",
        "assign z = {1000{{1000{{1000{a}}}}}};",
        "assign z = 2000000000'b0;",
        "INV u[2000000000:0] (.A(a));",
        "buf u[2000000000:0] (z, a);",
    ] {
        passes("width", top(body), "");
    }
    let wide = CELLS.replace("bit_width : 2; bit_from : 1", "bit_from : 2000000000");
    assert!(library_refusal(&wide).contains("--limit width"));
    assert!(library_refusal(&CELLS.replace("IQN, 2)", "IQN, 2000000000)")).contains("--limit width"));
    assert!(library_refusal(&CELLS.replace("B[1:0]", "B[2000000000:0]")).contains("--limit expansion"));
}

#[test]
fn a_small_file_that_expands_step_by_step() {
    passes(
        "expansion",
        top(&(0..2000).map(|net| format!("wire [999999:0] w{net};")).collect::<String>()),
        "",
    );
    passes("expansion", top(&"assign z = ^{1000000{a}};".repeat(2000)), "");
    let doubling: String =
        (0..60).map(|level| format!("`define M{} `M{level} `M{level}\n", level + 1)).collect();
    passes("expansion", top(&format!("`define M0\n{doubling}`M60")), "");
}

#[test]
fn a_gzip_bomb() {
    passes("ratio", gzip(&vec![b' '; 1 << 20]).repeat(10_000), "");
}

#[test]
fn each_limit_can_be_lowered_and_raised() {
    let file = gzip(
        top("wire [7:0] w = {8{((a))}}; sub u (a, z); @ module sub(input i, output o); endmodule").as_bytes(),
    );
    for limit in ["file", "unpacked", "nesting", "width", "ports", "modules", "flattened", "names"] {
        passes(limit, &file, &format!("--limit {limit}=1"));
    }
    let deep = top(&format!("assign z = {}a{};", "(".repeat(20_000), ")".repeat(20_000)));
    expect(Equivalent, &deep, &top("buf (z, a);"), "--limit nesting=20001");
    assert!(Setup::default().limits.set("depth", 1).unwrap_err().remedy().contains("nesting"));
    assert!(Setup::default().limits.set("flattened", u64::MAX).is_err());
}

#[test]
fn length_and_depth_are_not_limited() {
    const COUNT: usize = 50_000;
    let chain = |link: fn(usize) -> String| {
        format!("assign z = n0, n{COUNT} = a; {}", (0..COUNT).map(link).collect::<String>())
    };
    for body in [
        chain(|at| format!("assign n{at} = n{};", at + 1)),
        chain(|at| format!("and (n{at}, n{}, a);", at + 1)),
        format!("assign z = a{};", " & a".repeat(COUNT)),
        format!("assign z = {}a;", "a ? a : ".repeat(COUNT)),
        format!("assign z = &{{{}a}};", "a, ".repeat(COUNT)),
    ] {
        expect(Equivalent, &top(&body), &top("buf (z, a);"), "");
    }
}
