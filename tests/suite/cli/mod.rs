//! The two programs through their command lines.

mod archive;
mod arguments;
mod cost;
mod elaborate;
mod examples;
pub mod export;
mod interruption;
mod pages;
mod projects;
mod prove;
mod reports;
mod screen;
mod shards;
mod suggestions;
mod traces;

use std::fmt::Write;

use crate::programs::Desk;

/// The circuits of the examples `equivalent` and `different`.
const ADDERS: &str = "golden.blif revised.bench";

/// The files and the set-up of the example `netlist`.
const NETLISTS: &str = "golden.v revised.v --lib cells.lib --map registers.map --tie scan_enable=0";

/// Writes `g.bench` and `r.bench`, in which each name is an output over two inputs of its own.
/// The outputs for which `differs` holds are AND on one side and OR on the other.
fn write_outputs(desk: &Desk, names: &[String], differs: impl Fn(usize) -> bool) {
    for (file, is_revised) in [("g.bench", false), ("r.bench", true)] {
        let mut text = String::new();
        for (i, name) in names.iter().enumerate() {
            let gate = if is_revised && differs(i) { "OR" } else { "AND" };
            writeln!(text, "INPUT(a{i})\nINPUT(b{i})\nOUTPUT({name})\n{name} = {gate}(a{i}, b{i})").unwrap();
        }
        desk.write(file, text);
    }
}

fn numbered(count: usize) -> Vec<String> {
    (0..count).map(|i| format!("z{i}")).collect()
}

/// Writes `g.aag` and `r.aag` with one input, and with names that no other format could hold. Each
/// output is the input, but the first one is negated in `r.aag`.
fn write_names(desk: &Desk, input: &str, outputs: &[&str]) {
    for (file, first) in [("g.aag", 2), ("r.aag", 3)] {
        let (count, others) = (outputs.len(), "2\n".repeat(outputs.len() - 1));
        let symbols: String = outputs.iter().enumerate().map(|(i, name)| format!("o{i} {name}\n")).collect();
        desk.write(file, format!("aag 1 1 0 {count} 0\n2\n{first}\n{others}i0 {input}\n{symbols}"));
    }
}
