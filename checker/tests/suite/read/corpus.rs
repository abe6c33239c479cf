//! The real files in the folder `ECLOR_CORPUS`: each is read, or refused for a true cause.

use std::path::{Path, PathBuf};

use super::*;

/// For the netlists whose path holds a word, the words in the names of their libraries.
const LIBRARIES: [(&str, &[&str]); 7] = [
    ("asap7", &["asap7", "fakeram7"]),
    ("nangate45", &["Nangate"]),
    ("sky130", &["sky130"]),
    ("gf180", &["gf180"]),
    ("sg13g2", &["sg13g2", "I2c"]),
    ("osu018", &["osu018"]),
    ("osu035", &["osu035"]),
];

/// The files that are refused, each with a part of the cause.
const REFUSED: [(&str, &str); 6] = [
    ("cells_gf180", "bus_hold"),
    ("digital_pll", "combinational loop"),
    ("ringosc_gf180", "combinational loop"),
    ("gcd_asap7", "could be the top module"),
    ("s1423_gsclib", "no library has cell"),
    ("sofa_sb", "it is an input, and the design drives it too"),
];

pub fn folder() -> PathBuf {
    std::path::absolute(std::env::var_os("ECLOR_CORPUS").expect("ECLOR_CORPUS names the corpus")).unwrap()
}

/// The files under a folder, in order.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> =
        entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect();
    paths.sort();
    paths
}

pub fn libraries_for(corpus: &Path, netlist: &Path) -> Vec<PathBuf> {
    let holds = |path: &Path, word: &str| path.strip_prefix(corpus).unwrap().to_str().unwrap().contains(word);
    let words = LIBRARIES.iter().find(|row| holds(netlist, row.0)).map_or(&[][..], |row| row.1);
    files(&corpus.join("liberty"))
        .into_iter()
        .filter(|path| words.iter().any(|word| holds(path, word)))
        .collect()
}

pub fn load(path: &Path) -> Source {
    Source::from_path(path, &Default::default()).unwrap()
}

#[test]
#[ignore = "needs the corpus"]
fn every_netlist_agrees_with_itself_or_is_refused_for_a_known_cause() {
    let corpus = folder();
    let is_netlist = |path: &PathBuf| {
        let name = path.to_str().unwrap().trim_end_matches(".gz");
        [".aig", ".blif", ".bench", ".v"].iter().any(|end| name.ends_with(end))
            && !["cases", "reports", "rtl"].iter().any(|suite| path.starts_with(corpus.join(suite)))
    };
    let netlists: Vec<_> = files(&corpus).into_iter().filter(is_netlist).collect();
    assert!(netlists.len() > 100);
    for path in netlists {
        let libraries = libraries_for(&corpus, &path).iter().map(|path| load(path)).collect();
        let (file, setup) = (load(&path), Setup { libraries, ..Setup::default() });
        match (read_pair(&file, &file, &setup), REFUSED.iter().find(|row| file.name.contains(row.0))) {
            (Err(error), Some((_, cause))) => assert!(error.cause().contains(cause), "{error}"),
            (Ok(pair), None) => {
                let differ =
                    differences(&pair, |index| !pair.miter.is_free(index) && index.count_ones() % 2 == 1);
                assert!(pair.unmatched.is_empty() && !differ.contains(&true), "{}", file.name);
            }
            (outcome, _) => panic!("{}: {:?}", file.name, outcome.map(|_| "is read")),
        }
    }
}

#[test]
#[ignore = "needs the corpus"]
fn every_library_loads() {
    let corpus = folder();
    let libraries: Vec<_> = files(&corpus.join("liberty")).iter().map(|path| load(path)).collect();
    let (file, count) = (module("output z", "assign z = 0;"), libraries.len());
    assert_eq!(
        try_pair(&file, &file, &Setup { libraries, ..Setup::default() }).unwrap().binding.libraries.len(),
        count
    );
}
