//! The counterexamples as a waveform (IEEE 1364, "Value change dump files"), a time step for each.

use std::io::{self, Write};

use eclor_check::lines::split_index;
use eclor_check::read::{NetName, printable};

use super::differences::Differences;
use crate::aig::extract::Cone;
use crate::aig::graph::gates_of_design;
use crate::aig::simulate::{Value, evaluate, value_of};
use crate::aig::ternary::Ternary;

/// The time that each counterexample holds, in nanoseconds.
const STEP: usize = 10;

/// One bit, with its value in each case. Its path starts with one of the top scopes.
type Bit = (NetName, Ternary);

impl Differences<'_> {
    pub fn write_vcd(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut bits = self.interface();
        (0..2).for_each(|side| self.add_nets(side, &mut bits));
        bits.sort_by(|a, b| a.0.cmp(&b.0));
        // A design lists the net of an input twice: the wire, and then the value from outside.
        bits.dedup_by(|a, b| a.0 == b.0);
        let vectors: Vec<_> = bits.chunk_by(is_next_bit).collect();

        writeln!(out, "$version eclor {} $end\n$timescale 1ns $end", env!("CARGO_PKG_VERSION"))?;
        for (step, case) in self.cases.iter().enumerate() {
            let name = word(&self.pair.points[case.point].name);
            writeln!(out, "$comment at {} ns {name} differs $end", step * STEP)?;
        }
        declare(&vectors, out)?;
        for step in 0..self.cases.len() {
            writeln!(out, "#{}", step * STEP)?;
            for (number, vector) in vectors.iter().enumerate() {
                let digits = |step| vector.iter().rev().map(move |bit| bit.1.digit(step));
                if step == 0 || !digits(step).eq(digits(step - 1)) {
                    let (before, after) = if vector.len() > 1 { ("b", " ") } else { ("", "") };
                    writeln!(out, "{before}{}{after}{}", digits(step).collect::<String>(), code(number))?;
                }
            }
        }
        writeln!(out, "#{}", self.cases.len() * STEP)
    }

    /// The shared inputs, and both values of each point shown.
    fn interface(&self) -> Vec<Bit> {
        let inputs = self.pair.inputs.iter().enumerate();
        let mut bits: Vec<_> =
            inputs.map(|(at, input)| (named(&["inputs"], &input.name), self.input(at))).collect();
        let points: Vec<_> = self.cases.iter().map(|case| case.point).collect();
        let cone = Cone::new(&self.pair.miter, &points);
        let values = cone.simulate(Ternary::ZERO, |place| self.input(cone.inputs[place]));
        for (&point, signals) in points.iter().zip(&cone.points) {
            for (side, &signal) in ["golden", "revised"].into_iter().zip(signals) {
                bits.push((
                    named(&["points", side], &self.pair.points[point].name),
                    value_of(&values, signal),
                ));
            }
        }
        bits
    }

    /// Every named net of one design.
    fn add_nets(&self, side: usize, bits: &mut Vec<Bit>) {
        let design = &self.pair.designs[side];
        let mut values = vec![Ternary::UNKNOWN; design.nodes.len()];
        values[0] = Ternary::ZERO;
        self.pair.tied[side].iter().for_each(|&(var, value)| values[var.index()] = Ternary::new(value, !0));
        for (index, input) in self.pair.inputs.iter().enumerate() {
            if let Some(signal) = input.signals[side] {
                values[signal.var().index()] = self.input(index).negated_if(signal.is_negated());
            }
        }
        evaluate(&mut values, gates_of_design(design));
        for (net, signal) in design.nets() {
            let mut name = design.net_name(net);
            name.path.insert(0, ["golden", "revised"][side].into());
            bits.push((name, value_of(&values, signal)));
        }
    }
}

/// A name such as `a[3]`, in a scope.
pub fn named(path: &[&str], name: &str) -> NetName {
    let (name, index) = match split_index(name) {
        Some(([bus, ""], index)) => (bus, Some(index)),
        _ => (name, None),
    };
    NetName { path: path.iter().map(|&scope| scope.into()).collect(), name: name.into(), index }
}

/// Whether two bits are neighbours in one vector.
pub fn is_next_bit<T>((a, _): &(NetName, T), (b, _): &(NetName, T)) -> bool {
    (&a.path, &a.name) == (&b.path, &b.name) && a.index.zip(b.index).is_some_and(|(a, b)| a.abs_diff(b) == 1)
}

/// Declares each vector in its scope. They are sorted by path.
pub fn declare<T>(vectors: &[&[(NetName, T)]], out: &mut dyn Write) -> io::Result<()> {
    let mut open: &[String] = &[];
    for (number, vector) in vectors.iter().enumerate() {
        let (low, high) = (&vector[0].0, &vector[vector.len() - 1].0);
        let shared = open.iter().zip(&low.path).take_while(|(a, b)| a == b).count();
        open[shared..].iter().try_for_each(|_| writeln!(out, "$upscope $end"))?;
        low.path[shared..]
            .iter()
            .try_for_each(|scope| writeln!(out, "$scope module {} $end", word(scope)))?;
        open = &low.path;
        let range = match high.index.zip(low.index) {
            Some((high, low)) if high != low => format!(" [{high}:{low}]"),
            Some((index, _)) => format!(" [{index}]"),
            None => String::new(),
        };
        writeln!(out, "$var wire {} {} {}{range} $end", vector.len(), code(number), word(&low.name))?;
    }
    open.iter().try_for_each(|_| writeln!(out, "$upscope $end"))?;
    writeln!(out, "$enddefinitions $end")
}

/// A name as one token that is no keyword.
pub fn word(name: &str) -> String {
    let word = printable(name).replace(char::is_whitespace, "_");
    if word.is_empty() || word.starts_with('$') { format!("\\{word}") } else { word }
}

/// The short name of a vector, in letters.
pub fn code(number: usize) -> String {
    let digits = std::iter::successors(Some(number), |rest| Some(rest / 26).filter(|&rest| rest > 0));
    digits.map(|rest| char::from(b'a' + (rest % 26) as u8)).collect()
}
