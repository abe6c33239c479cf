//! Any bytes must be read or refused, and what is read must make a sane claim and a report.

use std::sync::Arc;

use eclor_check::format::Step;
use eclor_check::miter::Miter;
use eclor_check::{Circuits, Elimination, Report, SetUp, Source};

use crate::proof::bytes::encode;

/// Parts an input into a golden and a revised file.
const SEPARATOR: &[u8] = b"\n====\n";

const CELLS: &str = include_str!("../seeds/liberty/cells.lib");
const MAPPED: &str = include_str!("../seeds/verilog/mapped.v");
const REGISTERS: &str = include_str!("../seeds/blif/registers.blif");

/// Low limits keep each run short, and bring the refusals within reach.
fn set_up() -> SetUp {
    let limits =
        [("unpacked", 1 << 16), ("width", 256), ("ports", 1024), ("expansion", 4096), ("flattened", 1 << 14)];
    let mut set_up =
        limits.into_iter().fold(SetUp::new(), |set_up, (name, value)| set_up.limit(name, value).unwrap());
    set_up.0.threads = 1;
    set_up
}

/// Reads one netlist against itself, or two. `prefix` holds each to a format. The length of the
/// input picks the set-up.
pub fn netlists(data: &[u8], prefix: &[u8]) {
    let halves = match data.windows(SEPARATOR.len()).position(|window| window == SEPARATOR) {
        Some(at) => [&data[..=at], &data[at + SEPARATOR.len()..]],
        None => [data, data],
    };
    let own_model = |half: &[u8]| half.starts_with(b".model");
    let [golden, revised] = halves.map(|half| [if own_model(half) { b"" } else { prefix }, half].concat());
    let set_up = match data.len() % 10 {
        0 => set_up().match_by_order(),
        1 => set_up().undriven(true),
        2 => set_up().tie("a", false).ignore("*y?"),
        3 => set_up().top("top"),
        4 => set_up().sequential(),
        5 => set_up().reset("a", true).reset_cycles(1).ignore_unknown(),
        _ => set_up(),
    };
    let uses_cells = prefix.starts_with(b"//") || data.windows(5).any(|word| word == b".gate");
    read(&golden, &revised, if uses_cells { set_up.library(Source::new("cells", CELLS)) } else { set_up });
}

/// The first part is a list. The others answer its requests and the includes, round and round, as
/// the files of an archive do: nothing is read from disk.
pub fn project(data: &[u8]) {
    let parts = data.split(|&byte| byte == b'\x0c').zip(0..);
    let files: Vec<_> = parts.map(|(part, at)| Arc::new(Source::new(format!("{at}.f"), part))).collect();
    let mut set_up = set_up().limit("files", 64).unwrap().library(Source::new("cells", CELLS));
    if data.len() % 2 == 1 {
        set_up = set_up.define("A", "`B").blackbox("b*");
    }
    set_up.0.held = Some([(); 2].map(|()| files[1..].iter().cycle().take(64).cloned().collect()));
    if let Ok(circuits) = Circuits::read(&files[0], &files[0], &set_up) {
        assert!(agrees(&circuits.pair.miter), "a project differs from itself");
    }
}

pub fn library(data: &[u8]) {
    read(MAPPED.as_bytes(), MAPPED.as_bytes(), set_up().library(Source::new("cells", data)));
}

pub fn map(data: &[u8]) {
    let renamed = REGISTERS.replace('q', "r");
    read(REGISTERS.as_bytes(), renamed.as_bytes(), set_up().map(Source::new("map", data)));
}

/// Reads a formula in each role. Taking no clause out of it needs no proof, and gives the empty H.
pub fn formulas(data: &[u8]) {
    let (source, empty) = (Source::new("formula", data), Source::new("empty", "p cnf 3 0\n"));
    let limits = set_up().limit("variables", 1024).unwrap().0.limits;
    let problems = [
        Elimination::read_pqe(&source, Some(Vec::new()), &limits),
        Elimination::read_interpolation(&empty, &source, &limits),
        Elimination::read_pqe(&empty, None, &limits),
    ];
    for problem in problems.into_iter().flatten() {
        let proved = problem.check(&encode(&problem.header, [&Step::Close])[..]).unwrap();
        assert!(proved.clauses.is_empty());
        let _ = problem.confirm(&proved, &source, &limits);
    }
}

fn read(golden: &[u8], revised: &[u8], set_up: SetUp) {
    let circuits =
        match Circuits::read(&Source::new("golden", golden), &Source::new("revised", revised), &set_up) {
            Ok(circuits) => circuits,
            Err(error) => return assert!(!error.to_string().is_empty()),
        };
    let pair = &circuits.pair;
    assert_eq!((pair.inputs.len(), pair.points.len()), (pair.miter.inputs(), pair.miter.points().len()));
    match &pair.machine {
        None => assert!(golden != revised || agrees(&pair.miter), "a netlist differs from itself"),
        Some(machine) => assert_eq!(machine.roles.len(), pair.miter.inputs()),
    }
    let report = Report::new(&circuits);
    assert!(report.to_string().starts_with("undecided"));
    serde_json::to_vec(&report).unwrap();
}

/// Whether no point surely differs on 64 random vectors, with the free values unknown.
fn agrees(miter: &Miter) -> bool {
    let mut rng = fastrand::Rng::with_seed(1);
    let words: Vec<u64> = (0..miter.inputs()).map(|_| rng.u64(..)).collect();
    let mut sure = vec![0, u64::MAX];
    for var in (1..miter.variables() as u32).map(eclor_check::logic::Var) {
        sure.extend(match (miter.fanins(var), miter.input_index(var)) {
            (Some([a, b]), _) => [sure[a.index()] & sure[b.index()], sure[(!a).index()] | sure[(!b).index()]],
            (_, Some(input)) if !miter.is_free(input) => [words[input], !words[input]],
            _ => [0, 0],
        });
    }
    miter
        .points()
        .iter()
        .all(|&[a, b]| sure[a.index()] & sure[(!b).index()] | sure[(!a).index()] & sure[b.index()] == 0)
}
