//! Repeats the three tables of the paper, and shows what reuse of D-sequents saves (docs/paper.md).
//!
//! `cargo bench --bench tables` prints them all, as Markdown. `-- 1 reuse` picks some.

mod circuits;
mod runs;

use std::time::Duration;

use circuits::{Circuit, Enable};
use eclor::Verdict;
use eclor::cuts::levels::Algorithm;
use fastrand::Rng;
use runs::Run;

const LIMIT: Duration = Duration::from_secs(20);
const BUGS: u64 = 100;

/// The bits, and the paper's clauses and seconds for the image and for the boundary formula.
const TABLE_1: [(usize, &str, &str); 9] = [
    (8, "3,142 | 4.0", "242 | 0.1"),
    (9, "4,937 | 13", "273 | 0.2"),
    (10, "7,243 | 51", "407 | 0.3"),
    (11, "9,272 | 147", "532 | 0.5"),
    (12, "14,731 | 497", "576 | 0.6"),
    (13, "19,261 | 1,299", "674 | 0.9"),
    (14, "- | > 3,600", "971 | 1.5"),
    (15, "- | > 3,600", "1,218 | 2.0"),
    (16, "- | > 3,600", "1,411 | 3.0"),
];

/// The bits, and the paper's cuts and seconds, and its seconds for ABC.
const TABLE_2: [(usize, &str); 7] = [
    (10, "37 | 4.5 | 10"),
    (11, "41 | 7.1 | 38"),
    (12, "45 | 11 | 142"),
    (13, "49 | 16 | 757"),
    (14, "53 | 25 | 3,667"),
    (15, "57 | 40 | 11,237"),
    (16, "61 | 70 | > 21,600"),
];

fn main() {
    let picked: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let tables: [(&str, fn()); 4] =
        [("1", image_and_boundary), ("2", gated_multipliers), ("3", alpha_and_beta), ("reuse", reuse)];
    if let Some(unknown) = picked.iter().find(|word| tables.iter().all(|(name, _)| name != word)) {
        eprintln!("there is no table {unknown}; pick from 1, 2, 3 and reuse");
        std::process::exit(2);
    }
    for (name, print) in tables {
        if picked.is_empty() || picked.iter().any(|word| word == name) {
            print();
        }
    }
}

fn heading(title: &str, columns: &str) {
    println!("\n{title}\n\n| {columns} |\n|{}", " ---: |".repeat(columns.split('|').count()));
}

/// Some counts of a run and its time, as cells.
fn cells<const N: usize>(run: Option<Run>, counts: impl Fn(&Run) -> [u64; N]) -> String {
    match run {
        Some(run) => {
            format!("{}{:.3}", counts(&run).map(|count| format!("{count} | ")).concat(), run.seconds)
        }
        None => format!("{}> {}", "- | ".repeat(N), LIMIT.as_secs()),
    }
}

/// The first level of Mlp_k, with the number of clauses in EQ and in all.
fn first_level(bits: usize) -> (String, usize, usize) {
    let (formula, equalities) =
        Circuit::multiplier(bits, Enable::Nowhere).first_level(&mut Rng::with_seed(bits as u64));
    let all = formula.lines().count() - 2;
    (formula, equalities, all)
}

fn gated(bits: usize, algorithm: Algorithm, reuse: bool) -> Option<Run> {
    let [golden, revised] =
        [Enable::Operands, Enable::Result].map(|enable| Circuit::multiplier(bits, enable));
    runs::prove([&golden, &revised], algorithm, reuse, Verdict::Equivalent, LIMIT)
}

fn image_and_boundary() {
    heading(
        "Table 1: the image of the first level, and its boundary formula",
        "bits | image, clauses | s | paper, clauses | s | boundary, clauses | s | paper, clauses | s",
    );
    let mut image_is_in_reach = true;
    for (bits, paper_image, paper_boundary) in TABLE_1 {
        let (formula, equalities, all) = first_level(bits);
        let size = |run: &Run| [run.stats.largest_boundary];
        let image = if image_is_in_reach {
            let image = runs::pqe(&formula, all, true, LIMIT);
            image_is_in_reach = image.is_some();
            cells(image, size)
        } else {
            "- | not run".into()
        };
        let boundary = cells(runs::pqe(&formula, equalities, true, LIMIT), size);
        println!("| {bits} | {image} | {paper_image} | {boundary} | {paper_boundary} |");
    }
}

fn gated_multipliers() {
    heading(
        "Table 2: EC_LoR* with a window of 1 on gated multipliers",
        "bits | cuts | largest formula | D-sequents | s | paper, cuts | s | paper's ABC, s",
    );
    for (bits, paper) in TABLE_2 {
        let run = gated(bits, Algorithm::Windowed(1), true);
        println!(
            "| {bits} | {} | {paper} |",
            cells(run, |Run { stats, .. }| [stats.cuts, stats.largest_boundary, stats.d_sequents])
        );
    }
}

fn alpha_and_beta() {
    heading(
        &format!("Table 3: α and β on {BUGS} bugs in Mlp_16"),
        "formula | certified | total, s | median, s | paper, solved | total, s | median, s",
    );
    let golden = Circuit::multiplier(16, Enable::Nowhere);
    let bugs: Vec<_> = (0..BUGS).map(|seed| golden.with_bug(&mut Rng::with_seed(seed))).collect();
    // H_0 is EQ, so α is β at level 0.
    for (name, level, paper) in [
        ("α", Some(0), "95 | > 3,490 | 4.2"),
        ("β at level 3", Some(3), "100 | 1,030 | 1.0"),
        ("β just below the bug", None, "- | - | -"),
    ] {
        let run = |(buggy, level_of_bug): &(Circuit, usize)| {
            let algorithm = Algorithm::Beta { level: level.unwrap_or(level_of_bug - 1), extend: false };
            runs::prove([&golden, buggy], algorithm, true, Verdict::Different, LIMIT)
        };
        let runs: Vec<Option<Run>> = bugs.iter().map(run).collect();
        let solved = runs.iter().flatten().count();
        let mut times: Vec<f64> =
            runs.iter().map(|run| run.as_ref().map_or(LIMIT.as_secs_f64(), |run| run.seconds)).collect();
        times.sort_by(f64::total_cmp);
        let (total, median) = (times.iter().sum::<f64>(), times[times.len() / 2]);
        let at_least = if solved < runs.len() { "> " } else { "" };
        println!("| {name} | {solved} | {at_least}{total:.1} | {median:.3} | {paper} |");
    }
}

fn reuse() {
    heading(
        "Reuse of D-sequents, on and off",
        "problem | on: leaves | conflicts | s | off: leaves | conflicts | s",
    );
    let (large, small) = (first_level(16), first_level(8));
    type WithReuse<'a> = &'a dyn Fn(bool) -> Option<Run>;
    let problems: [(&str, WithReuse); 6] = [
        ("boundary formula, 16 bits", &|reuse| runs::pqe(&large.0, large.1, reuse, LIMIT)),
        ("image, 8 bits", &|reuse| runs::pqe(&small.0, small.2, reuse, LIMIT)),
        ("EC_LoR*, window 1, 16 bits", &|reuse| gated(16, Algorithm::Windowed(1), reuse)),
        ("EC_LoR*, window 2, 8 bits", &|reuse| gated(8, Algorithm::Windowed(2), reuse)),
        ("EC_LoR, 4 bits", &|reuse| gated(4, Algorithm::Exact, reuse)),
        ("EC_LoR, 6 bits", &|reuse| gated(6, Algorithm::Exact, reuse)),
    ];
    for (name, run) in problems {
        let [on, off] =
            [true, false].map(|reuse| cells(run(reuse), |run| [run.effort.leaves, run.effort.conflicts]));
        println!("| {name} | {on} | {off} |");
    }
}
