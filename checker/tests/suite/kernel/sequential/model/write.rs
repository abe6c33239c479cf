//! A case as files and flags. Verilog uses Yosys's own cells, and needs no library.

use std::fmt::Write;

use eclor_check::logic::{Lit, Var};
use eclor_check::{Circuits, Error, SetUp, Source};

use super::circuit::{Circuit, Load, Node};
use super::random::{Case, Format, Fourth};

/// The inputs, and then the other leaves.
pub const LEAVES: [&str; 6] = ["clk", "rst", "a", "b", "unknown", "undriven"];

impl Case {
    /// The name and the text of each file.
    pub fn files(&self) -> [(String, String); 2] {
        [0, 1].map(|side| {
            let circuit = &self.circuits[side];
            let (extension, text) = match self.format {
                Format::Verilog => ("v", verilog(circuit, self.fourth == Fourth::BoxOutput)),
                Format::Blif => ("blif", blif(circuit)),
                Format::Aiger => ("aag", aiger(circuit)),
                Format::Bench => ("bench", bench(circuit)),
            };
            (format!("{}.{extension}", ["golden", "revised"][side]), text)
        })
    }

    pub fn clocks(&self) -> &[&str] {
        if self.fourth == Fourth::Clock { &["clk", "b"] } else { &["clk"] }
    }

    /// The points are the outputs in their order, and then the input of the box.
    pub fn read(&self) -> Result<Circuits, Error> {
        let mut set_up = self
            .clocks()
            .iter()
            .fold(SetUp::new().reset_cycles(self.cycles as u16), |set_up, &clock| set_up.clock(clock));
        if let Some(active) = self.reset {
            set_up = set_up.reset("rst", active);
        }
        if self.ignore_unknown {
            set_up = set_up.ignore_unknown();
        }
        let [golden, revised] = self.files().map(|(name, text)| Source::new(name, text));
        Circuits::read(&golden, &revised, &set_up)
    }
}

/// Each variable has a net for each of its two literals.
fn net(lit: Lit) -> String {
    match LEAVES.get(lit.var().index().wrapping_sub(1)) {
        Some(name) if !lit.is_negated() => name.to_string(),
        _ => format!("n{}", lit.0),
    }
}

fn signals(circuit: &Circuit) -> impl Iterator<Item = (Lit, Node)> {
    (0..).map(|var| Var(var).lit()).zip(circuit.nodes.iter().copied())
}

/// The same without `x` and the undriven net, which only Verilog has.
fn driven(circuit: &Circuit) -> impl Iterator<Item = (Lit, Node)> {
    signals(circuit).filter(|(lit, _)| !(5..=6).contains(&lit.var().0))
}

fn verilog(circuit: &Circuit, has_box: bool) -> String {
    let mut text = String::from(match has_box {
        true => "module top(input clk, rst, a, output z0);\nwire b, z1;\nmemory ram(.i(z1), .o(b));\n",
        false => "module top(input clk, rst, a, b, output z0, z1);\n",
    });
    let t = &mut text;
    for (lit, node) in signals(circuit) {
        if let Node::Register(at) = node
            && let Some(value) = circuit.registers[at].initial
        {
            write!(t, "(* init = 1'b{} *) ", u8::from(value)).unwrap();
        }
        if !(1..=4).contains(&lit.var().0) {
            write!(t, "wire {}; ", net(lit)).unwrap();
        }
        writeln!(t, "wire {}; assign {0} = ~{};", net(!lit), net(lit)).unwrap();
    }
    t.push_str("assign n0 = 1'b0, unknown = 1'bx;\n");
    for (lit, node) in signals(circuit) {
        if let Node::And(a, b) = node {
            writeln!(t, r"\$_AND_ g{} (.A({}), .B({}), .Y({}));", lit.0, net(a), net(b), net(lit)).unwrap();
        }
    }
    for (at, register) in circuit.registers.iter().enumerate() {
        // Even registers get the cell with the polarity of each signal, and odd ones an inverter.
        let pin = |name: &str, lit: Lit| match lit.is_negated() && at % 2 == 0 {
            true => ('N', format!(".{name}({}), ", net(!lit))),
            false => ('P', format!(".{name}({}), ", net(lit))),
        };
        let (family, (edge, clock)) = match register.load {
            Load::OnEdge(clock) => ("DFF", pin("C", clock)),
            Load::WhileHigh(enable) => ("DLATCH", pin("E", enable)),
            Load::Always => ("FF", pin("C", Lit::FALSE)),
        };
        let ((r, clear), (s, preset)) = (pin("R", register.clear), pin("S", register.preset));
        let (cell, pins) = match [register.clear, register.preset] {
            _ if register.load == Load::Always => (family.into(), String::new()),
            [Lit::FALSE, Lit::FALSE] => (format!("{family}_{edge}"), clock),
            [_, Lit::FALSE] => (format!("{family}_{edge}{r}0"), clock + &clear),
            [Lit::FALSE, _] => (format!("{family}_{edge}{s}1"), clock + &preset.replace(".S", ".R")),
            _ => (format!("{family}SR_{edge}{s}{r}"), clock + &preset + &clear),
        };
        writeln!(t, r"\$_{cell}_ r{at} ({pins}.D({}), .Q({}));", net(register.data), net(register.output))
            .unwrap();
    }
    writeln!(t, "assign z0 = {}, z1 = {};\nendmodule", net(circuit.outputs[0]), net(circuit.outputs[1]))
        .unwrap();
    text + if has_box { "(* blackbox *) module memory(input i, output o); endmodule\n" } else { "" }
}

fn blif(circuit: &Circuit) -> String {
    let mut text = String::from(".model top\n.inputs clk rst a b\n.outputs z0 z1\n.names n0\n");
    for (lit, node) in driven(circuit) {
        writeln!(text, ".names {} {}\n0 1", net(lit), net(!lit)).unwrap();
        if let Node::And(a, b) = node {
            writeln!(text, ".names {} {} {}\n11 1", net(a), net(b), net(lit)).unwrap();
        }
    }
    for (at, register) in circuit.registers.iter().enumerate() {
        let control = |kinds: [&str; 2], lit: Lit| {
            format!("{} {}", kinds[usize::from(lit.is_negated())], net(lit.var().lit()))
        };
        let control = match register.load {
            Load::OnEdge(clock) => control(["re", "fe"], clock),
            Load::WhileHigh(enable) => control(["ah", "al"], enable),
            Load::Always => ["ah NIL", "re NIL", ""][at % 3].into(),
        };
        let initial = register.initial.map_or(2, u8::from);
        writeln!(text, ".latch {} {} {control} {initial}", net(register.data), net(register.output)).unwrap();
    }
    for (at, &output) in circuit.outputs.iter().enumerate() {
        writeln!(text, ".names {} z{at}\n1 1", net(output)).unwrap();
    }
    text + ".end\n"
}

fn aiger(circuit: &Circuit) -> String {
    let gates = signals(circuit).filter_map(|(lit, node)| match node {
        Node::And(a, b) => Some(format!("{} {} {}\n", lit.0, a.0, b.0)),
        _ => None,
    });
    let (gates, registers): (Vec<String>, _) = (gates.collect(), circuit.registers.len());
    let mut text = format!("aag {} 4 {registers} 2 {}\n2\n4\n6\n8\n", circuit.nodes.len() - 1, gates.len());
    for register in &circuit.registers {
        let initial = register.initial.map_or(register.output.0, u32::from);
        writeln!(text, "{} {} {initial}", register.output.0, register.data.0).unwrap();
    }
    writeln!(text, "{}\n{}", circuit.outputs[0].0, circuit.outputs[1].0).unwrap();
    text + &gates.concat() + "i0 clk\ni1 rst\ni2 a\ni3 b\no0 z0\no1 z1\n"
}

fn bench(circuit: &Circuit) -> String {
    let mut text =
        String::from("INPUT(clk)\nINPUT(rst)\nINPUT(a)\nINPUT(b)\nOUTPUT(z0)\nOUTPUT(z1)\nn0 = gnd\n");
    for (lit, node) in driven(circuit) {
        writeln!(text, "{} = NOT({})", net(!lit), net(lit)).unwrap();
        if let Node::And(a, b) = node {
            writeln!(text, "{} = AND({}, {})", net(lit), net(a), net(b)).unwrap();
        }
    }
    for register in &circuit.registers {
        writeln!(text, "{} = DFF({})", net(register.output), net(register.data)).unwrap();
    }
    text + &format!("z0 = BUF({})\nz1 = BUF({})\n", net(circuit.outputs[0]), net(circuit.outputs[1]))
}
