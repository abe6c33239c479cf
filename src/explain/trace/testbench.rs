//! A Verilog testbench that replays a trace (docs/sequential.md, "A difference").
//!
//! Alone, it steps both circuits as eclor read them. With `GOLDEN` or `REVISED` defined it drives the
//! ports of that netlist itself, whose cells then do their own clocking.

use std::collections::BTreeMap;
use std::io::{self, Write};

use eclor_check::logic::{Lit, Var};
use eclor_check::machine::Role;
use eclor_check::miter::Side;
use eclor_check::read::{Design, NetName, Node, PointKind, Port, RegisterKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::run::Trace;
use crate::aig::graph::gates_of;
use crate::aig::simulate::value_of;
use crate::explain::diagnosis::testbench::{conclude, identifier, reference, string};

const OPENING: &str = "\
// Written by eclor. It replays a run from power-up, and prints the compare points that differ at its end.
//
//   iverilog THIS.v && vvp a.out                              both circuits, as eclor read them
//   iverilog -DGOLDEN THIS.v GOLDEN.v CELLS.v && vvp a.out    the golden netlist itself
//   iverilog -DREVISED THIS.v REVISED.v CELLS.v && vvp a.out  the revised netlist itself
`timescale 1ns / 1ps
module eclor_testbench;
  integer confirmed = 0;";

/// How long a change may take to settle, in nanoseconds. Cell models may have delays.
const SETTLE: u32 = 1000;

/// What happens within a step, in this order. A flip-flop takes the data of the step before, but
/// obeys the clear and preset of this one.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Asynchronous,
    Clocks,
    Data,
}

impl Trace<'_> {
    pub fn write_testbench(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{OPENING}")?;
        for (side, directive) in ["`ifdef GOLDEN", "`elsif REVISED"].into_iter().enumerate() {
            writeln!(out, "{directive}")?;
            match self.pair.designs[side].is_verilog {
                true => self.drive_netlist(side, out)?,
                false => {
                    writeln!(out, "  initial $display(\"NOT CONFIRMED: that circuit is not Verilog\");")?
                }
            }
        }
        writeln!(out, "`else")?;
        self.step_both(out)?;
        writeln!(out, "`endif\nendmodule")
    }

    /// Variable `k` of the miter is `vk`.
    fn step_both(&self, out: &mut dyn Write) -> io::Result<()> {
        let (miter, roles) = (&self.pair.miter, &self.machine.roles);
        let read = |lit: Lit| format!("{}v{}", if lit.is_negated() { "~" } else { "" }, lit.var().0);
        let inputs = || (0..2).flat_map(|side| (0..miter.inputs()).map(move |input| (input, side)));
        let inputs = || inputs().filter(|&(input, side)| self.pair.inputs[input].signals[side].is_some());
        let name = |input, side: usize| read(miter.input(Side::BOTH[side], input).lit());
        writeln!(out, "  wire v0 = 1'b0;")?;
        inputs().try_for_each(|(input, side)| writeln!(out, "  reg {};", name(input, side)))?;
        for gate in gates_of(miter) {
            writeln!(
                out,
                "  wire v{} = {} & {};",
                gate.var.0,
                read(gate.operands[0]),
                read(gate.operands[1])
            )?;
        }
        writeln!(out, "  task step; begin")?;
        for (input, side) in inputs() {
            if let Role::State { next, .. } = roles[input] {
                writeln!(out, "    {} <= {};", name(input, side), read(next))?;
            }
        }
        writeln!(out, "  end endtask\n  initial begin")?;
        for step in 0..self.steps {
            writeln!(out, "{}", if step == 0 { "    // power-up" } else { "    #1 step;" })?;
            for (input, side) in
                inputs().filter(|&(input, _)| step == 0 || !matches!(roles[input], Role::State { .. }))
            {
                let wave = self.input(input, side);
                if step == 0 || wave.digit(step) != wave.digit(step - 1) {
                    writeln!(out, "    {} <= 1'b{};", name(input, side), wave.digit(step))?;
                }
            }
        }
        self.conclude(&[0, 1], |point, side| Some(read(miter.points()[point][side])), out)
    }

    fn drive_netlist(&self, side: usize, out: &mut dyn Write) -> io::Result<()> {
        let (pair, design) = (self.pair, &self.pair.designs[side]);
        let mut nets = FxHashMap::<Var, Vec<(u32, bool)>>::default();
        design
            .nets()
            .for_each(|(net, signal)| nets.entry(signal.var()).or_default().push((net, signal.is_negated())));
        // The nets by which a leaf is set, each with whether it carries the negation.
        let handles = |var: Var| -> Vec<(String, bool)> {
            match design.nodes[var.index()] {
                Node::Input(at) => vec![(port(&design.inputs[at as usize]), false)],
                _ => nets
                    .get(&var)
                    .into_iter()
                    .flatten()
                    .map(|&(net, negated)| (reference(&design.net_name(net)), negated))
                    .collect(),
            }
        };
        let mut events = BTreeMap::<(usize, Phase), Vec<String>>::new();
        let mut force = |at, signal: Lit, value: bool| {
            let forces = handles(signal.var()).into_iter().map(|(net, negated)| {
                format!("force {net} = 1'b{};", u8::from(value ^ negated ^ signal.is_negated()))
            });
            events.entry(at).or_default().extend(forces);
        };
        pair.tied[side].iter().for_each(|&(var, value)| force((0, Phase::Asynchronous), var.lit(), value));
        let asynchronous = asynchronous(design);
        for (input, signal) in
            self.ports().filter_map(|input| Some((input, pair.inputs[input].signals[side]?)))
        {
            let phase = match self.machine.roles[input] {
                Role::Clock => Phase::Clocks,
                _ if asynchronous.contains(&signal.var()) => Phase::Asynchronous,
                _ => Phase::Data,
            };
            let wave = self.port(input);
            for step in (0..self.steps).filter(|&step| step == 0 || wave.digit(step) != wave.digit(step - 1))
            {
                force((step, phase), signal, wave.digit(step) == '1');
            }
        }
        // A cell powers up unknown, so its output is held until the cell is first loaded.
        let held = self.held_registers(side);
        held.iter().for_each(|&(state, value, _)| force((0, Phase::Asynchronous), state.lit(), value));
        for (state, step) in held.into_iter().filter_map(|(state, _, step)| Some((state, step?))) {
            let releases = handles(state).into_iter().map(|(net, _)| format!("release {net};"));
            events.entry((step, Phase::Data)).or_default().extend(releases);
        }

        writeln!(out, "  {} dut ();\n  initial begin", identifier(&design.name))?;
        let mut last_step = None;
        for ((step, _), statements) in events {
            if last_step.replace(step) != Some(step) {
                writeln!(out, "    // step {step}")?;
            }
            statements.iter().try_for_each(|statement| writeln!(out, "    {statement}"))?;
            writeln!(out, "    #{SETTLE};")?;
        }
        let probe = |point: usize, _| {
            let owner = pair.points[point].owners[side];
            match pair.points[point].kind {
                PointKind::Output if side == 1 && pair.inverted_outputs.contains(&owner) => {
                    Some(format!("~{}", port(&design.outputs[owner])))
                }
                PointKind::Output if design.outputs[owner].driven.is_none() => {
                    Some(port(&design.outputs[owner]))
                }
                PointKind::Output => Some(format!("({} === 1'b1)", port(&design.outputs[owner]))),
                PointKind::Driven => Some(format!("({} !== 1'bz)", port(&design.outputs[owner]))),
                _ => {
                    let lit = pair.miter.points()[point][side];
                    let signal = pair.design_signal(lit.var()).unwrap_or(Lit::FALSE) ^ lit.is_negated();
                    let (net, negated) = handles(signal.var()).pop()?;
                    Some(format!("{}{net}", if negated == signal.is_negated() { "" } else { "~" }))
                }
            }
        };
        self.conclude(&[side], probe, out)
    }

    /// Each register that is known at power-up: its value, and the step at which it is first loaded.
    fn held_registers(&self, side: usize) -> Vec<(Var, bool, Option<usize>)> {
        let (registers, values) = (&self.pair.designs[side].registers, self.design_values(side));
        let first = values(0);
        let known = registers
            .iter()
            .filter_map(|register| Some((register, first[register.state.index()].digit(0).to_digit(2)?)));
        let mut held: Vec<_> = known.map(|(register, value)| (register, value == 1, None, '1')).collect();
        for (word, steps) in self.words() {
            let values = values(word);
            for (register, _, loaded, last_clock) in held.iter_mut().filter(|held| held.2.is_none()) {
                *loaded = steps.clone().find(|&step| {
                    let digit = |lit| value_of(&values, lit).digit(step % 64);
                    let clock = register.clock.map_or('1', digit);
                    let was_low = std::mem::replace(last_clock, clock) != '1';
                    let is_open = clock != '0' && (was_low || register.kind == RegisterKind::Latch);
                    is_open || digit(register.clear) != '0' || digit(register.preset) != '0'
                });
            }
        }
        held.into_iter().map(|(register, value, loaded, _)| (register.state, value, loaded)).collect()
    }

    /// Prints the points that differ, and whether they have the values that eclor found.
    fn conclude(
        &self,
        sides: &[usize],
        probe: impl Fn(usize, usize) -> Option<String>,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        writeln!(out, "    #{SETTLE};")?;
        for &point in &self.points {
            let labels: String = sides.iter().map(|&side| [" golden %b", " revised %b"][side]).collect();
            let seen: Vec<_> =
                sides.iter().map(|&side| probe(point, side).unwrap_or("1'bx".into())).collect();
            let expected: String =
                sides.iter().map(|&side| self.outputs[point][side].digit(self.steps - 1)).collect();
            let (name, seen) = (string(&self.pair.points[point].name), seen.join(", "));
            writeln!(out, "    $display(\"{name}:{labels}\", {seen});")?;
            writeln!(out, "    if ({{{seen}}} === {}'b{expected}) confirmed = confirmed + 1;", sides.len())?;
        }
        conclude(self.points.len(), out)
    }
}

fn port(Port { name, bus, .. }: &Port) -> String {
    let (name, index) = bus.clone().map_or((name.clone(), None), |(bus, index)| (bus, Some(index)));
    reference(&NetName { path: Vec::new(), name, index })
}

/// The variables that reach a clear or a preset through no register.
fn asynchronous(design: &Design) -> FxHashSet<Var> {
    let mut seen: FxHashSet<Var> = design.registers.iter().map(|register| register.state).collect();
    let mut waiting: Vec<Lit> =
        design.registers.iter().flat_map(|register| [register.clear, register.preset]).collect();
    while let Some(var) = waiting.pop().map(Lit::var) {
        if let (true, Node::And(a, b)) = (seen.insert(var), design.nodes[var.index()]) {
            waiting.extend([a, b]);
        }
    }
    seen
}
