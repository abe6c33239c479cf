//! A failure fits one screen from both programs, and `--all` has the rest. The progress bar.

use std::fs;

use super::{numbered, write_outputs};
use crate::programs::{Desk, corpus};

/// Proves and checks a pair that is not equivalent, and returns what each program prints.
#[track_caller]
fn screens(desk: &Desk, files: &str, options: &str) -> [String; 2] {
    let lines = [format!("eclor prove {files} {options} -o c"), format!("eclor-check c {files}")];
    lines.map(|line| {
        let run = desk.run(&line);
        let widest = run.stdout.lines().map(|line| line.chars().count()).max();
        assert!(matches!(run.code, Some(1 | 3)) && run.stderr.is_empty(), "{line}: {run:?}");
        assert!(run.stdout.lines().count() <= 40 && widest <= Some(120), "{line}:\n{}", run.stdout);
        run.stdout
    })
}

#[test]
fn all_lists_every_point_that_the_screen_leaves_out() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(300), |i| i % 2 == 0);
    assert!(screens(&desk, "g.bench r.bench", "").iter().all(|screen| !screen.contains("z298")));
    for line in ["eclor prove g.bench r.bench --all", "eclor-check c g.bench r.bench --all"] {
        let text = desk.run(line).exits(1).stdout;
        let rows = |label: &str| text.lines().filter(|line| line.starts_with(label)).count();
        assert_eq!([rows("different    z"), rows("proved       z")], [150, 150], "{text}");
    }
}

#[test]
fn points_are_gathered_by_bus() {
    let desk = Desk::new();
    let names: Vec<_> = (0..12).flat_map(|bit| [format!("y[{bit}]"), format!("z[{bit}]")]).collect();
    write_outputs(&desk, &names, |i| i % 2 == 1 && i / 2 != 4 && i / 2 != 6);
    for screen in screens(&desk, "g.bench r.bench", "") {
        assert!(screen.contains("\ndifferent    z[11:7,5,3:0], such as z[0]: a1="), "{screen}");
        assert!(screen.contains("\nproved       y[11:0], z[6,4]\n"), "{screen}");
    }
}

#[test]
fn long_names_many_libraries_and_every_kind_of_failure_still_fit() {
    let (desk, long) = (Desk::with("netlist"), "très_long_".repeat(20));
    for (side, gate, extra) in [("golden", "&", "g"), ("revised", "|", "r")] {
        let mut text = format!(
            "module m (input [99:0] \\{long}a , input {extra}_only, output [99:0] z, output {extra}_out);\n"
        );
        text += &format!("wire open; assign {extra}_out = 1'b0; assign z[99:50] = {{50{{open}}}};\n");
        for bit in 0..50 {
            let [a, b] = [bit, bit + 50].map(|bit| format!("\\{long}a [{bit}]"));
            text += &format!("assign z[{bit}] = {a} {gate} {b};\n");
            text += &format!("DFF \\{long}{bit} (.D({a} {gate} {b}), .CK({a}), .Q());\n");
            text += &format!("DFF \\{long}{extra}{bit} (.D({a}), .CK({a}), .Q());\n");
        }
        desk.write(&format!("{long}/{side}.v"), text + "endmodule\n");
    }
    let mut files = format!("{long}/golden.v {long}/revised.v --lib cells.lib");
    for library in 0..9 {
        desk.write(&format!("{library}.lib"), format!("library (l) {{ cell (C{library}) {{ }} }}"));
        files += &format!(" {library}.lib");
    }
    let [proved, _] = screens(&desk, &files, "");
    assert!(proved.contains("\ndiagnosis ") && proved.contains("\nnext "), "{proved}");
}

#[test]
#[ignore = "needs the corpus"]
fn every_failing_pair_of_real_files_fits() {
    let (corpus, desk, mut pairs) = (corpus(), Desk::new(), 0);
    desk.run(&format!("ln -s '{}'/* .", corpus.canonicalize().unwrap().display())).exits(0);
    let tables = ["pairs.tsv", "goals.tsv"].map(|table| fs::read_to_string(corpus.join(table)).unwrap());
    for row in tables.iter().flat_map(|table| table.lines()).map(|line| line.split('\t').collect::<Vec<_>>())
    {
        if ["netlists", "cases", "rtl"].contains(&row[0]) && ["different", "undecided"].contains(&row[4]) {
            screens(&desk, &format!("{} {} {}", row[2], row[3], row[5]), "--timeout 2");
            pairs += 1;
        }
    }
    assert!(pairs > 0);
}

#[test]
#[ignore = "needs python3"]
fn a_terminal_shows_the_points_decided_the_engine_and_the_time() {
    // No search refutes quickly that 14 pigeons fit in 13 holes, so one of two points stays open.
    let seats = || (0..14).flat_map(|pigeon| (0..13).map(move |hole| (pigeon, hole)));
    let seat = |pigeon: usize, hole: usize| format!("s[{}]", 13 * pigeon + hole);
    let mut terms: Vec<_> =
        (0..14).map(|pigeon| format!("(|s[{}:{}])", 13 * pigeon + 12, 13 * pigeon)).collect();
    for (pigeon, hole) in seats() {
        terms.extend((0..pigeon).map(|other| format!("~({} & {})", seat(pigeon, hole), seat(other, hole))));
    }
    let desk = Desk::new();
    for (file, value) in [("g.v", "1'b0".into()), ("r.v", format!("&{{{}}}", terms.join(", ")))] {
        desk.write(
            file,
            format!("module m (input [181:0] s, output y, z); assign y = s[0], z = {value}; endmodule"),
        );
    }
    let script =
        "import pty; pty.spawn(['sh', '-c', 'stty cols 100 rows 24; eclor prove g.v r.v --timeout 2'])";
    let drawn = desk.run(&format!("TERM=xterm python3 -c \"{script}\" < /dev/null")).exits(0).stdout;
    for part in ["00:00:01 [==========>", "1/2 points decided, sweep", "time-out: the search was stopped"] {
        assert!(drawn.contains(part), "no {part:?} in {drawn}");
    }
}
