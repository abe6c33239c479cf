//! Has a solver find the states after which a fact fails, one after another, as long as PDR rules them out.
//! Simulation finds only the commonest, and a round of goals for each of the others would be too slow.

use std::collections::BTreeSet;

use eclor_check::format::View;
use eclor_check::kernel::frames::Frame;
use eclor_check::logic::Lit;
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::Side;

use super::super::candidates::{Candidates, Fact, Formula};
use super::super::claim::Claim;
use super::super::stepper::Evaluator;
use super::super::trial::Trial;
use super::Partings;
use crate::aig::ternary::Ternary;
use crate::sat::circuit::CircuitSolver;
use crate::tuning::Tuning;

/// Two steps in a solver, from the states that satisfy the constraints and are in no unreachable cube.
struct States<'a> {
    machine: &'a Machine,
    trial: Trial,
    solver: CircuitSolver,
    /// The solver's signal for each variable of the trial.
    signals: Vec<Lit>,
    valid: Lit,
    /// The cubes that `valid` excludes.
    taken: BTreeSet<Vec<Lit>>,
    /// The latest state found.
    values: Evaluator<bool>,
}

impl<'a> States<'a> {
    fn new(claim: Claim<'a>, formula: &Formula, may_be_unknown: bool) -> Option<States<'a>> {
        let trial = Trial::with_known(claim, &formula.invariant, may_be_unknown)?;
        let (mut solver, mut signals) = (CircuitSolver::new(claim.control), vec![Lit::FALSE]);
        let signal = |signals: &[Lit], lit: Lit| signals[lit.var().index()] ^ lit.is_negated();
        for node in &trial.graph.nodes[1..] {
            let operands = node.map(|operands| operands.map(|lit| signal(&signals, lit)));
            signals.push(if let Some([a, b]) = operands { solver.and(a, b) } else { solver.input() });
        }
        let constraints =
            trial.constraints.iter().zip(formula.facts.iter().filter(|fact| fact.is_constraint()));
        let valid = constraints
            .filter(|(_, fact)| matches!(fact, Fact::Seen(_) | Fact::Code(_)))
            .fold(Lit::TRUE, |all, (&lit, _)| solver.and(all, signal(&signals, lit)));
        let values = Evaluator::new(&trial.graph, false);
        Some(States { machine: claim.machine, trial, solver, signals, valid, taken: BTreeSet::new(), values })
    }

    fn signal(&self, lit: Lit) -> Lit {
        self.signals[lit.var().index()] ^ lit.is_negated()
    }

    fn register(&self, frame: &Frame, register: usize) -> Lit {
        frame.get(View::Value.of(self.machine.registers[register].value))
    }

    /// The literals of a cube, as signals of a frame.
    fn literals(&self, frame: &Frame, cube: &[Lit]) -> Vec<Lit> {
        cube.iter().map(|lit| self.register(frame, lit.var().index()) ^ lit.is_negated()).collect()
    }

    /// The solver's signal that all these of the trial are true.
    fn all(&mut self, lits: Vec<Lit>) -> Lit {
        lits.into_iter().fold(Lit::TRUE, |all, lit| self.solver.and(all, self.signal(lit)))
    }

    /// Looks for a state outside `cubes` that makes a signal of the solver true.
    fn find(&mut self, goal: Lit, cubes: &[Vec<Lit>]) -> bool {
        for cube in cubes {
            if self.taken.insert(cube.clone()) {
                let is_in = self.all(self.literals(&self.trial.first, cube));
                self.valid = self.solver.and(self.valid, !is_in);
            }
        }
        let goal = self.solver.and(self.valid, goal);
        let is_found = self.solver.any([goal].into_iter(), Tuning::EXHAUSTING_TICKS) == Some(true);
        for &leaf in self.trial.leaves.iter().flatten().flatten().filter(|_| is_found) {
            self.values.set(leaf, self.solver.value(self.signals[leaf.var().index()]));
        }
        self.values.run();
        is_found
    }

    /// The inputs of the miter at both steps of the latest state, in lane 0.
    fn inputs(&self) -> [Vec<Ternary>; 2] {
        let input = |(role, leaf): (&Role, &[Lit; 2])| match *role {
            Role::State { register, .. } => self.register(&self.trial.first, register),
            _ => leaf[0],
        };
        let value = |lit| Ternary::new(self.values.get(lit), 1);
        self.trial
            .leaves
            .each_ref()
            .map(|leaves| self.machine.roles.iter().zip(leaves).map(input).map(value).collect())
    }
}

impl Partings<'_> {
    /// The golden states after which the relation of one of `registers` fails.
    pub(super) fn exhaust_partings(
        &mut self,
        registers: &[usize],
        formula: &Formula,
        candidates: &Candidates,
    ) -> Option<()> {
        let mut states = States::new(self.claim, formula, false)?;
        for &register in registers {
            let fact = Fact::Register(register);
            let Some(at) = formula.facts.iter().position(|&other| other == fact) else { continue };
            let known = states.trial.second.get(View::Known.of(formula.invariant.relations[at].0.lit()));
            let [own, value] = states.trial.goals[at];
            let [a, b] = [vec![own, !value, known], vec![!own, value, known]].map(|lits| states.all(lits));
            let (fails, roots) = (states.solver.or(a, b), candidates.related_signals(register));
            while states.find(fails, self.unreachable.cubes())
                && self.rule_out(&states, (fact, &roots), candidates, Side::Golden)
            {}
        }
        self.work += states.solver.ticks() + states.values.size();
        Some(())
    }

    /// The revised states from which a step enters one of the cubes that a counterexample does.
    pub(super) fn exhaust_entries(
        &mut self,
        counterexample: &[Vec<[bool; 2]>; 2],
        formula: &Formula,
        candidates: &Candidates,
    ) -> Option<()> {
        let mut states = States::new(self.claim, formula, true)?;
        let given =
            states.trial.leaves.iter().flatten().flatten().zip(counterexample.iter().flatten().flatten());
        given.for_each(|(&leaf, &value)| states.values.set(leaf, value));
        states.values.run();
        let is_entered = |cube: &&Vec<Lit>| {
            states.literals(&states.trial.second, cube).into_iter().all(|lit| states.values.get(lit))
        };
        let entered = Vec::from_iter(candidates.unreachable.iter().filter(is_entered));
        self.budget = Tuning::PARTING_TICKS[1];
        for (index, cube) in entered.into_iter().enumerate() {
            let sources =
                candidates.sources(cube.iter().map(|lit| lit.var().index()).collect(), Side::Revised);
            let roots = Vec::from_iter(
                sources.into_iter().flatten().map(|source| self.claim.machine.registers[source].value),
            );
            let enters = states.all(states.literals(&states.trial.second, cube));
            let mut is_given = index == 0;
            while (std::mem::take(&mut is_given) || states.find(enters, self.unreachable.cubes()))
                && self.rule_out(&states, (Fact::Excluded, &roots), candidates, Side::Revised)
            {}
        }
        self.work += states.solver.ticks() + states.values.size();
        Some(())
    }

    /// Tells whether PDR has new clauses against what gives `roots` their values after the latest state.
    fn rule_out(
        &mut self,
        states: &States,
        (fact, roots): (Fact, &[Lit]),
        candidates: &Candidates,
        side: Side,
    ) -> bool {
        let (steps, before) = (self.justifier.simulate(&states.inputs()), self.unreachable.cubes().to_vec());
        let (cube, _) = self.justifier.cube((&steps, 0), roots.to_vec(), candidates, side);
        self.exclude(&cube, fact) == Some(true) && before != self.unreachable.cubes()
    }
}
