//! The three obligations of an invariant, as goals over frames (spec/sequential.md, "Obligations").

use super::fault::{Fault, Result, require};
use super::frames::{Frame, Wiring};
use super::graph::Graph;
use super::work::{FRAME_GATE, FRAME_VARIABLE, Work};
use crate::format::{Invariant, View};
use crate::logic::Lit;
use crate::machine::{Machine, Role};
use crate::miter::{MAX_VARIABLES, Miter};

/// The most inputs that may be taken case by case.
pub const MAX_SPLIT: usize = 4;

/// What a goal is about: a relation or a compare point, by its index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The relation holds after reset.
    Start(usize),
    /// It holds at the step after one at which H holds.
    Step(usize),
    /// The point's signals are equal at a step at which H holds.
    Point(usize),
}

/// Two signals of the graph that must be equal.
#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub subject: Subject,
    pub signals: [Lit; 2],
    /// Premise 0: that the signal which the goal is about is known.
    pub known: Lit,
    /// Its list of `hypotheses`, which are the premises from 1.
    pub case: usize,
    /// The case of the frame after that one, or 0. No rule depends on it.
    pub next_case: usize,
}

#[derive(Default)]
pub struct Obligations {
    pub graph: Graph,
    /// All goals but those whose signals are the same, or never known.
    pub goals: Vec<Goal>,
    /// For each case of the step at which H is assumed, the truth of each relation there. After them
    /// comes an empty list, for the goals after reset.
    pub hypotheses: Vec<Vec<Lit>>,
}

impl Obligations {
    pub fn new(miter: &Miter, machine: &Machine, invariant: &Invariant) -> Result<Obligations> {
        Obligations::within(&Work::default(), miter, machine, invariant)
    }

    pub(super) fn within(
        work: &Work,
        miter: &Miter,
        machine: &Machine,
        invariant: &Invariant,
    ) -> Result<Self> {
        require(invariant.split.len() <= MAX_SPLIT, Fault::FramesTooLarge)?;
        let mut obligations = Obligations::default();
        obligations.graph.work = work.clone();
        obligations.induct(miter, machine, invariant)?;
        obligations.start(miter, machine, invariant)?;
        Ok(obligations)
    }

    /// Obligations 2 and 3: from any state, one frame at which H is assumed, and one more.
    pub fn induct(&mut self, miter: &Miter, machine: &Machine, invariant: &Invariant) -> Result<()> {
        let wiring = Wiring::new(miter, machine, invariant, false)?;
        let points = miter.points().as_flattened().iter().copied();
        let whole = wiring.order(views(next_states(machine).chain(points).chain(related(invariant))))?;
        let related_only = wiring.order(views(related(invariant)))?;
        let (mut first, mut second) = (self.inputs(machine, None), self.inputs(machine, None));
        // The step at which H first holds may be the last of the reset.
        let is_in_reset = self.graph.leaf();
        for (role, [_, known]) in machine.roles.iter().zip(&mut first) {
            match role {
                Role::State { .. } => *known = self.graph.leaf(),
                Role::Shared if machine.start < machine.compared => *known = !is_in_reset,
                _ => {}
            }
        }
        let (variables, mut paid) = (miter.variables() + invariant.gates.len(), 0);
        for case in 0..1 << invariant.split.len() {
            let frame = wiring.frame(&mut self.graph, &whole, split(&mut first, machine, invariant, case))?;
            let hypotheses = related(invariant).map(|lit| {
                let ([value, known], own) = (frame.both(lit), frame.get(View::Own.of(lit)));
                let [only_own, only_value] =
                    [[own, !value], [!own, value]].map(|[a, b]| self.graph.and(a, b));
                let differ = self.graph.or(only_own, only_value);
                !self.graph.and(known, differ)
            });
            let hypotheses = hypotheses.collect();
            self.hypotheses.push(hypotheses);
            for (point, &[golden, revised]) in miter.points().iter().enumerate() {
                let ([golden, known], [revised, _]) = (frame.both(golden), frame.both(revised));
                self.add(Goal {
                    subject: Subject::Point(point),
                    signals: [golden, revised],
                    known,
                    case,
                    next_case: 0,
                });
            }
            carry(&mut second, machine, &frame);
            for next_case in 0..1 << invariant.split.len() {
                let inputs = split(&mut second, machine, invariant, next_case);
                let next = wiring.frame(&mut self.graph, &related_only, inputs)?;
                self.add_relations(invariant, &next, Subject::Step, [case, next_case]);
                let made = self.graph.nodes.len() + self.goals.len();
                self.graph.work.spend(FRAME_VARIABLE * variables + FRAME_GATE * (made - paid))?;
                paid = made;
            }
        }
        Ok(())
    }

    /// Obligation 1: from power-up through the reset, with no relation and no choice before its end.
    pub fn start(&mut self, miter: &Miter, machine: &Machine, invariant: &Invariant) -> Result<()> {
        let none = Invariant::default();
        let (plain, chosen) =
            (Wiring::new(miter, machine, &none, false)?, Wiring::new(miter, machine, invariant, true)?);
        let (whole, related_only) =
            (plain.order(views(next_states(machine)))?, chosen.order(views(related(invariant)))?);
        let power_up = machine.registers.iter().map(|register| match register.initial {
            Some(value) => [Lit::FALSE ^ value, Lit::TRUE],
            None => [self.graph.leaf(), Lit::FALSE],
        });
        let power_up: Vec<[Lit; 2]> = power_up.collect();
        let mut inputs = self.inputs(machine, Some(0));
        for (role, input) in machine.roles.iter().zip(&mut inputs) {
            if let Role::State { register, .. } = *role {
                *input = power_up[register];
            }
        }
        for step in 1..=machine.start {
            let frame = plain.frame(&mut self.graph, &whole, &inputs)?;
            inputs = self.inputs(machine, Some(step));
            carry(&mut inputs, machine, &frame);
        }
        let (no_hypotheses, is_in_reset) = (self.hypotheses.len(), machine.start < machine.compared);
        self.hypotheses.push(Vec::new());
        let cases = if is_in_reset { &none } else { invariant };
        for case in 0..1 << cases.split.len() {
            let frame =
                chosen.frame(&mut self.graph, &related_only, split(&mut inputs, machine, cases, case))?;
            self.add_relations(invariant, &frame, Subject::Start, [no_hypotheses, 0]);
        }
        Ok(())
    }

    /// The inputs of a frame: at a step counted from power-up, or else at any compared one.
    fn inputs(&mut self, machine: &Machine, step: Option<usize>) -> Vec<[Lit; 2]> {
        let in_reset = step.filter(|&step| step < machine.compared);
        let input = |role: &Role| match (in_reset.and_then(|step| role.in_reset(step)), role) {
            (Some(value), _) => [Lit::FALSE ^ value, Lit::TRUE],
            (None, Role::Unknown | Role::Free) => [self.graph.leaf(), Lit::FALSE],
            (None, _) => [self.graph.leaf(), Lit::FALSE ^ in_reset.is_none()],
        };
        let mut inputs: Vec<[Lit; 2]> = machine.roles.iter().map(input).collect();
        // Simulation may know the data of an open latch, so a loop must not excuse what it feeds.
        machine.early_data.iter().for_each(|&input| inputs[input][1] = Lit::TRUE);
        inputs
    }

    fn add_relations(
        &mut self,
        invariant: &Invariant,
        frame: &Frame,
        subject: fn(usize) -> Subject,
        [case, next_case]: [usize; 2],
    ) {
        for (relation, lit) in related(invariant).enumerate() {
            let ([value, known], own) = (frame.both(lit), frame.get(View::Own.of(lit)));
            self.add(Goal { subject: subject(relation), signals: [own, value], known, case, next_case });
        }
    }

    fn add(&mut self, goal: Goal) {
        if goal.signals[0] != goal.signals[1] && goal.known != Lit::FALSE {
            self.goals.push(goal);
        }
    }

    /// A goal as a compare point: each of its signals, ANDed with the premises of these numbers.
    pub fn point(&mut self, goal: Goal, premises: &[u32]) -> Result<[Lit; 2]> {
        require(self.graph.nodes.len() + premises.len() < MAX_VARIABLES / 4, Fault::FramesTooLarge)?;
        let all = premises.iter().try_fold(Lit::TRUE, |all, &premise| {
            let hypothesis = |relation| self.hypotheses[goal.case].get(relation as usize).copied();
            let found = premise.checked_sub(1).map_or(Some(goal.known), hypothesis);
            Ok(self.graph.and(all, found.ok_or(Fault::NoSuchPremise(premise))?))
        })?;
        Ok(goal.signals.map(|signal| self.graph.and(all, signal)))
    }

    /// The miter with a point for each goal. `premises` has a list for each.
    pub fn miter(&mut self, premises: &[Vec<u32>]) -> Result<Miter> {
        require(premises.len() == self.goals.len(), Fault::WrongValueCount)?;
        let points = (0..premises.len()).map(|goal| self.point(self.goals[goal], &premises[goal]));
        let points = points.collect::<Result<Vec<_>>>()?;
        Ok(self.graph.miter(&points).0)
    }
}

fn related(invariant: &Invariant) -> impl Iterator<Item = Lit> {
    invariant.relations.iter().map(|(var, _)| var.lit())
}

fn next_states(machine: &Machine) -> impl Iterator<Item = Lit> {
    machine
        .roles
        .iter()
        .filter_map(|role| if let Role::State { next, .. } = *role { Some(next) } else { None })
}

fn views(signals: impl Iterator<Item = Lit>) -> impl Iterator<Item = Lit> {
    signals.flat_map(|lit| View::ALL.map(|view| view.of(lit)))
}

/// Gives the state the values that it has at the step after `frame`.
fn carry(inputs: &mut [[Lit; 2]], machine: &Machine, frame: &Frame) {
    for (role, input) in machine.roles.iter().zip(inputs) {
        if let Role::State { next, .. } = *role {
            *input = frame.both(next);
        }
    }
}

/// Gives the inputs that are taken case by case the bits of `case`. State is never split.
fn split<'a>(
    inputs: &'a mut [[Lit; 2]],
    machine: &Machine,
    invariant: &Invariant,
    case: usize,
) -> &'a [[Lit; 2]] {
    for (bit, &input) in invariant.split.iter().enumerate() {
        if let Some(Role::Shared | Role::Clock | Role::Reset(_)) = machine.roles.get(input as usize) {
            inputs[input as usize][0] = Lit::FALSE ^ (case >> bit & 1 == 1);
        }
    }
    inputs
}
