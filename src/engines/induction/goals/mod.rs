//! Has the combinational engines decide the goals of an invariant.

mod learn;
mod premises;
mod suspects;

use std::collections::BTreeSet;

use eclor_check::format::Step;
use eclor_check::kernel::obligations::{Goal, Obligations, Subject};
use eclor_check::logic::Lit;
use eclor_check::machine::Role;
use eclor_check::miter::Miter;
use fastrand::Rng;

use self::premises::about;
pub use self::premises::{About, Premises, key};
pub use self::suspects::Suspects;
use super::candidates::{Fact, Formula};
use super::claim::Claim;
use super::explore::Pattern;
use crate::aig::bits::Bits;
use crate::engines::schedule::relate_until;
use crate::proof::cuts;
use crate::proof::points::{State, Witnesses};
use crate::proof::relations::Relations;

/// The steps from *induct* on, and the points that they prove.
pub struct Proof {
    pub induct: Step,
    pub miter: Miter,
    pub steps: Vec<Step>,
    pub is_proved: Vec<bool>,
    pub has_starts: bool,
}

/// The goals of one invariant, and what became of them.
pub struct Goals<'f> {
    formula: &'f Formula,
    obligations: Obligations,
    /// The leaf of the graph for each input of the miter of the goals.
    leaves: Vec<u32>,
    witnesses: Vec<Witnesses>,
    /// Whether some goal that was wanted is neither proved nor refuted.
    pub is_open: bool,
    pub ticks: u64,
}

impl<'f> Goals<'f> {
    /// Decides the goals of `obligations`, but for those of the points that are not `wanted`, or `only`
    /// some of them. It stops when a relation has failed. If all are proved, there is a proof.
    pub fn decide(
        claim: Claim,
        (formula, mut obligations): (&'f Formula, Obligations),
        premises: &Premises,
        (wanted, only): (&[bool], Option<&BTreeSet<About>>),
        budget: u64,
    ) -> Option<(Goals<'f>, Option<Proof>)> {
        let cited = premises::cited(formula, &obligations, premises);
        let point_of =
            |goal: &Goal| if let Subject::Point(point) = goal.subject { Some(point) } else { None };
        let is_wanted = |goal: &Goal| {
            point_of(goal).is_none_or(|point| wanted[point])
                && only.is_none_or(|only| only.contains(&about(formula, goal)))
        };
        let is_wanted: Vec<bool> = obligations.goals.iter().map(is_wanted).collect();
        let point = |goal: usize| match only.is_none() || is_wanted[goal] {
            true => obligations.point(obligations.goals[goal], &cited[goal]).ok(),
            false => Some([Lit::FALSE; 2]),
        };
        let points = (0..cited.len()).map(point).collect::<Option<Vec<_>>>()?;
        let (miter, leaves) = obligations.graph.miter(&points);
        let control = claim.control.child();
        let mut ticks = obligations.graph.nodes.len() as u64;
        let mut relations =
            relate_until(&miter, &is_wanted, claim.threads, &control, |relations: &Relations, work| {
                let mut failed = relations.points.witnesses.iter().flat_map(|witnesses| &witnesses.points);
                ticks += work;
                ticks > budget
                    || failed.any(|&(goal, _)| {
                        matches!(obligations.goals[goal as usize].subject, Subject::Step(_))
                    })
            });
        let (witnesses, is_open) =
            (std::mem::take(&mut relations.points.witnesses), !relations.points.open.is_empty());
        let (mut is_proved, mut is_inductive) = (vec![true; claim.miter.points().len()], only.is_none());
        for (goal, _) in obligations
            .goals
            .iter()
            .zip(&relations.points.states)
            .filter(|(_, state)| **state != State::Equal)
        {
            *point_of(goal).map_or(&mut is_inductive, |point| &mut is_proved[point]) = false;
        }
        let failed: usize = witnesses.iter().map(|witnesses| witnesses.points.len()).sum();
        tracing::info!(
            relations = formula.facts.len(),
            goals = points.len(),
            failed,
            open = relations.points.open.len(),
            ticks
        );
        let mut steps = Vec::new();
        if is_inductive {
            let states = relations.points.states.iter_mut();
            states.filter(|state| **state == State::Different).for_each(|state| *state = State::Open);
            cuts::write(&miter, relations, &mut steps);
        }
        let (induct, has_starts) =
            (Step::Induct(Box::new(formula.invariant.clone()), cited), !formula.invariant.starts.is_empty());
        let proof = is_inductive.then_some(Proof { induct, miter, steps, is_proved, has_starts });
        Some((Goals { formula, obligations, leaves, witnesses, is_open, ticks }, proof))
    }

    fn failures(&self) -> impl Iterator<Item = (&Witnesses, &Goal, u8)> {
        self.witnesses.iter().flat_map(move |witnesses| {
            witnesses
                .points
                .iter()
                .map(move |&(goal, lane)| (witnesses, &self.obligations.goals[goal as usize], lane))
        })
    }

    pub fn failed(&self) -> BTreeSet<About> {
        self.failures().map(|(_, goal, _)| about(self.formula, goal)).collect()
    }

    /// A counterexample to a step, if only the goals `about` one fact have any: at both steps, the value of each
    /// input and whether it is known.
    pub fn sole_counterexample(&self, fact: Fact, roles: &[Role]) -> Option<[Vec<[bool; 2]>; 2]> {
        let mut failures =
            self.failures().filter(|(_, goal, _)| matches!(goal.subject, Subject::Step(_))).peekable();
        let &(witnesses, goal, lane) = failures.peek()?;
        failures.all(|(_, goal, _)| about(self.formula, goal) == About::Step(fact)).then_some(())?;
        let leaf = |leaf: usize| {
            self.leaves.binary_search(&(leaf as u32)).is_ok_and(|at| witnesses.inputs[at] >> lane & 1 == 1)
        };
        // The graph has a leaf for each input at both steps, one for the reset, and then the known bits of the state.
        let mut steps = [0, 1].map(|step| {
            Vec::from_iter((1..=roles.len()).map(|input| [leaf(step * roles.len() + input), true]))
        });
        let state = (0..roles.len()).filter(|&input| matches!(roles[input], Role::State { .. }));
        state.zip(2 * roles.len() + 2..).for_each(|(input, known)| steps[0][input][1] = leaf(known));
        for (bit, &input) in self.formula.invariant.split.iter().enumerate() {
            for (step, case) in steps.iter_mut().zip([goal.case, goal.next_case]) {
                step[input as usize][0] = case >> bit & 1 == 1;
            }
        }
        Some(steps)
    }

    /// The counterexamples of the goals at and after the assumed frame, each in several lanes. What they
    /// leave open is random, and every other copy has a few more random changes.
    pub fn pattern(&self, inputs: usize, random: &mut Rng) -> Option<Pattern> {
        let failures: Vec<_> =
            self.failures().filter(|(_, goal, _)| !matches!(goal.subject, Subject::Start(_))).collect();
        let failures: Vec<_> = failures.iter().step_by(failures.len() / (Bits::LEN / 2) + 1).collect();
        let seed = (!failures.is_empty()).then(|| random.u64(..))?;
        let mut steps = [0, 1].map(|step| {
            (0..inputs).map(|input| Bits::random(seed + step, input as u64, 1)).collect::<Vec<_>>()
        });
        let changed = Bits(std::array::from_fn(|word| u64::from(word >= Bits::LEN / 128).wrapping_neg()));
        // The graph starts with a leaf for each input at the first step, and then at the second.
        for (index, &leaf) in self.leaves.iter().enumerate().filter(|(_, leaf)| **leaf as usize <= 2 * inputs)
        {
            let mut bits = Bits::ZERO;
            for (lane, (witnesses, _, from)) in failures.iter().cycle().take(Bits::LEN).enumerate() {
                bits.set(lane, witnesses.inputs[index] >> from & 1 == 1);
            }
            let flips = changed & Bits::random(seed + 2, leaf.into(), 4);
            steps[(leaf as usize - 1) / inputs][(leaf as usize - 1) % inputs] = bits ^ flips;
        }
        for (lane, (_, goal, _)) in failures.iter().cycle().take(Bits::LEN).enumerate() {
            for (bit, &input) in self.formula.invariant.split.iter().enumerate() {
                steps[0][input as usize].set(lane, goal.case >> bit & 1 == 1);
                steps[1][input as usize].set(lane, goal.next_case >> bit & 1 == 1);
            }
        }
        Some(Pattern(steps))
    }
}
