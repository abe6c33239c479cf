//! The two designs as the matcher sees them: a graph of what reads what, and a simulator.
//!
//! Its vertices run: the golden registers, the revised registers, the *sources* that both sides
//! share (inputs, outputs of boxes), and the *sinks* that they share (outputs, inputs of boxes).

use std::cell::Cell;
use std::ops::Range;

use eclor_check::logic::{Lit, Var};
use eclor_check::read::{Design, InputKind, Node, Pair, PointKind, Register};

use super::program::{Program, Values};
use crate::aig::bits::Bits;
use crate::aig::graph::gates_of_design;
use crate::aig::simulate::evaluate;
use crate::aig::ternary::Ternary;
use crate::tuning::Tuning;

/// A register's next state, clock, clear and preset.
pub(super) type Pins<T> = [T; 4];

/// The pins of a register that holds the negation of this one's state.
pub(super) fn inverse([next, clock, clear, preset]: Pins<Bits>) -> Pins<Bits> {
    [!next, clock, preset, clear]
}

pub(super) struct Circuits<'a> {
    pub pair: &'a Pair,
    /// For each side, the vertex of each register and source, and the signal that carries it.
    pub leaves: [Vec<(usize, Lit)>; 2],
    pub sinks: Vec<[Lit; 2]>,
    /// For each register, the vertices on which its pins depend, and those that depend on it.
    pub reads: Vec<Vec<u32>>,
    pub feeds: Vec<Vec<u32>>,
    programs: Vec<Program>,
    first_sink: usize,
    /// Clocks say nothing unless both files state them.
    clocked: bool,
    effort: Cell<u64>,
}

impl<'a> Circuits<'a> {
    pub fn new(pair: &'a Pair) -> Circuits<'a> {
        let registers = pair.designs.iter().flat_map(|design| &design.registers);
        let count = registers.clone().count();
        let is_shared = |kind| matches!(kind, InputKind::Port | InputKind::BoxOutput);
        let sources: Vec<_> = pair.inputs.iter().filter(|input| is_shared(input.kind)).collect();
        let mut circuits = Circuits {
            pair,
            leaves: Default::default(),
            sinks: sinks(pair),
            reads: vec![Vec::new(); count],
            feeds: vec![Vec::new(); count],
            programs: Vec::new(),
            first_sink: count + sources.len(),
            clocked: registers.clone().all(|register| register.clock.is_some()),
            effort: Cell::new(0),
        };
        for side in 0..2 {
            let states = circuits.registers_of(side).map(|at| (at, circuits.register(at).state.lit()));
            let shared = (count..).zip(&sources).filter_map(|(at, input)| Some((at, input.signals[side]?)));
            circuits.leaves[side] = states.chain(shared).collect();
            circuits.add_edges(side);
            let leaves: Vec<_> = circuits.leaves[side].iter().map(|leaf| leaf.1.var()).collect();
            let pins = circuits.registers_of(side).flat_map(|register| circuits.pins(register));
            let observed: Vec<_> = pins.chain(circuits.sinks.iter().map(|sink| sink[side])).collect();
            circuits.programs.push(Program::new(circuits.design(side), &pair.tied[side], &leaves, &observed));
        }
        circuits
    }

    pub fn design(&self, side: usize) -> &'a Design {
        &self.pair.designs[side]
    }

    pub fn registers(&self) -> usize {
        self.reads.len()
    }

    pub fn registers_of(&self, side: usize) -> Range<usize> {
        let split = self.design(0).registers.len();
        if side == 0 { 0..split } else { split..self.registers() }
    }

    pub fn side(&self, register: usize) -> usize {
        usize::from(register >= self.design(0).registers.len())
    }

    pub fn register(&self, register: usize) -> &'a Register {
        let side = self.side(register);
        &self.design(side).registers[register - self.registers_of(side).start]
    }

    pub fn sink_vertices(&self) -> Range<usize> {
        self.first_sink..self.first_sink + self.sinks.len()
    }

    pub fn pins(&self, register: usize) -> Pins<Lit> {
        let Register { next, clock, clear, preset, .. } = *self.register(register);
        [next, clock.filter(|_| self.clocked).unwrap_or(Lit::FALSE), clear, preset]
    }

    /// A register's pins, given the values of its side.
    pub fn observe(&self, register: usize, values: &Values) -> Pins<Bits> {
        self.pins(register).map(|pin| values.of(pin))
    }

    /// The work done so far. Searches are limited by it, not by the clock, so that they repeat.
    pub fn effort(&self) -> u64 {
        self.effort.get()
    }

    pub fn spend(&self, effort: usize) {
        self.effort.set(self.effort.get() + effort as u64);
    }

    /// The values of one side's pins and sinks, given those of the vertices. A free value is 0.
    pub fn simulate(&self, side: usize, stimulus: impl Fn(usize) -> Bits) -> Values<'_> {
        self.spend(4 * self.design(side).nodes.len() + 16 * self.leaves[side].len());
        self.programs[side].run(self.leaves[side].iter().map(|&(vertex, signal)| (signal, stimulus(vertex))))
    }

    /// Random values for a vertex or a class. A quarter of the patterns set nearly every register,
    /// and a quarter clear them, since a long carry chain shows in no others.
    pub fn stimulus(&self, seed: u64, key: usize, is_register: bool) -> Bits {
        let mut bits = Bits::random(seed, key as u64, 1);
        let rare = Bits::random(!seed, key as u64, 3);
        for lane in 0..if is_register { 4 } else { 2 } {
            bits.0[lane] = if lane % 2 == 0 { rare.0[lane] } else { !rare.0[lane] };
        }
        bits
    }

    fn add_edges(&mut self, side: usize) {
        let nodes = &self.design(side).nodes;
        let constants = self.constants(side);
        let mut vertices = vec![None; nodes.len()];
        self.leaves[side].iter().for_each(|&(vertex, signal)| vertices[signal.var().index()] = Some(vertex));

        let readers = self.registers_of(side).chain(self.sink_vertices());
        let most = Tuning::MATCH_EDGES / readers.clone().count().max(1);
        let mut visitor = vec![usize::MAX; nodes.len()];
        for reader in readers {
            let mut waiting = match reader.checked_sub(self.first_sink) {
                Some(sink) => vec![self.sinks[sink][side]],
                None => self.pins(reader).to_vec(),
            };
            let mut read = Vec::new();
            while let Some(var) = waiting.pop().map(|lit| lit.var().index()).filter(|_| read.len() <= most) {
                if constants[var] != Ternary::UNKNOWN
                    || std::mem::replace(&mut visitor[var], reader) == reader
                {
                    continue;
                }
                match nodes[var] {
                    Node::And(a, b) => waiting.extend([a, b]),
                    _ => read.extend(vertices[var].map(|vertex| vertex as u32)),
                }
            }
            for &source in &read {
                self.feeds.get_mut(source as usize).into_iter().for_each(|fed| fed.push(reader as u32));
            }
            if reader < self.registers() {
                self.reads[reader] = read;
            }
        }
    }

    /// The variables that the ties make constant, such as the scan path of a tied scan enable.
    fn constants(&self, side: usize) -> Vec<Ternary> {
        let mut values = vec![Ternary::UNKNOWN; self.design(side).nodes.len()];
        for &(var, value) in self.pair.tied[side].iter().chain(&[(Var::CONSTANT, false)]) {
            values[var.index()] = Ternary::new(value, !0);
        }
        evaluate(&mut values, gates_of_design(self.design(side)));
        values
    }
}

/// The compare points that are not of registers, as signals of the two designs.
fn sinks(pair: &Pair) -> Vec<[Lit; 2]> {
    let in_design = |lit: Lit| match lit.var() {
        Var::CONSTANT => Some(lit),
        var => pair.design_signal(var).map(|signal| signal ^ lit.is_negated()),
    };
    let is_sink = |kind| matches!(kind, PointKind::Output | PointKind::Driven | PointKind::BoxInput);
    let points = pair.points.iter().zip(pair.miter.points()).filter(|(point, _)| is_sink(point.kind));
    points.filter_map(|(_, &[golden, revised])| Some([in_design(golden)?, in_design(revised)?])).collect()
}
