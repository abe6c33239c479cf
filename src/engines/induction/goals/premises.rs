//! Which premises a goal cites. Each makes it larger, so most are cited only after a counterexample has broken them.

use std::collections::{BTreeMap, BTreeSet};

use eclor_check::kernel::obligations::{Goal, Obligations, Subject};
use eclor_check::logic::Lit;

use super::super::candidates::{Fact, Formula};
use crate::tuning::Tuning;

/// What a goal is about, in terms that outlast one invariant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum About {
    Start(Fact),
    Step(Fact),
    Point(usize),
}

pub fn about(formula: &Formula, goal: &Goal) -> About {
    match goal.subject {
        Subject::Start(relation) => About::Start(formula.facts[relation]),
        Subject::Step(relation) => About::Step(formula.facts[relation]),
        Subject::Point(point) => About::Point(point),
    }
}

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
