//! Writes a circuit in each format that eclor reads.

use eclor::Source;

use super::{Circuit, Operator, Signal};

/// The library for the registers of [`Format::Verilog`].
pub const LIBRARY: &str = r#"library (registers) { cell (DFF) {
  ff (IQ, IQN) { next_state : "D"; clocked_on : "CK"; }
  pin (D) { direction : input; } pin (CK) { direction : input; }
  pin (Q) { direction : output; function : "IQ"; }
} }"#;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Blif,
    Bench,
    Verilog,
    TextAiger,
    BinaryAiger,
}

impl Format {
    /// The first three can leave a net undriven.
    pub const ALL: [Format; 5] =
        [Format::Blif, Format::Bench, Format::Verilog, Format::TextAiger, Format::BinaryAiger];

    pub fn states_initial_values(self) -> bool {
        !matches!(self, Format::Bench | Format::Verilog)
    }
}

impl Circuit {
    pub fn source(&self, stem: &str, format: Format) -> Source {
        let (extension, bytes) = match format {
            Format::Blif => ("blif", self.blif().into()),
            Format::Bench => ("bench", self.bench().into()),
            Format::Verilog => ("v", self.verilog().into()),
            Format::TextAiger => ("aag", self.aiger(false)),
            Format::BinaryAiger => ("aig", self.aiger(true)),
        };
        Source::new(format!("{stem}.{extension}"), bytes)
    }

    fn net(&self, signal: usize) -> String {
        self.source_name(signal).map_or_else(|| format!("n{signal}"), String::from)
    }

    fn inputs(&self) -> impl Iterator<Item = (usize, &str)> {
        (0..).zip(&self.signals).filter_map(|(index, signal)| match signal {
            Signal::Input(name) => Some((index, name.as_str())),
            _ => None,
        })
    }

    /// Each gate, and a buffer for each output: its net, its operator, its negation and its operands.
    fn gates<'a>(
        &'a self,
        net: &'a dyn Fn(usize) -> String,
    ) -> impl Iterator<Item = (String, Operator, bool, Vec<String>)> + 'a {
        let gates = (0..).zip(&self.signals).filter_map(move |(index, signal)| match signal {
            Signal::Gate { operator, negated, operands } => Some((
                net(index),
                *operator,
                *negated,
                operands.iter().map(|&operand| net(operand)).collect(),
            )),
            _ => None,
        });
        gates.chain(
            self.outputs
                .iter()
                .map(move |(name, signal)| (name.clone(), Operator::And, false, vec![net(*signal)])),
        )
    }

    fn blif(&self) -> String {
        let mut lines = vec![".model top".to_owned()];
        lines.extend(self.inputs().map(|(_, name)| format!(".inputs {name}")));
        lines.extend(self.outputs.iter().map(|(name, _)| format!(".outputs {name}")));
        for latch in &self.latches {
            lines.push(format!(
                ".latch {} {} {}",
                self.net(latch.next),
                latch.name,
                latch.initial.map_or(3, u8::from)
            ));
        }
        for (net, operator, negated, operands) in self.gates(&|signal| self.net(signal)) {
            lines.push(format!(".names {} {net}", operands.join(" ")));
            let (width, value) = (operands.len(), u8::from(negated == (operator == Operator::Or)));
            match operator {
                Operator::And => lines.push(format!("{} {value}", "1".repeat(width))),
                Operator::Or => lines.push(format!("{} {value}", "0".repeat(width))),
                Operator::Xor => {
                    let odd = (0..1u32 << width).filter(|row| row.count_ones() % 2 == 1);
                    lines.extend(odd.map(|row| format!("{row:0width$b} {value}")));
                }
            }
        }
        lines.join("\n") + "\n.end\n"
    }

    fn bench(&self) -> String {
        let mut lines: Vec<_> = self.inputs().map(|(_, name)| format!("INPUT({name})")).collect();
        lines.extend(self.outputs.iter().map(|(name, _)| format!("OUTPUT({name})")));
        lines.extend(
            self.latches.iter().map(|latch| format!("{} = DFF({})", latch.name, self.net(latch.next))),
        );
        for (net, operator, negated, operands) in self.gates(&|signal| self.net(signal)) {
            let word = primitive(operator, negated, operands.len()).to_uppercase();
            lines.push(format!("{net} = {word}({})", operands.join(", ")));
        }
        lines.join("\n") + "\n"
    }

    fn verilog(&self) -> String {
        let is_input = |signal| matches!(self.signals[signal], Signal::Input(_));
        let net = |signal| if is_input(signal) { self.net(signal) } else { format!("n{signal}") };
        let mut ports = vec!["input clock".to_owned()];
        ports.extend(self.inputs().map(|(_, name)| format!("input {name}")));
        ports.extend(self.outputs.iter().map(|(name, _)| format!("output {name}")));
        let mut lines = vec![format!("module top ({});", ports.join(", "))];
        lines.extend((0..self.signals.len()).filter(|&at| !is_input(at)).map(|at| format!("  wire n{at};")));
        for (index, signal) in self.signals.iter().enumerate() {
            if let Signal::State(latch) = *signal {
                let (name, next) = (&self.latches[latch].name, net(self.latches[latch].next));
                lines.push(format!("  DFF {name} (.CK(clock), .D({next}), .Q(n{index}));"));
            }
        }
        for (net, operator, negated, operands) in self.gates(&net) {
            lines.push(format!(
                "  {} ({net}, {});",
                primitive(operator, negated, operands.len()),
                operands.join(", ")
            ));
        }
        lines.join("\n") + "\nendmodule\n"
    }

    fn aiger(&self, binary: bool) -> Vec<u8> {
        let (inputs, latches) = (self.inputs().count(), self.latches.len());
        let (mut gates, mut lits, mut seen_inputs) = (Vec::new(), Vec::<usize>::new(), 0);
        let mut and = |a: usize, b: usize| {
            gates.push([2 * (1 + inputs + latches + gates.len()), a.max(b), a.min(b)]);
            2 * (inputs + latches + gates.len())
        };
        for signal in &self.signals {
            seen_inputs += usize::from(matches!(signal, Signal::Input(_)));
            lits.push(match signal {
                Signal::Input(_) => 2 * seen_inputs,
                Signal::State(latch) => 2 * (1 + inputs + latch),
                Signal::Undriven => panic!("AIGER has no undriven nets"),
                Signal::Gate { operator, negated, operands } => {
                    let join = |a, b| match operator {
                        Operator::And => and(a, b),
                        Operator::Or => and(a ^ 1, b ^ 1) ^ 1,
                        Operator::Xor => {
                            let (both, neither) = (and(a, b), and(a ^ 1, b ^ 1));
                            and(both ^ 1, neither ^ 1)
                        }
                    };
                    operands.iter().map(|&operand| lits[operand]).reduce(join).unwrap()
                        ^ usize::from(*negated)
                }
            });
        }

        let (word, last) = (if binary { "aig" } else { "aag" }, inputs + latches + gates.len());
        let mut text = format!("{word} {last} {inputs} {latches} {} {}\n", self.outputs.len(), gates.len());
        text.extend((1..=inputs).filter(|_| !binary).map(|input| format!("{}\n", 2 * input)));
        for (state, latch) in (1 + inputs..).map(|var| 2 * var).zip(&self.latches) {
            text.extend((!binary).then(|| format!("{state} ")));
            text += &format!("{} {}\n", lits[latch.next], latch.initial.map_or(state, usize::from));
        }
        text.extend(self.outputs.iter().map(|output| format!("{}\n", lits[output.1])));
        let mut bytes = text.into_bytes();
        for [gate, high, low] in gates {
            match binary {
                true => bytes.extend([gate - high, high - low].into_iter().flat_map(varint)),
                false => bytes.extend(format!("{gate} {high} {low}\n").bytes()),
            }
        }
        let mut symbols: String =
            self.inputs().enumerate().map(|(at, (_, name))| format!("i{at} {name}\n")).collect();
        symbols.extend(self.latches.iter().enumerate().map(|(at, latch)| format!("l{at} {}\n", latch.name)));
        symbols.extend(self.outputs.iter().enumerate().map(|(at, (name, _))| format!("o{at} {name}\n")));
        [bytes, symbols.into()].concat()
    }
}

fn primitive(operator: Operator, negated: bool, operands: usize) -> &'static str {
    let words = match operator {
        _ if operands == 1 => ["buf", "not"],
        Operator::And => ["and", "nand"],
        Operator::Or => ["or", "nor"],
        Operator::Xor => ["xor", "xnor"],
    };
    words[usize::from(negated)]
}

fn varint(number: usize) -> impl Iterator<Item = u8> {
    let rests = std::iter::successors(Some(number), |rest| Some(rest >> 7).filter(|&rest| rest > 0));
    rests.map(|rest| if rest > 0x7f { rest as u8 | 0x80 } else { rest as u8 })
}
