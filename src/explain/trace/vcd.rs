//! A trace as a waveform, with every named net of both circuits.

use std::io::{self, Write};

use eclor_check::logic::Lit;
use eclor_check::read::NetName;

use super::run::{Trace, Wave};
use crate::aig::simulate::value_of;
use crate::aig::ternary::Ternary;
use crate::explain::diagnosis::vcd::{code, declare, is_next_bit, named, word};

/// The time that a step takes, in nanoseconds.
const STEP: usize = 5;

#[derive(Clone, Copy)]
enum Source<'a> {
    Wave(&'a Wave),
    /// A signal of one side's design.
    Net(usize, Lit),
}

impl Trace<'_> {
    pub fn write_vcd(&self, out: &mut dyn Write) -> io::Result<()> {
        let bits = self.bits();
        let vectors: Vec<_> = bits.chunk_by(is_next_bit).collect();
        writeln!(out, "$version eclor {} $end\n$timescale 1ns $end", env!("CARGO_PKG_VERSION"))?;
        writeln!(out, "$comment outputs are compared from {} ns $end", self.machine.compared * STEP)?;
        for &point in &self.points {
            writeln!(
                out,
                "$comment at {} ns {} differs $end",
                (self.steps - 1) * STEP,
                word(&self.pair.points[point].name)
            )?;
        }
        declare(&vectors, out)?;

        let (designs, mut last) =
            ([0, 1].map(|side| self.design_values(side)), vec![String::new(); vectors.len()]);
        let mut digits = String::new();
        for (word, steps) in self.words() {
            let values = designs.each_ref().map(|values| values(word));
            let value = |source: Source| -> Ternary {
                match source {
                    Source::Wave(wave) => wave.0[word],
                    Source::Net(side, signal) => value_of(&values[side], signal),
                }
            };
            for step in steps {
                writeln!(out, "#{}", step * STEP)?;
                for (number, (vector, last)) in vectors.iter().zip(&mut last).enumerate() {
                    digits.clear();
                    digits.extend(vector.iter().rev().map(|bit| value(bit.1).digit(step % 64)));
                    if digits != *last {
                        let (before, after) = if vector.len() > 1 { ("b", " ") } else { ("", "") };
                        writeln!(out, "{before}{digits}{after}{}", code(number))?;
                        last.clone_from(&digits);
                    }
                }
            }
        }
        writeln!(out, "#{}", self.steps * STEP)
    }

    /// The inputs, both values of each point, and the nets, sorted by their paths.
    fn bits(&self) -> Vec<(NetName, Source<'_>)> {
        let inputs = self
            .ports()
            .map(|input| (named(&["inputs"], &self.pair.inputs[input].name), Source::Wave(self.port(input))));
        let mut bits: Vec<_> = inputs.collect();
        for (side, scope) in ["golden", "revised"].into_iter().enumerate() {
            let points = self.pair.points.iter().zip(&self.outputs);
            bits.extend(
                points.map(|(point, waves)| {
                    (named(&["points", scope], &point.name), Source::Wave(&waves[side]))
                }),
            );
            let design = &self.pair.designs[side];
            for (net, signal) in design.nets() {
                let mut name = design.net_name(net);
                name.path.insert(0, scope.into());
                bits.push((name, Source::Net(side, signal)));
            }
        }
        bits.sort_by(|a, b| a.0.cmp(&b.0));
        bits.dedup_by(|a, b| a.0 == b.0);
        bits
    }
}
