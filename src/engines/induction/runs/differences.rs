//! The search for runs on which the two circuits differ. It works in rounds, between attempts at a proof.

use eclor_check::format::{Purpose, Runs};

use super::super::claim::Claim;
use super::bounded::Unrolling;
use super::guided::GuidedRuns;
use super::question::{Question, Trace};
use super::random::RandomRuns;
use super::shrink::shrink;
use super::stepper::Stepper;

use crate::control::Control;
use crate::tuning::Tuning;

pub struct Differences<'a> {
    question: Question<'a>,
    control: &'a Control,
    /// The points still searched for, in rising order.
    open: Vec<usize>,
    random: Option<RandomRuns>,
    guided: Option<GuidedRuns>,
    /// From power-up: cycle by cycle, and with any clocks.
    unrollings: [Option<Unrolling>; 2],
    /// The ticks of unrollings from the ends of kept runs, and how many there were.
    deep: (u64, u32),
    /// The sum of all budgets.
    granted: u64,
    /// The ticks spent on making traces short.
    polishing: u64,
    found: Vec<Runs>,
    has_found: bool,
}

impl<'a> Differences<'a> {
    pub fn new(claim: Claim<'a>) -> Differences<'a> {
        let control = claim.control;
        let targets =
            claim.miter.points().iter().map(|&[golden, revised]| [[golden, !revised], [!golden, revised]]);
        let question = Question::new(claim, Purpose::Different(Vec::new()), targets.collect());
        let (open, found) = ((0..question.targets.len()).collect(), Vec::new());
        let (random, guided, unrollings, deep, granted, polishing, has_found) = Default::default();
        Differences {
            question,
            control,
            open,
            random,
            guided,
            unrollings,
            deep,
            granted,
            polishing,
            found,
            has_found,
        }
    }

    fn ticks(&self) -> u64 {
        let unrolled: u64 = self.unrollings.iter().flatten().map(Unrolling::ticks).sum();
        self.random.as_ref().map_or(0, RandomRuns::ticks)
            + self.guided.as_ref().map_or(0, GuidedRuns::ticks)
            + unrolled
            + self.deep.0
            + self.polishing
    }

    /// Searches on for about `budget` ticks, and for at least two batches of random runs. A point that was
    /// once not `open` is never searched for again. Returns the runs found, with each point once.
    pub fn round(&mut self, open: &[bool], budget: u64) -> Vec<Runs> {
        self.open.retain(|&point| open[point]);
        self.granted += budget;
        let share = |tenths: u64| self.granted / 10 * tenths;
        let [random, guided, cycles, steps, deep] = Tuning::DIFFERENCE_SHARES.map(share);
        self.simulate(random.max(self.granted.min(Tuning::FIRST_UNROLLING)));
        // The others cost more to set up than a small pair does to prove.
        if self.granted >= Tuning::FIRST_UNROLLING {
            self.explore(guided);
            self.unroll(false, cycles);
            if !self.question.clocks.is_empty() {
                self.unroll(true, steps);
            }
            self.unroll_deep(deep);
        }
        tracing::debug!(ticks = self.ticks(), open = self.open.len(), "searched for differences");
        std::mem::take(&mut self.found)
    }

    /// Takes a run that another search has found, in lane 0, and tells whether it ends in a difference. The
    /// next round returns that.
    pub fn adopt(&mut self, runs: &Runs) -> bool {
        let steps = runs
            .steps
            .iter()
            .map(|words| self.question.ports.iter().map(|&input| words[input] & 1 == 1).collect());
        let trace = Trace {
            power_up: runs.power_up.iter().map(|word| word & 1 == 1).collect(),
            steps: steps.collect(),
        };
        // Cycles rise at odd steps. One that ends on an even edge can be shown by cycles if it waits a step.
        let (first, mut delayed) = (self.question.first, trace.clone());
        let is_high = |step: &Vec<bool>| self.question.clocks.iter().any(|&clock| step[clock]);
        if trace.steps.len() > first && trace.steps.len() % 2 == 1 && trace.steps.last().is_some_and(is_high)
        {
            delayed.steps.insert(first, trace.steps[first].clone());
        }
        let mut stepper = Stepper::new(&self.question, &self.open);
        let found = [delayed, trace].into_iter().find(|trace| {
            stepper.replay(&self.question, trace);
            self.open.iter().any(|&point| stepper.meets(&self.question, point) != 0)
        });
        found.map(|trace| self.keep(trace, false)).is_some()
    }

    fn simulate(&mut self, until: u64) {
        while !self.open.is_empty() {
            let least = if self.has_found { 1 } else { 2 };
            let random = self.random.get_or_insert_with(|| RandomRuns::new(&self.question, &self.open));
            let Some((trace, _)) = random.search(&self.question, &self.open, (until, least), self.control)
            else {
                return;
            };
            self.keep(trace, false);
        }
    }

    fn explore(&mut self, until: u64) {
        while !self.open.is_empty() {
            let guided = self.guided.get_or_insert_with(|| GuidedRuns::new(&self.question, &self.open));
            let Some((trace, _)) = guided.search(&self.question, &self.open, until, self.control) else {
                return;
            };
            self.keep(trace, false);
        }
    }

    fn unroll(&mut self, is_free: bool, until: u64) {
        while !self.open.is_empty() {
            let new = || Unrolling::new(&self.question, &self.open, is_free, self.control);
            let unrolling = self.unrollings[usize::from(is_free)].get_or_insert_with(new);
            let Some(trace) = unrolling.search(&self.question, &self.open, usize::MAX, until) else { return };
            self.keep(trace, !is_free);
        }
    }

    /// A few frames after a kept run find what needs both a deep state and a rare input.
    fn unroll_deep(&mut self, until: u64) {
        let cycle = self.question.cycle();
        while self.deep.0 < until && !self.open.is_empty() && !self.control.is_stopped() {
            self.deep.1 += 1;
            // Most are short and cheap, and every second one is twice as large.
            let size = self.deep.1.trailing_zeros().min(6);
            let Some(prefix) = self.guided.as_mut().and_then(|guided| guided.sample(&self.question)) else {
                return;
            };
            let end = prefix.steps.len() + (Tuning::DEEP_CYCLES << size) * cycle;
            let mut unrolling = Unrolling::after(&self.question, &self.open, prefix, self.control);
            let allowed = unrolling.ticks()
                + (Tuning::FRAME_TICKS << size)
                + 8 * self.question.miter.variables() as u64;
            let trace = unrolling.search(&self.question, &self.open, end, allowed);
            self.deep.0 += unrolling.ticks() + self.question.miter.variables() as u64 / 4 + 1000;
            trace.into_iter().for_each(|trace| self.keep(trace, false));
        }
    }

    /// Takes the points that differ at the end of `trace` off the list, with as plain a trace as can be had.
    /// The first difference is the one that is shown, and gets the most care.
    fn keep(&mut self, trace: Trace, is_shortest: bool) {
        let is_first = !std::mem::replace(&mut self.has_found, true);
        let (question, control) = (&self.question, self.control);
        let left = (2 * Tuning::SHRINK_TICKS + self.granted).saturating_sub(self.polishing);
        let budget = if is_first { Tuning::SHRINK_TICKS } else { left.min(Tuning::SHRINK_TICKS / 16) };
        let mut stepper = Stepper::new(question, &self.open);
        let mut met = |trace: &Trace, ticks: &mut u64| {
            stepper.replay(question, trace);
            *ticks += std::mem::take(&mut stepper.ticks);
            self.open.iter().copied().filter(|&point| stepper.meets(question, point) != 0).collect::<Vec<_>>()
        };
        let mut polish = |trace: Trace, ticks: &mut u64| {
            let (trace, spent) = shrink(question, &met(&trace, ticks), trace, budget, control);
            *ticks += spent;
            let points = met(&trace, ticks);
            (trace, points)
        };
        let (mut trace, mut points) = polish(trace, &mut self.polishing);
        if is_first && !is_shortest {
            let mut unrolling = Unrolling::new(question, &self.open, false, control);
            let end = (trace.steps.len() + 1).saturating_sub(question.cycle());
            if let Some(shorter) = unrolling.search(question, &self.open, end, budget / 4) {
                let (shorter, its_points) = polish(shorter, &mut self.polishing);
                if its_points.iter().all(|point| !points.contains(point)) {
                    self.found.push(different(question, trace, &points));
                    self.open.retain(|point| !points.contains(point));
                }
                (trace, points) = (shorter, its_points);
            }
            self.polishing += unrolling.ticks();
        }
        assert!(!points.is_empty(), "a trace that was found shows a difference");
        self.open.retain(|point| points.binary_search(point).is_err());
        self.found.push(different(question, trace, &points));
    }
}

fn different(question: &Question, trace: Trace, points: &[usize]) -> Runs {
    tracing::info!(points = points.len(), steps = trace.steps.len(), "a difference");
    question.runs(&[trace], Purpose::Different(points.iter().map(|&point| (point as u32, 0)).collect()))
}
