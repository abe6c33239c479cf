//! The transition system that the checker's frames give under an invariant.
//!
//! A state is a whole frame, its inputs too, since a choice may tie the two together at the start. The
//! relations are taken to be proved: putting them in changes no state that can be reached.

use eclor_check::format::{Invariant, Purpose, Runs, View};
use eclor_check::kernel::graph::Graph;
use eclor_check::kernel::obligations::{Obligations, Subject};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::Side;

use super::super::claim::Claim;
use super::super::stepper::state_bits;
use crate::aig::graph::gates_of;
use crate::tuning::Tuning;

/// One bit of a state: the value of an input of the miter, or whether that is known.
#[derive(Clone, Copy)]
pub struct Bit {
    /// As an invariant names it.
    pub view: Lit,
    /// The input of which it is the value.
    input: Option<usize>,
    /// Its leaf in the graph, and its signals at the next step and at the start.
    pub now: Lit,
    pub next: Lit,
    pub start: Lit,
}

/// A conjunction, in rising order. Variable i is bit i of the system.
pub type Cube = Vec<Lit>;

pub struct System {
    pub graph: Graph,
    pub bits: Vec<Bit>,
    /// For each variable of the graph, the bit whose leaf it is.
    pub bit_of: Vec<Option<u32>>,
    /// The bits that count as free inputs for now: a localisation abstraction.
    pub is_hidden: Vec<bool>,
    /// For each variable, about how many bits decide it. A hidden one counts as several.
    pub weights: Vec<u32>,
    /// For each point, the signal that it is known and differs.
    pub bad: Vec<Lit>,
    /// The leaves of the power-up and of each step to the start, in the order of the spec.
    pub reset_leaves: Vec<Lit>,
    /// Whether each bit starts at a constant, or else at any value whatever the others do.
    pub starts_in_cube: bool,
}

impl System {
    /// Has the checker build its obligations for one more relation to each bit, and reads their goals.
    pub fn new(claim: Claim, base: &Invariant) -> Option<System> {
        let Claim { miter, machine, .. } = claim;
        let mut probed = Invariant { split: Vec::new(), ..base.clone() };
        let mut is_chosen = vec![false; miter.first_gate()];
        base.unknowns.iter().for_each(|(var, _)| is_chosen[var.index()] = true);
        let mut bits = Vec::new();
        for input in 0..miter.inputs() {
            let var = miter.input(Side::Golden, input);
            let value = (!is_chosen[var.index()]).then_some((View::Own, Some(input)));
            for (view, input) in
                value.into_iter().chain(machine.ignore_unknown.then_some((View::Known, None)))
            {
                let (view, [now, next, start]) = (view.of(var.lit()), [Lit::FALSE; 3]);
                bits.push(Bit { view, input, now, next, start });
                probed.relations.push((Var((miter.variables() + probed.gates.len()) as u32), Lit::FALSE));
                probed.gates.push([view, view]);
            }
        }
        let mut obligations = Obligations::default();
        obligations.start(miter, machine, &probed).ok()?;
        let leaves = (0..).zip(&obligations.graph.nodes).skip(1).filter(|(_, node)| node.is_none());
        let reset_leaves = leaves.map(|(var, _)| Var(var).lit()).collect();
        obligations.induct(miter, machine, &probed).ok()?;

        let Obligations { mut graph, goals, hypotheses } = obligations;
        let (first, mut bad) = (base.relations.len(), vec![Lit::FALSE; miter.points().len()]);
        for goal in goals {
            let [a, b] = goal.signals;
            match goal.subject {
                Subject::Start(relation) if relation >= first => bits[relation - first].start = a,
                Subject::Step(relation) if relation >= first => bits[relation - first].next = a,
                Subject::Point(point) => {
                    let [only_a, only_b] = [graph.and(a, !b), graph.and(!a, b)];
                    let differ = graph.or(only_a, only_b);
                    bad[point] = graph.and(goal.known, differ);
                }
                _ => {}
            }
        }
        let mut bit_of = vec![None; graph.nodes.len()];
        for ((bit, &is_zero), index) in bits.iter_mut().zip(&hypotheses.last()?[first..]).zip(0..) {
            bit.now = !is_zero;
            if bit.now.var() != Var::CONSTANT {
                bit_of[bit.now.var().index()].get_or_insert(index);
            }
        }
        let (is_hidden, weights) = Default::default();
        let mut system =
            System { graph, bits, bit_of, is_hidden, weights, bad, reset_leaves, starts_in_cube: false };
        system.hide(vec![false; system.bits.len()]);
        Some(system)
    }

    /// The two circuits apart, in two values, with a bit for each register. They start anywhere that agrees
    /// with `starts`, and their inputs are new at each step.
    pub fn plain(claim: Claim, starts: &[Option<bool>]) -> System {
        let Claim { miter, machine, .. } = claim;
        let (mut graph, registers) = (Graph::default(), &machine.registers);
        let starts =
            starts.iter().map(|start| start.map_or_else(|| graph.leaf(), |value| Lit::FALSE ^ value));
        let starts: Vec<Lit> = starts.collect();
        let get = |step: &[Lit], lit: Lit| step[lit.var().index()] ^ lit.is_negated();
        let mut step = |given: Vec<(Var, Option<Lit>)>| {
            let mut signals = vec![None; miter.variables()];
            signals[0] = Some(Lit::FALSE);
            let inputs = (1..miter.first_gate() as u32).map(|var| (Var(var), None));
            for (var, signal) in inputs.chain(given) {
                signals[var.index()] = signal.or_else(|| Some(graph.leaf()));
            }
            for gate in gates_of(miter) {
                let [a, b] = gate
                    .operands
                    .map(|lit| signals[lit.var().index()].unwrap_or_default() ^ lit.is_negated());
                signals[gate.var.index()].get_or_insert_with(|| graph.and(a, b));
            }
            signals.into_iter().map(Option::unwrap_or_default).collect::<Vec<_>>()
        };
        let first = step(registers.iter().map(|register| (register.held.var(), None)).collect());
        let kept =
            |(input, _, next)| Side::BOTH.map(|side| (miter.input(side, input), Some(get(&first, next))));
        let second = step(state_bits(machine).flat_map(kept).collect());
        let (mut bits, mut bit_of) = (Vec::new(), vec![None; graph.nodes.len()]);
        for ((register, start), index) in registers.iter().zip(starts).zip(0..) {
            let [now, next] = [&first, &second].map(|step| get(step, register.value));
            bits.push(Bit { view: View::Value.of(register.value), input: None, now, next, start });
            bit_of[now.var().index()] = (now.var() != Var::CONSTANT).then_some(index);
        }
        let (is_hidden, weights, bad, reset_leaves) = Default::default();
        let mut system =
            System { graph, bits, bit_of, is_hidden, weights, bad, reset_leaves, starts_in_cube: true };
        system.hide(vec![true; system.bits.len()]);
        system
    }

    pub fn hide(&mut self, is_hidden: Vec<bool>) {
        self.weights.clear();
        for (node, bit) in self.graph.nodes.iter().zip(&self.bit_of) {
            let below =
                node.iter().flatten().fold(0, |sum, lit| self.weights[lit.var().index()].saturating_add(sum));
            self.weights.push(
                bit.map_or(below, |bit| if is_hidden[bit as usize] { Tuning::PDR_HIDDEN_WEIGHT } else { 1 }),
            );
        }
        self.is_hidden = is_hidden;
    }

    /// The literals of a cube that are not hidden.
    pub fn visible(&self, cube: &[Lit]) -> Cube {
        cube.iter().copied().filter(|lit| !self.is_hidden[lit.var().index()]).collect()
    }

    /// The signal of each literal of a cube, at one step.
    pub fn signals<'a>(&'a self, cube: &'a [Lit], step: fn(&Bit) -> Lit) -> impl Iterator<Item = Lit> + 'a {
        cube.iter().map(move |lit| step(&self.bits[lit.var().index()]) ^ lit.is_negated())
    }

    /// One run, in lane 0: `reset` has a value for each of the reset's leaves, and each later step takes its
    /// inputs from a cube.
    pub fn run<'a>(&self, machine: &Machine, reset: &[bool], later: impl Iterator<Item = &'a Cube>) -> Runs {
        let mut values = reset.iter().map(|&value| u64::from(value));
        let mut word = |fixed: Option<bool>| fixed.map(u64::from).or_else(|| values.next()).unwrap_or(0);
        let power_up = machine.registers.iter().map(|register| word(register.initial)).collect();
        let fixed = |step: usize, role: &Role| role.in_reset(step).filter(|_| step < machine.compared);
        let mut steps: Vec<Vec<u64>> = (0..=machine.start)
            .map(|step| machine.roles.iter().map(|role| word(fixed(step, role))).collect())
            .collect();
        for cube in later {
            let mut words: Vec<u64> =
                machine.roles.iter().map(|&role| u64::from(role == Role::Reset(false))).collect();
            for lit in cube {
                if let Some(input) = self.bits[lit.var().index()].input {
                    words[input] = u64::from(!lit.is_negated());
                }
            }
            steps.push(words);
        }
        Runs { purpose: Purpose::Different(Vec::new()), power_up, steps }
    }
}
