//! The layout of docs/architecture.md: no import from a later stage, in a circle, or between engines.

mod imports;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The stages of each crate, in the order in which data flows.
const CHECKER: &str =
    "logic text order miter machine claim error syntax elaborate pair format kernel report cli lib main";
const PROVER: &str =
    "tuning control aig sat proof engines prove eliminate explain tools cli lib allocator main";

type Files = BTreeMap<String, String>;

fn sources(folder: &str) -> Files {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let (mut files, mut waiting) = (Files::new(), vec![root.clone()]);
    while let Some(path) = waiting.pop() {
        if path.is_dir() {
            waiting.extend(fs::read_dir(&path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let name = path.strip_prefix(&root).unwrap().to_str().unwrap();
            files.insert(name.into(), fs::read_to_string(&path).unwrap());
        }
    }
    files
}

fn faults(files: &Files, stages: &str) -> Vec<String> {
    let stage = |file: &str| {
        let stage = stages.split(' ').position(|stage| file.split(['/', '.']).next() == Some(stage));
        stage.unwrap_or_else(|| panic!("{file} is in no stage: give it its place in this test"))
    };
    let engine = |file: &str| Some(file.strip_prefix("engines/")?.split_once('/')?.0.to_string());
    let (imports, mut faults) = (imports::imports(files), Vec::new());
    for (from, to) in &imports {
        if stage(to) > stage(from) {
            faults.push(format!("{from} imports {to}, of a later stage"));
        }
        let is_other = to == "engines/schedule.rs" || engine(to).is_some() && engine(to) != engine(from);
        if is_other && engine(from).is_some_and(|own| own != "induction") {
            faults.push(format!("{from} imports {to}, but an engine knows no other"));
        }
    }
    faults.extend(circle(imports).map(|files| format!("a circle: {}", files.join(" > "))));
    faults
}

/// Takes away the imports of files that import nothing. Any that are left lead into a circle.
fn circle(mut imports: BTreeSet<(String, String)>) -> Option<Vec<String>> {
    loop {
        let (before, importers): (_, BTreeSet<_>) =
            (imports.len(), imports.iter().map(|(from, _)| from.clone()).collect());
        imports.retain(|(_, to)| importers.contains(to));
        if imports.len() == before {
            break;
        }
    }
    let mut path = vec![imports.first()?.0.clone()];
    loop {
        let next = &imports.iter().find(|(from, _)| Some(from) == path.last())?.1;
        let start = path.iter().position(|file| file == next);
        path.push(next.clone());
        if let Some(start) = start {
            return Some(path.split_off(start));
        }
    }
}

#[test]
fn data_flows_one_way_in_the_checker() {
    assert_eq!(faults(&sources("checker/src"), CHECKER), [""; 0]);
}

#[test]
fn data_flows_one_way_in_the_prover() {
    assert_eq!(faults(&sources("src"), PROVER), [""; 0]);
}

#[test]
fn each_kind_of_wrong_import_is_found() {
    let prover = sources("src");
    for (file, line, fault) in [
        (
            "aig/cone.rs",
            "use crate::sat::{Answer, Lemmas as L};",
            "aig/cone.rs imports sat/lemmas.rs, of a later",
        ),
        ("aig/cone.rs", "fn f(_: crate::Options) {}", "aig/cone.rs imports prove.rs, of a later"),
        ("aig/cone.rs", "mod tests { use super::super::super::cli; }", "imports cli/mod.rs, of a later"),
        ("sat/small/queue.rs", "use super::Solver;", "sat/small/queue.rs > sat/small/solver.rs"),
        ("engines/sweep/task.rs", "use super::Sweeper;", "a circle: "),
        ("engines/levels/front.rs", "use crate::engines::schedule::relate;", "an engine knows no other"),
        ("engines/sweep/task.rs", "use crate::engines::levels::pqe::Stopped;", "an engine knows no other"),
    ] {
        let mut files = prover.clone();
        files.get_mut(file).unwrap().push_str(line);
        let found = faults(&files, PROVER).join("\n");
        assert!(found.contains(fault), "{line}: {found}");
    }
}
