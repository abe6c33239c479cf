//! One search for an invariant: refines the candidates by simulation and by counterexamples to induction,
//! until none falls.

use eclor_check::format::{Invariant, View};
use eclor_check::kernel::frames::Wiring;
use eclor_check::kernel::obligations::{MAX_SPLIT, Obligations};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::Role;
use fastrand::Rng;

use super::candidates::{Candidates, Fact, Formula};
use super::choices::{self, Repairs};
use super::claim::Claim;
use super::explore::{Explorer, PowerUp};
use super::goals::{About, Goals, Premises, Proof};
use super::stepper::Stepper;
use crate::aig::cone::cone;
use crate::tuning::Tuning;

/// What sets one search apart from another.
#[derive(Clone, Copy, Debug)]
pub struct Parameters {
    pub seed: u64,
    pub power_up: PowerUp,
    pub with_clock_latches: bool,
    /// Whether to correct definitions even if the first samples show no retiming.
    pub is_careful: bool,
    /// Whether to go on when a wrong relation has brought many others down, for the points that are left.
    pub is_patient: bool,
}

pub struct Search<'a> {
    claim: Claim<'a>,
    /// For each golden register, whether its value after reset may be chosen.
    is_undecided: &'a [bool],
    candidates: Candidates<'a>,
    explorer: Explorer<'a>,
    unknowns: Vec<(Var, Lit)>,
    repairs: Repairs,
    premises: Premises,
    random: Rng,
    is_careful: bool,
    /// Golden registers with no equal past which the search is abandoned.
    most_unequalled: usize,
    /// Whether no further work can change the result.
    pub is_finished: bool,
    ticks: u64,
}

impl<'a> Search<'a> {
    pub fn new(claim: Claim<'a>, is_undecided: &'a [bool], parameters: Parameters) -> Option<Search<'a>> {
        let Parameters { seed, power_up, with_clock_latches, is_careful, is_patient } = parameters;
        let unknowns = choices::usual(claim.miter, claim.machine);
        let mut explorer = Explorer::new(claim, &unknowns, seed)?;
        let [fewest, most] = Tuning::RUN_STEPS;
        let samples = explorer.runs(power_up, (4 * claim.machine.registers.len()).clamp(fewest, most));
        let mut candidates = Candidates::new(claim, samples, with_clock_latches);
        if is_careful || candidates.retimed() > 0 {
            let [short, long] = Tuning::QUIET_STEPS;
            let affordable = Tuning::QUIET_GATES / claim.miter.variables();
            explorer.run_on(&mut candidates, affordable.min(if is_careful { long } else { short }));
        }
        candidates.log(claim);
        Some(Search {
            claim,
            is_undecided,
            is_careful: is_careful || candidates.retimed() >= Tuning::RETIMED_REGISTERS,
            most_unequalled: if is_patient {
                usize::MAX
            } else {
                candidates.unequalled() + Tuning::FALLEN_REGISTERS
            },
            candidates,
            explorer,
            unknowns,
            repairs: Repairs::default(),
            premises: Premises::new(),
            random: Rng::with_seed(seed),
            is_finished: false,
            ticks: 0,
        })
    }

    pub fn ticks(&self) -> u64 {
        self.ticks + self.explorer.ticks + self.repairs.ticks + self.candidates.work() / 8
    }

    /// Goes on for about `budget` ticks. Returns the last proof that it came by, which may leave some of
    /// the `wanted` points open.
    pub fn run(&mut self, wanted: &[bool], budget: u64) -> Option<Proof> {
        let (end, mut best) = (self.ticks() + budget, None);
        while !self.is_finished && self.ticks() < end && !self.claim.control.is_stopped() {
            let before = self.ticks() - self.ticks;
            self.is_finished = self.iterate(wanted, budget, &mut best) != Some(true);
            self.claim
                .control
                .charge(self.ticks() - self.ticks - before + self.claim.miter.variables() as u64);
        }
        best
    }

    /// Tells whether another iteration can get further. Gives `None` if the search is abandoned.
    fn iterate(&mut self, wanted: &[bool], budget: u64, best: &mut Option<Proof>) -> Option<bool> {
        let Claim { miter, machine, .. } = self.claim;
        let (sampled, mut related) = self.simulate()?;
        self.candidates.log(self.claim);
        let formula = self.acyclic_formula(true);
        let obligations = Obligations::new(miter, machine, &formula.invariant).ok()?;
        let (goals, proof) =
            Goals::decide(self.claim, (&formula, obligations), &self.premises, wanted, budget)?;
        self.ticks += goals.ticks;
        *best = proof.or(best.take());
        let failed = goals.failed();
        tracing::debug!(failed = ?failed.iter().take(8).collect::<Vec<_>>());
        if failed.is_empty() {
            return Some(goals.is_open);
        }
        if let Some(pattern) = goals.pattern(machine.roles.len(), &mut self.random) {
            for is_careful in [true, false].into_iter().skip(usize::from(!self.is_careful)) {
                self.explorer.follow(&pattern, &mut related, &sampled, &mut self.candidates, is_careful);
                if self.candidates.settle() {
                    return Some(true);
                }
            }
            if self.candidates.drop_doubts() {
                return Some(true);
            }
            let mut invariant = formula.invariant.clone();
            if !machine.ignore_unknown && self.repairs.repair(self.claim, &mut invariant, wanted, pattern) {
                self.unknowns = invariant.unknowns;
                self.explorer.choose(&self.unknowns);
                return Some(true);
            }
        }
        let may_cite =
            |fact| !matches!(fact, Fact::Register(register) if !self.candidates.is_latch(register));
        let hopeless = goals.add_premises(&mut self.premises, may_cite);
        let mut facts: Vec<Fact> = hopeless
            .iter()
            .filter_map(|about| match *about {
                About::Step(fact) => Some(fact),
                // A class that a step has yet to split may fail after reset for that reason alone.
                About::Start(fact) => (!goals.is_open).then_some(fact),
                About::Point(_) => None,
            })
            .collect();
        facts.sort_unstable();
        facts.dedup();
        let goes_on = goals.is_open || hopeless.len() < failed.len() || !facts.is_empty();
        self.candidates.retreat(&facts);
        Some(goes_on)
    }

    /// Refines the candidates until simulation no longer does. Returns their formula.
    fn simulate(&mut self) -> Option<(Formula, Stepper)> {
        loop {
            let formula = self.acyclic_formula(false);
            let mut related = Stepper::related(self.claim, &formula.invariant)?;
            if self.candidates.unequalled() > self.most_unequalled {
                tracing::info!("relations are falling one after another");
                return None;
            }
            let goes_on = !self.claim.control.is_stopped() && !self.candidates.is_full();
            let is_refined = goes_on
                && (0..Tuning::IDLE_PATTERNS).any(|_| {
                    let pattern = self.explorer.pattern(&mut self.candidates);
                    self.explorer.follow(
                        &pattern,
                        &mut related,
                        &formula,
                        &mut self.candidates,
                        self.is_careful,
                    );
                    self.candidates.settle()
                });
            if !is_refined {
                return Some((formula, related));
            }
        }
    }

    /// The formula, once the relations have been given up that would make a signal read itself, as one
    /// with an open latch or a clear can.
    fn acyclic_formula(&mut self, is_for_proof: bool) -> Formula {
        loop {
            let formula = self.formula(is_for_proof);
            let is_acyclic = |count: usize| {
                let relations = formula.invariant.relations[..count].to_vec();
                let invariant = Invariant { relations, ..formula.invariant.clone() };
                let roots = invariant
                    .relations
                    .iter()
                    .flat_map(|(var, _)| [View::Value, View::Own].map(|view| view.of(var.lit())));
                Wiring::new(self.claim.miter, self.claim.machine, &invariant, false)
                    .and_then(|wiring| wiring.order(roots))
                    .is_ok()
            };
            if is_acyclic(formula.facts.len()) {
                return formula;
            }
            let first = Vec::from_iter(1..formula.facts.len()).partition_point(|&count| is_acyclic(count));
            self.candidates.retreat(&[formula.facts[first]]);
        }
    }

    /// The candidates, with the choices and the cases.
    fn formula(&self, is_for_proof: bool) -> Formula {
        let Claim { miter, machine, .. } = self.claim;
        let mut formula = self.candidates.formula(is_for_proof);
        let invariant = &mut formula.invariant;
        invariant.unknowns = self.unknowns.clone();
        for (&(var, value), fact) in invariant.relations.iter().zip(&formula.facts) {
            if let Fact::Register(register) = *fact
                && self.is_undecided.get(register) == Some(&true)
                && !reads(&invariant.gates, miter.variables(), value, View::Own.of(var.lit()))
            {
                invariant.starts.push((register as u32, value));
            }
        }
        // Between a clear and a load, the inner signals of a retimed circuit match case by case only.
        let is_level = (self.candidates.retimed() > 0)
            .then(|| cone(miter, machine.registers.iter().map(|register| register.value)));
        let is_level = |input: usize| is_level.as_ref().is_some_and(|cone| cone[1 + input]);
        let inputs = || (0..machine.roles.len()).zip(&machine.roles);
        let clocks = inputs().filter(|(_, role)| **role == Role::Clock);
        let resets = inputs().filter(|&(input, role)| matches!(role, Role::Reset(_)) && is_level(input));
        let fit =
            (0..=MAX_SPLIT).rev().find(|&count| miter.variables() << (2 * count) <= Tuning::SPLIT_GATES);
        invariant.split =
            clocks.chain(resets).map(|(input, _)| input as u32).take(fit.unwrap_or(0).max(1)).collect();
        formula
    }
}

/// Whether a signal reads `view` through defined gates, the first of which is variable `first`.
fn reads(gates: &[[Lit; 2]], first: usize, signal: Lit, view: Lit) -> bool {
    let (mut waiting, mut seen) = (vec![signal], std::collections::BTreeSet::new());
    while let Some(lit) = waiting.pop() {
        if lit.var() == view.var() {
            return true;
        }
        let gate = (lit.var().index() / 3).checked_sub(first).filter(|&gate| seen.insert(gate));
        waiting.extend(gate.into_iter().flat_map(|gate| gates[gate]));
    }
    false
}
