//! Two steps under an invariant, with the clocks free. It is far smaller than the obligations, for questions
//! whose answers need no proof.

use eclor_check::format::{Invariant, View};
use eclor_check::kernel::frames::{Frame, Wiring};
use eclor_check::kernel::graph::Graph;
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::Role;

use super::claim::Claim;
use super::explore::Pattern;
use super::stepper::{Evaluator, state_bits};
use crate::aig::bits::Bits;

pub struct Trial {
    pub graph: Graph,
    pub leaves: [Vec<[Lit; 2]>; 2],
    pub first: Frame,
    pub second: Frame,
    /// The signals that must agree: those of each relation, and then of the open points.
    pub goals: Vec<[Lit; 2]>,
    /// The constraints, in the first frame.
    pub constraints: Vec<Lit>,
}

impl Trial {
    /// Of values alone, for a claim that knows every signal.
    pub fn of_values(claim: Claim, invariant: &Invariant, points: &[bool]) -> Option<Trial> {
        Trial::new(claim, invariant, points, None)
    }

    /// With what is known, and no points. The first state is known throughout, unless it `may_be_unknown`.
    pub fn with_known(claim: Claim, invariant: &Invariant, may_be_unknown: bool) -> Option<Trial> {
        Trial::new(claim, invariant, &[], Some(may_be_unknown))
    }

    fn new(
        claim: Claim,
        invariant: &Invariant,
        points: &[bool],
        may_be_unknown: Option<bool>,
    ) -> Option<Trial> {
        let has_known = may_be_unknown.is_some();
        let Claim { miter, machine, .. } = claim;
        let (mut graph, wiring) = (Graph::default(), Wiring::new(miter, machine, invariant, false).ok()?);
        let mut leaf = |role: &Role| match role {
            Role::State { .. } if may_be_unknown == Some(true) => [graph.leaf(), graph.leaf()],
            _ => [graph.leaf(), Lit::FALSE ^ (*role != Role::Unknown)],
        };
        let leaves = [0, 1].map(|_| Vec::from_iter(machine.roles.iter().map(&mut leaf)));
        let related = || {
            invariant.relations.iter().map(|(var, _)| [View::Own, View::Value].map(|view| view.of(var.lit())))
        };
        let views: &[View] = if has_known { &[View::Value, View::Known] } else { &[View::Value] };
        let all = (0..miter.variables() as u32)
            .flat_map(|var| views.iter().map(move |view| view.of(Var(var).lit())));
        let first =
            wiring.frame(&mut graph, &wiring.order(all.chain(related().flatten())).ok()?, &leaves[0]).ok()?;
        let mut inputs = leaves[1].clone();
        for (input, _, next) in state_bits(machine) {
            inputs[input] =
                if has_known { first.both(next) } else { [first.get(View::Value.of(next)), Lit::TRUE] };
        }
        let known =
            invariant.relations.iter().filter(|_| has_known).map(|(var, _)| View::Known.of(var.lit()));
        let second =
            wiring.frame(&mut graph, &wiring.order(related().flatten().chain(known)).ok()?, &inputs).ok()?;
        let outputs = miter.points().iter().zip(points).filter(|(_, is_open)| **is_open);
        let outputs = outputs.map(|(point, _)| point.map(|lit| first.get(View::Value.of(lit))));
        let goals = related().map(|views| views.map(|view| second.get(view))).chain(outputs).collect();
        let constraints = invariant.relations.iter().filter(|(var, _)| var.index() >= miter.variables());
        let constraints = constraints.map(|(var, _)| first.get(View::Own.of(var.lit()))).collect();
        Some(Trial { graph, leaves, first, second, goals, constraints })
    }

    /// For each goal, the patterns on which it fails. `forced` overrides one input at the first step.
    pub fn failures(
        &self,
        evaluator: &mut Evaluator<Bits>,
        pattern: &Pattern,
        forced: Option<(usize, bool)>,
    ) -> Vec<Bits> {
        for (leaves, values) in self.leaves.iter().zip(&pattern.0) {
            leaves.iter().zip(values).for_each(|(leaf, &value)| evaluator.set(leaf[0], value));
        }
        forced
            .into_iter()
            .for_each(|(input, value)| evaluator.set(self.leaves[0][input][0], Bits::all(value)));
        evaluator.run();
        let valid = self.constraints.iter().fold(!Bits::ZERO, |valid, &lit| valid & evaluator.get(lit));
        self.goals.iter().map(|&[a, b]| (evaluator.get(a) ^ evaluator.get(b)) & valid).collect()
    }
}
