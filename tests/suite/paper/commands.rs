//! `pqe`, `interpolate` and `boundary` through the command lines, with files good and bad.

use crate::programs::Desk;

const FORMULA: &str = "c x=1 y=2 z=3\np cnf 3 3\ne 2 0\n1 2 0\n-2 3 0\n-3 1 2 0\n";
const RESULT: &str = "p cnf 3 1\n1 3 0\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("f", FORMULA);
    desk.write("a", "p cnf 2 2\n1 0\n-1 2 0\n");
    desk.write("b", "p cnf 3 2\n-2 3 0\n-3 0\n");
    desk.write("broken", "p cnf 3 1\n-2 3 0\n");
    desk.write("g.bench", "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(z)\nt = XOR(a, b)\nz = AND(t, c)\n");
    desk.write(
        "r.bench",
        "INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(z)\nu = XNOR(a, b)\nd = NOT(c)\nz = NOR(u, d)\n",
    );
    desk
}

#[test]
fn the_checker_confirms_a_result_for_its_own_claim_only() {
    let desk = desk();
    let run = desk.run("eclor pqe f --take 1 -o c").exits(0);
    assert_eq!((&*run.stdout, &*run.stderr), (RESULT, ""));
    desk.write("h", RESULT);
    assert!(desk.run("eclor-check pqe c f h --take 1-1,1").exits(0).stdout.starts_with("confirmed"));
    desk.run("eclor-check pqe c f h --take 1,3").fails(4, "give --take '1'");
    desk.run("echo c more | cat f - > other; eclor-check pqe c other h --take 1").fails(4, "SHA-256");
    desk.run("eclor-check interpolant c a b h").fails(4, "use `eclor-check pqe`");
    desk.run("eclor-check c g.bench r.bench").fails(4, "about formulas in CNF");
    for (result, words) in [
        ("p cnf 3 0\n", "lacks the clause `1 3 0`"),
        ("p cnf 3 2\n3 1 0\n3 0\n", "has the clause `3 0`"),
        ("p cnf 3 1\n1 3 0\ns UNSATISFIABLE\n", "does not prove its `s` line"),
    ] {
        desk.write("h", result);
        desk.run("eclor-check pqe c f h --take 1").fails(4, words);
    }
}

#[test]
fn solve_decides_the_formula() {
    let desk = desk();
    desk.run("eclor pqe f --take 1 --solve -o c > h").exits(0);
    assert!(desk.text("h").starts_with(&format!("{RESULT}s SATISFIABLE\nv ")));
    assert!(desk.run("eclor-check pqe c f h --take 1").exits(0).stdout.contains("is satisfiable"));
    desk.write("h", format!("{RESULT}s SATISFIABLE\nv -1 -2 3 0\n"));
    desk.run("eclor-check pqe c f h --take 1").fails(4, "do not satisfy the formula");

    desk.write("f", "p cnf 2 3\ne 1 0\n1 0\n-1 2 0\n-2 0\n");
    assert!(desk.run("eclor pqe f --solve -o c | tee h").stdout.ends_with("\ns UNSATISFIABLE\n"));
    assert!(desk.run("eclor-check pqe c f h --take all").exits(0).stdout.contains("is unsatisfiable"));
}

#[test]
fn both_programs_tell_an_interpolant_from_a_broken_implication() {
    let desk = desk();
    desk.run("eclor interpolate a b -o c > h").exits(0);
    assert_eq!(desk.text("h"), "p cnf 3 1\n2 0\n");
    desk.run("eclor-check interpolant c a b h").exits(0);
    desk.run("eclor-check interpolant c b a h").fails(4, "SHA-256");
    desk.run("eclor interpolate a broken -o c > h").exits(1);
    assert_eq!(desk.text("h"), "c short counterexample: 2 3 0\nc extension: 1 2 3 0\np cnf 3 1\n2 0\n");
    desk.run("eclor-check interpolant c a broken h").exits(1);
}

#[test]
fn a_formula_reads_alike_however_it_is_saved() {
    let desk = desk();
    let utf16: Vec<u8> = format!("\u{feff}{FORMULA}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        FORMULA.replace('\n', "\r\n").into(),
        format!("\u{feff}{FORMULA}%\n0\n").into(),
        utf16,
        b"c caf\xe9\n\n p  cnf\t3 3\ne 2 0\ne 0\n1\nc between\n2 0 -2 3 0\n-3 1 2 0".to_vec(),
    ] {
        desk.write("f", bytes);
        assert_eq!(desk.run("eclor pqe f --take 1").exits(0).stdout, RESULT);
    }
}

#[test]
fn a_bad_formula_is_refused_with_its_line() {
    let desk = desk();
    for (text, words) in [
        ("", "f: the formula does not start with `p cnf"),
        ("c\n1 2 0\n", "f:2: the formula does not start with `p cnf"),
        ("p cnf 99999999999999999999999 1\n", "f:1: the number of variables is past the limit"),
        ("p cnf 2 1\na 1 0\n1 0\n", "f:2: a variable is quantified universally"),
        ("p cnf 2 2\n1 0\ne 1 0\n2 0\n", "f:3: an `e` line is misplaced"),
        ("p cnf 2 1\ne -1 0\n1 0\n", "f:2: an `e` line has a number below 1"),
        ("p cnf 2 1\n1 -3 0\n", "f:2: variable 3 is past the 2 declared"),
        ("p cnf 2 1\n1 x 0\n", "f:2: `x` is not a literal"),
        ("p cnf 2 1\n1 2\n", "f:2: the last clause does not end in 0"),
        ("p cnf 2 2\n1 2 0\n", "f:2: the file ends after 1 of the 2 clauses"),
        ("p cnf 2 1\n1 0\n2 0\n", "f:3: there are more clauses than the 1 declared"),
        ("p cnf 2 1\n1 0\n%\n2 0\n", "f:3: the formula goes on after `%`"),
    ] {
        desk.write("f", text);
        desk.run("eclor pqe f --take 1").fails(2, words);
    }
}

#[test]
fn bad_flags_are_refused() {
    let desk = desk();
    for (line, words) in [
        ("pqe f", "--take"),
        ("pqe f --take 0", "has no clause 0"),
        ("pqe f --take 2-4", "has no clause 4"),
        ("pqe f --take 3-1", "rising ranges"),
        ("pqe f --take 1 -o f", "already uses"),
        ("interpolate f b", "f:3: this formula cannot have a quantifier"),
        ("prove g.bench r.bench --cuts adaptive --window 1", "give --cuts levels"),
        ("prove g.bench r.bench --window 0", "--window"),
        ("prove g.bench r.bench --window 1 --stop-at 1", "cannot be used with"),
        ("prove g.bench r.bench --extend", "--stop-at"),
        ("boundary g.bench r.bench --level 3", "give one from 0 to 2"),
    ] {
        desk.run(&format!("eclor {line}")).fails(2, words);
    }
}

#[test]
fn time_that_runs_out_gives_no_formula_and_no_certificate() {
    let desk = desk();
    for line in ["pqe f --take 1 -o c", "interpolate a b -o c", "boundary g.bench r.bench --level 1"] {
        assert_eq!(desk.run(&format!("eclor {line} --timeout 0")).fails(3, "undecided").stdout, "");
    }
    assert!(!desk.path("c").exists());
}

#[test]
fn a_window_leaves_a_difference_undecided_and_says_so() {
    let prove = "eclor prove golden.blif revised.bench --cuts levels";
    let desk = Desk::with("different");
    assert!(
        desk.run(&format!("{prove} --window 1")).exits(3).stdout.contains("carry: the search had a window")
    );
    desk.run(prove).exits(1);
}

#[test]
fn a_boundary_formula_speaks_of_the_values_of_named_nets() {
    let text = desk().run("eclor boundary g.bench r.bench --level 1 --relaxation separating").exits(0).stdout;
    let (comments, clauses) = text.split_once("p cnf 4 4\n").unwrap();
    let names = "c 1 golden c\nc 2 revised c\nc 3 golden t\nc 4 revised u\n";
    assert_eq!(comments, format!("c separating boundary formula at level 1 of 2\n{names}"));
    let mut clauses: Vec<&str> = clauses.lines().collect();
    clauses.sort_unstable();
    assert_eq!(clauses, ["-1 2 0", "-3 -4 0", "1 -2 0", "3 4 0"]);
}
