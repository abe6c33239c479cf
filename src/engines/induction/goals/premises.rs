//! Which premises a goal cites. Each makes it larger, so most are cited only after a counterexample has broken them.

use std::collections::{BTreeMap, BTreeSet};

use eclor_check::kernel::obligations::{Goal, Obligations, Subject};
use eclor_check::logic::{Lit, Var};

use super::super::candidates::{Fact, Formula};
use super::super::stepper::Evaluator;
use super::{About, Goals, about};
use crate::tuning::Tuning;

/// The premises of each goal that has some, by its cases. `None` is that its signal is known.
pub type Premises = BTreeMap<(About, [usize; 2]), BTreeSet<Option<Fact>>>;

pub fn key(formula: &Formula, goal: &Goal) -> (About, [usize; 2]) {
    let cases = if let Subject::Start(_) = goal.subject { [0; 2] } else { [goal.case, goal.next_case] };
    (about(formula, goal), cases)
}

/// The numbers of each goal's premises.
pub fn cited(formula: &Formula, obligations: &Obligations, premises: &Premises) -> Vec<Vec<u32>> {
    let numbers: BTreeMap<Fact, u32> = formula.facts.iter().copied().zip(1..).collect();
    let tables = numbers.iter().filter(|(fact, _)| matches!(fact, Fact::Seen(_) | Fact::Code(_)));
    let tables = Vec::from_iter(tables.map(|(_, &number)| number));
    let of = |goal: &Goal| {
        let (key, mut cited) = (key(formula, goal), Vec::new());
        let is_start = matches!(key.0, About::Start(_));
        // With no edge, a gate's goal repeats its hypothesis, which the graph has made after its signals.
        let repeated = match (key.0, goal.subject) {
            (About::Step(Fact::Gate(_)), Subject::Step(own)) => (goal.signals[0].var()
                < obligations.hypotheses[goal.case][own].var())
            .then_some(own as u32 + 1),
            _ => None,
        };
        // Where PDR has had to help, nearly every goal needs these, and each round that finds that is costly.
        let excluded = numbers.get(&Fact::Excluded).filter(|_| !is_start);
        if let Some(excluded) = excluded {
            let has_tables = tables.len() <= Tuning::CITED_TABLES || key.0 == About::Step(Fact::Excluded);
            cited.extend(tables.iter().filter(|_| has_tables).chain([excluded]));
        }
        let needs_known = is_start || repeated.is_some() || excluded.is_some();
        cited.extend((needs_known && goal.known != Lit::TRUE).then_some(0));
        cited.extend(repeated);
        let learned = premises.get(&key).into_iter().flatten();
        cited.extend(learned.filter_map(|fact| fact.map_or(Some(0), |fact| numbers.get(&fact).copied())));
        cited
    };
    obligations.goals.iter().map(of).collect()
}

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
