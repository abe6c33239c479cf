//! By ABC's `cec`, a dump is the circuit that Yosys reads.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use eclor_check::read::{Design, Port, dump, instance_key, read_designs};
use flate2::read::MultiGzDecoder;
use serde_json::Value;

use super::corpus::{files, folder, libraries_for, load};
use super::*;

/// A library as Yosys reads it, kept in `work`. It can read cells with bus pins only as boxes.
fn converted(library: &Path, work: &Path) -> String {
    let (path, name) = ("plain.lib", format!("{}.il", library.file_name().unwrap().display()));
    if !work.join(&name).exists() {
        let (bytes, mut text) = (fs::read(library).unwrap(), Vec::new());
        if MultiGzDecoder::new(&bytes[..]).read_to_end(&mut text).is_err() {
            text = bytes;
        }
        // Older versions need quotes around a function that starts with `!`.
        let quote = |line: &str| match line.split_once(": !") {
            Some((name, function)) => format!("{name}: \"!{}\";\n", function.trim_end_matches([' ', ';'])),
            None => format!("{line}\n"),
        };
        fs::write(work.join(path), String::from_utf8_lossy(&text).lines().map(quote).collect::<String>())
            .unwrap();
        let cells =
            format!("read_liberty -ignore_miss_func -ignore_miss_dir -ignore_miss_data_latch {path}; ");
        let boxes = format!("read_liberty -lib -nooverwrite {path}; write_rtlil {name}");
        let yosys = |script: &str| run(work, "yosys", &["-q", "-p", script]);
        yosys(&(cells + &boxes)).or_else(|_| yosys(&boxes)).unwrap();
    }
    format!("read_rtlil -nooverwrite {name}; ")
}

/// A combinational BLIF model, to which cut points are added as ports.
#[derive(Default)]
struct Cut {
    ports: [BTreeSet<String>; 2],
    logic: String,
}

impl Cut {
    /// Makes `net` the input, or the output, `@name`.
    fn add(&mut self, is_input: bool, name: &str, net: &str, negate: bool) {
        let name = format!("@{}", instance_key(name));
        let (from, to) = if is_input { (&*name, net) } else { (net, &*name) };
        self.logic += &format!(".names {from} {to}\n{} 1\n", u8::from(!negate));
        self.ports[usize::from(!is_input)].insert(name);
    }

    /// Copies the first model of `blif`. Its latches and instances go to `cut`, with any `.cname`.
    fn of(blif: &str, mut cut: impl FnMut(&mut Cut, &[&str], &str) -> Option<()>) -> Option<Cut> {
        let mut model = Cut::default();
        let lines: Vec<Vec<&str>> = blif
            .lines()
            .take_while(|line| *line != ".end")
            .map(|line| line.split_whitespace().collect())
            .collect();
        for (at, words) in lines.iter().enumerate() {
            let cname =
                lines.get(at + 1).and_then(|next| next.strip_prefix(&[".cname"])).map_or("", |name| name[0]);
            match words[..] {
                [".inputs", ref nets @ ..] => nets.iter().for_each(|net| model.add(true, net, net, false)),
                [".outputs", ref nets @ ..] => nets.iter().for_each(|net| model.add(false, net, net, false)),
                [".latch" | ".subckt", ..] => cut(&mut model, words, cname)?,
                [".model" | ".cname", ..] => {}
                _ => model.logic += &(words.join(" ") + "\n"),
            }
        }
        Some(model)
    }

    /// An output that only `other` has, such as a clear, is 0 here. An input that only it has is unused.
    fn text(&self, other: &Cut) -> String {
        let [inputs, outputs] =
            [0, 1].map(|at| self.ports[at].union(&other.ports[at]).cloned().collect::<Vec<_>>().join(" "));
        let absent: String =
            other.ports[1].difference(&self.ports[1]).map(|name| format!(".names {name}\n")).collect();
        format!(".model top\n.inputs {inputs}\n.outputs {outputs}\n{}{absent}.end\n", self.logic)
    }
}

/// Cuts one of Yosys's own registers, such as `$_DFF_PN0_`, whose letters give its pins' polarities.
fn cut_register(model: &mut Cut, kind: &str, name: &str, pins: &BTreeMap<&str, &str>) -> Option<()> {
    let (family, letters) = kind.strip_prefix("$_")?.strip_suffix('_')?.split_once('_')?;
    let roles: &[(&str, &str)] = match (family, letters.as_bytes()) {
        ("DFF", [_]) => &[("C", "clock")],
        ("DLATCH", [_]) => &[("E", "clock")],
        ("DFF", [_, _, b'0']) => &[("C", "clock"), ("R", "clear")],
        ("DFF", [_, _, b'1']) => &[("C", "clock"), ("R", "preset")],
        ("DFFSR", _) => &[("C", "clock"), ("S", "preset"), ("R", "clear")],
        _ => return None,
    };
    for ((pin, role), letter) in roles.iter().zip(letters.chars()) {
        model.add(false, &format!("{name}/{role}"), pins[pin], letter == 'N');
    }
    model.add(false, &format!("{name}/next"), pins["D"], false);
    model.add(true, &format!("{name}/state"), pins["Q"], false);
    Some(())
}

/// Asserts that the dump and Yosys agree. Returns `None` if either cannot model the netlist.
fn audit(netlist: &Path, libraries: &[PathBuf], work: &Path) -> Option<()> {
    let mut setup = setup("--undriven 0");
    setup.libraries = libraries.iter().map(|path| load(path)).collect();
    let [design] = read_designs([&load(netlist)], &setup).ok()?;
    if design.outputs.iter().any(|port| port.inout && port.driven.is_some()) {
        return None;
    }
    let mut directions = BTreeMap::new();
    for black_box in &design.boxes {
        for (is_input, pins) in [(false, &black_box.inputs), (true, &black_box.outputs)] {
            directions.extend(pins.iter().map(|pin| ((&*black_box.kind, &*pin.name), is_input)));
        }
    }
    let cut = |model: &mut Cut, words: &[&str], cname: &str| {
        if let [".latch", next, state, _, clock, _] = *words {
            model.add(false, next, next, false);
            model.add(false, clock, clock, false);
            model.add(true, &next.replace("/next", "/state"), state, false);
            return Some(());
        }
        let pins: BTreeMap<&str, &str> = words[2..].iter().filter_map(|word| word.split_once('=')).collect();
        let name = cname.replace("$flatten", "").replace('\\', "");
        if words[1].starts_with("$_") {
            return cut_register(model, words[1], name.split(".$auto").next()?, &pins);
        }
        for (pin, net) in pins.iter().filter(|_| !design.empty_instances.contains_key(words[1])) {
            model.add(*directions.get(&(words[1], *pin))?, &format!("{name}/{pin}"), net, false);
        }
        Some(())
    };
    let read = |path: &PathBuf| converted(path, work);
    let script = format!(
        "{} read_verilog {}; hierarchy -top {}; \
         setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; flatten; \
         splitnets; setundef -undriven -zero; simplemap t:$* t:$_* %d; \
         write_blif -icells -conn -cname theirs.blif",
        libraries.iter().map(read).collect::<String>(),
        netlist.display(),
        design.name.replace('$', "\\$"),
    );
    run(work, "yosys", &["-q", "-p", &script]).inspect_err(|error| print!("{error}")).ok()?;
    let mut theirs =
        Cut::of(&plain_gates(&fs::read_to_string(work.join("theirs.blif")).unwrap(), &design), cut)?;
    let mut ours = Cut::of(&dump(&load(netlist), &setup).unwrap(), cut)?;
    // Yosys writes a bus of one bit as a scalar.
    for (side, ports) in [&design.inputs, &design.outputs].into_iter().enumerate() {
        for (port, (bus, _)) in ports.iter().filter_map(|port| Some((port, port.bus.as_ref()?))) {
            if theirs.ports[side].remove(&format!("@{bus}")) {
                theirs.add(side == 0, &port.name, &format!("@{bus}"), false);
            }
        }
    }
    // Yosys reads a tri-state output as always driven.
    for port in design.outputs.iter().filter(|port| port.driven.is_some()) {
        for name in [format!("@{}", port.name), format!("@{}/driven", port.name)] {
            ours.ports[1].remove(&name);
            theirs.ports[1].remove(&name);
        }
    }
    fs::write(work.join("a.blif"), ours.text(&theirs)).unwrap();
    fs::write(work.join("b.blif"), theirs.text(&ours)).unwrap();
    let answer = run(work, "yosys-abc", &["-q", "cec a.blif b.blif"]).unwrap();
    assert!(answer.contains("Networks are equivalent"), "{}: {answer}", netlist.display());
    Some(())
}

/// Writes Yosys's gates and connections as covers, and each `inout` as only what `design` makes of it.
fn plain_gates(blif: &str, design: &Design) -> String {
    let without = |words: &[&str], others: &[Port]| {
        let kept = words.iter().filter(|word| !others.iter().any(|port| port.inout && port.name == **word));
        kept.copied().collect::<Vec<_>>().join(" ") + "\n"
    };
    let line = |line: &str| {
        let words: Vec<&str> =
            line.split(' ').map(|word| word.split_once('=').map_or(word, |pair| pair.1)).collect();
        let (nets, rows) = match words[..] {
            [".inputs", ..] => return without(&words, &design.outputs),
            [".outputs", ..] => return without(&words, &design.inputs),
            [".conn", ref nets @ ..] => (nets, "1 1"),
            [".subckt", "$_NOT_", ref nets @ ..] => (nets, "0 1"),
            [".subckt", "$_AND_", ref nets @ ..] => (nets, "11 1"),
            [".subckt", "$_OR_", ref nets @ ..] => (nets, "00 0"),
            [".subckt", "$_XOR_", ref nets @ ..] => (nets, "01 1\n10 1"),
            _ => return format!("{line}\n"),
        };
        format!(".names {}\n{rows}\n", nets.join(" "))
    };
    blif.lines().map(line).collect()
}

#[test]
#[ignore = "needs the corpus, yosys and yosys-abc"]
fn the_real_netlists() {
    let corpus = folder();
    let (work, mut audited) = (tempfile::tempdir().unwrap(), 0);
    for netlist in files(&corpus.join("netlists")) {
        let outcome = audit(&netlist, &libraries_for(&corpus, &netlist), work.path());
        println!("{} {}", outcome.map_or("skipped", |()| "agreed"), netlist.display());

        audited += usize::from(outcome.is_some());
    }
    assert!(audited >= 30, "only {audited} netlists were audited");
}

/// A module with an instance of each cell that Yosys reads as plain gates, and how many there are.
fn every_cell(library: &Path, work: &Path) -> (String, usize) {
    run(work, "yosys", &["-q", "-p", &(converted(library, work) + "write_json cells.json")]).unwrap();
    let json: Value = serde_json::from_slice(&fs::read(work.join("cells.json")).unwrap()).unwrap();
    let (mut ports, mut instances) = (Vec::new(), Vec::new());
    for (index, (name, cell)) in json["modules"].as_object().unwrap().iter().enumerate() {
        let is_gate =
            |gate: &Value| ["$_NOT_", "$_AND_", "$_OR_", "$_XOR_"].iter().any(|kind| gate["type"] == *kind);
        let pins = cell["ports"].as_object().unwrap();
        let has = |direction| pins.values().any(|pin| pin["direction"] == direction);
        if cell["attributes"]["blackbox"].is_null()
            && has("output")
            && !has("inout")
            && cell["cells"].as_object().unwrap().values().all(is_gate)
        {
            ports.extend(
                pins.iter()
                    .map(|(pin, port)| format!("{} c{index}_{pin}", port["direction"].as_str().unwrap())),
            );
            let connections: Vec<String> = pins.keys().map(|pin| format!(".{pin}(c{index}_{pin})")).collect();
            instances.push(format!("{name} u{index} ({});", connections.join(", ")));
        }
    }
    (module(&ports.join(", "), &instances.join("\n")), instances.len())
}

#[test]
#[ignore = "needs the corpus, yosys and yosys-abc"]
fn every_combinational_cell() {
    let corpus = folder();
    let (work, mut audited) = (tempfile::tempdir().unwrap(), 0);
    for library in files(&corpus.join("liberty")) {
        let ((file, count), netlist) = (every_cell(&library, work.path()), work.path().join("cells.v"));
        fs::write(&netlist, file).unwrap();
        println!("{count} cells of {}", library.display());
        assert!(count == 0 || audit(&netlist, &[library], work.path()).is_some());
        audited += count;
    }
    assert!(audited >= 700, "only {audited} cells were audited");
}
