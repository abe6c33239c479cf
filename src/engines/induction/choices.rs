//! Values for the golden circuit's `x`: those that synthesis gave them.

use std::collections::BTreeMap;

use eclor_check::format::{Invariant, View};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::{Miter, Side};

use super::claim::Claim;
use super::explore::Pattern;
use super::stepper::{Evaluator, state_bits};
use super::trial::Trial;
use crate::aig::bits::Bits;
use crate::aig::graph::{Gate, gates_of};
use crate::tuning::Tuning;

/// The usual choice for each `x`: the other input of its multiplexer, or else 0.
pub fn usual(miter: &Miter, machine: &Machine) -> Vec<(Var, Lit)> {
    let is_x = |var: Var| miter.input_index(var).is_some_and(|input| machine.roles[input] == Role::Unknown);
    let mut readers = BTreeMap::<Var, u32>::new();
    let golden = gates_of(miter).take(miter.gates(Side::Golden).len());
    let read =
        golden.clone().flat_map(|gate| gate.operands).chain(state_bits(machine).map(|(.., next)| next));
    for var in read.chain(miter.points().iter().map(|point| point[0])).map(Lit::var) {
        if is_x(var) && miter.side(var) == Side::Golden {
            *readers.entry(var).or_default() += 1;
        }
    }
    let mut choices: BTreeMap<Var, Lit> = readers.keys().map(|&var| (var, Lit::FALSE)).collect();
    for Gate { operands, .. } in golden.filter(|gate| gate.operands.iter().all(|lit| lit.is_negated())) {
        let [Some([select, then]), Some([opposite, otherwise])] = operands.map(|lit| miter.fanins(lit.var()))
        else {
            continue;
        };
        let lone_x = [(then, otherwise), (otherwise, then)]
            .into_iter()
            .find(|(x, _)| readers.get(&x.var()) == Some(&1));
        if let Some((x, other)) = lone_x.filter(|_| select == !opposite) {
            choices.insert(x.var(), View::Value.of(other) ^ x.is_negated());
        }
    }
    choices.into_iter().collect()
}

/// Mends the choices on which goals fail, by the patterns seen so far.
#[derive(Default)]
pub struct Repairs {
    patterns: Vec<Pattern>,
    pub ticks: u64,
}

impl Repairs {
    /// Looks for better choices for the `x` that reach a goal which fails on `pattern`. Tells whether it
    /// has changed one.
    pub fn repair(
        &mut self,
        claim: Claim,
        invariant: &mut Invariant,
        points: &[bool],
        pattern: Pattern,
    ) -> bool {
        let suspects = self.suspects(claim, invariant, points, &pattern).unwrap_or_default();
        if suspects.is_empty() || self.patterns.len() >= Tuning::CHOICE_PATTERNS {
            return false;
        }
        self.patterns.push(pattern);
        let mut has_changed = false;
        for at in suspects.into_iter().take(Tuning::CHOICE_SUSPECTS) {
            let (x, old) = invariant.unknowns.remove(at);
            let new = (!claim.control.is_stopped())
                .then(|| self.choose(claim, invariant, points, x, old))
                .flatten();
            tracing::debug!(%x, ?old, ?new, "choice");
            has_changed |= new.is_some();
            invariant.unknowns.insert(at, (x, new.unwrap_or(old)));
        }
        has_changed
    }

    /// The choices that a failing goal depends on in three values, by their positions.
    fn suspects(
        &mut self,
        claim: Claim,
        invariant: &Invariant,
        points: &[bool],
        pattern: &Pattern,
    ) -> Option<Vec<usize>> {
        if invariant.unknowns.is_empty() {
            return None;
        }
        let chosen = Trial::of_values(claim, invariant, points)?;
        let failures = chosen.failures(&mut Evaluator::new(&chosen.graph, Bits::ZERO), pattern, None);
        let open = Trial::of_values(claim, &Invariant { unknowns: Vec::new(), ..invariant.clone() }, points)?;
        let (mut values, nodes) = (Evaluator::new(&open.graph, Bits::ZERO), &open.graph.nodes);
        open.failures(&mut values, pattern, None);
        self.ticks += 8 * nodes.len() as u64;
        let leaf =
            |x: Var| claim.miter.input_index(x).map_or(0, |input| open.leaves[0][input][0].var().index());
        let mut unknown = vec![Bits::ZERO; nodes.len()];
        invariant.unknowns.iter().for_each(|&(x, _)| unknown[leaf(x)] = !Bits::ZERO);
        for (var, operands) in nodes.iter().enumerate() {
            if let Some([a, b]) = *operands {
                let [a_open, b_open] = [a, b].map(|lit| unknown[lit.var().index()]);
                unknown[var] = (a_open | b_open) & (a_open | values.get(a)) & (b_open | values.get(b));
            }
        }
        let mut blamed = vec![Bits::ZERO; nodes.len()];
        for (goal, &lanes) in open.goals.iter().zip(&failures) {
            goal.iter().for_each(|lit| blamed[lit.var().index()] = blamed[lit.var().index()] | lanes);
        }
        for var in (0..nodes.len()).rev() {
            blamed[var] = blamed[var] & unknown[var];
            for operand in nodes[var].into_iter().flatten().map(|lit| lit.var().index()) {
                blamed[operand] = blamed[operand] | blamed[var];
            }
        }
        Some(
            (0..invariant.unknowns.len())
                .filter(|&at| blamed[leaf(invariant.unknowns[at].0)] != Bits::ZERO)
                .collect(),
        )
    }

    /// The signal that most often has the value which `x` needs, if it does better than the `old` choice.
    fn choose(
        &mut self,
        claim: Claim,
        invariant: &Invariant,
        points: &[bool],
        x: Var,
        old: Lit,
    ) -> Option<Lit> {
        let (trial, input) = (Trial::of_values(claim, invariant, points)?, claim.miter.input_index(x)?);
        let mut reads_x = vec![false; trial.graph.nodes.len()];
        reads_x[trial.leaves[0][input][0].var().index()] = true;
        for (var, operands) in trial.graph.nodes.iter().enumerate() {
            reads_x[var] |= operands.iter().flatten().any(|lit| reads_x[lit.var().index()]);
        }
        let is_free = |var: Var| {
            claim
                .miter
                .input_index(var)
                .is_some_and(|input| !matches!(claim.machine.roles[input], Role::Shared | Role::Reset(_)))
        };
        let views = (0..claim.miter.variables() as u32)
            .map(Var)
            .filter(|&var| !is_free(var))
            .map(|var| View::Value.of(var.lit()));
        let views: Vec<Lit> = [old]
            .into_iter()
            .chain(views)
            .filter(|&view| !reads_x[trial.first.get(view).var().index()])
            .collect();
        let (mut values, mut misses) =
            (Evaluator::new(&trial.graph, Bits::ZERO), vec![[0u32; 2]; views.len()]);
        for pattern in &self.patterns {
            let [at_zero, at_one] =
                [false, true].map(|value| trial.failures(&mut values, pattern, Some((input, value))));
            let only = |own: &[Bits], other: &[Bits]| {
                own.iter().zip(other).fold(Bits::ZERO, |all, (&a, &b)| all | a & !b)
            };
            let (needs_one, needs_zero) = (only(&at_zero, &at_one), only(&at_one, &at_zero));
            let cared = needs_one ^ needs_zero;
            for (misses, &view) in misses.iter_mut().zip(&views).filter(|_| cared != Bits::ZERO) {
                let wrong = ((values.get(trial.first.get(view)) ^ needs_one) & cared).ones();
                *misses = [misses[0] + wrong, misses[1] + cared.ones() - wrong];
            }
        }
        self.ticks += (trial.graph.nodes.len() * (4 + self.patterns.len())) as u64;
        let scored =
            views.iter().zip(&misses).flat_map(|(&view, misses)| [(misses[0], view), (misses[1], !view)]);
        scored.min_by_key(|&(misses, _)| misses).map(|(_, view)| view).filter(|&view| view != old)
    }
}
