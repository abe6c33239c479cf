//! A circuit of a few registers, and one step of it: flip-flops load on an edge between two steps, and
//! latches, clear and preset act on levels.

use eclor_check::logic::{Lit, Var};

/// The leaves are the first variables, after the constant. `B` may be a clock, or the output of a box.
pub const CLK: Lit = Lit(2);
pub const RST: Lit = Lit(4);
pub const A: Lit = Lit(6);
pub const B: Lit = Lit(8);
pub const X: Lit = Lit(10);
pub const UNDRIVEN: Lit = Lit(12);

/// A step is tried on all values of the six leaves at once. Leaf i has bit i - 1 of the lane's number.
pub const LANES: usize = 64;

/// The bit of a lane's number that gives a leaf its value.
pub const fn bit(leaf: Lit) -> usize {
    1 << (leaf.0 / 2 - 1)
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    Leaf,
    And(Lit, Lit),
    Register(usize),
}

/// A negated signal gives the falling edge, or the low level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Load {
    OnEdge(Lit),
    WhileHigh(Lit),
    Always,
}

#[derive(Clone, Copy, Debug)]
pub struct Register {
    pub output: Lit,
    pub load: Load,
    pub data: Lit,
    /// It wins over the preset.
    pub clear: Lit,
    pub preset: Lit,
    pub initial: Option<bool>,
}

#[derive(Clone, Debug)]
pub struct Circuit {
    /// In any order.
    pub nodes: Vec<Node>,
    pub registers: Vec<Register>,
    pub outputs: Vec<Lit>,
}

/// In each lane 1, 0 or unknown.
#[derive(Clone, Copy, Default, PartialEq)]
struct Lanes {
    ones: u64,
    zeros: u64,
}

impl Lanes {
    fn all(value: Option<bool>) -> Lanes {
        let [ones, zeros] = [true, false].map(|bit| if value == Some(bit) { u64::MAX } else { 0 });
        Lanes { ones, zeros }
    }

    fn not(self) -> Lanes {
        Lanes { ones: self.zeros, zeros: self.ones }
    }

    fn and(self, other: Lanes) -> Lanes {
        Lanes { ones: self.ones & other.ones, zeros: self.zeros | other.zeros }
    }

    fn or(self, other: Lanes) -> Lanes {
        self.not().and(other.not()).not()
    }

    fn select(self, then: Lanes, otherwise: Lanes) -> Lanes {
        self.and(then).or(self.not().and(otherwise))
    }
}

/// Up to 32 values, each 1, 0 or unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Values {
    pub ones: u32,
    pub zeros: u32,
}

impl Values {
    pub fn get(self, index: usize) -> Option<bool> {
        ((self.ones | self.zeros) >> index & 1 == 1).then_some(self.ones >> index & 1 == 1)
    }

    fn set(&mut self, index: usize, value: Option<bool>) {
        self.ones = self.ones & !(1 << index) | u32::from(value == Some(true)) << index;
        self.zeros = self.zeros & !(1 << index) | u32::from(value == Some(false)) << index;
    }

    fn of_lane(signals: &[Lanes], lane: usize) -> Values {
        let mut values = Values::default();
        for (index, signal) in signals.iter().enumerate() {
            values.ones |= ((signal.ones >> lane & 1) as u32) << index;
            values.zeros |= ((signal.zeros >> lane & 1) as u32) << index;
        }
        values
    }

    /// The places at which both are known, and are not the same.
    pub fn conflicts(self, other: Values) -> u32 {
        self.ones & other.zeros | self.zeros & other.ones
    }
}

/// For each register, what its output, its clock and its data were at the step before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(Values);

impl State {
    /// The register has this value, and no edge is under way.
    pub fn holding(mut self, register: usize, value: Option<bool>) -> State {
        for (place, value) in [value, Some(true), Some(false)].into_iter().enumerate() {
            self.0.set(3 * register + place, value);
        }
        self
    }
}

/// What one step does in one lane.
#[derive(Clone, Copy)]
pub struct Move {
    pub outputs: Values,
    /// The registers, but for clear, preset and open latches.
    pub held: Values,
    pub next: State,
}

impl Default for Circuit {
    fn default() -> Circuit {
        Circuit { nodes: vec![Node::Leaf; 7], registers: Vec::new(), outputs: Vec::new() }
    }
}

impl Circuit {
    pub fn add(&mut self, node: Node) -> Lit {
        self.nodes.push(node);
        Var(self.nodes.len() as u32 - 1).lit()
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        self.add(Node::And(a, b))
    }

    pub fn mux(&mut self, select: Lit, then: Lit, otherwise: Lit) -> Lit {
        let (then, otherwise) = (self.and(select, then), self.and(!select, otherwise));
        !self.and(!then, !otherwise)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.mux(a, !b, b)
    }

    /// Adds a register that is like this one but for its output.
    pub fn register(&mut self, like: Register) -> Lit {
        let output = self.add(Node::Register(self.registers.len()));
        self.registers.push(Register { output, ..like });
        output
    }

    /// `given` has the value of each register that states none.
    pub fn power_up(&self, given: impl Fn(usize) -> Option<bool>) -> State {
        let registers = self.registers.iter().enumerate();
        registers
            .fold(State::default(), |state, (at, register)| state.holding(at, register.initial.or(given(at))))
    }

    /// A move for each lane. The leaves whose bits are in `unknown` are unknown in all of them. Every
    /// signal starts unknown, and the circuit is evaluated until it has settled.
    pub fn step(&self, state: State, unknown: usize) -> Vec<Move> {
        let mut values = vec![Lanes::default(); self.nodes.len()];
        values[0] = Lanes::all(Some(false));
        for leaf in (0..6).filter(|leaf| unknown >> leaf & 1 == 0) {
            let ones = (0..LANES).map(|lane| (lane as u64 >> leaf & 1) << lane).sum();
            values[leaf + 1] = Lanes { ones, zeros: !ones };
        }
        let read = |values: &[Lanes], lit: Lit| {
            if lit.is_negated() { values[lit.var().index()].not() } else { values[lit.var().index()] }
        };
        let mut held = vec![Lanes::default(); self.registers.len()];
        loop {
            let before = values.clone();
            for (var, node) in self.nodes.iter().enumerate() {
                values[var] = match *node {
                    Node::Leaf => continue,
                    Node::And(a, b) => read(&values, a).and(read(&values, b)),
                    Node::Register(at) => {
                        let Register { load, data, clear, preset, .. } = self.registers[at];
                        let [was, clock_was, data_was] =
                            [0, 1, 2].map(|k| Lanes::all(state.0.get(3 * at + k)));
                        held[at] = match load {
                            Load::OnEdge(clock) => {
                                read(&values, clock).select(clock_was.select(was, data_was), was)
                            }
                            _ => was,
                        };
                        let open = if let Load::WhileHigh(enable) = load { enable } else { Lit::FALSE };
                        let value = read(&values, open).select(read(&values, data), held[at]);
                        value.or(read(&values, preset)).and(read(&values, !clear))
                    }
                };
            }
            if values == before {
                break;
            }
        }
        let outputs: Vec<Lanes> = self.outputs.iter().map(|&output| read(&values, output)).collect();
        let next = self.registers.iter().flat_map(|register| {
            let [output, data, one] =
                [register.output, register.data, Lit::TRUE].map(|lit| read(&values, lit));
            match register.load {
                // Data matters only under a low clock. To forget it otherwise keeps the states few.
                Load::OnEdge(clock) => {
                    let clock = read(&values, clock);
                    [output, clock, Lanes { ones: data.ones & !clock.ones, zeros: data.zeros | clock.ones }]
                }
                Load::WhileHigh(_) => [output, one, one.not()],
                Load::Always => [data, one, one.not()],
            }
        });
        let next: Vec<Lanes> = next.collect();
        let of_lane = |lane| {
            let [outputs, held, next] =
                [&outputs, &held, &next].map(|signals| Values::of_lane(signals, lane));
            Move { outputs, held, next: State(next) }
        };
        (0..LANES).map(of_lane).collect()
    }
}
