//! Seeded random pairs with gated clocks, latches and `x`, against a search of all states.

use std::ops::Range;

use eclor::{Options, Report, Verdict};

use super::model::random::Case;
use super::model::search::Search;
use crate::programs::Desk;

/// One pair in this many also goes through the two programs.
const SAMPLED: u64 = 25;

/// The verdict of the search. An output that three-valued simulation never knows is not to be proved under
/// `--ignore-unknown`, and some pairs are neither equivalent nor different.
fn expected(case: &Case, search: &mut Search) -> Verdict {
    if search.different(0b11) {
        Verdict::Different
    } else if search.equivalent(0b11) && (0..2).all(|point| search.can_be_known(point, !case.ignore_unknown))
    {
        Verdict::Equivalent
    } else {
        Verdict::Undecided
    }
}

/// No point has a verdict that the search contradicts.
fn judge(seed: u64, search: &mut Search, report: &Report) {
    let mut equivalent = 0;
    for (index, point) in report.points().enumerate() {
        equivalent |= u32::from(point.verdict == Verdict::Equivalent) << index;
        assert!(point.verdict != Verdict::Different || search.different(1 << index), "seed {seed}");
    }
    assert!(equivalent == 0 || search.equivalent(equivalent), "seed {seed}");
}

/// Both programs must give the verdict and the certificate that the library gave.
fn run_programs(case: &Case, verdict: Verdict, certificate: &[u8]) {
    let (desk, mut words) = (Desk::new(), Vec::new());
    for (name, text) in case.files() {
        desk.write(&name, text);
        words.push(name);
    }
    words.push(format!("--sequential --reset-cycles {}", case.cycles));
    words.extend(case.clocks().iter().map(|clock| format!("--clock {clock}")));
    words.extend(case.reset.map(|active| format!("--reset rst={}", u8::from(active))));
    words.extend(case.ignore_unknown.then(|| "--ignore-unknown".into()));
    let (words, code) = (words.join(" "), [0, 1, 3][verdict as usize]);
    desk.run(&format!("eclor prove {words} -o proof.cert --threads 2 --no-suggest")).exits(code);
    assert_eq!(desk.read("proof.cert"), certificate);
    desk.run(&format!("eclor-check proof.cert {words}")).exits(code);
}

/// The pairs that are left undecided although the search decides them must be few. Some always are: where
/// one open latch feeds another in a loop, the checker takes the data to be free.
fn compare(seeds: Range<u64>) {
    let (pairs, mut counts, mut missed) = (seeds.clone().count(), [0; 3], Vec::new());
    for seed in seeds {
        let case = Case::new(seed);
        let circuits = case.read().unwrap();
        let proved = eclor::prove(&circuits, &Options::new().threads(1));
        let certificate = proved.unwrap_or_else(|error| panic!("seed {seed}: {error}")).certificate;
        let (report, mut search) = (circuits.check(&certificate[..]).unwrap(), Search::new(&case));
        judge(seed, &mut search, &report);
        let expected = expected(&case, &mut search);
        counts[expected as usize] += 1;
        if report.verdict() == Verdict::Undecided && expected != Verdict::Undecided {
            let has_loop = !circuits.pair.machine.as_ref().unwrap().early_data.is_empty();
            println!("seed {seed} is {expected} and left undecided; a loop: {has_loop}");
            missed.push(seed);
        }
        if seed % SAMPLED == 0 {
            run_programs(&case, report.verdict(), &certificate);
        }
    }
    println!("equivalent, different and neither: {counts:?}; left undecided: {}", missed.len());
    assert!(counts.iter().all(|&count| count > pairs / 25), "a verdict is hardly tried: {counts:?}");
    assert!(missed.len() <= pairs / 40, "the search decides {missed:?}");
}

#[test]
fn verdicts_agree_with_a_search_of_all_states() {
    compare(0..150);
}

#[test]
#[ignore = "takes minutes"]
fn verdicts_agree_with_a_search_of_all_states_on_many_pairs() {
    compare(150..650);
}
