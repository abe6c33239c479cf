//! Simulates frames as the checker builds them, on 512 states at once.

use eclor_check::format::{Invariant, View};
use eclor_check::kernel::frames::{Frame, Wiring};
use eclor_check::kernel::graph::Graph;
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};

use super::candidates::Sample;
use super::claim::Claim;
use crate::aig::bits::Bits;
use crate::aig::simulate::{Gate, Value, evaluate_all, value_of};

/// A graph with a value for each of its variables.
pub struct Evaluator<V> {
    gates: Vec<Gate>,
    values: Vec<V>,
}

impl<V: Value> Evaluator<V> {
    pub fn new(graph: &Graph, zero: V) -> Self {
        let gates = (0..)
            .zip(&graph.nodes)
            .filter_map(|(var, node)| Some(Gate { var: Var(var), operands: (*node)? }));
        Evaluator { gates: gates.collect(), values: vec![zero; graph.nodes.len()] }
    }

    /// Gives a leaf its value. The constant keeps its own.
    pub fn set(&mut self, leaf: Lit, value: V) {
        if leaf.var() != Var::CONSTANT {
            self.values[leaf.var().index()] = value;
        }
    }

    pub fn run(&mut self) {
        evaluate_all(&mut self.values, &self.gates);
    }

    #[inline]
    pub fn get(&self, lit: Lit) -> V {
        value_of(&self.values, lit)
    }

    pub fn size(&self) -> u64 {
        self.values.len() as u64
    }
}

/// For each input of the miter, its value and where it is known.
pub type Inputs = Vec<[Bits; 2]>;

/// One frame over leaves of its own.
pub struct Stepper {
    leaves: Vec<[Lit; 2]>,
    frame: Frame,
    evaluator: Evaluator<Bits>,
}

/// The next signal of each bit of state, with its input.
pub fn state_bits(machine: &Machine) -> impl Iterator<Item = (usize, usize, Lit)> {
    machine.roles.iter().enumerate().filter_map(|(input, role)| match *role {
        Role::State { register, next } => Some((input, register, next)),
        _ => None,
    })
}

impl Stepper {
    /// Both circuits as they are, with the choices for `x`, and with what three-valued simulation knows.
    pub fn plain(claim: Claim, unknowns: &[(Var, Lit)]) -> Option<Stepper> {
        let machine = Machine { ignore_unknown: true, ..claim.machine.clone() };
        let invariant = Invariant { unknowns: unknowns.to_vec(), ..Invariant::default() };
        let signals = state_bits(&machine)
            .map(|(.., next)| next)
            .chain(machine.registers.iter().map(|register| register.value))
            .chain(claim.miter.points().concat());
        let roots: Vec<Lit> = signals.flat_map(|lit| [View::Value.of(lit), View::Known.of(lit)]).collect();
        Stepper::new(Claim { machine: &machine, ..claim }, &invariant, roots, true)
    }

    /// The registers and the relations under an invariant, in a state that is known throughout.
    pub fn related(claim: Claim, invariant: &Invariant) -> Option<Stepper> {
        let values = claim.machine.registers.iter().map(|register| View::Value.of(register.value));
        let roots = values.chain(invariant.relations.iter().map(|(var, _)| View::Own.of(var.lit())));
        Stepper::new(claim, invariant, roots.collect(), false)
    }

    fn new(claim: Claim, invariant: &Invariant, roots: Vec<Lit>, has_unknowns: bool) -> Option<Stepper> {
        let mut graph = Graph::default();
        let leaves = claim.machine.roles.iter().map(|role| match role {
            Role::Unknown | Role::Free => [graph.leaf(), Lit::FALSE],
            Role::Shared | Role::State { .. } if has_unknowns => [graph.leaf(), graph.leaf()],
            _ => [graph.leaf(), Lit::TRUE],
        });
        let leaves: Vec<_> = leaves.collect();
        let wiring = Wiring::new(claim.miter, claim.machine, invariant, false).ok()?;
        let frame = wiring.frame(&mut graph, &wiring.order(roots.into_iter()).ok()?, &leaves).ok()?;
        Some(Stepper { leaves, frame, evaluator: Evaluator::new(&graph, Bits::ZERO) })
    }

    /// Returns its work, in ticks.
    pub fn run(&mut self, inputs: &Inputs) -> u64 {
        for (leaves, values) in self.leaves.iter().zip(inputs) {
            (0..2).for_each(|rail| self.evaluator.set(leaves[rail], values[rail]));
        }
        self.evaluator.run();
        self.evaluator.size() / 4
    }

    pub fn get(&self, view: View, lit: Lit) -> Bits {
        self.evaluator.get(self.frame.get(view.of(lit)))
    }

    fn both(&self, lit: Lit) -> [Bits; 2] {
        [View::Value, View::Known].map(|view| self.get(view, lit))
    }

    /// Gives the state in `inputs` its next values.
    pub fn carry(&self, machine: &Machine, inputs: &mut Inputs) {
        state_bits(machine).for_each(|(input, _, next)| inputs[input] = self.both(next));
    }

    /// The registers, a sample for each word.
    pub fn samples(&self, machine: &Machine) -> Vec<Sample> {
        let registers: Vec<[Bits; 2]> =
            machine.registers.iter().map(|register| self.both(register.value)).collect();
        let word =
            |word: usize, rail: usize| registers.iter().map(|register| register[rail].0[word]).collect();
        (0..Bits::LEN / 64).map(|index| Sample::new(word(index, 0), word(index, 1))).collect()
    }
}
