//! The shortest run of a report that shows a difference, with the values that the kernel gives it.

use std::ops::Range;
use std::sync::Arc;

use eclor_check::Report;
use eclor_check::kernel::Verdict;
use eclor_check::kernel::runs::simulate;
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::Side;
use eclor_check::order::post_order;
use eclor_check::read::{Node, Pair};

use crate::aig::graph::Gate;
use crate::aig::simulate::{Value, evaluate};
use crate::aig::ternary::Ternary;

/// The values of one signal over a run, 64 steps to a word.
#[derive(Clone, Default)]
pub(super) struct Wave(pub Vec<Ternary>);

impl Wave {
    pub fn digit(&self, step: usize) -> char {
        self.0[step / 64].digit(step % 64)
    }

    fn record(&mut self, step: usize, [ones, zeros]: [u64; 2], lane: u8) {
        self.0.resize(step / 64 + 1, Ternary::UNKNOWN);
        self.0[step / 64].ones |= (ones >> lane & 1) << (step % 64);
        self.0[step / 64].zeros |= (zeros >> lane & 1) << (step % 64);
    }
}

pub(crate) struct Trace<'a> {
    pub(super) pair: &'a Pair,
    pub(super) machine: &'a Machine,
    pub(super) steps: usize,
    /// The points that differ at the last step. There is at least one.
    pub(super) points: Vec<usize>,
    /// Each input of the miter on each side, and both signals of each point.
    inputs: Vec<[Wave; 2]>,
    pub(super) outputs: Vec<[Wave; 2]>,
    /// Whether its clocks go together and its inputs change once a cycle, so that it can be told in cycles.
    pub(super) is_regular: bool,
    pub(super) clocks: Vec<usize>,
}

impl<'a> Trace<'a> {
    pub fn of(report: &'a Report) -> Option<Trace<'a>> {
        let (pair, verdicts) = (&report.circuits.pair, report.verdicts());
        let (miter, machine) = (&pair.miter, pair.machine.as_ref()?);
        let found = verdicts.iter().enumerate().filter_map(|(point, verdict)| match verdict {
            Verdict::DifferentOnRun { runs, lane } => Some((point, runs, *lane)),
            _ => None,
        });
        let (_, runs, lane) = found.clone().min_by_key(|(_, runs, _)| runs.steps.len())?;
        let on_it = found.filter(|other| Arc::ptr_eq(other.1, runs) && other.2 == lane);
        let points: Vec<usize> = on_it.map(|found| found.0).collect();

        let mut inputs = vec![<[Wave; 2]>::default(); miter.inputs()];
        let mut outputs = vec![<[Wave; 2]>::default(); miter.points().len()];
        simulate(miter, machine, runs, |step, values| {
            let signals =
                (0..miter.inputs()).map(|input| Side::BOTH.map(|side| miter.input(side, input).lit()));
            let waves = inputs.iter_mut().chain(&mut outputs);
            for (waves, signals) in waves.zip(signals.chain(miter.points().iter().copied())) {
                (0..2).for_each(|side| waves[side].record(step, values.lanes(signals[side]), lane));
            }
        });
        let clocks = (0..miter.inputs()).filter(|&input| machine.roles[input] == Role::Clock).collect();
        let steps = runs.steps.len();
        let mut trace = Trace { pair, machine, steps, points, inputs, outputs, is_regular: false, clocks };
        trace.is_regular =
            trace.clocks.is_empty() || (machine.compared..steps).all(|step| trace.keeps_time(step));
        Some(trace)
    }

    fn keeps_time(&self, step: usize) -> bool {
        self.ports().all(|input| match self.machine.roles[input] {
            Role::Clock => (self.port(input).digit(step) == '1') == (step % 2 == 1),
            Role::Shared if step > 0 && step.is_multiple_of(2) => {
                self.port(input).digit(step) == self.port(input).digit(step - 1)
            }
            // A reset changes as the clocks fall, so that it does not race with their rise.
            Role::Reset(_) if step > 0 && step % 2 == 1 => {
                self.port(input).digit(step) == self.port(input).digit(step - 1)
            }
            _ => true,
        })
    }

    /// The inputs of the miter to which the run gives values.
    pub(super) fn ports(&self) -> impl Iterator<Item = usize> + Clone {
        let roles = self.machine.roles.iter().enumerate();
        roles
            .filter(|(_, role)| matches!(role, Role::Shared | Role::Clock | Role::Reset(_)))
            .map(|found| found.0)
    }

    /// An input as the revised circuit sees it. To the golden one, most are unknown during the reset.
    pub(super) fn port(&self, input: usize) -> &Wave {
        &self.inputs[input][1]
    }

    /// What time is counted in.
    pub(super) fn unit(&self) -> &'static str {
        if self.is_regular { "cycle" } else { "step" }
    }

    /// The cycle of a compared step, counted from the end of the reset; or else its number from power-up.
    pub(super) fn time(&self, step: usize) -> usize {
        match (self.is_regular, self.clocks.is_empty()) {
            (true, false) => step.div_ceil(2).saturating_sub(self.machine.compared.div_ceil(2)),
            (true, true) => step.saturating_sub(self.machine.compared),
            (false, _) => step,
        }
    }

    /// The steps of each word of a [`Wave`].
    pub(super) fn words(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        (0..self.steps.div_ceil(64)).map(|word| (word, 64 * word..self.steps.min(64 * word + 64)))
    }

    /// A function from a word of the run to the value of each variable of one design.
    pub(super) fn design_values(&self, side: usize) -> impl Fn(usize) -> Vec<Ternary> {
        let nodes = &self.pair.designs[side].nodes;
        let operands = |var: usize| if let Node::And(a, b) = nodes[var] { Some([a, b]) } else { None };
        let reads = |var| operands(var).into_iter().flatten().map(|lit: Lit| lit.var().index());
        let order = post_order(nodes.len(), 0..nodes.len(), reads).expect("a step has no loop");
        let gate = |var: u32| Some(Gate { var: Var(var), operands: operands(var as usize)? });
        let gates: Vec<Gate> = order.into_iter().filter_map(gate).collect();
        move |word| {
            let mut values = vec![Ternary::UNKNOWN; nodes.len()];
            values[0] = Ternary::ZERO;
            self.pair.tied[side]
                .iter()
                .for_each(|&(var, value)| values[var.index()] = Ternary::new(value, !0));
            for (input, waves) in self.pair.inputs.iter().zip(&self.inputs) {
                if let Some(signal) = input.signals[side] {
                    values[signal.var().index()] = waves[side].0[word].negated_if(signal.is_negated());
                }
            }
            evaluate(&mut values, gates.iter().copied());
            values
        }
    }

    /// Each input of the miter on one side.
    pub(super) fn input(&self, input: usize, side: usize) -> &Wave {
        &self.inputs[input][side]
    }

    /// The registers of the revised circuit that power up at 1 and have no initial value.
    pub(super) fn powered_up(&self) -> Vec<&str> {
        let ones = self.machine.roles.iter().enumerate().filter_map(|(input, role)| match *role {
            Role::State { register, .. } if self.machine.registers[register].initial.is_none() => register
                .checked_sub(self.machine.golden_registers)
                .filter(|_| self.port(input).digit(0) == '1'),
            _ => None,
        });
        let mut names: Vec<&str> =
            ones.map(|register| &*self.pair.designs[1].registers[register].name).collect();
        names.dedup();
        names
    }
}
