//! EC_LoR by levels on seeded random miters, against the default prover and brute force.

use std::collections::BTreeSet;
use std::mem::discriminant;

use eclor::control::Control;
use eclor::cuts::adaptive;
use eclor::cuts::levels::boundary::{Failure, Relaxation, boundary_formula};
use eclor::cuts::levels::{self, Algorithm, Parameters};
use eclor::steps::StepSink;
use eclor_check::format::Step;
use eclor_check::kernel::{CircuitKernel, Fault, Outcome, Verdict};
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::{Miter, Side};
use fastrand::Rng;

struct Case {
    miter: Miter,
    whole: Vec<bool>,
    wanted: Vec<bool>,
}

impl Case {
    /// The revised circuit is the golden one with some gates rewritten and a few changed. There are
    /// constants, repeated operands, dead gates, free values and points that are inputs.
    fn new(seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let (inputs, gates) = (rng.usize(..=4), rng.usize(..=14));
        let mut miter = Miter::new((0..inputs).map(|_| rng.u8(..12) == 0).collect());
        let mut pick = |below: usize| (rng.usize(..below).max(rng.usize(..below)), rng.bool());
        let operands: Vec<_> = (0..gates).map(|gate| [0, 1].map(|_| pick(1 + inputs + gate))).collect();
        let outputs: Vec<_> = (0..1 + seed % 3).map(|_| pick(1 + inputs + gates)).collect();
        let [golden, revised] = Side::BOTH.map(|side| {
            let mut signals = vec![Lit::FALSE];
            signals.extend((0..inputs).map(|input| miter.input(side, input).lit()));
            for pair in &operands {
                let [a, b] = pair.map(|(signal, negated)| signals[signal] ^ negated);
                let other = signals[rng.usize(..signals.len())];
                let mut and = |a, b| miter.add_gate(side, a, b);
                signals.push(match if side == Side::Golden { 99 } else { rng.u8(..24) } {
                    0 => and(a, other),
                    1..=3 => {
                        let only_a = and(a, !b);
                        and(a, !only_a)
                    }
                    4..=5 => {
                        let (with, without) = (and(a, other), and(a, !other));
                        let neither = and(!with, !without);
                        and(!neither, b)
                    }
                    _ => and(a, b),
                });
            }
            signals
        });
        outputs.iter().for_each(|&(signal, negated)| {
            miter.add_point(golden[signal] ^ negated, revised[signal] ^ negated)
        });
        let mut whole: Vec<bool> =
            (0..miter.variables()).map(|_| seed.is_multiple_of(2) || rng.bool()).collect();
        miter.points().as_flattened().iter().for_each(|lit| whole[lit.var().index()] = true);
        Case { wanted: outputs.iter().map(|_| rng.u8(..16) > 0).collect(), miter, whole }
    }

    fn prove(&self, algorithm: Algorithm, reuse: bool, control: &Control, sink: &mut dyn StepSink) {
        levels::prove(
            &self.miter,
            &self.wanted,
            Parameters { algorithm, whole: &self.whole, reuse },
            control,
            sink,
        );
    }

    fn steps(&self, algorithm: Algorithm, reuse: bool) -> Vec<Step> {
        let mut steps = Vec::new();
        self.prove(algorithm, reuse, &Control::default(), &mut steps);
        steps
    }

    fn check(&self, window: u32, steps: &[Step]) -> Result<Outcome, Fault> {
        let mut kernel = CircuitKernel::new(&self.miter, window);
        steps.iter().try_for_each(|step| kernel.apply(step))?;
        kernel.finish()
    }

    fn outcome(&self, algorithm: Algorithm, reuse: bool, seed: u64) -> Outcome {
        let outcome = self.check(algorithm.window(), &self.steps(algorithm, reuse));
        outcome.unwrap_or_else(|fault| panic!("seed {seed}, {algorithm:?}: {fault}"))
    }

    fn by_default(&self) -> Vec<Verdict> {
        let mut steps = Vec::new();
        adaptive::prove(&self.miter, &self.wanted, 1, &Control::default(), &mut steps);
        self.check(0, &steps).unwrap().verdicts().to_vec()
    }

    /// The value of each variable, given those of the inputs and those that are `forced`.
    fn simulate(&self, inputs: u32, forced: &[Lit]) -> Vec<bool> {
        let mut values: Vec<bool> = Vec::new();
        for var in (0..self.miter.variables() as u32).map(Var) {
            let value = match (forced.iter().find(|lit| lit.var() == var), self.miter.fanins(var)) {
                (Some(lit), _) => !lit.is_negated(),
                (_, Some(operands)) => operands.iter().all(|&lit| is_true(&values, lit)),
                _ => inputs << 1 >> var.0 & 1 == 1,
            };
            values.push(value);
        }
        values
    }
}

fn is_true(values: &[bool], lit: Lit) -> bool {
    values[lit.var().index()] != lit.is_negated()
}

#[test]
fn exact_levels_agree_with_the_default_prover() {
    let mut kinds = std::collections::HashMap::new();
    for seed in 0..1500 {
        let case = Case::new(seed);
        let outcome = case.outcome(Algorithm::Exact, seed % 5 > 0, seed);
        assert_eq!(outcome.stats().exact_cuts, outcome.stats().cuts);
        for (found, expected) in outcome.verdicts().iter().zip(case.by_default()) {
            assert_eq!(discriminant(found), discriminant(&expected), "seed {seed}");
            *kinds.entry(discriminant(found)).or_insert(0) += 1;
        }
    }
    assert!(kinds.len() == 3 && kinds.values().all(|&count| count > 50), "{kinds:?}");
}

#[test]
fn held_cuts_are_exact_and_every_dropped_clause_has_a_tree() {
    let (mut retired, mut joins) = (0, 0);
    for seed in 0..1500 {
        // With ticks, the cuts are minimal if they can be.
        let (case, ticks) = (Case::new(seed), if seed % 8 == 0 { 500_000 } else { 0 });
        let steps = case.steps(Algorithm::ExactOrHeld { ticks }, true);
        let outcome = case.check(0, &steps).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
        let count = |size: fn(&Step) -> usize| steps.iter().map(size).sum::<usize>();
        let dropped = count(|step| if let Step::Cut(change) = step { change.drop.len() } else { 0 });
        assert_eq!(count(|step| matches!(step, Step::Retire { .. }).into()), dropped, "seed {seed}");
        assert_eq!(count(|step| (*step == Step::Close).into()) as u64, outcome.stats().exact_cuts);
        assert_eq!(outcome.stats().exact_cuts, outcome.stats().cuts);
        for (found, expected) in outcome.verdicts().iter().zip(case.by_default()) {
            assert_eq!(discriminant(found), discriminant(&expected), "seed {seed}");
        }
        if ticks == 0 {
            (retired, joins) = (retired + dropped, joins + outcome.stats().joins);
        }
    }
    assert!(retired > 1000 && joins > 1000, "{retired} {joins}");
}

#[test]
fn beta_agrees_with_the_default_prover_at_every_level() {
    let mut models = 0;
    for seed in 0..1500 {
        let (case, level, extend) = (Case::new(seed), seed as usize % 7, seed % 4 == 3);
        let outcome = case.outcome(Algorithm::Beta { level, extend }, true, seed);
        for (found, expected) in outcome.verdicts().iter().zip(case.by_default()) {
            if let Verdict::DifferentByBeta { cut } = *found {
                assert!(
                    matches!(expected, Verdict::Different(_)) && !extend && cut <= level as u64,
                    "seed {seed}"
                );
                models += 1;
            } else {
                assert_eq!(discriminant(found), discriminant(&expected), "seed {seed}");
            }
        }
    }
    assert!(models > 50, "{models}");
}

#[test]
fn a_window_proves_most_equivalent_points_and_never_a_difference() {
    let (mut proved, mut equivalent) = (0, 0);
    for seed in 0..1500 {
        let case = Case::new(seed);
        let outcome = case.outcome(Algorithm::Windowed(1 + seed as u32 % 4), true, seed);
        assert_eq!(outcome.stats().exact_cuts, 0);
        for (found, expected) in outcome.verdicts().iter().zip(case.by_default()) {
            assert!(
                *found == Verdict::Undecided || (*found == Verdict::Equivalent && expected == *found),
                "seed {seed}"
            );
            proved += usize::from(*found == Verdict::Equivalent);
            equivalent += usize::from(expected == Verdict::Equivalent);
        }
    }
    assert!(proved * 10 > equivalent * 9, "{proved} of {equivalent}");
}

#[test]
fn a_stop_at_any_step_leaves_a_valid_certificate() {
    struct StopsAfter(usize, Control, Vec<Step>);
    impl StepSink for StopsAfter {
        fn step(&mut self, step: &Step) {
            self.2.push(step.clone());
            if self.2.len() >= self.0 {
                self.1.stop();
            }
        }
    }
    let mut cut_short = 0;
    for seed in 0..600 {
        let (case, control) = (Case::new(seed), Control::default());
        let algorithm = [Algorithm::Exact, Algorithm::Beta { level: 2, extend: true }][seed as usize / 2 % 2];
        let mut sink = StopsAfter(seed as usize % 50, control.clone(), Vec::new());
        case.prove(algorithm, true, &control, &mut sink);
        let outcome = case.check(0, &sink.2).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
        cut_short += usize::from(outcome.stats().cuts < case.outcome(algorithm, true, seed).stats().cuts);
    }
    assert!(cut_short > 50, "{cut_short}");
}

#[test]
fn a_model_of_beta_proves_nothing_after_a_windowed_cut() {
    let mut tried = 0;
    for case in (0..1500).map(Case::new) {
        let inputs = 0..case.miter.inputs();
        let Verdict::Different(vector) = &case.by_default()[0] else { continue };
        if !inputs.clone().any(|input| case.miter.is_free(input)) {
            // The first cut is the same with and without a window, so only its claim to be exact differs.
            let mut steps = case.steps(Algorithm::Windowed(1), true);
            steps.truncate(1 + steps.iter().position(|step| *step == Step::Close).unwrap());
            let model = inputs.clone().chain(inputs).map(|input| vector.value(input));
            steps.push(Step::Beta { point: 0, inputs: model.collect() });
            assert!(matches!(case.check(0, &steps), Ok(_) | Err(Fault::PointLeftOut(1..))));
            assert_eq!(case.check(1, &steps).unwrap_err(), Fault::BetaOverInexactFormula);
            tried += 1;
        }
    }
    assert!(tried > 10, "{tried}");
}

#[test]
fn boundary_formulas_meet_their_definitions() {
    for seed in 0..500 {
        let (case, level) = (Case::new(seed), seed as usize % 5);
        let inputs = case.miter.inputs();
        for relaxation in [Relaxation::Separating, Relaxation::Replacing] {
            let formula =
                match boundary_formula(&case.miter, &case.whole, level, relaxation, &Control::default()) {
                    Err(Failure::TooDeep(depth)) if depth < level => continue,
                    result => result.unwrap_or_else(|failure| panic!("seed {seed}: {failure:?}")),
                };
            let on_cut = |inputs: u32| -> Vec<Lit> {
                let values = case.simulate(inputs, &[]);
                formula.cut.iter().map(|var| var.lit() ^ !values[var.index()]).collect()
            };
            let allows = |point: &Vec<Lit>| {
                formula.clauses.iter().all(|clause| clause.iter().any(|lit| point.contains(lit)))
            };
            let image: BTreeSet<_> =
                (0..1 << inputs).map(|shared| on_cut(shared << inputs | shared)).collect();
            assert!(
                formula.clauses.concat().iter().all(|lit| formula.cut.contains(&lit.var())),
                "seed {seed}"
            );
            assert!(image.iter().all(allows), "seed {seed}");

            let any_values = |bits: u32| {
                (0..).zip(&formula.cut).map(|(place, var)| var.lit() ^ (bits >> place & 1 == 1)).collect()
            };
            let differs = |point: &Vec<Lit>| {
                let values = case.simulate(0, point);
                case.miter
                    .points()
                    .iter()
                    .any(|&[golden, revised]| is_true(&values, golden) != is_true(&values, revised))
            };
            let relaxed: Vec<Vec<Lit>> = match relaxation {
                Relaxation::Separating => (0..1 << (2 * inputs)).map(on_cut).collect(),
                Relaxation::Replacing => {
                    (0..1 << formula.cut.len().min(12)).map(any_values).filter(differs).collect()
                }
            };
            assert!(relaxed.iter().all(|point| allows(point) == image.contains(point)), "seed {seed}");
        }
    }
}
