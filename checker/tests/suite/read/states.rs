//! Liberty cells with several state groups, and state tables.

use eclor_check::read::{Node, RegisterKind, read_designs};

use super::*;

/// The set-up with the cells G and R, whose inputs are A to D, and whose outputs are Y and Z.
fn cells(contents: [&str; 2], outputs: [&str; 2]) -> Setup {
    let [y, z] = outputs;
    let pins = format!(
        "pin (A, B, C, D) {{ direction : input; }} pin (Y) {{ direction : output; {y} }} pin (Z) {{ direction : output; {z} }}"
    );
    let library = format!(
        "library (l) {{ cell (G) {{ {pins} {} }} cell (R) {{ {pins} {} }} }}",
        contents[0], contents[1]
    );
    Setup { libraries: vec![Source::new("l.lib", library)], ..Setup::default() }
}

fn user(cell: &str) -> String {
    module("input a, b, c, d, output y, z", &format!("{cell} u (a, b, c, d, y, z);"))
}

fn compare(golden: &str, revised: &str) -> Pair {
    try_pair(user("G"), user("R"), &cells([golden, revised], ["function : Q;", "function : N;"])).unwrap()
}

fn table(rows: &str) -> String {
    format!("statetable (\"A B C D\", \"Q N\") {{ table : \"{rows}\"; }}")
}

#[test]
fn each_group_of_a_cell_is_a_register() {
    let retention = |data| {
        format!(
            "ff (Q, N) {{ clocked_on : A; next_state : B; clear : \"!D !K\"; preset : \"!D K\"; }}
                 latch (K, KN) {{ enable : C; data_in : {data}; }}"
        )
    };
    let read = compare(&retention("Q"), &retention("!N"));
    assert_eq!(judge(&read), Equivalent);
    let names: Vec<_> = read.points.iter().map(|point| &*point.name).collect();
    assert_eq!(names[2..], ["u/Q/next", "u/Q/clock", "u/Q/clear", "u/Q/preset", "u/K/data", "u/K/enable"]);
    assert_eq!(judge(&compare(&retention("Q"), &retention("B"))), Different);
    // Declared as a box, such a cell stays one.
    let boxed = user("G") + "(* blackbox *) module G (input A, B, C, D, output Y, Z); endmodule";
    let setup = cells([&retention("Q"), &retention("Q")], ["function : Q;"; 2]);
    assert_eq!(try_pair(&boxed, &boxed, &setup).unwrap().designs[0].boxes.len(), 1);
}

#[test]
fn a_table_pairs_with_the_group_that_it_describes() {
    let resets = "clear : \"!C\"; preset : \"!D\";";
    let reset_rows = "- - L H : - - : L H, - - H L : - - : H L";
    let (edge, level) =
        ("R H/L - - : - - : H/L L/H, ~R - - - : - - : N N", "H L/H - - : - - : L/H H/L, L - - - : - - : N N");
    let cases = [
        ("ff (Q, N) { clocked_on : A; next_state : B; }".to_string(), edge.to_string()),
        (
            "ff (Q, N) { clocked_on : \"!A\"; next_state : \"B ^ Q\"; }".into(),
            "F H - - : L/H - : H/L L/H, - - - - : - - : N N".into(),
        ),
        (
            format!("ff (Q, N) {{ clocked_on : A; next_state : B; {resets} }}"),
            format!("{reset_rows}, - - L L : - - : X X, {edge}"),
        ),
        (
            format!(
                "ff (Q, N) {{ clocked_on : A; next_state : B; {resets} clear_preset_var1 : L; clear_preset_var2 : L; }}"
            ),
            format!("{reset_rows}, - - L L : - - : L L, {edge}"),
        ),
        (
            format!("latch (Q, N) {{ enable : A; data_in : B; {resets} clear_preset_var1 : H; }}"),
            format!("- - - L : - - : H L, - - L - : - - : L H, {level}"),
        ),
        (format!("latch (Q, N) {{ {resets} }}"), format!("{reset_rows}, - - H H : - - : N N")),
    ];
    for (index, (group, _)) in cases.iter().enumerate() {
        for (other, (_, rows)) in cases.iter().enumerate() {
            assert_eq!(judge(&compare(group, &table(rows))) == Equivalent, index == other, "{group}\n{rows}");
        }
    }
}

#[test]
fn an_input_map_gives_each_pin_a_copy_of_the_table() {
    let rows = "statetable (\"I K\", S) { table : \"L/H R : - : L/H, - ~R : - : N\"; }";
    let setup = cells(
        [rows; 2],
        ["internal_node : S; input_map : \"B A\";", "internal_node : S; input_map : \"Y A\";"],
    );
    let chain = "\\$_DFF_P_ \\u/Y (b, a, y), \\u/Z (y, a, z);";
    let ports = "input a, b, c, d, output y, z";
    assert_eq!(judge(&try_pair(user("G"), module(ports, chain), &setup).unwrap()), Equivalent);
    assert_eq!(
        judge(&try_pair(user("G"), module(ports, &chain.replace("(y,", "(b,")), &setup).unwrap()),
        Different
    );
}

/// Random tables of one node, with any number of edges, against their rows on random runs.
#[test]
fn registers_do_what_the_rows_say() {
    let mut kinds = [0; 3];
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut rows: Vec<[&str; 6]> = (0..rng.usize(1..6))
            .map(|_| {
                let mut row = [0; 6].map(|_| ["L", "H", "-", "-"][rng.usize(..4)]);
                row[5] = ["L", "H", "N"][rng.usize(..3)];
                match rng.usize(..4) {
                    clock @ ..2 if seed % 3 > 0 => {
                        (row[0], row[1], row[clock]) = ("-", "-", ["R", "F"][rng.usize(..2)])
                    }
                    _ => row[4] = "-",
                }
                row
            })
            .collect();
        rows.push(["-", "-", "-", "-", "-", "N"]);
        let text: Vec<_> =
            rows.iter().map(|row| format!("{} : {} : {}", row[..4].join(" "), row[4], row[5])).collect();
        let text = format!("statetable (\"A B C D\", Q) {{ table : \"{}\"; }}", text.join(","));
        let [design] =
            read_designs([&Source::new("u", user("G"))], &cells([&text; 2], ["function : Q;"; 2])).unwrap();
        let by_rows = |inputs: [bool; 4], state: bool, edge: Option<usize>| {
            let meets = |at: usize, asked: &str| match (asked, inputs.get(at).copied().unwrap_or(state)) {
                ("-", _) => true,
                ("R" | "F", level) => edge == Some(at) && level == (asked == "R"),
                (_, level) => level == (asked == "H"),
            };
            let next = rows.iter().find(|row| (0..5).all(|at| meets(at, row[at]))).unwrap()[5];
            if next == "N" { state } else { next == "H" }
        };
        let evaluate = |inputs: [bool; 4], states: &[bool]| {
            let mut values: Vec<bool> = Vec::new();
            for node in &design.nodes {
                let of = |lit: Lit| values[lit.var().index()] != lit.is_negated();
                values.push(match *node {
                    Node::And(a, b) => of(a) && of(b),
                    Node::Input(index) => inputs[index as usize],
                    Node::State(index) => states[index as usize],
                    _ => false,
                });
            }
            move |lit: Lit| values[lit.var().index()] != lit.is_negated()
        };
        kinds[design.registers.first().map_or(0, |it| {
            if it.kind == RegisterKind::Latch { 0 } else { 1 + usize::from(it.clock.is_none()) }
        })] += 1;
        let (mut inputs, mut states, mut state) = ([false; 4], vec![false; design.registers.len()], None);
        for step in 0..60 {
            let (before, changed) = (evaluate(inputs, &states), (step > 1).then(|| rng.usize(..4)));
            changed.iter().for_each(|&input| inputs[input] ^= true);
            let now = evaluate(inputs, &states);
            for (register, state) in design.registers.iter().zip(&mut states) {
                *state = match (register.kind, register.clock) {
                    _ if now(register.clear) || now(register.preset) => now(register.preset),
                    (RegisterKind::Latch, Some(enable)) if now(enable) => now(register.next),
                    (RegisterKind::FlipFlop, clock) if clock.is_none_or(|it| now(it) && !before(it)) => {
                        before(register.next)
                    }
                    _ => *state,
                };
            }
            let output = evaluate(inputs, &states)(design.outputs[0].signal);
            let was_forced = changed.is_some_and(|input| {
                let mut earlier = inputs;
                earlier[input] ^= true;
                by_rows(earlier, false, None) == by_rows(earlier, true, None)
            });
            // An edge that ends a clear is a race, in which a flip-flop loads its data.
            if let Some(state) =
                state.filter(|_| step > 1 && !(was_forced && changed < Some(2) && seed % 3 > 0))
            {
                assert_eq!(
                    output,
                    by_rows(inputs, by_rows(inputs, state, changed), None),
                    "step {step}: {text}"
                );
            }
            state = Some(output);
        }
    }
    assert!(kinds.iter().all(|&count| count > 10), "{kinds:?}");
}
