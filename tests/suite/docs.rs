//! The examples in the documentation print what it shows.
//!
//! An example is a block that starts with `$ cd FOLDER`. Its commands run in a copy of that folder.
//! In their output `…` stands for any text.

use std::fs;
use std::path::Path;

use crate::programs::Desk;

fn is_match(shown: &str, printed: &str) -> bool {
    let Some((start, rest)) = shown.split_once('…') else { return shown.trim_end() == printed.trim_end() };
    let Some(printed) = printed.strip_prefix(start) else { return false };
    (0..=printed.len()).any(|at| printed.get(at..).is_some_and(|end| is_match(rest, end)))
}

/// The commands of one example that print something else, each with what it prints.
fn mismatches(block: &str) -> Vec<String> {
    let (folder, commands) = block.split_once('\n').unwrap();
    let desk = Desk::with(&format!("../{folder}"));
    let mismatch = |entry: &str| {
        let (command, shown) = entry.split_once('\n').unwrap_or((entry, ""));
        let printed = desk.run(&format!("{{ {}; }} 2>&1", command.replace("/tmp/", ""))).stdout;
        (!is_match(shown, &printed)).then(|| format!("in {folder}: $ {command}\n{printed}"))
    };
    format!("\n{commands}").split("\n$ ").skip(1).filter_map(mismatch).collect()
}

#[test]
fn every_example_prints_what_is_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let (mut examples, mut failures) = (0, Vec::new());
    for page in pages.chain([root.join("README.md")]) {
        for block in fs::read_to_string(&page).unwrap().split("```").skip(1).step_by(2) {
            if let Some(example) = block.split_once('\n').and_then(|(_, lines)| lines.strip_prefix("$ cd ")) {
                examples += 1;
                failures.extend(mismatches(example).iter().map(|text| format!("{}, {text}", page.display())));
            }
        }
    }
    assert!(examples >= 8 && failures.is_empty(), "of {examples} examples:\n{}", failures.join("\n"));
}

#[test]
fn other_output_is_noticed() {
    let example =
        |shown: &str| mismatches(&format!("docs/examples/formulas\n$ cat f.qdimacs\n{shown}\n")).len();
    assert_eq!(["p cnf 3 2\n…\n-2 3 0", "p cnf 3 2", "p cnf 3 2\n…\n-2 4 0"].map(example), [0, 1, 1]);
}
