//! The netlist readers. Verdicts here come from trying every input of the miter, with no prover.

mod aiger;
mod blif;
mod boxes;
mod corpus;
mod dump;
mod encodings;
mod icarus;
mod liberty;
mod limits;
mod meaning;
mod nets;
mod numbering;
mod ports;
mod projects;
mod setup;
mod states;
mod verilog;
mod yosys;
mod yosys_cells;

use std::process::Command;

use eclor_check::claim::Matching;
use eclor_check::logic::{Lit, Var};
use eclor_check::read::{InputError, Pair, Setup, Source, read_pair};

/// The library that every case may use.
const CELLS: &str = include_str!("cells.lib");

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Equivalent,
    Undecided,
    Different,
}
use Verdict::{Different, Equivalent, Undecided};

/// The set-up for flags as on a command line, but `--map` takes the rest of `flags` as its text.
fn setup(flags: &str) -> Setup {
    let (flags, map) = flags.split_once("--map ").map_or((flags, None), |(flags, map)| (flags, Some(map)));
    let mut setup = Setup { libraries: vec![Source::new("cells.lib", CELLS)], ..Setup::default() };
    setup.map = map.map(|map| Source::new("pairs.map", map));
    for flag in flags.split_whitespace().collect::<Vec<_>>().chunks(2) {
        let (settings, value) = (&mut setup.settings, flag[1].to_owned());
        match (flag[0], flag[1].rsplit_once('=')) {
            ("--match", _) => settings.matching = Matching::Order,
            ("--top", _) => settings.top = Some(value),
            ("--blackbox", _) => settings.extension.reading.boxes.push(value),
            ("--golden-top", _) => settings.extension.reading.tops[0] = Some(value),
            ("--revised-top", _) => settings.extension.reading.tops[1] = Some(value),
            ("--define", Some((name, text))) => {
                settings.extension.reading.defines.push((name.into(), text.into()))
            }
            ("--ignore", _) => settings.ignore.push(value),
            ("--undriven", _) => settings.undriven = Some(value == "1"),
            ("--tie", Some((port, value))) => settings.ties.push((port.into(), value == "1")),
            ("--limit", Some((name, value))) => setup.limits.set(name, value.parse().unwrap()).unwrap(),
            ("--lib", _) => setup.libraries.push(Source::from_path(value, &setup.limits).unwrap()),
            _ => panic!("unknown flag {flag:?}"),
        }
    }
    setup
}

fn try_pair(golden: impl AsRef<[u8]>, revised: impl AsRef<[u8]>, setup: &Setup) -> Result<Pair, InputError> {
    read_pair(&Source::new("golden", golden.as_ref()), &Source::new("revised", revised.as_ref()), setup)
}

#[track_caller]
fn pair(golden: impl AsRef<[u8]>, revised: impl AsRef<[u8]>, flags: &str) -> Pair {
    try_pair(golden, revised, &setup(flags)).unwrap_or_else(|error| panic!("refused: {error}"))
}

/// For each compare point, whether its two signals differ when the inputs are as `input` says.
fn differences(pair: &Pair, input: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut values = vec![false; pair.miter.variables()];
    let value = |values: &[bool], lit: Lit| values[lit.var().index()] != lit.is_negated();
    for var in (1..values.len() as u32).map(Var) {
        values[var.index()] = match pair.miter.fanins(var) {
            Some([a, b]) => value(&values, a) && value(&values, b),
            None => input(pair.miter.input_index(var).unwrap()),
        };
    }
    pair.miter.points().iter().map(|&[a, b]| value(&values, a) != value(&values, b)).collect()
}

/// A point is different only if some input shows it whatever the free values are.
fn judge(pair: &Pair) -> Verdict {
    let inputs = pair.miter.inputs();
    let controlled = (0..inputs).take_while(|&index| !pair.miter.is_free(index)).count();
    assert!(inputs <= 18 && (controlled..inputs).all(|index| pair.miter.is_free(index)));
    let mut verdict = if pair.unmatched.is_empty() { Equivalent } else { Undecided };
    for vector in 0..1_usize << controlled {
        let mut always = vec![true; pair.points.len()];
        for free in 0..1_usize << (inputs - controlled) {
            let differ = differences(pair, |index| (free << controlled | vector) >> index & 1 == 1);
            verdict = verdict.max(if differ.contains(&true) { Undecided } else { Equivalent });
            always.iter_mut().zip(differ).for_each(|(always, differs)| *always &= differs);
        }
        if always.contains(&true) {
            return Different;
        }
    }
    verdict
}

/// Asserts the verdict on two files.
#[track_caller]
fn expect(verdict: Verdict, golden: &str, revised: &str, flags: &str) {
    assert_eq!(judge(&pair(golden, revised, flags)), verdict, "\n{golden}\n{revised}\n{flags}");
}

/// Asserts the verdict on two bodies of a module with these ports. Other modules may follow a `@`.
#[track_caller]
fn bodies(verdict: Verdict, ports: &str, golden: &str, revised: &str, flags: &str) {
    expect(verdict, &module(ports, golden), &module(ports, revised), flags);
}

fn module(ports: &str, body: &str) -> String {
    let (body, others) = body.split_once('@').unwrap_or((body, ""));
    format!("module top({ports});\n{body}\nendmodule\n{others}\n")
}

/// The message with which a file is refused against itself.
#[track_caller]
fn refusal(file: impl AsRef<[u8]>, flags: &str) -> String {
    let shown = String::from_utf8_lossy(&file.as_ref()[..file.as_ref().len().min(400)]);
    try_pair(&file, &file, &setup(flags)).err().unwrap_or_else(|| panic!("accepted: {shown}")).to_string()
}

/// Each case with the message that refuses the file made of it, for a snapshot.
fn refusals(cases: &[&str], file: impl Fn(&str) -> String) -> String {
    cases.iter().map(|case| format!("{}\n    {}\n", case.escape_debug(), refusal(file(case), ""))).collect()
}

/// Runs an outside tool in `folder`, and returns what it printed. It is an error if it fails.
fn run(folder: &std::path::Path, program: &str, arguments: &[&str]) -> Result<String, String> {
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("this test needs {program}: {error}"));
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() { Ok(text) } else { Err(text) }
}
