//! Learns from the counterexamples of goals which premises they lack.

use std::collections::{BTreeMap, BTreeSet};

use eclor_check::kernel::obligations::Obligations;
use eclor_check::logic::{Lit, Var};

use super::super::candidates::Fact;
use super::super::stepper::Evaluator;
use super::Goals;
use super::premises::{About, Premises, about, key};

impl Goals<'_> {
    /// Gives each failed goal the premises that `may_cite` allows and its counterexample breaks: those that bear
    /// on it, or else all, unless it `needs_near` ones. Returns what the goals are about that get none.
    pub fn add_premises(
        &self,
        premises: &mut Premises,
        may_cite: impl Fn(Fact) -> bool,
        needs_near: bool,
    ) -> BTreeSet<About> {
        let Obligations { graph, goals, hypotheses } = &self.obligations;
        let citable: Vec<usize> =
            (0..self.formula.facts.len()).filter(|&at| may_cite(self.formula.facts[at])).collect();
        let leaves_of = |roots: &[Lit]| {
            let (mut waiting, mut seen) = (roots.to_vec(), rustc_hash::FxHashSet::default());
            while let Some(lit) = waiting.pop() {
                waiting.extend(
                    graph.nodes[lit.var().index()]
                        .filter(|_| !seen.contains(&lit.var()))
                        .into_iter()
                        .flatten(),
                );
                seen.insert(lit.var());
            }
            seen.retain(|var| graph.nodes[var.index()].is_none());
            seen
        };
        let (mut values, mut hopeless, mut supports) =
            (Evaluator::new(graph, [0u64]), BTreeSet::new(), BTreeMap::new());
        let cites_known = self.formula.facts.contains(&Fact::Excluded);
        for witnesses in &self.witnesses {
            self.leaves
                .iter()
                .zip(&witnesses.inputs)
                .for_each(|(&leaf, &word)| values.set(Var(leaf).lit(), [word]));
            values.run();
            for &(goal, lane) in &witnesses.points {
                let (goal, is_false) =
                    (&goals[goal as usize], |lit: Lit| values.get(lit)[0] >> lane & 1 == 0);
                let cited = premises.entry(key(self.formula, goal)).or_default();
                if is_false(goal.known) && cited.insert(None) {
                    continue;
                }
                let hypotheses = &hypotheses[goal.case];
                let broken: Vec<usize> = citable
                    .iter()
                    .copied()
                    .filter(|&at| hypotheses.get(at).is_some_and(|&lit| is_false(lit)))
                    .collect();
                let mut roots = if broken.is_empty() { Vec::new() } else { goal.signals.to_vec() };
                roots.extend(
                    (!broken.is_empty() && (cites_known || cited.contains(&None))).then_some(goal.known),
                );
                let (read, before) = (leaves_of(&roots), cited.len());
                let is_near = |&at: &usize| {
                    supports
                        .entry(hypotheses[at])
                        .or_insert_with(|| leaves_of(&[hypotheses[at]]))
                        .iter()
                        .any(|leaf| read.contains(leaf))
                };
                let near: Vec<usize> = broken.iter().copied().filter(is_near).collect();
                cited.extend(
                    if near.is_empty() && !needs_near { broken } else { near }
                        .into_iter()
                        .map(|at| Some(self.formula.facts[at])),
                );
                hopeless.extend((cited.len() == before).then(|| about(self.formula, goal)));
            }
        }
        hopeless
    }
}
