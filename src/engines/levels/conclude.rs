//! Lines 14 to 18 of EC_LoR: what a boundary formula says about the compare points.

use eclor_check::format::Step;
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;

use super::beta::{Model, relaxed};
use super::front::Front;
use crate::aig::cone::cone;
use crate::control::Control;
use crate::engines::levels::pqe::Clause;
use crate::proof::relations::Relations;
use crate::sat::{Answer, Cadical};

/// What a model of β proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    /// Nothing, since the formula is not exact.
    None,
    /// A difference, as it stands.
    Model,
    /// A difference, and it is to be extended to an input vector.
    Vector,
}

/// A point whose signals cannot differ, with the clauses that exclude (1, 0) and (0, 1).
pub(super) struct Equal {
    pub point: u32,
    pub excluded: [Option<Clause>; 2],
}

impl Equal {
    pub fn conclude(self, front: &mut Front) {
        // H may have taken the same literals for another point, under another id.
        let mut id = |clause: Clause| front.proof.id(front.clause_within(&clause.lits).unwrap_or(clause).id);
        let excluded = self.excluded.map(|clause| clause.map(&mut id));
        front.proof.push(Step::Equivalent { point: self.point, excluded });
    }
}

#[derive(Default)]
pub(super) struct Findings {
    pub equal: Vec<Equal>,
    /// The clauses of `equal` that rest on H and are not in it. H must take them before they count.
    pub to_bound: Vec<Clause>,
    /// The conclusions of all other points.
    pub others: Vec<Step>,
}

/// A search of the whole circuits that decides the wanted points.
pub type Relate<'a, 'r> = &'a dyn Fn(&[bool]) -> Relations<'r>;

pub(super) struct Judge<'a, 'r> {
    pub relate: Relate<'a, 'r>,
    pub miter: &'a Miter,
    pub evidence: Evidence,
    pub control: &'a Control,
}

/// Why a point is not equal.
enum Doubt {
    Model(Model),
    Stopped,
}

/// The solvers for the points of one cut, each made when it is first needed.
struct Solvers<'a, 'r> {
    judge: &'a Judge<'a, 'r>,
    signals: Vec<Lit>,
    on_cut: bool,
    gates: Option<Cadical>,
    beta: Option<Cadical>,
}

impl Solvers<'_, '_> {
    /// A clause that is false where both `values` are true, or none if a constant forbids that. If
    /// it rests on H it is also put into `to_bound`.
    fn exclude(
        &mut self,
        front: &mut Front,
        values: [Lit; 2],
        to_bound: &mut Vec<Clause>,
    ) -> Result<Option<Clause>, Doubt> {
        let Judge { miter, control, .. } = *self.judge;
        if values.contains(&Lit::FALSE) {
            return Ok(None);
        }
        let mut lits: Vec<Lit> = values.iter().filter(|&&lit| lit != Lit::TRUE).map(|&lit| !lit).collect();
        lits.sort_unstable();
        if let Some(clause) = front.clause_within(&lits) {
            return Ok(Some(clause));
        }
        let signals = self.signals.iter().copied();
        if self.on_cut {
            let gates = self.gates.get_or_insert_with(|| relaxed(miter, &[], signals.clone(), control));
            if let Answer::Unsatisfiable(id) = gates.solve(&values, None, &mut front.proof.lemmas) {
                return Ok(Some(Clause::implied_by(id, lits, &mut front.proof.lemmas)));
            }
        }
        let beta = self.beta.get_or_insert_with(|| relaxed(miter, &front.boundary(), signals, control));
        match beta.solve(&values, None, &mut front.proof.lemmas) {
            Answer::Satisfiable => Err(Doubt::Model(Model::found_by(beta, miter))),
            Answer::Unknown => Err(Doubt::Stopped),
            Answer::Unsatisfiable(id) => {
                to_bound.push(Clause::implied_by(id, lits, &mut front.proof.lemmas));
                Ok(to_bound.last().cloned())
            }
        }
    }
}

impl Judge<'_, '_> {
    /// Decides some points by the present formula. If they are `on_cut`, a pair of values that H
    /// allows is first tried on the gates alone, which exclude it if an output is constant.
    pub fn decide(&self, front: &mut Front, points: &[u32], on_cut: bool) -> Findings {
        let signals = points.iter().flat_map(|&point| self.miter.points()[point as usize]).collect();
        let mut solvers = Solvers { judge: self, signals, on_cut, gates: None, beta: None };
        let (mut findings, mut undecided, mut doubtful) = (Findings::default(), Vec::new(), Vec::new());
        for &point in points {
            let [golden, revised] = self.miter.points()[point as usize];
            let mut to_bound = Vec::new();
            let mut exclude = |values| solvers.exclude(front, values, &mut to_bound);
            match exclude([golden, !revised]).and_then(|first| Ok([first, exclude([!golden, revised])?])) {
                Ok(excluded) => {
                    findings.equal.push(Equal { point, excluded });
                    findings.to_bound.extend(to_bound);
                }
                Err(Doubt::Model(_)) if self.evidence != Evidence::None && self.reads_free(point) => {
                    doubtful.push(point)
                }
                Err(Doubt::Model(model)) => match self.difference(front, point, model) {
                    Some(step) => findings.others.push(step),
                    None => undecided.push(point),
                },
                Err(Doubt::Stopped) => undecided.push(point),
            }
        }
        undecided.extend(self.sure_differences(doubtful, &mut findings.others));
        findings.others.extend((!undecided.is_empty()).then_some(Step::Undecided(undecided)));
        findings
    }

    fn difference(&self, front: &mut Front, point: u32, model: Model) -> Option<Step> {
        match self.evidence {
            Evidence::None => None,
            Evidence::Model => Some(Step::Beta { point, inputs: model.0 }),
            Evidence::Vector => {
                let inputs = model.extend(self.miter, &front.cut, &mut front.proof.lemmas, self.control)?;
                Some(Step::Different {
                    inputs: inputs.into_iter().map(u64::from).collect(),
                    points: vec![(point, 0)],
                })
            }
        }
    }

    fn reads_free(&self, point: u32) -> bool {
        let miter = self.miter;
        let is_free = |var: Var| miter.input_index(var).is_some_and(|input| miter.is_free(input));
        let free: Vec<Var> = (1..miter.first_gate() as u32).map(Var).filter(|&var| is_free(var)).collect();
        !free.is_empty() && {
            let is_below = cone(miter, miter.points()[point as usize]);
            free.iter().any(|var| is_below[var.index()])
        }
    }

    /// A model of β picks the free values, but a difference counts only if it holds for all of them.
    /// `relate` has the search for that. Returns the points for which it finds none.
    fn sure_differences(&self, mut points: Vec<u32>, steps: &mut Vec<Step>) -> Vec<u32> {
        if !points.is_empty() {
            let mut wanted = vec![false; self.miter.points().len()];
            points.iter().for_each(|&point| wanted[point as usize] = true);
            for found in (self.relate)(&wanted).points.witnesses {
                found.points.iter().for_each(|&(point, _)| wanted[point as usize] = false);
                steps.push(Step::Different { inputs: found.inputs, points: found.points });
            }
            points.retain(|&point| wanted[point as usize]);
        }
        points
    }
}
