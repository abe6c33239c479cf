//! The relaxed formula: both circuits on inputs of their own, tied by a boundary formula at most.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::{Miter, Side};

use super::front::{equal_inputs, gate_clauses};
use crate::aig::cone::cone;
use crate::aig::simulate::{evaluate, gates_of};
use crate::control::Control;
use crate::engines::levels::pqe::Clause;
use crate::sat::{Answer, Cadical, Lemmas};

/// A solver with `clauses`, and with the gates below them and below `signals`.
pub(super) fn relaxed(
    miter: &Miter,
    clauses: &[Clause],
    signals: impl Iterator<Item = Lit>,
    control: &Control,
) -> Cadical {
    let is_below = cone(miter, clauses.iter().flat_map(|clause| clause.lits.iter().copied()).chain(signals));
    let gates = (0..miter.variables() as u32).map(Var).filter(|var| is_below[var.index()]);
    let mut solver = Cadical::new(control);
    clauses
        .iter()
        .cloned()
        .chain(gate_clauses(miter, gates))
        .for_each(|clause| solver.add_clause(clause.id, &clause.lits));
    solver
}

/// A model of β, as the values of the golden inputs and then those of the revised ones.
pub(super) struct Model(pub Vec<bool>);

impl Model {
    pub fn found_by(solver: &mut Cadical, miter: &Miter) -> Model {
        Model((1..miter.first_gate() as u32).map(|var| solver.value(Var(var).lit())).collect())
    }

    /// One input vector on which both circuits take the values that this model gives `cut`. There
    /// is one if the boundary formula is exact, so `None` means that the search was stopped.
    pub fn extend(
        &self,
        miter: &Miter,
        cut: &[Var],
        lemmas: &mut Lemmas,
        control: &Control,
    ) -> Option<Vec<bool>> {
        let values = simulate(miter, &self.0);
        let on_cut: Vec<Lit> = cut.iter().map(|var| var.lit() ^ !values[var.index()]).collect();
        // Where one circuit determines the other, its own inputs will do.
        let (golden, revised) = self.0.split_at(miter.inputs());
        for inputs in [golden, revised] {
            let shared = simulate(miter, &inputs.repeat(2));
            if cut.iter().all(|var| shared[var.index()] == values[var.index()]) {
                return Some(inputs.to_vec());
            }
        }
        let equal: Vec<Clause> = (0..miter.inputs()).flat_map(|input| equal_inputs(miter, input)).collect();
        let mut solver = relaxed(miter, &equal, on_cut.iter().copied(), control);
        let found = solver.solve(&on_cut, None, lemmas) == Answer::Satisfiable;
        found.then(|| {
            (0..miter.inputs()).map(|input| solver.value(miter.input(Side::Golden, input).lit())).collect()
        })
    }
}

/// The value of each variable.
fn simulate(miter: &Miter, inputs: &[bool]) -> Vec<bool> {
    let mut values = [&[false], inputs].concat();
    values.resize(miter.variables(), false);
    evaluate(&mut values, gates_of(miter));
    values
}
