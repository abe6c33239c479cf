//! Writes a safety problem in binary AIGER, with only what its outputs read.

use std::io::{self, Write};

use eclor_check::logic::{Lit, Var};
use eclor_check::read::printable;
use rustc_hash::FxHashMap;

use super::safety::Problem;

pub fn write(problem: &Problem, comment: &str, out: &mut dyn Write) -> io::Result<()> {
    let Problem { graph, inputs, latches, outputs } = problem;
    let next: FxHashMap<Var, Lit> = latches.iter().map(|&[latch, next]| (latch.var(), next)).collect();
    let mut is_read = vec![false; graph.nodes.len()];
    let mut waiting: Vec<Lit> = outputs.iter().map(|output| output.0).collect();
    while let Some(var) = waiting.pop().map(Lit::var) {
        if !std::mem::replace(&mut is_read[var.index()], true) {
            waiting.extend(graph.nodes[var.index()].into_iter().flatten().chain(next.get(&var).copied()));
        }
    }
    let inputs: Vec<_> = inputs.iter().filter(|input| is_read[input.0.var().index()]).collect();
    // The first latch stays, since some model checkers refuse a circuit that has none.
    is_read[latches[0][0].var().index()] = true;
    let latches: Vec<_> = latches.iter().filter(|latch| is_read[latch[0].var().index()]).collect();
    let gates =
        graph.nodes.iter().enumerate().filter_map(|(var, node)| Some((var, node.filter(|_| is_read[var])?)));
    let gates: Vec<_> = gates.collect();

    let leaves = inputs.iter().map(|input| input.0).chain(latches.iter().map(|latch| latch[0]));
    let mut numbers = vec![0; graph.nodes.len()];
    for (var, number) in
        leaves.map(|leaf| leaf.var().index()).chain(gates.iter().map(|gate| gate.0)).zip(1u32..)
    {
        numbers[var] = 2 * number;
    }
    let number = |lit: Lit| numbers[lit.var().index()] + u32::from(lit.is_negated());
    let [i, l, o, a] = [inputs.len(), latches.len(), outputs.len(), gates.len()];
    writeln!(out, "aig {} {i} {l} {o} {a}", i + l + a)?;
    latches.iter().try_for_each(|latch| writeln!(out, "{}", number(latch[1])))?;
    outputs.iter().try_for_each(|output| writeln!(out, "{}", number(output.0)))?;
    for (var, operands) in gates {
        let [a, b] = operands.map(number);
        for mut delta in [numbers[var] - a.max(b), a.abs_diff(b)] {
            while delta >= 0x80 {
                out.write_all(&[delta as u8 | 0x80])?;
                delta >>= 7;
            }
            out.write_all(&[delta as u8])?;
        }
    }
    inputs.iter().enumerate().try_for_each(|(at, input)| writeln!(out, "i{at} {}", printable(&input.1)))?;
    // An output may have the name of an input, as an inout port does.
    outputs
        .iter()
        .enumerate()
        .try_for_each(|(at, output)| writeln!(out, "o{at} {}@differs", printable(&output.1)))?;
    writeln!(out, "c\n{comment}")
}
