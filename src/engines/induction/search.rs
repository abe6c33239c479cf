//! One search for an invariant: refines the candidates by simulation and by counterexamples to induction,
//! until none falls.

use std::collections::BTreeSet;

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
use super::goals::{About, Goals, Premises, Proof, Suspects};
use super::partings::Partings;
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
    /// Whether PDR examines a state before it may take a golden register's partner away.
    pub asks_pdr: bool,
}

pub struct Search<'a> {
    claim: Claim<'a>,
    parameters: Parameters,
    /// For each golden register, whether its value after reset may be chosen.
    is_undecided: &'a [bool],
    candidates: Candidates<'a>,
    explorer: Explorer<'a>,
    unknowns: Vec<(Var, Lit)>,
    repairs: Repairs,
    premises: Premises,
    suspects: Suspects,
    /// How many samples there were when the relations of the registers in doubt last became suspects.
    doubted: usize,
    random: Rng,
    is_careful: bool,
    is_abandoned: bool,
    /// Golden registers with no equal past which the search is abandoned.
    most_unequalled: usize,
    /// Whether no further work can change the result.
    pub is_finished: bool,
    ticks: u64,
    /// The ticks past which simulation stops for this turn.
    pause: u64,
}

impl<'a> Search<'a> {
    /// `partings` are those of an earlier search that asked PDR, and are taken if this one does.
    pub fn new(
        claim: Claim<'a>,
        is_undecided: &'a [bool],
        parameters: Parameters,
        partings: &mut Option<Partings<'a>>,
    ) -> Option<Search<'a>> {
        let Parameters { seed, power_up, with_clock_latches, is_careful, is_patient, asks_pdr } = parameters;
        let unknowns = choices::usual(claim.miter, claim.machine);
        let mut explorer = Explorer::new(claim, &unknowns, seed)?;
        let [fewest, most] = Tuning::RUN_STEPS;
        let samples = explorer.runs(power_up, (4 * claim.machine.registers.len()).clamp(fewest, most));
        let mut candidates = Candidates::new(claim, samples, with_clock_latches, asks_pdr);
        if asks_pdr {
            let partings = partings.take().unwrap_or_else(|| Partings::new(claim, &candidates));
            explorer.partings = Some(partings.restart(&mut candidates));
        } else if is_careful || candidates.retimed() > 0 {
            let [short, long] = Tuning::QUIET_STEPS;
            let affordable = Tuning::QUIET_GATES / claim.miter.variables();
            explorer.run_on(&mut candidates, affordable.min(if is_careful { long } else { short }));
        }
        candidates.log(claim);
        Some(Search {
            claim,
            is_undecided,
            parameters,
            is_abandoned: false,
            is_careful: is_careful || !asks_pdr && candidates.retimed() >= Tuning::RETIMED_REGISTERS,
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
            suspects: Suspects::default(),
            doubted: 0,
            random: Rng::with_seed(seed),
            is_finished: false,
            ticks: 0,
            pause: u64::MAX,
        })
    }

    pub fn into_partings(self) -> Option<Partings<'a>> {
        self.explorer.partings
    }

    /// The same search with PDR, if relations fell for what may be states that no run reaches.
    pub fn again(&self) -> Option<Parameters> {
        let is_worth = self.is_abandoned && !self.is_careful && !self.parameters.asks_pdr;
        (is_worth && self.parameters.seed < Tuning::PDR_SEARCHES)
            .then_some(Parameters { asks_pdr: true, ..self.parameters })
    }

    pub fn ticks(&self) -> u64 {
        let examined = self.explorer.partings.as_ref().map_or(0, Partings::ticks);
        self.ticks + examined + self.explorer.ticks + self.repairs.ticks + self.candidates.work() / 8
    }

    /// Goes on for about `budget` ticks, or for `pause` if it can then stop and lose nothing. Returns the last
    /// proof that it came by, which may leave some of the `wanted` points open.
    pub fn run(&mut self, wanted: &[bool], budget: u64, pause: u64) -> Option<Proof> {
        self.pause = self.ticks().saturating_add(pause);
        let (end, mut best) = (self.pause.min(self.ticks() + budget), None);
        while !self.is_finished && self.ticks() < end && !self.claim.control.is_stopped() {
            let before = self.ticks() - self.ticks;
            let goes_on = self.iterate(wanted, budget, &mut best);
            (self.is_finished, self.is_abandoned) = (goes_on != Some(true), goes_on.is_none());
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
        if self.ticks() > self.pause {
            return Some(true);
        }
        self.candidates.log(self.claim);
        let formula = self.acyclic_formula(true);
        let obligations = Obligations::new(miter, machine, &formula.invariant).ok()?;
        let is_guess = |fact: &Fact| !matches!(*fact, Fact::Register(register) if self.candidates.classes().has_partner(register));
        let only = self.suspects.next(formula.facts.iter().copied().filter(is_guess));
        let (goals, proof) = Goals::decide(
            self.claim,
            (&formula, obligations),
            &self.premises,
            (wanted, only.as_ref()),
            budget,
        )?;
        self.ticks += goals.ticks;
        *best = proof.or(best.take());
        let failed = goals.failed();
        let name = |about: &About| match *about {
            About::Step(Fact::Register(register)) => self.claim.name(register).into_owned(),
            _ => format!("{about:?}"),
        };
        tracing::debug!(failed = ?Vec::from_iter(failed.iter().take(8).map(name)));
        if failed.is_empty() {
            return Some(goals.is_open || only.is_some());
        } else if !self.candidates.unreachable.is_empty() {
            self.suspects.fail(&failed, &mut self.random);
        }
        if only.is_none() {
            self.suspect_doubts(&failed);
        }
        // A counterexample in an unreachable state refines nothing, and says nothing against a candidate.
        let has_cited = !self.candidates.unreachable.is_empty()
            && goals.add_premises(&mut self.premises, Fact::is_constraint, true).len() < failed.len();
        if let Some(pattern) = goals.pattern(machine.roles.len(), &mut self.random) {
            for is_careful in [true, false].into_iter().skip(usize::from(!self.is_careful)) {
                self.explorer.follow(&pattern, &mut related, &sampled, &mut self.candidates, is_careful);
                if self.settle() || self.resolve(&sampled) {
                    return Some(true);
                }
            }
            if let Some(partings) = &mut self.explorer.partings
                && let Some(counterexample) = goals.sole_counterexample(Fact::Excluded, &machine.roles)
                && partings.close(&counterexample, &formula, &mut self.candidates)
            {
                return Some(true);
            } else if has_cited || self.suspect_doubts(&failed) || self.candidates.drop_doubts() {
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
        let hopeless = goals.add_premises(&mut self.premises, may_cite, false);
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
        let goes_on = goals.is_open || only.is_some() || hopeless.len() < failed.len() || !facts.is_empty();
        self.candidates.retreat(&facts);
        Some(goes_on)
    }

    /// A goal may have failed for the wrong partner of another register, which only that one's own goal can show.
    /// Tells whether there are such goals to try.
    fn suspect_doubts(&mut self, failed: &BTreeSet<About>) -> bool {
        let samples = self.candidates.samples().len();
        let is_new = std::mem::replace(&mut self.doubted, samples) < samples;
        let goals =
            self.candidates.doubts().registers().map(|register| About::Step(Fact::Register(register)));
        let goals = Vec::from_iter(goals.filter(|goal| !failed.contains(goal)));
        let is_worth = is_new && !goals.is_empty() && !self.suspects.is_empty();
        if is_worth {
            self.suspects.add(goals, &mut self.random);
        }
        is_worth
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
            let goes_on =
                !self.claim.control.is_stopped() && !self.candidates.is_full() && self.ticks() <= self.pause;
            let is_refined = goes_on
                && (0..Tuning::IDLE_PATTERNS[usize::from(!self.candidates.unreachable.is_empty())]).any(
                    |_| {
                        let pattern = self.explorer.pattern(&mut self.candidates);
                        self.explorer.follow(
                            &pattern,
                            &mut related,
                            &formula,
                            &mut self.candidates,
                            self.is_careful,
                        );
                        self.settle() || self.resolve(&formula)
                    },
                );
            if !is_refined {
                return Some((formula, related));
            }
        }
    }

    /// Tells whether samples have changed the candidates. The states that wait then no longer satisfy them.
    fn settle(&mut self) -> bool {
        let is_refined = self.candidates.settle();
        if let Some(partings) = self.explorer.partings.as_mut().filter(|_| is_refined) {
            if partings.are_many() {
                partings.resolve(&mut self.candidates, None);
            }
            partings.waiting.clear();
        }
        is_refined
    }

    /// Tells whether the states that wait have changed the candidates.
    fn resolve(&mut self, formula: &Formula) -> bool {
        self.explorer
            .partings
            .as_mut()
            .is_some_and(|partings| partings.resolve(&mut self.candidates, Some(formula)))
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
            self.candidates.break_cycle(formula.facts[first]);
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
    let (mut waiting, mut seen) = (vec![signal], BTreeSet::new());
    while let Some(lit) = waiting.pop() {
        if lit.var() == view.var() {
            return true;
        }
        let gate = (lit.var().index() / 3).checked_sub(first).filter(|&gate| seen.insert(gate));
        waiting.extend(gate.into_iter().flat_map(|gate| gates[gate]));
    }
    false
}
