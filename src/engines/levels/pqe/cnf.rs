//! Solves a problem in CNF: takes A out of the scope of the quantifier, and decides A ∧ B by way of H ∧ B.

use eclor_check::format::Step;
use eclor_check::kernel::Problem;
use eclor_check::logic::{ClauseId, Lit, Var};

use super::{Clause, Effort, Parameters, Proof, Solver, Stopped};
use crate::control::Control;
use crate::proof::sink::StepSink;
use crate::sat::{Answer, Cadical};

/// H, with the proof so far.
pub struct Relaxation<'a> {
    problem: &'a Problem,
    taken: Vec<Clause>,
    kept: Vec<Clause>,
    boundary: Vec<Clause>,
    proof: Proof,
    pub effort: Effort,
}

/// A model of H ∧ B and its extension to A ∧ B. They agree outside W, and for an interpolant on B.
pub struct Models {
    /// A true literal of each variable that H or B has.
    pub relaxed: Vec<Lit>,
    /// A true literal of each variable.
    pub extended: Vec<Lit>,
}

/// Finds H. The steps, which end with the close of the one cut, are a whole certificate.
pub fn take_out<'a>(
    problem: &'a Problem,
    reuse: bool,
    control: &Control,
    sink: &mut dyn StepSink,
) -> Result<Relaxation<'a>, Stopped> {
    let part = |wanted: bool| -> Vec<Clause> {
        let numbered =
            problem.clauses.iter().zip(0..).filter(|&(_, number)| problem.taken[number as usize] == wanted);
        numbered.map(|(lits, number)| Clause { id: ClauseId::stored(number), lits: lits.clone() }).collect()
    };
    let (taken, kept) = (part(true), part(false));
    let parameters = Parameters { from_taken_alone: problem.from_a_alone, reuse };
    let mut solver =
        Solver::new(&taken, kept.iter(), |var| !problem.quantified[var.index()], parameters, control);
    let (mut proof, mut boundary) = (Proof::new(problem.clauses.len()), Vec::new());
    while let Some(clause) = solver.redund(&mut proof)? {
        boundary.push(clause);
        proof.flush(sink);
    }
    proof.push(Step::Close);
    proof.flush(sink);
    Ok(Relaxation { problem, taken, kept, boundary, proof, effort: solver.effort })
}

impl Relaxation<'_> {
    pub fn boundary(&self) -> impl Iterator<Item = &[Lit]> {
        self.boundary.iter().map(|clause| &clause.lits[..])
    }

    /// Decides A ∧ B, which is satisfiable just when H ∧ B is, and adds that to the certificate.
    pub fn decide(mut self, control: &Control, sink: &mut dyn StepSink) -> Result<Option<Models>, Stopped> {
        let problem = self.problem;
        let mut relaxed = load(self.boundary.iter().chain(&self.kept), control);
        match relaxed.solve(&[], None, &mut self.proof.lemmas) {
            Answer::Satisfiable => {}
            Answer::Unknown => return Err(Stopped),
            Answer::Unsatisfiable(empty) => {
                let empty = self.proof.id(empty);
                self.proof.push(Step::Unsatisfiable(empty));
                self.proof.flush(sink);
                return Ok(None);
            }
        }
        let true_literal = |solver: &mut Cadical, var: Var| var.lit() ^ !solver.value(var.lit());
        let all = (1..problem.quantified.len() as u32).map(Var);
        let mut values: Vec<Lit> = all.map(|var| true_literal(&mut relaxed, var)).collect();
        let short = variables(self.boundary.iter().chain(&self.kept))
            .into_iter()
            .map(|var| values[var.index() - 1])
            .collect();

        let rest = self.taken.iter().chain(self.kept.iter().filter(|_| !problem.from_a_alone));
        let (quantified, free): (Vec<_>, Vec<_>) =
            variables(rest.clone()).into_iter().partition(|var| problem.quantified[var.index()]);
        let free: Vec<Lit> = free.into_iter().map(|var| values[var.index() - 1]).collect();
        let mut whole = load(rest, control);
        match whole.solve(&free, None, &mut self.proof.lemmas) {
            Answer::Satisfiable => {}
            Answer::Unknown => return Err(Stopped),
            Answer::Unsatisfiable(_) => unreachable!("the free values of a model of H ∧ B extend to A ∧ B"),
        }
        quantified.into_iter().for_each(|var| values[var.index() - 1] = true_literal(&mut whole, var));
        sink.step(&Step::Satisfiable(values.iter().map(|lit| !lit.is_negated()).collect()));
        Ok(Some(Models { relaxed: short, extended: values }))
    }
}

fn load<'a>(clauses: impl Iterator<Item = &'a Clause>, control: &Control) -> Cadical {
    let mut solver = Cadical::new(control);
    clauses.for_each(|clause| solver.add_clause(clause.id, &clause.lits));
    solver
}

fn variables<'a>(clauses: impl Iterator<Item = &'a Clause>) -> Vec<Var> {
    let mut variables: Vec<Var> = clauses.flat_map(|clause| &clause.lits).map(|lit| lit.var()).collect();
    variables.sort_unstable();
    variables.dedup();
    variables
}
