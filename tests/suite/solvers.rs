//! Both solvers against brute force, with every refutation replayed by the kernel.

#![expect(clippy::result_large_err, reason = "a refutation comes with its lemmas")]

use eclor::control::Control;
use eclor::sat::small::{Solver, Status};
use eclor::sat::{Answer, Cadical, Lemmas};
use eclor::steps::Emitter;
use eclor_check::kernel::{EliminationKernel, Problem};
use eclor_check::logic::{ClauseId, ClauseName, Lit, Var};
use fastrand::Rng;

const VARIABLES: u32 = 12;

fn random_lits(rng: &mut Rng, count: usize) -> Vec<Lit> {
    let vars = rng.choose_multiple(1..=VARIABLES, count);
    vars.into_iter().map(|var| Var(var).lit() ^ rng.bool()).collect()
}

fn is_satisfiable(clauses: &[Vec<Lit>], assumptions: &[Lit]) -> bool {
    (0..1u32 << VARIABLES).any(|values| {
        let holds = |lit: &Lit| (values >> (lit.var().0 - 1) & 1 == 1) != lit.is_negated();
        assumptions.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
    })
}

/// Has the kernel derive `lemma` from the clauses.
fn replay(clauses: &[Vec<Lit>], lemmas: &Lemmas, lemma: ClauseId) {
    let quantified = vec![false; VARIABLES as usize + 1];
    let taken = vec![false; clauses.len()];
    let problem = Problem { quantified, clauses: clauses.to_vec(), taken, from_a_alone: false };
    let (mut kernel, mut steps) = (EliminationKernel::new(&problem), Vec::new());
    Emitter::new(lemmas).emit(lemmas, lemma, &mut steps);
    steps.iter().for_each(|step| kernel.apply(step).unwrap());
}

/// Runs `solve` on seeded questions. It returns a model, or the lemmas and the one that refutes.
fn agrees_with_brute_force(
    mut solve: impl FnMut(&[Vec<Lit>], &[Lit]) -> Result<Vec<bool>, (Lemmas, ClauseId)>,
) {
    let (mut rng, mut answers) = (Rng::with_seed(7), [0, 0]);
    for _ in 0..300 {
        let clauses: Vec<_> =
            (0..rng.usize(30..60)).map(|at| random_lits(&mut rng, if at < 3 { at + 1 } else { 3 })).collect();
        let count = rng.usize(0..3);
        let assumptions = random_lits(&mut rng, count);
        let answer = solve(&clauses, &assumptions);
        assert_eq!(answer.is_ok(), is_satisfiable(&clauses, &assumptions));
        answers[usize::from(answer.is_ok())] += 1;
        match answer {
            Ok(model) => {
                let holds = |lit: &Lit| model[lit.var().index()] != lit.is_negated();
                assert!(
                    assumptions.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
                );
            }
            Err((mut lemmas, refutation)) => {
                let goal: Vec<Lit> = assumptions.iter().map(|&lit| !lit).collect();
                let lemma = lemmas.add(&goal, &[refutation]);
                replay(&clauses, &lemmas, lemma);
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 30), "{answers:?}");
}

/// The small solver's lemmas name clause `n` by the even id `2n`, and the kernel by its stored number.
fn append(lemmas: &mut Lemmas, own: &Lemmas, given: &[ClauseId]) -> Vec<ClauseId> {
    lemmas.append(own, |id, _| match id.name() {
        ClauseName::Stored(number) => given[number as usize],
        ClauseName::Gate(..) => ClauseId::stored(id.0 / 2),
    })
}

/// Solves, and splits the question after so many `conflicts`. Returns a model, or the lemma of `goal`.
fn conquer(
    solver: &mut Solver,
    (goal, given): (&[Lit], &[ClauseId]),
    conflicts: usize,
    lemmas: &mut Lemmas,
) -> Result<Vec<bool>, ClauseId> {
    let (vars, mut own) = ((0..=VARIABLES).map(Var).collect::<Vec<_>>(), Lemmas::new(solver.inherited()));
    match solver.solve(u64::MAX, conflicts, &Control::default()) {
        Status::Satisfiable => return Ok(vars.iter().map(|&var| solver.value(var)).collect()),
        Status::Unsatisfiable => {
            let refutation = solver.export(goal, &vars, &mut own);
            return Err(append(lemmas, &own, given)[own.position(refutation).unwrap()]);
        }
        Status::Unknown => {}
    }
    let (var, passed_on) = (solver.split_variable().unwrap(), solver.inheritable());
    let inherited = solver.export_inherited(&passed_on, goal, &vars, &mut own);
    let ids = append(lemmas, &own, given);
    let id = |&id: &ClauseId| own.position(id).map_or_else(|| given[id.0 as usize / 2], |at| ids[at]);
    let (given, mut cases) = (inherited.iter().map(id).collect::<Vec<_>>(), Vec::new());
    for lit in [var.lit(), !var.lit()] {
        let goal = [goal, &[lit]].concat();
        let mut part = solver.fork(&goal.iter().map(|&lit| !lit).collect::<Vec<_>>(), Some(&passed_on));
        match conquer(&mut part, (&goal, &given), conflicts, lemmas) {
            Ok(model) => return Ok(model),
            Err(id) => cases.push(id),
        }
    }
    Err(lemmas.add(goal, &cases))
}

fn small_solver_agrees_with_brute_force(conflicts: usize) {
    let mut solver = Solver::default();
    agrees_with_brute_force(|clauses, assumptions| {
        solver.clear();
        (0..=VARIABLES).for_each(|_| _ = solver.add_var(false));
        // The second half of the clauses arrives after a search, as when a subcircuit grows.
        solver.assume(assumptions);
        for (number, clause) in clauses.iter().enumerate() {
            solver.add_clause(ClauseId(2 * number as u32), clause);
            if number == clauses.len() / 2 {
                solver.solve(u64::MAX, usize::MAX, &Control::default());
                solver.rewind();
            }
        }
        let goal: Vec<Lit> = assumptions.iter().map(|&lit| !lit).collect();
        let mut lemmas = Lemmas::new(clauses.len());
        conquer(&mut solver, (&goal, &[]), conflicts, &mut lemmas).map_err(|id| (lemmas, id))
    });
}

#[test]
fn the_small_solver_agrees_with_brute_force() {
    small_solver_agrees_with_brute_force(usize::MAX);
}

#[test]
fn a_question_that_is_split_at_every_conflict_agrees_with_brute_force() {
    small_solver_agrees_with_brute_force(1);
}

#[test]
fn cadical_agrees_with_brute_force() {
    agrees_with_brute_force(|clauses, assumptions| {
        let (mut solver, mut lemmas) = (Cadical::new(&Control::default()), Lemmas::new(clauses.len()));
        clauses
            .iter()
            .zip(0..)
            .for_each(|(clause, number)| solver.add_clause(ClauseId::stored(number), clause));
        match solver.solve(assumptions, None, &mut lemmas) {
            Answer::Unsatisfiable(refutation) => Err((lemmas, refutation)),
            _ => Ok((0..=VARIABLES).map(|var| solver.value(Var(var).lit())).collect()),
        }
    });
}
