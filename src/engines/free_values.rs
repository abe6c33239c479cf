//! Looks for differences that hold whatever the free values are.
//!
//! The checker simulates in three values, so the search does too: each literal has a variable for
//! "surely true". Random vectors come first, and then a solver, whose failure leaves a point undecided.

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::{Miter, Side};
use fastrand::Rng;

use crate::aig::simulate::{simulate, value_of};
use crate::aig::ternary::Ternary;
use crate::control::Control;
use crate::proof::equalities::Equalities;
use crate::proof::points::{Points, State};
use crate::sat::{Answer, Cadical, Lemmas};
use crate::tuning::Tuning;

pub fn settle(miter: &Miter, equalities: &Equalities, points: &mut Points, control: &Control) {
    let is_doubtful = |point: &u32| points.states[*point as usize] == State::DiffersWithFreeValues;
    let mut doubtful: Vec<u32> = (0..points.states.len() as u32).filter(is_doubtful).collect();
    if doubtful.is_empty() {
        return;
    }
    // With every input both 0 and 1, a point that still cannot differ never surely does.
    let possible = sure_values(miter, |_| Ternary { zeros: 1, ones: 1 });
    doubtful.retain(|&point| differing_lanes(miter, &possible, point) != 0);
    let mut rng = Rng::with_seed(0);
    for _ in 0..Tuning::FREE_VALUE_WORDS {
        confirm(miter, points, &mut doubtful, (0..miter.inputs()).map(|_| rng.u64(..)).collect());
    }
    let mut encoding = Encoding::new(miter, equalities, points.reads_free.clone(), control);
    let (mut inputs, mut lane, mut budget) = (vec![0; miter.inputs()], 0, Tuning::FREE_VALUE_CONFLICTS);
    for point in doubtful.clone() {
        if control.is_stopped() || points.states[point as usize] == State::Different {
            continue;
        }
        match encoding.differ(miter.points()[point as usize], budget) {
            Answer::Satisfiable => {
                for (input, word) in inputs.iter_mut().enumerate() {
                    *word |= u64::from(encoding.solver.value(miter.input(Side::Golden, input).lit())) << lane;
                }
                lane += 1;
            }
            Answer::Unknown => budget = (budget / 2).max(100),
            Answer::Unsatisfiable(_) => {}
        }
        if lane == 64 {
            confirm(miter, points, &mut doubtful, std::mem::replace(&mut inputs, vec![0; miter.inputs()]));
            lane = 0;
        }
    }
    confirm(miter, points, &mut doubtful, inputs);
}

/// Simulates with the free values unknown.
fn sure_values(miter: &Miter, input: impl Fn(usize) -> Ternary) -> Vec<Ternary> {
    simulate(miter, Ternary::ZERO, |index| if miter.is_free(index) { Ternary::UNKNOWN } else { input(index) })
}

fn differing_lanes(miter: &Miter, sure: &[Ternary], point: u32) -> u64 {
    let [golden, revised] = miter.points()[point as usize].map(|lit| value_of(sure, lit));
    golden.differing(revised)
}

/// Records the points that surely differ on one of these 64 vectors.
fn confirm(miter: &Miter, points: &mut Points, doubtful: &mut Vec<u32>, inputs: Vec<u64>) {
    if doubtful.is_empty() {
        return;
    }
    let sure = sure_values(miter, |input| Ternary::known(inputs[input]));
    let lanes = |point| differing_lanes(miter, &sure, point);
    let found = doubtful.extract_if(.., |&mut point| lanes(point) != 0);
    points.record(
        inputs.iter().copied(),
        found.map(|point| (point, lanes(point).trailing_zeros() as u8)).collect(),
    );
}

/// "Surely true" in clauses, loaded on demand. Logic with no free value keeps its one variable,
/// that of its representative.
struct Encoding<'a> {
    miter: &'a Miter,
    equalities: &'a Equalities,
    reads_free: Vec<bool>,
    solver: Cadical,
    /// For each of the solver's literals, whether what it implies has been added.
    is_loaded: Vec<bool>,
    lemmas: Lemmas,
}

impl<'a> Encoding<'a> {
    fn new(miter: &'a Miter, equalities: &'a Equalities, reads_free: Vec<bool>, control: &Control) -> Self {
        let (solver, is_loaded) = (Cadical::new(control), vec![false; 6 * miter.variables()]);
        Encoding { miter, equalities, reads_free, solver, is_loaded, lemmas: Lemmas::new(0) }
    }

    fn differ(&mut self, [golden, revised]: [Lit; 2], conflicts: u32) -> Answer {
        let mut answer = Answer::Unknown;
        for both in [[golden, !revised], [!golden, revised]] {
            let assumptions = both.map(|lit| self.load(lit));
            answer = self.solver.solve(&assumptions, Some(conflicts), &mut self.lemmas);
            if answer == Answer::Satisfiable {
                break;
            }
        }
        answer
    }

    /// The signal to look at in place of `lit`, and the solver's literal for its being surely true.
    fn surely(&self, lit: Lit) -> (Lit, Lit) {
        let representative = self.equalities.representative(lit);
        if !self.reads_free[lit.var().index()] {
            let same = if self.reads_free[representative.var().index()] { lit } else { representative };
            (same, same)
        } else if self.miter.fanins(lit.var()).is_none() {
            (lit, Lit::FALSE)
        } else {
            (lit, Var(self.miter.variables() as u32 + lit.0).lit())
        }
    }

    fn load(&mut self, root: Lit) -> Lit {
        let mut waiting = vec![root];
        while let Some(lit) = waiting.pop() {
            let (lit, sure) = self.surely(lit);
            let Some(operands) = self.miter.fanins(lit.var()) else { continue };
            if std::mem::replace(&mut self.is_loaded[sure.index()], true) {
                continue;
            }
            let operands = operands.map(|operand| operand ^ lit.is_negated());
            let [a, b] = operands.map(|operand| self.surely(operand).1);
            let clauses: &[&[Lit]] =
                if lit.is_negated() { &[&[!sure, a, b]] } else { &[&[!sure, a], &[!sure, b]] };
            clauses.iter().for_each(|clause| self.solver.add_clause(ClauseId::default(), clause));
            waiting.extend(operands);
        }
        self.surely(root).1
    }
}
