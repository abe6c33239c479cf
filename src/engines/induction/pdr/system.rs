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
    /// For each point, the signal that it is known and differs.
    pub bad: Vec<Lit>,
    /// The leaves of the power-up and of each step to the start, in the order of the spec.
    pub reset_leaves: Vec<Lit>,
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
        Some(System { graph, bits, bit_of, bad, reset_leaves })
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
