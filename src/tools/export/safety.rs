//! A sequential claim as a safety problem for a model checker (docs/sequential.md, "A second opinion").
//!
//! The steps up to the start are unrolled into the logic of the first frame, so that registers which
//! agree after the reset agree in every frame. No relation of the proof goes into the problem.

use eclor_check::format::{Invariant, View};
use eclor_check::kernel::frames::Wiring;
use eclor_check::kernel::graph::Graph;
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::{Miter, Side};
use eclor_check::read::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::aig::graph::gates_of;

/// A circuit whose latches start at 0, and whose outputs must never be 1.
#[derive(Default)]
pub struct Problem {
    pub graph: Graph,
    pub inputs: Vec<(Lit, String)>,
    /// Each latch and its next state.
    pub latches: Vec<[Lit; 2]>,
    /// One for each compare point.
    pub outputs: Vec<(Lit, String)>,
}

/// That a signal is surely 1, and that it is surely 0.
type Rails = [Lit; 2];

const UNKNOWN: Rails = [Lit::FALSE; 2];

fn known(lit: Lit) -> Rails {
    [lit, !lit]
}

/// For each literal of the miter, the signal that it is surely true at one step.
struct Step(Vec<Lit>);

impl Step {
    fn get(&self, lit: Lit) -> Rails {
        [self.0[lit.index()], self.0[(!lit).index()]]
    }
}

struct Builder<'a> {
    pair: &'a Pair,
    miter: &'a Miter,
    machine: &'a Machine,
    choices: Option<&'a Invariant>,
    problem: Problem,
}

/// With `choices`, which the kernel has accepted, the golden circuit makes those and has two values.
/// Without, it has three, and is compared where it is known.
pub fn problem(pair: &Pair, machine: &Machine, choices: Option<&Invariant>) -> Problem {
    let mut builder = Builder { pair, miter: &pair.miter, machine, choices, problem: Problem::default() };
    let mut state = builder.power_up();
    let mut early = Vec::new();
    for step in 0..=machine.start {
        let values = builder.step(&state, Some(step));
        state = builder.next_state(&values);
        if step >= machine.compared {
            early = builder.differences(&values);
        }
    }
    let has_started = builder.problem.graph.leaf();
    builder.problem.latches.push([has_started, Lit::TRUE]);
    let mut latches = Vec::new();
    for (input, rails) in
        state.iter_mut().enumerate().filter(|(input, _)| builder.is_state(*input)).collect::<Vec<_>>()
    {
        let count = if builder.is_hidden(builder.side_of(input)) { 2 } else { 1 };
        for (rail, lit) in rails.iter_mut().enumerate().take(count) {
            let graph = &mut builder.problem.graph;
            let latch = graph.leaf();
            let [later, first] = [graph.and(has_started, latch), graph.and(!has_started, *lit)];
            *lit = graph.or(later, first);
            latches.push((latch, input, rail));
        }
        *rails = if count == 1 { known(rails[0]) } else { *rails };
    }
    let values = builder.step(&state, None);
    let (next, differences) = (builder.next_state(&values), builder.differences(&values));
    let mut problem = builder.problem;
    problem.latches.extend(latches.into_iter().map(|(latch, input, rail)| [latch, next[input][rail]]));
    for (index, (differs, point)) in differences.into_iter().zip(&pair.points).enumerate() {
        let at_start = problem.graph.and(!has_started, early.get(index).copied().unwrap_or(Lit::FALSE));
        problem.outputs.push((problem.graph.or(at_start, differs), point.name.clone()));
    }
    problem
}

impl Builder<'_> {
    fn input(&mut self, name: String) -> Rails {
        let leaf = self.problem.graph.leaf();
        self.problem.inputs.push((leaf, name));
        known(leaf)
    }

    fn is_state(&self, input: usize) -> bool {
        matches!(self.machine.roles[input], Role::State { .. })
    }

    /// The side of an input that only one has.
    fn side_of(&self, input: usize) -> Side {
        if self.pair.inputs[input].signals[0].is_some() { Side::Golden } else { Side::Revised }
    }

    /// Whether what nobody controls is unknown on a side, and not an input of the problem.
    fn is_hidden(&self, side: Side) -> bool {
        side == Side::Golden && self.choices.is_none()
    }

    /// A value for each input of the miter, of which those of the state count.
    fn power_up(&mut self) -> Vec<Rails> {
        let (mut registers, mut state) =
            (vec![None; self.machine.registers.len()], vec![UNKNOWN; self.miter.inputs()]);
        for (input, role) in self.machine.roles.iter().enumerate() {
            let Role::State { register, .. } = *role else { continue };
            state[input] =
                *registers[register].get_or_insert_with(|| match self.machine.registers[register].initial {
                    Some(value) => known(Lit::FALSE ^ value),
                    None if self.is_hidden(self.side_of(input)) => UNKNOWN,
                    None => self.input(format!("{}@power-up", self.pair.inputs[input].name)),
                });
        }
        state
    }

    fn next_state(&self, values: &Step) -> Vec<Rails> {
        let next =
            |role: &Role| if let Role::State { next, .. } = *role { values.get(next) } else { UNKNOWN };
        self.machine.roles.iter().map(next).collect()
    }

    fn differences(&mut self, values: &Step) -> Vec<Lit> {
        let graph = &mut self.problem.graph;
        let differs = |signals: &[Lit; 2]| {
            let [[one, zero], [other_one, other_zero]] = signals.map(|signal| values.get(signal));
            let [only_golden, only_revised] = [graph.and(one, other_zero), graph.and(zero, other_one)];
            graph.or(only_golden, only_revised)
        };
        self.miter.points().iter().map(differs).collect()
    }

    /// A step counted from power-up, or else any step after the start.
    fn step(&mut self, state: &[Rails], step: Option<usize>) -> Step {
        let (miter, in_reset) = (self.miter, step.filter(|&step| step < self.machine.compared));
        let (mut values, mut inputs) = (Step(vec![Lit::FALSE; 2 * miter.variables()]), Vec::new());
        values.0[Lit::TRUE.index()] = Lit::TRUE;
        for (input, &role) in self.machine.roles.iter().enumerate() {
            let rails = match (in_reset.and_then(|step| role.in_reset(step)), role) {
                (Some(value), _) => known(Lit::FALSE ^ value),
                (_, Role::State { .. }) => state[input],
                (_, Role::Unknown | Role::Free) if self.is_hidden(self.side_of(input)) => UNKNOWN,
                _ => {
                    let when = step.map(|step| format!("@{step}")).unwrap_or_default();
                    self.input(format!("{}{when}", self.pair.inputs[input].name))
                }
            };
            inputs.push([rails[0], Lit::TRUE]);
            for side in Side::BOTH {
                let is_unknown = role == Role::Shared && in_reset.is_some() && self.is_hidden(side);
                let at = miter.input(side, input).lit().index();
                values.0[at..at + 2].copy_from_slice(&if is_unknown { UNKNOWN } else { rails });
            }
        }
        let chosen = match step {
            Some(step) if step < self.machine.start => FxHashMap::default(),
            _ => self.choose(&inputs, step.is_some()),
        };
        chosen.iter().for_each(|(var, &lit)| values.0[var.lit().index()..][..2].copy_from_slice(&known(lit)));
        for gate in gates_of(miter) {
            let [a, b] = gate.operands.map(|lit| values.get(lit));
            let rails = [self.problem.graph.and(a[0], b[0]), self.problem.graph.or(a[1], b[1])];
            values.0[gate.var.lit().index()..][..2].copy_from_slice(&rails);
        }
        values
    }

    /// The variables that the golden circuit chooses at a step, with their values as the kernel computes them.
    fn choose(&mut self, inputs: &[[Lit; 2]], is_start: bool) -> FxHashMap<Var, Lit> {
        let Some(invariant) = self.choices else { return FxHashMap::default() };
        let starts: FxHashSet<usize> =
            invariant.starts.iter().filter(|_| is_start).map(|start| start.0 as usize).collect();
        let kept = self.machine.roles.iter().enumerate().filter_map(|(input, role)| match role {
            Role::State { register, .. } if starts.contains(register) => {
                Some(self.miter.input(Side::Golden, input))
            }
            _ => None,
        });
        let vars: Vec<Var> = invariant.unknowns.iter().map(|unknown| unknown.0).chain(kept).collect();
        let own = |var: &Var| View::Own.of(var.lit());
        // The kernel walks only what the proof reads. A choice beyond that may read itself, and is then not made.
        let Ok(wiring) = Wiring::new(self.miter, self.machine, invariant, is_start) else {
            return FxHashMap::default();
        };
        let order = wiring.order(vars.iter().map(own));
        let frame = order.and_then(|order| wiring.frame(&mut self.problem.graph, &order, inputs));
        frame.map(|frame| vars.iter().map(|var| (*var, frame.get(own(var)))).collect()).unwrap_or_default()
    }
}
