//! On random pairs, whatever the kernel accepts agrees with a search of all states.

use std::collections::BTreeMap;

use eclor_check::Circuits;
use eclor_check::format::{Invariant, Purpose, Runs, View};
use eclor_check::kernel::runs::simulate;
use eclor_check::kernel::{Fault, Verdict};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::Side;
use eclor_check::read::Pair;
use fastrand::Rng;

use super::model::circuit::{UNDRIVEN, Values, X, bit};
use super::model::random::{Case, pick};
use super::model::search::Search;
use super::model::write::LEAVES;
use super::offer::{Offer, random_runs, witnesses};

/// Tries each seed, and requires that each of these things has happened so often.
fn for_cases(seeds: u64, least: &[(&str, u32)], test: impl Fn(&Case, &Pair, &mut Rng, &mut dyn FnMut(&str))) {
    let mut counts = BTreeMap::<String, u32>::new();
    for seed in 0..seeds {
        println!("seed {seed}");
        let case = Case::new(seed);
        let Circuits { pair, .. } = case.read().unwrap();
        test(&case, &pair, &mut Rng::with_seed(seed), &mut |what| {
            *counts.entry(what.into()).or_default() += 1
        });
    }
    println!("{counts:?}");
    assert!(least.iter().all(|(what, least)| counts.get(*what) >= Some(least)), "{counts:?}");
}

/// The outputs of both circuits at each step of one run, by the model. With `is_hidden`, the golden run is
/// the one in three values.
fn replay(case: &Case, pair: &Pair, runs: &Runs, lane: u8, is_hidden: bool) -> Vec<[Values; 2]> {
    let (mut search, is_set) = (Search::new(case), |word: u64| word >> lane & 1 == 1);
    let mut states = [0, 1].map(|side| {
        let first = side * case.circuits[0].registers.len();
        case.circuits[side]
            .power_up(|at| (side == 1 || !is_hidden).then(|| is_set(runs.power_up[first + at])))
    });
    let steps = runs.steps.iter().enumerate().map(|(step, words)| {
        let leaves = LEAVES[..4].iter().enumerate().map(|(leaf, name)| {
            let input = pair
                .inputs
                .iter()
                .position(|input| input.name == *name || (leaf, &*input.name) == (3, "ram/o"));
            usize::from(is_set(words[input.unwrap()])) << leaf
        });
        let (fixed, values) = search.fixed(step);
        let leaves = leaves.sum::<usize>() & !fixed | values;
        [0, 1].map(|side| {
            let unknown = if side == 0 && is_hidden { search.hidden(step) } else { bit(X) | bit(UNDRIVEN) };
            let taken = search.moves(side, states[side], unknown)[leaves];
            states[side] = taken.next;
            taken.outputs
        })
    });
    steps.collect()
}

#[test]
fn a_step_is_what_edges_and_levels_make_it() {
    for_cases(300, &[("known", 10_000), ("unknown", 1000), ("loop", 20)], |case, pair, rng, count| {
        let machine = pair.machine.as_ref().unwrap();
        let (runs, has_loop) =
            (random_runs(rng, pair, Purpose::Different(vec![]), 16), !machine.early_data.is_empty());
        let expected: Vec<_> = (0..3).map(|lane| replay(case, pair, &runs, lane, true)).collect();
        count(if has_loop { "loop" } else { "no loop" });
        simulate(&pair.miter, machine, &runs, |step, values| {
            for (point, signals) in pair.miter.points().iter().enumerate() {
                for (lane, side) in (0..3).flat_map(|lane| [(lane, 0), (lane, 1)]) {
                    let [one, zero] = values.lanes(signals[side]).map(|word| word >> lane & 1 == 1);
                    let found = (one || zero).then_some(one);
                    // Early data is unknown in a run, and that is all that a loop may cost.
                    assert!(found == expected[lane][step][side].get(point) || (has_loop && found.is_none()));
                    count(if found.is_some() { "known" } else { "unknown" });
                }
            }
        });
    });
}

#[test]
fn an_accepted_run_shows_a_difference_that_no_choice_avoids() {
    for_cases(200, &[("accepted", 100), ("rejected", 1000)], |case, pair, rng, count| {
        let (mut search, mut is_searched) = (Search::new(case), [false; 2]);
        for _ in 0..16 {
            let (point, lane, steps) = (rng.usize(..2), rng.u8(..64), rng.usize(..search.compared + 6));
            let runs = random_runs(rng, pair, Purpose::Different(vec![(point as u32, lane)]), steps);
            let last = replay(case, pair, &runs, lane, true).pop().filter(|_| steps > search.compared);
            let differs = last.is_some_and(|[golden, revised]| golden.conflicts(revised) >> point & 1 == 1);
            match (Offer { runs: vec![runs], ..Offer::default() }).check(pair) {
                Ok(verdicts) => {
                    assert!(differs && matches!(verdicts[point], Verdict::DifferentOnRun { .. }));
                    assert_eq!(verdicts[1 - point], Verdict::Undecided);
                    if !std::mem::replace(&mut is_searched[point], true) {
                        assert!(search.different(1 << point) && !search.equivalent(1 << point));
                    }
                    count("accepted");
                }
                Err(_) => {
                    assert!(!differs || !pair.machine.as_ref().unwrap().early_data.is_empty());
                    count("rejected");
                }
            }
        }
    });
}

#[test]
fn only_a_register_that_the_reset_does_not_decide_can_be_chosen() {
    for_cases(200, &[("accepted", 50), ("rejected", 200)], |case, pair, rng, count| {
        let (undecided, runs) = (Search::new(case).undecided(), witnesses(rng, pair));
        for register in 0..=pair.machine.as_ref().unwrap().registers.len() {
            let invariant = Invariant { starts: vec![(register as u32, Lit::TRUE)], ..Invariant::default() };
            match (Offer { runs: runs.clone(), invariant: Some(invariant), premises: None }).check(pair) {
                Ok(_) => assert!(undecided.contains(&register)),
                Err(fault) => {
                    assert!(matches!(fault, Fault::DecidedByReset(_) | Fault::StartWithoutChoice));
                    count("rejected");
                    continue;
                }
            }
            count("accepted");
        }
    });
}

/// The variables of one side for the bits that a register keeps.
fn kept(pair: &Pair, machine: &Machine, side: Side, register: usize) -> Vec<Lit> {
    let is_kept =
        |input: &usize| matches!(machine.roles[*input], Role::State { register: r, .. } if r == register);
    (0..pair.miter.inputs()).filter(is_kept).map(|input| pair.miter.input(side, input).lit()).collect()
}

/// Guesses of every kind, with no care for whether they are true or allowed. Some are likely: that a golden
/// register is a revised one, or a function of two, and that an output is its partner.
fn guess(rng: &mut Rng, pair: &Pair) -> Invariant {
    let (miter, machine) = (&pair.miter, pair.machine.as_ref().unwrap());
    let (mut invariant, golden) = (Invariant::default(), machine.golden_registers);
    let held = |register: usize| machine.registers[register].held;
    let any = |rng: &mut Rng, invariant: &Invariant| {
        let var = Var(rng.u32(..(miter.variables() + invariant.gates.len()) as u32));
        pick(rng, &View::ALL).of(var.lit()) ^ rng.bool()
    };
    let define = |invariant: &mut Invariant, operands: [Lit; 2]| {
        invariant.gates.push(operands);
        Var((miter.variables() + invariant.gates.len() - 1) as u32).lit()
    };
    let mut relate = Vec::new();
    for register in 0..golden {
        let partner = (golden + register).min(machine.registers.len() - 1);
        let (by, twins) =
            (View::Own.of(held(partner)) ^ rng.bool(), kept(pair, machine, Side::Revised, register));
        match rng.u8(..8) {
            // True at the start by the choice alone, and at no other step.
            0 => {
                let other = !View::Own.of(twins[0]);
                invariant.starts.push((register as u32, other));
                relate.extend([
                    (held(register), other),
                    (kept(pair, machine, Side::Golden, register)[0], other),
                ]);
                continue;
            }
            1 => invariant.starts.push((register as u32, any(rng, &invariant))),
            2 => {}
            _ => invariant.starts.push((register as u32, by)),
        }
        relate.push((held(register), by));
        let bits = kept(pair, machine, Side::Golden, register).into_iter().zip(kept(
            pair,
            machine,
            Side::Revised,
            partner,
        ));
        relate.extend(bits.filter(|_| rng.bool()).map(|(bit, other)| {
            (bit, View::Own.of(other) ^ (by.is_negated() != held(partner).is_negated()))
        }));
    }
    for _ in 0..rng.usize(..6) {
        let operands = [(); 2].map(|()| match rng.bool() {
            true => View::Value.of(held(rng.usize(..machine.registers.len())) ^ rng.bool()),
            false => any(rng, &invariant),
        });
        let gate = define(&mut invariant, operands);
        relate.push((gate, Lit::FALSE));
    }
    relate.extend(
        (0..rng.usize(..3)).map(|_| (Var(rng.u32(..miter.variables() as u32)).lit(), any(rng, &invariant))),
    );
    relate.extend(
        miter
            .points()
            .iter()
            .filter(|_| rng.u8(..3) == 0)
            .map(|&[golden, revised]| (golden, View::Own.of(revised))),
    );
    invariant.relations = relate.into_iter().map(|(lit, by)| (lit.var(), by ^ lit.is_negated())).collect();
    for input in (0..miter.inputs()).filter(|&input| miter.is_free(input)) {
        let likely = [
            Lit::FALSE,
            Lit::TRUE,
            View::Value.of(miter.input(Side::Revised, 2).lit()),
            any(rng, &invariant),
        ];
        let var = miter.input(pick(rng, &[Side::Golden, Side::Golden, Side::Revised]), input);
        invariant.unknowns.push((var, pick(rng, &likely)));
    }
    invariant.split =
        (0..rng.usize(..2)).map(|_| pick(rng, &[0, 0, 1]) * rng.u32(..=miter.inputs() as u32)).collect();
    invariant
}

/// A guess is offered again and again, less what the kernel objects to, until it is accepted. So the
/// kernel sees false invariants, and is led to the strongest one that it will take.
pub fn strongest(rng: &mut Rng, pair: &Pair, count: &mut dyn FnMut(&str)) -> (Offer, Vec<Verdict>) {
    let mut offer = Offer { runs: witnesses(rng, pair), invariant: Some(guess(rng, pair)), premises: None };
    loop {
        let mut unmet = Vec::new();
        let checked = offer.check_noting(pair, &mut unmet);
        let invariant = offer.invariant.as_mut().unwrap();
        match checked {
            Ok(verdicts) => return (offer, verdicts),
            Err(Fault::DecidedByReset(register)) => invariant.starts.retain(|start| start.0 != register),
            Err(Fault::StartWithoutChoice) => invariant.starts.clear(),
            Err(Fault::NotAGoldenUnknown(var)) => invariant.unknowns.retain(|unknown| unknown.0 != var),
            Err(Fault::ReplacedTwice(var)) => {
                unmet.extend(invariant.relations.iter().rposition(|r| r.0 == var))
            }
            Err(Fault::DependsOnItself(_)) => {
                count("circle");
                if invariant.relations.pop().is_none() && invariant.unknowns.pop().is_none() {
                    invariant.starts.pop().unwrap();
                }
            }
            Err(Fault::NotAfterReset(_)) => count("not after reset"),
            Err(Fault::NotInductive(_)) => count("not inductive"),
            Err(fault) => panic!("{fault}"),
        }
        let kept = (0..invariant.relations.len()).filter(|relation| !unmet.contains(relation));
        invariant.relations = kept.map(|relation| invariant.relations[relation]).collect();
    }
}

#[test]
fn an_accepted_invariant_proves_only_what_is_true() {
    let least = [
        ("equivalent", 40),
        ("with a choice", 10),
        ("not after reset", 30),
        ("not inductive", 100),
        ("circle", 5),
    ];
    for_cases(250, &least, |case, pair, rng, count| {
        let (offer, verdicts) = strongest(rng, pair, count);
        let (mut search, invariant) = (Search::new(case), offer.invariant.unwrap());
        let proved: Vec<usize> = (0..2).filter(|&point| verdicts[point] == Verdict::Equivalent).collect();
        if !proved.is_empty() {
            assert!(search.equivalent(proved.iter().map(|point| 1 << point).sum()), "{invariant:?}");
            assert!(proved.iter().all(|&point| search.can_be_known(point, !case.ignore_unknown)));
            count("equivalent");
            count(if invariant.starts.len() + invariant.unknowns.len() > 0 {
                "with a choice"
            } else {
                "with none"
            });
        }
    });
}

#[test]
fn no_number_in_an_invariant_or_a_run_makes_the_kernel_panic() {
    for_cases(300, &[("accepted", 10), ("rejected", 100)], |_, pair, rng, count| {
        let (mut invariant, mut runs) = (guess(rng, pair), witnesses(rng, pair));
        let variables = (pair.miter.variables() + invariant.gates.len()) as u32;
        let wild =
            pick(rng, &[0, 1, variables - 1, variables, 6 * variables - 1, 6 * variables, 1 << 31, u32::MAX]);
        invariant.relations.truncate(rng.usize(..2));
        invariant.starts.truncate(rng.usize(..2));
        invariant.unknowns.clear();
        let mut premises = None;
        match rng.u8(..11) {
            0 => invariant.gates.push([Lit(wild), Lit::TRUE]),
            1 => invariant.relations.push((Var(wild), Lit::TRUE)),
            2 => invariant.relations.push((Var(1), Lit(wild))),
            3 => invariant.unknowns.push((Var(wild), Lit(wild))),
            4 => invariant.starts.push((wild, Lit::TRUE)),
            5 => invariant.starts.push((0, Lit(wild))),
            6 => invariant.split = vec![wild; pick(rng, &[1, 5, 64])],
            7 => premises = Some(vec![wild]),
            8 => runs[1].purpose = Purpose::Different(vec![(wild, rng.u8(..))]),
            9 => runs.iter_mut().for_each(|runs| runs.power_up.truncate(rng.usize(..2))),
            _ => runs
                .iter_mut()
                .flat_map(|runs| &mut runs.steps)
                .for_each(|words| words.resize(rng.usize(..40), 1)),
        }
        let checked = Offer { runs, invariant: Some(invariant), premises }.check(pair);
        count(if checked.is_ok() { "accepted" } else { "rejected" });
    });
}
