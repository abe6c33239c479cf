//! Seeded pairs of circuits, each with a claim: one rebuilt as synthesis would, a faulty one, or a stranger.

use eclor_check::logic::Lit;
use fastrand::Rng;

use super::circuit::{A, B, CLK, Circuit, Load, Node, RST, Register, UNDRIVEN, X};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Verilog,
    Blif,
    Aiger,
    Bench,
}

/// What the leaf `B` is. A box has the last output for its input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fourth {
    Data,
    Clock,
    BoxOutput,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kinship {
    /// By changes that keep the meaning, at least where the reset decides the registers that they touch.
    Rebuilt,
    Mutated,
    Unrelated,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub circuits: [Circuit; 2],
    pub kinship: Kinship,
    pub format: Format,
    pub fourth: Fourth,
    /// The active value of `RST`, if it is a reset.
    pub reset: Option<bool>,
    pub cycles: usize,
    pub ignore_unknown: bool,
}

impl Case {
    pub fn new(seed: u64) -> Case {
        let mut rng = Rng::with_seed(seed);
        let rng = &mut rng;
        let format =
            [Format::Blif, Format::Aiger, Format::Bench].get(rng.usize(..9)).map_or(Format::Verilog, |f| *f);
        let mut case = Case {
            circuits: Default::default(),
            kinship: pick(
                rng,
                &[[Kinship::Rebuilt; 4].as_slice(), &[Kinship::Mutated; 3], &[Kinship::Unrelated]].concat(),
            ),
            format,
            fourth: match format {
                Format::Verilog => pick(rng, &[Fourth::Data, Fourth::Data, Fourth::Clock, Fourth::BoxOutput]),
                Format::Blif => pick(rng, &[Fourth::Data, Fourth::Clock]),
                _ => Fourth::Data,
            },
            reset: (rng.u8(..4) > 0).then(|| rng.bool()),
            cycles: rng.usize(1..=2),
            ignore_unknown: rng.u8(..3) == 0,
        };
        let golden = case.circuit(rng);
        let mut revised = golden.clone();
        if case.kinship == Kinship::Unrelated {
            revised = case.circuit(rng);
        } else {
            (0..rng.usize(1..=3)).for_each(|_| case.rebuild(rng, &mut revised));
        }
        if case.kinship == Kinship::Mutated {
            case.mutate(rng, &mut revised);
        }
        case.circuits = [golden, revised];
        case
    }

    pub fn has_clock_pins(&self) -> bool {
        matches!(self.format, Format::Verilog | Format::Blif)
    }

    /// A clock, clear or preset reads only earlier registers, and so does the data of a latch.
    fn circuit(&self, rng: &mut Rng) -> Circuit {
        let (mut circuit, is_verilog) = (Circuit::default(), self.format == Format::Verilog);
        let mut signals = if self.fourth == Fourth::Clock { vec![A] } else { vec![A, B] };
        let reset = RST ^ (self.reset == Some(false));
        let mut gates = Vec::new();
        for _ in 0..rng.usize(1..=3) {
            let root = if self.fourth == Fourth::Clock && rng.bool() { B } else { CLK };
            let clock = match rng.u8(..12) {
                0 | 1 => !root,
                2 => any(rng, &signals),
                3 => circuit.and(root, any(rng, &signals)),
                4 if self.has_clock_pins() && gates.is_empty() => {
                    gates.push(circuit.registers.len());
                    clock_gate(&mut circuit, root, Lit::TRUE)
                }
                _ => root,
            };
            let load = match rng.u8(..12) {
                _ if !self.has_clock_pins() => Load::Always,
                0..=2 => Load::WhileHigh(clock ^ rng.bool()),
                3 => Load::Always,
                _ => Load::OnEdge(clock),
            };
            let mut level = |odds: u8| match rng.u8(..odds) {
                _ if !is_verilog || load == Load::Always => Lit::FALSE,
                0 | 1 => reset,
                2 => circuit.and(any(rng, &signals), any(rng, &signals)),
                _ => Lit::FALSE,
            };
            let (clear, preset) = (level(9), level(14));
            let initial = (self.format != Format::Bench && rng.u8(..3) == 0).then(|| rng.bool());
            let data = gate(rng, &mut circuit, &signals);
            signals.push(circuit.register(Register { output: data, load, data, clear, preset, initial }));
        }
        signals.extend_from_within(signals.len() - 1..);
        for (leaf, odds) in [(X, 3), (UNDRIVEN, 10)] {
            if is_verilog && rng.u8(..odds) == 0 {
                signals.push(circuit.mux(any(rng, &signals), leaf, any(rng, &signals)));
            }
        }
        for at in 0..circuit.registers.len() {
            let Register { load, output, .. } = circuit.registers[at];
            if matches!(load, Load::WhileHigh(_)) && !gates.contains(&at) {
                continue;
            }
            let mut data = gate(rng, &mut circuit, &signals);
            if rng.u8(..3) == 0 && !gates.contains(&at) {
                data = circuit.mux(any(rng, &signals), data, output);
            }
            if rng.u8(..3) > 0 {
                data = circuit.and(!reset, data) ^ rng.bool();
            }
            circuit.registers[at].data = data;
        }
        let last = circuit.registers[circuit.registers.len() - 1].output;
        circuit.outputs = vec![last, gate(rng, &mut circuit, &signals)];
        circuit
    }

    fn rebuild(&self, rng: &mut Rng, circuit: &mut Circuit) {
        let (at, other) = (rng.usize(..circuit.registers.len()), rng.usize(..circuit.registers.len()));
        let (old, partner) = (circuit.registers[at], circuit.registers[other]);
        let is_plain = |register: Register| {
            [register.clear, register.preset] == [Lit::FALSE; 2]
                && !matches!(register.load, Load::WhileHigh(_))
        };
        let is_pair = at != other && old.load == partner.load && is_plain(old) && is_plain(partner);
        let has_room = circuit.registers.len() < 5;
        match rng.u8(..7) {
            // Re-encoding: the register keeps its difference from another.
            0..=2 if is_pair => {
                let data = circuit.xor(old.data, partner.data);
                let initial = old.initial.zip(partner.initial).map(|(a, b)| a ^ b);
                let kept = replace(circuit, at, Register { data, initial, ..old });
                let value = circuit.xor(kept, partner.output);
                circuit.nodes[old.output.var().index()] = Node::And(value, Lit::TRUE);
            }
            // Gating: the clock stops unless the value changes.
            0 | 1 | 3 if has_room && is_plain(old) && old.load == Load::OnEdge(CLK) => {
                let changes = circuit.xor(old.data, old.output);
                circuit.registers[at].load = Load::OnEdge(clock_gate(circuit, CLK, changes));
            }
            // Retiming, backwards: a register for each operand of the data.
            0 | 4 if has_room && is_plain(old) && old.initial.is_none() => {
                if let Node::And(a, b) = circuit.nodes[old.data.var().index()] {
                    let first = replace(circuit, at, Register { data: a, ..old });
                    let second = circuit.register(Register { data: b, ..old });
                    let value = circuit.and(first, second) ^ old.data.is_negated();
                    circuit.nodes[old.output.var().index()] = Node::And(value, Lit::TRUE);
                }
            }
            // Duplication: the readers see the AND of two copies.
            5 if has_room => {
                let copies = [replace(circuit, at, old), circuit.register(old)];
                circuit.nodes[old.output.var().index()] = Node::And(copies[0], copies[1]);
            }
            // Inversion.
            _ if old.clear == Lit::FALSE || old.preset == Lit::FALSE => {
                let (clear, preset, initial) = (old.preset, old.clear, old.initial.map(|value| !value));
                let kept = replace(circuit, at, Register { data: !old.data, clear, preset, initial, ..old });
                circuit.nodes[old.output.var().index()] = Node::And(!kept, Lit::TRUE);
            }
            _ => {}
        }
        for node in &mut circuit.nodes {
            if let Node::And(_, operand @ X) = node {
                *operand = pick(rng, &[Lit::FALSE, Lit::TRUE, A, X]);
            }
        }
    }

    fn mutate(&self, rng: &mut Rng, circuit: &mut Circuit) {
        let (var, at) = (rng.usize(7..circuit.nodes.len()), rng.usize(..circuit.registers.len()));
        let register = &mut circuit.registers[at];
        match (rng.u8(..8), circuit.nodes[var], register.load) {
            (0..=2, Node::And(a, b), _) => circuit.nodes[var] = Node::And(a, !b),
            (3, Node::And(a, _), _) => circuit.nodes[var] = Node::And(a, pick(rng, &[Lit::TRUE, A])),
            (4, _, Load::OnEdge(clock)) => register.load = Load::OnEdge(!clock),
            (5, ..) => (register.clear, register.preset) = (register.preset, register.clear),
            (6, ..) if self.format != Format::Bench => {
                register.initial = pick(rng, &[None, Some(false), Some(true)])
            }
            _ => register.data = !register.data,
        }
    }
}

/// Puts another register in the place of one, and returns its output. The old output is the caller's to drive.
fn replace(circuit: &mut Circuit, at: usize, new: Register) -> Lit {
    let output = circuit.add(Node::Register(at));
    circuit.registers[at] = Register { output, ..new };
    output
}

/// The clock, ANDed with a latch that is open while it is low.
fn clock_gate(circuit: &mut Circuit, clock: Lit, enable: Lit) -> Lit {
    let (load, clear, preset) = (Load::WhileHigh(!clock), Lit::FALSE, Lit::FALSE);
    let latch =
        circuit.register(Register { output: enable, load, data: enable, clear, preset, initial: None });
    circuit.and(clock, latch)
}

fn gate(rng: &mut Rng, circuit: &mut Circuit, signals: &[Lit]) -> Lit {
    let [a, b, c] = [(); 3].map(|()| any(rng, signals));
    match rng.u8(..5) {
        0 => a,
        1 => circuit.xor(a, b),
        2 => circuit.mux(a, b, c),
        _ => circuit.and(a, b) ^ rng.bool(),
    }
}

fn any(rng: &mut Rng, signals: &[Lit]) -> Lit {
    pick(rng, signals) ^ rng.bool()
}

pub fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}
