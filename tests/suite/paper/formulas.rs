//! PQE and interpolation on seeded random formulas, against brute force.

use std::collections::BTreeSet;

use eclor::bytes::encode;
use eclor::control::Control;
use eclor::pqe::cnf::take_out;
use eclor::{Elimination, Error, Options, Source};
use eclor_check::format::{Rule, Step};
use eclor_check::read::Limits;
use fastrand::Rng;

type Clauses = Vec<Vec<i32>>;

/// Some clauses repeat a variable, and a few are empty.
fn random_clauses(rng: &mut Rng, variables: &[i32], count: usize) -> Clauses {
    let clause = |_| {
        let length = if rng.u8(..) == 0 { 0 } else { [1, 2, 2, 3, 3, 3, 3, 3, 4, 4][rng.usize(..10)] };
        (0..length).map(|_| variables[rng.usize(..variables.len())] * [1, -1][rng.usize(..2)]).collect()
    };
    (0..count).map(clause).collect()
}

fn dimacs(variables: i32, quantified: Option<&[i32]>, clauses: &Clauses) -> Source {
    let line =
        |numbers: &[i32]| numbers.iter().map(|number| format!("{number} ")).collect::<String>() + "0\n";
    let prefix = quantified.map_or(String::new(), |quantified| format!("e {}", line(quantified)));
    let body: String = clauses.iter().map(|clause| line(clause)).collect();
    Source::new("formula", format!("p cnf {variables} {}\n{prefix}{body}", clauses.len()))
}

/// Bit `v` of `values` is the value of variable `v`.
fn holds(clauses: &[Vec<i32>], values: u32) -> bool {
    clauses.iter().all(|clause| clause.iter().any(|&lit| (values >> lit.abs() & 1 == 1) == (lit > 0)))
}

fn mask(variables: impl IntoIterator<Item = i32>) -> u32 {
    variables.into_iter().fold(0, |mask, var| mask | 1 << var.abs())
}

/// The values of the `kept` variables in the models of some clauses.
fn models(clauses: &[Vec<i32>], variables: i32, kept: u32) -> BTreeSet<u32> {
    (0..1 << variables)
        .map(|values| values << 1)
        .filter(|&values| holds(clauses, values))
        .map(|values| values & kept)
        .collect()
}

struct Case {
    variables: i32,
    quantified: Vec<i32>,
    clauses: Clauses,
    taken: Vec<usize>,
}

impl Case {
    fn new(seed: u64) -> Case {
        let rng = &mut Rng::with_seed(seed);
        let (variables, share) = (rng.i32(1..=9), rng.u8(1..=4));
        let count = rng.usize(..4 * variables as usize);
        Case {
            variables,
            quantified: (1..=variables).filter(|_| rng.bool()).collect(),
            clauses: random_clauses(rng, &Vec::from_iter(1..=variables), count),
            taken: (1..=count).filter(|_| rng.u8(..4) < share).collect(),
        }
    }

    fn source(&self) -> Source {
        dimacs(self.variables, Some(&self.quantified), &self.clauses)
    }

    fn ranges(&self) -> impl Iterator<Item = std::ops::RangeInclusive<usize>> {
        self.taken.iter().map(|&number| number..=number)
    }

    fn elimination(&self) -> Elimination {
        Elimination::pqe(&self.source(), self.ranges()).unwrap()
    }

    /// Asserts that ∃W[A ∧ B] ≡ H ∧ ∃W[B], and that no clause of H is noise.
    fn judge(&self, result: &Clauses, seed: u64) {
        let free = !mask(self.quantified.iter().copied());
        let kept = (1..).zip(&self.clauses).filter(|(number, _)| !self.taken.contains(number));
        let relaxed =
            models(&kept.map(|(_, clause)| clause.clone()).collect::<Clauses>(), self.variables, free);
        let allowed: BTreeSet<u32> =
            relaxed.iter().copied().filter(|&values| holds(result, values)).collect();
        assert_eq!(allowed, models(&self.clauses, self.variables, free), "seed {seed}");
        assert_eq!(mask(result.concat()) & !free, 0, "seed {seed}");
        let is_noise = |clause: &[Vec<i32>]| relaxed.iter().all(|&values| holds(clause, values));
        assert!(!result.chunks(1).any(is_noise), "seed {seed}");
    }
}

#[test]
fn pqe_agrees_with_brute_force() {
    let (mut empty_results, mut empty_clauses, mut free_clauses, mut joins) = (0, 0, 0, 0);
    for seed in 0..4000 {
        let case = Case::new(seed);
        let solution = eclor::pqe(&case.source(), case.ranges(), &Options::new()).unwrap().unwrap();
        case.judge(&solution.clauses, seed);
        assert_eq!(case.elimination().check(&solution.certificate[..]).unwrap().clauses, solution.clauses);
        let is_free = |&number: &usize| {
            case.clauses[number - 1].iter().all(|lit| !case.quantified.contains(&lit.abs()))
        };
        empty_results += usize::from(solution.clauses.is_empty() && !case.taken.is_empty());
        empty_clauses += usize::from(solution.clauses.contains(&Vec::new()));
        free_clauses += usize::from(case.taken.iter().any(is_free));
        joins += usize::from(solution.stats.joins > 0);
    }
    let counts = [empty_results, empty_clauses, free_clauses, joins];
    assert!(counts.iter().all(|&count| count > 100), "a kind of case is hardly tried: {counts:?}");
}

#[test]
fn pqe_without_reuse_agrees_with_brute_force_and_relaxation_decides_the_formula() {
    for seed in 4000..6000 {
        let (case, control, mut steps) = (Case::new(seed), Control::default(), Vec::<Step>::new());
        let elimination = case.elimination();
        take_out(&elimination.problem, false, &control, &mut steps)
            .unwrap()
            .decide(&control, &mut steps)
            .unwrap();
        let proved = elimination.check(&encode(&elimination.header, &steps)[..]).unwrap();
        case.judge(&proved.clauses, seed);
        assert_eq!(
            proved.satisfiable,
            Some(!models(&case.clauses, case.variables, 0).is_empty()),
            "seed {seed}"
        );
    }
}

#[test]
fn a_result_with_a_clause_more_or_less_is_rejected() {
    let mut tried = 0;
    for case in (0..300).map(Case::new) {
        let (elimination, limits) = (case.elimination(), Limits::default());
        let solution = eclor::pqe(&case.source(), case.ranges(), &Options::new()).unwrap().unwrap();
        let proved = elimination.check(&solution.certificate[..]).unwrap();
        let confirm =
            |clauses: &Clauses| elimination.confirm(&proved, &dimacs(case.variables, None, clauses), &limits);
        let reversed = |clause: &Vec<i32>| clause.iter().rev().copied().collect();
        confirm(&solution.clauses.iter().rev().map(reversed).collect()).unwrap();
        if let (Some(model), [_, rest @ ..]) =
            (models(&case.clauses, case.variables, 2).first(), &solution.clauses[..])
        {
            let not_implied = vec![if *model == 0 { 1 } else { -1 }];
            assert!(matches!(confirm(&rest.to_vec()), Err(Error::Rejected(_))));
            assert!(matches!(
                confirm(&[&solution.clauses[..], &[not_implied]].concat()),
                Err(Error::Rejected(_))
            ));
            tried += 1;
        }
    }
    assert!(tried > 50);
}

#[test]
fn a_certificate_that_omits_a_clause_of_h_or_reuses_a_lapsed_sequent_is_rejected() {
    let mut tried = [0; 2];
    for case in (0..1500).map(Case::new) {
        let (elimination, mut steps) = (case.elimination(), Vec::<Step>::new());
        take_out(&elimination.problem, true, &Control::default(), &mut steps).unwrap();
        let rejection = |steps: &[Step]| {
            elimination.check(&encode(&elimination.header, steps)[..]).unwrap_err().to_string()
        };
        // Nothing later can stand in for the last clause.
        if let Some(last) = steps.iter().rposition(|step| matches!(step, Step::Bound(_))) {
            assert!(rejection(&[&steps[..last], &steps[last + 1..]].concat()).contains("which is not in F"));
            tried[0] += 1;
        }
        let retired =
            steps.iter().position(|step| matches!(step, Step::Retire { .. })).unwrap_or(steps.len());
        let later_join = steps[retired..].iter_mut().find_map(|step| match step {
            Step::DSequent { rule: Rule::Join { first, .. }, .. } => Some(first),
            _ => None,
        });
        if let Some(first) = later_join {
            *first = 0;
            assert!(rejection(&steps).contains("derived before a clause left F"));
            tried[1] += 1;
        }
    }
    assert!(tried.iter().all(|&count| count > 10), "{tried:?}");
}

#[test]
fn interpolation_agrees_with_brute_force() {
    let mut broken = 0;
    for seed in 0..2000 {
        let rng = &mut Rng::with_seed(seed);
        let (last_of_a, variables) = (rng.i32(2..=7), 9);
        let [a, b] = [1..=last_of_a, rng.i32(1..=last_of_a)..=variables].map(|range| {
            let own = Vec::from_iter(range);
            let count = rng.usize(..4 * own.len());
            random_clauses(rng, &own, count)
        });
        let sources = [dimacs(last_of_a, None, &a), dimacs(variables, None, &b)];
        let solution = eclor::interpolate(&sources[0], &sources[1], &Options::new()).unwrap().unwrap();
        let (h, shared) = (&solution.clauses, mask(a.concat()) & mask(b.concat()));
        let with_b = |clauses: &Clauses| [&clauses[..], &b].concat();
        assert_eq!(mask(h.concat()) & !shared, 0, "seed {seed}");
        assert!(models(&a, variables, shared).iter().all(|&values| holds(h, values)), "seed {seed}");
        let allowed = models(&with_b(&a), variables, shared);
        assert_eq!(models(&with_b(h), variables, shared), allowed, "seed {seed}");

        let proved =
            Elimination::interpolation(&sources[0], &sources[1]).unwrap().check(&solution.certificate[..]);
        assert_eq!(proved.unwrap().satisfiable, Some(!allowed.is_empty()), "seed {seed}");
        assert_eq!(solution.counterexample.is_some(), !allowed.is_empty(), "seed {seed}");
        if let Some(found) = &solution.counterexample {
            assert_eq!(mask(found.short.clone()), mask(b.concat()), "seed {seed}");
            assert!(found.short.iter().all(|lit| found.extension.contains(lit)), "seed {seed}");
            assert!(
                holds(&with_b(&a), mask(found.extension.iter().copied().filter(|&lit| lit > 0))),
                "seed {seed}"
            );
            broken += 1;
        }
    }
    assert!((200..1800).contains(&broken), "{broken}");
}

/// Enough conflicts for restarts and for the thinning of learned clauses, in both searches.
#[test]
fn pigeons_do_not_fit() {
    let (pigeons, holes) = (8, 7);
    let sits = |pigeon: i32, hole: i32| pigeon * holes + hole + 1;
    let mut clauses: Clauses =
        (0..pigeons).map(|pigeon| (0..holes).map(|hole| sits(pigeon, hole)).collect()).collect();
    for (hole, one) in (0..holes).flat_map(|hole| (0..pigeons).map(move |one| (hole, one))) {
        clauses.extend((0..one).map(|other| vec![-sits(one, hole), -sits(other, hole)]));
    }
    let all = Vec::from_iter(1..=pigeons * holes + 1);
    let result = |clauses: &Clauses| {
        let formula = dimacs(all.len() as i32, Some(&all[..all.len() - 1]), clauses);
        eclor::pqe(&formula, [1..=1], &Options::new()).unwrap().unwrap().clauses
    };
    assert_eq!(result(&clauses), [[0; 0]]);
    clauses.insert(0, vec![all.len() as i32]);
    assert_eq!(result(&clauses), Clauses::new());
}
