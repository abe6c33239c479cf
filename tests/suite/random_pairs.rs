//! Seeded random pairs, rewritten or mutated, against exhaustive simulation.

use std::collections::BTreeMap;

use eclor::{Circuits, Options, Report, SetUp, Source, Verdict};
use fastrand::Rng;

use crate::model::{Circuit, Format, LIBRARY, Signal, Values, known};
use crate::programs::Desk;

const PAIRS: u64 = 3000;

/// One pair in this many also goes through the two programs.
const SAMPLED: u64 = 60;

struct Pair {
    seed: u64,
    circuits: [Circuit; 2],
    formats: [Format; 2],
}

impl Pair {
    fn new(seed: u64) -> Pair {
        let random = &mut Rng::with_seed(seed);
        let latches = if random.bool() { random.usize(1..4) } else { 0 };
        let undriven = usize::from(random.u8(..6) == 0);
        let sizes = [random.usize(1..9), latches, undriven, random.usize(1..60), random.usize(1..6)];
        let mut golden = Circuit::random(random, sizes);
        let mut revised = golden.clone();
        if latches == 0 && random.bool() {
            (golden, revised) = (golden.enabled(false), golden.enabled(true));
        }
        for _ in 0..random.u8(1..4) {
            revised = if random.u8(..3) == 0 { revised.mutated(random) } else { revised.rewritten(random) };
        }
        let formats = [(); 2].map(|()| Format::ALL[random.usize(..if undriven > 0 { 3 } else { 5 })]);
        Pair { seed, circuits: if random.bool() { [golden, revised] } else { [revised, golden] }, formats }
    }

    fn sources(&self) -> [Source; 2] {
        [0, 1].map(|side| self.circuits[side].source(["golden", "revised"][side], self.formats[side]))
    }

    /// The values of both circuits' signals in every assignment, 64 at a time. With `free`, the
    /// undriven net of each side takes every value too; without, it is unknown.
    fn exhaust(&self, free: bool) -> Vec<[Vec<Values>; 2]> {
        let golden = &self.circuits[0];
        let names: Vec<_> = (0..golden.signals.len()).filter_map(|at| golden.source_name(at)).collect();
        let column = |block: u64, variable: usize| {
            known((0..64).fold(0, |word, lane| word | ((64 * block + lane) >> variable & 1) << lane))
        };
        let simulate = |block, side: usize| {
            let circuit = &self.circuits[side];
            circuit.simulate(|signal| match circuit.source_name(signal) {
                Some(name) => column(block, names.iter().position(|&known| known == name).unwrap()),
                None if free => column(block, names.len() + side),
                None => [0, 0],
            })
        };
        let has_free = free && golden.signals.iter().any(|signal| matches!(signal, Signal::Undriven));
        let blocks = (1u64 << (names.len() + 2 * usize::from(has_free))).div_ceil(64);
        (0..blocks).map(|block| [0, 1].map(|side| simulate(block, side))).collect()
    }

    /// A point is different if that shows with the undriven nets unknown, and equivalent if no
    /// value of theirs shows a difference.
    fn expected(&self) -> BTreeMap<String, Verdict> {
        let [golden, revised] = &self.circuits;
        let (surely, possibly) = (self.exhaust(false), self.exhaust(true));
        let outputs = golden.outputs.iter().map(|output| output.0.clone());
        let names = outputs.chain(golden.latches.iter().map(|latch| format!("{}/next", latch.name)));
        let verdict = |name: &str| {
            let differs = |[a, b]: &[Vec<Values>; 2]| differ(a[golden.point(name)], b[revised.point(name)]);
            match (surely.iter().any(differs), possibly.iter().any(differs)) {
                (true, _) => Verdict::Different,
                (false, true) => Verdict::Undecided,
                (false, false) => Verdict::Equivalent,
            }
        };
        let mut verdicts: BTreeMap<_, _> = names.map(|name| (name.clone(), verdict(&name))).collect();
        for (a, b) in golden.latches.iter().zip(&revised.latches) {
            if a.initial.is_some() && self.formats.iter().all(|format| format.states_initial_values()) {
                let verdict = if a.initial == b.initial { Verdict::Equivalent } else { Verdict::Different };
                verdicts.insert(format!("{}/init", a.name), verdict);
            }
        }
        verdicts
    }

    /// Compares each verdict with exhaustive simulation, and replays each counterexample.
    fn judge(&self, report: &Report) {
        let points = || report.points().filter(|point| !point.name.ends_with("/clock"));
        let found: BTreeMap<_, _> = points().map(|point| (point.name.to_owned(), point.verdict)).collect();
        assert_eq!(found, self.expected(), "seed {}", self.seed);
        for point in points().filter(|point| point.verdict == Verdict::Different) {
            let given: BTreeMap<_, _> = point.counterexample.expect("a counterexample").into_iter().collect();
            let value = |circuit: &Circuit| {
                let leaf = |signal| circuit.source_name(signal).and_then(|name| given.get(name));
                let values = circuit.simulate(|signal| leaf(signal).map_or([0, 0], |&bit| known(bit.into())));
                values[circuit.point(point.name)].map(|word| word & 1)
            };
            let shown =
                point.name.ends_with("/init") || differ(value(&self.circuits[0]), value(&self.circuits[1]));
            assert!(shown, "seed {}: the counterexample for {} shows nothing", self.seed, point.name);
        }
    }

    /// Both programs must give the report and the certificate that the library gave.
    fn run_programs(&self, report: &Report, certificate: &[u8]) {
        let (desk, [golden, revised]) = (Desk::new(), self.sources());
        desk.write(&golden.name, &golden.bytes);
        desk.write(&revised.name, &revised.bytes);
        desk.write("cells.lib", LIBRARY);
        let files = format!("{} {} --lib cells.lib", golden.name, revised.name);
        let code = [0, 1, 3][report.verdict() as usize];
        let diagnosed =
            desk.run(&format!("eclor prove {files} -o proof.cert --vcd a.vcd --testbench a.v")).exits(code);
        assert_eq!(diagnosed.stdout.contains("\ndiagnosis "), code == 1, "seed {}", self.seed);
        assert_eq!(desk.read("proof.cert"), certificate, "seed {}", self.seed);
        let checked = desk.run(&format!("eclor-check proof.cert {files} --json")).exits(code);
        assert_eq!(checked.json(), serde_json::to_value(report).unwrap(), "seed {}", self.seed);
    }
}

fn differ([a0, a1]: Values, [b0, b1]: Values) -> bool {
    a0 & b1 | a1 & b0 != 0
}

#[test]
fn verdicts_agree_with_exhaustive_simulation() {
    let set_up = SetUp::new().library(Source::new("cells.lib", LIBRARY));
    let mut counts = [0; 3];
    for pair in (0..PAIRS).map(Pair::new) {
        let [golden, revised] = pair.sources();
        let proved = Circuits::read(&golden, &revised, &set_up).and_then(|circuits| {
            let certificate = eclor::prove(&circuits, &Options::new().threads(1))?.certificate;
            Ok((circuits.check(&certificate[..])?, certificate))
        });
        let (report, certificate) = proved.unwrap_or_else(|error| panic!("seed {}: {error}", pair.seed));
        pair.judge(&report);
        if pair.seed % SAMPLED == 0 {
            pair.run_programs(&report, &certificate);
        }
        counts[report.verdict() as usize] += 1;
    }
    assert!(counts.iter().all(|&count| count > PAIRS / 30), "a verdict is hardly tried: {counts:?}");
}
