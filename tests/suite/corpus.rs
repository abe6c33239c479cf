//! The pairs of a corpus, through both programs.

use std::fs;
use std::path::Path;

use crate::programs::{Desk, corpus, corpus_pair};

/// The quick test takes the pairs of these suites whatever their size, and other pairs up to this
/// many bytes, except from the suite in which a small pair may be out of reach.
const QUICK_SUITES: [&str; 3] = ["classic", "cases", "netlists"];
const QUICK_BYTES: u64 = 40_000;
const UNBOUNDED_SUITE: &str = "architectures";

struct Row {
    suite: String,
    label: String,
    bytes: u64,
    code: i32,
}

fn rows(corpus: &Path) -> Vec<Row> {
    let row = |line: &str| {
        let fields: Vec<_> = line.split('\t').collect();
        let code =
            ["equivalent", "different", "refused", "undecided"].iter().position(|&word| word == fields[4]);
        let bytes = fields[2..4].iter().map(|file| fs::metadata(corpus.join(file)).unwrap().len()).sum();
        Row { suite: fields[0].into(), label: fields[..2].join("/"), bytes, code: code.unwrap() as i32 }
    };
    fs::read_to_string(corpus.join("pairs.tsv")).unwrap().lines().skip(1).map(row).collect()
}

/// Proves and checks each chosen pair, and reports all the failures together.
fn run(corpus: &Path, flags: &str, chosen: impl Fn(&Row) -> bool) {
    let rows: Vec<_> = rows(corpus).into_iter().filter(chosen).collect();
    let failure = |row: &Row| {
        let (desk, files) = (Desk::new(), corpus_pair(corpus, &row.label));
        let proved = desk.run(&format!("eclor prove {files} {flags} --json -o proof.cert"));
        let gave_up = row.suite == UNBOUNDED_SUITE && proved.code == Some(3);
        if !gave_up && (proved.code != Some(row.code) || proved.stderr.is_empty() == (row.code == 2)) {
            return Some(format!(
                "{}: exit {:?}, not {} {}",
                row.label, proved.code, row.code, proved.stderr
            ));
        }
        let checked = (row.code != 2).then(|| desk.run(&format!("eclor-check proof.cert {files} --json")))?;
        (checked != proved).then(|| format!("{}: the checker disagrees {}", row.label, checked.stderr))
    };
    let failures: Vec<_> = rows.iter().filter_map(failure).collect();
    assert!(!rows.is_empty() && failures.is_empty(), "of {} pairs:\n{}", rows.len(), failures.join("\n"));
}

#[test]
#[ignore = "needs the corpus"]
fn the_quick_pairs_get_their_verdicts() {
    let corpus = corpus();
    let is_small = |row: &Row| row.suite != UNBOUNDED_SUITE && row.bytes <= QUICK_BYTES;
    run(&corpus, "", |row| QUICK_SUITES.contains(&&*row.suite) || is_small(row));
}

#[test]
#[ignore = "takes minutes even with --release"]
fn every_pair_gets_its_verdict_within_a_minute() {
    run(&corpus(), "--timeout 60", |_| true);
}

#[test]
#[ignore = "needs the corpus"]
fn the_papers_multiplier_is_proved_by_many_exact_cuts_either_way_round() {
    let corpus = corpus();
    let desk = Desk::new();
    for side in ["golden", "revised"] {
        desk.write(side, fs::read(corpus.join(format!("paper/mlp16.{side}.blif"))).unwrap());
    }
    for files in ["golden revised", "revised golden"] {
        let stats = &desk.run(&format!("eclor prove {files} --json -o proof.cert")).exits(0).json()["stats"];
        assert_eq!(
            stats,
            &desk.run(&format!("eclor-check proof.cert {files} --json")).exits(0).json()["stats"]
        );
        let [cuts, exact, joins] = ["cuts", "exact_cuts", "joins"].map(|key| stats[key].as_u64().unwrap());
        assert!(cuts >= 20 && exact == cuts && joins > 0, "{stats}");
    }
}
