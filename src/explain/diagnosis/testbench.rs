//! A Verilog testbench that shows the differences (docs/diagnosis.md, "Testbench").
//!
//! Alone, it simulates both circuits as eclor read them. With `GOLDEN` or `REVISED` defined it drives
//! that netlist itself: one at a time, because the two mostly define the same modules.

use std::io::{self, Write};

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Side;
use eclor_check::read::{NetName, Node, PointKind, printable};
use rustc_hash::FxHashMap;

use super::differences::Differences;
use crate::aig::extract::Cone;
use crate::aig::simulate::value_of;
use crate::aig::ternary::Ternary;

const OPENING: &str = "\
// Written by eclor. Each case sets the inputs and registers, and prints a compare point.
//
//   iverilog THIS.v && vvp a.out                              both circuits, as eclor read them
//   iverilog -DGOLDEN THIS.v GOLDEN.v CELLS.v && vvp a.out    the golden netlist itself
//   iverilog -DREVISED THIS.v REVISED.v CELLS.v && vvp a.out  the revised netlist itself
`timescale 1ns / 1ps
module eclor_testbench;
  integer confirmed = 0;";

/// How long a case may take to settle, in nanoseconds. Cell models may have delays.
const SETTLE: u32 = 100_000;

impl Differences<'_> {
    pub fn write_testbench(&self, out: &mut dyn Write) -> io::Result<()> {
        let points: Vec<_> = self.cases.iter().map(|case| case.point).collect();
        let cone = Cone::new(&self.pair.miter, &points);
        let values = cone.simulate(Ternary::ZERO, |place| self.input(cone.inputs[place]));
        let bench = Bench { differences: self, cone, values };

        writeln!(out, "{OPENING}\n  wire v0 = 1'b0;")?;
        for (var, &input) in (1..).zip(&bench.cone.inputs) {
            writeln!(out, "  reg v{var}; // {}", printable(&self.pair.inputs[input].name))?;
        }
        for (side, directive) in Side::BOTH.into_iter().zip(["`ifdef GOLDEN", "`elsif REVISED"]) {
            writeln!(out, "{directive}")?;
            if self.pair.designs[side as usize].is_verilog {
                bench.write(&[side], &Netlist::new(&bench, side), out)?;
            } else {
                writeln!(out, "  initial $display(\"NOT CONFIRMED: that circuit is not Verilog\");")?;
            }
        }
        writeln!(out, "`else")?;
        bench.write(&Side::BOTH, &Netlist::default(), out)?;
        writeln!(out, "`endif\nendmodule")
    }
}

/// Variable `k` of the cone is `vk` in the testbench.
struct Bench<'a> {
    differences: &'a Differences<'a>,
    cone: Cone,
    values: Vec<Ternary>,
}

impl Bench<'_> {
    /// Writes the gates that no net of `netlist` stands for, and then the cases.
    fn write(&self, sides: &[Side], netlist: &Netlist, out: &mut dyn Write) -> io::Result<()> {
        let Bench { differences: Differences { pair, cases, .. }, cone, values } = self;
        if let Some(top) = &netlist.top {
            writeln!(out, "  {} dut ();", identifier(top))?;
        }
        let roots = cone.points.iter().flat_map(|point| sides.iter().map(|&side| point[side as usize]));
        let needed = cone.reach(roots, |var| netlist.probes.contains_key(&var));
        let read = |lit: Lit| {
            let var = lit.var().index();
            let (name, negated) = netlist.probes.get(&var).cloned().unwrap_or((format!("v{var}"), false));
            format!("{}{name}", if negated == lit.is_negated() { "" } else { "~" })
        };
        for var in (0..cone.variables()).filter(|var| needed[*var] && !netlist.probes.contains_key(var)) {
            if let Some([a, b]) = cone.fanins(var) {
                writeln!(out, "  wire v{var} = {} & {};", read(a), read(b))?;
            }
        }

        writeln!(out, "  initial begin")?;
        for (lane, (case, signals)) in cases.iter().zip(&cone.points).enumerate() {
            let changed = |value: Ternary| lane == 0 || value.digit(lane) != value.digit(lane - 1);
            for var in (1..cone.first_gate()).filter(|&var| needed[var] && changed(values[var])) {
                writeln!(out, "    v{var} = 1'b{};", values[var].digit(lane))?;
            }
            for (net, value) in netlist.forced.iter().filter(|(_, value)| changed(*value)) {
                writeln!(out, "    force {net} = 1'b{};", value.digit(lane))?;
            }
            let (mut format, mut seen, mut expected) =
                (string(&pair.points[case.point].name) + ":", vec![], vec![]);
            for &side in sides {
                let signal = signals[side as usize];
                format += [" golden %b", " revised %b"][side as usize];
                seen.push(netlist.outputs.get(&case.point).cloned().unwrap_or_else(|| read(signal)));
                expected.push(format!("1'b{}", value_of(values, signal).digit(lane)));
            }
            let (seen, expected) = (seen.join(", "), expected.join(", "));
            writeln!(out, "    #{SETTLE} $display(\"{format}\", {seen});")?;
            writeln!(out, "    if ({{{seen}}} === {{{expected}}}) confirmed = confirmed + 1;")?;
        }
        conclude(cases.len(), out)
    }
}

/// How to reach into one netlist, by hierarchical names.
#[derive(Default)]
struct Netlist {
    top: Option<String>,
    /// The nets of the inputs, the registers and the boxes, with their values in each case.
    forced: Vec<(String, Ternary)>,
    /// For a variable of the cone, a net that carries it, and whether that net is its negation.
    probes: FxHashMap<usize, (String, bool)>,
    /// For a point that is a plain output, its port.
    outputs: FxHashMap<usize, String>,
}

impl Netlist {
    fn new(Bench { differences, cone, values }: &Bench, side: Side) -> Netlist {
        let pair = differences.pair;
        let design = &pair.designs[side as usize];
        let in_cone: FxHashMap<Var, Lit> = cone.design_signals(pair, side).collect();
        let tied: FxHashMap<Var, bool> = pair.tied[side as usize].iter().copied().collect();
        let port_name = |name: &str, bus: &Option<(String, i32)>| {
            let (name, index) = bus.clone().map_or((name.into(), None), |(bus, index)| (bus, Some(index)));
            NetName { path: Vec::new(), name, index }
        };

        let mut netlist = Netlist { top: Some(design.name.clone()), ..Netlist::default() };
        for (net, signal) in design.nets() {
            let lit = in_cone.get(&signal.var()).map(|&lit| lit ^ signal.is_negated());
            let tie = tied.get(&signal.var()).map(|&value| Ternary::new(value != signal.is_negated(), !0));
            let Some(value) = lit.map(|lit| value_of(values, lit)).or(tie) else { continue };
            let name = design.net_name(net);
            let is_forced = match design.nodes[signal.var().index()] {
                Node::Input(at) => {
                    name == port_name(&design.inputs[at as usize].name, &design.inputs[at as usize].bus)
                }
                Node::State(_) | Node::BoxOutput(..) => true,
                _ => tie.is_some(),
            };
            if is_forced {
                netlist.forced.push((reference(&name), value));
            }
            if let Some(lit) = lit {
                netlist.probes.insert(lit.var().index(), (reference(&name), lit.is_negated()));
            }
        }
        for case in &differences.cases {
            let point = &pair.points[case.point];
            let is_output = point.kind == PointKind::Output;
            let port = is_output.then(|| &design.outputs[point.owners[side as usize]]);
            if let Some(port) = port.filter(|port| port.driven.is_none()) {
                let inverted = side as usize == 1 && pair.inverted_outputs.contains(&point.owners[1]);
                let net = reference(&port_name(&port.name, &port.bus));
                netlist.outputs.insert(case.point, if inverted { format!("~{net}") } else { net });
            }
        }
        netlist
    }
}

pub fn reference(NetName { path, name, index }: &NetName) -> String {
    let parts: Vec<_> = path.iter().chain([name]).map(|part| identifier(part)).collect();
    format!("dut.{}{}", parts.join("."), index.map(|index| format!("[{index}]")).unwrap_or_default())
}

/// Every name is escaped, which also keeps it from being taken for a keyword.
pub fn identifier(name: &str) -> String {
    format!("\\{} ", name.replace(|c: char| c.is_whitespace() || c.is_control(), "_"))
}

/// Says whether all `count` differences were seen, and ends the simulation.
pub fn conclude(count: usize, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "    if (confirmed == {count}) $display(\"confirmed: {count} of {count} differences\");")?;
    writeln!(out, "    else $display(\"NOT CONFIRMED: only %0d of {count} differences\", confirmed);")?;
    writeln!(out, "    $finish;\n  end")
}

/// A name as it must stand in the format of `$display`.
pub fn string(name: &str) -> String {
    let escaped = |byte: u8| match byte {
        b'%' => "%%".into(),
        b'"' | b'\\' | b'`' | 0x7f.. => format!("\\{byte:03o}"),
        _ => char::from(byte).to_string(),
    };
    printable(name).bytes().map(escaped).collect()
}
