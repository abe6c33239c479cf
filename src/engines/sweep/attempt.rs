//! Step 2 for one gate: an earlier signal that equals it. Step 3 follows if there is none.
//!
//! An attempt changes nothing that another of its batch reads, so its result is the same on any thread.

use eclor_check::logic::{Lit, Var};

use super::relatives::{Relatives, Signature};
use super::subcircuit::Failure;
use super::task::{Context, Finding, Task};
use super::workspace::Workspace;
use crate::proof::cells::CellClause;
use crate::tuning::{Reach, Tuning};

impl Workspace {
    /// What was found, and the work that it took.
    pub fn attempt(&mut self, context: Context, task: Task) -> (Finding, u64) {
        let finding = match task.partner {
            Some(partner) => self.try_equal(context, task.gate, partner, task.budget),
            None => match self.find_equal(context, task) {
                Finding::Nothing if task.support > 0 => self.find_definition(context, task),
                unsettled @ Finding::Unsettled(_) if task.support > 0 => {
                    match self.find_definition(context, task) {
                        Finding::Nothing => unsettled,
                        finding => finding,
                    }
                }
                finding => finding,
            },
        };
        let searching = std::mem::take(&mut self.climber.ticks) + std::mem::take(&mut self.relatives.ticks);
        (finding, std::mem::take(&mut self.ticks) + self.supports.take_ticks() + searching)
    }

    fn find_equal(&mut self, context: Context, task: Task) -> Finding {
        let (Context { graph, classes, .. }, gate) = (context, task.gate);
        let earlier = classes.before(gate, graph.pass);
        let Some(first) = earlier.clone().next() else { return Finding::Nothing };
        let first = graph.equalities.representative(first);
        let is_constant = first.var() == Var::CONSTANT;
        // Two gates of the follower may be equal, but that seldom matters.
        let is_likely = task.budget > 0 && !is_constant && graph.pass.is_leader(first.var());
        if earlier.len() == 1 && is_likely {
            return self.try_equal(context, gate, first, task.budget);
        }
        let reaches = if task.gap >= Tuning::FAR_GAP {
            &[Tuning::REACH_SAME_LEAVES, Tuning::REACH_NEAR, Tuning::REACH_FAR][..]
        } else {
            &[Tuning::REACH_SAME_LEAVES, Tuning::REACH_NEAR]
        };
        if let Some(relative) = reaches
            .iter()
            .filter(|_| graph.pass.is_leader(first.var()))
            .find_map(|&reach| self.equal_relative(context, gate, reach))
        {
            // Local patterns seldom stir a wide AND, so it passes for a constant on them.
            let budget = if is_constant { Tuning::MIN_BUDGET } else { task.budget.max(Tuning::MIN_BUDGET) };
            match self.try_equal(context, gate, relative, budget) {
                Finding::Unsettled(_) if is_constant => {}
                finding => return finding,
            }
        }
        if let Some(partner) = task.favourite.filter(|lit| task.budget > 0 && lit.var() != Var::CONSTANT) {
            return self.try_equal(context, gate, partner, task.budget);
        }
        if is_likely && earlier.len() <= Tuning::CROWDED_CLASS {
            // A wrong candidate may be hard to refute, so the others get a share before the first gets all.
            let others = earlier.skip(1).rev().filter(|lit| !graph.equalities.is_merged(lit.var()));
            for other in others.filter(|lit| graph.pass.is_leader(lit.var())) {
                match self.try_equal(context, gate, other, task.budget / 4) {
                    Finding::Unsettled(_) => {}
                    settled => return settled,
                }
            }
            return self.try_equal(context, gate, first, task.budget);
        }
        if task.long_shot == 0 {
            return Finding::Nothing;
        }
        let rare = gate.lit() ^ (first == Lit::TRUE);
        if is_constant && let Some(inputs) = self.climber.satisfy(graph, rare, task.long_shot) {
            return Finding::Refuted(inputs);
        }
        match self.try_equal(context, gate, first, task.long_shot) {
            Finding::Unsettled(_) => Finding::Nothing,
            settled => settled,
        }
    }

    /// A signal of the gate's class that has the same values for a local reason. One from the logic
    /// below will do only if there is none beside the gate: were the gate simplified and the leader's
    /// counterpart not, the two circuits would drift apart.
    fn equal_relative(&mut self, context: Context, gate: Var, reach: Reach) -> Option<Lit> {
        let equal = |var: Var, signature: &Signature, target: &Signature| {
            let lit = var.lit() ^ ((signature[0] ^ target[0]) & 1 == 1);
            let mask = u64::from(lit.is_negated()).wrapping_neg();
            let is_equal = signature.iter().zip(target).all(|(word, wanted)| word ^ mask == *wanted);
            (is_equal && context.classes.agree(gate.lit(), lit)).then_some(lit)
        };
        let is_enough =
            |var, signature: &Signature, target: &Signature| equal(var, signature, target).is_some();
        if !self.relatives.collect(context.graph, context.readers, gate, reach, is_enough) {
            return None;
        }
        let Relatives { vars, signatures, .. } = &self.relatives;
        (1..vars.len()).rev().find_map(|place| equal(vars[place], &signatures[place], &signatures[0]))
    }

    fn try_equal(&mut self, context: Context, gate: Var, other: Lit, budget: u64) -> Finding {
        let goals = [[!gate.lit(), other], [gate.lit(), !other]].map(CellClause::from_iter);
        match self.prove(context, gate, &[other.var()], &goals, budget) {
            Ok(fragment) => Finding::Equal(other, fragment),
            Err(Failure::Counterexample(inputs)) => Finding::Refuted(inputs),
            Err(Failure::OutOfBudget) => Finding::Unsettled(Some(other)),
        }
    }
}
